# shellcheck shell=bash
# The source, the target or a core node dies at one step of a relocation of UE 1, and comes back.
# Each RNC has a UE at each SGSN, so some calls have nothing to do with the dead node.

# shellcheck source=tests/reliability/runs.sh
. tests/reliability/runs.sh

declare -A BYSTANDERS=([rnc-a]='3 4' [rnc-b]='2' [sgsn-1]='2 4' [msc]='2 3 4')
declare -A HOME_RNC=([2]=rnc-a [3]=rnc-b [4]=rnc-b)

for_bystanders() {
    local ue
    for ue in ${BYSTANDERS[$victim]}; do
        sed -e "s/UE/ue $ue/" -e "s/HOME/${HOME_RNC[$ue]}/" <<<"$1"
    done
}

# stand_at TYPE SENDER MESSAGE PATH: lines that bring the relocation to a step, and keep it there.
# The lab holds the step's message. The Commit does not pass through the lab, so it waits in the
# socket of a frozen target; once the source has answered a question, it has surely left.
stand_at() {
    local type=$1 sender=$2 message=$3 path=$4 begin="relocate ue 1 to rnc-b as $1"

    [[ $message == ActiveSetUpdate ]] && begin="ue 1 reports 1c for rnc-b"
    if [[ $message == RelocationCommit ]]; then
        stand_at "$type" sgsn-1 RelocationCommand 'from sgsn-1'
        printf '%s\n' 'freeze rnc-b' 'release the held' 'expect rnc-a sends RelocationCommit' \
            'expect rnc-a resource relocations is 1'
    elif [[ $sender == ue ]]; then
        printf '%s\n' "hold next $message for ue 1" "$begin" "expect ue 1 sends $message"
    else
        printf '%s\n' "hold next $message $path for ue 1" "$begin" \
            "expect $sender sends $message ${path#from *"$sender"} for ue 1"
    fi
}

crash_scenario() {
    local type=$1 sender=$2 message=$3 victim=$4 fate=$5 go_on='release the held'
    local core=sgsn-1 rabs='rab interactive lossless' path='' after=''

    [[ $message == RelocationCommit ]] && go_on=$([[ $victim == rnc-b ]] || echo 'thaw rnc-b')
    if [[ $victim == msc ]]; then
        core=msc rabs="rab speech and $rabs"
        after=$'traffic stops for ue 1\ntraffic dl 50/s ul 25/s for ue 1 on rab 5'
        [[ $sender == msc ]] && path='from msc'
        [[ $sender == rnc-? && $message == Relocation* ]] && path='to msc'
    fi
    cat <<-END
		network rnc-a rnc-b sgsn-1 sgsn-2 ggsn ${core%sgsn-1}
		$core has its own process
		configure rncs [timers] t-unused = 10s
		configure rncs [limits] max-ues = 2000
		configure rncs [limits] max-rabs = 2000
		$([[ $victim == msc ]] && echo 'configure rncs [timers] t-data-fwd = 5s')
		patience ${PATIENCE:-60s}
		ue 1 at rnc-a with $rabs
		ue 2 at rnc-a with rab interactive lossless
		ue 3 at rnc-b with rab interactive lossless
		ue 4 at rnc-b with rab interactive lossless
		expect ue 1 registered at sgsn-1
		core tolerates faults
		loss is allowed
		$([[ $type == cell-update ]] && echo 'switch ue 1 to cell-fach')
		traffic dl 50/s ul 25/s
		wait for 2 packets

		$(stand_at "$type" "$sender" "$message" "$path")
		kill $victim
		$go_on
		$(for_bystanders 'wait for 3 packets for UE')
		forget the messages
		start $victim
		expect $([[ $victim == "$core" ]] && echo "$core sends Reset" || echo "$victim sends Reset to sgsn-1")
		wait until rnc-a is ready
		wait until rnc-b is ready

		expect ues at rest
		$after
		$([[ $fate == rnc-? ]] && echo "expect ue 1 served by $fate")
		$([[ $fate == rnc-? ]] && echo 'wait for 3 packets for ue 1')
		$([[ $fate == rnc-a || $victim == msc ]] && echo 'expect no loss for ue 1')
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

# crash_msc_at_each TYPE <TABLE: the same with speech too, and only the MSC dies.
crash_msc_at_each() {
    local sender message fate
    while read -r sender message fate; do
        start_run "$1: the MSC dies at $message" true < <(
            crash_scenario "$1" "$sender" "$message" msc "$fate")
    done
}
