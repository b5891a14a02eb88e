/* Every way in which a call, or one domain of it, ends. */
#ifndef RNC_CALL_RELEASE_H
#define RNC_CALL_RELEASE_H

#include "rnc/call/iu.h"

/* Iu Release Request, unless the connection is being released already. The core decides. */
void release_request(struct iu *iu, enum ranap_cause cause);

/* The same on all of a UE's connections. With none, its RRC connection is released. */
void release_call(struct ue *ue, enum ranap_cause cause);

/* The UE cannot be reached any more: frees the radio, then as release_call(). */
void release_lost_ue(struct ue *ue);

/* Frees the radio side without a word to the UE. The context stays for its Iu connections. */
void release_radio(struct ue *ue);

/* RRC Connection Release, then release_radio(). */
void release_rrc_connection(struct ue *ue, enum rrc_release_cause cause);

/* Iu Release Command; and its answer, which a running TDATAfwd puts off. */
void release_commanded(struct iu *iu, enum ranap_cause cause);
void release_complete(struct iu *iu);

/* From ue_settle(): sends the answers that are due, and frees the RABs of a lost connection. */
void release_settle(struct ue *ue);

/* The connection is gone, by Reset or a failure of SCCP. Frees it and all that it carried. */
void release_lost_iu(struct iu *iu);

#endif
