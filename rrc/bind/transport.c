/*
 * Transport formats and their combinations. Every DCH has two formats, idle and busy, and the
 * downlink mirrors the uplink. A CTFC (TS 25.331 14.10) is then a bit mask of the busy channels, in
 * the order of their identities.
 */
#include "rrc/bind/bind.h"

enum {
    MAX_DCH_ID = 32,
    MAX_CTFC_BITS = 24,
    BLER_ONE_PERCENT = -20
};

static const struct rrc_setting signalling[] = {
    {"tti.tti40.0.rlcSize.octetMode.type1", 16}, /* 144 bits */
    {"tti.tti40.0.blockCounts.0.zero", 0},
    {"tti.tti40.0.blockCounts.1.one", 0},
    {"tti.tti40.0.logicalChannels.all", 0},
    {"coding.convolutional", 1}, /* rate 1/3 */
    {"rateMatchingAttribute", 160},
    {"crc", 3}, /* 16 bits */
    {0},
};

static const struct rrc_setting packet[] = {
    {"tti.tti20.0.rlcSize.octetMode.type2.part1", 2}, /* 336 bits */
    {"tti.tti20.0.blockCounts.0.zero", 0},
    {"tti.tti20.0.blockCounts.1.small", 4},
    {"tti.tti20.0.logicalChannels.all", 0},
    {"coding.turbo", 0},
    {"rateMatchingAttribute", 150},
    {"crc", 3},
    {0},
};

static const struct rrc_setting speech[] = {
    {"tti.tti20.0.blockCounts.0.zero", 0},  {"tti.tti20.0.blockCounts.1.one", 0},
    {"tti.tti20.0.logicalChannels.all", 0}, {"coding.convolutional", 1},
    {"rateMatchingAttribute", 200},         {0},
};

/* The three classes of AMR 12.2. Only the first has a CRC. */
static const uint8_t speech_bits[RRC_MAX_RBS_PER_RAB] = {81, 103, 60};

/* Returns the uplink's format set, for the caller to fill. */
static struct rrc_node add_channel(struct rrc_node ies, uint8_t dch_id)
{
    struct rrc_node uplinks = rrc_at(ies, "ul-AddReconfTransChInfoList");
    size_t index = rrc_item_count(uplinks);
    struct rrc_node downlink = rrc_item(rrc_at(ies, "dl-AddReconfTransChInfoList"), index);

    rrc_set(downlink, "channel.dch", dch_id);
    rrc_set(downlink, "formats.sameAsUplink.dch", dch_id);
    rrc_set(downlink, "blerTarget", BLER_ONE_PERCENT);
    rrc_set(rrc_item(uplinks, index), "channel.dch", dch_id);
    return rrc_at(rrc_item(uplinks, index), "formats.dedicated");
}

static uint32_t dch_bit(uint8_t dch_id)
{
    return dch_id >= 1 && dch_id <= MAX_DCH_ID ? UINT32_C(1) << (dch_id - 1) : 0;
}

/* Adds those of a RAB's channels that are not among `known`, and returns them. */
static uint32_t add_rab_channels(struct rrc_node ies, const struct rrc_rab *rab, uint32_t known)
{
    enum {
        CRC_12 = 2
    };
    uint32_t added = 0;

    for (size_t i = 0; i < rab->rb_count && i < RRC_MAX_RBS_PER_RAB; i++) {
        const struct rrc_rb *rb = &rab->rbs[i];

        if (rb->dch_id == RRC_SRB_DCH_ID)
            rrc_fail(ies, RRC_INVALID);
        if (!(dch_bit(rb->dch_id) & ~(known | added)))
            continue;
        added |= dch_bit(rb->dch_id);

        struct rrc_node formats = add_channel(ies, rb->dch_id);
        rrc_fill(formats, rb->mode == RRC_RLC_TM ? speech : packet);
        if (rb->mode == RRC_RLC_TM) {
            rrc_set(formats, "tti.tti20.0.rlcSize.bitMode.type1", speech_bits[i]);
            rrc_set(formats, "crc", i == 0 ? CRC_12 : 0);
        }
    }
    return added;
}

static uint32_t ctfc_of(uint32_t busy, uint32_t channels)
{
    uint32_t ctfc = 0;
    uint32_t weight = 1;

    for (uint32_t bit = 1; bit != 0; bit <<= 1) {
        if (busy & bit)
            ctfc |= weight;
        if (channels & bit)
            weight <<= 1;
    }
    return ctfc;
}

static struct rrc_node combination_list(struct rrc_node ies, uint32_t channels)
{
    static const int widths[] = {2, 4, 6, 8, 12, 16, MAX_CTFC_BITS};
    uint32_t index = 0;

    /* With too many channels the index passes the last alternative, which is an error. */
    while (index < RRC_LENGTH_OF(widths) && widths[index] < __builtin_popcount(channels))
        index++;
    return rrc_choice(rrc_at(ies, "ul-CommonTransChInfo.mode.fdd.normal.complete"), &index);
}

/* Each group of channels may be busy with or without signalling. */
static void fill_combinations(struct rrc_node ies, const uint32_t *groups, size_t count,
                              uint32_t channels)
{
    static const struct rrc_setting reference_gain[] = {
        {"power.gain.signalled.mode.betaC", 11},
        {"power.gain.signalled.betaD", 15},
        {"power.gain.signalled.reference", 0},
        {0},
    };
    struct rrc_node list = combination_list(ies, channels);

    for (size_t i = 0; i < 2 * count; i++) {
        struct rrc_node entry = rrc_item(list, i);
        uint32_t busy = groups[i / 2] | (i % 2 ? dch_bit(RRC_SRB_DCH_ID) : 0);

        rrc_set(entry, "ctfc", ctfc_of(busy, channels));
        if (i + 1 < 2 * count)
            rrc_set(entry, "power.gain.computedFrom", 0);
        else
            rrc_fill(entry, reference_gain);
    }
    rrc_set(ies, "dl-CommonTransChInfo.mode.fdd.dch.sameAsUplink", 0);
}

void rrc_fill_transport_channels(struct rrc_node ies, const struct rrc_rab *rabs, size_t count)
{
    uint32_t groups[RRC_MAX_RABS + 2] = {0}; /* no RAB, each RAB alone, and all of them */
    size_t group_count = 1;
    uint32_t user_channels = 0;

    if (!rrc_writing(ies))
        return;
    for (size_t i = 0; i < count; i++) {
        uint32_t added = add_rab_channels(ies, &rabs[i], user_channels);

        if (added)
            groups[group_count++] = added;
        user_channels |= added;
    }
    if (group_count > 2)
        groups[group_count++] = user_channels;
    rrc_fill(add_channel(ies, RRC_SRB_DCH_ID), signalling);
    fill_combinations(ies, groups, group_count, user_channels | dch_bit(RRC_SRB_DCH_ID));
}
