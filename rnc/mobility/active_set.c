#include "rnc/mobility/active_set.h"

#include <string.h>

#include "rnc/call/deferred.h"
#include "rnc/call/rab.h"
#include "rnc/call/release.h"
#include "rnc/call/reporting.h"
#include "rnc/call/uu.h"
#include "rnc/mobility/decide.h"
#include "rnc/mobility/iur.h"
#include "rnc/reloc/source.h"

const struct ue_link *active_set_find(const struct ue *ue, uint16_t code)
{
    for (unsigned i = 0; i < ue->link_count; i++)
        if (ue->links[i].code == code)
            return &ue->links[i];
    return NULL;
}

const struct ue_link *active_set_drift_link(const struct ue *ue)
{
    for (unsigned i = 0; i < ue->link_count; i++)
        if (ue->links[i].neighbour != NO_NEIGHBOUR)
            return &ue->links[i];
    return NULL;
}

bool active_set_is_all_drift(const struct ue *ue)
{
    return ue->link_count == 1 && active_set_drift_link(ue) != NULL;
}

static void finish(struct ue *ue)
{
    const struct config_cell *cell = NULL;

    for (unsigned i = 0; i < ue->link_count && cell != ue->cell; i++)
        if (ue->links[i].neighbour == NO_NEIGHBOUR)
            cell = rnc_find_cell(ue->rnc, ue->links[i].cell);
    if (cell != NULL)
        reporting_set_cell(ue, cell);
    ue_end(ue);
    decide_on_active_set(ue);
}

static void drift_is_silent(struct ue *ue)
{
    iur_close(ue);
    finish(ue);
}

static void send_update(struct ue *ue)
{
    const struct active_set_change *change = &ue->procedure.change;

    if (change->adds)
        uu_add_link(ue, &change->add);
    uu_send(ue, SRB_AM,
            &(struct rrc_message){
                .type = RRC_ACTIVE_SET_UPDATE,
                .transaction = ue_begin(ue, PROCEDURE_ACTIVE_SET_UPDATE),
                .active_set_update = {.add_count = change->adds,
                                      .add = {change->add.code},
                                      .remove_count = change->removes,
                                      .remove = {change->remove.code}},
            });
}

static void ask_drift_rnc(struct ue *ue, const struct ue_link *link)
{
    struct rnsap_message message = {
        .type = RNSAP_RADIO_LINK_SETUP_REQUEST,
        .transaction_id = iur_new_transaction(ue->rnc),
        .radio_link_setup_request = {.srnc_id = RRC_SRNC_ID(ue->u_rnti),
                                     .s_rnti = RRC_S_RNTI(ue->u_rnti),
                                     .ul_scrambling_code = ue->ul_scrambling_code,
                                     .dchs = {1, {RRC_SRB_DCH_ID}},
                                     .link.c_id = link->cell},
    };
    struct rnsap_radio_link_setup_request *request = &message.radio_link_setup_request;

    memcpy(request->imsi, ue->imsi, sizeof request->imsi);
    FOR_EACH_RAB (rab, ue)
        for (unsigned i = 0; i < rab->radio.rb_count; i++)
            if (rab->radio.rbs[i].dch_id != 0 && request->dchs.count < RNSAP_MAX_DCHS)
                request->dchs.ids[request->dchs.count++] = rab->radio.rbs[i].dch_id;
    if (iur_connect(ue, link->neighbour, &message))
        ue_begin_timed(ue, PROCEDURE_LINK_SETUP, T_RNSAP, drift_is_silent);
}

void active_set_change(struct ue *ue, const struct active_set_change *change)
{
    struct active_set_change *plan = &ue->procedure.change;
    const bool remote = change->adds && change->add.neighbour != NO_NEIGHBOUR;

    /* The report may be old by now. */
    *plan = *change;
    plan->adds &= active_set_find(ue, change->add.code) == NULL;
    if (ue->state != RRC_CELL_DCH ||
        (plan->adds &&
         (ue->link_count == UE_MAX_LINKS || (remote && ue->iur.neighbour != NO_NEIGHBOUR))))
        return;
    plan->removes &=
        active_set_find(ue, change->remove.code) != NULL && (plan->adds || ue->link_count > 1);
    if (plan->adds && remote)
        ask_drift_rnc(ue, &plan->add);
    else if (plan->adds || plan->removes)
        send_update(ue);
}

