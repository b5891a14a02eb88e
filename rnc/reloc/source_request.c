/* Whether a UE can be relocated, and the Relocation Required that says how (TS 25.413 8.6.2). */
#include <stdio.h>
#include <string.h>

#include "rnc/call/rab.h"
#include "rnc/call/security.h"
#include "rnc/mobility/active_set.h"
#include "rnc/mobility/iur.h"
#include "rnc/reloc/counts.h"
#include "rnc/reloc/source_machine.h"

/* How many NAS messages the source keeps the right to send on each bearer while it prepares. */
#define NAS_ROOM 4

#define CONTAINER_OCTETS (RRC_MAX_PDU_OCTETS + 1024)

uint8_t source_domains(const struct ue *ue, enum reloc_type type)
{
    /* 8.6.5: towards GSM, the CS domain alone. */
    return (uint8_t)((ue_open_iu(ue, DOMAIN_CS) != NULL) << DOMAIN_CS |
                     (ue_open_iu(ue, DOMAIN_PS) != NULL && type != RELOC_GSM) << DOMAIN_PS);
}

static bool is_only_in(const struct ue *ue, uint8_t neighbour)
{
    return active_set_is_all_drift(ue) && ue->links[0].neighbour == neighbour;
}

/* The link that an Active Set Update is about to leave it with. */
static bool is_moving(const struct ue *ue)
{
    return ue->procedure.kind != PROCEDURE_NONE || ue->deferred_count > 0;
}

static const char *srns_obstacle(const struct ue *ue, const struct config_neighbour *neighbour,
                                 uint8_t index)
{
    const struct ue_link *link = active_set_drift_link(ue);

    if (neighbour->kind == CONFIG_NEIGHBOUR_GERAN_IU)
        return "TS 23.060 6.9.2.2.1 does not apply to GERAN; use --type hard-handover";
    if (!neighbour->has_iur)
        return "there is no Iur to it; use --type hard-handover";
    if (!iur_is_reachable(ue->rnc, index))
        return "the Iur link to it is down";
    if (is_moving(ue))
        return NULL; /* to be judged when it has come to rest */
    if (link == NULL || link->neighbour != index || !ue->iur.has_d_rnti)
        return "it has no radio link there; use --type hard-handover";
    return is_only_in(ue, index) ? NULL
                                 : "it still has a radio link here; use --type hard-handover";
}

static const char *gsm_obstacle(const struct ue *ue)
{
    if (ue_open_iu(ue, DOMAIN_CS) == NULL)
        return "it has no CS connection, and only that can be handed over to GSM";
    if (ue->knows_capability && !(ue->capability.supports_gsm && ue->capability.has_classmarks))
        return "it has not said that it supports GSM";
    FOR_EACH_RAB (rab, ue)
        if (rab->bars_gsm)
            return "the Service Handover IE of one of its RABs forbids it";
    return NULL;
}

static const char *cell_obstacle(const struct config_neighbour *neighbour,
                                 struct reloc_request *request)
{
    for (unsigned i = 0; i < neighbour->cell_count; i++) {
        if (!request->has_cell || neighbour->cells[i].id == request->cell) {
            request->cell = neighbour->cells[i].id;
            return NULL;
        }
    }
    return request->has_cell ? "that neighbour has no such cell"
                             : "that neighbour has no cells configured";
}

