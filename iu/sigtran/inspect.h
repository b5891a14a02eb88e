/* Reads one M3UA or SCCP message outside any stack: for `rncctl decode`, ladders and fuzzers. */
#ifndef IU_SIGTRAN_INSPECT_H
#define IU_SIGTRAN_INSPECT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

struct sigtran_inspection {
    const char *message_name; /* "DATA", "ASPUP", "CR", "DT1", ... */
    const char *error;        /* static text, when the call returns false */
    size_t reencoded_length;

    /* The SCCP user's data, inside the PDU; m3ua_inspect() looks through the SCCP message too. */
    const uint8_t *payload;
    size_t payload_length;
    uint8_t ssn;             /* the called SSN, or 0 if the message has none (as in DT1) */
    bool payload_is_segment; /* known to be only part of a message */
};

/*
 * Prints "name: value" lines to `fields` and encodes the decoded values again into `reencoded`.
 * Either may be NULL. A capacity of `length` + 16 is enough for any message whose parts do not
 * overlap.
 */
bool m3ua_inspect(const uint8_t *pdu, size_t length, FILE *fields, uint8_t *reencoded,
                  size_t capacity, struct sigtran_inspection *result);
bool sccp_inspect(const uint8_t *pdu, size_t length, FILE *fields, uint8_t *reencoded,
                  size_t capacity, struct sigtran_inspection *result);

#endif
