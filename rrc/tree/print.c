#include <inttypes.h>

#include "rrc/tree/type.h"

static void print_string(const struct rrc_value *string, FILE *out)
{
    enum rrc_kind kind = string->type->kind;

    for (size_t i = 0; i < rrc_value_octet_count(string); i++)
        fprintf(out, "%02x", string->octets[i]);
    if (kind == RRC_KIND_LONG_BITS || kind == RRC_KIND_EXTENSIONS)
        fprintf(out, " (%" PRIu32 " bits)", string->count);
}

/* Returns false, having printed nothing, if the node is not a leaf with a value. */
static bool print_value(struct rrc_node node, const char *before, FILE *out)
{
    const struct rrc_value *value = node.value;
    enum rrc_kind kind = value->type->kind;

    if (kind <= RRC_KIND_LIST || kind == RRC_KIND_NULL)
        return false;
    fputs(before, out);
    if (kind == RRC_KIND_INTEGER)
        fprintf(out, "%" PRId64, value->number);
    else if (kind == RRC_KIND_ENUMERATED)
        fputs(rrc_enumerator_name(value->type, (uint32_t)value->number), out);
    else if (kind == RRC_KIND_BOOLEAN)
        fputs(value->number ? "true" : "false", out);
    else if (kind == RRC_KIND_BITS)
        fprintf(out, "%" PRId64 " (0x%" PRIx64 ")", value->number, (uint64_t)value->number);
    else
        print_string(value, out);
    return true;
}

static void print_children(struct rrc_node node, int depth, FILE *out);

/* Ends the line that holds the node's name. A chain of choices and a list of leaves stay on it. */
static void print_rest(struct rrc_node node, int depth, FILE *out)
{
    while (node.value->type->kind == RRC_KIND_CHOICE) {
        uint32_t index = 0;
        struct rrc_node chosen = rrc_choice(node, &index);

        fprintf(out, ": %s", chosen.value->type->name);
        node = chosen;
    }

    bool printed = print_value(node, ": ", out);
    if (node.value->type->kind == RRC_KIND_LIST) {
        for (size_t i = 0; i < rrc_item_count(node); i++)
            printed = print_value(rrc_item(node, i), i == 0 ? ": " : " ", out);
    }
    fputc('\n', out);
    if (!printed)
        print_children(node, depth + 1, out);
}

static void print_children(struct rrc_node node, int depth, FILE *out)
{
    bool list = node.value->type->kind == RRC_KIND_LIST;

    for (size_t i = 0; i < (list ? node.value->count : node.value->type->member_count); i++) {
        struct rrc_node child = rrc_node_child(node, i);

        if (!child.value)
            continue;
        if (list)
            fprintf(out, "%*s[%zu]", 2 * depth, "", i);
        else
            fprintf(out, "%*s%s", 2 * depth, "", child.value->type->name);
        print_rest(child, depth, out);
    }
}

void rrc_node_print(struct rrc_node node, FILE *out)
{
    if (rrc_present(node))
        print_children(node, 1, out);
}
