#!/bin/bash
# Runs the manual's console blocks, against a network that `rnc-lab up` keeps running. Where a
# block follows the line "<!-- figures vary -->", numbers are compared only by their place.
. tests/support/tap.sh
. tests/support/commands.sh

top=$PWD
pages=(README.md docs/cli.md docs/configuration.md docs/deployment.md)
cd "$SCRATCH" && cp "$top"/docs/examples/*.ini . || exit 1
lab=
trap 'kill "$lab" 2>/dev/null; wait; rm -rf "$SCRATCH"' EXIT

# Starts it, and pastes the lines that it says to paste.
bring_up() {
    rm -f up.out
    "$BIN/rnc-lab" up >up.out 2>up.log &
    lab=$!
    eventually grep -qs Ctrl-C up.out && eval "$(grep -E '^    [A-Z]+=' up.out)" && export A B &&
        [[ $(command -v rncctl) -ef $BIN/rncctl ]]
}

bring_down() {
    local status=0
    kill -INT "$lab"
    wait "$lab" || status=$?
    cat up.out up.log
    ((status == 0)) && grep -E "^relocations +$1" up.out && test ! -e "$A"
}

mask() { sed -E 's/0x[0-9a-f]+/0/g; s/[0-9]+(\.[0-9]+)?/0/g; s/ +/ /g; s/^ //'; }

# replay BLOCK FILTER: what the block's commands print is what it shows.
replay() {
    local line
    while IFS= read -r line; do
        [[ $line == '$ '* ]] || continue
        echo "$line"
        bash -c "${line#'$ '}" 2>&1 </dev/null
    done <"$1" >replayed
    diff <("$2" <"$1") <("$2" <replayed) || { cat replayed && return 1; }
}

check "rnc-lab up" bring_up
for page in "${pages[@]}"; do
    rm -f block.*
    awk '/^```$/ { file = "" }
         file { print >file }
         /^```console$/ { file = sprintf("block.%04d.%s", NR, before ~ /figures vary/ ? "mask" : "cat") }
         /./ { before = $0 }' "$top/$page"
    for block in block.*; do
        IFS=. read -r _ line filter <<<"$block"
        [[ ! -f $block ]] || check "$page:$((10#$line))" replay "$block" "$filter"
    done
done
check "Ctrl-C ends it, with a clean ledger" bring_down "10 attempted, 10 completed"

printf '%s\n' '$ rncctl decode ranap 00' 'RelocationCancel' >wrong
check "a wrong transcript is noticed" gives 1 "< RelocationCancel" replay wrong mask

check "rnc-lab up, again" bring_up
while IFS= read -r command; do
    check "it suggests $command" eval "$command </dev/null"
done < <(sed -n 's/^    \(rncctl [^#]*\).*/\1/p' up.out)
check "the operator may release a UE" rncctl -s "$B" release 001010000000002
check "which does not fail the run" bring_down "10 attempted, 10 completed"
check "up refuses a virtual clock" gives 2 "leave out --virtual" "$BIN/rnc-lab" up --virtual

# Links within the manual lead somewhere, and the README lists every page.
links_lead_somewhere() {
    local page target status=0
    for page in "$top"/README.md "$top"/docs/*.md; do
        while read -r target; do
            [[ -e ${page%/*}/$target ]] || { echo "$page: no $target" && status=1; }
        done < <(grep -oP '\]\(\K[^)#:]+(?=[)#])' "$page")
        [[ $page != */docs/* ]] || grep -qF "(docs/${page##*/})" "$top/README.md" ||
            { echo "README.md does not list $page" && status=1; }
    done
    return $status
}
check "the manual's links" links_lead_somewhere
