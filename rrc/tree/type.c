/*
 * Digests asn1c's descriptors, once, into the small tables that the codec walks. The profile has no
 * extension marker, no default and no unbounded number, so a range says all that PER needs.
 */
#include "rrc/tree/type.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include <BIT_STRING.h>
#include <BOOLEAN.h>
#include <DownlinkCcch.h>
#include <DownlinkDcch.h>
#include <Extensions.h>
#include <HandoverCapability.h>
#include <HandoverInfo.h>
#include <HandoverToUtranCommand.h>
#include <NULL.h>
#include <NativeEnumerated.h>
#include <Pcch.h>
#include <ToSourceContainer.h>
#include <ToTargetContainer.h>
#include <Unsupported.h>
#include <UplinkCcch.h>
#include <UplinkDcch.h>
#include <constr_CHOICE.h>
#include <constr_SEQUENCE.h>

static asn_TYPE_descriptor_t *const descriptors[RRC_SCHEMA_COUNT] = {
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

/* The roots first, then each constructed type's members side by side. Constant once made. */
static struct rrc_type *types;

/* A descriptor does not say what it describes, but each kind has its own BER or XER routine. */
static enum rrc_kind kind_of(const asn_TYPE_descriptor_t *type, asn_per_constraints_t *bounds)
{
    bool sized = bounds && bounds->size.flags == APC_CONSTRAINED;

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
    if (type == &asn_DEF_Extensions)
        return RRC_KIND_EXTENSIONS;
    if (type->xer_encoder == BIT_STRING_encode_xer)
        return sized && bounds->size.upper_bound <= 32 ? RRC_KIND_BITS : RRC_KIND_LONG_BITS;
    if (type->der_encoder == OCTET_STRING_encode_der)
        return sized ? RRC_KIND_OCTETS : RRC_KIND_OPEN_OCTETS;
    return RRC_KIND_LIST;
}

static void set_range(struct rrc_type *type, long lower, long upper)
{
    type->lower = (int32_t)lower;
    type->span = (uint32_t)(upper - lower);
    type->width = type->span ? (uint8_t)(32 - __builtin_clz(type->span)) : 0;
}

/* What the codec has no rule for is refused, and so never misread. */
static void set_bounds(struct rrc_type *type, asn_per_constraint_t *bounds)
{
    if (bounds && bounds->flags == APC_CONSTRAINED)
        set_range(type, bounds->lower_bound, bounds->upper_bound);
    else
        type->kind = RRC_KIND_UNSUPPORTED;
}

static struct rrc_type digest(const asn_TYPE_descriptor_t *descriptor, const char *name,
                              asn_per_constraints_t *own_bounds)
{
    asn_per_constraints_t *bounds = own_bounds ? own_bounds : descriptor->per_constraints;
    struct rrc_type type = {
        .name = name,
        .name_length = (uint8_t)strlen(name),
        .kind = (uint8_t)kind_of(descriptor, bounds),
        .member_count = (uint8_t)descriptor->elements_count,
        .descriptor = descriptor,
    };

    switch (type.kind) {
    case RRC_KIND_BOOLEAN:
        set_range(&type, 0, 1);
        break;
    case RRC_KIND_CHOICE:
    case RRC_KIND_INTEGER:
    case RRC_KIND_ENUMERATED:
        set_bounds(&type, bounds ? &bounds->value : NULL);
        break;
    case RRC_KIND_LIST:
    case RRC_KIND_BITS:
    case RRC_KIND_LONG_BITS:
    case RRC_KIND_OCTETS:
        set_bounds(&type, bounds ? &bounds->size : NULL);
        break;
    default:
        break;
    }
    return type;
}

/*
 * Counts a type's members and theirs, repeats included. A type that only bounds another copies that
 * one's description on first use, and freeing nothing is a use.
 */
static size_t complete(asn_TYPE_descriptor_t *descriptor)
{
    size_t count = 0;

    descriptor->free_struct(descriptor, NULL, 0);
    for (int i = 0; i < descriptor->elements_count; i++)
        count += 1 + complete(descriptor->elements[i].type);
    return count;
}

/* Gives types[index] its members: those of an earlier use of its descriptor, or new ones. */
static size_t add_members(size_t index, size_t used)
{
    struct rrc_type *type = &types[index];
    const asn_TYPE_member_t *elements = type->descriptor->elements;

    for (size_t i = 0; i < used; i++) {
        if (types[i].members && types[i].descriptor->elements == elements) {
            type->members = types[i].members;
            return used;
        }
    }
    size_t first = used;
    type->members = &types[first];
    for (size_t i = 0; i < type->member_count; i++, used++) {
        types[used] = digest(elements[i].type, elements[i].name, elements[i].per_constraints);
        types[used].optional = elements[i].optional > 0;
    }
    for (size_t i = first; i < first + type->member_count; i++) {
        if (types[i].member_count > 0)
            used = add_members(i, used);
    }
    return used;
}

static void prepare_types(void)
{
    size_t most = RRC_SCHEMA_COUNT;
    size_t used = RRC_SCHEMA_COUNT;

    for (size_t i = 0; i < RRC_SCHEMA_COUNT; i++)
        most += complete(descriptors[i]);
    types = calloc(most, sizeof(*types));
    for (size_t i = 0; types && i < RRC_SCHEMA_COUNT; i++) {
        types[i] = digest(descriptors[i], "", NULL);
        used = add_members(i, used);
    }
}

const struct rrc_type *rrc_schema_type(enum rrc_schema schema)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, prepare_types);
    return types ? &types[schema] : NULL;
}

const char *rrc_enumerator_name(const struct rrc_type *type, uint32_t value)
{
    return INTEGER_map_value2enum(type->descriptor->specifics, value)->enum_name;
}