static const char *obstacle(const struct ue *ue, struct reloc_request *request)
{
    const struct config_neighbour *neighbour = &ue->rnc->config.neighbours[request->neighbour];
    const bool gsm = neighbour->kind == CONFIG_NEIGHBOUR_GSM;

    if (ue->role != UE_SERVING)
        return "we do not serve it";
    if (neighbour->name[0] == '\0')
        return "that neighbour is no longer configured";
    if (!request->has_type && gsm)
        request->type = RELOC_GSM;
    else if (!request->has_type)
        request->type =
            is_only_in(ue, request->neighbour) && neighbour->kind == CONFIG_NEIGHBOUR_RNC
                ? RELOC_SRNS
                : RELOC_HARD_HANDOVER;
    if (gsm != (request->type == RELOC_GSM))
        return gsm ? "that neighbour is a GSM BSS; use --type gsm" : "that neighbour is no GSM BSS";
    if (source_domains(ue, RELOC_SRNS) == 0)
        return "it has no Iu connection";

    switch (request->type) {
    case RELOC_SRNS:
        return srns_obstacle(ue, neighbour, request->neighbour);
    case RELOC_GSM:
        return gsm_obstacle(ue) != NULL ? gsm_obstacle(ue) : cell_obstacle(neighbour, request);
    case RELOC_HARD_HANDOVER:
        return cell_obstacle(neighbour, request);
    default:
        return ue->camp.awaits_confirm && ue->camp.neighbour == request->neighbour &&
                       ue->iur.has_d_rnti
                   ? NULL
                   : "only an update from a cell there can begin that";
    }
}

bool source_check(const struct ue *ue, struct reloc_request *request, char error[RELOC_ERROR_SIZE])
{
    const char *reason = obstacle(ue, request);

    if (reason != NULL)
        snprintf(error, RELOC_ERROR_SIZE, "%s", reason);
    return reason == NULL;
}

/* ---- The containers ---- */

/*
 * The target carries on from the counts that we state, so we state them ahead by what we may still
 * send. A UE follows a jump of 15 at most, so a jump that it has not yet seen is not made longer;
 * and none is made for a UE to which nothing can be sent.
 */
static void describe_integrity(struct source *source, struct rrc_relocation_info *info)
{
    const struct ue *ue = source->relocation.ue;
    const struct ue_security *security = &ue->security;
    const bool may_jump =
        ue_is_awake(ue) && ue->nas_unconfirmed + NAS_ROOM <= SECURITY_MOST_SKIPPED;
    struct rrc_integrity ahead = security->integrity;

    info->integrity_started = ahead.algorithm != F9_NONE;
    for (enum srb srb = SRB_NAS; info->integrity_started && srb < SRBS; srb++) {
        source->nas_room[srb] = may_jump && security->heard_on_srb[srb] ? NAS_ROOM : 0;
        rrc_integrity_skip(&ahead, srb, F9_DOWNLINK, source->nas_room[srb]);
    }
    rrc_integrity_export(&ahead, info->integrity);
    rrc_integrity_wipe(&ahead);
}

/*
 * A relocation after an update cannot wait for bearers to be released. The container knows bearers
 * only by their RAB, so each goes under an identity that no core asks for, and the target ends it.
 */
static void describe_stale_bearers(const struct ue *ue, struct rrc_relocation_info *info)
{
    uint8_t id = UINT8_MAX;

    for (uint8_t rb = RADIO_FIRST_USER_RB; rb <= RADIO_MAX_RB; rb++) {
        const bool lossless = (ue->stale_lossless_rbs >> rb & 1) != 0;

        if ((ue->stale_rbs >> rb & 1) == 0 || info->rab_count == RRC_MAX_RABS)
            continue;
        while (rab_find(ue, DOMAIN_PS, id) != NULL)
            id--;
        info->rabs[info->rab_count++] = (struct rrc_rab){
            .domain = RRC_DOMAIN_PS,
            .id = id--,
            .rb_count = 1,
            .rbs = {{.id = rb,
                     .mode = RRC_RLC_AM,
                     .has_pdcp = true,
                     .pdcp = {lossless, lossless ? UINT16_MAX : 0, true},
                     .dch_id = (uint8_t)(rb - RADIO_FIRST_USER_RB + 1)}},
        };
    }
}

