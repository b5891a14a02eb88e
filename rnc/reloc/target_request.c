/* Relocation Request and its answer (TS 25.413 8.7.2, 8.7.5). */
#include <stdlib.h>
#include <string.h>

#include "rnc/call/core.h"
#include "rnc/call/release.h"
#include "rnc/call/security.h"
#include "rnc/oam/oam.h"
#include "rnc/reloc/target_machine.h"

/* A request, with both of its containers opened. */
struct arrival {
    const struct ranap_relocation_request *request;
    struct ranap_source_container container;
    struct rrc_to_target rrc;
    enum reloc_type type;
    uint8_t neighbour;
    const char *reason;
};

static enum ranap_cause refuse(struct arrival *arrival, enum ranap_cause cause, const char *reason)
{
    arrival->reason = reason;
    return cause;
}

static enum reloc_type type_of(const struct arrival *arrival)
{
    const struct rrc_relocation_info *info = &arrival->rrc.relocation;

    if (arrival->rrc.type == RRC_TO_TARGET_INTER_RAT)
        return RELOC_GSM;
    if (arrival->container.relocation_type == RANAP_UE_INVOLVED)
        return RELOC_HARD_HANDOVER;
    if (info->state == RRC_CELL_DCH)
        return RELOC_SRNS;
    return info->pending == RRC_PENDING_URA_UPDATE_CONFIRM ? RELOC_URA_UPDATE : RELOC_CELL_UPDATE;
}

static enum ranap_cause open_containers(const struct rnc *rnc, struct per_arena *arena,
                                        struct arrival *arrival)
{
    const struct ranap_source_container *container = &arrival->container;
    const enum ranap_cause cause =
        ranap_source_container_decode(arrival->request->container, arena, &arrival->container);

    if (cause != RANAP_CAUSE_NONE)
        return refuse(arrival, cause, "the transparent container cannot be read");
    if (rrc_to_target_decode(container->rrc_container.data, container->rrc_container.length,
                             &arrival->rrc) != RRC_OK)
        return refuse(arrival, RANAP_CAUSE_RELOCATION_NOT_SUPPORTED_IN_TARGET,
                      "the RRC container cannot be read");
    arrival->type = type_of(arrival);
    if (arrival->type != RELOC_GSM)
        arrival->neighbour = rnc_find_neighbour(rnc, RRC_SRNC_ID(arrival->rrc.relocation.u_rnti));

    if (reloc_involves_ue(arrival->type) ? !container->has_target_cell_id : !container->has_d_rnti)
        return refuse(arrival, RANAP_CAUSE_SEMANTIC_ERROR,
                      "the container names no cell or no D-RNTI");
    if (container->iu_instances > 1 && !arrival->request->has_imsi)
        return refuse(arrival, RANAP_CAUSE_SEMANTIC_ERROR,
                      "two connections cannot be matched without the IMSI");
    if (arrival->type == RELOC_GSM &&
        (arrival->request->domain != RANAP_DOMAIN_CS || container->iu_instances > 1))
        return refuse(arrival, RANAP_CAUSE_RELOCATION_NOT_SUPPORTED_IN_TARGET,
                      "only the CS domain can come from GSM");
    return RANAP_CAUSE_NONE;
}

/* FNV-1a of the RRC container, and the cell: enough to tell one attempt from another. */
static uint64_t digest_of(const struct ranap_source_container *container)
{
    uint64_t digest = container->has_target_cell_id ? container->target_cell_id : 0;

    for (size_t i = 0; i < container->rrc_container.length; i++)
        digest = (digest ^ container->rrc_container.data[i]) * UINT64_C(0x100000001b3);
    return digest;
}

/*
 * 8.7.5: the context that the other domain's request has begun. One with another container is left
 * over from an attempt that the source has cancelled, and its counts are stale.
 */
static struct ue *find_partner(const struct rnc *rnc, const struct arrival *arrival)
{
    const struct ranap_relocation_request *request = arrival->request;

    if (arrival->container.iu_instances < 2)
        return NULL;
    for (struct ue *ue = ue_first_with_imsi(rnc, request->imsi); ue != NULL;
         ue = ue_next_with_imsi(ue)) {
        const struct target *target = ue->incoming;
        if (target != NULL && target->state == TARGET_COLLECTING &&
            target->relocation.type == arrival->type &&
            target->digest == digest_of(&arrival->container) &&
            !reloc_has_domain(&target->relocation, (enum domain)request->domain))
            return ue;
    }
    return NULL;
}

