/* The tables that say what each message is made of. For iu/ranap/ only. */
#ifndef IU_RANAP_RULES_H
#define IU_RANAP_RULES_H

#include <RanapPDU.h>

#include "iu/per/ie.h"
#include "iu/ranap/messages.h"

struct ranap_message_rules {
    const char *name;
    uint8_t procedure_code;
    enum per_message_kind kind;
    enum per_criticality criticality;
    struct per_message_rules containers;
};

/* By type. The rules' offsets are into struct ranap_message. */
extern const struct ranap_message_rules ranap_rules[RANAP_MESSAGE_TYPE_COUNT];

/* Starts a check that knows the extensions inside RANAP's IEs. */
void ranap_check_init(struct per_check *check, struct per_arena *arena);

/* The cause that reports a fault. */
enum ranap_cause ranap_fault_cause(enum per_fault fault);

enum ranap_message_type ranap_type_of(long procedure_code, enum per_message_kind kind);

/* NULL for a kind of message from a later release. */
RanapEnvelope_t *ranap_envelope_of(RanapPDU_t *pdu, enum per_message_kind *kind);

/* Returns the length of the PDU that holds `body`, or 0. */
size_t ranap_encode_pdu(struct per_arena *arena, enum per_message_kind kind, uint8_t procedure_code,
                        enum per_criticality criticality, PerMessage_t *body, uint8_t *buffer,
                        size_t capacity);

#endif
