#!/bin/bash
# TEIDs cannot be guessed, and RRC messages that fail the integrity check have no effect.

# shellcheck source=tests/lab/lab.sh
. tests/lab/lab.sh

plays() {
    printf '%s\n' "ue 1 at rnc-a with rab interactive" "wait until ue 1 is quiet" \
        "forget the messages" "$@" >"$SCRATCH/lines.scn"
    lab_run true "$SCRATCH/lines.scn" --virtual
}

check "a wrong MAC-I is dropped and counted, and the next message is taken" plays \
    "ue 1 corrupts next MAC" "ue 1 reports 1a for rnc-b" "let 100ms pass" \
    "expect rnc-a counter rrc.integrity_failures is 1" \
    "expect rnc-a has not sent RadioLinkSetupRequest" \
    "ue 1 reports 1a for rnc-b" "expect rnc-a sends RadioLinkSetupRequest"
check "a replayed message is dropped and counted" plays \
    "duplicate next MeasurementReport" "ue 1 reports 1a for rnc-b" \
    "expect ue 1 has 2 radio links" "expect rnc-a counter rrc.integrity_failures is 1"

# The TEIDs that a real rncd gives to 32 RABs, in order. The lab's seed is the same each time.
teids() {
    echo "ues at rnc-a with rab interactive" >"$SCRATCH/teids.scn"
    lab_run true "$SCRATCH/teids.scn" --ues 32 --pcap "$PCAP" >&2 &&
        pcap_fields ranap.RAB_SetupOrModifiedItem_element ranap.gTP_TEI
}

# look_random TEID ...: 64 of them, with no value or step twice, and each of the upper 28 bits takes
# both values. Random ones fail that about once in 50,000 times, so one repeat of each is allowed.
look_random() {
    local teid last=0 any=0 all=$((0xffffffff))
    local -A values=() steps=()
    for teid; do
        values[$teid]=1 steps[$((teid - last))]=1
        ((any |= teid, all &= teid, last = teid))
    done
    echo "$# TEIDs, ${#values[@]} values, ${#steps[@]} steps, or $any, and $all"
    (($# == 64 && ${#values[@]} >= 63 && ${#steps[@]} >= 63 && any >> 4 == 0xfffffff && all == 0))
}

two_runs_look_random() {
    local list
    mapfile -t list < <(teids && teids)
    look_random "${list[@]}"
}

a_counter_does_not() {
    local i list=()
    for i in {1..64}; do list+=($((i * 0x9e3779b0 & 0xfffffff0))); done
    ! look_random "${list[@]}"
}

check "TEIDs follow no pattern, within a run or between two" two_runs_look_random
check "which a scrambled counter would show" a_counter_does_not
