/* Connection-oriented RANAP: what clause 10 and the state of a relocation let through, and to
 * where. */
#include <stdlib.h>

#include "rnc/call/assignment.h"
#include "rnc/call/deferred.h"
#include "rnc/call/nas.h"
#include "rnc/call/release.h"
#include "rnc/call/reporting.h"
#include "rnc/call/security.h"
#include "rnc/reloc/source.h"
#include "rnc/reloc/target.h"
#include "rnc/reloc/transfer.h"

static void take_common_id(struct iu *iu, const struct ranap_message *message)
{
    ue_set_imsi(iu->ue, message->common_id.imsi);
}

static void refuse_security_mode(struct iu *iu, const struct ranap_message *message,
                                 enum ranap_cause cause)
{
    (void)message;
    iu_send_cause(iu, RANAP_SECURITY_MODE_REJECT, cause);
}

enum trait {
    NEEDS_FREE_UE = 1, /* waits for its turn */
    OUTLIVES_UE = 2,   /* makes sense after the UE has left */
    ANSWERS_US = 4,    /* may come whatever a relocation's state */
};

/* A procedure has a `refuse` exactly if it has a reply, which can also carry diagnostics. */
static const struct handler {
    void (*take)(struct iu *iu, const struct ranap_message *message);
    void (*refuse)(struct iu *iu, const struct ranap_message *message, enum ranap_cause cause);
    unsigned traits;
} handlers[RANAP_MESSAGE_TYPE_COUNT] = {
    [RANAP_DIRECT_TRANSFER] = {nas_from_core, NULL, 0},
    [RANAP_COMMON_ID] = {take_common_id, NULL, 0},
    [RANAP_LOCATION_REPORTING_CONTROL] = {reporting_location_control, NULL, 0},
    [RANAP_SECURITY_MODE_COMMAND] = {security_mode_command, refuse_security_mode, NEEDS_FREE_UE},
    [RANAP_RAB_ASSIGNMENT_REQUEST] = {assignment_request, assignment_refuse, NEEDS_FREE_UE},
    [RANAP_DATA_VOLUME_REPORT_REQUEST] = {reporting_volumes, reporting_refuse_volumes, OUTLIVES_UE},
    [RANAP_SRNS_CONTEXT_REQUEST] = {transfer_context_request, transfer_refuse, OUTLIVES_UE},
    [RANAP_SRNS_DATA_FORWARD_COMMAND] = {transfer_forward_command, NULL, OUTLIVES_UE},
    [RANAP_RELOCATION_COMMAND] = {source_command, NULL, ANSWERS_US},
    [RANAP_RELOCATION_PREPARATION_FAILURE] = {source_preparation_failure, NULL, ANSWERS_US},
    [RANAP_RELOCATION_CANCEL_ACKNOWLEDGE] = {source_cancel_acknowledge, NULL, ANSWERS_US},
    [RANAP_FORWARD_SRNS_CONTEXT] = {target_context, NULL, ANSWERS_US},
};

enum per_verdict ranap_read(struct rnc *rnc, const uint8_t *pdu, size_t length,
                            struct per_arena *arena, struct ranap_decoded *decoded)
{
    const enum per_verdict verdict = ranap_decode(pdu, length, arena, decoded);

    COUNT(rnc, RANAP_RECEIVED);
    if (verdict == PER_PROCEED)
        return verdict;
    limit_note_arena(rnc, arena);
    if (decoded->cause == RANAP_CAUSE_TRANSFER_SYNTAX_ERROR)
        COUNT(rnc, RANAP_UNDECODABLE);
    else
        COUNT(rnc, RANAP_FAULTY);
    rnc_log(rnc, LOG_LEVEL_WARNING, "faulty RANAP message %s: %s",
            ranap_message_name(decoded->message.type), ranap_cause_name(decoded->cause));
    return verdict;
}

void ranap_unexpected(enum ranap_message_type type, struct ranap_message *reply)
{
    *reply = (struct ranap_message){
        .type = RANAP_ERROR_INDICATION,
        .error_indication = {.has_cause = true,
                             .cause = RANAP_CAUSE_MESSAGE_NOT_COMPATIBLE_WITH_RECEIVER_STATE,
                             .has_diagnostics = true},
    };
    ranap_diagnose_procedure(type, &reply->error_indication.diagnostics);
}

static void indicate_error(struct iu *iu, const struct ranap_decoded *in)
{
    struct ranap_message reply;

    if (!rnc_may_reply_to_error(iu->core->rnc))
        return;
    ranap_error_indication_for(in, &reply);
    iu_send(iu, &reply);
}

static void indicate_unexpected(struct iu *iu, enum ranap_message_type type)
{
    struct ranap_message reply;

    COUNT(iu->core->rnc, RANAP_UNEXPECTED);
    if (!rnc_may_reply_to_error(iu->core->rnc))
        return;
    ranap_unexpected(type, &reply);
    iu_send(iu, &reply);
}

