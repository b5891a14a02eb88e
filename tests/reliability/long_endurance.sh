#!/bin/bash
# 10,000 relocations between real daemons leave the heap and the descriptors as they were.
. tests/reliability/runs.sh

# A chunk in a thread's cache would count as in use.
wrap_rncd exact 'export GLIBC_TUNABLES=glibc.malloc.tcache_count=0'

# Less than a byte for each relocation; the least that malloc gives is 32.
ALLOWED=4096
ROUND='relocate ues to rnc-b as srns
expect ues served by rnc-b
expect rnc-a holds nothing
relocate ues to rnc-a as hard-handover
expect ues served by rnc-a
expect rnc-b holds nothing'
REST='traffic stops
expect no loss
expect nothing left over
expect rnc-a resource buffers is 0'

# endure NAME RABS UES WARM_UP ROUNDS: the warm-up lets the SCCP table reach its full size, which
# is 1,024 resting references more than are ever in use.
endure() {
    start_run "$1" ".relocations.completed == 2 * $3 * ($4 + $5)" "$SCRATCH/exact/rnc-lab" run <<-END
		network rnc-a rnc-b sgsn ggsn msc
		rncs have 2 workers
		by default $3 ues
		patience 60s
		ues at rnc-a with $2
		traffic dl 2/s ul 1/s
		repeat $4 times
		$ROUND
		end
		$REST
		note the memory of rnc-a
		note the memory of rnc-b

		traffic dl 2/s ul 1/s
		repeat $5 times
		$ROUND
		end
		$REST
		patience 15s
		expect rnc-a has grown by at most $ALLOWED bytes and 0 descriptors
		expect rnc-b has grown by at most $ALLOWED bytes and 0 descriptors
	END
}

endure "10,000 relocations of packet calls" 'rab interactive lossless' 500 2 10
endure "480 with speech too, which has a socket for each call" \
    'rab speech and rab interactive lossless' 60 6 4
finish_runs
for result in "$SCRATCH"/run-*.json; do
    jq -r '"# \(.relocations.completed) relocations; both heaps grew by \(.lab["memory.growth_bytes"]) bytes"' \
        "$result"
done
