/* What the files of this folder need to know about asn1c's descriptors and structs. */
#ifndef RRC_TREE_TYPE_H
#define RRC_TREE_TYPE_H

#include <BIT_STRING.h>
#include <asn_SEQUENCE_OF.h>
#include <constr_TYPE.h>

#include "rrc/tree/tree.h"

enum rrc_kind {
    RRC_KIND_SEQUENCE,
    RRC_KIND_CHOICE,
    RRC_KIND_LIST,
    RRC_KIND_INTEGER,
    RRC_KIND_ENUMERATED,
    RRC_KIND_BOOLEAN,
    RRC_KIND_NULL,
    RRC_KIND_BITS,
    RRC_KIND_OCTETS,
    RRC_KIND_UNSUPPORTED,
};

enum rrc_kind rrc_type_kind(const asn_TYPE_descriptor_t *type);

/* A zeroed value of the type, or NULL. */
void *rrc_type_allocate(const asn_TYPE_descriptor_t *type);

/* Where a CHOICE keeps which alternative is taken: counted from 1, and 0 for none. */
int *rrc_node_selector(struct rrc_node choice);

/* A SEQUENCE's member, a CHOICE's alternative or a list's item, as it is: never created. */
struct rrc_node rrc_node_child(struct rrc_node parent, size_t index);
size_t rrc_node_child_count(struct rrc_node parent);

size_t rrc_node_bit_count(struct rrc_node bits);

#endif