static void describe_ue(struct source *source, struct rrc_relocation_info *info)
{
    const struct ue *ue = source->relocation.ue;
    const enum reloc_type type = source->request.type;

    *info = (struct rrc_relocation_info){
        .state = ue->state,
        .pending = type == RELOC_CELL_UPDATE  ? RRC_PENDING_CELL_UPDATE_CONFIRM
                   : type == RELOC_URA_UPDATE ? RRC_PENDING_URA_UPDATE_CONFIRM
                                              : RRC_PENDING_NONE,
        .u_rnti = ue->u_rnti,
        .has_c_rnti = ue->has_c_rnti,
        .c_rnti = ue->c_rnti,
        .has_ura_id = ue->state == RRC_URA_PCH,
        .ura_id = ue->camp.ura,
        .cn_info = {.lac = ue->cell->lac, .has_rac = true, .rac = ue->cell->rac},
        .capability = ue->capability,
        .security_domain = (enum rrc_domain)ue->security.signalling_domain,
        .start = {{true, true}, {ue->security.start[DOMAIN_CS], ue->security.start[DOMAIN_PS]}},
        .handover_rb_id = type == RELOC_HARD_HANDOVER ? SRB_AM : 0,
    };
    FOR_EACH_RAB (rab, ue) {
        info->rabs[info->rab_count] = rab->radio;
        info->rabs[info->rab_count++].has_nas_sync = false;
    }
    describe_stale_bearers(ue, info);
    describe_integrity(source, info);
    counts_export_ciphering(ue, info);
}

static void describe_security(const struct ue_security *security,
                              struct ranap_source_container *container)
{
    const struct domain_keys *signalling = &security->keys[security->signalling_domain];

    if (security->integrity.algorithm != F9_NONE) {
        container->has_chosen_integrity = container->has_integrity_key = true;
        container->chosen_integrity = (uint8_t)(security->integrity.algorithm - RANAP_UIA_OFFSET);
        memcpy(container->integrity_key, security->integrity.ik, sizeof container->integrity_key);
    }
    container->has_chosen_encryption_signalling = container->has_ciphering_key =
        signalling->has_cipher;
    memcpy(container->ciphering_key, signalling->ck, sizeof container->ciphering_key);
    container->has_chosen_encryption_cs = security->keys[DOMAIN_CS].has_cipher;
    container->has_chosen_encryption_ps = security->keys[DOMAIN_PS].has_cipher;
    container->chosen_encryption_signalling = container->chosen_encryption_cs =
        container->chosen_encryption_ps = (uint8_t)security->uea;
}

static void map_transport_channels(const struct ue *ue, struct ranap_source_container *container)
{
    FOR_EACH_RAB (rab, ue) {
        struct ranap_rab_mapping *mapping = &container->mappings[container->mapping_count++];
        *mapping = (struct ranap_rab_mapping){.rab_id = rab->id,
                                              .has_domain = true,
                                              .domain = (enum ranap_domain)rab->domain,
                                              .trch_count = rab->radio.rb_count};
        for (unsigned i = 0; i < rab->radio.rb_count; i++)
            mapping->trchs[i] =
                (struct ranap_trch){.has_dch = true, .dch = rab->radio.rbs[i].dch_id};
    }
}

/* Returns the length, or 0. */
static size_t build_container(struct source *source, uint8_t out[CONTAINER_OCTETS])
{
    const struct ue *ue = source->relocation.ue;
    const bool involved = reloc_involves_ue(source->request.type);
    struct rrc_to_target rrc = {.type = RRC_TO_TARGET_RELOCATION};
    uint8_t rrc_octets[RRC_MAX_PDU_OCTETS];
    struct ranap_source_container container = {
        .rrc_container.data = rrc_octets,
        .iu_instances = (uint8_t)__builtin_popcount(source->relocation.domains),
        .relocation_type = involved ? RANAP_UE_INVOLVED : RANAP_UE_NOT_INVOLVED,
        .has_d_rnti = !involved,
        .d_rnti = ue->iur.d_rnti,
        .has_target_cell_id = involved,
        .target_cell_id = (uint32_t)ue->rnc->config.neighbours[source->request.neighbour].rnc_id
                              << 16 |
                          source->request.cell,
    };

    describe_ue(source, &rrc.relocation);
    if (rrc_to_target_encode(&rrc, rrc_octets, sizeof rrc_octets,
                             &container.rrc_container.length) != RRC_OK)
        return 0;
    describe_security(&ue->security, &container);
    if (source->request.type == RELOC_SRNS)
        map_transport_channels(ue, &container);
    const size_t length = ranap_source_container_encode(&container, out, CONTAINER_OCTETS);
    explicit_bzero(&container, sizeof container);
    return length;
}

