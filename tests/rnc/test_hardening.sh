#!/bin/bash
# The programs are built with the usual defences. .ci/run does this for the release build too.
. tests/support/tap.sh

elf=$SCRATCH/elf.txt
has() { grep -E -- "$1" "$elf"; }
lacks() { ! has "$1"; }

for program in rncd rncctl rnc-lab; do
    readelf --wide --program-headers --dynamic --dyn-syms "$BIN/$program" >"$elf"
    check "$program is position-independent" has 'FLAGS_1.* PIE'
    check "$program has read-only relocations" has GNU_RELRO
    check "$program binds at once" has 'FLAGS.*BIND_NOW'
    check "$program has a stack that cannot be executed" has 'GNU_STACK.* RW  '
    check "$program has no writable code" lacks 'LOAD.* RWE |TEXTREL'
    check "$program has no library path of its own" lacks 'RPATH|RUNPATH'
    check "$program has stack canaries" has __stack_chk_fail
    check "$program probes large stack frames" \
        grep -aq -- -fstack-clash-protection <(readelf --string-dump=.debug_str "$BIN/$program")
    # The two do not go together.
    check "$program has fortified calls, or ASan" has '__[a-z]*printf_chk|__asan_init'
done
