/* Trees to and from unaligned PER: asn1c's runtime, and the checks that it leaves out. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include <DownlinkCcch.h>
#include <DownlinkDcch.h>
#include <HandoverCapability.h>
#include <HandoverInfo.h>
#include <HandoverToUtranCommand.h>
#include <Pcch.h>
#include <ToSourceContainer.h>
#include <ToTargetContainer.h>
#include <UplinkCcch.h>
#include <UplinkDcch.h>

#include "rrc/tree/type.h"

static asn_TYPE_descriptor_t *const schemas[RRC_SCHEMA_COUNT] = {
    [RRC_SCHEMA_UL_CCCH] = &asn_DEF_UplinkCcch,
    [RRC_SCHEMA_DL_CCCH] = &asn_DEF_DownlinkCcch,
    [RRC_SCHEMA_UL_DCCH] = &asn_DEF_UplinkDcch,
    [RRC_SCHEMA_DL_DCCH] = &asn_DEF_DownlinkDcch,
    [RRC_SCHEMA_PCCH] = &asn_DEF_Pcch,
    [RRC_SCHEMA_HANDOVER_TO_UTRAN] = &asn_DEF_HandoverToUtranCommand,
    [RRC_SCHEMA_TO_TARGET] = &asn_DEF_ToTargetContainer,
    [RRC_SCHEMA_TO_SOURCE] = &asn_DEF_ToSourceContainer,
    [RRC_SCHEMA_HANDOVER_INFO] = &asn_DEF_HandoverInfo,
    [RRC_SCHEMA_HANDOVER_CAPABILITY] = &asn_DEF_HandoverCapability,
};

/* ---- The two types that the schema cannot define ---- */

struct reader {
    asn_per_data_t input; /* first, so that a decoder finds the reader from it */
    bool met_unsupported;
    bool met_extensions;
};

static asn_dec_rval_t decode_unsupported(asn_codec_ctx_t *context, asn_TYPE_descriptor_t *type,
                                         asn_per_constraints_t *constraints, void **value,
                                         asn_per_data_t *input)
{
    /* The value is made only so that check() can name its place. */
    NULL_decode_uper(context, type, constraints, value, input);
    ((struct reader *)input)->met_unsupported = true;
    return (asn_dec_rval_t){RC_FAIL, 0};
}

static asn_dec_rval_t decode_extensions(__attribute__((unused)) asn_codec_ctx_t *context,
                                        asn_TYPE_descriptor_t *type,
                                        __attribute__((unused)) asn_per_constraints_t *constraints,
                                        void **value, asn_per_data_t *input)
{
    size_t bits = input->nbits - input->nboff;
    size_t octets = (bits + 7) / 8;

    ((struct reader *)input)->met_extensions = true;
    if (!*value)
        *value = rrc_type_allocate(type);
    BIT_STRING_t *rest = *value;
    if (!rest || !(rest->buf = calloc(1, octets + 1)))
        return (asn_dec_rval_t){RC_FAIL, 0};
    rest->size = (int)octets;
    rest->bits_unused = (int)(octets * 8 - bits);
    return (asn_dec_rval_t){per_get_many_bits(input, rest->buf, 0, (int)bits) ? RC_FAIL : RC_OK, 0};
}

static asn_enc_rval_t encode_extensions(asn_TYPE_descriptor_t *type,
                                        __attribute__((unused)) asn_per_constraints_t *constraints,
                                        void *value, asn_per_outp_t *output)
{
    const BIT_STRING_t *rest = value;

    if (per_put_many_bits(output, rest->buf, rest->size * 8 - rest->bits_unused))
        return (asn_enc_rval_t){-1, type, value};
    return (asn_enc_rval_t){0, NULL, NULL};
}

/* A type that only bounds another copies that one's routines on first use. Freeing nothing is one.
 */
static void complete(asn_TYPE_descriptor_t *type)
{
    type->free_struct(type, NULL, 0);
    for (int i = 0; i < type->elements_count; i++)
        complete(type->elements[i].type);
}

/* After this the descriptors are never written again. */
static void prepare_descriptors(void)
{
    for (size_t i = 0; i < RRC_SCHEMA_COUNT; i++)
        complete(schemas[i]);
    asn_DEF_Unsupported.uper_decoder = decode_unsupported;
    asn_DEF_Extensions.uper_decoder = decode_extensions;
    asn_DEF_Extensions.uper_encoder = encode_extensions;
}

static asn_TYPE_descriptor_t *schema_type(enum rrc_schema schema)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, prepare_descriptors);
    return schemas[schema];
}

/* ---- Bounds: the runtime takes any value that fits the field's width ---- */

static bool is_within(const asn_per_constraint_t *bounds, long value)
{
    return !(bounds->flags & APC_CONSTRAINED) ||
           (value >= bounds->lower_bound && value <= bounds->upper_bound);
}

