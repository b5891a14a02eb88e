#!/bin/bash
# The example pair as real processes, with no core network and no UE.
. tests/support/tap.sh
. tests/support/commands.sh

examples=$PWD/docs/examples
cd "$SCRATCH" || exit 1
net=127.$((64 + $$ / 256 % 128)).$(($$ % 256)) # so that runs at the same time do not meet
declare -A pids=()
trap 'kill -KILL "${pids[@]}" 2>/dev/null; wait; rm -rf "$SCRATCH"' EXIT

for name in a b; do
    sed -e "s/127\.0\.0\.\(1[0-9]\)/$net.\1/" -e 's/^workers = 1/workers = 2/' \
        "$examples/rnc-$name.ini" >$name.ini
done
sed -i "s/^listen = .*/listen = $net.12:7000\npeers = 192.0.2.0\/24/" b.ini

a() { "$BIN/rncctl" -s rnc-a.sock "$@"; }
b() { "$BIN/rncctl" -s rnc-b.sock "$@"; }
start() {
    "$BIN/rncd" -c "$1.ini" >"$1.log" 2>&1 &
    pids[$1]=$!
    eventually holds "$1" .ok show status
}
stop() {
    local pid=${pids[$1]} status=0
    unset "pids[$1]"
    kill "-$2" "$pid"
    wait "$pid" || status=$?
    cat "$1.log"
    ((status == $3))
}
iur_is() { eventually holds "$1" ".neighbours[0].iur == \"$2\"" show neighbours; }
http() {
    exec 3<>"/dev/tcp/$net.11/9464" && printf '%s HTTP/1.0\r\n\r\n' "$1" >&3 && cat <&3
}

check "--help" gives 0 "Usage: rncd -c FILE" "$BIN/rncd" --help
check "no file named" gives 2 "no configuration file" "$BIN/rncd"
check "no such file" gives 2 "x.ini: cannot be read: No such file" "$BIN/rncd" -c x.ini
check "a valid file" gives 0 "a.ini is valid" "$BIN/rncd" -c a.ini --check
sed 's/^t-data-fwd = 2s/t-data-fwd = 2 secs/' a.ini >bad.ini
check "a bad line" gives 2 "rncd: bad.ini:$(grep -n secs bad.ini | cut -d: -f1): t-data-fwd:" \
    "$BIN/rncd" -c bad.ini --check

check "rnc-b starts" start b
check "rnc-a starts" start a
check "Iur comes up" iur_is a up
check "it is not ready without a core" holds a '.ready == false and .links.up == 1' show status
check "its sockets are closed to others" gives 0 $'600\n600' stat -c %a rnc-a.sock rnc-a-radio.sock
check "a second one is refused" gives 1 "[oam] socket: cannot listen" "$BIN/rncd" -c a.ini
sed 's/rnc-a\(.*\)\.sock/other\1.sock/' a.ini >clash.ini
check "and so is one on its address" gives 1 "cannot bind $net.11:2152" "$BIN/rncd" -c clash.ini
for what in status links neighbours cells ues relocations counters timers config; do
    check "show $what" a show $what
    check "show $what, in JSON" holds a .ok show $what
done
check "the running configuration is a file" diff <(a show config) <("$BIN/rncd" -c a.ini --print)
check "an unknown IMSI" gives 1 "rnc-a knows no UE with IMSI 001010000000009" \
    a relocate 001010000000009 rnc-b
check "an unknown neighbour" gives 1 'no neighbour "7"; choose from rnc-b' \
    a relocate 001010000000009 --to 7
# rncctl would not send it.
long_request() {
    perl -MIO::Socket::UNIX -e 'my $oam = IO::Socket::UNIX->new("rnc-a.sock");
        print $oam "x" x 9000, "\n"; print scalar <$oam>'
}
check "a request that is too long is refused" gives 0 "8192" long_request
check "and counted" eventually holds a '.counters["limit.oam"] == 1' show counters
check "and logged" grep -F "the limit on an OAM request's size is reached" a.log

