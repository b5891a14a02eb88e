/* NAS messages, which pass through unread (TS 25.413 8.22, 8.23). */
#ifndef RNC_CALL_NAS_H
#define RNC_CALL_NAS_H

#include "rnc/call/iu.h"

/* An Initial or Uplink Direct Transfer. */
void nas_from_ue(struct ue *ue, const struct rrc_message *message);

/* A Direct Transfer. It waits if the UE cannot have it now. */
void nas_from_core(struct iu *iu, const struct ranap_message *message);

/* Queues one behind whatever else waits for the UE. */
void nas_defer(struct ue *ue, enum domain domain, enum ranap_sapi sapi, struct per_octets pdu);

/* Sends one now. */
void nas_send_to_ue(struct ue *ue, enum domain domain, enum ranap_sapi sapi, struct per_octets pdu);

void nas_released_by_ue(struct ue *ue, enum rrc_domain domain);

/* From ue_settle(): tells the UE of the Iu connections that have ended while another goes on. */
void nas_release_stale_domains(struct ue *ue);
/* RLC has had this many more acknowledged. */
void nas_confirmed(struct ue *ue, uint16_t count);

#endif
