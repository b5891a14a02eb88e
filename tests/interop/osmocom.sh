#!/bin/bash
# Against osmo-stp, and then through it against Osmocom's core. Runs under with-sctp.
RESULTS=build/interop
. tests/interop/peers.sh

# scenario NAME [OPTION ...]: captures.sh reads the capture afterwards.
scenario() {
    local name=$1
    shift
    "$BIN/rnc-lab" run "tests/interop/scenarios/$name.scn" --sctp kernel \
        --pcap "$RESULTS/$name.pcap" --json "$@" >"$RESULTS/$name.json"
}

is_attached() {
    eventually vty_says stp 'show cs7 instance 0 as all' "$1 +AS_ACTIVE"
}

# The lab's UE has the test USIM of TS 34.108.
start_core() {
    local ue='subscriber imsi 001010000000001'
    start_peer hlr && start_peer ggsn && start_peer sgsn && start_peer msc &&
        vty hlr "$ue create" "$ue update aud3g xor k 000102030405060708090a0b0c0d0e0f" &&
        is_attached sgsn && is_attached msc
}

all_is_on_loopback() {
    ss --no-header --numeric --listening --tcp --udp --sctp | tee "$SCRATCH/sockets"
    [[ -s $SCRATCH/sockets ]] && ! grep -v ' 127\.0\.1\.[0-9]*:' "$SCRATCH/sockets"
}

core_is_left_whole() {
    local peer
    for peer in "${!peer_pids[@]}"; do kill -0 "${peer_pids[$peer]}" || return; done
    vty sgsn 'show pdp-context all' | grep -a 'IMSI: 001010000000001'
}

check "osmo-stp starts" start_peer stp
check "three RNCs on osmo-stp pass UEs from A to B to C, and lose nothing" scenario stp-tour
check "DUNA from osmo-stp clears an SGSN's calls, and DAVA brings it back" scenario stp-outage
stop_peers

check "osmo-stp starts afresh" start_peer stp
check "osmo-hlr, osmo-ggsn, osmo-sgsn and osmo-msc start and attach" start_core
check "they listen on their own loopback addresses only" all_is_on_loopback
check "Reset, attach, PDP context, ping, and relocations that osmo-sgsn ignores" scenario core --tun
check "every peer still runs, and osmo-sgsn has kept the PDP context" core_is_left_whole
