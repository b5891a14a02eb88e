#include "rnc/mobility/drift.h"

#include "rnc/call/release.h"
#include "rnc/call/uu.h"
#include "rnc/mobility/iur.h"
#include "rnc/mobility/update.h"
#include "rnc/reloc/target.h"

struct ue *drift_find(const struct rnc *rnc, uint8_t neighbour, uint32_t d_rnti)
{
    struct ue *ue = ue_by_slot(rnc, d_rnti);

    return ue != NULL && ue->role == UE_DRIFT && ue->iur.neighbour == neighbour ? ue : NULL;
}

void drift_release(struct ue *ue)
{
    target_abort(ue, RANAP_CAUSE_RELOCATION_CANCELLED);
    release_radio(ue);
}

static void refuse_link(struct ue *ue, const struct rnsap_message *request, enum rnsap_cause cause)
{
    iur_send(ue, &(struct rnsap_message){.type = RNSAP_RADIO_LINK_SETUP_FAILURE,
                                         .transaction_id = request->transaction_id,
                                         .radio_link_setup_failure.reason.cause = cause});
}

static void accept_link(struct ue *ue, const struct rnsap_decoded *in)
{
    const struct rnsap_radio_link_setup_request *request = &in->message.radio_link_setup_request;
    const struct rnc *rnc = ue->rnc;
    struct rnsap_message reply = {
        .type = RNSAP_RADIO_LINK_SETUP_RESPONSE,
        .transaction_id = in->message.transaction_id,
        .radio_link_setup_response =
            {
                .has_d_rnti = true,
                .d_rnti = UE_SLOT(ue->id),
                .has_ps_domain = true,
                .ps_domain = {rnc_lai(rnc, ue->cell), ue->cell->rac},
                .has_cs_domain = true,
                .cs_domain = rnc_lai(rnc, ue->cell),
                .link = {.rl_id = ue->iur.rl_id,
                         .sai = rnc_sai(rnc, ue->cell),
                         .has_primary_scrambling_code = true,
                         .primary_scrambling_code = ue->cell->scrambling_code},
            },
    };
    struct rnsap_bearers *bearers = &reply.radio_link_setup_response.link.bearers;

    for (; bearers->count < request->dchs.count; bearers->count++)
        bearers->items[bearers->count] = (struct rnsap_bearer){
            request->dchs.ids[bearers->count], true, ue->iur.binding_id, ue->iur.address};
    rnsap_add_diagnostics(in, &reply);
    iur_send(ue, &reply);
}

bool drift_link_setup(struct ue *ue, const struct rnsap_decoded *in)
{
    const struct rnsap_radio_link_setup_request *request = &in->message.radio_link_setup_request;
    const struct config_user_plane *own = &ue->rnc->config.user_plane;
    const struct config_cell *cell = rnc_find_cell(ue->rnc, request->link.c_id);

    if (ue->link_count > 0) {
        refuse_link(ue, &in->message, RNSAP_CAUSE_RL_ALREADY_ALLOCATED);
    } else if (cell == NULL) {
        refuse_link(ue, &in->message, RNSAP_CAUSE_UNKNOWN_C_ID);
    } else if (ue->rnc->draining) {
        refuse_link(ue, &in->message, RNSAP_CAUSE_OM_INTERVENTION);
    } else {
        ue->cell = cell;
        ue->state = RRC_CELL_DCH;
        ue->u_rnti = RRC_U_RNTI(request->srnc_id, request->s_rnti);
        ue->ul_scrambling_code = request->ul_scrambling_code;
        ue->iur.rl_id = request->link.rl_id;
        ue->iur.binding_id = ue->id;
        ue->iur.address = own->ipv4.length != 0 ? own->ipv4 : own->ipv6;
        ue_set_imsi(ue, request->imsi);
        timer_stop(&ue->rnc->timers, &ue->guard_timer);
        uu_add_link(ue, &(struct ue_link){NO_NEIGHBOUR, cell->id, cell->scrambling_code});
        accept_link(ue, in);
    }
    return true;
}

/* The serving RNC releases the connection next, and the context goes with it. */
bool drift_link_deletion(struct ue *ue, const struct rnsap_decoded *in)
{
    struct rnsap_message reply = {.type = RNSAP_RADIO_LINK_DELETION_RESPONSE,
                                  .transaction_id = in->message.transaction_id};

    target_abort(ue, RANAP_CAUSE_RELOCATION_CANCELLED);
    if (ue->link_count > 0)
        uu_remove_link(ue, &ue->links[0]);
    rnsap_add_diagnostics(in, &reply);
    iur_send(ue, &reply);
    ue_guard(ue);
    return true;
}

