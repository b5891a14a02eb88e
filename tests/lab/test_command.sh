#!/bin/bash
# rnc-lab as a command: its errors, that its checks can fail, and that it leaves nothing behind.
# shellcheck source=tests/lab/lab.sh
. tests/lab/lab.sh
# shellcheck source=tests/support/commands.sh
. tests/support/commands.sh

ATTACH='ue 1 at rnc-a with rab interactive lossless'

# exits STATUS TEXT ARGUMENT ...
exits() {
    gives "$1" "$2" "$BIN/rnc-lab" "${@:3}"
}

# scenario STATUS TEXT LINE ...
scenario() {
    printf '%s\n' "${@:3}" >"$SCRATCH/mine.scn"
    exits "$1" "$2" run "$SCRATCH/mine.scn" --virtual
}

check "--help" exits 0 "--relocations N" --help
check "--version" exits 0 "rnc-lab 0." --version
check "list" exits 0 "hard-handover " list
check "a bad option" exits 2 "--uez is not an option" run srns --uez 3
check "a bad number" exits 2 '--ues: "-1" is not a number' run srns --ues -1
check "a misspelt scenario" exits 2 "did you mean srns?" run snrs
check "a capture that cannot be written" exits 2 "cannot write" run srns --pcap "$SCRATCH/no/file"

check "an unknown step" scenario 2 'mine.scn:2: no step begins with "teleport"' "$ATTACH" "teleport"
check "a misspelt step" scenario 2 '"relocat3" stands where "relocate"' "relocat3 ue 1 to rnc-b"
check "an unknown node" scenario 2 '"rnc-c" stands where one of rnc-a, rnc-b' "ue 1 at rnc-c"
check "a bad duration" scenario 2 "a duration such as 20ms" "radio delay 4"
check "a misspelt message" scenario 2 "such as RelocationRequired" "drop next RelocationRequierd"
check "an open repeat" scenario 2 'mine.scn:1: this "repeat" has no "end"' "repeat" "$ATTACH"
check "an include of itself" scenario 2 "nest too deeply" "include mine.scn"
check "a bad setting" scenario 2 "mine.scn:1: t-data-fwd" "configure rncs [timers] t-data-fwd = 2 secs"
check "CRLF, a byte-order mark and comments" scenario 0 "ok" $'\xef\xbb\xbfUE 1  at rnc-a # here\r'

check "a timeout, as the scenario expects" scenario 0 "1 attempted, 0 completed" "$ATTACH" \
    "traffic dl 500/s ul 200/s" "drop next RelocationRequired" \
    "relocate ue 1 to rnc-b as hard-handover" \
    "expect rnc-a sends RelocationCancel cause trelocprep-expiry" \
    "expect ue 1 served by rnc-a" "expect no loss"
check "a failure that nothing expects" scenario 1 "its relocation from rnc-a ended as" "$ATTACH" \
    "drop next RelocationRequired" "relocate ue 1 to rnc-b as hard-handover"
check "a message that never comes" scenario 1 "mine.scn:2: waited 30 s" "$ATTACH" \
    "expect rnc-a sends RelocationCancel"
check "the wrong cause" scenario 1 "mine.scn:3: waited" "$ATTACH" "release ue 1" \
    "expect sgsn sends Iu-ReleaseCommand cause trelocprep-expiry"
check "the wrong order" scenario 1 "mine.scn:3: waited" "$ATTACH" \
    "expect rnc-a sends RAB-AssignmentResponse" "then sgsn sends RAB-AssignmentRequest"
check "a field that is there, and one that is not" scenario 1 "mine.scn:3: waited" "$ATTACH" \
    "expect sgsn sends RAB-AssignmentRequest with interactive" \
    "expect rnc-a sends RAB-AssignmentResponse with conversational"
check "a message that should not come" scenario 1 "rnc-a sent InitialUE-Message" "$ATTACH" \
    "expect rnc-a has not sent InitialUE-Message"
