#include "rrc/tree/type.h"

#include <stdlib.h>

#include <BOOLEAN.h>
#include <NULL.h>
#include <NativeEnumerated.h>
#include <Unsupported.h>
#include <constr_CHOICE.h>
#include <constr_SEQUENCE.h>
#include <constr_SET_OF.h>

/* A descriptor does not say what it describes, but each kind has its own BER or XER routine. */
enum rrc_kind rrc_type_kind(const asn_TYPE_descriptor_t *type)
{
    if (type->der_encoder == SEQUENCE_encode_der)
        return RRC_KIND_SEQUENCE;
    if (type->der_encoder == CHOICE_encode_der)
        return RRC_KIND_CHOICE;
    if (type->xer_encoder == NativeEnumerated_encode_xer)
        return RRC_KIND_ENUMERATED;
    if (type->der_encoder == NativeInteger_encode_der)
        return RRC_KIND_INTEGER;
    if (type->der_encoder == BOOLEAN_encode_der)
        return RRC_KIND_BOOLEAN;
    if (type->der_encoder == NULL_encode_der)
        return type == &asn_DEF_Unsupported ? RRC_KIND_UNSUPPORTED : RRC_KIND_NULL;
    if (type->xer_encoder == BIT_STRING_encode_xer)
        return RRC_KIND_BITS;
    return type->der_encoder == OCTET_STRING_encode_der ? RRC_KIND_OCTETS : RRC_KIND_LIST;
}

static size_t size_of(const asn_TYPE_descriptor_t *type)
{
    switch (rrc_type_kind(type)) {
    case RRC_KIND_SEQUENCE:
        return (size_t)((const asn_SEQUENCE_specifics_t *)type->specifics)->struct_size;
    case RRC_KIND_CHOICE:
        return (size_t)((const asn_CHOICE_specifics_t *)type->specifics)->struct_size;
    case RRC_KIND_LIST:
        return (size_t)((const asn_SET_OF_specifics_t *)type->specifics)->struct_size;
    case RRC_KIND_BITS:
        return sizeof(BIT_STRING_t);
    case RRC_KIND_OCTETS:
        return sizeof(OCTET_STRING_t);
    default:
        return sizeof(long);
    }
}

void *rrc_type_allocate(const asn_TYPE_descriptor_t *type)
{
    return calloc(1, size_of(type));
}

int *rrc_node_selector(struct rrc_node choice)
{
    const asn_CHOICE_specifics_t *specifics = choice.type->specifics;

    return (int *)((char *)choice.value + specifics->pres_offset);
}

size_t rrc_node_child_count(struct rrc_node parent)
{
    if (rrc_type_kind(parent.type) == RRC_KIND_LIST)
        return (size_t)_A_SEQUENCE_FROM_VOID(parent.value)->count;
    return (size_t)parent.type->elements_count;
}

struct rrc_node rrc_node_child(struct rrc_node parent, size_t index)
{
    enum rrc_kind kind = rrc_type_kind(parent.type);
    const asn_TYPE_member_t *member = &parent.type->elements[kind == RRC_KIND_LIST ? 0 : index];
    struct rrc_node child = {parent.tree, member->type, member->per_constraints, NULL};

    if (!child.bounds)
        child.bounds = child.type->per_constraints;
    if (kind == RRC_KIND_LIST) {
        if (index < rrc_node_child_count(parent))
            child.value = _A_SEQUENCE_FROM_VOID(parent.value)->array[index];
    } else if (kind == RRC_KIND_SEQUENCE || *rrc_node_selector(parent) == (int)index + 1) {
        void *slot = (char *)parent.value + member->memb_offset;

        child.value = member->flags & ATF_POINTER ? *(void **)slot : slot;
    }
    return child;
}

size_t rrc_node_bit_count(struct rrc_node bits)
{
    const BIT_STRING_t *string = bits.value;

    return (size_t)(string->size * 8 - string->bits_unused);
}
