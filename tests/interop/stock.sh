#!/bin/bash
# The stock scenarios on the kernel's SCTP. Runs under with-sctp.
#
#   stock.sh PART PARTS     of every PARTS scenarios, the one that is number PART, from 0
. tests/support/tap.sh

part=${1:-0} parts=${2:-1}
AT_ONCE=4 # a scenario mostly waits

run_one() {
    local size=()
    [[ $1 == drain ]] && size=(--ues 20) # its own 1,000 would keep the guest busy for minutes
    "$BIN/rnc-lab" run "$1" --sctp kernel "${size[@]}" >"$SCRATCH/$1.log" 2>&1
    echo $? >"$SCRATCH/$1.status"
}

# The lossless-off scenarios exist to show the loss.
ended_well() {
    local status wanted=0 verdict='^result  *ok'
    [[ $1 == *-lossless-off ]] && wanted=1 verdict='lossless RABs, dl: [1-9][0-9]* lost'
    read -r status <"$SCRATCH/$1.status"
    cat "$SCRATCH/$1.log"
    ((status == wanted)) && grep -q "$verdict" "$SCRATCH/$1.log"
}

mapfile -t names < <("$BIN/rnc-lab" list | awk "NR % $parts == $part { print \$1 }")
running=0
for name in "${names[@]}"; do
    ((running++ < AT_ONCE)) || wait -n
    run_one "$name" &
done
wait

for name in "${names[@]}"; do
    if grep -q 'only with --virtual' "$SCRATCH/$name.log"; then
        skip "$name" "it injects a fault that only the virtual world has"
    else
        check "$name, on kernel SCTP" ended_well "$name"
    fi
done