check "the wrong RNC" scenario 1 "the UE is CELL_DCH at rnc-a" "$ATTACH" "expect ue 1 served by rnc-b"
check "something left over" scenario 1 '"ues": 1' "$ATTACH" "expect rnc-a holds nothing"
check "a counter that does not exist" scenario 1 'no "user.typo"' "expect rnc-a counter user.typo is 0"
check "a fault that never fires" scenario 1 "did nothing" "$ATTACH" "drop next RelocationCancel"

check "a message is held while the operator acts" scenario 0 "1 cancelled" "$ATTACH" \
    "hold next RelocationCommand" "on RelocationCommand do ask rnc-a to cancel for ue 1" \
    "relocate ue 1 to rnc-b as srns" "expect rnc-a sends RelocationCancel" "release the held" \
    "expect the relocation of ue 1 is cancelled" "expect the answer for ue 1 is ok" \
    "expect nothing left over"
check "an answer that is an error" scenario 1 "mine.scn:2: the answer is" \
    'ask rnc-a to release with {"imsi": "001019999999999"}' "expect the answer is ok"
check "Iur is disturbed" scenario 0 "1 completed" "$ATTACH" "traffic dl 500/s ul 200/s" \
    "break the link between rnc-a and rnc-b" "let 10ms pass" "wait until rnc-a is ready" \
    "delay next RelocationCommit by 300ms" "tunnels from rnc-a to rnc-b jitter by 20ms" \
    "tunnels from rnc-a to rnc-b duplicate 20%" "relocate ue 1 to rnc-b as srns" \
    "expect rnc-a sends RelocationCommit" "expect ue 1 served by rnc-b" "expect no loss"
check "a tunnel's loss is put down to the fault" scenario 0 "lost to faults" "$ATTACH" \
    "tunnels from sgsn to rnc-a lose 10%" "traffic dl 500/s" "wait for 100 packets"
both_worlds "an RNC is restarted" lab_run "$LOSSLESS and .relocations.completed == 6" restart

replays() {
    local run
    for run in 7a 7b 8a; do
        "$BIN/rnc-lab" run srns --virtual --ues 3 --seed "${run:0:1}" --pcap "$SCRATCH/$run" || return
    done
    cmp "$SCRATCH/7a" "$SCRATCH/7b" && ! cmp "$SCRATCH/7a" "$SCRATCH/8a"
}
check "a seed replays its run, byte for byte" replays

demo_shows_a_ladder() {
    "$BIN/rnc-lab" run demo --ladder >"$SCRATCH/output" &&
        in_order RelocationRequired RelocationCommit RelocationComplete ForwardSRNS-Context \
            "lossless" "ok" <"$SCRATCH/output"
}
check "the demo" demo_shows_a_ladder

language_page_is_current() {
    "$BIN/rnc-lab" language | diff - docs/lab-steps.md
}
check "docs/lab-steps.md is what \`rnc-lab language\` prints" language_page_is_current

is_gone() {
    [[ ! -e /proc/$1 ]] || grep -q '^State:.*Z' "/proc/$1/status"
}

# Starts a long real run, and sets $lab, $folder and $daemons.
start_long_run() {
    TMPDIR=$SCRATCH "$BIN/rnc-lab" run srns --relocations 2000 --verbose 2>"$SCRATCH/log" &
    lab=$!
    eventually grep -qs RelocationComplete "$SCRATCH/log" || return
    folder=$(echo "$SCRATCH"/rnc-lab-*)
    mapfile -t daemons < <(pgrep -P "$lab" -x rncd)
    [[ -d $folder ]] && ((${#daemons[@]} == 2))
}

nothing_is_left() {
    eventually is_gone "${daemons[0]}" && eventually is_gone "${daemons[1]}" &&
        eventually test ! -e "$folder" && rm "$SCRATCH/log"
}

ends_on() {
    start_long_run && kill "-$1" "$lab" && ! wait "$lab" && nothing_is_left
}
check "Ctrl-C leaves nothing behind" ends_on INT
check "kill -9 leaves nothing behind" ends_on KILL

notices_a_dead_rncd() {
    start_long_run && kill -KILL "${daemons[0]}" && ! wait "$lab" &&
        grep 'rnc-lab: rnc-. died: Killed' "$SCRATCH/log" && nothing_is_left
}
check "an rncd that dies fails the run" notices_a_dead_rncd
