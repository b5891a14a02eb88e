# shellcheck shell=bash
# The source, the target or the SGSN dies at one step of a relocation of UE 1, and comes back.
# Each RNC has a UE at each SGSN, so some calls have nothing to do with the dead node.

# shellcheck source=tests/reliability/runs.sh
. tests/reliability/runs.sh

declare -A BYSTANDERS=([rnc-a]='3 4' [rnc-b]='2' [sgsn-1]='2 4')
declare -A HOME_RNC=([2]=rnc-a [3]=rnc-b [4]=rnc-b)

for_bystanders() {
    local ue
    for ue in ${BYSTANDERS[$victim]}; do
        sed -e "s/UE/ue $ue/" -e "s/HOME/${HOME_RNC[$ue]}/" <<<"$1"
    done
}

# The lab holds the step's message, so the relocation stands there when the node dies.
crash_scenario() {
    local type=$1 sender=$2 message=$3 victim=$4 fate=$5 dies="kill $4" returns="start $4"
    local sent="expect $sender sends $message for ue 1" begin="relocate ue 1 to rnc-b as $type"

    [[ $message == ActiveSetUpdate ]] && begin="ue 1 reports 1c for rnc-b"
    [[ $sender == ue ]] && sent="expect ue 1 sends $message"
    [[ $victim == sgsn-1 ]] && dies='sgsn-1 crashes' returns='sgsn-1 restarts'
    cat <<-END
		network rnc-a rnc-b sgsn-1 sgsn-2 ggsn
		configure rncs [timers] t-unused = 10s
		configure rncs [limits] max-ues = 2000
		configure rncs [limits] max-rabs = 2000
		patience ${PATIENCE:-60s}
		ue 1 at rnc-a with rab interactive lossless
		ue 2 at rnc-a with rab interactive lossless
		ue 3 at rnc-b with rab interactive lossless
		ue 4 at rnc-b with rab interactive lossless
		expect ue 1 registered at sgsn-1
		core tolerates faults
		loss is allowed
		$([[ $type == cell-update ]] && echo 'switch ue 1 to cell-fach')
		traffic dl 50/s ul 25/s
		wait for 2 packets

		hold next $message for ue 1
		$begin
		$sent
		$dies
		release the held
		$(for_bystanders 'wait for 3 packets for UE')
		forget the messages
		$returns
		expect $([[ $victim == sgsn-1 ]] && echo 'sgsn-1 sends Reset' || echo "$victim sends Reset to sgsn-1")
		wait until rnc-a is ready
		wait until rnc-b is ready

		expect ues at rest
		$([[ $fate == rnc-? ]] && echo "expect ue 1 served by $fate")
		$([[ $fate == rnc-? ]] && echo 'wait for 3 packets for ue 1')
		$([[ $fate == rnc-a ]] && echo 'expect no loss for ue 1')
		$([[ $fate == dropped ]] && echo 'expect ue 1 released')
		expect nothing left over
		$(for_bystanders 'expect UE served by HOME')

		$(for_bystanders 'relocate UE to next as srns')
		$(for_bystanders 'expect UE served by target')
		$(for_bystanders 'wait for 3 packets for UE')
		$(for_bystanders 'expect no loss for UE')
	END
}

# crash_at_each TYPE <TABLE: a row has the sender, the message, and what becomes of UE 1 if the
# source, the target or the SGSN dies: the RNC that goes on serving it, "dropped" or "either".
crash_at_each() {
    local type=$1 sender message fates victims=(rnc-a rnc-b sgsn-1) roles=(source target SGSN) i
    while read -r sender message fates; do
        read -ra fates <<<"$fates"
        for i in 0 1 2; do
            start_run "$type: the ${roles[i]} dies at $message" true < <(
                crash_scenario "$type" "$sender" "$message" "${victims[i]}" "${fates[i]}")
        done
    done
}
