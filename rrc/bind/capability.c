/* What a UE can do. */
#include <string.h>

#include "rrc/bind/bind.h"

/* An FDD UE of about the 384 kbit/s class. */
static const struct rrc_setting plain_ue[] = {
    {"rfc2507.notSupported", 0},
    {"rlc.bufferSizeIndex", 5},         /* 500 kB */
    {"rlc.amEntitiesIndex", 6},         /* 30 */
    {"downlinkTransport.bitsIndex", 5}, /* 6400 */
    {"downlinkTransport.convolutionalBitsIndex", 5},
    {"downlinkTransport.turbo.maxBitsIndex", 5},
    {"downlinkTransport.channelsIndex", 3}, /* 32 */
    {"downlinkTransport.cctrchCount", 1},
    {"downlinkTransport.blocksIndex", 3},       /* 32 */
    {"downlinkTransport.combinationsIndex", 5}, /* 128 */
    {"downlinkTransport.formatsIndex", 1},      /* 64 */
    {"uplinkTransport.bitsIndex", 5},
    {"uplinkTransport.convolutionalBitsIndex", 5},
    {"uplinkTransport.turbo.maxBitsIndex", 5},
    {"uplinkTransport.channelsIndex", 4}, /* 32 */
    {"uplinkTransport.mode.fdd", 0},
    {"uplinkTransport.blocksIndex", 4},       /* 32 */
    {"uplinkTransport.combinationsIndex", 5}, /* 64 */
    {"uplinkTransport.formatsIndex", 1},
    {"rf.fdd.powerClass", 3},
    {"physical.fdd.downlinkCodes", 1},
    {"physical.fdd.downlinkBitsIndex", 6}, /* 9600 */
    {"physical.fdd.sccpchWithDpch.notSupported", 0},
    {"physical.fdd.uplinkBitsIndex", 4}, /* 9600 */
    {"multiModeCapability", 1},          /* FDD */
    {"positioning.assistedGps", 3},      /* none */
    {"compressedMode.downlink.fdd", true},
    {"compressedMode.uplink.fdd", true},
    {0},
};

void rrc_bind_radio_capability(struct rrc_node node, struct rrc_ue_capability *capability)
{
    if (!rrc_writing(node))
        capability->encoded_length =
            (uint8_t)rrc_node_encode(node, capability->encoded, sizeof(capability->encoded));
    else if (capability->encoded_length > sizeof(capability->encoded))
        rrc_fail(node, RRC_INVALID);
    else if (capability->encoded_length > 0)
        rrc_node_decode(node, capability->encoded, capability->encoded_length);
    else
        rrc_fill(node, plain_ue);

    rrc_bind(node, "losslessSRNS-RelocationSupport", &capability->lossless_relocation);
    rrc_bind(node, "supportOfGSM", &capability->supports_gsm);
    rrc_bind_security_capability(rrc_at(node, "securityCapability"), &capability->security);
}

static void bind_gsm(struct rrc_node gsm, struct rrc_gsm_classmarks *marks)
{
    /* TS 25.331 10.3.8.7: classmark 2 keeps its TLV header, and classmark 3 does not. */
    enum {
        CLASSMARK_2_IEI = 0x33,
        HEADER = 2
    };
    uint8_t tlv[HEADER + sizeof(marks->classmark2)] = {CLASSMARK_2_IEI, sizeof(marks->classmark2)};

    memcpy(tlv + HEADER, marks->classmark2, sizeof(marks->classmark2));
    rrc_bind_octets(rrc_at(gsm, "gsm-Classmark2"), tlv, sizeof(tlv), sizeof(tlv));
    memcpy(marks->classmark2, tlv + HEADER, sizeof(marks->classmark2));
    marks->classmark3_length =
        (uint8_t)rrc_bind_octets(rrc_at(gsm, "gsm-Classmark3"), marks->classmark3,
                                 marks->classmark3_length, sizeof(marks->classmark3));
}

void rrc_bind_classmarks(struct rrc_node ies, struct rrc_ue_capability *capability)
{
    struct rrc_node systems = rrc_if(ies, "ue-RATSpecificCapability", capability->has_classmarks);

    rrc_set(systems, "0.gsm", 0);
    for (size_t i = 0; i < rrc_item_count(systems); i++) {
        struct rrc_node gsm = rrc_at(rrc_item(systems, i), "gsm");

        if (rrc_present(gsm)) {
            capability->has_classmarks = true;
            bind_gsm(gsm, &capability->classmarks);
        }
    }
}
