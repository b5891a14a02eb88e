/* RAB Assignment (TS 25.413 8.2), with Radio Bearer Setup and Release. */
#ifndef RNC_CALL_ASSIGNMENT_H
#define RNC_CALL_ASSIGNMENT_H

#include "rnc/call/iu.h"
#include "rnc/call/rab.h"

void assignment_request(struct iu *iu, const struct ranap_message *message);

/* Answers that nothing of the request is done. */
void assignment_refuse(struct iu *iu, const struct ranap_message *message, enum ranap_cause cause);

/* From ue_settle(): the next step, of which the last is the one response. */
void assignment_continue(struct ue *ue);

/* From ue_settle(): takes from the UE the bearers whose RABs are gone, for whatever reason. */
void assignment_release_stale_bearers(struct ue *ue);

void assignment_user_plane_result(struct rab *rab, bool ready);

/* The UE's Complete or Failure. */
void assignment_setup_answered(struct ue *ue, const struct rrc_message *answer);
void assignment_release_answered(struct ue *ue, const struct rrc_message *answer);

/* Fails the RABs that are not yet set up, and responds. Harmless if none is in progress. */
void assignment_abandon(struct ue *ue);

#endif
