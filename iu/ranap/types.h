/* What each IE holds, and how it maps to its plain form. For iu/ranap/ only. */
#ifndef IU_RANAP_TYPES_H
#define IU_RANAP_TYPES_H

#include <RanapAddress.h>
#include <RanapAssociation.h>
#include <RanapCause.h>
#include <RanapRABParameters.h>

#include "iu/per/ie.h"
#include "iu/ranap/rab.h"

/* Defines ranap_type_NAME from read_NAME() and write_NAME(), which have precise types. */
#define RANAP_TYPE(name, Asn, Plain, ...)                                                          \
    static enum per_reading read_any_##name(const void *asn, void *plain)                          \
    {                                                                                              \
        return read_##name(asn, plain);                                                            \
    }                                                                                              \
    static void write_any_##name(struct per_builder *builder, const void *plain, void *asn)        \
    {                                                                                              \
        write_##name(builder, plain, asn);                                                         \
    }                                                                                              \
    const struct per_ie_type ranap_type_##name = {.asn = &asn_DEF_##Asn,                           \
                                                  .plain_size = sizeof(Plain),                     \
                                                  .read = read_any_##name,                         \
                                                  .write = write_any_##name,                       \
                                                  __VA_ARGS__}

/* Sets a field, and its has_ flag, from an OPTIONAL number. */
#define RANAP_GET(plain, field, optional)                                                          \
    ((plain)->has_##field = (optional) != NULL,                                                    \
     (plain)->field = (__typeof__((plain)->field))((optional) ? *(optional) : 0))

/* The reverse. */
#define RANAP_PUT(builder, plain, field) per_optional(builder, (plain)->has_##field, (plain)->field)

/* A count must not lead past its array. */
static inline size_t ranap_bounded(struct per_builder *builder, size_t count, size_t capacity)
{
    if (count > capacity)
        per_build_fail(builder);
    return count;
}

static inline enum per_reading ranap_understood_if(bool understood)
{
    return understood ? PER_READ : PER_READ_NOT_UNDERSTOOD;
}

/* Ids that occur only as extensions inside an IE. */
enum {
    RANAP_IE_SECOND_ASSOCIATION = 13,
    RANAP_IE_SECOND_ADDRESS = 67,
    RANAP_IE_MESSAGE_STRUCTURE = 88,
    RANAP_IE_TYPE_OF_ERROR = 93,
    RANAP_IE_SRB_MAPPING = 98,
    RANAP_IE_SIGNALLING = 116,
    RANAP_IE_HS_DSCH_FLOW = 117,
    RANAP_IE_E_DCH_FLOW = 160,
    RANAP_IE_EXTENDED_GUARANTEED_RATE = 176,
    RANAP_IE_EXTENDED_MAX_RATE = 177,
    RANAP_IE_SUPPORTED_GUARANTEED_RATE = 218,
    RANAP_IE_SUPPORTED_MAX_RATE = 219,
    RANAP_IE_RANGE_END = 282,
};

/* values.c */
extern const struct per_ie_type ranap_type_octets, ranap_type_domain, ranap_type_sapi,
    ranap_type_relocation_type, ranap_type_paging_cause, ranap_type_searching,
    ranap_type_key_status, ranap_type_rat_type, ranap_type_algorithm, ranap_type_drx_coefficient,
    ranap_type_steps, ranap_type_cause, ranap_type_diagnostics, ranap_type_security,
    ranap_type_request_type, ranap_type_nas_item, ranap_type_source_container,
    ranap_type_target_container, ranap_type_pdcp_context;

/* RANAP_CAUSE_NONE for an alternative from a later release. */
enum ranap_cause ranap_cause_read(const RanapCause_t *asn);
void ranap_cause_write(enum ranap_cause cause, RanapCause_t *asn);

/* identities.c */
extern const struct per_ie_type ranap_type_plmn, ranap_type_rac, ranap_type_lai, ranap_type_sai,
    ranap_type_global_rnc_id, ranap_type_extended_rnc_id, ranap_type_global_cn_id,
    ranap_type_connection_id, ranap_type_connection_item, ranap_type_connection_ack_item,
    ranap_type_imsi, ranap_type_temporary_id, ranap_type_paging_area, ranap_type_source_id,
    ranap_type_target_id, ranap_type_area_identity;

/* rab_items.c */
extern const struct per_ie_type ranap_type_rab_item, ranap_type_cause_item, ranap_type_setup_first,
    ranap_type_setup_second, ranap_type_assigned_item, ranap_type_released_item,
    ranap_type_iu_released_item, ranap_type_volume_item, ranap_type_relocation_setup_item,
    ranap_type_accepted_item, ranap_type_forwarding_item, ranap_type_context_item;

/* rab_parameters.c */
enum per_reading ranap_parameters_read(const RanapRABParameters_t *asn,
                                       struct ranap_rab_parameters *parameters);
void ranap_parameters_write(struct per_builder *builder,
                            const struct ranap_rab_parameters *parameters,
                            RanapRABParameters_t *asn);

/* transport.c. The readers return false for a form from a later release. */
bool ranap_address_read(const RanapAddress_t *asn, struct ranap_address *address);
bool ranap_transport_read(const RanapAddress_t *address, const RanapAssociation_t *association,
                          struct ranap_transport *transport);
void ranap_transport_write(struct per_builder *builder, const struct ranap_transport *transport,
                           RanapAddress_t *address, RanapAssociation_t *association);

#endif
