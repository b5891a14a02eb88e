/*
 * An ASN.1 value as a tree, reached by the field names of the schema.
 *
 * A tree is either being written (to be encoded) or being read (after decoding). The functions
 * that bind a node to a variable copy in whichever direction that is, so one routine describes a
 * message for both, and the two cannot drift apart.
 *
 * A node may be absent. Everything may be called on an absent node and does nothing. The first
 * error is kept in the tree, and every node is absent from then on.
 */
#ifndef RRC_TREE_TREE_H
#define RRC_TREE_TREE_H

#include <stdio.h>

#include "rrc/rrc.h"

enum rrc_schema {
    /* The first six are in the order of enum rrc_channel. */
    RRC_SCHEMA_UL_CCCH,
    RRC_SCHEMA_DL_CCCH,
    RRC_SCHEMA_UL_DCCH,
    RRC_SCHEMA_DL_DCCH,
    RRC_SCHEMA_PCCH,
    RRC_SCHEMA_HANDOVER_TO_UTRAN,
    RRC_SCHEMA_TO_TARGET,
    RRC_SCHEMA_TO_SOURCE,
    RRC_SCHEMA_HANDOVER_INFO,
    RRC_SCHEMA_HANDOVER_CAPABILITY,
    RRC_SCHEMA_COUNT
};

struct rrc_value;
struct rrc_block;

struct rrc_tree {
    struct rrc_value *root;
    bool writing;
    enum rrc_result result;
    size_t bits;    /* how far decoding got */
    char where[96]; /* the path of the field that decoding refused, if it is known */

    /* Values are cut from blocks, which are freed all at once. */
    struct rrc_block *blocks;
    uint8_t *spare;
    size_t spare_bytes;
};

struct rrc_node {
    struct rrc_tree *tree;
    struct rrc_value *value; /* NULL: absent */
};

/* ---- Whole trees. Each of the first two returns the root, and needs rrc_tree_free() ---- */

struct rrc_node rrc_tree_create(struct rrc_tree *tree, enum rrc_schema schema);
struct rrc_node rrc_tree_decode(struct rrc_tree *tree, enum rrc_schema schema, const uint8_t *pdu,
                                size_t length);

/* Frees the tree and returns its result. */
enum rrc_result rrc_tree_free(struct rrc_tree *tree);

/* Encodes a node and all below it, padded to an octet. Returns the length, or 0 on failure. */
size_t rrc_node_encode(struct rrc_node node, uint8_t *out, size_t capacity);

/* Fills a node that has just been created from what rrc_node_encode() made of one of its type. */
void rrc_node_decode(struct rrc_node node, const uint8_t *in, size_t length);

/* Reads `tree` with `view` for its errors, so also after decoding failed. */
struct rrc_node rrc_tree_view(const struct rrc_tree *tree, struct rrc_tree *view);

/* The name of the alternative that decoding reached in the CHOICE at `path`, even if it failed. */
const char *rrc_tree_alternative(const struct rrc_tree *tree, const char *path);

/* Prints one field a line, indented by depth. */
void rrc_node_print(struct rrc_node node, FILE *out);

/* ---- Finding nodes ---- */

static inline bool rrc_present(struct rrc_node node)
{
    return node.value && node.tree->result == RRC_OK;
}

static inline bool rrc_writing(struct rrc_node node)
{
    return node.tree->writing;
}

/* Keeps the first error. Does nothing on an absent node, or with RRC_OK. */
void rrc_fail(struct rrc_node node, enum rrc_result result);

/* Whether the node's type has a member of this name. */
bool rrc_knows(struct rrc_node node, const char *name);

/*
 * Follows names and list indices with dots between them; "" is the node itself. Writing creates
 * members, selects alternatives and appends items on the way. Reading finds only what is there.
 */
struct rrc_node rrc_at(struct rrc_node node, const char *path);

/* As rrc_at(), but writing creates nothing unless `wanted`. */
struct rrc_node rrc_if(struct rrc_node node, const char *path, bool wanted);

/* As rrc_if(), and reading sets `*present`. */
struct rrc_node rrc_optional(struct rrc_node node, const char *path, bool *present);

/* Binds which alternative of a CHOICE is taken, counted from 0, and returns it. */
struct rrc_node rrc_choice(struct rrc_node node, uint32_t *index);

/*
 * Binds the length of a list, where 0 stands for absent. Reading more than `capacity` items is
 * unsupported. After an error `*count` is 0.
 */
struct rrc_node rrc_list(struct rrc_node node, const char *path, uint8_t *count, size_t capacity);
struct rrc_node rrc_item(struct rrc_node list, size_t index);
size_t rrc_item_count(struct rrc_node list);

/* ---- Values. A number is an INTEGER, ENUMERATED, BOOLEAN or BIT STRING of up to 32 bits ---- */

/* 0 if absent. */
uint32_t rrc_get(struct rrc_node node, const char *path);

/* Writing only. On a node that holds no number, it only creates the node. */
void rrc_set(struct rrc_node node, const char *path, int64_t value);

/* Writing only: a table of fixed values, ended by a NULL path. */
struct rrc_setting {
    const char *path;
    int32_t value;
};
void rrc_fill(struct rrc_node node, const struct rrc_setting *settings);

void rrc_bind_bool(struct rrc_node node, bool *value);
void rrc_bind_u8(struct rrc_node node, uint8_t *value);
void rrc_bind_u16(struct rrc_node node, uint16_t *value);
void rrc_bind_u32(struct rrc_node node, uint32_t *value); /* and enums */

/* clang-format off */
#define rrc_bind_node(node, value)                                                                 \
    _Generic((value), bool *: rrc_bind_bool, uint8_t *: rrc_bind_u8, uint16_t *: rrc_bind_u16,     \
             uint32_t *: rrc_bind_u32)(node, value)
/* clang-format on */
#define rrc_bind(node, path, value) rrc_bind_node(rrc_at(node, path), value)
#define rrc_bind_optional(node, path, present, value)                                              \
    rrc_bind_node(rrc_optional(node, path, present), value)

/* A BIT STRING of variable size, which is written with `width` bits. */
void rrc_bind_bits(struct rrc_node node, uint32_t *value, unsigned width);

/* An OCTET STRING, or a long BIT STRING as whole octets. Returns its length: 0 if absent. */
size_t rrc_bind_octets(struct rrc_node node, uint8_t *octets, size_t length, size_t capacity);

#endif
