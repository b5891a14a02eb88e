/* The target's state machine (TS 25.413 8.7 to 8.9), and what drives it after the requests. */
#include <stdlib.h>
#include <string.h>

#include "rnc/call/nas.h"
#include "rnc/call/release.h"
#include "rnc/call/security.h"
#include "rnc/mobility/decide.h"
#include "rnc/reloc/target_machine.h"

static void raise_with(struct target *target, enum target_event event, enum ranap_cause cause)
{
    if (target->state != TARGET_COMPLETED)
        target->relocation.cause =
            cause != RANAP_CAUSE_NONE ? cause : RANAP_CAUSE_UNSPECIFIED_FAILURE;
    target_raise(target, event);
}

/* TS 25.413 gives the target no timer, but each of its waits can last for ever. */
static void expired(struct timer *timer)
{
    struct target *target = OWNER_OF(timer, struct target, timer);

    switch (timer->kind) {
    case T_TARGET_PREPARE:
        raise_with(target, TARGET_EV_T_TARGET_PREPARE, RANAP_CAUSE_RELOCATION_FAILURE_IN_TARGET);
        break;
    case T_TARGET_TRIGGER:
        raise_with(target, TARGET_EV_T_TARGET_TRIGGER,
                   RANAP_CAUSE_RELEASE_DUE_TO_UTRAN_GENERATED_REASON);
        break;
    case T_TARGET_COMPLETE:
        raise_with(target, TARGET_EV_T_TARGET_COMPLETE,
                   RANAP_CAUSE_FAILURE_IN_THE_RADIO_INTERFACE_PROCEDURE);
        break;
    default:
        target_raise(target, TARGET_EV_T_TARGET_CONTEXT);
        break;
    }
}

static void start_timer(struct target *target, enum timer_kind kind)
{
    timer_start(&target->relocation.ue->rnc->timers, &target->timer, kind, expired);
}

/* 8.8.4, 8.9.5: on every Iu connection. */
static void tell_cores(struct ue *ue, enum ranap_message_type type)
{
    struct ranap_message message;

    message.type = type;
    for (enum domain domain = DOMAIN_CS; domain < DOMAINS; domain++)
        if (ue_open_iu(ue, domain) != NULL)
            iu_send(ue->iu[domain], &message);
}

/* ---- Actions. Each returns the event that follows from it, if any. ---- */

static enum target_event check_security(struct target *target)
{
    target->relocation.cause = target_adopt_security(target);
    if (target->relocation.cause != RANAP_CAUSE_NONE)
        return TARGET_EV_REFUSE;
    return target_is_allocated(target) ? TARGET_EV_ALLOCATED : TARGET_EV_NONE;
}

static enum target_event acknowledge(struct target *target)
{
    start_timer(target, T_TARGET_TRIGGER);
    target->relocation.cause = target_acknowledge(target);
    if (target->relocation.cause != RANAP_CAUSE_NONE)
        return TARGET_EV_ABORT;
    target->relocation.prepared_us = rnc_now(target->relocation.ue->rnc);
    return TARGET_EV_NONE;
}

static enum target_event detect(struct target *target)
{
    target->relocation.triggered_us = rnc_now(target->relocation.ue->rnc);
    start_timer(target, T_TARGET_COMPLETE);
    target_take_over(target);
    user_plane_hurry(&target->relocation.ue->rnc->plane);
    tell_cores(target->relocation.ue, RANAP_RELOCATION_DETECT);
    return TARGET_EV_NONE;
}

static enum target_event complete(struct target *target)
{
    struct ue *ue = target->relocation.ue;

    target->relocation.outcome = RELOC_COMPLETED;
    target->relocation.ended_us = ue->serving_since_us = rnc_now(ue->rnc);
    ue->role = UE_SERVING;
    decide_pause(ue);
    start_timer(target, T_TARGET_CONTEXT);
    target_restart_signalling(target);
    const bool all_serve = target_serve_rabs(target, false);
    user_plane_hurry(&ue->rnc->plane);
    tell_cores(ue, RANAP_RELOCATION_COMPLETE);
    return all_serve ? TARGET_EV_ALL_CONTEXTS : TARGET_EV_NONE;
}

static enum target_event serve(struct target *target)
{
    target_serve_rabs(target, true);
    return TARGET_EV_NONE;
}

