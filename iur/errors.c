/* Cause and Criticality Diagnostics, to and from plain values. */
#include <RnsapDiagnostics.h>
#include <RnsapIeError.h>
#include <RnsapIeErrors.h>
#include <RnsapLevel.h>
#include <RnsapMessageStructure.h>
#include <RnsapTypeOfError.h>

#include "iur/schema.h"

/* A cause is the number of its alternative in the CHOICE, then 8 bits for its value there. */
#define GROUP_SIZE 0x100

#define SHORT_TRANSACTION_ID_MAX 127
#define MAX_PARENTS              (sizeof((struct per_ie_error){0}.parents) / sizeof(struct per_ie_parent))

static bool is_in_a_group(enum rnsap_cause cause)
{
    return cause >= RNSAP_CAUSE_RADIO_NETWORK && cause < RNSAP_CAUSE_MISC + GROUP_SIZE;
}

const char *rnsap_cause_name(enum rnsap_cause cause)
{
    static const char *const groups[] = {"radio-network", "transport", "protocol", "misc"};
    if (!is_in_a_group(cause))
        return "none";
    unsigned group = cause / GROUP_SIZE - 1;
    int place = (int)(cause % GROUP_SIZE);
    asn_INTEGER_specifics_t *names = asn_DEF_RnsapCause.elements[group].type->specifics;
    return place < names->map_count ? names->value2enum[place].enum_name : groups[group];
}

/* Every alternative is a long, so any member of the union stands for all. */
static enum per_reading read_cause(const RnsapCause_t *in, enum rnsap_cause *cause)
{
    if (in->present == RnsapCause_PR_NOTHING || in->choice.misc >= GROUP_SIZE)
        *cause = RNSAP_CAUSE_UNSPECIFIED;
    else
        *cause = (enum rnsap_cause)(in->present * GROUP_SIZE + in->choice.misc);
    return PER_READ;
}

static void write_cause(struct per_builder *builder, const enum rnsap_cause *plain,
                        RnsapCause_t *out)
{
    enum rnsap_cause cause = *plain;
    if (!is_in_a_group(cause))
        per_build_fail(builder);
    out->present = cause / GROUP_SIZE;
    out->choice.misc = cause % GROUP_SIZE;
}

static bool cause_is_absent(const void *plain)
{
    return *(const enum rnsap_cause *)plain == RNSAP_CAUSE_NONE;
}

RNSAP_TYPE(cause, RnsapCause, enum rnsap_cause, cause, .is_absent = cause_is_absent);

/* 9.2.1.59: the two forms are compared by value. */
uint16_t rnsap_transaction_id_read(const RnsapTransactionId_t *id)
{
    bool is_short = id->present == RnsapTransactionId_PR_shortId;
    return (uint16_t)(is_short ? id->choice.shortId : id->choice.longId);
}

void rnsap_transaction_id_write(uint16_t number, RnsapTransactionId_t *id)
{
    bool is_short = number <= SHORT_TRANSACTION_ID_MAX;
    id->present = is_short ? RnsapTransactionId_PR_shortId : RnsapTransactionId_PR_longId;
    *(is_short ? &id->choice.shortId : &id->choice.longId) = number;
}

static struct per_ie_error read_ie_error(const RnsapIeError_t *in)
{
    const long *type = per_extension_find(in->extensions, RNSAP_IE_TYPE_OF_ERROR);
    const RnsapMessageStructure_t *levels =
        per_extension_find(in->extensions, RNSAP_IE_MESSAGE_STRUCTURE);
    struct per_ie_error error = {
        .criticality = (enum per_criticality)in->criticality,
        .type = type && *type == RnsapTypeOfError_missing ? PER_MISSING : PER_NOT_UNDERSTOOD,
        .id = (uint16_t)in->id,
        .has_repetition = in->repetitionNumber != NULL,
        .repetition = (uint8_t)(in->repetitionNumber ? *in->repetitionNumber : 0),
    };
    for (int i = 0; levels && i < levels->list.count && error.parent_count < MAX_PARENTS; i++) {
        const RnsapLevel_t *level = levels->list.array[i];
        error.parents[error.parent_count++] = (struct per_ie_parent){
            (uint16_t)level->id,
            (uint16_t)(level->repetitionNumber ? *level->repetitionNumber : 0)};
    }
    return error;
}

