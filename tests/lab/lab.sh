# shellcheck shell=bash
# What the lab's test scripts share.

# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh

RESULT=$SCRATCH/result.json
PCAP=$SCRATCH/run.pcap

# A jq condition: packets flowed both ways on lossless RABs, and the ledger is all zeros.
# shellcheck disable=SC2034
LOSSLESS='([.lossless[] | .sent > 0 and .sent == .delivered and .lost + .duplicated + .reordered == 0] | all)'

# lab_run CONDITION SCENARIO [OPTION ...]: the run passes, and its result meets the jq condition.
lab_run() {
    local condition=$1
    shift
    "$BIN/rnc-lab" run "$@" --json >"$RESULT" || return
    cat "$RESULT"
    jq -e ".ok and ($condition)" "$RESULT"
}

# lab_run_clean: the same with a capture in $PCAP, in which tshark finds nothing wrong.
lab_run_clean() {
    lab_run "$@" --pcap "$PCAP" && pcap_is_clean
}

# read_pcap [TSHARK OPTION ...]
read_pcap() {
    tshark -n -r "$PCAP" -o ranap.dissect_rrc_container:TRUE -o sctp.checksum:CRC-32C \
        -o ip.check_checksum:TRUE -o udp.check_checksum:TRUE "$@" 2>"$SCRATCH/tshark.log"
}

# pcap_fields FILTER FIELD ...: one line for each packet, with tabs between the fields.
pcap_fields() {
    local filter=$1 field options=()
    shift
    for field; do options+=(-e "$field"); done
    read_pcap -Y "$filter" -T fields -E occurrence=f "${options[@]}"
}

# Iu signalling is there, and no packet is malformed or draws a warning.
pcap_is_clean() {
    local wrong='_ws.malformed || _ws.expert.severity >= warning'
    read_pcap -Y "$wrong || ranap.procedureCode == 9" -T fields -e ranap.procedureCode \
        -e _ws.malformed -e _ws.expert.message -e frame.number >"$SCRATCH/findings" || return
    grep -qP '^9\t' "$SCRATCH/findings" || { echo "tshark sees no RANAP Reset" && return 1; }
    ! grep -vP '^9\t\t\t' "$SCRATCH/findings"
}

# in_order WORD ...: standard input has lines that hold these words, in this order.
in_order() {
    awk -v words="$*" '
        BEGIN { count = split(words, word, " "); next_one = 1 }
        next_one <= count && index($0, word[next_one]) { next_one++ }
        END { if (next_one <= count) { print "missing, or too early: " word[next_one]; exit 1 } }'
}

# both_worlds NAME FUNCTION [ARG ...]: checks it with --virtual as the last argument, and without.
both_worlds() {
    local name=$1
    shift
    check "$name, virtual" "$@" --virtual
    check "$name, real" "$@"
}
