/* Turns what happens to a UE into the source's events. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rnc/mobility/decide.h"
#include "rnc/reloc/forwarding.h"
#include "rnc/reloc/source_machine.h"

static bool is_in(const struct ue *ue, enum source_state state)
{
    return ue->outgoing != NULL && ue->outgoing->state == state;
}

static bool follows_update(const struct source *source)
{
    return source->request.type == RELOC_CELL_UPDATE || source->request.type == RELOC_URA_UPDATE;
}

static uint8_t bit_of(const struct iu *iu)
{
    return (uint8_t)(1U << iu_domain(iu));
}

bool source_is_under_way(const struct ue *ue)
{
    return ue->outgoing != NULL && !is_in(ue, SOURCE_WAITING);
}

bool source_has_triggered(const struct ue *ue)
{
    return is_in(ue, SOURCE_EXECUTING);
}

bool source_is_preparing(const struct iu *iu)
{
    const struct ue *ue = iu->ue;

    return is_in(ue, SOURCE_PREPARING) &&
           (ue->outgoing->relocation.domains & ~ue->outgoing->prepared & bit_of(iu)) != 0;
}

bool source_is_prepared(const struct iu *iu)
{
    const struct ue *ue = iu->ue;

    return source_is_under_way(ue) && !is_in(ue, SOURCE_CANCELLING) &&
           (ue->outgoing->prepared & bit_of(iu)) != 0;
}

static void raise_with(struct source *source, enum source_event event, enum ranap_cause cause,
                       const char *reason)
{
    source->relocation.cause = cause;
    source->relocation.reason = reason;
    source_raise(source, event);
}

/* ---- Beginning and cancelling ---- */

static void take_request(struct source *source, const struct reloc_request *request)
{
    source->request = *request;
    source->relocation.type = request->type;
    source->relocation.neighbour = request->neighbour;
}

bool source_relocate(struct ue *ue, const struct reloc_request *request,
                     char error[RELOC_ERROR_SIZE])
{
    struct reloc_request checked = *request;
    struct source *source = NULL;

    if (ue->outgoing != NULL)
        snprintf(error, RELOC_ERROR_SIZE, "it is being relocated already");
    else if (!source_check(ue, &checked, error))
        return false;
    else if (!reloc_has_room(ue->rnc))
        snprintf(error, RELOC_ERROR_SIZE, "the limit max-relocations is reached");
    else if ((source = rnc_allocate(ue->rnc, sizeof *source)) == NULL)
        snprintf(error, RELOC_ERROR_SIZE, "memory is short");
    if (source == NULL)
        return false;

    take_request(source, &checked);
    source->relocation.ticket = request->ticket;
    ue->outgoing = source;
    reloc_open(&source->relocation, ue);
    source_wait(source);
    return true;
}

bool source_cancel(struct ue *ue, enum ranap_cause cause)
{
    if (!is_in(ue, SOURCE_WAITING) && !is_in(ue, SOURCE_PREPARING) && !is_in(ue, SOURCE_SUSPENDING))
        return false;
    raise_with(ue->outgoing, SOURCE_EV_CANCEL, cause, NULL);
    return true;
}

static void begin_if_free(struct ue *ue, struct source *source)
{
    const bool free = follows_update(source) ? ue->procedure.kind == PROCEDURE_NONE
                                             : ue_is_free(ue) && ue->deferred_count == 0;

    if (!free && ue->role == UE_SERVING)
        return;
    /* Much may have changed during the wait. */
    if (!source_check(ue, &source->request, source->refusal)) {
        raise_with(source, SOURCE_EV_CANCEL, RANAP_CAUSE_NONE, source->refusal);
        return;
    }
    take_request(source, &source->request);
    source->relocation.domains = source_domains(ue, source->request.type);
    source_raise(source, SOURCE_EV_UE_FREE);
}

static bool awaits_nas(const struct ue *ue)
{
    return ue->nas_unconfirmed > 0 && timer_is_running(&ue->outgoing->nas_timer);
}

void source_settle(struct ue *ue)
{
    if (is_in(ue, SOURCE_WAITING)) {
        begin_if_free(ue, ue->outgoing);
    } else if (is_in(ue, SOURCE_SUSPENDING) && !rabs_await_snapshot(ue) && !awaits_nas(ue)) {
        if (source_can_trigger(ue->outgoing))
            source_raise(ue->outgoing, SOURCE_EV_BEARERS_SUSPENDED);
        else
            raise_with(ue->outgoing, SOURCE_EV_CANCEL, RANAP_CAUSE_RELOCATION_FAILURE_IN_TARGET,
                       reloc_involves_ue(ue->outgoing->request.type)
                           ? "the target gave no usable message for the UE"
                           : "Iur is down");
    }
}

