# shellcheck shell=bash
# What the reliability scripts share: lab runs side by side, since each mostly waits.

# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh

AT_ONCE=${AT_ONCE:-16}
run_names=()

# start_run NAME CONDITION [COMMAND ...] <SCENARIO: a run that must pass, with a result that meets
# the jq condition. COMMAND stands for `rnc-lab run`. With $ONLY set, other names are passed over.
start_run() {
    local name=$1 condition=$2 file=$SCRATCH/run-${#run_names[@]}
    shift 2
    [[ $name == *"${ONLY:-}"* ]] || return 0
    (($#)) || set -- "$BIN/rnc-lab" run
    cat >"$file.scn"
    run_names+=("$name")
    while (($(jobs -rp | wc -l) >= AT_ONCE)); do wait -n; done
    {
        "$@" "$file.scn" --json >"$file.json" && jq -e ".ok and ($condition)" "$file.json" &&
            touch "$file.passed"
    } >"$file.log" 2>&1 &
}

run_passed() {
    tail -n 40 "$1.log"
    jq -c '{violations, relocations}, (.counters | with_entries(select(.key | test("^(drop|limit)"))))' "$1.json"
    [[ -e $1.passed ]]
}

# Waits for all the runs, and reports each.
finish_runs() {
    local i
    wait
    for i in "${!run_names[@]}"; do
        check "${run_names[i]}" run_passed "$SCRATCH/run-$i"
    done
    run_names=()
}

# wrap_rncd NAME SHELL_TEXT: makes $SCRATCH/NAME/rnc-lab, whose daemons first run that text, with
# the RNC's name in $rnc and the folder in $here. The lab starts the rncd that lies beside it.
wrap_rncd() {
    local folder=$SCRATCH/$1
    mkdir "$folder"
    cp "$BIN/rnc-lab" "$folder/"
    # shellcheck disable=SC2016
    printf '#!/bin/bash\nhere=%q rnc=$(basename "$2" .ini)\n%s\nexec %q "$@"\n' \
        "$folder" "$2" "$BIN/rncd" >"$folder/rncd"
    chmod +x "$folder/rncd"
}