echo_and_trace() {
    a trace start t.pcap || return
    printf '\x32\x01\x00\x04\x00\x00\x00\x00\x00\x07\x00\x00' >echo.bin
    cat echo.bin >"/dev/udp/$net.11/2152"
    eventually holds a '.counters["gtpu.echoes_answered"] == 1' show counters &&
        stop b KILL 137 && start b && iur_is b up && a trace stop &&
        [[ $(stat -c %a t.pcap) == 600 ]] && tshark -r t.pcap
}
check "a trace spans an Echo and the restart of a killed peer" echo_and_trace
cp check.log trace.txt
for message in "Echo request" "Echo response" "ASPUP " "ASPAC_ACK"; do
    check "it holds $message" grep -F "$message" trace.txt
done
an_old_file_is_replaced() {
    echo old >old.pcap && chmod 644 old.pcap && exec 4<old.pcap && a trace start old.pcap &&
        a trace stop && [[ $(stat -c %a old.pcap) == 600 && $(cat <&4) == old ]]
}
check "who had the file open before reads no trace" an_old_file_is_replaced
ln -s old.pcap link.pcap
check "a trace follows no symbolic link" gives 1 "cannot write" a trace start link.pcap
check "a trace that cannot be written" gives 1 "cannot write $SCRATCH/no/t.pcap" a trace start no/t.pcap

# The first frame of a stream is HELLO, of type 1. A refused connection has none.
greeting() { timeout 20 head -c 4 <"/dev/tcp/$net.12/7000" | od -An -tx1; }
check "a radio stream from a stranger is closed" test -z "$(greeting)"
check "and logged" grep "refused a radio stream" b.log
sed -i 's/^peers = .*/peers = 127.0.0.0\/8/' b.ini
check "reload applies a new list of peers" gives 0 "[radio] peers: 192.0.2.0/24 -> 127.0.0.0/8" b reload
for turn in 1 2 3; do
    check "a peer is greeted, time $turn" gives 0 "00 06 01 00" greeting
done

timer_is() { holds a ".config.timers[\"t-data-fwd\"] == \"$1\"" show config; }
cp a.ini good.ini
sed 's/^t-reloc-prep = 5s/t-reloc-prep = 1s/' bad.ini >a.ini
check "a bad file is refused" gives 1 "is not a duration" a reload
check "and changes nothing" diff <(a show config) <("$BIN/rncd" -c good.ini --print)
sed -e 's/^t-data-fwd = 2s/t-data-fwd = 3s/' -e 's/^workers = 2/workers = 3/' good.ini >a.ini
kill -HUP "${pids[a]}"
check "SIGHUP applies a timer" eventually timer_is 3s
check "and names what needs a restart" grep -F "restart is needed for [rnc] workers: 2 -> 3" a.log
sed -e '/^\[link iur\]/,/^$/d' -e '/^\[neighbour/,/^$/d' good.ini >a.ini
check "a neighbour and its link can go" gives 0 "[link iur]: removed" a reload
check "which the peer sees" iur_is b down
cp good.ini a.ini
check "and come back" gives 0 "[neighbour rnc-b]: added" a reload
check "with Iur" iur_is a up

"$BIN/rncctl" -s rnc-a.sock --json monitor >events.json 2>&1 &
pids[monitor]=$!
check "a monitor attaches" eventually grep -q '"ok": true' events.json
check "an empty RNC drains at once" gives 0 "Moved 0 of 0 UEs" a drain
check "the monitor hears of it" eventually grep -q 'drain: ' events.json
check "it stays drained" holds a .draining show status
check "until undrain" gives 0 "admits UEs" a undrain
check "the log level can change" gives 0 "is debug" a log level debug

check "metrics" gives 0 'rnc_link_active{link="iur"} 1' http "GET /metrics"
check "there is no other page" gives 0 "404 Not Found" http "GET /"
if command -v promtool >/dev/null; then
    check "promtool accepts them" promtool check metrics < <(http "GET /metrics" | sed '1,/^\r$/d')
    check "as it does not a counter with no _total" gives 3 _total promtool check metrics \
        < <(http "GET /metrics" | sed -e '1,/^\r$/d' -e 's/_total//')
else
    skip "promtool accepts them" "promtool is not installed; make deps fetches it"
fi

check "SIGTERM ends it with status 0" stop a TERM 0
check "its sockets are gone" test ! -e rnc-a.sock -a ! -e rnc-a-radio.sock
check "the monitor is told" eventually grep -q "rncd has closed the connection" events.json
check "the peer sees Iur go" iur_is b down
check "SIGINT ends it too" stop b INT 0