/* ---- The core's answers ---- */

static void keep_message(struct source *source, const struct ranap_relocation_command *command)
{
    const bool gsm = source->request.type == RELOC_GSM;
    const struct per_octets message = gsm ? command->l3_information : command->container;

    /* 8.7.2: of two domains, only one need bring it. */
    if (!(gsm ? command->has_l3_information : command->has_container) || message.length == 0 ||
        source->message_memory != NULL)
        return;
    source->message_memory = rnc_allocate(source->relocation.ue->rnc, message.length);
    if (source->message_memory != NULL)
        source->message = (struct per_octets){
            memcpy(source->message_memory, message.data, message.length), message.length};
}

/* Returns whether this answers the Relocation Required of the attempt that is in progress. */
static bool takes_answer(struct iu *iu)
{
    struct source *source = iu->ue->outgoing;

    if (iu->owed_answers > 0) {
        iu->owed_answers--;
        return false;
    }
    if (!source_is_under_way(iu->ue) ||
        (source->relocation.domains & ~source->answered & bit_of(iu)) == 0) {
        COUNT(iu->core->rnc, RANAP_UNEXPECTED);
        return false;
    }
    source->answered |= bit_of(iu);
    return true;
}

void source_command(struct iu *iu, const struct ranap_message *message)
{
    const struct ranap_relocation_command *command = &message->relocation_command;
    struct ue *ue = iu->ue;
    struct source *source = ue->outgoing;

    /* 8.10.2: one that crosses our Cancel is ignored. */
    if (!takes_answer(iu) || source->state != SOURCE_PREPARING)
        return;
    source->prepared |= bit_of(iu);
    keep_message(source, command);
    for (size_t i = 0; i < command->release.count; i++) {
        struct rab *rab = rab_find(ue, iu_domain(iu), command->release.items[i]);
        if (rab != NULL)
            rab->refused = true;
    }
    if (iu_domain(iu) == DOMAIN_PS)
        forwarding_begin(ue, &command->forwarding);
    if (source->prepared == source->relocation.domains)
        source_raise(source, SOURCE_EV_ALL_COMMANDS);
}

static void end_cancel_on(struct ue *ue, enum domain domain)
{
    if (!is_in(ue, SOURCE_CANCELLING))
        return;
    ue->outgoing->cancelling &= (uint8_t) ~(1U << domain);
    if (ue->outgoing->cancelling == 0)
        source_raise(ue->outgoing, SOURCE_EV_ALL_CANCELLED);
}

static void take_failure(struct iu *iu, enum ranap_cause cause)
{
    if (!takes_answer(iu))
        return;
    /* 8.10.2: one that crosses our Cancel ends that procedure too. */
    if (is_in(iu->ue, SOURCE_PREPARING))
        raise_with(iu->ue->outgoing, SOURCE_EV_PREPARATION_FAILURE,
                   cause != RANAP_CAUSE_NONE ? cause : RANAP_CAUSE_UNSPECIFIED_FAILURE, NULL);
    else
        end_cancel_on(iu->ue, iu_domain(iu));
}

void source_preparation_failure(struct iu *iu, const struct ranap_message *message)
{
    take_failure(iu, message->relocation_preparation_failure.cause);
}

/* The connection keeps its order, so no answer to an attempt follows that attempt's Acknowledge. */
void source_cancel_acknowledge(struct iu *iu, const struct ranap_message *message)
{
    (void)message;
    if (iu->owed_cancel_acknowledges == 0) {
        end_cancel_on(iu->ue, iu_domain(iu));
        return;
    }
    if (iu->owed_answers > --iu->owed_cancel_acknowledges)
        iu->owed_answers = iu->owed_cancel_acknowledges;
    if (is_in(iu->ue, SOURCE_CANCELLING))
        iu->ue->outgoing->perhaps_cancelled |= bit_of(iu);
}

/* 10.3.4.2: the procedure has failed, but the core does not know. So a Command is cancelled. */
void source_faulty_answer(struct iu *iu, enum ranap_message_type type, enum ranap_cause cause)
{
    if (type == RANAP_RELOCATION_PREPARATION_FAILURE)
        take_failure(iu, cause);
    else if (type == RANAP_RELOCATION_CANCEL_ACKNOWLEDGE)
        source_cancel_acknowledge(iu, NULL);
    else if (type == RANAP_RELOCATION_COMMAND && source_is_preparing(iu))
        source_cancel(iu->ue, cause);
}

