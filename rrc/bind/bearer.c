/* RABs and radio bearers, with the RLC and MAC parameters that we always give them. */
#include "rrc/bind/bind.h"

enum {
    LAST_SRB = RRC_MAX_SRBS - 1,
    USER_MAC_PRIORITY = 8,
    LOGICAL_CHANNELS = 15
};

/* In sequence and with no discard, as a lossless bearer needs (TS 25.323 5.4.1). */
static const struct rrc_setting acknowledged[] = {
    {"uplink.am.discard.noDiscard.maxDatIndex", 12}, /* 25 transmissions */
    {"uplink.am.windowIndex", 5},                    /* 128 PDUs */
    {"uplink.am.timerRstIndex", 5},                  /* 300 ms */
    {"uplink.am.maxRstIndex", 1},                    /* 4 resets */
    {"uplink.am.polling.timerIndex", 19},            /* 200 ms */
    {"uplink.am.polling.everySduIndex", 0},          /* every SDU */
    {"uplink.am.polling.lastTransmission", true},
    {"uplink.am.polling.lastRetransmission", true},
    {"downlink.am.inSequenceDelivery", true},
    {"downlink.am.windowIndex", 5},
    {"downlink.am.status.timerProhibitIndex", 9}, /* 100 ms */
    {"downlink.am.status.missingPduIndicator", true},
    {0},
};
static const struct rrc_setting unacknowledged[] = {{"uplink.um", 0}, {"downlink.um", 0}, {0}};
static const struct rrc_setting transparent[] = {{"uplink.tm", 0}, {"downlink.tm", 0}, {0}};

static const struct rrc_setting *const rlc_settings[] = {
    [RRC_RLC_AM] = acknowledged,
    [RRC_RLC_UM] = unacknowledged,
    [RRC_RLC_TM] = transparent,
};

static void fill_mapping_option(struct rrc_node option, const struct rrc_rb *rb, bool dedicated)
{
    struct rrc_node uplink = rrc_at(option, "uplink.one");
    struct rrc_node downlink = rrc_at(option, "downlink.0");

    rrc_set(uplink, dedicated ? "channel.dch" : "channel.rach", rb->dch_id);
    rrc_set(downlink, dedicated ? "channel.dch" : "channel.fach", rb->dch_id);
    rrc_set(uplink, dedicated ? "rlcSizes.configured" : "rlcSizes.listed.0", 1);
    rrc_set(uplink, "macPriority", rb->id <= LAST_SRB ? rb->id : USER_MAC_PRIORITY);
    /* A TM bearer has its DCH to itself, and so no MAC header. */
    if (rb->mode != RRC_RLC_TM || !dedicated) {
        rrc_set(uplink, "logicalChannelIdentity", (rb->id - 1) % LOGICAL_CHANNELS + 1);
        rrc_set(downlink, "logicalChannelIdentity", (rb->id - 1) % LOGICAL_CHANNELS + 1);
    }
}

/* A bearer that can use RACH and FACH is told so at once, and then follows changes of state. */
static void fill_layer_2(struct rrc_node node, const struct rrc_rb *rb)
{
    if (rb->mode >= RRC_LENGTH_OF(rlc_settings)) {
        rrc_fail(node, RRC_INVALID);
        return;
    }
    rrc_fill(rrc_at(node, "rlc.rlc-Info"), rlc_settings[rb->mode]);

    struct rrc_node options = rrc_at(node, "rb-MappingInfo");
    if (rb->dch_id != 0)
        fill_mapping_option(rrc_item(options, 0), rb, true);
    if (rb->dch_id == 0 || rb->mode != RRC_RLC_TM)
        fill_mapping_option(rrc_item(options, rrc_item_count(options)), rb, false);
}

void rrc_fill_srbs(struct rrc_node ies)
{
    if (!rrc_writing(ies))
        return;
    for (uint8_t id = 1; id < RRC_MAX_SRBS; id++) {
        struct rrc_node node = rrc_item(rrc_at(ies, "srb-InformationSetupList"), id - 1U);
        struct rrc_rb srb = {
            .id = id, .mode = id == 1 ? RRC_RLC_UM : RRC_RLC_AM, .dch_id = RRC_SRB_DCH_ID};

        rrc_set(node, "rb-Identity", id);
        fill_layer_2(node, &srb);
    }
}

/* The mode of every bearer read so far, for one that says "the same as that". */
struct known_modes {
    bool known[RRC_MAX_RBS + 1];
    enum rrc_rlc_mode mode[RRC_MAX_RBS + 1];
};