static enum ranap_cause check_admission(struct rnc *rnc, struct arrival *arrival)
{
    if (rnc->draining)
        return refuse(arrival, RANAP_CAUSE_OM_INTERVENTION, "this RNC is being drained");
    if (arrival->neighbour != NO_NEIGHBOUR &&
        !rnc->config.neighbours[arrival->neighbour].accept_relocations)
        return refuse(arrival, RANAP_CAUSE_RELOCATION_TARGET_NOT_ALLOWED,
                      "accept-relocations is off for that neighbour");
    if (!reloc_has_room(rnc))
        return refuse(arrival, RANAP_CAUSE_NO_RESOURCE_AVAILABLE,
                      "the limit max-relocations is reached");
    return RANAP_CAUSE_NONE;
}

static enum ranap_cause find_drift_context(struct rnc *rnc, struct arrival *arrival,
                                           struct ue **found)
{
    struct ue *ue = ue_by_slot(rnc, arrival->container.d_rnti);

    if (ue == NULL || ue->role != UE_DRIFT || ue->u_rnti != arrival->rrc.relocation.u_rnti ||
        (arrival->type == RELOC_SRNS ? ue->link_count == 0 : !ue->camp.awaits_confirm))
        return refuse(arrival, RANAP_CAUSE_RELOCATION_FAILURE_IN_TARGET,
                      "its D-RNTI is not known here");
    /*
     * Two attempts have met, and nothing says which is the newer. One that has been acknowledged
     * may be committed at any moment, so it stands. Otherwise the newcomer takes its place.
     */
    if (ue->incoming != NULL && ue->incoming->state == TARGET_PREPARED)
        return refuse(arrival, RANAP_CAUSE_RELOCATION_FAILURE_IN_TARGET,
                      "another relocation of it is prepared and not yet released");
    target_abort(ue, RANAP_CAUSE_RELOCATION_CANCELLED);
    *found = ue;
    return RANAP_CAUSE_NONE;
}

static enum ranap_cause create_context(struct rnc *rnc, struct arrival *arrival,
                                       struct ue **created)
{
    const uint32_t cell_id = arrival->container.target_cell_id;
    const struct config_cell *cell = rnc_find_cell(rnc, (uint16_t)cell_id);

    if (cell == NULL || cell_id >> 16 != rnc->config.rnc_id)
        return refuse(arrival, RANAP_CAUSE_RELOCATION_FAILURE_IN_TARGET,
                      "the target cell is not ours");
    if ((*created = ue_create(rnc, UE_TARGET, arrival->type == RELOC_GSM)) == NULL)
        return refuse(arrival, RANAP_CAUSE_NO_RESOURCE_AVAILABLE, "no context can be had for it");
    (*created)->cell = cell;
    return RANAP_CAUSE_NONE;
}

static void take_description(struct target *target, const struct arrival *arrival)
{
    const struct rrc_inter_rat_info *gsm = &arrival->rrc.inter_rat;
    struct ue *ue = target->relocation.ue;

    if (arrival->type == RELOC_GSM)
        target->info = (struct rrc_relocation_info){.start = {{gsm->has_start_cs}, {gsm->start_cs}},
                                                    .capability = gsm->capability};
    else
        target->info = arrival->rrc.relocation;
    target->digest = digest_of(&arrival->container);
    target->instances = arrival->container.iu_instances;
    target->source = target_read_security(&arrival->container);
    ue->knows_capability = arrival->type != RELOC_GSM || gsm->has_capability;
    ue->capability = target->info.capability;
    security_note_start(ue, &target->info.start);
    if (arrival->request->has_imsi)
        ue_set_imsi(ue, arrival->request->imsi);
}

static enum ranap_cause begin(struct rnc *rnc, struct arrival *arrival, struct ue **begun)
{
    struct ue *ue = NULL;
    enum ranap_cause cause = check_admission(rnc, arrival);

    if (cause != RANAP_CAUSE_NONE)
        return cause;
    struct target *target = rnc_allocate(rnc, sizeof *target);
    if (target == NULL)
        return refuse(arrival, RANAP_CAUSE_NO_RESOURCE_AVAILABLE, "memory is short");
    cause = reloc_involves_ue(arrival->type) ? create_context(rnc, arrival, &ue)
                                             : find_drift_context(rnc, arrival, &ue);
    if (ue == NULL) {
        free(target);
        return cause;
    }
    target->relocation = (struct relocation){.incoming = true,
                                             .attempted = true,
                                             .type = arrival->type,
                                             .neighbour = arrival->neighbour};
    ue->incoming = target;
    reloc_open(&target->relocation, ue);
    take_description(target, arrival);
    target_begin(target);
    *begun = ue;
    return RANAP_CAUSE_NONE;
}

