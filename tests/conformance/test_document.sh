#!/bin/bash
# docs/conformance.md names every conformance scenario, and no test that does not exist.

# shellcheck source=tests/support/tap.sh
. tests/support/tap.sh

DOCUMENT=docs/conformance.md

# The names in the last column of its tables, which are in backquotes.
named_in() {
    # shellcheck disable=SC2016
    awk -F'|' '/^\|/ { print $(NF - 1) }' "$1" | grep -o '`[^`]*`' | tr -d '`' | sort -u
}

all_exist() {
    local name status=0
    while read -r name; do
        [[ -f tests/conformance/$name.scn || -f tools/lab/scenarios/$name.scn || -f $name ]] ||
            { echo "there is no $name" && status=1; }
    done < <(named_in "$1")
    return $status
}

all_are_named() {
    ! (cd tests/conformance && printf '%s\n' */*.scn) | sed 's/\.scn$//' | sort |
        comm -23 - <(named_in "$1") | grep .
}

fails() {
    ! "$@"
}

check "every test that it names exists" all_exist "$DOCUMENT"
check "it names every conformance scenario" all_are_named "$DOCUMENT"

sed 's|cancel/too-late|cancel/too-soon|' "$DOCUMENT" >"$SCRATCH/wrong.md"
check "a name that does not exist is noticed" fails all_exist "$SCRATCH/wrong.md"
check "a scenario that is left out is noticed" fails all_are_named "$SCRATCH/wrong.md"
