#!/bin/bash
# Runs every scenario below this folder on the virtual clock, and has tshark read all that they sent.
# With arguments, runs those files alone.

# shellcheck source=tests/lab/lab.sh
. tests/lab/lab.sh

WRONG='(_ws.malformed || _ws.expert.severity >= warning)'

mkdir "$SCRATCH"/{sound,damaged,from-gsm}

passes() {
    local kind=sound name=${1//\//-}
    grep -q '^# Some messages are damaged on purpose' "$1" && kind=damaged
    grep -q '^ue 1 at bss' "$1" && kind=from-gsm
    "$BIN/rnc-lab" run "$1" --virtual --pcap "$SCRATCH/$kind/$name.pcap"
}

# is_clean KIND FILTER [TSHARK OPTION ...]: nothing is wrong in the packets that pass the filter.
# The runs share their addresses and SCTP numbers, so tshark must not take one for the repeat of
# another: each run has a Reset from each RNC, and it must see them all.
is_clean() {
    local captures=("$SCRATCH/$1"/*.pcap) filter=$2 resets
    shift 2
    [[ -e ${captures[0]} ]] || return 0
    mergecap -a -F pcap -w "$PCAP" "${captures[@]}" || return
    read_pcap -o sctp.tsn_analysis:FALSE "$@" -Y "($filter) && ($WRONG || ranap.Reset_element)" \
        -T fields -E occurrence=f -e ranap.procedureCode -e _ws.malformed -e _ws.expert.message \
        -e frame.number >"$SCRATCH/findings" || return
    resets=$(grep -cP '^9\t' "$SCRATCH/findings")
    ((resets >= 2 * ${#captures[@]})) || { echo "tshark sees only $resets Resets" && return 1; }
    ! grep -vP '^9\t\t\t' "$SCRATCH/findings"
}

(($# > 0)) || set -- tests/conformance/*/*.scn
for scenario; do
    name=${scenario#tests/conformance/}
    check "${name%.scn}" passes "$scenario"
done
check "tshark finds nothing wrong in any packet" is_clean sound frame
check "nor in what the RNCs answer to damaged messages" \
    is_clean damaged 'ip.src == 127.0.1.2 || ip.src == 127.0.1.3'
# Wireshark misreads the RRC container that goes to GSM; tests/lab/test_networks.sh opens that one.
check "nor in a handover from GSM" is_clean from-gsm frame -o ranap.dissect_rrc_container:FALSE
