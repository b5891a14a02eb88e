#!/bin/bash
# kill -9 of the source, the target or the SGSN, at each step of a relocation.
. tests/reliability/crashes.sh

# The UE's only radio link is at the target, so it cannot outlive that.
crash_at_each srns <<'END'
rnc-a  ActiveSetUpdate                 dropped either  dropped
rnc-a  RelocationRequired              dropped dropped dropped
sgsn-1 RelocationRequest               dropped dropped dropped
rnc-b  RelocationRequestAcknowledge    dropped dropped dropped
sgsn-1 RelocationCommand               dropped dropped dropped
rnc-a  RelocationCommit                rnc-b   dropped dropped
rnc-b  RelocationDetect                rnc-b   dropped dropped
ue     UTRANMobilityInformationConfirm rnc-b   dropped dropped
rnc-b  RelocationComplete              rnc-b   dropped dropped
sgsn-1 Iu-ReleaseCommand               rnc-b   dropped dropped
END

crash_at_each hard-handover <<'END'
rnc-a  RelocationRequired                     dropped rnc-a   dropped
sgsn-1 RelocationRequest                      dropped rnc-a   dropped
rnc-b  RelocationRequestAcknowledge           dropped rnc-a   dropped
sgsn-1 RelocationCommand                      dropped rnc-a   dropped
rnc-a  PhysicalChannelReconfiguration         either  rnc-a   dropped
rnc-a  ForwardSRNS-Context                    either  either  dropped
rnc-b  RelocationDetect                       rnc-b   dropped dropped
ue     PhysicalChannelReconfigurationComplete rnc-b   dropped dropped
rnc-b  RelocationComplete                     rnc-b   dropped dropped
sgsn-1 Iu-ReleaseCommand                      rnc-b   dropped dropped
END

# The core then has no connection on which to send the Iu Release Command.
start_run 'the core knows of the dead source before Relocation Complete' \
    '.relocations.completed == 1' <<'END'
core tolerates faults
loss is allowed
patience 60s
ue 1 at rnc-a with rab interactive lossless
expect ue 1 registered at sgsn
switch ue 1 to cell-fach
hold next RelocationComplete for ue 1
relocate ue 1 to rnc-b as cell-update
expect rnc-b sends RelocationComplete for ue 1
kill rnc-a
forget the messages
start rnc-a
expect rnc-a sends Reset to sgsn
wait until rnc-a is ready
release the held
expect ue 1 at rest
expect ue 1 served by rnc-b
END

finish_runs
