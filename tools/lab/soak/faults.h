/* Every kind of fault, once: the draw, the report and the manual's table follow this list. */
#ifndef TOOLS_LAB_SOAK_FAULTS_H
#define TOOLS_LAB_SOAK_FAULTS_H

/* clang-format off */
#define SOAK_FAULTS(X) \
    X(SIGNALLING_DELAYED,    "signalling-delayed") \
    X(SIGNALLING_LATE,       "signalling-late") \
    X(SIGNALLING_LOST,       "signalling-lost") \
    X(CROSSING_CORE,         "crossing-core-procedure") \
    X(CROSSING_OPERATOR,     "crossing-operator-request") \
    X(CROSSING_UE,           "crossing-ue-report") \
    X(CROSSING_RELEASE,      "crossing-release") \
    X(REFUSAL,               "refusal") \
    X(TUNNEL_SLOW,           "tunnel-slow") \
    X(TUNNEL_BLOCKED,        "tunnel-blocked") \
    X(TUNNEL_REORDERING,     "tunnel-reordering") \
    X(TUNNEL_DUPLICATING,    "tunnel-duplicating") \
    X(TUNNEL_LOSING,         "tunnel-losing") \
    X(LINK_STALLED,          "link-stalled") \
    X(LINK_STALLED_LONG,     "link-stalled-long") \
    X(RADIO_PORT_STALLED,    "radio-port-stalled") \
    X(RADIO_PORT_STALLED_LONG, "radio-port-stalled-long") \
    X(SCTP_RESTART,          "sctp-restart") \
    X(RNC_CRASH,             "rnc-crash") \
    X(CORE_CRASH,            "core-crash") \
    X(UE_VANISHES,           "ue-vanishes") \
    X(UE_RETURNS,            "ue-returns") \
    X(UE_LOSES_LINK,         "ue-loses-radio-link") \
    X(UE_MISREPORTS,         "ue-reports-invalid-pdcp-snd") \
    X(ALLOCATION_FAILED,     "allocation-failed") \
    X(BACK_WHILE_FORWARDING, "back-while-forwarding") \
    X(ONWARD_WHILE_FORWARDING, "onward-while-forwarding")
/* clang-format on */

enum soak_fault {
#define X(identifier, name) SOAK_##identifier,
    SOAK_FAULTS(X)
#undef X
    SOAK_FAULT_KINDS
};

/* The most that a fault can do to a UE whose engine is right. */
enum soak_harm {
    SOAK_HARMLESS,
    SOAK_ENDS_RAB, /* a RAB may end, and with it the packets that were under way */
    SOAK_TEARS,    /* that, or a RAB may go on with packets missing */
};

const char *soak_fault_name(enum soak_fault fault);

#endif
