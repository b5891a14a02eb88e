/* The air between layer 2 and the UEs: who hears whom, and which RLC entities are a pair. */
#ifndef TOOLS_LAB_RADIO_AIR_H
#define TOOLS_LAB_RADIO_AIR_H

#include "tools/lab/radio/layer2.h"

struct handset_bearer;

/* For the entities of layer 2, and for those of a UE. */
extern const struct rlc_user air_downlink;
extern const struct rlc_user air_uplink;

/* Call it after any change to what the UE listens to. It makes no callback into the UE. */
void air_wake(struct lab_radio_ue *ue);
void air_wake_by_code(struct lab_radio *radio, uint32_t ul_scrambling_code);

/* Ties a context to the UE that its COMMON names. */
void air_meet_by_u_rnti(struct l2_context *context);
/* Unties it. Harmless if it has met no UE. */
void air_part(struct l2_context *context);
/* NULL if it has met none. */
struct lab_subscriber *air_subscriber(const struct l2_context *context);

/* The newest context of this RNC that has the UE in reach, or NULL. */
struct l2_context *air_find_context(const struct lab_radio_ue *ue, uint16_t rnc_id);

/* Resets both ends of an AM bearer (TS 25.322 11.4). False unless it is running. */
bool air_reset_rlc(struct handset_bearer *bearer);

#endif
