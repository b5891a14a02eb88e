#!/bin/bash
# Relocation across SGSNs and pools, in each order of events, with bi-casting, and to and from GSM.
# The conditions in single quotes are jq's.
# shellcheck disable=SC2016

# shellcheck source=tests/lab/lab.sh
. tests/lab/lab.sh

MANY=(--ues 10 --relocations 5)
ALL_50='.relocations.attempted == 50 and .relocations.completed == 50'
NO_DUPLICATE='([.seamless[] | .delivered > 0 and .duplicated == 0] | all)'

for procedure in srns hard-handover cell-update; do
    both_worlds "inter-sgsn-$procedure" \
        lab_run_clean "$ALL_50 and $LOSSLESS and .forwarded > 0" "inter-sgsn-$procedure" "${MANY[@]}"
    both_worlds "inter-sgsn-$procedure, no delivery order" \
        lab_run "$ALL_50 and $LOSSLESS" "inter-sgsn-$procedure" "${MANY[@]}" \
        --with 'rabs have no delivery order'
    for option in 'core switches downlink at detect' 'core ignores detect' \
        'core follows the draft order' 'core end markers on' 'core numbers ordered packets'; do
        check "inter-sgsn-$procedure, $option" \
            lab_run "$ALL_50 and $LOSSLESS" "inter-sgsn-$procedure" "${MANY[@]}" --virtual \
            --with "$option" --with 'rabs have no delivery order'
    done
done

check "uplink goes to the GGSN before it is updated, and is put back in order there" \
    lab_run "$LOSSLESS"' and .lab["core.uplink_before_update"] > 0 and
        .lab["core.uplink_resequenced"] > 0' inter-sgsn-srns --virtual \
    --with 'delay between sgsn-1 and ggsn is 80ms'

for scenario in inter-sgsn-flow inter-sgsn-preserved inter-sgsn-failures ordering-detect \
    ordering-no-detect ordering-draft pool to-gsm-failure geran-iu; do
    both_worlds "$scenario" lab_run_clean "$LOSSLESS" "$scenario"
done
for scenario in inter-sgsn-complete-timeout pool-paging bicast-refused; do
    both_worlds "$scenario" lab_run_clean true "$scenario"
done

for anchor in sgsn ggsn; do
    both_worlds "bicast-$anchor" lab_run_clean \
        "$ALL_50 and $LOSSLESS and $NO_DUPLICATE"' and .lab["core.bicast_packets"] > 0' \
        "bicast-$anchor" "${MANY[@]}"
done

both_worlds "to-gsm" lab_run_clean '.relocations.completed == 10 and .lossless.dl.lost == 0 and
    .lab["core.forwarded_to_gprs"] > 0' to-gsm --ues 10

# From GSM, the target's RRC container holds a bare Handover To UTRAN Command. Wireshark takes every
# such container for one between RNCs, so this one goes to the dissector that is meant for it.
from_gsm_is_clean() {
    local wrong='_ws.malformed || _ws.expert.severity >= warning' closed acknowledge
    closed=(-o ranap.dissect_rrc_container:FALSE)
    acknowledge='ranap.RelocationRequestAcknowledge_element'
    lab_run "$@" --pcap "$PCAP" || return
    read_pcap "${closed[@]}" -Y "$wrong" | grep . && return 1
    read_pcap -Y "($wrong) && !$acknowledge" | grep . && return 1
    read_pcap "${closed[@]}" -Y "$acknowledge" -T fields -e ranap.rRC_Container | head -n 1 |
        sed 's/../& /g; s/^/000000 /' | text2pcap -q -l 147 - "$SCRATCH/command.pcap" &&
        tshark -r "$SCRATCH/command.pcap" -Y "rrc.HandoverToUTRANCommand && !($wrong)" \
            -o 'uat:user_dlts:"User 0 (DLT=147)","rrc.irat.ho_to_utran_cmd","0","","0",""' | grep .
}
both_worlds "from-gsm" from_gsm_is_clean ".relocations.completed == 10 and $LOSSLESS" from-gsm --ues 10
both_worlds "gsm-round-trip" from_gsm_is_clean '.relocations.completed == 3' gsm-round-trip

# What follows rests on tshark's reading, not on the lab's own codecs.

gn_is_in_order() {
    lab_run true inter-sgsn-flow --virtual --pcap "$PCAP" &&
        pcap_fields 'udp.port == 2123' gtp.message |
        in_order 0x10 0x11 0x35 0x36 0x3a 0x3c 0x37 0x12 0x3b 0x13
}
check "tshark sees the Gn messages in the order of figure 42" gn_is_in_order

rab_ids() {
    read_pcap -Y "$1" -T fields -e "$2" | head -n 1
}

zero_rate_gets_no_rab() {
    lab_run true inter-sgsn-preserved --virtual --pcap "$PCAP" &&
        [[ $(rab_ids 'gtp.message == 53' gtp.nsapi) == 5,6,7 ]] &&
        [[ $(rab_ids 'ranap.RAB_SetupItem_RelocReq_element' ranap.rAB_ID) == 05,07* ]]
}
check "a context of 0 kbit/s crosses Gn, and is not in Relocation Request" zero_rate_gets_no_rab

bss_command_reaches_ue() {
    lab_run true to-gsm --virtual --pcap "$PCAP" &&
        (($(pcap_fields 'gsm_a.dtap.msg_rr_type == 0x2b' frame.number | wc -l) == 2))
}
check "the BSS's Handover Command is in Relocation Command and on the air" bss_command_reaches_ue

# The columns: 3 method, 4 lost, 5 duplicated, and the extra bytes on 8 Gn, 9 Iu and 10 between RNCs.
methods_load_their_own_links() {
    tools/lab/compare-bicasting srns 10/10/10 | awk -F ' *[|] *' '
        { print }
        $3 == "forwarding" { good += $5 == 0 && $8 == 0 && $9 == 0 && $10 > 0 }
        $3 == "bi-casting" { good += $5 == 0 && ($8 > 0) == (seen++ > 0) && $9 > 0 && $10 == 0 }
        $3 == "buffering" { good += $4 == 0 && $5 == 0 && $10 > 0 }
        END { exit good != 6 }'
}
check "in the comparison, each method puts its copies on its own links" methods_load_their_own_links
