# The failure has done no harm: the UE stays, and the next attempt succeeds.

include stays.inc
core behaves
relocate ue 1 to rnc-b as hard-handover
include moved.inc
