#include <inttypes.h>

#include <Extensions.h>
#include <INTEGER.h>

#include "rrc/tree/type.h"

static void print_hex(struct rrc_node node, FILE *out)
{
    const OCTET_STRING_t *string = node.value;

    for (int i = 0; i < string->size; i++)
        fprintf(out, "%02x", string->buf[i]);
}

static void print_bits(struct rrc_node node, FILE *out)
{
    size_t count = rrc_node_bit_count(node);

    if (count <= 32 && node.type != &asn_DEF_Extensions) {
        fprintf(out, "%" PRIu32 " (0x%" PRIx32 ")", rrc_get(node, ""), rrc_get(node, ""));
    } else {
        print_hex(node, out);
        fprintf(out, " (%zu bits)", count);
    }
}

/* Returns false, having printed nothing, if the node is not a leaf with a value. */
static bool print_value(struct rrc_node node, const char *before, FILE *out)
{
    enum rrc_kind kind = rrc_type_kind(node.type);

    if (node.type->elements_count > 0 || kind == RRC_KIND_NULL)
        return false;
    fputs(before, out);
    if (kind == RRC_KIND_INTEGER)
        fprintf(out, "%ld", *(const long *)node.value);
    else if (kind == RRC_KIND_ENUMERATED)
        fputs(INTEGER_map_value2enum(node.type->specifics, rrc_get(node, ""))->enum_name, out);
    else if (kind == RRC_KIND_BOOLEAN)
        fputs(rrc_get(node, "") ? "true" : "false", out);
    else if (kind == RRC_KIND_BITS)
        print_bits(node, out);
    else
        print_hex(node, out);
    return true;
}

static void print_children(struct rrc_node node, int depth, FILE *out);

/* Ends the line that holds the node's name. A chain of choices and a list of leaves stay on it. */
static void print_rest(struct rrc_node node, int depth, FILE *out)
{
    while (rrc_type_kind(node.type) == RRC_KIND_CHOICE) {
        uint32_t index = 0;
        struct rrc_node chosen = rrc_choice(node, &index);

        fprintf(out, ": %s", node.type->elements[index].name);
        node = chosen;
    }

    bool printed = print_value(node, ": ", out);
    if (rrc_type_kind(node.type) == RRC_KIND_LIST) {
        for (size_t i = 0; i < rrc_item_count(node); i++)
            printed = print_value(rrc_item(node, i), i == 0 ? ": " : " ", out);
    }
    fputc('\n', out);
    if (!printed)
        print_children(node, depth + 1, out);
}

static void print_children(struct rrc_node node, int depth, FILE *out)
{
    for (size_t i = 0; i < rrc_node_child_count(node); i++) {
        struct rrc_node child = rrc_node_child(node, i);

        if (!child.value)
            continue;
        if (rrc_type_kind(node.type) == RRC_KIND_LIST)
            fprintf(out, "%*s[%zu]", 2 * depth, "", i);
        else
            fprintf(out, "%*s%s", 2 * depth, "", node.type->elements[i].name);
        print_rest(child, depth, out);
    }
}

void rrc_node_print(struct rrc_node node, FILE *out)
{
    if (rrc_present(node))
        print_children(node, 1, out);
}
