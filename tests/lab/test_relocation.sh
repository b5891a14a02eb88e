#!/bin/bash
# The two basic procedures, in both worlds, judged by the ledger and by tshark.
# shellcheck source=tests/lab/lab.sh
. tests/lab/lab.sh

HARD_CASES='.forwarded_with_pdcp_sn > 0 and .discarded_as_confirmed > 0'

# completes UES RELOCATIONS RUNNER SCENARIO [OPTION ...]
completes() {
    local ues=$1 each=$2 runner=$3
    shift 3
    "$runner" "$LOSSLESS and $HARD_CASES and .relocations.attempted == $((ues * each)) and
        .relocations.completed == $((ues * each))" "$@" --ues "$ues" --relocations "$each"
}

loses_when_off() {
    "$BIN/rnc-lab" run "$@" --ues 2 --relocations 4 --json >"$RESULT"
    (($? == 1)) && jq -e '(.ok | not) and .relocations.completed == 8 and .lossless.dl.lost > 0 and
        (.violations[0] | test("lost"))' "$RESULT"
}

# follow WORD ...: Wireshark's summaries of the packets have these words, in this order.
follow() {
    in_order "$@" <"$SCRATCH/summaries"
}

# The Commit is summed up by the RANAP message in it, and a forwarded packet as GTP<UDP>.
srns_has_its_order() {
    follow id-radioLinkSetup ActiveSetUpdateComplete RelocationRequired RelocationRequest \
        RelocationRequestAcknowledge RelocationCommand RNSAP:RANAP-RelocationInformation \
        RelocationDetect RelocationComplete Iu-ReleaseCommand Iu-ReleaseComplete &&
        follow RelocationCommand 'GTP<UDP>' &&
        follow RANAP-RelocationInformation UTRANMobilityInformation \
            UTRANMobilityInformationConfirm RelocationComplete
}

hard-handover_has_its_order() {
    follow RelocationRequired RelocationRequest RelocationRequestAcknowledge RelocationCommand \
        ForwardSRNS-Context RelocationDetect RelocationComplete Iu-ReleaseCommand \
        Iu-ReleaseComplete &&
        follow RelocationCommand 'GTP<UDP>' &&
        follow RelocationCommand PhysicalChannelReconfiguration \
            PhysicalChannelReconfigurationComplete RelocationComplete
}

# The forwarded PDCP numbers are consecutive and pass 65535, the RAB context names the next one,
# and the uplink GTP numbers that the SGSN gets are consecutive over both RNCs.
numbers_follow_on() {
    local next
    next=$(pcap_fields ranap.dl_N_PDU_SequenceNumber ranap.dl_N_PDU_SequenceNumber | tail -n 1)
    pcap_fields gtp.ext_hdr.pdcp_sn gtp.ext_hdr.pdcp_sn | awk -v next_sn="$next" '
        NR > 1 && $1 != (last + 1) % 65536 { print "PDCP SN " $1 " follows " last; bad = 1 }
        NR > 1 && $1 == 0 { wrapped = 1 }
        { last = $1 }
        END { print NR " packets up to " last ", then " next_sn
              exit bad || !wrapped || (last + 1) % 65536 != next_sn }' || return

    pcap_fields 'gtp.message == 255 && ip.dst == 192.0.2.1' ip.src gtp.seq_number |
        while read -r sender number; do echo "${sender##*.} $((number))"; done | awk '
        $1 != 2 && $1 != 3 { next } # the last octets of the two RNCs
        count++ && $2 != (last + 1) % 65536 { print "GTP SN " $2 " follows " last; bad = 1 }
        count > 1 && $2 == 0 { wrapped = 1 }
        { last = $2; senders[$1] = 1 }
        END { exit bad || !wrapped || !(2 in senders) || !(3 in senders) }'
}

shows_on_the_wire() {
    local procedure=$1
    shift
    completes 1 1 lab_run_clean "$procedure-wrap" "$@" || return
    pcap_fields 'ranap || rnsap || rrc || gtp.ext_hdr.pdcp_sn' _ws.col.Protocol _ws.col.Info |
        tr -d ' ' | tr '\t' : >"$SCRATCH/summaries"
    "${procedure}_has_its_order" && numbers_follow_on
}

can_make_a_namespace() {
    [[ -e /proc/net/if_inet6 ]] && { unshare -n true || unshare -Un true; } 2>/dev/null
}

for procedure in srns hard-handover; do
    both_worlds "$procedure: 10 UEs, 20 times" completes 10 20 lab_run "$procedure"
    both_worlds "$procedure: clean in tshark" completes 2 2 lab_run_clean "$procedure"
    both_worlds "$procedure: messages and wrapping numbers" shows_on_the_wire "$procedure"
    both_worlds "$procedure: window full" completes 2 2 lab_run_clean "$procedure-window"
    both_worlds "$procedure: backlog" lab_run_clean "$LOSSLESS and $HARD_CASES and .forwarded > 4000" \
        "$procedure-backlog"
    both_worlds "$procedure: no delivery order" completes 4 4 lab_run_clean "$procedure-unordered"
    both_worlds "$procedure: two workers" completes 4 4 lab_run_clean "$procedure-workers"
    both_worlds "$procedure: lossless off" loses_when_off "$procedure-lossless-off"
    for variant in wrap window backlog; do
        check "$procedure-$variant: 10 UEs, virtual" lab_run "$LOSSLESS" "$procedure-$variant" \
            --ues 10 --relocations 4 --virtual
    done

    check "$procedure: IPv6, virtual" completes 2 2 lab_run "$procedure-ipv6" --virtual
    if can_make_a_namespace; then
        check "$procedure: IPv6, real" completes 2 2 lab_run_clean "$procedure-ipv6"
    else
        skip "$procedure: IPv6, real" "no network namespace with IPv6 can be made here"
    fi
done

check "relocations that chase a backlog, virtual" lab_run "$LOSSLESS" backlog-chase --virtual
both_worlds "a call's life" lab_run_clean "$LOSSLESS" call --ues 2
both_worlds "an undecodable PDU" lab_run "$LOSSLESS and .relocations.completed == 6" undecodable

tshark_objects() {
    lab_run true undecodable --virtual --pcap "$PCAP" && ! pcap_is_clean &&
        grep -i malformed "$SCRATCH/findings"
}
check "the tshark check does find an undecodable PDU" tshark_objects

# At one of these delays the target's repeat after 200 ms crosses the UE's answer on the radio port.
repeat_crosses_answer() {
    local ms
    for ms in {186..198}; do
        lab_run "$LOSSLESS" srns --virtual \
            --with "delay every UTRANMobilityInformationConfirm by ${ms}ms" || return
    done
}
check "a repeat that crosses the UE's answer leaves no stale COUNT-C" repeat_crosses_answer
