/* The schema and its values, as the files of this folder see them. */
#ifndef RRC_TREE_TYPE_H
#define RRC_TREE_TYPE_H

#include "rrc/tree/tree.h"

enum rrc_kind {
    RRC_KIND_SEQUENCE,
    RRC_KIND_CHOICE,
    RRC_KIND_LIST,
    RRC_KIND_INTEGER, /* from here to NULL, a value is just a number in a range */
    RRC_KIND_ENUMERATED,
    RRC_KIND_BOOLEAN,
    RRC_KIND_NULL,
    RRC_KIND_BITS, /* at most 32 of them: held as a number */
    RRC_KIND_LONG_BITS,
    RRC_KIND_OCTETS,
    RRC_KIND_OPEN_OCTETS, /* with no bound on their number */
    RRC_KIND_EXTENSIONS,  /* the rest of the PDU, unread */
    RRC_KIND_UNSUPPORTED,
};

struct asn_TYPE_descriptor_s;

/* A type in its place: a SEQUENCE's member, a CHOICE's alternative or a list's item. */
struct rrc_type {
    const char *name;
    const struct rrc_type *members;
    /* The range of its value or size, or of a CHOICE's index; and the bits that PER gives it. */
    int32_t lower;
    uint32_t span;
    uint8_t width;
    uint8_t kind; /* enum rrc_kind */
    uint8_t member_count;
    uint8_t name_length;
    bool optional;
    const struct asn_TYPE_descriptor_s *descriptor;
};

struct rrc_value {
    const struct rrc_type *type; /* NULL in a member that is absent or was never reached */
    /* A list's items, a string's bits or octets, or a CHOICE's alternative counted from 1. */
    uint32_t count;
    union {
        int64_t number;
        uint8_t *octets;
        struct rrc_value *members; /* a SEQUENCE's, made on first use; or a CHOICE's one */
        struct rrc_value **items;
    };
};

/* NULL if there was no memory to prepare the schema. */
const struct rrc_type *rrc_schema_type(enum rrc_schema schema);

const char *rrc_enumerator_name(const struct rrc_type *type, uint32_t value);

/* Starts a new block with room for `bytes`, or fails the tree. */
bool rrc_tree_grow(struct rrc_tree *tree, size_t bytes);

/* Zeroed memory that lasts as long as the tree, or NULL with the tree failed. */
static inline void *rrc_tree_allocate(struct rrc_tree *tree, size_t bytes)
{
    bytes = bytes ? (bytes + 7) & ~(size_t)7 : 8;
    if (bytes > tree->spare_bytes && !rrc_tree_grow(tree, bytes))
        return NULL;
    tree->spare += bytes;
    tree->spare_bytes -= bytes;
    return tree->spare - bytes;
}

/* A SEQUENCE's member, a CHOICE's alternative or a list's item, as it is: never created. */
struct rrc_node rrc_node_child(struct rrc_node parent, size_t index);

/* Appends an item to a list. NULL, with the tree failed, if there is no memory. */
struct rrc_value *rrc_value_append(struct rrc_tree *tree, struct rrc_value *list);

/* The octets that a string held in `octets` takes. */
static inline size_t rrc_value_octet_count(const struct rrc_value *string)
{
    enum rrc_kind kind = string->type->kind;

    return kind == RRC_KIND_LONG_BITS || kind == RRC_KIND_EXTENSIONS ? (string->count + 7) / 8
                                                                     : string->count;
}

#endif