void active_set_remove_stale_link(struct ue *ue)
{
    ue->has_stale_link = false;
    ue->procedure.change = (struct active_set_change){.removes = true, .remove = ue->stale_link};
    send_update(ue);
}

static void delete_link(struct ue *ue, const struct ue_link *link)
{
    ue->has_stale_link &= link->code != ue->stale_link.code;
    uu_remove_link(ue, link);
    if (link->neighbour == NO_NEIGHBOUR || ue->iur.sccp == SIGTRAN_NO_CONNECTION) {
        finish(ue);
        return;
    }
    ue_begin_timed(ue, PROCEDURE_LINK_DELETION, T_RNSAP, drift_is_silent);
    iur_send(
        ue, &(struct rnsap_message){
                .type = RNSAP_RADIO_LINK_DELETION_REQUEST,
                .transaction_id = iur_new_transaction(ue->rnc),
                .radio_link_deletion_request.links = {.count = 1, .items = {{.id = ue->iur.rl_id}}},
            });
}

void active_set_answered(struct ue *ue, const struct rrc_message *answer)
{
    const struct active_set_change *change = &ue->procedure.change;
    const bool accepted = answer->type == RRC_ACTIVE_SET_UPDATE_COMPLETE;

    if (accepted ? change->removes : change->adds)
        delete_link(ue, accepted ? &change->remove : &change->add);
    else
        finish(ue);
    if (ue->link_count == 0)
        release_lost_ue(ue);
}

bool active_set_drift_answered(struct ue *ue, const struct rnsap_message *answer)
{
    const struct rnsap_radio_link_setup_response *response = &answer->radio_link_setup_response;
    const enum procedure_kind awaited = answer->type == RNSAP_RADIO_LINK_DELETION_RESPONSE
                                            ? PROCEDURE_LINK_DELETION
                                            : PROCEDURE_LINK_SETUP;

    if (ue->procedure.kind != awaited)
        return false;
    if (answer->type != RNSAP_RADIO_LINK_SETUP_RESPONSE) {
        if (answer->type == RNSAP_RADIO_LINK_SETUP_FAILURE)
            ue_log(ue, LOG_LEVEL_INFO, "%s refuses a radio link: %s",
                   ue->rnc->config.neighbours[ue->iur.neighbour].name,
                   rnsap_cause_name(rnsap_message_cause(answer)));
        drift_is_silent(ue);
        return true;
    }
    ue->iur.has_d_rnti = response->has_d_rnti;
    ue->iur.d_rnti = response->d_rnti;
    if (response->link.bearers.count > 0) {
        ue->iur.binding_id = response->link.bearers.items[0].binding_id;
        ue->iur.address = response->link.bearers.items[0].address;
    }
    send_update(ue);
    return true;
}

void active_set_drift_link_failed(struct ue *ue)
{
    const struct ue_link *link = active_set_drift_link(ue);

    if (link == NULL || source_has_triggered(ue))
        return;
    if (ue->link_count == 1)
        release_lost_ue(ue);
    else
        deferred_add(ue,
                     &(struct deferred){.kind = DEFERRED_ACTIVE_SET,
                                        .change = {.removes = true, .remove = *link}},
                     NULL);
}

void active_set_drift_lost(struct ue *ue)
{
    const struct ue_link *found = active_set_drift_link(ue);

    /* Also after the trigger: a UE that comes back from a hard handover must find no dead link. */
    if (found != NULL) {
        const struct ue_link link = *found;
        uu_remove_link(ue, &link);
        ue->stale_link = link;
        ue->has_stale_link = true;
        ue_touch(ue);
    }
    iur_close(ue);
    if (ue->procedure.kind == PROCEDURE_LINK_SETUP || ue->procedure.kind == PROCEDURE_LINK_DELETION)
        finish(ue);
    if (ue->role == UE_SERVING && ue->state == RRC_CELL_DCH && ue->link_count == 0 &&
        !source_has_triggered(ue))
        release_lost_ue(ue);
}

void active_set_clear(struct ue *ue)
{
    ue->has_stale_link = false;
    while (ue->link_count > 0)
        uu_remove_link(ue, &ue->links[0]);
    if (ue->iur.sccp != SIGTRAN_NO_CONNECTION)
        iur_close(ue);
    timer_stop(&ue->rnc->timers, &ue->drift_timer);
}
