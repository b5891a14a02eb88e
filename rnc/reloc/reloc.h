/* What the two ends of a relocation have in common, and what OAM sees of them. */
#ifndef RNC_RELOC_RELOC_H
#define RNC_RELOC_RELOC_H

#include "rnc/call/ue.h"

#define RELOC_ERROR_SIZE 160

enum reloc_type {
    RELOC_SRNS,          /* TS 23.060 6.9.2.2.1 */
    RELOC_HARD_HANDOVER, /* 6.9.2.2.2 */
    RELOC_CELL_UPDATE,   /* 6.9.2.2.3 */
    RELOC_URA_UPDATE,    /* the same */
    RELOC_GSM,           /* to it or from it */
    RELOC_TYPES,
};

enum reloc_outcome {
    RELOC_COMPLETED,
    RELOC_REFUSED,   /* by the core or the target; or by ourselves, if `attempted` is false */
    RELOC_CANCELLED, /* by the source; the UE stays */
    RELOC_FAILED,
    RELOC_OUTCOMES,
};

/* One relocation, in progress or just over. */
struct relocation {
    LIST_ENTRY(relocation) link; /* in the engine's list */
    struct ue *ue;
    bool incoming;
    enum reloc_type type;
    uint8_t neighbour; /* NO_NEIGHBOUR for a source that is not configured */
    uint8_t domains;   /* bit N: that domain's Iu connection takes part */
    uint64_t ticket;   /* of the OAM request behind it, or 0 */
    const char *state; /* of its state machine */
    bool attempted;    /* a Relocation Required has gone, or a Relocation Request has come */

    /* Each is 0 until it has happened. */
    uint64_t started_us;
    uint64_t prepared_us;  /* the last Relocation Command, or our Acknowledge */
    uint64_t triggered_us; /* the trigger sent, or Relocation Detect */
    uint64_t ended_us;     /* Iu Release Command, or Relocation Complete; or the failure */

    enum reloc_outcome outcome;
    enum ranap_cause cause; /* unless it completed */
    const char *reason;     /* where we ended it and the cause says too little; or null */
};

struct reloc_request {
    uint8_t neighbour;
    bool has_type; /* otherwise a valid one is picked */
    enum reloc_type type;
    bool has_cell; /* otherwise the neighbour's first */
    uint16_t cell;
    enum ranap_cause cause; /* for Relocation Required */
    uint64_t ticket;
};

/*
 * Relocates a UE, as soon as it is free. Returns false with the reason in `error`, a clause such as
 * "it has no radio link there; use --type hard-handover". Otherwise oam_relocation_ended() follows,
 * though never from within this call. A sleeping UE is paged first; a hard handover takes a UE from
 * CELL_FACH to CELL_DCH.
 */
bool source_relocate(struct ue *ue, const struct reloc_request *request,
                     char error[RELOC_ERROR_SIZE]);

/* False if the UE is not relocating, or the trigger has gone. */
bool source_cancel(struct ue *ue, enum ranap_cause cause);

/* The rows of the state machines, for the manual and for the soak's coverage. */
struct reloc_transition {
    const char *from;
    const char *event;
    const char *to;
};

/* False past the last row. */
bool source_transition(unsigned row, struct reloc_transition *transition);
bool target_transition(unsigned row, struct reloc_transition *transition);

/* "srns", "hard-handover", "cell-update", "ura-update" and "gsm". */
const char *reloc_type_name(enum reloc_type type);
const char *reloc_outcome_name(enum reloc_outcome outcome);

static inline bool reloc_involves_ue(enum reloc_type type)
{
    return type == RELOC_HARD_HANDOVER || type == RELOC_GSM;
}

static inline bool reloc_has_domain(const struct relocation *relocation, enum domain domain)
{
    return (relocation->domains >> domain & 1U) != 0;
}

/* For the two state machines. */

/* False, with a counter and a log line, at the limit. */
bool reloc_has_room(struct rnc *rnc);
void reloc_open(struct relocation *relocation, struct ue *ue);

/* The one exit for every outcome: tells OAM, and takes it off the list. */
void reloc_close(struct relocation *relocation);

/* The same without a word, when the engine ends. */
void reloc_unlist(struct relocation *relocation);

#endif