/* 10.3.4.2: faults go in the procedure's reply, or in an Error Indication if it has none. */
static void report_faults(struct iu *iu, const struct ranap_decoded *in, bool has_reply)
{
    if (in->verdict == PER_PROCEED || !in->has_diagnostics)
        return;
    if (has_reply && iu->faults == NULL)
        iu->faults = rnc_allocate(iu->core->rnc, sizeof *iu->faults);
    if (!has_reply || iu->faults == NULL) {
        indicate_error(iu, in);
        return;
    }
    iu->faults->verdict = in->verdict;
    iu->faults->has_diagnostics = true;
    iu->faults->diagnostics = in->diagnostics;
}

static void take_relocation_request(struct iu *iu, const struct ranap_decoded *in)
{
    /* 8.7.4: a second one on the same connection is discarded. */
    if (iu->state != IU_AWAITING_REQUEST) {
        COUNT(iu->core->rnc, RANAP_UNEXPECTED);
        return;
    }
    report_faults(iu, in, true);
    target_request(iu, in);
}

static void take_for_ue(struct iu *iu, const struct handler *handler,
                        const struct ranap_decoded *in, struct per_octets pdu, bool its_turn)
{
    struct ue *ue = iu->ue;
    enum ranap_cause refusal = in->verdict == PER_REFUSE ? in->cause : RANAP_CAUSE_NONE;

    if ((handler->traits & ANSWERS_US) == 0) {
        /* 8.6.2: once prepared, a connection hears nothing but Iu Release Command. */
        if (source_is_prepared(iu) ||
            (ue->role == UE_GONE && (handler->traits & OUTLIVES_UE) == 0)) {
            COUNT(ue->rnc, RANAP_IGNORED);
            return;
        }
        /* 8.6.2, the second alternative: the relocation goes on, and the new procedure ends. */
        if (refusal == RANAP_CAUSE_NONE && handler->refuse != NULL && source_is_preparing(iu))
            refusal = RANAP_CAUSE_RELOCATION_TRIGGERED;
    }
    if (refusal == RANAP_CAUSE_NONE && (handler->traits & NEEDS_FREE_UE) != 0 &&
        (!ue_is_free(ue) || (ue->deferred_count > 0 && !its_turn))) {
        const struct deferred item = {.kind = DEFERRED_RANAP,
                                      .domain = iu_domain(iu),
                                      .sccp = iu->sccp,
                                      .length = pdu.length};
        if (deferred_add(ue, &item, pdu.data))
            return;
        refusal = RANAP_CAUSE_NO_RESOURCE_AVAILABLE;
    }

    report_faults(iu, in, handler->refuse != NULL);
    if (refusal == RANAP_CAUSE_NONE)
        handler->take(iu, &in->message);
    else if (handler->refuse != NULL)
        handler->refuse(iu, &in->message, refusal);
}

static void dispatch(struct iu *iu, const struct ranap_decoded *in, struct per_octets pdu,
                     bool its_turn)
{
    struct rnc *rnc = iu->core->rnc;
    const enum ranap_message_type type = in->message.type;

    if (type == RANAP_IU_RELEASE_COMMAND) {
        report_faults(iu, in, true);
        release_commanded(iu, in->message.iu_release_command.cause);
    } else if (type == RANAP_RELOCATION_REQUEST) {
        take_relocation_request(iu, in);
    } else if (type == RANAP_ERROR_INDICATION) {
        COUNT(rnc, RANAP_ERRORS_RECEIVED);
        rnc_log(rnc, LOG_LEVEL_WARNING, "core %s indicates an error: %s", iu->core->config->name,
                ranap_cause_name(ranap_message_cause(&in->message)));
    } else if (handlers[type].take == NULL || iu->state == IU_AWAITING_REQUEST) {
        indicate_unexpected(iu, type);
    } else if (iu->state == IU_OPEN) {
        take_for_ue(iu, &handlers[type], in, pdu, its_turn);
    } else {
        COUNT(rnc, RANAP_UNEXPECTED); /* it has crossed our release */
    }
}

void iu_receive(struct iu *iu, const uint8_t *pdu, size_t length)
{
    PER_ARENA(arena);
    struct ranap_decoded in;

    switch (ranap_read(iu->core->rnc, pdu, length, &arena, &in)) {
    case PER_PROCEED:
    case PER_PROCEED_AND_REPORT:
    case PER_REFUSE:
        dispatch(iu, &in, (struct per_octets){pdu, length}, false);
        break;
    case PER_FAIL_LOCALLY:
        if (iu->state == IU_OPEN)
            source_faulty_answer(iu, in.message.type, in.cause);
        break;
    case PER_ERROR_INDICATION:
        indicate_error(iu, &in);
        break;
    case PER_IGNORE_SILENTLY:
        break;
    }
}

void iu_replay(struct iu *iu, const uint8_t *pdu, size_t length)
{
    PER_ARENA(arena);
    struct ranap_decoded in;

    ranap_decode(pdu, length, &arena, &in);
    dispatch(iu, &in, (struct per_octets){pdu, length}, true);
}
