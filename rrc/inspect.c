#include "rrc/inspect.h"

#include <string.h>

#include "rrc/bind/bind.h"

static const struct protocol {
    const char *name;
    enum rrc_schema schema;
} protocols[] = {
    {"rrc.ul.ccch", RRC_SCHEMA_UL_CCCH},
    {"rrc.dl.ccch", RRC_SCHEMA_DL_CCCH},
    {"rrc.ul.dcch", RRC_SCHEMA_UL_DCCH},
    {"rrc.dl.dcch", RRC_SCHEMA_DL_DCCH},
    {"rrc.pcch", RRC_SCHEMA_PCCH},
    {"rrc.irat.ho_to_utran_cmd", RRC_SCHEMA_HANDOVER_TO_UTRAN},
    {"rrc.s_to_trnc_cont", RRC_SCHEMA_TO_TARGET},
    {"rrc.t_to_srnc_cont", RRC_SCHEMA_TO_SOURCE},
};

static const struct protocol *find_protocol(const char *name)
{
    for (size_t i = 0; i < RRC_LENGTH_OF(protocols); i++) {
        if (strcmp(protocols[i].name, name) == 0)
            return &protocols[i];
    }
    return NULL;
}

bool rrc_inspect_knows(const char *protocol)
{
    return find_protocol(protocol) != NULL;
}

static const char *name_of(const struct rrc_tree *tree, enum rrc_schema schema)
{
    if (schema == RRC_SCHEMA_TO_SOURCE)
        return "TargetRNC-ToSourceRNC";
    if (schema != RRC_SCHEMA_TO_TARGET)
        return rrc_message_name(rrc_message_type_in(tree, (enum rrc_channel)schema));

    const char *alternative = rrc_tree_alternative(tree, "");
    if (strcmp(alternative, "srncRelocation") == 0)
        return "SRNC-RelocationInfo";
    if (strcmp(alternative, "interRATHandoverInfo") == 0)
        return "InterRATHandoverInfoWithInterRATCapabilities";
    return "unknown";
}

static void print_nested(struct rrc_node string, enum rrc_schema schema, const char *heading,
                         FILE *fields)
{
    uint8_t octets[RRC_MAX_PDU_OCTETS];
    /* A private view, so that a string too long to show is no error of the whole PDU. */
    struct rrc_tree view = {0};
    struct rrc_tree tree;

    string.tree = &view;
    size_t length = rrc_bind_octets(string, octets, 0, sizeof(octets));
    if (length == 0)
        return;
    struct rrc_node root = rrc_tree_decode(&tree, schema, octets, length);
    fprintf(fields, "%s%s%s\n", heading, rrc_present(root) ? "" : ": ",
            rrc_present(root) ? "" : rrc_result_name(tree.result));
    rrc_node_print(root, fields);
    if (schema == RRC_SCHEMA_HANDOVER_INFO)
        print_nested(rrc_at(root, "capability.given"), RRC_SCHEMA_HANDOVER_CAPABILITY,
                     "The capability inside", fields);
    rrc_tree_free(&tree);
}

static void print_fields(struct rrc_node root, enum rrc_schema schema, FILE *fields)
{
    rrc_node_print(root, fields);
    if (schema == RRC_SCHEMA_TO_SOURCE)
        print_nested(rrc_at(root, "dl-DCCH-Message"), RRC_SCHEMA_DL_DCCH, "The message inside",
                     fields);
    else if (schema == RRC_SCHEMA_TO_TARGET)
        print_nested(rrc_at(root, "interRATHandoverInfo.r3.ies.interRATHandoverInfo"),
                     RRC_SCHEMA_HANDOVER_INFO, "The handover info inside", fields);
}

static void explain(const struct rrc_tree *tree, struct rrc_inspection *inspection)
{
    char *text = inspection->error;
    size_t size = sizeof(inspection->error);

    if (tree->result == RRC_UNSUPPORTED && tree->where[0])
        snprintf(text, size, "unsupported: the RRC profile leaves out %s", tree->where);
    else if (tree->result == RRC_UNSUPPORTED)
        snprintf(text, size, "unsupported: the RRC profile leaves out the branch at bit %zu",
                 tree->bits);
    else if (tree->result == RRC_MALFORMED && tree->where[0])
        snprintf(text, size, "malformed: %s is out of range", tree->where);
    else if (tree->result == RRC_MALFORMED)
        snprintf(text, size, "malformed: cut short, or an impossible value, at bit %zu",
                 tree->bits);
    else if (tree->result != RRC_OK)
        snprintf(text, size, "cannot encode it again: %s", rrc_result_name(tree->result));
}

enum rrc_result rrc_inspect(const char *protocol, const uint8_t *pdu, size_t length, FILE *fields,
                            uint8_t *reencoded, size_t capacity, struct rrc_inspection *inspection)
{
    const struct protocol *known = find_protocol(protocol);

    *inspection = (struct rrc_inspection){.message = "unknown"};
    if (!known) {
        snprintf(inspection->error, sizeof(inspection->error), "not an RRC protocol name");
        return RRC_INVALID;
    }

    struct rrc_tree tree;
    struct rrc_node root = rrc_tree_decode(&tree, known->schema, pdu, length);

    inspection->message = name_of(&tree, known->schema);
    if (fields && rrc_present(root))
        print_fields(root, known->schema, fields);
    inspection->reencoded_length = rrc_node_encode(root, reencoded, capacity);
    explain(&tree, inspection);
    return rrc_tree_free(&tree);
}
