# shellcheck shell=bash
# Starts and stops Osmocom's programs. Only for use under with-sctp, where loopback is all there is.

# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh
# shellcheck source=tests/support/commands.sh
. tests/support/commands.sh

declare -A VTY=([stp]=127.0.1.8/4239 [hlr]=127.0.1.9/4258 [ggsn]=127.0.1.6/4260
    [sgsn]=127.0.1.5/4245 [msc]=127.0.1.7/4254)
declare -A peer_pids=()
trap 'stop_peers; rm -rf "$SCRATCH"' EXIT

# vty PEER COMMAND ...: prints the answers.
vty() {
    local peer=$1 socket
    shift
    { exec {socket}<>"/dev/tcp/${VTY[$peer]}"; } 2>/dev/null || return
    printf '%s\r\n' enable "$@" exit >&"$socket"
    tr -d '\0\r' <&"$socket"
    exec {socket}>&-
}

# vty_says PEER COMMAND PATTERN
vty_says() {
    [[ $(vty "$1" "$2") =~ $3 ]] || { sleep 0.2 && false; }
}

# start_peer PEER: it keeps its state in the scratch folder, and its log beside the results.
start_peer() {
    local configuration=$PWD/tests/interop/osmocom/osmo-$1.cfg
    env --chdir="$SCRATCH" "osmo-$1" -c "$configuration" >"$RESULTS/osmo-$1.log" 2>&1 &
    peer_pids[$1]=$!
    eventually vty_says "$1" 'show version' Osmo || { cat "$RESULTS/osmo-$1.log" && false; }
}

stop_peers() {
    ((${#peer_pids[@]})) || return 0
    kill -KILL "${peer_pids[@]}"
    wait "${peer_pids[@]}"
    peer_pids=()
} 2>/dev/null
