#include "rnc/call/paging.h"

#include <stdio.h>
#include <string.h>

#include "rnc/call/core.h"
#include "rnc/call/release.h"
#include "rnc/call/uu.h"
#include "rnc/mobility/iur.h"
#include "rnc/mobility/state.h"
#include "rnc/reloc/source.h"

#define UTRAN_DRX_COEFFICIENT 6

static enum rrc_paging_cause rrc_cause_of(enum ranap_paging_cause cause)
{
    switch (cause) {
    case RANAP_PAGING_CONVERSATIONAL:
        return RRC_PAGING_CONVERSATIONAL;
    case RANAP_PAGING_STREAMING:
        return RRC_PAGING_STREAMING;
    case RANAP_PAGING_INTERACTIVE:
        return RRC_PAGING_INTERACTIVE;
    case RANAP_PAGING_BACKGROUND:
        return RRC_PAGING_BACKGROUND;
    case RANAP_PAGING_LOW_PRIORITY_SIGNALLING:
        return RRC_PAGING_LOW_PRIORITY;
    case RANAP_PAGING_HIGH_PRIORITY_SIGNALLING:
        return RRC_PAGING_HIGH_PRIORITY;
    }
    return RRC_PAGING_UNKNOWN;
}

static enum ranap_paging_cause ranap_cause_of(enum rrc_paging_cause wanted)
{
    enum ranap_paging_cause cause = RANAP_PAGING_CONVERSATIONAL;

    while (cause <= RANAP_PAGING_HIGH_PRIORITY_SIGNALLING && rrc_cause_of(cause) != wanted)
        cause++;
    return cause;
}

static void page_connected(struct rnc *rnc, uint8_t worker, struct rnsap_paging_area area,
                           uint32_t u_rnti, const struct rrc_cn_page *page)
{
    struct rrc_message message = {
        .type = RRC_PAGING_TYPE1,
        .paging_type1 = {1, {{.by_u_rnti = true, .u_rnti = u_rnti, .from_cn = page != NULL}}},
    };

    if (page != NULL)
        message.paging_type1.records[0].page = *page;
    for (unsigned i = 0; i < rnc->config.cell_count; i++) {
        const struct config_cell *cell = &rnc->config.cells[i];
        if ((area.is_ura ? cell->ura : cell->id) == area.id)
            uu_broadcast(rnc, worker, cell->id, &message);
    }
}

static void page_through_drift_rnc(struct ue *ue, struct rnsap_paging_area area,
                                   const struct rrc_cn_page *page)
{
    struct rnsap_message message = {
        .type = RNSAP_PAGING_REQUEST,
        .paging_request = {.area = area,
                           .srnc_id = RRC_SRNC_ID(ue->u_rnti),
                           .s_rnti = RRC_S_RNTI(ue->u_rnti),
                           .drx_coefficient = UTRAN_DRX_COEFFICIENT,
                           .has_cn_page = page != NULL},
    };

    memcpy(message.paging_request.imsi, ue->imsi, sizeof ue->imsi);
    if (page != NULL)
        message.paging_request.cn_page = (struct rnsap_cn_page){
            .cause = ranap_cause_of(page->cause),
            .domain = (enum rnsap_domain)page->domain,
            .record = !page->by_tmsi                  ? RNSAP_RECORD_IMSI
                      : page->domain == RRC_DOMAIN_PS ? RNSAP_RECORD_P_TMSI
                                                      : RNSAP_RECORD_TMSI,
        };
    iur_send_connectionless(ue->rnc, ue->camp.neighbour, &message);
}

void paging_send(struct ue *ue, const struct rrc_cn_page *page)
{
    const bool by_ura = ue->state == RRC_URA_PCH;
    const struct rnsap_paging_area area = {by_ura, by_ura ? ue->camp.ura : ue->camp.cell};

    if (ue->camp.neighbour != NO_NEIGHBOUR)
        page_through_drift_rnc(ue, area, page);
    if (ue->camp.neighbour == NO_NEIGHBOUR || by_ura)
        page_connected(ue->rnc, ue->worker, area, ue->u_rnti, page);
}

