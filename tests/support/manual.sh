# shellcheck shell=bash
# What manual.h is to the unit tests. Source tap.sh first.

# manual_check_file FILE FRESH: the two are the same. With RNC_UPDATE_DOCS set, it makes them so.
manual_check_file() {
    [[ -s $2 ]] || return
    [[ -z ${RNC_UPDATE_DOCS:-} ]] || cp "$2" "$1"
    diff "$1" "$2" || { echo "$1 is stale; run \`make docs\`" && return 1; }
}

# manual_check PAGE NAME COMMAND [ARG ...]: the same for what the command prints, and the part of
# the page between the lines "<!-- begin NAME -->" and "<!-- end NAME -->".
manual_check() {
    local page=$1 begin="<!-- begin $2 -->" end="<!-- end $2 -->"
    shift 2
    grep -qxF "$begin" "$page" && grep -qxF "$end" "$page" || return
    { sed "/^$begin\$/q" "$page" && echo && "$@" && echo && sed -n "/^$end\$/,\$p" "$page"; } \
        >"$SCRATCH/page" || return
    manual_check_file "$page" "$SCRATCH/page"
}
