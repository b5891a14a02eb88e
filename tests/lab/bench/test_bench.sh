#!/bin/bash
# The benchmark, scaled down. It says nothing about speed.

# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh

RESULT=$SCRATCH/result.json

gives_every_figure() {
    "$BIN/rnc-lab" bench --quick --ues 200 --json >"$RESULT" || return
    jq -e '.ok and .runs_counted > 0 and
        ([.downlink_vs_relay, .uplink_vs_relay, .forwarding_vs_relay, .scale_100k_vs_1k,
          .relocation_cost_in_packets, .gap_in_round_trips, .bytes_per_ue, .loaded_gap_p99_ms,
          .gso_relay_100_ns, .drain_small_s, .drain_large_s, .workers_1_ns, .workers_2_ns]
         | all(type == "number" and . > 0)) and
        .downlink_vs_relay == ([.downlink_100_vs_relay, .downlink_1400_vs_relay] | min)' "$RESULT"
}

counts_no_run_with_loss() {
    "$BIN/rnc-lab" bench --quick --ues 200 --only packets --lose --json >"$RESULT"
    [ $? = 1 ] && jq -e '(.ok | not) and .runs_counted == 0 and .runs_rejected > 0 and
        .downlink_vs_relay == null and .samples == {}' "$RESULT"
}

refuses() {
    "$BIN/rnc-lab" bench "$@"
    [ $? = 2 ]
}

check "it gives every figure" gives_every_figure
check "a run that loses a packet does not count" counts_no_run_with_loss
check "an unknown part is refused" refuses --only everything
check "too few UEs are refused" refuses --ues 3
