/* The PS half of a change to GSM: SRNS Context Transfer and data forwarding (TS 25.413 8.11, 8.12).
 */
#ifndef RNC_RELOC_TRANSFER_H
#define RNC_RELOC_TRANSFER_H

#include "rnc/call/iu.h"

void transfer_context_request(struct iu *iu, const struct ranap_message *message);
void transfer_refuse(struct iu *iu, const struct ranap_message *message, enum ranap_cause cause);
void transfer_forward_command(struct iu *iu, const struct ranap_message *message);

/* From ue_settle(): responds once every RAB has stopped. */
void transfer_settle(struct ue *ue);

#endif
