#!/bin/bash
# Ten times the UEs or the backlog cost ten times the instructions. Valgrind counts them, so the
# load on the machine does not matter. Those of the lab and of the codecs, which keep no state, are
# left out: they would hide a small quadratic term.
. tests/support/tap.sh

WORKLOAD=$BIN/../tests/reliability/workload

# instructions FUNCTION N
instructions() {
    local counts=$SCRATCH/$1-$2.counts
    local count=(valgrind -q --tool=cachegrind --cache-sim=no --cachegrind-out-file="$counts")
    "$1" "$2" >&2 || return
    awk '/^fl=/ { ours = $0 ~ /\/(rnc|pdcp|iu\/sigtran)\/|rculfhash/ && $0 !~ /\/(tools|tests)\/[a-z\/_]*\.[ch]$/ }
         /^[0-9]/ && ours { sum += $2 }
         END { printf "%.0f\n", sum }' "$counts"
}

# measure FUNCTION N: the cost of each further item from N to 10 N, over that from N/10 to N.
measure() {
    local small middle large
    small=$(instructions "$1" $(($2 / 10))) && middle=$(instructions "$1" "$2") &&
        large=$(instructions "$1" $(($2 * 10))) &&
        awk -v n="$2" -v a="$small" -v b="$middle" -v c="$large" 'BEGIN {
            low = (b - a) / (0.9 * n); high = (c - b) / (9 * n)
            printf "%.3f: %.0f instructions each up to %d, and %.0f up to %d\n",
                high / low, low, n, high, 10 * n }'
}

ues() {
    cat >"$SCRATCH/ues.scn" <<-'END'
		configure rncs [neighbours] relocate-on-drift = yes
		configure rncs [timers] t-drift = 200ms
		ues at rnc-a with rab interactive lossless
		ues report 1c for rnc-b
		expect the relocation of ues is completed
		relocate ues to rnc-a as hard-handover
		expect ues served by rnc-a
		expect rnc-b holds nothing
		core resets ues
	END
    "${count[@]}" "$BIN/rnc-lab" run "$SCRATCH/ues.scn" --virtual --ues "$1"
}

# The forwarded packets come out of order, so that most of them wait behind a gap.
backlog() {
    cat >"$SCRATCH/backlog.scn" <<-END
		ue 1 at rnc-a with rab interactive lossless
		radio rate 20 kbit/s
		send $1 packets dl of 100 bytes
		tunnels from rnc-a to rnc-b jitter by 100ms
		relocate ue 1 to rnc-b as srns
		expect ue 1 served by rnc-b
		expect rnc-a holds nothing
		radio rate 0 kbit/s
		expect no loss
	END
    "${count[@]}" "$BIN/rnc-lab" run "$SCRATCH/backlog.scn" --virtual
}

gap() { "${count[@]}" "$WORKLOAD" gap "$1"; }
timers() { "${count[@]}" "$WORKLOAD" timers "$1"; }
ranges() { "${count[@]}" "$WORKLOAD" ranges "$1"; }

# A search tree is allowed its logarithm: log 10,000 / log 1,000 is 1.33.
cases=(
    'ues     100  1.05 UEs that attach, drift, relocate twice and are reset'
    'backlog 2000 1.05 a backlog that is forwarded out of order'
    'gap     1000 1.33 scattered packets behind a gap'
    'timers  2000 1.05 timers after a reload has shortened them'
    'ranges  1000 1.05 Reset Resource with ranges'
)

within() {
    cat "$SCRATCH/$1.log" "$SCRATCH/$1.ratio"
    awk -v most="$2" '{ ok = $1 + 0 > 0.5 && $1 + 0 <= most } END { exit !ok }' "$SCRATCH/$1.ratio"
}

for row in "${cases[@]}"; do
    read -r name size _ <<<"$row"
    measure "$name" "$size" >"$SCRATCH/$name.ratio" 2>"$SCRATCH/$name.log" &
done
wait
for row in "${cases[@]}"; do
    read -r name _ most title <<<"$row"
    check "$title" within "$name" "$most"
    echo "# $(cat "$SCRATCH/$name.ratio")"
done
