/* SRNS RELOCATION INFO (TS 25.331 14.12.4.2), in its R99 form with extensions up to v3c0. */
#include "rrc/bind/bind.h"

enum {
    MAX_SRB_ENTRIES = 8,
    AM_HFN_BITS = 20,
    UM_HFN_BITS = 25
};

/* The security lists have no identities: they follow the order of the SRB list. */
struct srb_order {
    size_t count;
    uint8_t ids[MAX_SRB_ENTRIES];
};

/* TS 25.331 8.6.4.1: an SRB with no identity takes the next after the one before. */
static struct srb_order srb_order_of(struct rrc_node ies)
{
    struct rrc_node list = rrc_at(ies, "srb-InformationSetupList");
    struct srb_order order = {.count = rrc_item_count(list)};
    uint8_t id = 0;

    for (size_t i = 0; i < order.count; i++) {
        uint8_t given = (uint8_t)rrc_get(rrc_item(list, i), "rb-Identity");

        id = given != 0 ? given : (uint8_t)(id + 1);
        order.ids[i] = id;
    }
    return order;
}

static void bind_started(struct rrc_node node, const char *path, bool *started)
{
    bool not_started = !*started;

    rrc_bind(node, path, &not_started);
    *started = !not_started;
}

static void bind_integrity(struct rrc_node ies, struct rrc_relocation_info *info,
                           const struct srb_order *srbs)
{
    struct rrc_node list = rrc_at(ies, "srb-SpecificIntegrityProtInfo");

    bind_started(ies, "integrityProtectionStatus", &info->integrity_started);
    for (size_t i = 0; i <= srbs->count; i++) {
        uint8_t id = i == 0 ? 0 : srbs->ids[i - 1];

        if (id >= RRC_MAX_SRBS)
            continue;
        struct rrc_node entry = rrc_item(list, i);
        rrc_bind(entry, "ul-RRC-HFN", &info->integrity[id].ul_hfn);
        rrc_bind(entry, "dl-RRC-HFN", &info->integrity[id].dl_hfn);
        rrc_bind(entry, "ul-RRC-SequenceNumber", &info->integrity[id].ul_sn);
        rrc_bind(entry, "dl-RRC-SequenceNumber", &info->integrity[id].dl_sn);
    }
}

/* Without the v380 extension there is one status, and nothing says whose keys the SRBs use. */
static void bind_ciphering_status(struct rrc_node form, struct rrc_relocation_info *info)
{
    struct rrc_node statuses = rrc_at(form, "v380.cipheringStatusList");
    bool *started = info->ciphering_started;

    if (!rrc_writing(form))
        info->security_domain = info->rab_count > 0 ? info->rabs[0].domain : RRC_DOMAIN_PS;
    rrc_bind(form, "v380.latestConfiguredDomain", &info->security_domain);
    bind_started(form, "ies.cipheringStatus", &started[info->security_domain]);
    if (!rrc_present(statuses)) {
        for (size_t i = 0; i < info->rab_count; i++)
            started[info->rabs[i].domain] = started[info->security_domain];
    }
    for (uint32_t domain = 0; domain < RRC_MAX_DOMAINS && rrc_writing(form); domain++)
        rrc_set(rrc_item(statuses, domain), "cn-DomainIdentity", domain);
    for (size_t i = 0; i < rrc_item_count(statuses); i++) {
        struct rrc_node entry = rrc_item(statuses, i);

        bind_started(entry, "cipheringStatus", &started[rrc_get(entry, "cn-DomainIdentity")]);
    }
}

struct ciphered_rbs {
    size_t count;
    struct {
        uint8_t id;
        bool unacknowledged;
    } rbs[MAX_SRB_ENTRIES + RRC_MAX_RABS * RRC_MAX_RBS_PER_RAB];
};

static void add_ciphered(struct ciphered_rbs *ciphered, uint8_t id, bool unacknowledged)
{
    ciphered->rbs[ciphered->count].id = id;
    ciphered->rbs[ciphered->count++].unacknowledged = unacknowledged;
}

static struct ciphered_rbs ciphered_rbs_of(const struct rrc_relocation_info *info,
                                           const struct srb_order *srbs)
{
    struct ciphered_rbs ciphered = {0};

    for (size_t i = 0; i < srbs->count && info->ciphering_started[info->security_domain]; i++)
        add_ciphered(&ciphered, srbs->ids[i], srbs->ids[i] == 1);
    for (size_t i = 0; i < info->rab_count; i++) {
        const struct rrc_rab *rab = &info->rabs[i];

        for (size_t j = 0; j < rab->rb_count && info->ciphering_started[rab->domain]; j++) {
            if (rab->rbs[j].mode != RRC_RLC_TM)
                add_ciphered(&ciphered, rab->rbs[j].id, rab->rbs[j].mode == RRC_RLC_UM);
        }
    }
    return ciphered;
}

static struct rrc_rb_ciphering *find_hfns(struct rrc_relocation_info *info, uint8_t rb_id)
{
    for (size_t i = 0; i < info->ciphering_count && i < RRC_MAX_RBS; i++) {
        if (info->ciphering[i].rb_id == rb_id)
            return &info->ciphering[i];
    }
    return NULL;
}

