#!/bin/bash
# 10,000 relocations between real daemons leave the heap and the descriptors as they were.
. tests/reliability/runs.sh

# A chunk in a thread's cache would count as in use.
wrap_rncd exact 'export GLIBC_TUNABLES=glibc.malloc.tcache_count=0'

# Less than a byte for each relocation; the least that malloc gives is 32.
ALLOWED=4096
ROUND='relocate ues to rnc-b as srns
expect ues served by rnc-b
relocate ues to rnc-a as hard-handover
expect ues served by rnc-a'
REST='traffic stops
expect no loss
expect rnc-b holds nothing
expect nothing left over
expect rnc-a resource buffers is 0'

# endure NAME RABS UES ROUNDS
endure() {
    start_run "$1" ".relocations.completed == 2 * $3 * ($4 + 3)" "$SCRATCH/exact/rnc-lab" run <<-END
		network rnc-a rnc-b sgsn ggsn msc
		rncs have 2 workers
		by default $3 ues
		patience 60s
		ues at rnc-a with $2
		traffic dl 5/s ul 2/s
		repeat 3 times
		$ROUND
		end
		$REST
		note the memory of rnc-a
		note the memory of rnc-b

		traffic dl 5/s ul 2/s
		repeat $4 times
		$ROUND
		end
		$REST
		patience 15s
		expect rnc-a has grown by at most $ALLOWED bytes and 0 descriptors
		expect rnc-b has grown by at most $ALLOWED bytes and 0 descriptors
	END
}

endure "10,000 relocations of packet calls" 'rab interactive lossless' 200 25
endure "1,000 with speech too, which has a socket for each call" \
    'rab speech and rab interactive lossless' 20 25
finish_runs
for result in "$SCRATCH"/run-*.json; do
    jq -r '"# \(.relocations.completed) relocations; both heaps grew by \(.lab["memory.growth_bytes"]) bytes"' \
        "$result"
done
