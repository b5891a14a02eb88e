/* The physical channels, transport channels and data bearers of a radio link. The formats belong
 * below the radio port, so each channel is sent as a plain 3.4 kbit/s signalling channel is. */
#include <RnsapBearer.h>
#include <RnsapBearers.h>
#include <RnsapBeta.h>
#include <RnsapDch.h>
#include <RnsapDchSet.h>
#include <RnsapDchSets.h>
#include <RnsapDlDpch.h>
#include <RnsapFormat.h>
#include <RnsapQueuingTime.h>
#include <RnsapTfc.h>
#include <RnsapTrafficClass.h>
#include <RnsapUlDpch.h>

#include "iu/identity.h"
#include "iur/schema.h"

#define BLOCK_BITS        148
#define BINDING_ID_OCTETS 4

const struct per_ie_type rnsap_ie_queuing_time = {.asn = &asn_DEF_RnsapQueuingTime};
const struct per_ie_type rnsap_ie_sir = {.asn = &asn_DEF_RnsapSir};
const struct per_ie_type rnsap_ie_traffic_class = {.asn = &asn_DEF_RnsapTrafficClass};

/* Two combinations: silence, and one block on the first DCH. */
static void write_tfcs(struct per_builder *builder, bool with_gains, RnsapTfcs_t *tfcs)
{
    tfcs->values.present = RnsapTfcsValues_PR_combinations;
    for (long ctfc = 0; ctfc < 2; ctfc++) {
        RnsapTfc_t *tfc = PER_APPEND(builder, &tfcs->values.choice.combinations);
        tfc->ctfc = (RnsapCtfc_t){.present = RnsapCtfc_PR_bits2, .choice.bits2 = ctfc};
        if (with_gains)
            *(RnsapBeta_t *)PER_NEW(builder, tfc->beta) =
                (RnsapBeta_t){.present = RnsapBeta_PR_gainFactors,
                              .choice.gainFactors = {.betaC = 11, .betaD = 15}};
    }
}

static enum per_reading read_ul_dpch(const RnsapUlDpch_t *asn, uint32_t *plain)
{
    *plain = (uint32_t)asn->scramblingCode.number;
    return PER_READ;
}

static void write_ul_dpch(struct per_builder *builder, const uint32_t *plain, RnsapUlDpch_t *dpch)
{
    *dpch = (RnsapUlDpch_t){
        .scramblingCode = {.number = *plain, .length = RnsapUlScramblingCode__length_long_code},
        .minCodeLength = RnsapUlDpch__minCodeLength_v64,
        .punctureLimit = 15, /* no puncturing */
        .diversityMode = RnsapUlDpch__diversityMode_none,
    };
    write_tfcs(builder, true, &dpch->tfcs);
}

RNSAP_TYPE(ul_dpch, RnsapUlDpch, uint32_t, ul_dpch);

static enum per_reading read_dl_dpch(const void *asn, void *plain)
{
    (void)asn;
    (void)plain;
    return PER_READ_NOTHING;
}

static void write_dl_dpch(struct per_builder *builder, const void *plain, void *asn)
{
    RnsapDlDpch_t *dpch = asn;
    (void)plain;
    *dpch = (RnsapDlDpch_t){
        .slotFormat = 9, /* spreading factor 128, with TFCI */
        .nrOfCodes = 1,
        .multiplexingPosition = RnsapDlDpch__multiplexingPosition_flexible,
        .powerOffsets = {.tfci = 12, .tpc = 12, .pilot = 12},
        .tpcStepSize = RnsapDlDpch__tpcStepSize_db1,
        .limitedPowerIncrease = RnsapDlDpch__limitedPowerIncrease_not_used,
        .innerLoop = RnsapActivity_active,
    };
    write_tfcs(builder, false, &dpch->tfcs);
}

const struct per_ie_type rnsap_ie_dl_dpch = {
    .asn = &asn_DEF_RnsapDlDpch, .read = read_dl_dpch, .write = write_dl_dpch};

static void write_formats(struct per_builder *builder, RnsapFormatSet_t *set)
{
    for (long blocks = 0; blocks < 2; blocks++) {
        RnsapFormat_t *format = PER_APPEND(builder, &set->dynamicParts);
        format->nrOfBlocks = blocks;
        format->blockSize = per_optional(builder, blocks > 0, BLOCK_BITS);
        format->mode.present = RnsapFormatMode_PR_fdd;
    }
    set->semiStaticPart = (RnsapSemiStatic_t){
        .tti = RnsapSemiStatic__tti_ms40,
        .coding = RnsapSemiStatic__coding_convolutional,
        .codingRate = per_optional(builder, true, RnsapSemiStatic__codingRate_third),
        .rateMatching = 160,
        .crcSize = RnsapSemiStatic__crcSize_v16,
        .mode.present = RnsapSemiStaticMode_PR_fdd,
    };
}

