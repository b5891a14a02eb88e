#!/bin/bash
# As test_crashes.sh, for a relocation that a Cell Update begins, and for the MSC.
. tests/reliability/crashes.sh
AT_ONCE=24

crash_at_each cell-update <<'END'
rnc-a  RelocationRequired              dropped either  dropped
sgsn-1 RelocationRequest               dropped either  dropped
rnc-b  RelocationRequestAcknowledge    dropped either  dropped
sgsn-1 RelocationCommand               dropped either  dropped
rnc-a  RelocationCommit                rnc-b   dropped dropped
rnc-b  RelocationDetect                rnc-b   dropped dropped
ue     UTRANMobilityInformationConfirm rnc-b   dropped dropped
rnc-b  RelocationComplete              rnc-b   dropped dropped
sgsn-1 Iu-ReleaseCommand               rnc-b   dropped dropped
END

# The packet call outlives the speech call.
crash_msc_at_each srns <<'END'
rnc-a  RelocationRequired              rnc-a
msc    RelocationRequest               rnc-a
rnc-b  RelocationRequestAcknowledge    rnc-a
msc    RelocationCommand               rnc-a
rnc-a  RelocationCommit                rnc-b
rnc-b  RelocationDetect                rnc-b
ue     UTRANMobilityInformationConfirm rnc-b
rnc-b  RelocationComplete              rnc-b
msc    Iu-ReleaseCommand               rnc-b
END

crash_msc_at_each hard-handover <<'END'
rnc-a  RelocationRequired                     rnc-a
msc    RelocationRequest                      rnc-a
rnc-b  RelocationRequestAcknowledge           rnc-a
msc    RelocationCommand                      rnc-a
rnc-a  PhysicalChannelReconfiguration         rnc-b
rnc-b  RelocationDetect                       rnc-b
ue     PhysicalChannelReconfigurationComplete rnc-b
rnc-b  RelocationComplete                     rnc-b
msc    Iu-ReleaseCommand                      rnc-b
END

finish_runs
