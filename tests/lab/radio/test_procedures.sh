#!/bin/bash
# The updates, mixed RABs, two domains and the failures, in both worlds and through tshark.
# shellcheck source=tests/lab/lab.sh
. tests/lab/lab.sh

SIZE=(--ues 10 --relocations 5)
ALL_COMPLETE='.relocations.attempted == 50 and .relocations.completed == 50'

completes() {
    lab_run_clean "$LOSSLESS and $ALL_COMPLETE and .forwarded > 0" "$@" "${SIZE[@]}"
}

repeats_no_frame() {
    lab_run_clean "$ALL_COMPLETE and ([.seamless[] | .delivered > 0 and .duplicated == 0] | all)" \
        "$@" "${SIZE[@]}"
}

stays() {
    lab_run_clean "$LOSSLESS and .relocations.attempted == 50 and .relocations.completed == 0" \
        "$@" "${SIZE[@]}"
}

for scenario in cell-update cell-update-pch ura-update multi-rab multi-rab-hard-handover \
    two-domains two-domains-hard-handover; do
    both_worlds "$scenario" completes "$scenario"
done
# How many frames real processes lose depends on the scheduler, so only the virtual run is bounded.
check "seamless, virtual" repeats_no_frame seamless --virtual
check "real-time, real" repeats_no_frame real-time
for scenario in handover-failure prep-timeout target-refuses; do
    both_worlds "$scenario" stays "$scenario"
done
both_worlds "every RRC state" lab_run_clean "$LOSSLESS" ue-states --ues 3
check "UEs that vanish" lab_run '.relocations.failed == 1' ue-vanishes --virtual
check "a faulty radio" lab_run '.counters["drop.rlc_reset"] > 0' radio-faults --ues 10 --virtual
check "a radio with no delay" lab_run "$LOSSLESS" srns --with 'radio delay 0ms' --virtual
