#!/bin/bash
# What rncctl says with no daemon to talk to.
. tests/support/tap.sh
. tests/support/commands.sh

ctl() { "$BIN/rncctl" -s "$SCRATCH/none.sock" "$@"; }
imsi=001010000000001

check "--help lists the commands" gives 0 "relocate IMSI RNC [--type TYPE]" ctl --help
check "--version" gives 0 "rncctl 0." ctl --version
check "help gives a command's choices" gives 0 "TYPE: srns hard-handover gsm" ctl help relocate
check "no daemon" gives 1 "rncd is not running: there is no socket $SCRATCH/none.sock" ctl show status
check "no daemon, in JSON" gives 1 '{"ok": false, "error": "rncd is not running' ctl show links --json
check "a list that fails is still JSON" gives 0 false jq .ok <(ctl --json show ues)
check "a misspelt command" gives 2 "did you mean relocate?" ctl relocat $imsi b
check "a misspelt second word" gives 2 "did you mean show neighbours?" ctl show neighbors
check "half a command" gives 2 "trace needs one of: start, stop" ctl trace
check "a missing argument" gives 2 "RNC is missing; usage: relocate IMSI RNC" ctl relocate $imsi
check "a word too many" gives 2 "now is one word too many" ctl release $imsi now
check "an unknown option" gives 2 "--fast is not an option here" ctl drain --fast
check "an option with no value" gives 2 "--rate needs a value" ctl drain --rate
check "a bad number" gives 2 '"1e3" is no rate; give a whole number' ctl drain --rate=1e3
check "a bad IMSI" gives 2 '"12ab" is no imsi' ctl show ue 12ab
check "a bad choice" gives 2 "give one of: srns hard-handover gsm" ctl relocate $imsi b --type soft
check "bad usage, in JSON" gives 2 '{"ok": false' ctl --json $'\xff'
check "a script goes on after a bad line" gives 2 "log level" ctl <<<$'oops\r\n# note\nhelp log\r'
check "a script ends at quit" gives 0 "" ctl <<<$'quit\noops'