static const struct rrc_rab *radio_bearers_of(const struct rrc_relocation_info *info,
                                              enum domain domain, uint8_t id)
{
    for (unsigned i = 0; i < info->rab_count; i++)
        if (info->rabs[i].domain == (enum rrc_domain)domain && info->rabs[i].id == id)
            return &info->rabs[i];
    return NULL;
}

static void note_failure(struct target *target, enum domain domain, uint8_t rab_id,
                         enum ranap_cause cause)
{
    struct ranap_rab_cause_list *failed = &target->domains[domain].failed;

    if (failed->count < RANAP_MAX_RABS)
        failed->items[failed->count++] = (struct ranap_rab_cause){rab_id, cause};
}

static void admit_rab(struct target *target, enum domain domain,
                      const struct ranap_rab_setup *setup)
{
    struct ue *ue = target->relocation.ue;
    const struct rrc_rab *existing = radio_bearers_of(&target->info, domain, setup->rab_id);
    struct rab *rab;
    enum ranap_cause cause;

    /* TS 23.060 6.9.2.2.1 step 4: none that the source did not have. */
    if (rab_find(ue, domain, setup->rab_id) != NULL)
        cause = RANAP_CAUSE_INVALID_RAB_ID;
    else if (existing == NULL && target->relocation.type != RELOC_GSM)
        cause = RANAP_CAUSE_UNABLE_TO_ESTABLISH_DURING_RELOCATION;
    else
        cause = rab_create(ue, domain, setup, existing, &rab);
    if (cause != RANAP_CAUSE_NONE)
        note_failure(target, domain, setup->rab_id, cause);
}

static void join(struct target *target, struct iu *iu,
                 const struct ranap_relocation_request *request)
{
    const enum domain domain = iu_domain(iu);

    iu_attach(iu, target->relocation.ue);
    target->relocation.domains |= (uint8_t)(1U << domain);
    target->domains[domain] = (struct target_domain){.has_integrity = request->has_integrity,
                                                     .integrity = request->integrity,
                                                     .has_encryption = request->has_encryption,
                                                     .encryption = request->encryption};
    for (size_t i = 0; i < request->setup.count; i++)
        admit_rab(target, domain, &request->setup.items[i]);
    if (__builtin_popcount(target->relocation.domains) >= target->instances)
        target_raise(target, TARGET_EV_ALL_REQUESTS);
}

/* A refusal that no context has seen is still a relocation, for the counters and the log. */
static void turn_away(struct iu *iu, const struct arrival *arrival, enum ranap_cause cause)
{
    struct rnc *rnc = iu->core->rnc;
    struct ue stranger = {.rnc = rnc, .role = UE_GONE};

    if (arrival->request->has_imsi)
        memcpy(stranger.imsi, arrival->request->imsi, sizeof stranger.imsi);
    iu_send_cause(iu, RANAP_RELOCATION_FAILURE, cause);
    iu_await_core(iu, IU_CLOSING);
    oam_relocation_ended(rnc->oam, &(struct relocation){
                                       .ue = &stranger,
                                       .incoming = true,
                                       .attempted = true,
                                       .type = arrival->type,
                                       .neighbour = arrival->neighbour,
                                       .domains = (uint8_t)(1U << iu_domain(iu)),
                                       .state = "done",
                                       .started_us = rnc_now(rnc),
                                       .ended_us = rnc_now(rnc),
                                       .outcome = RELOC_REFUSED,
                                       .cause = cause,
                                       .reason = arrival->reason,
                                   });
}

