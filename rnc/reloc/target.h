/* The target of a relocation, as the rest of the engine meets it. Each is harmless with none. */
#ifndef RNC_RELOC_TARGET_H
#define RNC_RELOC_TARGET_H

#include "iur/rnsap.h"
#include "rnc/call/iu.h"
#include "rnc/call/rab.h"
#include "rnc/reloc/reloc.h"

/* The first message of a connection that the core has opened, even if it is to be refused. */
void target_request(struct iu *iu, const struct ranap_decoded *in);

void target_user_plane_result(struct rab *rab, bool ready);

/* The triggers. The first returns whether it was awaited. */
bool target_commit(struct ue *ue, const struct rnsap_relocation_commit *commit);
void target_ue_detected(struct ue *ue);

/* Forward SRNS Context. */
void target_context(struct iu *iu, const struct ranap_message *message);

/* Returns whether the message was the UE's answer. */
bool target_rrc_answer(struct ue *ue, const struct rrc_message *message);

/* A connection is being released, by either side, or is lost. */
void target_iu_ended(struct ue *ue, enum domain domain, enum ranap_cause cause);

/* The radio side that the relocation stood on is gone. */
void target_abort(struct ue *ue, enum ranap_cause cause);

/* Frees it without a word. */
void target_discard(struct ue *ue);

#endif
