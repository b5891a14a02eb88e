#include "rrc/container.h"

#include <string.h>

#include "rrc/bind/bind.h"

/* ---- Towards the target ---- */

static void bind_to_target(struct rrc_node root, struct rrc_to_target *container)
{
    if (container->type > RRC_TO_TARGET_RELOCATION)
        rrc_fail(root, RRC_INVALID);

    struct rrc_node form = rrc_at(rrc_choice(root, &container->type), "r3");
    if (container->type == RRC_TO_TARGET_RELOCATION)
        rrc_bind_relocation_info(form, &container->relocation);
    else
        rrc_bind_inter_rat_info(form, &container->inter_rat);
}

enum rrc_result rrc_to_target_encode(const struct rrc_to_target *container, uint8_t *out,
                                     size_t capacity, size_t *length)
{
    struct rrc_to_target copy = *container;
    struct rrc_tree tree;
    struct rrc_node root = rrc_tree_create(&tree, RRC_SCHEMA_TO_TARGET);

    bind_to_target(root, &copy);
    *length = rrc_node_encode(root, out, capacity);
    return rrc_tree_free(&tree);
}

enum rrc_result rrc_to_target_decode(const uint8_t *in, size_t length,
                                     struct rrc_to_target *container)
{
    struct rrc_tree tree;

    memset(container, 0, sizeof(*container));
    bind_to_target(rrc_tree_decode(&tree, RRC_SCHEMA_TO_TARGET, in, length), container);
    return rrc_tree_free(&tree);
}

/* ---- Towards the source ---- */

/*
 * An embedded message has the same bits in the container as on the DCCH. Only what comes before it
 * differs: the container's choice, or the flag for integrity check info and the channel's choice.
 */
enum {
    CONTAINER_PREFIX_BITS = 3,
    MESSAGE_TYPE_BITS = 5,
    DCCH_PREFIX_BITS = 1 + MESSAGE_TYPE_BITS,
    INTEGRITY_BITS = 32 + 4,
};

/* Indexed by the container's alternative: the same message's alternative on the DCCH. */
static const uint8_t dcch_alternatives[] = {14, 12, 13, 18, 10};

/* Writes `prefix`, then bits `from` to `to` of `in`. Returns the length, or 0 if it does not fit.
 */
static size_t splice(uint64_t prefix, size_t prefix_bits, const uint8_t *in, size_t from, size_t to,
                     uint8_t *out, size_t capacity)
{
    size_t bits = prefix_bits + to - from;
    size_t length = (bits + 7) / 8;

    if (length > capacity)
        return 0;
    memset(out, 0, length);
    for (size_t i = 0; i < bits; i++) {
        size_t source = from + i - prefix_bits;
        uint64_t bit = i < prefix_bits ? prefix >> (prefix_bits - 1 - i)
                                       : (uint64_t)in[source / 8] >> (7 - source % 8);

        out[i / 8] |= (uint8_t)((bit & 1) << (7 - i % 8));
    }
    return length;
}

/* Where a PDU's padding starts. In a form that we cannot read, every bit may be the message's. */
static enum rrc_result measure(enum rrc_schema schema, const uint8_t *pdu, size_t length,
                               size_t *bits)
{
    struct rrc_tree tree;

    rrc_tree_decode(&tree, schema, pdu, length);
    enum rrc_result result = rrc_tree_free(&tree);
    *bits = result == RRC_OK ? tree.bits : length * 8;
    return result == RRC_UNSUPPORTED ? RRC_OK : result;
}

