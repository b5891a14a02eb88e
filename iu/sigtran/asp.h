/* The steps that the M3UA procedures are made of. */
#ifndef IU_SIGTRAN_ASP_H
#define IU_SIGTRAN_ASP_H

#include "iu/sigtran/stack.h"

void asp_transmit(struct sigtran *stack, struct sigtran_link *link, uint16_t stream,
                  struct m3ua_writer *writer);
void asp_put_context(struct m3ua_writer *writer, const struct sigtran_link *link);
void asp_send_bare(struct sigtran *stack, struct sigtran_link *link, enum m3ua_type type);
/* Sends one parameter, unless its value is 0, and then the routing context. */
void asp_send_with_context(struct sigtran *stack, struct sigtran_link *link, enum m3ua_type type,
                           enum m3ua_tag tag, uint32_t value);
bool asp_is_server(const struct sigtran_link *link);
void asp_set_state(struct sigtran *stack, struct sigtran_link *link, enum sigtran_link_state state);
void asp_request_next_state(struct sigtran *stack, struct sigtran_link *link);
/* The peer has taken us out of service. Ask to come back, but not in a tight loop. */
void asp_fall_back(struct sigtran *stack, struct sigtran_link *link, enum sigtran_link_state state);
void asp_restart_heartbeat(struct sigtran *stack, struct sigtran_link *link);

#endif
