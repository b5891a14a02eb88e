#!/bin/bash
# A quick fixed set of seeds; that a seed replays exactly; and that the soak can fail.

# shellcheck source=tests/lab/lab.sh
. tests/lab/lab.sh
# shellcheck source=tests/soak/bugs.sh
. tests/soak/bugs.sh

# soak CONDITION [OPTION ...]
soak() {
    local condition=$1
    shift
    "$BIN/rnc-lab" soak "$@" --json >"$RESULT" && cat "$RESULT" && jq -e "$condition" "$RESULT"
}

check "40 seeds violate nothing" soak '.ok and .seeds == 40 and .violations == 0' --seeds 40
check "they relocate, with every outcome" jq -e \
    '.relocations > 5000 and .relocations == (.outcomes | add) and all(.outcomes[]; . > 0)' "$RESULT"
check "they inject most kinds of fault, and take most transitions" jq -e \
    '([.faults[] | select(. == 0)] | length) <= 5 and (.transitions_never_taken | length) <= 10
     and (.transitions_never_taken | length) == ([.transitions[] | select(. == 0)] | length)' "$RESULT"
check "each lost packet has its fault, and most packets have no excuse" jq -e \
    '.lossless | .sent > .delivered and .sent == .delivered + (.destroyed_by | add)
     and .unexposed > 0.9 * .sent' "$RESULT"

digest() {
    "$BIN/rnc-lab" soak "$@" --json 2>"$SCRATCH/ladder" | jq -er .digest
}

# The ladder, the capture and the logs must not change the run that they show.
replays() {
    local plain other shown
    plain=$(digest --seeds 1 --first-seed 7) && other=$(digest --seeds 1 --first-seed 8) &&
        digest --seeds 1 --first-seed 7 --pcap "$SCRATCH/first.pcap" &&
        shown=$(digest --seeds 1 --first-seed 7 --ladder --pcap "$PCAP") &&
        [[ $plain == "$shown" && $plain != "$other" ]] && cmp "$SCRATCH/first.pcap" "$PCAP" &&
        in_order RelocationRequired RelocationCommand RelocationComplete <"$SCRATCH/ladder"
}
check "a seed replays exactly, with a ladder and a capture" replays

# The folder of the programs is build/bin or build/VARIANT/bin.
fails_and_replays() {
    local variant seed
    variant=$(basename "$(dirname "$BIN")")
    plant "${BUGS[0]}" "${variant#build}" "$SCRATCH" && finds "${BUGS[0]}" "$SCRATCH" 20 || return
    seed=$(jq '.failures[0].seed' "$RESULT")
    grep -- "--seeds 1 --first-seed $seed --ladder" "$SCRATCH/errors" || return
    "$SCRATCH/rnc-lab" soak --seeds 1 --first-seed "$seed" --ladder --json >"$SCRATCH/again.json" \
        2>/dev/null
    [[ $? == 1 && $(jq -c .failures "$RESULT") == "$(jq -c .failures "$SCRATCH/again.json")" ]]
}
check "a planted bug is found, and its seed fails again in the same way" fails_and_replays

refuses() {
    "$BIN/rnc-lab" soak "$@"
    [[ $? == 2 ]]
}
check "no --seeds is bad usage" refuses
check "--seeds 0 is bad usage" refuses --seeds 0
check "a ladder of many seeds is bad usage" refuses --seeds 2 --ladder
check "a capture that cannot be written is bad usage" refuses --seeds 1 --pcap "$SCRATCH/no/file"

for scenario in tests/soak/found/*.scn; do
    check "found by the soak: $(basename "$scenario" .scn)" lab_run true "$scenario" --virtual
done
