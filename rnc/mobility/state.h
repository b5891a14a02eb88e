/* The RRC states of a connected UE, and what each means for its radio links and bearers. */
#ifndef RNC_MOBILITY_STATE_H
#define RNC_MOBILITY_STATE_H

#include "rnc/call/ue.h"

/*
 * Moves a UE to another state by Physical Channel Reconfiguration, as soon as it is free. Returns
 * null, and oam_switch_ended() follows, though never from within this call; or else the reason.
 */
const char *state_switch(struct ue *ue, enum rrc_state state, uint64_t ticket);

/* For the engine: begins a switch that has waited, and takes the UE's answer. */
void state_switch_begin(struct ue *ue, enum rrc_state state, uint64_t ticket);
void state_switch_answered(struct ue *ue, bool accepted);

/*
 * Readies layer 2 for a state, in the UE's own cell, and says so in the message that will order it.
 * False if no C-RNTI is free.
 */
bool state_prepare(struct ue *ue, enum rrc_state state, struct rrc_reconfiguration *message);

/* The UE is in this state now: frees what it no longer uses, and stops or continues its bearers. */
void state_enter(struct ue *ue, enum rrc_state state);

static inline bool state_is_asleep(enum rrc_state state)
{
    return state == RRC_CELL_PCH || state == RRC_URA_PCH;
}

#endif
