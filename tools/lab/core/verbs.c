/* The core network's part of the scenario language, and the verbs that only set an option. */
#include "tools/lab/core/verbs.h"

#include <string.h>

static struct core_options *options_of(const struct lab_step *step)
{
    return &lab_core(step->world)->options;
}

/* Defines a verb that stores its first argument. */
#define OPTION_VERB(name, field, type)                                                             \
    static void name(const struct lab_step *step)                                                  \
    {                                                                                              \
        options_of(step)->field = (type)step->arguments[0].number;                                 \
    }

OPTION_VERB(set_switching, switching, enum core_switching)
OPTION_VERB(set_bicasting, bicasting, enum core_bicasting)
OPTION_VERB(set_ignore_detect, ignore_detect, bool)
OPTION_VERB(set_draft_order, draft_order, bool)
OPTION_VERB(set_other_sgsn, prefer_other_sgsn, bool)
OPTION_VERB(set_no_gtp_numbers, no_gtp_numbers, bool)
OPTION_VERB(set_end_markers, end_markers, bool)
OPTION_VERB(set_empty_cr, empty_cr, bool)

static void set_timer(const struct lab_step *step)
{
    options_of(step)->timers_us[step->arguments[0].number] = step->arguments[1].number;
}

static void set_nas_sync(const struct lab_step *step)
{
    options_of(step)->has_nas_sync = true;
    options_of(step)->nas_sync = step->arguments[0].number & 0xf;
}

static void tolerate(const struct lab_step *step)
{
    lab_core_tolerate_faults(lab_core(step->world));
}

/* "none", or names such as uia2,uia1. `first` is the digit of the algorithm that RANAP calls 0. */
static void read_algorithms(const struct lab_step *step, const char *text, const char *prefix,
                            char first, struct core_algorithms *out)
{
    const char *next = text;

    out->count = 0;
    if (strcmp(text, "none") == 0)
        return;
    while (out->count < CORE_MAX_ALGORITHMS && strncmp(next, prefix, 3) == 0 && next[3] >= first &&
           next[3] <= '9') {
        out->items[out->count++] = (uint8_t)(next[3] - first);
        if (next[4] == '\0')
            return;
        if (next[4] != ',')
            break;
        next += 5;
    }
    lab_violation(step->world, NULL, "\"%s\" is not a list of algorithms; write none, or %s2,%s1",
                  text, prefix, prefix);
}

static void read_security(const struct lab_step *step, struct core_security *out)
{
    read_algorithms(step, step->arguments[0].text, "uia", '1', &out->integrity);
    read_algorithms(step, step->arguments[1].text, "uea", '0', &out->encryption);
}

static void set_security(const struct lab_step *step)
{
    read_security(step, &options_of(step)->security);
}

static void set_target_security(const struct lab_step *step)
{
    read_security(step, &options_of(step)->relocation);
}

/* ---- Faults ---- */

/* `place` is that of the optional <once|always>. */
static void arm(const struct lab_step *step, enum core_fault fault, unsigned place)
{
    const struct lab_argument *span = &step->arguments[place];

    options_of(step)->faults[fault] = span->given && span->number == 0 ? FAULT_ONCE : FAULT_ALWAYS;
}

static void refuse(const struct lab_step *step)
{
    const struct lab_argument *cause = &step->arguments[0];

    options_of(step)->refusal_cause = cause->given ? (enum ranap_cause)cause->number
                                                   : RANAP_CAUSE_RELOCATION_NOT_SUPPORTED_IN_TARGET;
    arm(step, FAULT_REFUSE, 1);
}

static void spoil_request(const struct lab_step *step)
{
    static const enum core_fault faults[] = {
        FAULT_EXTRA_RAB,     FAULT_LEAVE_OUT_RAB, FAULT_NO_IMSI,        FAULT_NO_INTEGRITY,
        FAULT_NO_ENCRYPTION, FAULT_WRONG_KEYS,    FAULT_SECOND_REQUEST,
    };

    arm(step, faults[step->arguments[0].number], 1);
}

static void spoil_forwarding(const struct lab_step *step)
{
    arm(step, step->arguments[0].number == 0 ? FAULT_NO_FORWARDING : FAULT_PARTIAL_FORWARDING, 1);
}

static void withhold_context(const struct lab_step *step)
{
    tolerate(step);
    arm(step, FAULT_NO_CONTEXT, 0);
}

static void spoil_container(const struct lab_step *step)
{
    options_of(step)->container_fault = (enum core_container_fault)step->arguments[0].number;
    options_of(step)->sends_faulty = true;
    tolerate(step);
    arm(step, FAULT_CONTAINER, 1);
}

