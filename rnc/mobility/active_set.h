/* Soft handover, as serving RNC (TS 25.331 8.3.4). At most one link is in a drift RNC. */
#ifndef RNC_MOBILITY_ACTIVE_SET_H
#define RNC_MOBILITY_ACTIVE_SET_H

#include "iur/rnsap.h"
#include "rnc/call/ue.h"

/* With the UE free: Radio Link Setup, Active Set Update and Radio Link Deletion, as needed. */
void active_set_change(struct ue *ue, const struct active_set_change *change);

/* From ue_settle(): tells the UE of a link that has gone with its drift RNC. */
void active_set_remove_stale_link(struct ue *ue);

/* The UE's Complete or Failure. */
void active_set_answered(struct ue *ue, const struct rrc_message *answer);

/* The drift RNC's answer. Returns whether one was awaited. */
bool active_set_drift_answered(struct ue *ue, const struct rnsap_message *answer);

/* The drift RNC no longer hears the UE; or the connection to it is gone. */
void active_set_drift_link_failed(struct ue *ue);
void active_set_drift_lost(struct ue *ue);

/* The UE has left CELL_DCH. */
void active_set_clear(struct ue *ue);

/* The UE's link with this primary scrambling code, or null. */
const struct ue_link *active_set_find(const struct ue *ue, uint16_t code);

/* Its link in a drift RNC, or null; and whether that is its only one. */
const struct ue_link *active_set_drift_link(const struct ue *ue);
bool active_set_is_all_drift(const struct ue *ue);

#endif