static enum rrc_result embed(const struct rrc_to_source *container, uint8_t *out, size_t capacity,
                             size_t *length)
{
    size_t bits;

    if (container->length > sizeof(container->pdu) ||
        measure(RRC_SCHEMA_DL_DCCH, container->pdu, container->length, &bits) != RRC_OK)
        return RRC_INVALID;
    /* With integrity check info the first bit is set, and nothing matches. */
    for (size_t i = 0; i < RRC_LENGTH_OF(dcch_alternatives); i++) {
        if (dcch_alternatives[i] != container->pdu[0] >> (8 - DCCH_PREFIX_BITS))
            continue;
        *length =
            splice(i, CONTAINER_PREFIX_BITS, container->pdu, DCCH_PREFIX_BITS, bits, out, capacity);
        return *length > 0 ? RRC_OK : RRC_NO_SPACE;
    }
    return RRC_INVALID;
}

static enum rrc_result extract(const uint8_t *in, size_t length, uint8_t alternative,
                               struct rrc_to_source *container)
{
    size_t bits;
    enum rrc_result result = measure(RRC_SCHEMA_TO_SOURCE, in, length, &bits);

    if (result != RRC_OK)
        return result;
    container->type = RRC_TO_SOURCE_EMBEDDED;
    container->length = splice(alternative, DCCH_PREFIX_BITS, in, CONTAINER_PREFIX_BITS, bits,
                               container->pdu, sizeof(container->pdu));
    return container->length > 0 ? RRC_OK : RRC_UNSUPPORTED;
}

static void bind_to_source(struct rrc_node root, struct rrc_to_source *container)
{
    bool failed = container->type == RRC_TO_SOURCE_FAILURE;
    struct rrc_node message = rrc_if(root, "dl-DCCH-Message", !failed);

    rrc_bind_failure_cause(rrc_optional(root, "rrc-FailureInfo.r3.failureCause", &failed),
                           &container->failure);
    container->type = failed ? RRC_TO_SOURCE_FAILURE : RRC_TO_SOURCE_READY;
    container->length =
        rrc_bind_octets(message, container->pdu, container->length, sizeof(container->pdu));
    if (container->length == 0)
        rrc_fail(message, rrc_writing(root) ? RRC_INVALID : RRC_MALFORMED);
}

enum rrc_result rrc_to_source_encode(const struct rrc_to_source *container, uint8_t *out,
                                     size_t capacity, size_t *length)
{
    *length = 0;
    if (container->type == RRC_TO_SOURCE_EMBEDDED)
        return embed(container, out, capacity, length);

    struct rrc_to_source copy = *container;
    struct rrc_tree tree;
    struct rrc_node root = rrc_tree_create(&tree, RRC_SCHEMA_TO_SOURCE);

    bind_to_source(root, &copy);
    *length = rrc_node_encode(root, out, capacity);
    return rrc_tree_free(&tree);
}

enum rrc_result rrc_to_source_decode(const uint8_t *in, size_t length,
                                     struct rrc_to_source *container)
{
    memset(container, 0, sizeof(*container));
    if (length == 0)
        return RRC_MALFORMED;

    size_t alternative = in[0] >> (8 - CONTAINER_PREFIX_BITS);
    if (alternative < RRC_LENGTH_OF(dcch_alternatives))
        return extract(in, length, dcch_alternatives[alternative], container);

    struct rrc_tree tree;
    bind_to_source(rrc_tree_decode(&tree, RRC_SCHEMA_TO_SOURCE, in, length), container);
    return rrc_tree_free(&tree);
}

enum rrc_result rrc_to_source_add_integrity(struct rrc_to_source *container)
{
    uint8_t pdu[sizeof(container->pdu)];
    size_t bits;

    if (container->type != RRC_TO_SOURCE_EMBEDDED || container->length > sizeof(pdu) ||
        measure(RRC_SCHEMA_DL_DCCH, container->pdu, container->length, &bits) != RRC_OK ||
        container->pdu[0] & 0x80)
        return RRC_INVALID;

    size_t length = splice(UINT64_C(1) << INTEGRITY_BITS, 1 + INTEGRITY_BITS, container->pdu, 1,
                           bits, pdu, sizeof(pdu));
    if (length == 0)
        return RRC_NO_SPACE;
    memcpy(container->pdu, pdu, length);
    container->length = length;
    return RRC_OK;
}
