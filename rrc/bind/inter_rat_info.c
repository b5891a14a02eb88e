/*
 * INTER RAT HANDOVER INFO WITH INTER RAT CAPABILITIES (TS 25.331 14.12.4.1). The UE's part is a PER
 * encoding inside an octet string, and its capability is another inside that.
 */
#include "rrc/bind/bind.h"

typedef void inner_binder(struct rrc_node node, struct rrc_inter_rat_info *info);

static void bind_nested(struct rrc_node string, enum rrc_schema schema, inner_binder *bind,
                        struct rrc_inter_rat_info *info)
{
    uint8_t octets[UINT8_MAX];
    struct rrc_tree tree;

    if (!rrc_present(string))
        return;
    if (rrc_writing(string)) {
        struct rrc_node root = rrc_tree_create(&tree, schema);

        bind(root, info);
        size_t length = rrc_node_encode(root, octets, sizeof(octets));
        rrc_bind_octets(string, octets, length, sizeof(octets));
    } else {
        size_t length = rrc_bind_octets(string, octets, 0, sizeof(octets));

        if (length == 0)
            return;
        bind(rrc_tree_decode(&tree, schema, octets, length), info);
    }
    rrc_fail(string, rrc_tree_free(&tree));
}

static void bind_capability(struct rrc_node node, struct rrc_inter_rat_info *info)
{
    info->has_capability = rrc_present(node);
    rrc_bind_radio_capability(rrc_at(node, "ue-RadioAccessCapability"), &info->capability);
    rrc_set(node, "bands.0.compressedMode.fdd.0", 0); /* band I */
}

static void bind_handover_info(struct rrc_node node, struct rrc_inter_rat_info *info)
{
    rrc_set(node, "predefinedConfigurations.absent", 0);
    rrc_bind_optional(node, "security.start-CS", &info->has_start_cs, &info->start_cs);
    if (!info->has_start_cs)
        rrc_set(node, "security.absent", 0);
    bind_nested(rrc_if(node, "capability.given", info->has_capability),
                RRC_SCHEMA_HANDOVER_CAPABILITY, bind_capability, info);
    if (!info->has_capability)
        rrc_set(node, "capability.absent", 0);
    rrc_set(node, "v390.absent", 0);
}

void rrc_bind_inter_rat_info(struct rrc_node node, struct rrc_inter_rat_info *info)
{
    struct rrc_node ies = rrc_at(node, "ies");

    rrc_bind_classmarks(ies, &info->capability);
    bind_nested(rrc_at(ies, "interRATHandoverInfo"), RRC_SCHEMA_HANDOVER_INFO, bind_handover_info,
                info);
}