/* A further relocation must wait until the uplink that the UE sends again has come and gone. */
static enum target_event serve_blind(struct target *target)
{
    ue_begin_timed(target->relocation.ue, PROCEDURE_UPLINK_IN_DOUBT, T_REORDER, ue_end);
    return serve(target);
}

static void leave_connection(const struct relocation *relocation, struct iu *iu)
{
    if (iu->state == IU_RELEASE_COMMANDED) {
        release_complete(iu);
    } else if (iu->state == IU_OPEN && relocation->prepared_us == 0) {
        iu_send_cause(iu, RANAP_RELOCATION_FAILURE, relocation->cause);
        iu_detach(iu, IU_CLOSING);
    } else {
        release_request(iu, relocation->cause);
        iu_detach(iu, IU_RELEASE_REQUESTED);
    }
}

/* A drift context goes back to being only that, for the UE is still using our cell. */
static enum target_event give_up(struct target *target)
{
    struct relocation *relocation = &target->relocation;
    struct ue *ue = relocation->ue;

    relocation->outcome = relocation->cause == RANAP_CAUSE_RELOCATION_CANCELLED ? RELOC_CANCELLED
                          : relocation->prepared_us == 0                        ? RELOC_REFUSED
                                                                                : RELOC_FAILED;
    for (enum domain domain = DOMAIN_CS; domain < DOMAINS; domain++)
        if (ue->iu[domain] != NULL)
            leave_connection(relocation, ue->iu[domain]);
    while (ue->rabs != NULL)
        rab_free(ue->rabs);

    if (ue->role == UE_DRIFT) {
        ue->had_iu = false;
        ue->stale_rbs = ue->stale_domains = 0;
        explicit_bzero(&ue->security, sizeof ue->security);
    } else if (relocation->triggered_us != 0) {
        release_rrc_connection(ue, RRC_RELEASE_UNSPECIFIED);
    } else {
        release_radio(ue);
    }
    return TARGET_EV_NONE;
}

/* ---- The machine ---- */

/* clang-format off */
static const struct transition {
    enum target_state from;
    enum target_event event;
    enum target_event (*action)(struct target *target);
    enum target_state to;
} transitions[] = {
    {TARGET_COLLECTING, TARGET_EV_ALL_REQUESTS,      check_security, TARGET_ALLOCATING},
    {TARGET_COLLECTING, TARGET_EV_IU_ENDED,          give_up,        TARGET_DONE},
    {TARGET_COLLECTING, TARGET_EV_ABORT,             give_up,        TARGET_DONE},
    {TARGET_COLLECTING, TARGET_EV_T_TARGET_PREPARE,  give_up,        TARGET_DONE},

    {TARGET_ALLOCATING, TARGET_EV_ALLOCATED,         acknowledge,    TARGET_PREPARED},
    {TARGET_ALLOCATING, TARGET_EV_REFUSE,            give_up,        TARGET_DONE},
    {TARGET_ALLOCATING, TARGET_EV_IU_ENDED,          give_up,        TARGET_DONE},
    {TARGET_ALLOCATING, TARGET_EV_ABORT,             give_up,        TARGET_DONE},
    {TARGET_ALLOCATING, TARGET_EV_T_TARGET_PREPARE,  give_up,        TARGET_DONE},

    {TARGET_PREPARED,   TARGET_EV_TRIGGER,           detect,         TARGET_DETECTED},
    {TARGET_PREPARED,   TARGET_EV_IU_ENDED,          give_up,        TARGET_DONE},
    {TARGET_PREPARED,   TARGET_EV_ABORT,             give_up,        TARGET_DONE},
    {TARGET_PREPARED,   TARGET_EV_T_TARGET_TRIGGER,  give_up,        TARGET_DONE},

    {TARGET_DETECTED,   TARGET_EV_UE_ANSWERED,       complete,       TARGET_COMPLETED},
    {TARGET_DETECTED,   TARGET_EV_IU_ENDED,          give_up,        TARGET_DONE},
    {TARGET_DETECTED,   TARGET_EV_ABORT,             give_up,        TARGET_DONE},
    {TARGET_DETECTED,   TARGET_EV_T_TARGET_COMPLETE, give_up,        TARGET_DONE},

    {TARGET_COMPLETED,  TARGET_EV_ALL_CONTEXTS,      serve,          TARGET_DONE},
    {TARGET_COMPLETED,  TARGET_EV_T_TARGET_CONTEXT,  serve_blind,    TARGET_DONE},
    {TARGET_COMPLETED,  TARGET_EV_IU_ENDED,          serve,          TARGET_DONE},
};
/* clang-format on */
_Static_assert(COUNT_OF(transitions) <= MAX_TRANSITIONS, "each row has a counter");

