#!/bin/bash
# --report, and the progress bar.
. tests/lab/lab.sh
. tests/support/commands.sh

page=$SCRATCH/report.html

bars() { grep -cE "^<g class='($1)'><title>" "$page"; }
figure() { jq "$1" "$RESULT"; }
titles() { sed -n "s/.*class='head big'>\([^<]*\).*/\1/p" "$page"; }

# The plot goes by what the lab saw on the wire, and these figures are the RNCs' own.
plot_agrees_with_counters() {
    lab_run .ok demo --virtual --report "$page" &&
        (($(bars 'copied|numbered|forwarded') == $(figure .forwarded))) &&
        (($(bars 'copied|numbered') == $(figure .forwarded_with_pdcp_sn))) &&
        (($(bars copied) == $(figure .discarded_as_confirmed))) &&
        (($(bars source) > 0 && $(bars target) > 0 && $(bars 'lost|duplicated') == 0))
}
check "the plots show the paths that the RNCs counted" plot_agrees_with_counters
check "one for each relocation" diff <(titles) - <<'END'
SRNS relocation of ue 1 from rnc-a to rnc-b: completed
Hard handover of ue 1 from rnc-b to rnc-a: completed
END
check "the chart has the messages, and their fields" in_order '>RelocationRequired' ue-not-involved \
    '>RelocationCommit' '>UTRANMobilityInformationConfirm' pdcp-SN-Info <"$page"
check "the page loads nothing" gives 1 "" grep -E "<(script|link|img)|src=|url\(|href='[^#]" "$page"

real_forwarding_is_seen() {
    lab_run .ok hard-handover --relocations 1 --report "$page" &&
        (($(bars 'numbered|forwarded') > 0))
}
check "real daemons' forwarding is seen too" real_forwarding_is_seen

loss_is_drawn() {
    lab_run .ok hard-handover-lossless-off --virtual --with "loss is allowed" --report "$page" &&
        (($(bars lost) > 0 && $(bars lost) == $(figure '[.. | .lost? // 0] | add')))
}
check "each lost packet is drawn" loss_is_drawn

outcomes_of() {
    lab_run .ok "$1" --virtual --report "$page" >/dev/null && titles | uniq | sed 's/.* from //'
}
check "relocations that fail are told apart" diff <(outcomes_of inter-sgsn-failures) - <<'END'
rnc-a to rnc-b: cancelled
rnc-a to rnc-b: refused
rnc-a to rnc-b: completed
END
check "and those with GSM" diff <(outcomes_of gsm-round-trip) - <<'END'
rnc-a to bss: completed
bss to rnc-b: completed
rnc-b to rnc-a: completed
END

long_run_is_cut() {
    lab_run .ok srns --virtual --ues 30 --relocations 4 --report "$page" &&
        (($(titles | wc -l) == 12)) && grep "only the messages" "$page" && ! grep -F '>ue 2<' "$page"
}
check "a long run is cut, and says so" long_run_is_cut

scenario="$SCRATCH/<u>&'.scn"
printf '%s\n' "patience 1s" "ue 1 at rnc-a" 'ask rnc-a to <u>' \
    'expect rnc-a sends Reset with </pre><u>'$'\xff' >"$scenario"
check "a run that fails has a report" gives 1 waited \
    "$BIN/rnc-lab" run "$scenario" --virtual --report "$page"
check "that says why" grep -E "class='wrong'.*waited" "$page"
check "with the user's text as text" gives 1 "" grep -aF '<u>' "$page"
check "in valid UTF-8" iconv -f UTF-8 -t UTF-8 "$page" -o /dev/null
check "a file that cannot be made is refused" gives 2 "--report: cannot write" \
    "$BIN/rnc-lab" run demo --virtual --report "$SCRATCH/no/report.html"
check "a full disk fails the run" gives 1 "No space left" \
    "$BIN/rnc-lab" run demo --virtual --report /dev/full

printf '%s\n' "ue 1 at rnc-a" "let 2s pass" >"$SCRATCH/slow.scn"
"$BIN/rnc-lab" run "$SCRATCH/slow.scn" >/dev/null 2>"$SCRATCH/plain.log" &
check "a terminal shows progress" gives 0 "0 relocated: let 2s pass" \
    env TERM=xterm script -qec "'$BIN/rnc-lab' run '$SCRATCH/slow.scn'" /dev/null
wait $!
check "a file does not" test $? == 0 -a ! -s "$SCRATCH/plain.log"
