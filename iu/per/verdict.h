/* What to do about a received message: clause 10 of TS 25.413 and of TS 25.423. */
#ifndef IU_PER_VERDICT_H
#define IU_PER_VERDICT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PER_MAX_IE_ERRORS 16 /* further faults count towards the verdict, but are not listed */

enum per_criticality {
    PER_REJECT,
    PER_IGNORE,
    PER_NOTIFY,
};

enum per_message_kind {
    PER_INITIATING_MESSAGE,
    PER_SUCCESSFUL_OUTCOME,
    PER_UNSUCCESSFUL_OUTCOME,
    PER_OUTCOME,
};

enum per_verdict {
    PER_PROCEED,
    /* Act on it. Put the diagnostics in the reply, or in an Error Indication if none follows. */
    PER_PROCEED_AND_REPORT,
    /* Do nothing that it asks. Send the procedure's failure message. */
    PER_REFUSE,
    /* A faulty response: the procedure has failed. Send nothing. */
    PER_FAIL_LOCALLY,
    /* Drop it. Send nothing. */
    PER_IGNORE_SILENTLY,
    /* Do nothing that it asks. Send an Error Indication. */
    PER_ERROR_INDICATION,
};

enum per_error_type {
    PER_NOT_UNDERSTOOD,
    PER_MISSING,
};

struct per_ie_error {
    enum per_criticality criticality;
    enum per_error_type type;
    uint16_t id;
    bool has_repetition;
    uint8_t repetition; /* occurrences up to and including this one; if missing, those before it */
    /* Message Structure: the IEs that hold this one, from the top down. */
    uint8_t parent_count;
    struct per_ie_parent {
        uint16_t id;
        uint16_t repetition; /* 1..256, or 0 for not given */
    } parents[3];
};

/* "proceed", "refuse" and so on. */
const char *per_verdict_name(enum per_verdict verdict);

#endif