static const char *const state_names[] = {
    [TARGET_COLLECTING] = "collecting", [TARGET_ALLOCATING] = "allocating",
    [TARGET_PREPARED] = "prepared",     [TARGET_DETECTED] = "detected",
    [TARGET_COMPLETED] = "completed",   [TARGET_DONE] = "done",
};

static const char *const event_names[] = {
    [TARGET_EV_ALL_REQUESTS] = "all-requests",
    [TARGET_EV_ALLOCATED] = "allocated",
    [TARGET_EV_REFUSE] = "refuse",
    [TARGET_EV_TRIGGER] = "trigger",
    [TARGET_EV_UE_ANSWERED] = "ue-answered",
    [TARGET_EV_ALL_CONTEXTS] = "all-contexts",
    [TARGET_EV_IU_ENDED] = "iu-ended",
    [TARGET_EV_ABORT] = "abort",
    [TARGET_EV_T_TARGET_PREPARE] = "t-target-prepare",
    [TARGET_EV_T_TARGET_TRIGGER] = "t-target-trigger",
    [TARGET_EV_T_TARGET_COMPLETE] = "t-target-complete",
    [TARGET_EV_T_TARGET_CONTEXT] = "t-target-context",
};

bool target_transition(unsigned row, struct reloc_transition *transition)
{
    if (row >= COUNT_OF(transitions))
        return false;
    *transition = (struct reloc_transition){state_names[transitions[row].from],
                                            event_names[transitions[row].event],
                                            state_names[transitions[row].to]};
    return true;
}

static void destroy(struct target *target)
{
    struct ue *ue = target->relocation.ue;

    timer_stop(&ue->rnc->timers, &target->timer);
    timer_stop(&ue->rnc->timers, &target->repeat_timer);
    ue->incoming = NULL;
    explicit_bzero(target->domains, sizeof target->domains);
    explicit_bzero(&target->source, sizeof target->source);
    free(target);
}

void target_raise(struct target *target, enum target_event event)
{
    bool moved = false;

    while (event != TARGET_EV_NONE) {
        size_t row = 0;
        while (row < COUNT_OF(transitions) &&
               (transitions[row].from != target->state || transitions[row].event != event))
            row++;
        if (row == COUNT_OF(transitions))
            break;
        moved = true;
        target->relocation.ue->rnc->target_transitions[row]++;
        target->state = transitions[row].to;
        target->relocation.state = state_names[target->state];
        event = transitions[row].action != NULL ? transitions[row].action(target) : TARGET_EV_NONE;
    }
    if (moved && target->state == TARGET_DONE) {
        reloc_close(&target->relocation);
        destroy(target);
    }
}

void target_begin(struct target *target)
{
    target->state = TARGET_COLLECTING;
    target->relocation.state = state_names[TARGET_COLLECTING];
    start_timer(target, T_TARGET_PREPARE);
}

void target_discard(struct ue *ue)
{
    if (ue->incoming == NULL)
        return;
    reloc_unlist(&ue->incoming->relocation);
    destroy(ue->incoming);
}

/* ---- Events ---- */

static bool is_in(const struct ue *ue, enum target_state state)
{
    return ue->incoming != NULL && ue->incoming->state == state;
}

static void take_contexts(struct ue *ue, const struct ranap_rab_context_list *contexts)
{
    ue->incoming->has_contexts = true;
    for (size_t i = 0; i < contexts->count; i++) {
        struct rab *rab = rab_find(ue, DOMAIN_PS, contexts->items[i].rab_id);
        if (rab != NULL)
            rab->numbers = contexts->items[i].numbers;
    }
}