void target_request(struct iu *iu, const struct ranap_decoded *in)
{
    PER_ARENA(arena);
    const struct ranap_relocation_request *request = &in->message.relocation_request;
    struct rnc *rnc = iu->core->rnc;
    struct core *core = core_named(iu->core, request->domain,
                                   request->has_global_cn_id ? &request->global_cn_id : NULL);
    struct arrival arrival = {.request = request, .neighbour = NO_NEIGHBOUR};
    enum ranap_cause cause = in->verdict == PER_REFUSE ? in->cause : RANAP_CAUSE_NONE;
    struct ue *ue = NULL;

    if (cause == RANAP_CAUSE_NONE && (core == NULL || !ranap_has_ie(in, RANAP_IE_CN_DOMAIN)))
        cause = refuse(&arrival, RANAP_CAUSE_SEMANTIC_ERROR,
                       "that node is not configured for the domain");
    if (cause == RANAP_CAUSE_NONE) {
        iu_identify(iu, core, request->connection_id);
        cause = open_containers(rnc, &arena, &arrival);
    }
    if (cause == RANAP_CAUSE_NONE && (ue = find_partner(rnc, &arrival)) == NULL)
        cause = begin(rnc, &arrival, &ue);

    if (ue != NULL)
        join(ue->incoming, iu, request);
    else
        turn_away(iu, &arrival, cause);
    explicit_bzero(&arrival.container, sizeof arrival.container);
}

/* ---- The answer ---- */

bool target_is_allocated(const struct target *target)
{
    FOR_EACH_RAB (rab, target->relocation.ue)
        if (rab->initialising)
            return false;
    return true;
}

void target_user_plane_result(struct rab *rab, bool ready)
{
    struct target *target = rab->ue->incoming;

    if (!ready) {
        note_failure(target, rab->domain, rab->id, RANAP_CAUSE_RNC_UNABLE_TO_ESTABLISH_ALL_RFCS);
        rab_free(rab);
    }
    if (target_is_allocated(target))
        target_raise(target, TARGET_EV_ALLOCATED);
}

static void acknowledge_domain(const struct target *target, struct iu *iu,
                               struct per_octets container)
{
    const struct ue *ue = iu->ue;
    const enum domain domain = iu_domain(iu);
    const struct target_domain *asked = &target->domains[domain];
    struct ranap_message message = {
        .type = RANAP_RELOCATION_REQUEST_ACKNOWLEDGE,
        .relocation_request_acknowledge =
            {
                .has_container = container.length > 0,
                .container = container,
                .failed = asked->failed,
                /* 8.7.2, with the exceptions of 8.7.4 for what the source had not started. */
                .has_chosen_integrity = asked->has_integrity && target->uia != 0,
                .chosen_integrity = (uint8_t)(target->uia - RANAP_UIA_OFFSET),
                .has_chosen_encryption =
                    asked->has_encryption && ue->security.keys[domain].has_cipher,
                .chosen_encryption = (uint8_t)ue->security.uea,
            },
    };
    struct ranap_rab_endpoint_list *setup = &message.relocation_request_acknowledge.setup;

    FOR_EACH_RAB (rab, ue)
        if (rab->domain == domain)
            setup->items[setup->count++] = (struct ranap_rab_endpoint){
                .rab_id = rab->id, .has_transport = true, .transport = rab->local};
    iu_send(iu, &message);
}

enum ranap_cause target_acknowledge(struct target *target)
{
    struct ue *ue = target->relocation.ue;
    uint8_t rrc[RRC_MAX_PDU_OCTETS], container[RRC_MAX_PDU_OCTETS + 16];
    size_t length = 0;

    /* 8.7.3: not even a part of it. */
    for (enum domain domain = DOMAIN_CS; ue->rabs == NULL && domain < DOMAINS; domain++)
        if (target->domains[domain].failed.count > 0)
            return target->domains[domain].failed.items[0].cause;

    /* 8.7.2: the bearers of RABs that we do not take are released once the UE is ours. */
    for (unsigned i = 0; i < target->info.rab_count; i++)
        rab_mark_stale(ue, &target->info.rabs[i]);
    FOR_EACH_RAB (rab, ue)
        ue->stale_rbs &= ~rab_rb_mask(&rab->radio);

    if (reloc_involves_ue(target->relocation.type)) {
        const struct ranap_target_container body = {
            .rrc_container = {rrc, target_prepare_handover(target, rrc)}};
        if (body.rrc_container.length == 0 ||
            (length = ranap_target_container_encode(&body, container, sizeof container)) == 0)
            return RANAP_CAUSE_RELOCATION_FAILURE_IN_TARGET;
    }
    /* 8.7.5: the same container goes to both domains. */
    for (enum domain domain = DOMAIN_CS; domain < DOMAINS; domain++)
        if (ue_open_iu(ue, domain) != NULL)
            acknowledge_domain(target, ue->iu[domain], (struct per_octets){container, length});
    return RANAP_CAUSE_NONE;
}
