/* Unaligned PER (X.691) into a tree. */
#include <endian.h>
#include <string.h>

#include "rrc/tree/type.h"

/* No RRC PDU or RANAP container comes near this. */
#define MAX_INPUT_OCTETS (1 << 20)

struct reader {
    struct rrc_tree *tree;
    const uint8_t *in;
    size_t length;
    size_t position; /* in bits */
    bool met_extensions;
    bool cut_short;
};

/* Takes up to 32 bits. Past the end it gives zeros and notes it. */
static inline uint32_t take(struct reader *reader, unsigned width)
{
    size_t octet = reader->position / 8;
    uint64_t window = 0;

    if (octet + sizeof(window) <= reader->length) {
        memcpy(&window, reader->in + octet, sizeof(window));
    } else if (reader->position + width <= reader->length * 8) {
        memcpy(&window, reader->in + octet, reader->length - octet);
    } else {
        reader->cut_short = true;
        return 0;
    }
    window = be64toh(window) << reader->position % 8;
    reader->position += width;
    return (uint32_t)(window >> 32 >> (32 - width));
}

static enum rrc_result take_string(struct reader *reader, struct rrc_value *value, size_t bits)
{
    if (bits > reader->length * 8 - reader->position) {
        reader->cut_short = true;
        return RRC_MALFORMED;
    }
    value->octets = rrc_tree_allocate(reader->tree, (bits + 7) / 8);
    if (!value->octets)
        return RRC_NO_MEMORY;
    for (size_t i = 0; i < bits / 8; i++)
        value->octets[i] = (uint8_t)take(reader, 8);
    if (bits % 8)
        value->octets[bits / 8] = (uint8_t)(take(reader, bits % 8) << (8 - bits % 8));
    return RRC_OK;
}

/* X.691 11.9.3.6 to 8. Nothing that we read is long enough to come in fragments. */
static enum rrc_result take_open_octets(struct reader *reader, struct rrc_value *value)
{
    value->count = take(reader, 8);
    if (value->count >= 0xc0)
        return reader->length > 16384 ? RRC_UNSUPPORTED : RRC_MALFORMED;
    if (value->count >= 0x80)
        value->count = (value->count & 0x3f) << 8 | take(reader, 8);
    return reader->cut_short ? RRC_MALFORMED : take_string(reader, value, (size_t)value->count * 8);
}

/* The path grows at its front, so one that is too long loses its outer names. */
static void prepend(struct rrc_tree *tree, const struct rrc_type *type)
{
    size_t length = type->name_length;
    size_t kept = strlen(tree->where);

    if (length == 0 || length + 1 + kept >= sizeof(tree->where))
        return;
    memmove(tree->where + length + 1, tree->where, kept + 1);
    memcpy(tree->where, type->name, length);
    tree->where[length] = kept ? '.' : '\0';
}

static enum rrc_result take_structure(struct reader *reader, struct rrc_value *value,
                                      uint32_t number);

/* Every value starts with a number in a range, which for some takes no bits. */
static inline enum rrc_result take_value(struct reader *reader, struct rrc_value *value)
{
    const struct rrc_type *type = value->type;
    uint32_t offset = take(reader, type->width);
    enum rrc_result result = RRC_OK;

    if (reader->cut_short)
        return RRC_MALFORMED;
    if (offset > type->span)
        result = RRC_MALFORMED;
    else if (type->kind >= RRC_KIND_INTEGER && type->kind <= RRC_KIND_NULL)
        value->number = (int64_t)type->lower + offset;
    else
        result = take_structure(reader, value, (uint32_t)type->lower + offset);
    if (result != RRC_OK && !reader->cut_short)
        prepend(reader->tree, type);
    return result;
}

static enum rrc_result take_sequence(struct reader *reader, struct rrc_value *value)
{
    const struct rrc_type *type = value->type;
    struct rrc_value *members =
        rrc_tree_allocate(reader->tree, type->member_count * sizeof(*members));
    enum rrc_result result = RRC_OK;

    if (!members)
        return RRC_NO_MEMORY;
    value->members = members;
    for (size_t i = 0; i < type->member_count; i++) {
        if (!type->members[i].optional || take(reader, 1))
            members[i].type = &type->members[i];
    }
    for (size_t i = 0; i < type->member_count && result == RRC_OK; i++) {
        if (members[i].type)
            result = take_value(reader, &members[i]);
    }
    return reader->cut_short ? RRC_MALFORMED : result;
}

static enum rrc_result take_choice(struct reader *reader, struct rrc_value *value, uint32_t index)
{
    value->members = rrc_tree_allocate(reader->tree, sizeof(*value->members));
    if (!value->members)
        return RRC_NO_MEMORY;
    value->count = index + 1;
    value->members->type = &value->type->members[index];
    return take_value(reader, value->members);
}

static enum rrc_result take_list(struct reader *reader, struct rrc_value *value, uint32_t count)
{
    enum rrc_result result = RRC_OK;

    while (value->count < count && result == RRC_OK) {
        struct rrc_value *item = rrc_value_append(reader->tree, value);

        result = item ? take_value(reader, item) : RRC_NO_MEMORY;
    }
    return result;
}

/* `number` is the size or the index that came first. */
static enum rrc_result take_structure(struct reader *reader, struct rrc_value *value,
                                      uint32_t number)
{
    switch (value->type->kind) {
    case RRC_KIND_SEQUENCE:
        return take_sequence(reader, value);
    case RRC_KIND_CHOICE:
        return take_choice(reader, value, number);
    case RRC_KIND_LIST:
        return take_list(reader, value, number);
    case RRC_KIND_BITS:
        value->count = number;
        value->number = take(reader, number);
        return reader->cut_short ? RRC_MALFORMED : RRC_OK;
    case RRC_KIND_LONG_BITS:
        value->count = number;
        return take_string(reader, value, number);
    case RRC_KIND_OCTETS:
        value->count = number;
        return take_string(reader, value, (size_t)number * 8);
    case RRC_KIND_OPEN_OCTETS:
        return take_open_octets(reader, value);
    case RRC_KIND_EXTENSIONS:
        reader->met_extensions = true;
        value->count = (uint32_t)(reader->length * 8 - reader->position);
        return take_string(reader, value, value->count);
    default:
        return RRC_UNSUPPORTED;
    }
}

static enum rrc_result decode(struct rrc_node node, const uint8_t *in, size_t length)
{
    if (length == 0 || length > MAX_INPUT_OCTETS)
        return RRC_MALFORMED;

    struct reader reader = {.tree = node.tree, .in = in, .length = length};
    enum rrc_result result = take_value(&reader, node.value);

    node.tree->bits = reader.position;
    /* Extensions that are not last (in a container's report) hide where the next field starts. */
    return result == RRC_MALFORMED && reader.met_extensions ? RRC_UNSUPPORTED : result;
}

struct rrc_node rrc_tree_decode(struct rrc_tree *tree, enum rrc_schema schema, const uint8_t *pdu,
                                size_t length)
{
    struct rrc_node root = rrc_tree_create(tree, schema);

    tree->writing = false;
    if (rrc_present(root))
        tree->result = decode(root, pdu, length);
    return root;
}

void rrc_node_decode(struct rrc_node node, const uint8_t *in, size_t length)
{
    if (rrc_present(node) && decode(node, in, length) != RRC_OK)
        rrc_fail(node, RRC_INVALID);
}