/* The source has let go of the UE, so we take it even if we cannot read what came with it. */
static void take_relocation_information(struct ue *ue, struct per_octets pdu)
{
    PER_ARENA(arena);
    struct ranap_decoded in;
    const enum per_verdict verdict = ranap_read(ue->rnc, pdu.data, pdu.length, &arena, &in);
    const struct ranap_relocation_information *information = &in.message.relocation_information;

    if ((verdict != PER_PROCEED && verdict != PER_PROCEED_AND_REPORT) ||
        in.message.type != RANAP_RELOCATION_INFORMATION)
        return;
    take_contexts(ue, &information->contexts);
    for (size_t i = 0; i < information->nas.count; i++) {
        const struct ranap_nas *nas = &information->nas.items[i];
        nas_defer(ue, (enum domain)nas->domain, nas->sapi, nas->nas_pdu);
    }
}

bool target_commit(struct ue *ue, const struct rnsap_relocation_commit *commit)
{
    if (!is_in(ue, TARGET_PREPARED))
        return false;
    ue->incoming->has_contexts = true; /* all that there will be */
    if (commit->relocation_information.length > 0)
        take_relocation_information(ue, commit->relocation_information);
    target_raise(ue->incoming, TARGET_EV_TRIGGER);
    return true;
}

void target_ue_detected(struct ue *ue)
{
    if (is_in(ue, TARGET_PREPARED) && reloc_involves_ue(ue->incoming->relocation.type))
        target_raise(ue->incoming, TARGET_EV_TRIGGER);
}

void target_context(struct iu *iu, const struct ranap_message *message)
{
    struct ue *ue = iu->ue;

    /* One that comes after the RABs have begun is of no use: they may never have needed it. */
    if (ue->incoming == NULL || ue->incoming->has_contexts || iu_domain(iu) != DOMAIN_PS)
        return;
    take_contexts(ue, &message->forward_srns_context.contexts);
    target_raise(ue->incoming, TARGET_EV_ALL_CONTEXTS);
}

static bool is_success(enum rrc_message_type type)
{
    return type == RRC_UTRAN_MOBILITY_INFORMATION_CONFIRM ||
           type == RRC_PHYSICAL_CHANNEL_RECONFIGURATION_COMPLETE ||
           type == RRC_RADIO_BEARER_RELEASE_COMPLETE ||
           type == RRC_RADIO_BEARER_RECONFIGURATION_COMPLETE ||
           type == RRC_HANDOVER_TO_UTRAN_COMPLETE;
}

bool target_rrc_answer(struct ue *ue, const struct rrc_message *message)
{
    if (is_success(message->type))
        target_ue_detected(ue); /* in case layer 2 has not said so */
    if (!is_in(ue, TARGET_DETECTED))
        return false;
    if (message->type == RRC_UTRAN_MOBILITY_INFORMATION_FAILURE) {
        raise_with(ue->incoming, TARGET_EV_ABORT,
                   RANAP_CAUSE_FAILURE_IN_THE_RADIO_INTERFACE_PROCEDURE);
        return true;
    }
    if (!is_success(message->type))
        return false;
    if (message->type == RRC_HANDOVER_TO_UTRAN_COMPLETE) {
        security_note_start(ue, &message->handover_to_utran_complete.start);
    } else if (message->complete.has_counter_sync) {
        security_note_start(ue, &message->complete.start);
        ue->incoming->answered = message->complete.pdcp_sns;
    }
    target_raise(ue->incoming, TARGET_EV_UE_ANSWERED);
    return true;
}

/* Once we have acknowledged, the source may have triggered: then one domain is better than none. */
void target_iu_ended(struct ue *ue, enum domain domain, enum ranap_cause cause)
{
    struct target *target = ue->incoming;

    if (target == NULL || target->state == TARGET_DONE ||
        !reloc_has_domain(&target->relocation, domain))
        return;
    if (target->state < TARGET_PREPARED ||
        (target->state == TARGET_COMPLETED && domain == DOMAIN_PS) ||
        (ue_open_iu(ue, DOMAIN_CS) == NULL && ue_open_iu(ue, DOMAIN_PS) == NULL))
        raise_with(target, TARGET_EV_IU_ENDED, cause);
}

void target_abort(struct ue *ue, enum ranap_cause cause)
{
    if (ue->incoming != NULL && ue->incoming->state != TARGET_DONE)
        raise_with(ue->incoming, TARGET_EV_ABORT, cause);
}
