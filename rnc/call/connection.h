/* RRC connection establishment, and the UE's capability (TS 25.331 8.1.3, 8.1.6, 8.1.7). */
#ifndef RNC_CALL_CONNECTION_H
#define RNC_CALL_CONNECTION_H

#include "rnc/call/ue.h"

void connection_request(struct rnc *rnc, uint8_t worker, const struct config_cell *cell,
                        const struct rrc_connection_request *request);
void connection_completed(struct ue *ue, const struct rrc_message *complete);

void connection_ask_capability(struct ue *ue);
void connection_take_capability(struct ue *ue, const struct rrc_message *information);

#endif
