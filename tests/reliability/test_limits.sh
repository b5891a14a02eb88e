#!/bin/bash
# Each configurable limit is passed, at real daemons under a cap on memory and processor time.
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

finish_runs
for ((i = 0; i < ${#logged[@]}; i += 3)); do
    check "the log names ${logged[i]}" grep -F -m 1 "${logged[i + 1]}" "${logged[i + 2]}"
done
