#!/bin/bash
# The core network's actions and faults do what they say, and its checks can fail.

# shellcheck source=tests/lab/lab.sh
. tests/lab/lab.sh

# plays LINE ...: runs the lines on the virtual clock, with a UE attached to both domains.
plays() {
    printf '%s\n' "network rnc-a rnc-b sgsn ggsn msc" "patience 20s" \
        "ue 1 at rnc-a with rab speech and rab interactive report-volume and rab background" \
        "forget the messages" "$@" >"$SCRATCH/lines.scn"
    "$BIN/rnc-lab" run "$SCRATCH/lines.scn" --virtual 2>&1
}

# complains WORDS LINE ...
complains() {
    local words=$1
    shift
    ! plays "$@" >"$SCRATCH/output" && grep -F "$words" "$SCRATCH/output"
}

MOVE="relocate ue 1 to rnc-b as hard-handover"
MOVED="expect ue 1 served by rnc-b"
STAYS="expect ue 1 served by rnc-a"
QUIET="wait until ue 1 is quiet"

check "Echo and a stray packet" plays "sgsn sends Echo to rnc-a" "sgsn sends stray packet to rnc-a"
check "numbered NAS" plays "core sends 3 nas to ue 1" "expect ue 1 has read 3 ps messages"
check "RAB modification, release and set-up, with the GTP numbers going on" plays \
    "send 5 packets dl" "send 5 packets ul" "expect no loss" \
    "core modifies rab 5 of ue 1 to 384 kbit/s" "$QUIET" \
    "core releases rab 5 of ue 1" "expect rab 5 of ue 1 is released" \
    "core sets up rab 5 of ue 1" "expect sgsn sends RAB-AssignmentRequest with ul-GTP-PDU" \
    "expect rab 5 of ue 1 is active" "send 5 packets dl" "send 5 packets ul"
check "reports on request" plays \
    "core asks for data volume of ue 1" "expect rnc-a sends DataVolumeReport" \
    "core asks for location of ue 1" "expect rnc-a sends LocationReport" \
    "core secures ue 1" "expect rnc-a sends SecurityModeComplete"
check "Reset Resource, then Reset" plays \
    "core resets ue 1 in ps" "expect rnc-a sends ResetResourceAcknowledge" \
    "msc sends Reset to rnc-a" "expect rnc-a holds nothing"
check "a crash and a restart" plays "core releases ue 1 in cs" "sgsn crashes" \
    "expect rnc-a holds nothing" "sgsn restarts" "expect rnc-a sends ResetAcknowledge to sgsn" \
    "wait until rnc-a is ready" "expect ue 1 in idle" "ue 1 connects" "$MOVE" "$MOVED"

check "a refusal, once" plays "core refuses relocation cause unknown-target-rnc once" "$MOVE" \
    "expect the relocation of ue 1 is refused cause unknown-target-rnc" "$STAYS" "$MOVE" "$MOVED"
check "an extra RAB" plays "core requests relocation with-extra-rab" "$MOVE" "$MOVED" \
    "expect rnc-b sends RelocationRequestAcknowledge to sgsn with RAB-FailedList"
check "a RAB left out" plays "core requests relocation without-last-rab" "$MOVE" "$MOVED" \
    "expect rab 6 of ue 1 is released" "expect rab 5 of ue 1 is active"
check "a second Request" plays "core requests relocation twice" "$MOVE" "$MOVED" \
    "expect sgsn sends RelocationRequest" "then sgsn sends RelocationRequest"
check "other algorithms" plays "core offers targets integrity uia2 ciphering uea1" "$MOVE" \
    "expect rnc-b sends RelocationFailure cause 13" "$STAYS"
for fault in no-integrity-key no-ciphering-key unequal-ciphering wrong-cell bad-rrc cut-short; do
    check "a container with $fault" plays "core spoils container $fault" "$MOVE" "$STAYS" \
        "core behaves" "expect rnc-b holds nothing" "$MOVE" "$MOVED"
done
check "a refused Iu-UP Initialisation" plays "core refuses iu-up" "$MOVE" \
    "expect msc sends InitialisationNack" "$MOVED" \
    "expect rnc-b sends RelocationRequestAcknowledge to msc with RAB-FailedList"
for fault in "adds unknown ie of criticality reject to" "omits ie 3 in" "repeats ie 4 in" misorders; do
    check "core $fault next message" plays "core releases ue 1 in cs" \
        "expect rnc-a sends Iu-ReleaseComplete" "core $fault next RelocationRequest" "$MOVE" \
        "expect rnc-b sends RelocationFailure" "$STAYS"
done
check "raw octets and an unknown procedure" plays \
    "core sends raw ff for ue 1" "expect rnc-a sends ErrorIndication" \
    "msc sends to rnc-a raw 00" "expect rnc-a sends ErrorIndication to msc" \
    "core sends unknown procedure of criticality reject for ue 1" "expect rnc-a sends ErrorIndication"

check "a gap in uplink GTP numbers is reported" complains "uplink GTP numbers jump" \
    "loss is allowed" "tunnels from rnc-a to sgsn lose 20%" "send 50 packets ul" "let 1s pass"
check "a repeated uplink GTP number is reported" complains "was due" \
    "tunnels from rnc-a to sgsn duplicate 20%" "send 50 packets ul" "let 1s pass"
check "the wrong SGSN is reported" complains "registered at no node" \
    "sgsn crashes" "expect ue 1 registered at sgsn"
check "a bad list of algorithms is refused" complains "write none, or uia2,uia1" \
    "core permits integrity uia ciphering uea1"