static void refuse_bicast(const struct lab_step *step)
{
    const struct lab_argument *nsapi = &step->arguments[0];

    options_of(step)->refused_bicast_id = nsapi->given ? (uint8_t)nsapi->number : 0;
    arm(step, FAULT_REFUSE_BICAST, 1);
}

static void refuse_iuup(const struct lab_step *step)
{
    arm(step, FAULT_REFUSE_IUUP, 0);
}

static void behave(const struct lab_step *step)
{
    struct core_options *options = options_of(step);

    memset(options->faults, 0, sizeof(options->faults));
    memset(options->tamperings, 0, sizeof(options->tamperings));
    options->relocation = (struct core_security){0};
}

static void tamper(const struct lab_step *step, const char *name, struct core_tampering tampering)
{
    struct core_options *options = options_of(step);

    tampering.type = ranap_message_from_name(name);
    if (tampering.type == RANAP_UNKNOWN_MESSAGE) {
        lab_violation(step->world, NULL, "%s is not a RANAP message, so it cannot be altered",
                      name);
        return;
    }
    options->sends_faulty = options->tolerant = true;
    for (size_t i = 0; i < CORE_MAX_TAMPERINGS; i++) {
        if (options->tamperings[i].type == RANAP_UNKNOWN_MESSAGE) {
            options->tamperings[i] = tampering;
            return;
        }
    }
    lab_violation(step->world, NULL, "at most %d changes to messages can wait",
                  CORE_MAX_TAMPERINGS);
}

static void add_unknown_ie(const struct lab_step *step)
{
    tamper(step, step->arguments[1].text,
           (struct core_tampering){.kind = TAMPER_UNKNOWN_IE,
                                   .criticality = (enum per_criticality)step->arguments[0].number});
}

static void omit_or_repeat_ie(const struct lab_step *step)
{
    tamper(step, step->arguments[2].text,
           (struct core_tampering){
               .kind = step->arguments[0].number == 0 ? TAMPER_OMIT_IE : TAMPER_REPEAT_IE,
               .ie = (uint16_t)step->arguments[1].number,
           });
}

static void misorder_or_truncate(const struct lab_step *step)
{
    tamper(step, step->arguments[1].text,
           (struct core_tampering){.kind = step->arguments[0].number == 0 ? TAMPER_MISORDER
                                                                          : TAMPER_TRUNCATE});
}

#define IN_DOMAIN " [in <cs|ps>]"
#define WHICH_IU  " [at <rnc>]" IN_DOMAIN
#define HOW_OFTEN " [<once|always>]"

