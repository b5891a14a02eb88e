#!/bin/bash
# Each limit that a peer can reach is passed, at real daemons under a cap on memory and processor time.
. tests/reliability/runs.sh

# A sanitizer reserves terabytes, so it has to keep the cap itself.
CAP='ulimit -d 262144'
ldd "$BIN/rncd" | grep -q libasan && CAP='export ASAN_OPTIONS=hard_rss_limit_mb=256:quarantine_size_mb=16'
logged=()

# past NAME LOG_TEXT CONDITION <LINES: the lines run beside a call of UE 1, which must lose nothing
# and can be relocated afterwards.
past() {
    local folder=${1//[^a-z]/-}
    [[ $1 == *"${ONLY:-}"* ]] || return 0
    wrap_rncd "$folder" "$CAP; ulimit -t 60; exec 2>>\"\$here/log\""
    logged+=("$1" "$2" "$SCRATCH/$folder/log")
    start_run "past $1" "$3" "$SCRATCH/$folder/rnc-lab" run <<-END
		configure rncs [limits] buffer = 8MiB
		patience 60s
		ue 1 at rnc-a with rab interactive lossless
		traffic dl 50/s ul 25/s for ue 1
		$(cat)
		relocate ue 1 to next as srns
		expect ue 1 served by target
		wait for 5 packets for ue 1
		expect no loss for ue 1
	END
}

past max-ues 'the limit max-ues is reached' '.counters["limit.max_ues"] > 0' <<'END'
configure rnc-b [limits] max-ues = 1
ue 2 at rnc-b with rab interactive lossless
relocate ue 1 to rnc-b as hard-handover
expect the relocation of ue 1 is refused
expect rnc-b sends RelocationFailure
release ue 2
expect rnc-b holds nothing
END

past max-rabs 'the limit max-rabs is reached' '.counters["limit.max_rabs"] > 0' <<'END'
configure rnc-b [limits] max-rabs = 1
ue 2 at rnc-b with rab interactive lossless
relocate ue 1 to rnc-b as hard-handover
expect the relocation of ue 1 is refused
expect rnc-b sends RelocationFailure
release ue 2
expect rnc-b holds nothing
END

past max-relocations 'the limit max-relocations is reached' \
    '.counters["limit.max_relocations"] == 1' <<'END'
configure rnc-a [limits] max-relocations = 1
configure rnc-a [timers] t-reloc-prep = 60s
ue 2 at rnc-a with rab interactive lossless
hold next RelocationRequired for ue 2
relocate ue 2 to rnc-b as hard-handover
expect rnc-a sends RelocationRequired for ue 2
ask rnc-a to relocate for ue 1 with {"to": "rnc-b"}
expect the answer for ue 1 is error with max-relocations
release the held
expect ue 2 served by rnc-b
expect rnc-a resource relocations is 0
END

past max-bit-rate 'the limit max-bit-rate is reached' '.counters["limit.max_bit_rate"] == 1' <<'END'
configure rnc-a [limits] max-bit-rate = 10000000
core modifies rab 5 of ue 1 to 12000 kbit/s
expect rnc-a sends RAB-AssignmentResponse with FailedList
wait until ue 1 is quiet
END

# UE 2's radio takes almost nothing, and 9 MB come for it.
FLOOD='ue 2 at rnc-a with rab background other
radio rate 200 kbit/s
send 6000 packets dl of 1500 bytes for ue 2'

past rab-buffer 'the limit rab-buffer is reached' \
    '.counters | .["drop.rab_buffer_full"] > 0 and .["drop.buffer_full"] == null' <<END
configure rnc-a [limits] rab-buffer = 1MiB
$FLOOD
expect rnc-a resource buffers below 700
release ue 2
END

past "buffer, with one RAB flooded" 'the limit buffer is reached' \
    '.counters["drop.buffer_full"] > 0' <<END
configure rnc-a [limits] rab-buffer = 1GiB
$FLOOD
expect rnc-a resource buffers below 2700
release ue 2
END

GARBAGE='core tolerates faults
repeat 500 times
    sgsn sends to rnc-a raw ff
end
expect rnc-a counter ranap.undecodable is 500'

past error-replies 'the limit error-replies is reached' '.counters["limit.error_replies"] > 0' <<END
configure rnc-a [limits] error-replies = 2
$GARBAGE
END

past log-lines 'the limit log-lines is reached' '.counters["limit.log_lines"] > 0' <<END
configure rnc-a [limits] log-lines = 2
$GARBAGE
END

# ASP Inactive Acknowledge of a version that M3UA does not have.
past "error-replies, in M3UA" 'M3UA and SCCP replies not sent' \
    '.counters["sigtran.reply_limit"] > 0' <<'END'
configure rnc-a [limits] error-replies = 2
core tolerates faults
repeat 200 times
    sgsn sends to rnc-a m3ua 0200040400000008
end
expect rnc-a counter sigtran.reply_limit above 0
END

past "the size of an SCTP message" "the limit on an SCTP message's size is reached" \
    '.counters["limit.sctp_message"] == 2' <<'END'
sgsn sends to rnc-a m3ua 0100030300002001 padded to 8193 bytes
sgsn sends to rnc-a m3ua 010003030000ea60 padded to 60000 bytes
expect rnc-a counter limit.sctp_message is 2
END

# UE 2 has the SGSN that stops reading, and writes it 4 MB. SCTP's own buffer takes half of that.
past send-queue 'the limit send-queue is reached' '.counters["limit.send_queue"] == 1' <<'END'
network rnc-a rnc-b sgsn-1 sgsn-2 ggsn
sgsn-2 has its own process
configure rnc-a [limits] send-queue = 256KiB
ue 2 at rnc-a with rab interactive lossless
expect ue 2 registered at sgsn-2
core tolerates faults
note the memory of rnc-a
freeze sgsn-2
ue 2 sends 1000 nas of 4000 bytes
expect rnc-a counter limit.send_queue is 1
wait for 5 packets for ue 1
expect rnc-a has grown by at most 1048576 bytes and 0 descriptors
thaw sgsn-2
wait until rnc-a is ready
expect ue 2 released
END

# Packets fill the socket and half of the queue, and signalling the rest. The call that must go on is
# at rnc-a, since a stream takes all of its worker's UEs with it.
past radio-queue 'left more than radio-queue unread' '.counters["radio.stream_failures"] == 1' <<'END'
configure rnc-b [limits] radio-queue = 64KiB
configure rnc-b [limits] rab-buffer = 1MiB
radio buffer 16384
ue 2 at rnc-b with rab background other
wait until ue 2 is quiet
core tolerates faults
layer 2 of rnc-b stops reading
send 6000 packets dl of 1500 bytes for ue 2
expect rnc-b counter drop.rab_buffer_full above 0
expect rnc-b counter radio.stream_failures is 0
core sends 2000 nas to ue 2
expect rnc-b counter radio.stream_failures is 1
layer 2 of rnc-b resumes reading
expect ue 2 released
wait until rnc-b is ready
END

finish_runs
for ((i = 0; i < ${#logged[@]}; i += 3)); do
    check "the log names ${logged[i]}" grep -F -m 1 "${logged[i + 1]}" "${logged[i + 2]}"
done
