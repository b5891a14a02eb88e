#!/bin/bash
# With the socket buffers of an ordinary user on Debian, rncd says so and nothing is lost.
. tests/reliability/runs.sh

# shellcheck disable=SC2016
wrap_rncd small 'exec 2>>"$here/log"'
for scenario in demo srns hard-handover; do
    start_run "$scenario" '[.lossless[].lost] == [0, 0]' \
        env "LD_PRELOAD=$BIN/../tests/reliability/stock_buffers.so" "$SCRATCH/small/rnc-lab" run \
        <<<"include $scenario"
done
finish_runs
check "the warning names the sysctl" grep -m 1 'only 212992 bytes.*net.core.rmem_max' "$SCRATCH/small/log"
