/* What a scenario can ask of the core network's behaviour. */
#ifndef TOOLS_LAB_CORE_OPTIONS_H
#define TOOLS_LAB_CORE_OPTIONS_H

#include "iu/ranap/messages.h"

#define CORE_MAX_ALGORITHMS 4
#define CORE_MAX_TAMPERINGS 8

enum core_fault {
    FAULT_REFUSE,
    FAULT_EXTRA_RAB,
    FAULT_NO_FORWARDING,
    FAULT_PARTIAL_FORWARDING,
    FAULT_LEAVE_OUT_RAB,
    FAULT_SECOND_REQUEST,
    FAULT_NO_CONTEXT,
    FAULT_NO_IMSI,
    FAULT_NO_INTEGRITY,
    FAULT_NO_ENCRYPTION,
    FAULT_WRONG_KEYS,
    FAULT_CONTAINER,
    FAULT_REFUSE_BICAST,
    FAULT_REFUSE_IUUP,
    CORE_FAULTS,
};

enum core_fault_span {
    FAULT_OFF,
    FAULT_ONCE,
    FAULT_ALWAYS,
};

enum core_container_fault {
    CONTAINER_NO_INTEGRITY_KEY,
    CONTAINER_NO_CIPHERING_KEY,
    CONTAINER_NO_SECURITY,
    CONTAINER_UNEQUAL_CIPHERING,
    CONTAINER_TWO_INSTANCES,
    CONTAINER_WRONG_D_RNTI,
    CONTAINER_WRONG_CELL,
    CONTAINER_BAD_RRC,
    CONTAINER_CUT_SHORT,
};

enum core_switching {
    SWITCH_AT_DETECT,
    SWITCH_AT_COMPLETE,
};

enum core_bicasting {
    BICAST_OFF,
    BICAST_AT_SGSN,
    BICAST_AT_GGSN,
};

enum core_timer {
    CORE_T_RELOC_ALLOC,
    CORE_T_RELOC_COMPLETE,
    CORE_T_RELEASE,
    CORE_T_PROCEDURE,
    CORE_T3_RESPONSE,
    CORE_T_OLD_CONTEXT,
    CORE_T_REORDER,
    CORE_TIMERS,
};

struct core_algorithms {
    uint8_t count; /* 0: the IE is left out */
    uint8_t items[CORE_MAX_ALGORITHMS];
};

struct core_security {
    struct core_algorithms integrity, encryption;
};

/* One change to the next message of a type. */
struct core_tampering {
    enum ranap_message_type type; /* RANAP_UNKNOWN_MESSAGE: the place is vacant */
    enum core_tampering_kind {
        TAMPER_UNKNOWN_IE,
        TAMPER_OMIT_IE,
        TAMPER_REPEAT_IE,
        TAMPER_MISORDER,
        TAMPER_TRUNCATE,
    } kind;
    enum per_criticality criticality;
    uint16_t ie;
};

struct core_options {
    enum core_switching switching;
    enum core_bicasting bicasting;
    bool ignore_detect;
    bool draft_order;
    bool prefer_other_sgsn;
    bool no_gtp_numbers;
    bool end_markers;
    bool empty_cr;
    bool has_nas_sync;
    uint8_t nas_sync;
    uint64_t timers_us[CORE_TIMERS];

    struct core_security security;   /* with no integrity algorithm, security is never started */
    struct core_security relocation; /* each list, if not empty, is offered to a target instead */

    bool tolerant;     /* see core_doubt() */
    bool sends_faulty; /* so an RNC may rightly report a protocol error */
    enum core_fault_span faults[CORE_FAULTS];
    enum ranap_cause refusal_cause;
    enum core_container_fault container_fault;
    uint8_t refused_bicast_id; /* an NSAPI, or 0 for any */
    struct core_tampering tamperings[CORE_MAX_TAMPERINGS];
};

/* Whether a fault strikes now. One that strikes once is thereby spent. */
static inline bool core_fault_strikes(struct core_options *options, enum core_fault fault)
{
    enum core_fault_span span = options->faults[fault];

    if (span == FAULT_ONCE)
        options->faults[fault] = FAULT_OFF;
    return span != FAULT_OFF;
}

#endif
