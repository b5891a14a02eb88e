/* The source of a relocation, as the rest of the engine meets it. Each is harmless with none. */
#ifndef RNC_RELOC_SOURCE_H
#define RNC_RELOC_SOURCE_H

#include "rnc/call/iu.h"
#include "rnc/reloc/reloc.h"

/* Relocation Required has gone; and the trigger has. */
bool source_is_under_way(const struct ue *ue);
bool source_has_triggered(const struct ue *ue);

/* TS 25.413 8.6.2, for one connection: before its Relocation Command, and after it. */
bool source_is_preparing(const struct iu *iu);
bool source_is_prepared(const struct iu *iu);

/* From the core. */
void source_command(struct iu *iu, const struct ranap_message *message);
void source_preparation_failure(struct iu *iu, const struct ranap_message *message);
void source_cancel_acknowledge(struct iu *iu, const struct ranap_message *message);
void source_faulty_answer(struct iu *iu, enum ranap_message_type type, enum ranap_cause cause);

/* A connection is being released, by either side, or is lost. */
void source_iu_ended(struct ue *ue, enum domain domain, enum ranap_cause cause);

/* Returns whether the message was a UE's word that it has come back. */
bool source_rrc_answer(struct ue *ue, const struct rrc_message *message);

/* A Cell or URA Update. False if it repeats the one that the relocation is going to answer. */
bool source_hears_update(struct ue *ue, const struct ue_camp *camp);

/* Relocates to where the UE has spoken, if the rules say so or an operator was waiting to. */
void source_follow_update(struct ue *ue);

/* Whether a NAS message may go to the UE now. If so, it is counted against what the target allows.
 */
bool source_admits_nas(struct ue *ue, enum srb srb);

/* One could not. Where it cannot follow the UE either, the relocation yields to it. */
void source_nas_waits(struct ue *ue);

/* From ue_settle(): begins once the UE is free, and triggers once its bearers have stopped. */
void source_settle(struct ue *ue);

/* Frees it without a word. */
void source_discard(struct ue *ue);

#endif
