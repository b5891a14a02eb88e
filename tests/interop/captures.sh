#!/bin/bash
# What tshark and jq find in the results that osmocom.sh has left. They are too slow in the guest.
# shellcheck source=tests/lab/lab.sh
. tests/lab/lab.sh

RESULTS=build/interop
STP=127.0.1.8 GGSN=127.0.1.6

# has FILTER ...: a packet of $PCAP matches each.
has() {
    local filter
    for filter; do
        [[ -n $(read_pcap -Y "$filter") ]] || { echo "no packet is: $filter" && return 1; }
    done
}

from_stp() { echo "ip.src == $STP && m3ua.message_class == $1 && m3ua.message_type == $2"; }

PCAP=$RESULTS/stp-tour.pcap
check "through the STP: 15 relocations, and every packet once and in order" \
    jq -e ".relocations.completed == 15 and $LOSSLESS" "$RESULTS/stp-tour.json"
check "through the STP: tshark finds nothing wrong" pcap_is_clean
check "through the STP: NTFY came, and Iur went, under each RNC's routing context" \
    has "$(from_stp 0 1) && m3ua.routing_context == 201" \
    "ip.dst == $STP && rnsap && m3ua.routing_context == 101 && m3ua.protocol_data_dpc == 102" \
    "ip.dst == $STP && rnsap && m3ua.routing_context == 102 && m3ua.protocol_data_dpc == 103"
check "through the STP: no signalling went round it" \
    test -z "$(read_pcap -Y "m3ua && !(ip.addr == $STP)")"

PCAP=$RESULTS/stp-outage.pcap
check "the STP told an RNC of the SGSN's going and coming" \
    has "$(from_stp 2 1) && ip.dst == 127.0.1.2 && m3ua.affected_point_code_pc == 201" \
    "$(from_stp 2 2) && ip.dst == 127.0.1.2 && m3ua.affected_point_code_pc == 201"

PCAP=$RESULTS/core.pcap
acknowledged='ranap.successfulOutcome_element && ranap.procedureCode == 9 && m3ua.protocol_data_opc =='
check "with Osmocom's core: tshark finds nothing wrong" pcap_is_clean
check "osmo-sgsn and osmo-msc each acknowledged Reset" has "$acknowledged 201" "$acknowledged 301"
check "osmo-ggsn's tunnel carried the echo replies" has "ip.src == $GGSN && gtp && icmp.type == 0"
check "ping lost nothing through two relocations that were cancelled" \
    jq -e '.ok and .relocations.cancelled == 2 and .tun.ping.sent > 30 and
        .tun.ping.lost + .tun.ping.duplicated == 0' "$RESULTS/core.json"
