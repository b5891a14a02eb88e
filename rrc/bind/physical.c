/* The dedicated physical channel, in its R99 and Rel-7 forms. */
#include "rrc/bind/bind.h"

static const struct rrc_setting uplink_dpch[] = {
    {"powerControl.fdd.dpcchPowerOffset", -48}, /* -96 dB */
    {"powerControl.fdd.preamble", 0},
    {"powerControl.fdd.srbDelay", 7},
    {"powerControl.fdd.algorithm.algorithm1StepIndex", 0}, /* 1 dB */
    {"mode.fdd.longCode", true},
    {0},
};

static const struct rrc_setting uplink_dpdch[] = {
    {"spreadingFactorIndex", 2}, /* 16 */
    {"tfci", true},
    {"puncturingLimitIndex", 10}, /* 0.80 */
    {0},
};

static const struct rrc_setting downlink_format[] = {
    {"cfnHandling.initialise", 0},
    {"format.fdd.powerControl.dpcModeIndex", 0},
    {"format.fdd.spreadingFactor.sf32", 0},
    {"format.fdd.flexiblePositions", true},
    {"format.fdd.tfci", true},
    {0},
};

void rrc_fill_downlink_dpch(struct rrc_node node)
{
    /* The first code at SF 32 that the common channels leave free. */
    rrc_set(node, "fdd.codes.0.code.sf32", 1);
}

static void bind_uplink(struct rrc_node ies, struct rrc_radio *radio)
{
    const char *path =
        rrc_knows(ies, "ul-DPCH-Info") ? "ul-DPCH-Info" : "ul-ChannelRequirement.ul-DPCH-Info";
    struct rrc_node dpch = rrc_optional(ies, path, &radio->has_ul_scrambling_code);
    struct rrc_node fdd = rrc_at(dpch, "mode.fdd");

    rrc_fill(dpch, uplink_dpch);
    rrc_bind(fdd, "scramblingCode", &radio->ul_scrambling_code);
    rrc_fill(rrc_knows(fdd, "dpdch") ? rrc_at(fdd, "dpdch.used") : fdd, uplink_dpdch);
}

static void bind_downlink(struct rrc_node ies, struct rrc_radio *radio, enum rrc_state state)
{
    struct rrc_node link =
        rrc_optional(ies, "dl-InformationPerRL-List.0", &radio->has_primary_scrambling_code);
    bool release_7 = rrc_knows(link, "channel");

    rrc_bind(link, "cell.fdd.primaryScramblingCode", &radio->primary_scrambling_code);
    if (release_7)
        rrc_set(link, "mode.fdd", 0);
    if (!rrc_writing(ies) || !rrc_present(link) || state != RRC_CELL_DCH)
        return;

    struct rrc_node common = rrc_at(ies, "dl-CommonInformation");
    rrc_fill(rrc_at(common, release_7 ? "channel.dpch" : "dpch"), downlink_format);
    rrc_set(common, "mode.fdd.defaultDpchOffset", 0);
    rrc_fill_downlink_dpch(
        rrc_at(link, release_7 ? "channel.dl-DPCH-InfoPerRL" : "dl-DPCH-InfoPerRL"));
}

void rrc_bind_radio(struct rrc_node ies, struct rrc_radio *radio, enum rrc_state state)
{
    rrc_bind_optional(ies, "frequencyInfo.fdd.uarfcn-DL", &radio->has_uarfcn, &radio->uarfcn);
    bind_uplink(ies, radio);
    bind_downlink(ies, radio, state);
    if (rrc_knows(ies, "modeSpecificPhysChInfo"))
        rrc_set(ies, "modeSpecificPhysChInfo.fdd", 0);
}