static void indicate(struct ue *ue, enum rnsap_message_type type, enum rnsap_cause cause)
{
    iur_send(ue, &(struct rnsap_message){
                     .type = type,
                     .transaction_id = iur_new_transaction(ue->rnc),
                     .radio_link_failure_indication.links = {.count = 1,
                                                             .items = {{ue->iur.rl_id, cause}}},
                 });
}

void drift_link_restored(struct ue *ue)
{
    if (ue->link_count > 0)
        indicate(ue, RNSAP_RADIO_LINK_RESTORE_INDICATION, RNSAP_CAUSE_NONE);
}

void drift_link_failed(struct ue *ue)
{
    if (ue->link_count == 0) {
        drift_release(ue);
        return;
    }
    target_abort(ue, RANAP_CAUSE_RADIO_CONNECTION_WITH_UE_LOST);
    indicate(ue, RNSAP_RADIO_LINK_FAILURE_INDICATION, RNSAP_CAUSE_SYNCHRONISATION_FAILURE);
}

static struct ue *context_for(struct rnc *rnc, uint8_t neighbour, uint32_t u_rnti)
{
    struct ue *ue = ue_by_foreign_u_rnti(rnc, u_rnti);

    if (ue == NULL && (ue = ue_create(rnc, UE_DRIFT, false)) != NULL) {
        ue->u_rnti = u_rnti;
        ue->iur.neighbour = neighbour;
        ue->state = RRC_CELL_FACH;
        index_add(&rnc->by_foreign_u_rnti, &ue->foreign_node, u_rnti);
    }
    return ue;
}

void drift_relay_update(struct rnc *rnc, uint8_t worker, const struct config_cell *cell,
                        const struct rrc_message *update, struct per_octets pdu)
{
    const uint32_t u_rnti = update_u_rnti(update);
    const uint8_t neighbour = rnc_find_neighbour(rnc, RRC_SRNC_ID(u_rnti));

    /* With no Iur to its RNC, the UE must begin again from idle mode (TS 25.331 8.1.4). */
    if (neighbour == NO_NEIGHBOUR || !rnc->config.neighbours[neighbour].has_iur) {
        update_release_unknown(rnc, worker, cell->id, u_rnti);
        return;
    }
    /* Unanswered, it says it again; by then the link may be up, or our answer may have come. */
    struct ue *ue = iur_is_reachable(rnc, neighbour) ? context_for(rnc, neighbour, u_rnti) : NULL;
    if (ue == NULL || ue->role != UE_DRIFT)
        return;
    ue_guard(ue);
    if (!ue_take_c_rnti(ue))
        return;
    ue->cell = cell;
    ue->camp = update_camp(update, NO_NEIGHBOUR, cell->id, cell->ura);
    iur_send_connectionless(rnc, neighbour,
                            &(struct rnsap_message){
                                .type = RNSAP_UPLINK_SIGNALLING_TRANSFER,
                                .transaction_id = iur_new_transaction(rnc),
                                .uplink_signalling_transfer =
                                    {
                                        .uc_id = {rnc->config.rnc_id, cell->id},
                                        .sai = rnc_sai(rnc, cell),
                                        .c_rnti = ue->c_rnti,
                                        .s_rnti = RRC_S_RNTI(u_rnti),
                                        .has_d_rnti = true,
                                        .d_rnti = UE_SLOT(ue->id),
                                        .l3_information = pdu,
                                        .has_ps_domain = true,
                                        .ps_domain = {rnc_lai(rnc, cell), cell->rac},
                                        .has_cs_domain = true,
                                        .cs_domain = rnc_lai(rnc, cell),
                                        .has_ura = true,
                                        .ura.ura_id = cell->ura,
                                    },
                            });
}

void drift_release_common(struct ue *ue)
{
    if (ue->iur.sccp == SIGTRAN_NO_CONNECTION)
        drift_release(ue);
}

void drift_downlink(struct ue *ue, const struct rnsap_downlink_signalling_transfer *transfer)
{
    /* 8.2.2.3: the UE has since been heard in another cell, and that update will be answered. */
    if (transfer->c_id != ue->cell->id)
        return;
    uu_broadcast_pdu(ue->rnc, ue->worker, RADIO_CCCH, ue->cell->id, transfer->l3_information.data,
                     transfer->l3_information.length);
    if (transfer->release_d_rnti)
        drift_release_common(ue);
}
