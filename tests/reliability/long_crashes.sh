#!/bin/bash
# As test_crashes.sh, for a relocation that a Cell Update begins.
. tests/reliability/crashes.sh
AT_ONCE=24

crash_at_each cell-update <<'END'
rnc-a  RelocationRequired              dropped either  dropped
sgsn-1 RelocationRequest               dropped either  dropped
rnc-b  RelocationRequestAcknowledge    dropped either  dropped
sgsn-1 RelocationCommand               dropped either  dropped
rnc-b  RelocationDetect                rnc-b   dropped dropped
ue     UTRANMobilityInformationConfirm rnc-b   dropped dropped
rnc-b  RelocationComplete              rnc-b   dropped dropped
sgsn-1 Iu-ReleaseCommand               rnc-b   dropped dropped
END

finish_runs
