#!/bin/bash
# An operator at work on two real daemons, while the lab keeps calls up and counts their packets.
. tests/support/tap.sh
. tests/support/commands.sh

cd "$SCRATCH" || exit 1
cat >calls.scn <<'END'
by default 20 ues
configure rncs [timers] t-data-fwd = 500ms
patience 120s
ues at rnc-a with rab interactive lossless
traffic dl 20/s ul 10/s
traffic stops for ue 20
drop next RelocationRequired for ue 3
# The operator's last act.
expect ue 20 released
traffic stops
expect no loss
stop rnc-a
expect rnc-a sends Iu-ReleaseRequest for ue 1 cause om-intervention
expect rnc-a sends Iu-ReleaseComplete for ue 1
END
TMPDIR=$SCRATCH "$BIN/rnc-lab" run calls.scn --json >result.json 2>lab.log &
lab=$!
trap 'kill "$lab" 2>/dev/null; wait; rm -rf "$SCRATCH"' EXIT

a() { "$BIN/rncctl" -s rnc-lab-*/rnc-a.oam "$@"; }
b() { "$BIN/rncctl" -s rnc-lab-*/rnc-b.oam "$@"; }
imsi() { printf '00101%010d' "$1"; }

check "the UEs attach" eventually holds a '.resources.rabs == 20 and .ready' show status
check "and their packets flow" eventually holds a '.ue.rabs[0].dl_pdcp > 0' show ue "$(imsi 19)"
check "they are listed" holds a '.ok and (.ues | length) == 20' show ues
check "a page at a time" gives 0 "5 shown; go on with --cursor" a show ues --limit 5
check "one is shown with its RAB" gives 0 "lossless" a show ue "$(imsi 1)"
check "IMSIs complete" gives 0 "$(imsi 20)" a --complete release 00101000000002
check "and neighbours" gives 0 rnc-b a --complete drain --to ""

check "a type that cannot work is explained" gives 1 "use --type hard-handover" \
    a relocate "$(imsi 1)" rnc-b --type srns
check "a trace of one UE starts" a trace start one.pcap --imsi "$(imsi 1)"
check "another UE moves" gives 0 "to rnc-b as hard-handover" a relocate "$(imsi 2)" rnc-b
check "the traced one moves" holds a '.outcome == "completed"' relocate "$(imsi 1)" --to 2
check "the target serves it" holds b '.ue.role == "serving"' show ue "$(imsi 1)"
check "the source lets go" eventually gives 1 "knows no UE" a show ue "$(imsi 1)"
check "the trace stops" a trace stop
tshark -n -r one.pcap -T fields -e _ws.col.Info -e gtp.teid >one.txt 2>/dev/null
teids() { cut -f2 one.txt | sort -u | grep -c .; }
check "it holds that relocation alone" test "$(grep -c RelocationRequired one.txt)" == 1
check "to its end" grep -q Iu-ReleaseComplete one.txt
check "and no other UE's tunnel" test "$(teids)" -ge 1 -a "$(teids)" -le 3
check "each end has logged it once" gives 0 $'1\n1' \
    grep -hc "relocation of $(imsi 1) .* completed" rnc-lab-*/rnc-[ab].log

a relocate "$(imsi 3)" rnc-b >cancelled.txt 2>&1 &
waiting=$!
check "a relocation with no answer shows as in progress" \
    eventually holds a ".in_progress[0].imsi == \"$(imsi 3)\"" show relocations
check "it can be cancelled" a cancel "$(imsi 3)"
wait $waiting
check "which is its outcome" test $? == 1 -a -n "$(grep -F "cancelled after" cancelled.txt)"
check "counted by neighbour and cause" \
    holds a '.neighbours["rnc-b"]["RELOC.FailPrepUEInvolPS.relocation-cancelled"] == 1' show counters

check "a UE goes to sleep" a switch "$(imsi 20)" ura-pch
check "and is found by its state" holds a "[.ues[].imsi] == [\"$(imsi 20)\"]" show ues --state ura-pch
sed -i 's/^t-data-fwd = .*/t-data-fwd = 600ms/' rnc-lab-*/rnc-a.ini
check "a reload with calls up" gives 0 "t-data-fwd: 500ms -> 600ms" a reload

check "a drain keeps to its rate" holds a '.ok and .moved == 18 and .duration_ms >= 1700' drain --rate 10
check "and leaves nothing" holds a '.resources.ues + .resources.rabs == 0' show status
check "UEs that a drained RNC refuses are retried, and listed" holds b \
    '.ok == false and .retries == 40 and ([.stuck[].reason | select(test("refused"))] | length) == 20' drain
check "undrain" a undrain
check "now they move back" gives 0 "Moved 20 of 20 UEs" b drain --to rnc-a
check "release" a release "$(imsi 20)"

wait $lab
cat lab.log >&2
check "the lab has a result" test -s result.json
check "no packet was lost, and SIGTERM released the calls" \
    jq -e '., (.ok and .lossless.dl.sent > 0 and .lossless.dl.lost + .lossless.ul.lost == 0)' result.json
