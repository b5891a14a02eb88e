/* The values at the leaves. */
#include <string.h>

#include <BOOLEAN.h>

#include "rrc/tree/type.h"

static uint32_t get_bits(struct rrc_node node)
{
    const BIT_STRING_t *string = node.value;
    uint64_t value = 0;

    for (int i = 0; i < string->size; i++)
        value = value << 8 | string->buf[i];
    return (uint32_t)(value >> string->bits_unused);
}

/* A BIT_STRING_t is an OCTET_STRING_t with one more member. */
static void set_octets(struct rrc_node node, const uint8_t *octets, size_t length)
{
    if (OCTET_STRING_fromBuf(node.value, (const char *)octets, (int)length) != 0)
        rrc_fail(node, RRC_NO_MEMORY);
}

static void set_bits(struct rrc_node node, uint64_t value, unsigned width)
{
    unsigned length = (width + 7) / 8;
    unsigned unused = length * 8 - width;
    uint8_t octets[4];

    if (width > 32 || value >> width != 0) {
        rrc_fail(node, RRC_INVALID);
        return;
    }
    for (unsigned i = 0; i < length; i++)
        octets[i] = (uint8_t)(value << unused >> 8 * (length - 1 - i));
    set_octets(node, octets, length);
    ((BIT_STRING_t *)node.value)->bits_unused = (int)unused;
}

uint32_t rrc_get(struct rrc_node node, const char *path)
{
    node = rrc_at(node, path);
    if (!rrc_present(node))
        return 0;
    switch (rrc_type_kind(node.type)) {
    case RRC_KIND_INTEGER:
    case RRC_KIND_ENUMERATED:
        return (uint32_t) * (const long *)node.value;
    case RRC_KIND_BOOLEAN:
        return *(const BOOLEAN_t *)node.value != 0;
    case RRC_KIND_BITS:
        return get_bits(node);
    default:
        return 0;
    }
}

void rrc_set(struct rrc_node node, const char *path, int64_t value)
{
    if (!rrc_writing(node))
        return;
    node = rrc_at(node, path);
    if (!rrc_present(node))
        return;
    switch (rrc_type_kind(node.type)) {
    case RRC_KIND_INTEGER:
    case RRC_KIND_ENUMERATED:
        *(long *)node.value = (long)value;
        break;
    case RRC_KIND_BOOLEAN:
        *(BOOLEAN_t *)node.value = value != 0;
        break;
    case RRC_KIND_BITS:
        set_bits(node, (uint64_t)value, (unsigned)node.bounds->size.upper_bound);
        break;
    default:
        break;
    }
}

void rrc_fill(struct rrc_node node, const struct rrc_setting *settings)
{
    for (; settings->path; settings++)
        rrc_set(node, settings->path, settings->value);
}

/* Returns what the variable is to hold afterwards. */
static uint32_t exchange(struct rrc_node node, uint32_t value)
{
    rrc_set(node, "", value);
    return rrc_present(node) && !rrc_writing(node) ? rrc_get(node, "") : value;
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
        *value = get_bits(node);
}

size_t rrc_bind_octets(struct rrc_node node, uint8_t *octets, size_t length, size_t capacity)
{
    if (!rrc_present(node))
        return 0;

    const OCTET_STRING_t *string = node.value;
    if (!rrc_writing(node))
        length = (size_t)string->size;
    if (length > capacity) {
        rrc_fail(node, rrc_writing(node) ? RRC_INVALID : RRC_UNSUPPORTED);
        return 0;
    }
    if (rrc_writing(node))
        set_octets(node, octets, length);
    else if (length > 0)
        memcpy(octets, string->buf, length);
    return length;
}
