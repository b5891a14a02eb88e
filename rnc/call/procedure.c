/* One procedure at a time for each UE, and what comes next when it ends. */
#include "rnc/call/assignment.h"
#include "rnc/call/connection.h"
#include "rnc/call/deferred.h"
#include "rnc/call/nas.h"
#include "rnc/call/paging.h"
#include "rnc/call/release.h"
#include "rnc/call/security.h"
#include "rnc/mobility/active_set.h"
#include "rnc/mobility/drift.h"
#include "rnc/mobility/iur.h"
#include "rnc/mobility/state.h"
#include "rnc/mobility/update.h"
#include "rnc/reloc/source.h"
#include "rnc/reloc/target.h"
#include "rnc/reloc/transfer.h"

#define RRC_TRANSACTIONS 4

void ue_touch(struct ue *ue)
{
    if (!ue->unsettled)
        TAILQ_INSERT_TAIL(&ue->rnc->unsettled, ue, unsettled_link);
    ue->unsettled = true;
}

static void procedure_expired(struct timer *timer)
{
    struct ue *ue = OWNER_OF(timer, struct ue, procedure.timer);

    ue->procedure.timed_out(ue);
}

uint8_t ue_begin_timed(struct ue *ue, enum procedure_kind kind, enum timer_kind timer,
                       void (*timed_out)(struct ue *ue))
{
    ue->procedure.kind = kind;
    ue->procedure.timed_out = timed_out;
    ue->procedure.transaction = (uint8_t)((ue->procedure.transaction + 1U) % RRC_TRANSACTIONS);
    timer_start(&ue->rnc->timers, &ue->procedure.timer, timer, procedure_expired);
    return ue->procedure.transaction;
}

uint8_t ue_begin(struct ue *ue, enum procedure_kind kind)
{
    return ue_begin_timed(ue, kind, T_RRC, release_lost_ue);
}

void ue_end(struct ue *ue)
{
    ue->procedure.kind = PROCEDURE_NONE;
    timer_stop(&ue->rnc->timers, &ue->procedure.timer);
    ue_touch(ue);
}

void ue_abandon_procedure(struct ue *ue)
{
    if (ue->procedure.kind == PROCEDURE_STATE_SWITCH)
        state_switch_answered(ue, false);
    security_abandon(ue);
    assignment_abandon(ue);
    ue_end(ue);
}

bool ue_is_awake(const struct ue *ue)
{
    return ue->role == UE_SERVING && !state_is_asleep(ue->state) && !ue->camp.awaits_confirm;
}

static bool is_idle(const struct ue *ue)
{
    return ue_is_awake(ue) && ue->procedure.kind == PROCEDURE_NONE && ue->incoming == NULL &&
           !source_is_under_way(ue);
}

static bool has_chores(const struct ue *ue)
{
    return !ue->knows_capability || ue->procedure.security != NULL || ue->stale_rbs != 0 ||
           ue->procedure.assignment != NULL || ue->stale_domains != 0 || ue->has_stale_link;
}

bool ue_is_free(const struct ue *ue)
{
    return is_idle(ue) && !has_chores(ue);
}

/* Returns whether there was anything to do. */
static bool start_next(struct ue *ue)
{
    if (!ue->knows_capability)
        connection_ask_capability(ue);
    else if (ue->procedure.security != NULL)
        security_begin(ue);
    else if (ue->has_stale_link)
        active_set_remove_stale_link(ue);
    else if (ue->stale_rbs != 0)
        assignment_release_stale_bearers(ue);
    else if (ue->procedure.assignment != NULL)
        assignment_continue(ue);
    else if (ue->stale_domains != 0)
        nas_release_stale_domains(ue);
    else
        return deferred_run_next(ue);
    return true;
}

static bool has_iu(const struct ue *ue)
{
    return ue->iu[DOMAIN_CS] != NULL || ue->iu[DOMAIN_PS] != NULL;
}

static void guard_expired(struct timer *timer)
{
    struct ue *ue = OWNER_OF(timer, struct ue, guard_timer);

    if (ue->incoming != NULL)
        ue_guard(ue);
    else if (ue->role == UE_DRIFT)
        drift_release(ue);
    else
        release_call(ue, RANAP_CAUSE_RELEASE_DUE_TO_UTRAN_GENERATED_REASON);
}

void ue_guard(struct ue *ue)
{
    timer_start(&ue->rnc->timers, &ue->guard_timer, T_UNUSED, guard_expired);
}

static void settle_serving(struct ue *ue)
{
    if (ue->had_iu && !has_iu(ue) && ue->outgoing == NULL && ue->incoming == NULL) {
        release_rrc_connection(ue, RRC_RELEASE_NORMAL);
        return;
    }
    if (ue->camp.awaits_confirm && ue->outgoing == NULL)
        update_confirm_without_relocation(ue);
    while (is_idle(ue) && start_next(ue))
        continue;
    if (state_is_asleep(ue->state) && ue->incoming == NULL &&
        (has_chores(ue) || ue->deferred_count > 0 || ue->outgoing != NULL))
        paging_wake(ue);
}

/* Layer 2 and the worker no longer hold what we think they do, so not even the UE can be told. */
static void drop_cut_off(struct ue *ue)
{
    const bool has_left = source_has_triggered(ue);

    target_abort(ue, RANAP_CAUSE_NO_RESOURCE_AVAILABLE);
    release_radio(ue);
    if (!has_left)
        release_call(ue, RANAP_CAUSE_NO_RESOURCE_AVAILABLE);
}

void ue_settle(struct ue *ue)
{
    if (ue->cut_off && ue->role != UE_GONE)
        drop_cut_off(ue);
    if (ue->broken) {
        ue->broken = false;
        release_call(ue, RANAP_CAUSE_NO_RESOURCE_AVAILABLE);
    }
    release_settle(ue);
    if (ue->role == UE_SERVING)
        settle_serving(ue);
    source_settle(ue);
    transfer_settle(ue);
    if (ue->role != UE_GONE || ue->unsettled)
        return;

    if (has_iu(ue) || ue->rabs != NULL || ue->outgoing != NULL || ue->incoming != NULL) {
        if (!timer_is_running(&ue->guard_timer))
            ue_guard(ue);
        return;
    }
    ue_free(ue);
}
