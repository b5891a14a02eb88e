/* RNSAP (TS 25.423) for FDD, on both the serving and the drift RNC's side.
 *
 *     PER_ARENA(arena);
 *     struct rnsap_decoded in;
 *     switch (rnsap_decode(pdu, length, &arena, &in)) { ... in.message.type ... }
 */
#ifndef IUR_RNSAP_H
#define IUR_RNSAP_H

#include "iur/messages.h"

struct rnsap_decoded {
    enum per_verdict verdict;
    /* Unless the verdict is PER_PROCEED: what to put in the reply or the Error Indication. */
    enum rnsap_cause cause;
    bool has_diagnostics;
    struct rnsap_diagnostics diagnostics;
    /* The type is known if the procedure is. IEs that did not decode read as absent, or as zero. */
    struct rnsap_message message;
    uint64_t ies_read[5]; /* see rnsap_has_ie() */
};

/* Returns the length, or 0 if a value is out of range, a mandatory list is empty or the buffer is
 * too small. */
size_t rnsap_encode(const struct rnsap_message *message, uint8_t *buffer, size_t capacity);

/* Reads a PDU and judges it by clause 10. Octet strings in the message are valid as long as `pdu`
 * and the arena. PER_REFUSE is given only for Radio Link Setup Request. A faulty Error Indication
 * never asks for another. */
enum per_verdict rnsap_decode(const uint8_t *pdu, size_t length, struct per_arena *arena,
                              struct rnsap_decoded *decoded);

/* Whether an IE was there and understood. Most mandatory IEs have criticality "ignore", and so may
 * be missing from a message that is to be acted on. */
bool rnsap_has_ie(const struct rnsap_decoded *decoded, enum rnsap_ie_id id);

/* Whether no mandatory IE is missing in that way. */
bool rnsap_is_complete(const struct rnsap_decoded *decoded);

/* Makes the Error Indication that reports `decoded`. If it goes connectionless, the caller adds the
 * RNTI by which the peer knows the UE (8.5.1.2). */
void rnsap_error_indication_for(const struct rnsap_decoded *decoded, struct rnsap_message *reply);

/* Makes the Radio Link Setup Failure that answers a verdict of PER_REFUSE. */
void rnsap_refusal_for(const struct rnsap_decoded *decoded, struct rnsap_message *reply);

/* Copies the diagnostics of `decoded`, if any, into a reply whose type is set. Returns false if
 * that type cannot carry them. */
bool rnsap_add_diagnostics(const struct rnsap_decoded *decoded, struct rnsap_message *reply);

/* For the diagnostics of a logical error (10.4): fills in the procedure of a message. */
void rnsap_diagnose_procedure(const struct rnsap_message *message,
                              struct rnsap_diagnostics *diagnostics);

/* The message's cause (the first, if it has one for each link), or RNSAP_CAUSE_NONE. */
enum rnsap_cause rnsap_message_cause(const struct rnsap_message *message);

/* The type of a PDU from its first three octets, with no further check. */
enum rnsap_message_type rnsap_peek_type(const uint8_t *pdu, size_t length);

/* The ASN.1 names: "RadioLinkSetupRequestFDD", "RelocationCommit" and so on. */
const char *rnsap_message_name(enum rnsap_message_type type);

/* In any case, with or without "FDD". Returns RNSAP_UNKNOWN_MESSAGE for any other name. */
enum rnsap_message_type rnsap_message_from_name(const char *name);

#endif