/* ---- Relocation Required ---- */

/*
 * TS 48.008 3.2.2.58, as a list of field elements. We know one: Extra Information, which says that
 * no pre-emption is recommended. Without a UE's UTRAN capability in GSM's form, that is all.
 */
static void describe_for_gsm(const struct ue *ue, const struct reloc_request *request,
                             struct ranap_relocation_required *required)
{
    static const uint8_t old_bss_to_new_bss[] = {0x01, 0x01, 0x00};
    const struct rrc_gsm_classmarks *classmarks = &ue->capability.classmarks;

    required->source =
        (struct ranap_source_id){.kind = RANAP_SOURCE_SAI, .sai = rnc_sai(ue->rnc, ue->cell)};
    required->target.kind = RANAP_TARGET_CGI;
    required->target.ci = request->cell;
    required->has_classmark2 = required->has_classmark3 = required->has_old_bss_to_new_bss = true;
    required->classmark2 =
        (struct per_octets){classmarks->classmark2, sizeof classmarks->classmark2};
    required->classmark3 =
        (struct per_octets){classmarks->classmark3, classmarks->classmark3_length};
    required->old_bss_to_new_bss =
        (struct per_octets){old_bss_to_new_bss, sizeof old_bss_to_new_bss};
}

bool source_send_required(struct source *source)
{
    struct ue *ue = source->relocation.ue;
    const struct reloc_request *request = &source->request;
    const struct config_neighbour *neighbour = &ue->rnc->config.neighbours[request->neighbour];
    uint8_t container[CONTAINER_OCTETS];
    struct ranap_message message = {
        .type = RANAP_RELOCATION_REQUIRED,
        .relocation_required =
            {
                .relocation_type =
                    reloc_involves_ue(request->type) ? RANAP_UE_INVOLVED : RANAP_UE_NOT_INVOLVED,
                .cause = request->cause != RANAP_CAUSE_NONE
                             ? request->cause
                             : RANAP_CAUSE_RESOURCE_OPTIMISATION_RELOCATION,
                .source = {.kind = RANAP_SOURCE_RNC, .rnc = rnc_global_id(ue->rnc)},
                .target = {.kind = RANAP_TARGET_RNC,
                           .lai = {plmn_octets(&neighbour->plmn), neighbour->lac},
                           .rac = neighbour->rac,
                           .rnc_id = neighbour->rnc_id},
                .has_container = request->type != RELOC_GSM,
                .container.data = container,
            },
    };
    struct ranap_relocation_required *required = &message.relocation_required;
    bool sent = true;

    if (request->type == RELOC_GSM) {
        describe_for_gsm(ue, request, required);
        memset(source->nas_room, UINT8_MAX, sizeof source->nas_room); /* no count goes to GSM */
    } else if ((required->container.length = build_container(source, container)) == 0) {
        source->relocation.domains = 0;
        return false;
    }
    /* 8.6.5: the same container goes to both domains. */
    for (enum domain domain = DOMAIN_CS; domain < DOMAINS; domain++) {
        required->target.has_rac = domain == DOMAIN_PS;
        if (reloc_has_domain(&source->relocation, domain))
            sent &= iu_send(ue->iu[domain], &message);
    }
    explicit_bzero(container, required->container.length);
    return sent;
}