static void read_layer_2(struct rrc_node node, struct rrc_rb *rb, struct known_modes *modes)
{
    uint32_t model = rrc_get(node, "rlc.same-as-RB");

    if (model != 0 && !modes->known[model])
        rrc_fail(node, RRC_UNSUPPORTED); /* one from an earlier message */
    rb->mode = modes->mode[model];
    rrc_choice(rrc_at(node, "rlc.rlc-Info.uplink"), &rb->mode);
    rrc_choice(rrc_at(node, "rlc.rlc-Info.downlink"), &rb->mode);
    modes->known[rb->id] = rb->id != 0;
    modes->mode[rb->id] = rb->mode;

    struct rrc_node options = rrc_at(node, "rb-MappingInfo");
    for (size_t i = 0; i < rrc_item_count(options) && rb->dch_id == 0; i++)
        rrc_bind(rrc_item(options, i), "downlink.0.channel.dch", &rb->dch_id);
}

static void bind_pdcp(struct rrc_node node, struct rrc_pdcp_info *pdcp)
{
    bool large_window = pdcp->window == UINT16_MAX;
    bool no_header = !pdcp->header_present;

    if (!rrc_present(node))
        return;
    if (pdcp->lossless && !large_window && pdcp->window != UINT8_MAX)
        rrc_fail(node, RRC_INVALID);
    rrc_bind_optional(node, "losslessSRNS-RelocSupport.supported", &pdcp->lossless, &large_window);
    if (pdcp->lossless)
        pdcp->window = large_window ? UINT16_MAX : UINT8_MAX;
    else
        rrc_set(node, "losslessSRNS-RelocSupport.notSupported", 0);
    rrc_bind(node, "pdcp-PDU-Header", &no_header);
    pdcp->header_present = !no_header;
}

static void bind_rb(struct rrc_node node, struct rrc_rb *rb, struct known_modes *modes)
{
    rrc_bind(node, "rb-Identity", &rb->id);
    bind_pdcp(rrc_optional(node, "pdcp-Info", &rb->has_pdcp), &rb->pdcp);
    if (rb->id <= LAST_SRB)
        rrc_fail(node, rrc_writing(node) ? RRC_INVALID : RRC_MALFORMED);
    if (rrc_writing(node))
        fill_layer_2(node, rb);
    else
        read_layer_2(node, rb, modes);
}

void rrc_bind_rab_info(struct rrc_node node, struct rrc_rab *rab)
{
    rrc_bind(node, "rab-Identity.gsm-MAP", &rab->id);
    rrc_bind(node, "cn-DomainIdentity", &rab->domain);
    rrc_bind_optional(node, "nas-Synchronisation-Indicator", &rab->has_nas_sync, &rab->nas_sync);
    if (rrc_knows(node, "re-EstablishmentTimer"))
        rrc_set(node, "re-EstablishmentTimer", rab->domain == RRC_DOMAIN_PS); /* T315, else T314 */
}

void rrc_bind_rabs(struct rrc_node ies, struct rrc_rab rabs[RRC_MAX_RABS], uint8_t *count)
{
    struct rrc_node list = rrc_list(ies, "rab-InformationSetupList", count, RRC_MAX_RABS);
    struct known_modes modes = {
        .known = {[1] = true, true, true, true},
        .mode = {[1] = RRC_RLC_UM, RRC_RLC_AM, RRC_RLC_AM, RRC_RLC_AM},
    };

    for (size_t i = 0; i < *count; i++) {
        struct rrc_node node = rrc_item(list, i);
        struct rrc_node rbs =
            rrc_list(node, "rb-InformationSetupList", &rabs[i].rb_count, RRC_MAX_RBS_PER_RAB);

        rrc_bind_rab_info(rrc_at(node, "rab-Info"), &rabs[i]);
        for (size_t j = 0; j < rabs[i].rb_count; j++)
            bind_rb(rrc_item(rbs, j), &rabs[i].rbs[j], &modes);
    }
}

void rrc_bind_pdcp_sns(struct rrc_node counter_sync, struct rrc_pdcp_sn_list *list)
{
    struct rrc_node entries =
        rrc_list(counter_sync, "rb-WithPDCP-InfoList", &list->count, RRC_MAX_RBS);

    for (size_t i = 0; i < list->count; i++) {
        rrc_bind(rrc_item(entries, i), "rb-Identity", &list->rbs[i].rb_id);
        rrc_bind(rrc_item(entries, i), "pdcp-SN-Info", &list->rbs[i].sn);
    }
}
