/* RANAP (TS 25.413), for both the RNC's and the core network's side.
 *
 *     PER_ARENA(arena);
 *     struct ranap_decoded in;
 *     switch (ranap_decode(pdu, length, &arena, &in)) { ... in.message.type ... }
 */
#ifndef IU_RANAP_RANAP_H
#define IU_RANAP_RANAP_H

#include "iu/ranap/container.h"
#include "iu/ranap/messages.h"

struct ranap_decoded {
    enum per_verdict verdict;
    /* Unless the verdict is PER_PROCEED: what to put in the reply or the Error Indication. */
    enum ranap_cause cause;
    bool has_diagnostics;
    struct ranap_diagnostics diagnostics;
    /* The type is known if the procedure is. IEs that did not decode read as absent, or as zero. */
    struct ranap_message message;
    uint64_t ies_read[5]; /* see ranap_has_ie() */
};

/* Returns the length, or 0 if a value is out of range, a mandatory list is empty or the buffer is
 * too small. */
size_t ranap_encode(const struct ranap_message *message, uint8_t *buffer, size_t capacity);

/* Reads a PDU and judges it by clause 10. Octet strings in the message are valid as long as `pdu`
 * and the arena. PER_REFUSE is given only for Relocation Required, Relocation Request and Security
 * Mode Command, which have a failure message, and for a RAB Assignment Request whose RAB IDs are
 * all known, so that each can be listed as failed. A faulty Error Indication never asks for
 * another. */
enum per_verdict ranap_decode(const uint8_t *pdu, size_t length, struct per_arena *arena,
                              struct ranap_decoded *decoded);

/* Whether an IE was there and understood. A mandatory IE of criticality "ignore" may be missing
 * from a message that is to be acted on. */
bool ranap_has_ie(const struct ranap_decoded *decoded, enum ranap_ie_id id);

/* Makes the Error Indication that reports `decoded`. The caller adds the domain and its own id if
 * it goes connectionless. */
void ranap_error_indication_for(const struct ranap_decoded *decoded, struct ranap_message *reply);

/* Copies the diagnostics of `decoded`, if any, into a reply whose type is set. Returns false if
 * that type cannot carry them. */
bool ranap_add_diagnostics(const struct ranap_decoded *decoded, struct ranap_message *reply);

/* The message's Cause IE, or RANAP_CAUSE_NONE. */
enum ranap_cause ranap_message_cause(const struct ranap_message *message);

/* The type of a PDU from its first two octets, with no further check. */
enum ranap_message_type ranap_peek_type(const uint8_t *pdu, size_t length);

/* The ASN.1 names: "RelocationRequired", "Iu-ReleaseCommand" and so on. */
const char *ranap_message_name(enum ranap_message_type type);

/* In any case. Returns RANAP_UNKNOWN_MESSAGE for any other name. */
enum ranap_message_type ranap_message_from_name(const char *name);

/* For the diagnostics of a logical error (10.4): fills in the procedure of a message type. */
void ranap_diagnose_procedure(enum ranap_message_type type, struct ranap_diagnostics *diagnostics);

#endif
