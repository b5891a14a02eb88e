#!/bin/bash
# On the kernel's SCTP: the transport's own tests, and the loss of a path. Runs under with-sctp.
. tests/support/tap.sh
. tests/support/commands.sh

PATH_LOSS=(run tests/interop/scenarios/path-loss.scn)

# Where the kernel has no SCTP these are skipped, and here none may be.
transport_tests_pass() {
    "$BIN/../tests/rnc/io/test_sctp" >"$SCRATCH/unit" 2>&1
    local status=$?
    cat "$SCRATCH/unit"
    ((status == 0)) && grep -q 'OK.*a_multi_homed_link' "$SCRATCH/unit"
}

check "the tests of the SCTP transport, on both back ends" transport_tests_pass
check "relocations survive the loss of either path" "$BIN/rnc-lab" "${PATH_LOSS[@]}"
check "with the other path gone too, they do not" \
    gives 1 "its relocation from rnc-a ended as" \
    "$BIN/rnc-lab" "${PATH_LOSS[@]}" --with 'signalling path second fails'
