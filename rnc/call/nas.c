#include "rnc/call/nas.h"

#include <string.h>

#include "rnc/call/core.h"
#include "rnc/call/deferred.h"
#include "rnc/call/release.h"
#include "rnc/call/uu.h"
#include "rnc/reloc/source.h"

static void open_iu(struct ue *ue, const struct rrc_direct_transfer *transfer)
{
    struct rnc *rnc = ue->rnc;
    const enum domain domain = (enum domain)transfer->domain;
    struct core *core = core_select(rnc, transfer);
    struct ranap_message initial = {
        .type = RANAP_INITIAL_UE_MESSAGE,
        .initial_ue_message = {.domain = (enum ranap_domain)domain,
                               .lai = rnc_lai(rnc, ue->cell),
                               .has_rac = domain == DOMAIN_PS,
                               .rac = ue->cell->rac,
                               .sai = rnc_sai(rnc, ue->cell),
                               .nas_pdu = {transfer->nas, transfer->nas_length},
                               .global_rnc_id = rnc_global_id(rnc)},
    };

    /* The container has told the target how many Iu connections there are. */
    source_cancel(ue, RANAP_CAUSE_INTERACTION_WITH_OTHER_PROCEDURE);
    if (transfer->has_start)
        ue->security.start[domain] = transfer->start;
    if (core != NULL && !source_has_triggered(ue) && iu_connect(core, ue, &initial) != NULL) {
        ue->stale_domains &= (uint8_t) ~(1U << domain);
        timer_stop(&rnc->timers, &ue->guard_timer);
        return;
    }
    COUNT(rnc, NAS_DROPPED);
    ue_log(ue, LOG_LEVEL_WARNING, "no %s can take its first message",
           domain == DOMAIN_PS ? "SGSN" : "MSC");
    ue->stale_domains |= (uint8_t)(1U << domain);
    ue->had_iu = true;
    ue_touch(ue);
}

void nas_from_ue(struct ue *ue, const struct rrc_message *message)
{
    const struct rrc_direct_transfer *transfer = &message->direct_transfer;
    const enum domain domain = (enum domain)transfer->domain;
    struct iu *iu = ue_open_iu(ue, domain);

    if (ue->iu[domain] == NULL && message->type == RRC_INITIAL_DIRECT_TRANSFER &&
        ue->role == UE_SERVING) {
        open_iu(ue, transfer);
    } else if (iu != NULL) {
        /* 8.23.2.2: the SGSN is told the area with every message. */
        iu_send(iu, &(struct ranap_message){
                        .type = RANAP_DIRECT_TRANSFER,
                        .direct_transfer = {.nas_pdu = {transfer->nas, transfer->nas_length},
                                            .has_lai = domain == DOMAIN_PS,
                                            .lai = rnc_lai(ue->rnc, ue->cell),
                                            .has_rac = domain == DOMAIN_PS,
                                            .rac = ue->cell->rac,
                                            .has_sai = domain == DOMAIN_PS,
                                            .sai = rnc_sai(ue->rnc, ue->cell)},
                    });
    } else {
        COUNT(ue->rnc, NAS_DROPPED);
    }
}

static enum srb srb_for(enum ranap_sapi sapi)
{
    return sapi == RANAP_SAPI_3 ? SRB_NAS_LOW_PRIORITY : SRB_NAS;
}

void nas_send_to_ue(struct ue *ue, enum domain domain, enum ranap_sapi sapi, struct per_octets pdu)
{
    struct rrc_message message = {
        .type = RRC_DOWNLINK_DIRECT_TRANSFER,
        .direct_transfer = {.domain = (enum rrc_domain)domain, .nas_length = (uint16_t)pdu.length},
    };

    memcpy(message.direct_transfer.nas, pdu.data, pdu.length);
    uu_send(ue, srb_for(sapi), &message);
    if (ue->nas_unconfirmed < UINT16_MAX)
        ue->nas_unconfirmed++;
}

void nas_confirmed(struct ue *ue, uint16_t count)
{
    ue->nas_unconfirmed = count < ue->nas_unconfirmed ? (uint16_t)(ue->nas_unconfirmed - count) : 0;
    ue_touch(ue);
}

static bool fits_rrc(struct ue *ue, struct per_octets pdu)
{
    if (pdu.length > 0 && pdu.length <= RRC_MAX_NAS_OCTETS)
        return true;
    COUNT(ue->rnc, NAS_DROPPED);
    return false;
}

void nas_defer(struct ue *ue, enum domain domain, enum ranap_sapi sapi, struct per_octets pdu)
{
    const struct deferred item = {
        .kind = DEFERRED_NAS, .domain = domain, .sapi = sapi, .length = pdu.length};

    if (fits_rrc(ue, pdu) && !deferred_add(ue, &item, pdu.data))
        COUNT(ue->rnc, NAS_DROPPED);
}

/* It may pass another procedure, but not a change of keys or of RLC entities, and not what already
 * waits. */
static bool can_send_now(const struct ue *ue)
{
    return ue_is_awake(ue) && ue->incoming == NULL && ue->deferred_count == 0 &&
           !ue->has_void_order && ue->procedure.security == NULL &&
           ue->procedure.kind != PROCEDURE_CONNECTION_SETUP &&
           ue->procedure.kind != PROCEDURE_STATE_SWITCH;
}

void nas_from_core(struct iu *iu, const struct ranap_message *message)
{
    const struct ranap_direct_transfer *transfer = &message->direct_transfer;
    const enum ranap_sapi sapi = transfer->has_sapi ? transfer->sapi : RANAP_SAPI_0;
    struct ue *ue = iu->ue;

    if (!fits_rrc(ue, transfer->nas_pdu))
        return;
    if (can_send_now(ue) && source_admits_nas(ue, srb_for(sapi))) {
        nas_send_to_ue(ue, iu_domain(iu), sapi, transfer->nas_pdu);
        return;
    }
    nas_defer(ue, iu_domain(iu), sapi, transfer->nas_pdu);
    source_nas_waits(ue);
}

void nas_released_by_ue(struct ue *ue, enum rrc_domain domain)
{
    struct iu *iu = ue_open_iu(ue, (enum domain)domain);

    if (iu != NULL)
        release_request(iu, RANAP_CAUSE_UE_GENERATED_SIGNALLING_RELEASE);
}

void nas_release_stale_domains(struct ue *ue)
{
    for (enum domain domain = DOMAIN_CS; domain < DOMAINS; domain++)
        if ((ue->stale_domains >> domain & 1) != 0)
            deferred_send_nas(ue, domain);
    for (enum domain domain = DOMAIN_CS; domain < DOMAINS; domain++)
        if ((ue->stale_domains >> domain & 1) != 0)
            uu_send(ue, SRB_AM,
                    &(struct rrc_message){.type = RRC_SIGNALLING_CONNECTION_RELEASE,
                                          .signalling_release.domain = (enum rrc_domain)domain});
    ue->stale_domains = 0;
}