void paging_in_own_cell(struct ue *ue)
{
    page_connected(ue->rnc, ue->worker, (struct rnsap_paging_area){false, ue->cell->id}, ue->u_rnti,
                   NULL);
}

void paging_from_serving_rnc(struct rnc *rnc, const struct rnsap_paging_request *request)
{
    const struct rrc_cn_page page = {
        .cause = rrc_cause_of(request->cn_page.cause),
        .domain = request->cn_page.domain == RNSAP_DOMAIN_CS ? RRC_DOMAIN_CS : RRC_DOMAIN_PS,
        .by_tmsi = request->cn_page.record != RNSAP_RECORD_IMSI,
    };

    page_connected(rnc, 0, request->area, RRC_U_RNTI(request->srnc_id, request->s_rnti),
                   request->has_cn_page ? &page : NULL);
}

static void page_again(struct timer *timer)
{
    struct ue *ue = OWNER_OF(timer, struct ue, paging_timer);
    struct timers *timers = &ue->rnc->timers;

    if (ue->role != UE_SERVING || ue_is_awake(ue))
        return;
    /* While it has spoken and waits for us, it needs no page and cannot be blamed for silence. */
    if (ue->camp.awaits_confirm || ue->procedure.kind != PROCEDURE_NONE) {
        ue->paging_until_us = timers_after_us(timers, T_RRC);
    } else if (timers->now_us < ue->paging_until_us) {
        paging_send(ue, NULL);
    } else {
        release_lost_ue(ue);
        return;
    }
    timer_start(timers, timer, T_RRC_REPEAT, page_again);
}

void paging_wake(struct ue *ue)
{
    if (timer_is_running(&ue->paging_timer))
        return;
    ue->paging_until_us = timers_after_us(&ue->rnc->timers, T_RRC);
    page_again(&ue->paging_timer);
}

static void page_idle(struct core *core, const struct ranap_paging *paging,
                      const struct rrc_cn_page *page)
{
    struct rnc *rnc = core->rnc;
    struct rrc_message message = {.type = RRC_PAGING_TYPE1, .paging_type1 = {1, {{.page = *page}}}};
    struct rrc_ue_identity *identity = &message.paging_type1.records[0].identity;

    if (paging->has_temporary_id) {
        identity->type = paging->temporary_id.is_p_tmsi ? RRC_IDENTITY_P_TMSI : RRC_IDENTITY_TMSI;
        identity->tmsi = paging->temporary_id.value;
    } else {
        identity->type = RRC_IDENTITY_IMSI;
        snprintf(identity->digits, sizeof identity->digits, "%s", paging->imsi);
        core_note_paging(core, paging->imsi);
    }
    for (unsigned i = 0; i < rnc->config.cell_count; i++) {
        const struct config_cell *cell = &rnc->config.cells[i];
        if (!paging->has_area || (paging->area.lai.lac == cell->lac &&
                                  (!paging->area.has_rac || paging->area.rac == cell->rac)))
            uu_broadcast(rnc, 0, cell->id, &message);
    }
}

void paging_from_core(struct core *core, const struct ranap_paging *paging)
{
    const bool searching = !paging->has_searching || paging->searching == RANAP_SEARCHING;
    struct ue *ue = searching ? ue_serving_imsi(core->rnc, paging->imsi) : NULL;
    const struct rrc_cn_page page = {
        .cause = paging->has_paging_cause ? rrc_cause_of(paging->paging_cause) : RRC_PAGING_UNKNOWN,
        .domain = (enum rrc_domain)paging->domain,
        .by_tmsi = paging->has_temporary_id,
    };

    if (ue == NULL) {
        page_idle(core, paging, &page);
        return;
    }
    if (!paging->has_temporary_id)
        core_note_paging(core, paging->imsi);
    /* While bearer 2 restarts or its next COUNT-I is spoken for, the core must page again. */
    if (state_is_asleep(ue->state))
        paging_send(ue, &page);
    else if (ue_is_awake(ue) && !source_is_under_way(ue) && ue->procedure.security == NULL &&
             !ue->has_void_order)
        uu_send(ue, SRB_AM, &(struct rrc_message){.type = RRC_PAGING_TYPE2, .paging_type2 = page});
}
