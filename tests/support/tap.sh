# shellcheck shell=bash
# What the test scripts share. They run from the top of the tree, with the programs in $BIN.

BIN=${BIN:-$PWD/build/bin}
SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
tap_count=0

# check NAME COMMAND [ARG ...]: passes if the command does. Its output shows only on failure.
check() {
    local name=$1
    shift
    if "$@" >"$SCRATCH/check.log" 2>&1; then
        echo "ok $((++tap_count)) - $name"
    else
        echo "not ok $((++tap_count)) - $name"
        tail -n 60 "$SCRATCH/check.log" | sed 's/^/# /'
    fi
}

# skip NAME REASON
skip() {
    echo "ok $((++tap_count)) - $1 # SKIP $2"
}