static void bind_ciphering_hfns(struct rrc_node ies, struct rrc_relocation_info *info,
                                const struct srb_order *srbs)
{
    struct ciphered_rbs ciphered = ciphered_rbs_of(info, srbs);
    struct rrc_node list = rrc_if(ies, "cipheringInfoPerRB-List", ciphered.count > 0);

    /* With a list of another length, a bearer could get its neighbour's COUNT. */
    if (!rrc_writing(ies) && ciphered.count > 0 && rrc_item_count(list) != ciphered.count)
        rrc_fail(list, RRC_UNSUPPORTED);
    for (size_t i = 0; i < ciphered.count && rrc_present(list); i++) {
        uint8_t id = ciphered.rbs[i].id;
        unsigned width = ciphered.rbs[i].unacknowledged ? UM_HFN_BITS : AM_HFN_BITS;
        struct rrc_rb_ciphering zero = {0};
        struct rrc_rb_ciphering *hfns =
            rrc_writing(ies) ? find_hfns(info, id) : &info->ciphering[info->ciphering_count++];

        hfns = hfns ? hfns : &zero;
        hfns->rb_id = id;
        rrc_bind_bits(rrc_at(rrc_item(list, i), "dl-HFN"), &hfns->dl_hfn, width);
        rrc_bind_bits(rrc_at(rrc_item(list, i), "ul-HFN"), &hfns->ul_hfn, width);
    }
}

static void bind_transparent_counts(struct rrc_node ies, struct rrc_relocation_info *info)
{
    bool any = info->has_tm_count_c[RRC_DOMAIN_CS] || info->has_tm_count_c[RRC_DOMAIN_PS];
    struct rrc_node time = rrc_if(ies, "calculationTimeForCiphering", any);
    struct rrc_node list = rrc_if(ies, "count-C-List", any);

    rrc_bind(time, "cell-Id", &info->tm_cell_id);
    rrc_bind(time, "sfn", &info->tm_sfn);
    for (uint32_t domain = 0; domain < RRC_MAX_DOMAINS; domain++) {
        if (rrc_writing(ies) && info->has_tm_count_c[domain])
            rrc_set(rrc_item(list, rrc_item_count(list)), "cn-DomainIdentity", domain);
    }
    for (size_t i = 0; i < rrc_item_count(list); i++) {
        uint32_t domain = rrc_get(rrc_item(list, i), "cn-DomainIdentity");

        info->has_tm_count_c[domain] = true;
        rrc_bind(rrc_item(list, i), "count-C", &info->tm_count_c[domain]);
    }
}

static void bind_late_extensions(struct rrc_node v390, struct rrc_relocation_info *info)
{
    struct rrc_node v3a0 = rrc_at(v390, "v3a0");
    struct rrc_node v3b0 = rrc_at(v3a0, "v3b0");
    struct rrc_start_list *start = &info->start;
    enum rrc_domain domain = info->security_domain;

    if (info->cn_info.has_rac)
        rrc_set(v390, "ies.cn-DRX-CycleLengthCoeffs.0", RRC_DRX_COEFFICIENT);
    if (!rrc_present(v3a0))
        return;
    rrc_bind(v3a0, "ies.srb1-DL-UM-SN", &info->srb1_dl_um_sn);
    rrc_bind(v3b0, "ies.cn-DomainIdentity", &domain);
    rrc_bind(v3a0, "ies.start-Value", &start->value[domain]);
    start->present[domain] = true;

    bool both = start->present[RRC_DOMAIN_CS] && start->present[RRC_DOMAIN_PS];
    rrc_bind_start_list(rrc_if(v3b0, "ies.startList", both), start);
    rrc_bind_u8(rrc_if(v3b0, "v3c0.ies.rb-IdentityForHOMessage", info->handover_rb_id != 0),
                &info->handover_rb_id);
}

/* These index arrays, so they are checked before the encoder would come to them. */
static bool domains_are_valid(const struct rrc_relocation_info *info)
{
    for (size_t i = 0; i < info->rab_count; i++) {
        if (info->rabs[i].domain >= RRC_MAX_DOMAINS)
            return false;
    }
    return info->security_domain < RRC_MAX_DOMAINS;
}

static void bind_ue(struct rrc_node ies, struct rrc_relocation_info *info)
{
    enum {
        PREDEFINED_CONFIGURATIONS = 16
    };

    rrc_bind(ies, "stateOfRRC", &info->state);
    rrc_bind(ies, "stateOfRRC-Procedure", &info->pending);
    rrc_bind_u_rnti(rrc_at(ies, "u-RNTI"), &info->u_rnti);
    rrc_bind_optional(ies, "c-RNTI", &info->has_c_rnti, &info->c_rnti);
    rrc_bind_optional(ies, "ura-Identity", &info->has_ura_id, &info->ura_id);
    rrc_bind_cn_info(ies, &info->cn_info);
    rrc_bind_radio_capability(rrc_at(ies, "ue-RadioAccessCapability"), &info->capability);
    rrc_bind_classmarks(ies, &info->capability);
    for (size_t i = 0; i < PREDEFINED_CONFIGURATIONS; i++)
        rrc_set(rrc_item(rrc_at(ies, "predefinedConfigurations"), i), "other.notStored", 0);
}

void rrc_bind_relocation_info(struct rrc_node node, struct rrc_relocation_info *info)
{
    struct rrc_node ies = rrc_at(node, "ies");

    bind_ue(ies, info);
    rrc_fill_srbs(ies);
    rrc_bind_rabs(ies, info->rabs, &info->rab_count);
    rrc_fill_transport_channels(ies, info->rabs, info->rab_count);
    rrc_set(ies, "modeSpecificTransChInfo.fdd", 0);
    if (!domains_are_valid(info))
        rrc_fail(ies, RRC_INVALID);
    if (!rrc_present(ies))
        return;

    struct srb_order srbs = srb_order_of(ies);
    bind_integrity(ies, info, &srbs);
    bind_ciphering_status(node, info);
    bind_ciphering_hfns(ies, info, &srbs);
    bind_transparent_counts(ies, info);
    bind_late_extensions(rrc_at(node, "v380.v390"), info);
}
