/* The steps that the SCCP class 2 procedures are made of. */
#ifndef IU_SIGTRAN_CONNECTION_H
#define IU_SIGTRAN_CONNECTION_H

#include "iu/sigtran/stack.h"

#define SCCP_CLASS_2 2

/* NULL, and counted, at the limit. The point code must be reachable. */
struct sccp_connection *sccp_open(struct sigtran *stack, uint16_t point_code,
                                  enum sccp_state state);
/* Frees the connection with no word to the peer or the user. */
void sccp_close(struct sigtran *stack, struct sccp_connection *connection);
/* Enters a state, or enters it again, and starts its timer. */
void sccp_enter(struct sigtran *stack, struct sccp_connection *connection, enum sccp_state state);

/* The connection that the user knows by this id, if it still does. */
struct sccp_connection *sccp_held_by_user(struct sigtran *stack, uint32_t id);

/* Sends a message that has nothing but references, class 2 and a cause, as far as it has those. */
void sccp_send_control(struct sigtran *stack, struct sccp_connection *connection,
                       enum sccp_type type, enum sccp_cause cause);
/* Sends and frees the data that waited for the CC. */
void sccp_send_waiting(struct sigtran *stack, struct sccp_connection *connection);
void sccp_start_release(struct sigtran *stack, struct sccp_connection *connection,
                        enum sccp_cause cause);

/* These end a connection that the user holds, without and with an RLSD, and tell the user. */
void sccp_drop(struct sigtran *stack, struct sccp_connection *connection,
               enum sigtran_release_reason reason);
void sccp_fail(struct sigtran *stack, struct sccp_connection *connection, enum sccp_cause cause,
               enum sigtran_release_reason reason);

#endif
