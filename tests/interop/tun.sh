#!/bin/bash
# ping and TCP through 100 relocations of each type, with lossless handling on and off.
. tests/support/tap.sh

RESULTS=build/interop
RELOCATIONS=100
TYPES=(srns hard-handover cell-update)

# jq conditions
INTACT='([.tun.tcp.dl, .tun.tcp.ul | .octets > 100000 and .sha256_sent == .sha256_received] | all)'
ALL_DONE=".relocations.completed == $RELOCATIONS and .tun.ping.sent > $RELOCATIONS"

if ! unshare --net ip tuntap add mode tun 2>/dev/null; then
    skip "ping and TCP through TUN devices" "they need root, and /dev/net/tun"
    exit
fi

run_one() {
    "$BIN/rnc-lab" run "$1" --tun --relocations "$RELOCATIONS" --json \
        --with "configure rncs [user-plane] lossless = $2" \
        >"$RESULTS/tun-$1-$2.json" 2>"$SCRATCH/$1-$2.log"
}

# holds TYPE LOSSLESS CONDITION
holds() {
    cat "$SCRATCH/$1-$2.log"
    jq -c '.relocations, .tun' "$RESULTS/tun-$1-$2.json" &&
        jq -e "$ALL_DONE and $INTACT and $3" "$RESULTS/tun-$1-$2.json"
}

for type in "${TYPES[@]}"; do
    run_one "$type" yes &
    run_one "$type" no &
done
wait

for type in "${TYPES[@]}"; do
    check "$type, $RELOCATIONS times: ping loses and repeats nothing, and TCP arrives intact" \
        holds "$type" yes '.ok and .tun.ping.lost + .tun.ping.duplicated == 0'
    check "$type with lossless off: ping shows the loss, and TCP repairs it" \
        holds "$type" no '(.violations | any(test("ping: "))) and .tun.ping.lost > 0 and
            .tun.tcp.dl.retransmissions > 0'
done

printf '# %-14s %-9s %6s %5s %18s %18s\n' relocation lossless pings lost \
    'TCP dl resent/all' 'TCP ul resent/all'
for type in "${TYPES[@]}"; do
    for lossless in yes no; do
        read -ra figures < <(jq -r '.tun | [.ping.sent, .ping.lost,
            (.tcp.dl, .tcp.ul | "\(.retransmissions)/\(.segments)")] | @tsv' \
            "$RESULTS/tun-$type-$lossless.json")
        printf '# %-14s %-9s %6s %5s %18s %18s\n' "$type" "$lossless" "${figures[@]}"
    done
done
