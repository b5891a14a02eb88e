/* RNSAP on Iur: a UE's connection, and connectionless messages. */
#ifndef RNC_MOBILITY_IUR_H
#define RNC_MOBILITY_IUR_H

#include "iur/rnsap.h"
#include "rnc/call/ue.h"

bool iur_is_reachable(const struct rnc *rnc, uint8_t neighbour);

/* An identifier for a procedure that we begin. */
uint16_t iur_new_transaction(struct rnc *rnc);

/* As serving RNC: opens the UE's connection with its first message. */
bool iur_connect(struct ue *ue, uint8_t neighbour, const struct rnsap_message *first);

/* As drift RNC: makes the context for a connection that a neighbour opens. Null if refused. */
struct ue *iur_accept(struct rnc *rnc, uint8_t neighbour, uint32_t sccp);

bool iur_send(struct ue *ue, const struct rnsap_message *message);
bool iur_send_connectionless(struct rnc *rnc, uint8_t neighbour,
                             const struct rnsap_message *message);

/* Gives back the connection or the D-RNTI that the UE has at the other RNC, if any. */
void iur_close(struct ue *ue);

void iur_receive(struct ue *ue, const uint8_t *pdu, size_t length);
void iur_receive_connectionless(struct rnc *rnc, uint8_t neighbour, const uint8_t *pdu,
                                size_t length);

/* SCCP has released the UE's connection. */
void iur_lost(struct ue *ue);

#endif
