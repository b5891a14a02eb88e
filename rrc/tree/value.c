/* The values at the leaves. */
#include <string.h>

#include "rrc/tree/type.h"

static bool is_number(const struct rrc_type *type)
{
    return type->kind >= RRC_KIND_INTEGER && type->kind <= RRC_KIND_BITS;
}

static void set_bits(struct rrc_node node, uint64_t value, unsigned width)
{
    if (node.value->type->kind != RRC_KIND_BITS || width > 32 || value >> width != 0) {
        rrc_fail(node, RRC_INVALID);
        return;
    }
    node.value->count = width;
    node.value->number = (int64_t)value;
}

static uint32_t get_number(struct rrc_node node)
{
    return rrc_present(node) && is_number(node.value->type) ? (uint32_t)node.value->number : 0;
}

static void set_number(struct rrc_node node, int64_t value)
{
    if (!rrc_present(node))
        return;

    const struct rrc_type *type = node.value->type;
    if (type->kind == RRC_KIND_INTEGER || type->kind == RRC_KIND_ENUMERATED)
        node.value->number = value;
    else if (type->kind == RRC_KIND_BOOLEAN)
        node.value->number = value != 0;
    else if (type->kind == RRC_KIND_BITS || type->kind == RRC_KIND_LONG_BITS)
        set_bits(node, (uint64_t)value, (uint32_t)type->lower + type->span);
}

uint32_t rrc_get(struct rrc_node node, const char *path)
{
    return get_number(rrc_at(node, path));
}

void rrc_set(struct rrc_node node, const char *path, int64_t value)
{
    if (rrc_writing(node))
        set_number(rrc_at(node, path), value);
}

void rrc_fill(struct rrc_node node, const struct rrc_setting *settings)
{
    for (; rrc_writing(node) && settings->path; settings++)
        rrc_set(node, settings->path, settings->value);
}

/* Returns what the variable is to hold afterwards. */
static uint32_t exchange(struct rrc_node node, uint32_t value)
{
    if (rrc_writing(node))
        set_number(node, value);
    return rrc_present(node) && !rrc_writing(node) ? get_number(node) : value;
}

void rrc_bind_bool(struct rrc_node node, bool *value)
{
    *value = exchange(node, *value) != 0;
}

void rrc_bind_u8(struct rrc_node node, uint8_t *value)
{
    *value = (uint8_t)exchange(node, *value);
}

void rrc_bind_u16(struct rrc_node node, uint16_t *value)
{
    *value = (uint16_t)exchange(node, *value);
}

void rrc_bind_u32(struct rrc_node node, uint32_t *value)
{
    *value = exchange(node, *value);
}

void rrc_bind_bits(struct rrc_node node, uint32_t *value, unsigned width)
{
    if (!rrc_present(node))
        return;
    if (rrc_writing(node))
        set_bits(node, *value, width);
    else
        *value = get_number(node);
}

static void set_octets(struct rrc_node node, const uint8_t *octets, size_t length)
{
    struct rrc_value *string = node.value;

    string->octets = rrc_tree_allocate(node.tree, length);
    if (!string->octets)
        return;
    if (length > 0)
        memcpy(string->octets, octets, length);
    string->count = (uint32_t)(string->type->kind == RRC_KIND_LONG_BITS ? length * 8 : length);
}

size_t rrc_bind_octets(struct rrc_node node, uint8_t *octets, size_t length, size_t capacity)
{
    if (rrc_present(node) && node.value->type->kind < RRC_KIND_LONG_BITS)
        rrc_fail(node, RRC_INVALID);
    if (!rrc_present(node))
        return 0;
    if (!rrc_writing(node))
        length = rrc_value_octet_count(node.value);
    if (length > capacity) {
        rrc_fail(node, rrc_writing(node) ? RRC_INVALID : RRC_UNSUPPORTED);
        return 0;
    }
    if (rrc_writing(node))
        set_octets(node, octets, length);
    else if (length > 0)
        memcpy(octets, node.value->octets, length);
    return length;
}
