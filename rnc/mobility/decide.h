/* When the RNC moves a UE of its own accord. Each rule can be switched off for each neighbour. */
#ifndef RNC_MOBILITY_DECIDE_H
#define RNC_MOBILITY_DECIDE_H

#include "rnc/call/ue.h"

/* Soft handover where there is Iur, and otherwise a hard one. */
void decide_on_measurement(struct ue *ue, const struct rrc_measurement_report *report);

/* Relocates once all links have been in one drift RNC for t-drift. */
void decide_on_active_set(struct ue *ue);

/* After a Cell or URA Update from another RNC's cell: whether the UE should move there. */
bool decide_on_update(struct ue *ue);

void decide_note_failed_update(struct ue *ue, enum ranap_cause cause);

/* Starts t-ping-pong. */
void decide_pause(struct ue *ue);

#endif
