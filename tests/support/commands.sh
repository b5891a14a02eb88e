# shellcheck shell=bash
# For scripts that run the programs as a user does. Source tap.sh first.

# gives STATUS TEXT COMMAND [ARG ...]: it exits with STATUS, and its output holds TEXT.
gives() {
    local wanted=$1 text=$2 output status=0
    shift 2
    output=$("$@" 2>&1) || status=$?
    printf 'status %d: %s\n' "$status" "$output"
    ((status == wanted)) && [[ $output == *"$text"* ]]
}

# eventually COMMAND [ARG ...]: waits for it to succeed, and gives up after 30 s.
eventually() {
    local deadline=$((SECONDS + 30))
    until "$@"; do
        ((SECONDS < deadline)) || return 1
        sleep 0.02
    done
}

# holds RNCCTL FILTER WORD ...: the jq filter is true of the command's answer. RNCCTL is a function.
holds() {
    local answer
    answer=$("$1" --json "${@:3}")
    echo "$answer"
    [[ -n $answer ]] && jq -e "$2" <<<"$answer"
}