static bool has_open_domain(const struct source *source)
{
    for (enum domain domain = DOMAIN_CS; domain < DOMAINS; domain++)
        if (reloc_has_domain(&source->relocation, domain) &&
            ue_open_iu(source->relocation.ue, domain) != NULL)
            return true;
    return false;
}

void source_iu_ended(struct ue *ue, enum domain domain, enum ranap_cause cause)
{
    struct source *source = ue->outgoing;

    if (!source_is_under_way(ue) || !reloc_has_domain(&source->relocation, domain))
        return;
    if (source->state == SOURCE_CANCELLING)
        end_cancel_on(ue, domain);
    else if (source->state == SOURCE_EXECUTING && cause == RANAP_CAUSE_SUCCESSFUL_RELOCATION)
        source_raise(source, SOURCE_EV_RELOCATED);
    else if (source->state != SOURCE_EXECUTING || !has_open_domain(source))
        raise_with(source, SOURCE_EV_IU_ENDED,
                   cause != RANAP_CAUSE_NONE ? cause : RANAP_CAUSE_UNSPECIFIED_FAILURE,
                   "its Iu connection was released");
}

/* ---- The UE ---- */

static void take_return(struct source *source)
{
    raise_with(source, SOURCE_EV_UE_RETURNED, RANAP_CAUSE_FAILURE_IN_THE_RADIO_INTERFACE_PROCEDURE,
               "the UE came back from the handover");
}

bool source_rrc_answer(struct ue *ue, const struct rrc_message *message)
{
    if (!source_has_triggered(ue) || !reloc_involves_ue(ue->outgoing->request.type))
        return false;
    switch (message->type) {
    case RRC_PHYSICAL_CHANNEL_RECONFIGURATION_FAILURE:
    case RRC_TRANSPORT_CHANNEL_RECONFIGURATION_FAILURE:
    case RRC_RADIO_BEARER_RECONFIGURATION_FAILURE:
    case RRC_RADIO_BEARER_RELEASE_FAILURE:
    case RRC_RADIO_BEARER_SETUP_FAILURE:
    case RRC_HANDOVER_FROM_UTRAN_FAILURE:
        take_return(ue->outgoing);
        return true;
    default:
        return false;
    }
}

bool source_hears_update(struct ue *ue, const struct ue_camp *camp)
{
    struct source *source = ue->outgoing;

    if (source == NULL || source->state == SOURCE_CANCELLING)
        return true;
    if (source->state == SOURCE_EXECUTING) {
        if (!reloc_involves_ue(source->request.type))
            return false;
        ue->has_void_order = true;
        take_return(source);
    } else if (follows_update(source) && camp->neighbour == source->request.neighbour) {
        ue->camp = *camp;
        return false;
    } else if (source->state != SOURCE_WAITING || follows_update(source)) {
        raise_with(source, SOURCE_EV_CANCEL, RANAP_CAUSE_INTERACTION_WITH_OTHER_PROCEDURE,
                   "the UE has moved to another cell");
    }
    return true;
}

void source_follow_update(struct ue *ue)
{
    const struct reloc_request request = {
        .neighbour = ue->camp.neighbour,
        .has_type = true,
        .type = ue->camp.ura_update ? RELOC_URA_UPDATE : RELOC_CELL_UPDATE,
        .has_cell = true,
        .cell = ue->camp.cell,
        .cause = RANAP_CAUSE_RESOURCE_OPTIMISATION_RELOCATION,
    };
    char error[RELOC_ERROR_SIZE];

    if (is_in(ue, SOURCE_WAITING)) {
        take_request(ue->outgoing, &request);
    } else if (ue->outgoing == NULL && decide_on_update(ue) &&
               !source_relocate(ue, &request, error)) {
        ue_log(ue, LOG_LEVEL_INFO, "cannot relocate it after its update: %s", error);
        decide_note_failed_update(ue, RANAP_CAUSE_NONE);
    }
}

bool source_admits_nas(struct ue *ue, enum srb srb)
{
    if (!source_is_under_way(ue) || is_in(ue, SOURCE_CANCELLING))
        return true;
    if (source_has_triggered(ue))
        return false;
    if (ue->security.integrity.algorithm == F9_NONE)
        return true;
    if (ue->outgoing->nas_room[srb] == 0)
        return false;
    ue->outgoing->nas_room[srb]--;
    return true;
}

void source_nas_waits(struct ue *ue)
{
    if (source_is_under_way(ue) && reloc_involves_ue(ue->outgoing->request.type))
        source_cancel(ue, RANAP_CAUSE_INTERACTION_WITH_OTHER_PROCEDURE);
}
