/* A tree into unaligned PER (X.691). */
#include "rrc/tree/type.h"

struct writer {
    uint8_t *out;
    size_t capacity;
    size_t length; /* may pass the capacity */
    uint64_t pending;
    unsigned pending_bits;
    enum rrc_result result;
};

static void flush_octets(struct writer *writer)
{
    for (; writer->pending_bits >= 8; writer->length++) {
        writer->pending_bits -= 8;
        if (writer->length < writer->capacity)
            writer->out[writer->length] = (uint8_t)(writer->pending >> writer->pending_bits);
    }
}

/* Puts up to 32 bits. */
static inline void put(struct writer *writer, uint32_t bits, unsigned width)
{
    writer->pending = writer->pending << width | bits;
    writer->pending_bits += width;
    if (writer->pending_bits >= 32)
        flush_octets(writer);
}

static void refuse(struct writer *writer, enum rrc_result result)
{
    if (writer->result == RRC_OK)
        writer->result = result;
}

static inline bool put_in_range(struct writer *writer, const struct rrc_type *type, int64_t number)
{
    uint64_t offset = (uint64_t)number - (uint64_t)(int64_t)type->lower;

    if (offset > type->span) {
        refuse(writer, RRC_INVALID);
        return false;
    }
    put(writer, (uint32_t)offset, type->width);
    return true;
}

static void put_string(struct writer *writer, const uint8_t *octets, size_t bits)
{
    for (size_t i = 0; i < bits / 8; i++)
        put(writer, octets[i], 8);
    if (bits % 8)
        put(writer, (uint32_t)octets[bits / 8] >> (8 - bits % 8), bits % 8);
}

/* X.691 11.9.3.6 and 7. */
static void put_open_octets(struct writer *writer, const struct rrc_value *value)
{
    if (value->count >= 16384)
        refuse(writer, RRC_NO_SPACE);
    else if (value->count >= 128)
        put(writer, 0x8000 | value->count, 16);
    else
        put(writer, value->count, 8);
    put_string(writer, value->octets, (size_t)value->count * 8);
}

static void put_value(struct writer *writer, const struct rrc_type *type,
                      const struct rrc_value *value);

/* A mandatory member that was never reached is written as zero, if its type allows that. */
static void put_sequence(struct writer *writer, const struct rrc_type *type,
                         const struct rrc_value *members)
{
    static const struct rrc_value untouched;

    for (size_t i = 0; i < type->member_count; i++) {
        if (type->members[i].optional)
            put(writer, members && members[i].type, 1);
    }
    for (size_t i = 0; i < type->member_count; i++) {
        const struct rrc_value *member = members ? &members[i] : &untouched;

        if (member->type || !type->members[i].optional)
            put_value(writer, &type->members[i], member);
    }
}

static void put_value(struct writer *writer, const struct rrc_type *type,
                      const struct rrc_value *value)
{
    switch (type->kind) {
    case RRC_KIND_SEQUENCE:
        put_sequence(writer, type, value->members);
        break;
    case RRC_KIND_CHOICE:
        if (put_in_range(writer, type, (int64_t)value->count - 1) && value->members)
            put_value(writer, value->members->type, value->members);
        break;
    case RRC_KIND_LIST:
        put_in_range(writer, type, value->count);
        for (size_t i = 0; i < value->count; i++)
            put_value(writer, type->members, value->items[i]);
        break;
    case RRC_KIND_BITS:
        if (put_in_range(writer, type, value->count))
            put(writer, (uint32_t)value->number, value->count);
        break;
    case RRC_KIND_LONG_BITS:
        put_in_range(writer, type, value->count);
        put_string(writer, value->octets, value->count);
        break;
    case RRC_KIND_OCTETS:
        put_in_range(writer, type, value->count);
        put_string(writer, value->octets, (size_t)value->count * 8);
        break;
    case RRC_KIND_OPEN_OCTETS:
        put_open_octets(writer, value);
        break;
    case RRC_KIND_EXTENSIONS:
        put_string(writer, value->octets, value->count);
        break;
    case RRC_KIND_UNSUPPORTED:
        refuse(writer, RRC_UNSUPPORTED);
        break;
    default:
        put_in_range(writer, type, value->number);
        break;
    }
}

size_t rrc_node_encode(struct rrc_node node, uint8_t *out, size_t capacity)
{
    struct writer writer = {.capacity = capacity};

    if (!rrc_present(node))
        return 0;
    writer.out = out;
    put_value(&writer, node.value->type, node.value);
    put(&writer, 0, -writer.pending_bits % 8);
    flush_octets(&writer);
    if (writer.length > capacity)
        refuse(&writer, RRC_NO_SPACE);
    rrc_fail(node, writer.result);
    return rrc_present(node) ? writer.length : 0;
}