static void write_dch(struct per_builder *builder, uint8_t id, RnsapDch_t *dch)
{
    *dch = (RnsapDch_t){
        .dch_ID = id,
        .source = RnsapDch__source_unknown,
        .ulBLER = -20, /* one block in a hundred */
        .dlBLER = -20,
        .allocationPriority.level = 15, /* no priority */
        .frameHandlingPriority = 8,
        .qeSelector = RnsapDch__qeSelector_selected,
        .dracControl = RnsapDch__dracControl_not_requested,
    };
    write_formats(builder, &dch->ulFormats);
    write_formats(builder, &dch->dlFormats);
    long *class = per_extension_add(builder, &dch->extensions, RNSAP_IE_TRAFFIC_CLASS, PER_IGNORE,
                                    &asn_DEF_RnsapTrafficClass);
    *class = RnsapTrafficClass_interactive;
}

static enum per_reading read_dchs(const RnsapDchSets_t *sets, struct rnsap_dch_ids *ids)
{
    for (int i = 0; i < sets->list.count; i++) {
        const RnsapDchs_t *dchs = &sets->list.array[i]->dchs;
        for (int k = 0; k < dchs->list.count; k++) {
            if (ids->count == RNSAP_MAX_DCHS)
                return PER_READ_TOO_MANY;
            ids->ids[ids->count++] = (uint8_t)dchs->list.array[k]->dch_ID;
        }
    }
    return PER_READ;
}

static void write_dchs(struct per_builder *builder, const struct rnsap_dch_ids *ids,
                       RnsapDchSets_t *asn)
{
    if (ids->count > RNSAP_MAX_DCHS)
        per_build_fail(builder);
    for (size_t i = 0; i < ids->count; i++) {
        RnsapDchSet_t *set = PER_APPEND(builder, asn);
        *set = (RnsapDchSet_t){.toAWS = 30, .toAWE = 10}; /* the arrival window, in ms */
        write_dch(builder, ids->ids[i], PER_APPEND(builder, &set->dchs));
    }
}

RNSAP_TYPE(dchs, RnsapDchSets, struct rnsap_dch_ids, dchs);

/* The length decides first, since a bare address may begin as an NSAP does. */
static struct ip_address read_address(const BIT_STRING_t *bits)
{
    const size_t length = bits->bits_unused ? 0 : (size_t)bits->size;
    if (length != 4 && length != 16)
        return nsap_read(bits->buf, length);
    struct ip_address address = {.length = (uint8_t)length};
    memcpy(address.octets, bits->buf, length);
    return address;
}

static void write_address(struct per_builder *builder, const struct ip_address *address,
                          BIT_STRING_t *bits)
{
    if (address->length != 4 && address->length != 16)
        per_build_fail(builder);
    uint8_t *nsap = per_new(builder, NSAP_OCTETS);
    nsap_write(address, nsap);
    per_set_bits(bits, nsap, NSAP_OCTETS * 8);
}

/* 9.2.1.3: a UDP port is in the first two octets, however many there are. */
static uint32_t read_binding_id(struct per_octets octets)
{
    uint32_t id = 0;
    for (size_t i = 0; i < BINDING_ID_OCTETS; i++)
        id = id << 8 | (i < octets.length ? octets.data[i] : 0u);
    return id;
}

static enum per_reading read_bearers(const RnsapBearers_t *list, struct rnsap_bearers *bearers)
{
    for (int i = 0; i < list->list.count; i++) {
        if (bearers->count == RNSAP_MAX_DCHS)
            return PER_READ_TOO_MANY;
        const RnsapBearer_t *in = list->list.array[i];
        struct rnsap_bearer *bearer = &bearers->items[bearers->count++];
        bearer->dch_id = (uint8_t)in->dch_ID;
        bearer->has_binding_id = in->bindingID != NULL;
        if (in->bindingID)
            bearer->binding_id = read_binding_id(per_octets_of(in->bindingID));
        if (in->transportLayerAddress)
            bearer->address = read_address(in->transportLayerAddress);
    }
    return PER_READ;
}

static void write_bearers(struct per_builder *builder, const struct rnsap_bearers *bearers,
                          RnsapBearers_t *asn)
{
    if (bearers->count > RNSAP_MAX_DCHS)
        per_build_fail(builder);
    for (size_t i = 0; i < bearers->count; i++) {
        const struct rnsap_bearer *bearer = &bearers->items[i];
        RnsapBearer_t *out = PER_APPEND(builder, asn);
        out->dch_ID = bearer->dch_id;
        if (bearer->has_binding_id)
            per_set_octets_number(builder, PER_NEW(builder, out->bindingID), bearer->binding_id,
                                  BINDING_ID_OCTETS);
        if (bearer->address.length > 0)
            write_address(builder, &bearer->address, PER_NEW(builder, out->transportLayerAddress));
    }
}

RNSAP_TYPE(bearers, RnsapBearers, struct rnsap_bearers, bearers);