static bool is_in_bounds(struct rrc_node node)
{
    const asn_per_constraints_t *bounds = node.bounds;

    if (!bounds)
        return true;
    switch (rrc_type_kind(node.type)) {
    case RRC_KIND_CHOICE:
        return *rrc_node_selector(node) != 0;
    case RRC_KIND_INTEGER:
    case RRC_KIND_ENUMERATED:
        return is_within(&bounds->value, *(const long *)node.value);
    case RRC_KIND_LIST:
        return is_within(&bounds->size, (long)rrc_node_child_count(node));
    case RRC_KIND_BITS:
        return is_within(&bounds->size, (long)rrc_node_bit_count(node));
    case RRC_KIND_OCTETS:
        return is_within(&bounds->size, ((const OCTET_STRING_t *)node.value)->size);
    default:
        return true;
    }
}

/* The path grows at its front, so one that is too long loses its outer names. */
static void prepend(struct rrc_tree *tree, const char *name)
{
    size_t length = strlen(name);
    size_t kept = strlen(tree->where);

    if (length == 0 || length + 1 + kept >= sizeof(tree->where))
        return;
    memmove(tree->where + length + 1, tree->where, kept + 1);
    memcpy(tree->where, name, length);
    tree->where[length] = kept ? '.' : '\0';
}

/* Finds the first fault in the order of the wire, and leaves its path in the tree. */
static enum rrc_result check(struct rrc_node node)
{
    enum rrc_kind kind = rrc_type_kind(node.type);

    if (kind == RRC_KIND_UNSUPPORTED)
        return RRC_UNSUPPORTED;
    if (!is_in_bounds(node))
        return RRC_MALFORMED;
    for (size_t i = 0, count = rrc_node_child_count(node); i < count; i++) {
        struct rrc_node child = rrc_node_child(node, i);
        enum rrc_result result = child.value ? check(child) : RRC_OK;

        if (result != RRC_OK) {
            prepend(node.tree, kind == RRC_KIND_LIST ? "" : node.type->elements[i].name);
            return result;
        }
    }
    return RRC_OK;
}

/* ---- Decoding and encoding ---- */

static enum rrc_result decode(struct rrc_node node, const uint8_t *in, size_t length)
{
    /* The runtime counts bits in an int. No RRC PDU or RANAP container comes near this. */
    if (length == 0 || length > 1 << 20)
        return RRC_MALFORMED;

    struct reader reader = {.input = {.buffer = in, .nbits = length * 8}};
    /* No stack limit is needed: the schema has no recursion. */
    asn_dec_rval_t outcome =
        node.type->uper_decoder(NULL, node.type, NULL, &node.value, &reader.input);

    node.tree->bits = reader.input.moved;
    if (outcome.code == RC_OK)
        return check(node);
    if (reader.met_unsupported && check(node) != RRC_UNSUPPORTED)
        node.tree->where[0] = '\0'; /* it was in a list's item, which the runtime has dropped */
    /* Extensions that are not last (in a container's report) hide where the next field starts. */
    return reader.met_unsupported || reader.met_extensions ? RRC_UNSUPPORTED : RRC_MALFORMED;
}

struct rrc_node rrc_tree_create(struct rrc_tree *tree, enum rrc_schema schema)
{
    *tree = (struct rrc_tree){.type = schema_type(schema), .writing = true};
    tree->value = rrc_type_allocate(tree->type);
    if (!tree->value)
        tree->result = RRC_NO_MEMORY;
    return (struct rrc_node){tree, tree->type, tree->type->per_constraints, tree->value};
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

enum rrc_result rrc_tree_free(struct rrc_tree *tree)
{
    tree->type->free_struct(tree->type, tree->value, 0);
    tree->value = NULL;
    return tree->result;
}

struct writer {
    uint8_t *out;
    size_t capacity;
    size_t length; /* may pass the capacity */
};

static int write_octets(const void *octets, size_t count, void *key)
{
    struct writer *writer = key;

    if (count > 0 && writer->length + count <= writer->capacity)
        memcpy(writer->out + writer->length, octets, count);
    writer->length += count;
    return 0;
}

size_t rrc_node_encode(struct rrc_node node, uint8_t *out, size_t capacity)
{
    struct writer writer = {out, capacity, 0};

    if (!rrc_present(node))
        return 0;
    enum rrc_result result = check(node);
    if (result != RRC_OK)
        rrc_fail(node, result == RRC_MALFORMED ? RRC_INVALID : result);
    else if (uper_encode(node.type, node.value, write_octets, &writer).encoded < 0)
        rrc_fail(node, RRC_NO_MEMORY);
    else if (writer.length > capacity)
        rrc_fail(node, RRC_NO_SPACE);
    return rrc_present(node) ? writer.length : 0;
}
