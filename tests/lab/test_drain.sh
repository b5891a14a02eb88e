#!/bin/bash
# An RNC is emptied under traffic, restarted and filled again.
. tests/lab/lab.sh

drain() {
    lab_run "$LOSSLESS and .relocations.attempted == 2 * $1 and .relocations.completed == 2 * $1" \
        drain --ues "$@"
}
check "50 UEs go and come back, between real daemons" drain 50

# After 1.2 s no relocation has ended yet, and only half a second's worth may have begun.
slow_core() {
    printf '%s\n' "ues at rnc-a" "iu delay 400ms" \
        'ask rnc-a to drain with {"rate": 100}' "let 1200ms pass" \
        "expect rnc-a resource relocations is 50" \
        "expect the answer is ok" "expect ues served by rnc-b" >"$SCRATCH/slow.scn"
    lab_run '.relocations.completed == 120' "$SCRATCH/slow.scn" --virtual --ues 120 \
        --with "configure rncs [timers] t-data-fwd = 5s"
}
check "a slow core slows the drain" slow_core