static void write_ie_error(struct per_builder *builder, const struct per_ie_error *error,
                           RnsapIeError_t *out)
{
    if (error->parent_count > MAX_PARENTS)
        per_build_fail(builder);
    out->criticality = error->criticality;
    out->id = error->id;
    out->repetitionNumber = per_optional(builder, error->has_repetition, error->repetition);
    if (error->parent_count > 0) {
        RnsapMessageStructure_t *levels =
            per_extension_add(builder, &out->extensions, RNSAP_IE_MESSAGE_STRUCTURE, PER_IGNORE,
                              &asn_DEF_RnsapMessageStructure);
        for (size_t i = 0; i < error->parent_count; i++) {
            const struct per_ie_parent *parent = &error->parents[i];
            RnsapLevel_t *level = PER_APPEND(builder, levels);
            level->id = parent->id;
            level->repetitionNumber =
                per_optional(builder, parent->repetition > 0, parent->repetition);
        }
    }
    long *type = per_extension_add(builder, &out->extensions, RNSAP_IE_TYPE_OF_ERROR, PER_IGNORE,
                                   &asn_DEF_RnsapTypeOfError);
    *type = error->type;
}

static enum per_reading read_diagnostics(const RnsapDiagnostics_t *in,
                                         struct rnsap_diagnostics *out)
{
    *out = (struct rnsap_diagnostics){
        .has_procedure = in->procedureID != NULL,
        .has_triggering_message = in->triggeringMessage != NULL,
        .has_procedure_criticality = in->procedureCriticality != NULL,
        .has_transaction_id = in->transactionID != NULL,
    };
    if (in->procedureID) {
        out->procedure_code = (uint8_t)in->procedureID->procedureCode;
        out->dd_mode = (enum rnsap_dd_mode)in->procedureID->ddMode;
    }
    if (in->triggeringMessage)
        out->triggering_message = (enum per_message_kind)in->triggeringMessage[0];
    if (in->procedureCriticality)
        out->procedure_criticality = (enum per_criticality)in->procedureCriticality[0];
    if (in->transactionID)
        out->transaction_id = rnsap_transaction_id_read(in->transactionID);
    for (int i = 0; in->ies && i < in->ies->list.count && i < PER_MAX_IE_ERRORS; i++)
        out->ies[out->ie_count++] = read_ie_error(in->ies->list.array[i]);
    return PER_READ;
}

static void write_diagnostics(struct per_builder *builder, const struct rnsap_diagnostics *in,
                              RnsapDiagnostics_t *out)
{
    if (in->ie_count > PER_MAX_IE_ERRORS)
        per_build_fail(builder);
    if (in->has_procedure) {
        PER_NEW(builder, out->procedureID);
        out->procedureID->procedureCode = in->procedure_code;
        out->procedureID->ddMode = in->dd_mode;
    }
    out->triggeringMessage =
        per_optional(builder, in->has_triggering_message, in->triggering_message);
    out->procedureCriticality =
        per_optional(builder, in->has_procedure_criticality, in->procedure_criticality);
    if (in->has_transaction_id)
        rnsap_transaction_id_write(in->transaction_id, PER_NEW(builder, out->transactionID));
    if (in->ie_count > 0)
        PER_NEW(builder, out->ies);
    for (size_t i = 0; i < in->ie_count; i++)
        write_ie_error(builder, &in->ies[i], PER_APPEND(builder, out->ies));
}

RNSAP_TYPE(diagnostics, RnsapDiagnostics, struct rnsap_diagnostics, diagnostics);
const struct per_ie_type rnsap_ie_type_of_error = {.asn = &asn_DEF_RnsapTypeOfError};
const struct per_ie_type rnsap_ie_message_structure = {.asn = &asn_DEF_RnsapMessageStructure};
