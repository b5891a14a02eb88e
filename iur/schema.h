/* What the codec's files share: the types of the IEs, and the tables of the messages. */
#ifndef IUR_SCHEMA_H
#define IUR_SCHEMA_H

#include <RnsapCause.h>
#include <RnsapPdu.h>
#include <RnsapSai.h>
#include <RnsapUra.h>

#include "iu/per/ie.h"
#include "iur/messages.h"

/* Defines rnsap_ie_NAME from read_FORM() and write_FORM(), which have precise types. */
#define RNSAP_TYPE(name, Asn, Plain, form, ...)                                                    \
    static enum per_reading read_any_##name(const void *asn, void *plain)                          \
    {                                                                                              \
        return read_##form(asn, plain);                                                            \
    }                                                                                              \
    static void write_any_##name(struct per_builder *builder, const void *plain, void *asn)        \
    {                                                                                              \
        write_##form(builder, plain, asn);                                                         \
    }                                                                                              \
    const struct per_ie_type rnsap_ie_##name = {.asn = &asn_DEF_##Asn,                             \
                                                .plain_size = sizeof(Plain),                       \
                                                .read = read_any_##name,                           \
                                                .write = write_any_##name,                         \
                                                __VA_ARGS__}

/* The members of a rule that every rule has. */
#define RNSAP_RULE(ie, text, how_critical, how_present, ie_type)                                   \
    .id = RNSAP_IE_##ie, .name = (text), .criticality = PER_##how_critical,                        \
    .presence = PER_##how_present, .type = (ie_type)

/* ies.c */
extern const struct per_ie_type rnsap_ie_rnc_id, rnsap_ie_rnti, rnsap_ie_id16, rnsap_ie_uc_id,
    rnsap_ie_imsi, rnsap_ie_permanent_identity, rnsap_ie_sai, rnsap_ie_cs_domain,
    rnsap_ie_ps_domain, rnsap_ie_ura, rnsap_ie_cell_area, rnsap_ie_relocation_information,
    rnsap_ie_l3_information, rnsap_ie_propagation_delay, rnsap_ie_support, rnsap_ie_release,
    rnsap_ie_drx_coefficient, rnsap_ie_paging_area, rnsap_ie_cn_page;

/* errors.c */
extern const struct per_ie_type rnsap_ie_cause, rnsap_ie_diagnostics, rnsap_ie_type_of_error,
    rnsap_ie_message_structure;

/* channels.c */
extern const struct per_ie_type rnsap_ie_ul_dpch, rnsap_ie_dl_dpch, rnsap_ie_dchs,
    rnsap_ie_traffic_class, rnsap_ie_bearers, rnsap_ie_queuing_time, rnsap_ie_sir;

/* links.c */
extern const struct per_ie_type rnsap_ie_requested_links, rnsap_ie_established_links,
    rnsap_ie_cause_level, rnsap_ie_deleted_links, rnsap_ie_failed_object, rnsap_ie_restored_object;

uint16_t rnsap_transaction_id_read(const RnsapTransactionId_t *id);
void rnsap_transaction_id_write(uint16_t number, RnsapTransactionId_t *id);

/* procedures.c */
struct rnsap_message_spec {
    const char *name;
    enum per_message_kind kind;
    uint8_t procedure_code;
    enum rnsap_dd_mode dd_mode;
    enum per_criticality criticality;
    struct per_message_rules rules;
};

#define RNSAP_EXTENDED_TYPES 3
extern const struct per_extension_rules rnsap_extension_rules[RNSAP_EXTENDED_TYPES];

/* Any type that is not known gives the entry of RNSAP_UNKNOWN_MESSAGE, which has no rules. */
const struct rnsap_message_spec *rnsap_spec_of(enum rnsap_message_type type);
enum rnsap_message_type rnsap_type_of(enum per_message_kind kind, long procedure_code,
                                      long dd_mode);

/* A PDU with its IEs decoded and checked. Each pointer is NULL if decoding did not get that far. */
struct rnsap_tree {
    RnsapPdu_t *pdu;
    RnsapEnvelope_t *envelope;
    PerMessage_t *message;
    enum per_message_kind kind;
    enum rnsap_message_type type;
    struct per_check check;
};

void rnsap_tree_decode(struct per_octets pdu, struct per_arena *arena, struct rnsap_tree *tree);

#endif