// clang-format off
const struct lab_verb lab_core_verbs[] = {
    /* Options. Where a choice is stored as a number, its order is that of the enum. */
    {"core switches downlink at <detect|complete>",
     "When an SGSN moves the downlink to the target; at first, at Complete.", set_switching, NULL},
    {"core <heeds|ignores> detect",
     "Ignoring it, the core acts on Relocation Complete alone.", set_ignore_detect, NULL},
    {"core follows the <standard|draft> order",
     "The draft updates the GGSN first, and releases the source on a timer.", set_draft_order, NULL},
    {"core bi-casts <nowhere|at-sgsn|at-ggsn>",
     "Seamless RABs are bi-cast by the core, not forwarded by the source.", set_bicasting, NULL},
    {"core prefers <own|other> sgsn",
     "Whether an SGSN that reaches the target still hands the UE to another.", set_other_sgsn, NULL},
    {"core numbers <all|ordered> packets",
     "With ordered, only RABs that require delivery order have GTP numbers.", set_no_gtp_numbers, NULL},
    {"core end markers <off|on>",
     "An End Marker follows the last packet on the old path.", set_end_markers, NULL},
    {"core opens connections <with|without> data",
     "Without, the SCCP CR is empty even if Relocation Request would fit.", set_empty_cr, NULL},
    {"core timer <trelocalloc|treloccomplete|release|procedure|t3-response|old-context|reorder> <duration>",
     "Sets one of the core's timers.", set_timer, NULL},
    {"core permits integrity <word> ciphering <word>",
     "Lists such as uia2,uia1 and uea1,uea0. With integrity none, security is never started.",
     set_security, NULL},
    {"core offers targets integrity <word> ciphering <word>",
     "Other lists for Relocation Request; none keeps the usual one.", set_target_security, NULL},
    {"core nas sync indicator <number>",
     "Each RAB carries this NAS Synchronisation Indicator.", set_nas_sync, NULL},
    {"core tolerates faults",
     "The core stops reporting what a lost message would explain.", tolerate, NULL},

    /* Actions. None waits unless its sentence says so. */
    {"core pages <ue>" IN_DOMAIN,
     "Paging, from the node where the UE is registered.", core_verb_page, NULL},
    {"<core> pages <ue> by imsi",
     "Paging from this node, with its Global CN-ID.", core_verb_page_from, NULL},
    {"core sends <number> nas to <ue>" IN_DOMAIN,
     "Numbered NAS messages, by Direct Transfer.", core_verb_send_nas, NULL},
    {"core secures <ue>" IN_DOMAIN, "Security Mode Command.", core_verb_secure, NULL},
    {"core sets up rab <rab> of <ue>", "RAB Assignment Request.", core_verb_set_up_rab, NULL},
    {"core modifies rab <rab> of <ue> to <number> kbit/s",
     "RAB Assignment Request with a new maximum bit rate.", core_verb_modify_rab, NULL},
    {"core releases rab <rab> of <ue>",
     "RAB Assignment Request; the PDP context is preserved.", core_verb_release_rab, NULL},
    {"core asks for data volume of <ue>", "Data Volume Report Request.", core_verb_ask_volume, NULL},
    {"core asks for contexts of <ue>", "SRNS Context Request.", core_verb_ask_contexts, NULL},
    {"core asks for location of <ue>" IN_DOMAIN,
     "Location Reporting Control.", core_verb_ask_location, NULL},
    {"core releases <ue>" WHICH_IU " [cause <cause>]",
     "Iu Release Command on one connection.", core_verb_release, NULL},
    {"core resets <ue>" WHICH_IU,
     "Reset Resource for one connection.", core_verb_reset_resource, NULL},
    {"core disconnects <ue>" WHICH_IU,
     "Releases the SCCP connection with no RANAP.", core_verb_drop_connection, NULL},
    {"<core> sends Reset to <rnc> [cause <cause>]",
     "Waits for the acknowledgement.", core_verb_reset, core_verb_reset_is_acknowledged},
    {"<sgsn> sends Echo to <rnc>",
     "GTP-U Echo Request; waits for the response.", core_verb_echo, core_verb_echo_is_answered},
    {"<sgsn> sends stray packet to <rnc>",
     "A G-PDU for no tunnel; waits for the Error Indication.",
     core_verb_stray_packet, core_verb_stray_is_answered},
    {"<core> sends to <rnc> raw <hex>",
     "Any octets as connectionless RANAP.", core_verb_raw_connectionless, NULL},
    {"core sends raw <hex> for <ue>" WHICH_IU,
     "Any octets as RANAP on the UE's connection.", core_verb_raw, NULL},
    {"core sends unknown procedure of criticality <reject|ignore|notify> for <ue>" WHICH_IU,
     "A procedure code that RANAP does not have.", core_verb_unknown_procedure, NULL},
    {"<core> crashes", "It forgets everything, and its links fail.", core_verb_crash, NULL},
    {"<core> restarts", "Its links come back, and it sends Reset.", core_verb_restart, NULL},
    {"expect <ue> registered at <core>",
     "The UE's context is in this node.", core_verb_expect_node, NULL},

    /* Faults. Each lasts until `core behaves`, unless it is given `once`. */
    {"core refuses relocation [cause <cause>]" HOW_OFTEN,
     "Relocation Preparation Failure.", refuse, NULL},
    {"core requests relocation <with-extra-rab|without-last-rab|without-imsi|without-security|"
     "without-ciphering|with-wrong-keys|twice>" HOW_OFTEN,
     "Alters Relocation Request.", spoil_request, NULL},
    {"core spoils container <no-integrity-key|no-ciphering-key|no-security|unequal-ciphering|"
     "two-instances|wrong-d-rnti|wrong-cell|bad-rrc|cut-short>" HOW_OFTEN,
     "Alters the source's container on its way to the target.", spoil_container, NULL},
    {"core sends <no|partial> forwarding list" HOW_OFTEN,
     "Relocation Command lists no RAB for forwarding, or all but the last.", spoil_forwarding, NULL},
    {"core withholds srns context" HOW_OFTEN,
     "Forward SRNS Context never reaches the target.", withhold_context, NULL},
    {"core refuses bi-casting [of nsapi <number>]" HOW_OFTEN,
     "The GGSN refuses, and the relocation is rolled back.", refuse_bicast, NULL},
    {"core refuses iu-up" HOW_OFTEN,
     "The MSC answers Initialisation with a Nack.", refuse_iuup, NULL},
    {"core adds unknown ie of criticality <reject|ignore|notify> to next <message>",
     "An IE that RANAP does not have.", add_unknown_ie, NULL},
    {"core <omits|repeats> ie <number> in next <message>",
     "By protocol IE id.", omit_or_repeat_ie, NULL},
    {"core <misorders|truncates> next <message>",
     "Swaps the first two IEs, or cuts off the last octet.", misorder_or_truncate, NULL},
    {"core behaves", "Ends all of the core's faults.", behave, NULL},
    {NULL, NULL, NULL, NULL},
};
// clang-format on
