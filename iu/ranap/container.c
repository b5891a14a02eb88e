#include "iu/ranap/container.h"

#include <RanapDomain.h>
#include <RanapFlowID.h>
#include <RanapSRBMappings.h>
#include <RanapSourceContainer.h>
#include <RanapTargetContainer.h>

#include "iu/ranap/rules.h"
#include "iu/ranap/types.h"

/* Gives the container's value, or else the cause of its refusal. */
static const void *decode(const asn_TYPE_descriptor_t *type, struct per_octets encoded,
                          struct per_arena *arena, enum ranap_cause *cause)
{
    struct per_check check;
    ranap_check_init(&check, arena);
    void *value = per_decode(type, encoded, arena, &check.syntax);
    if (value)
        per_value_check(&check, type, value);
    enum per_fault fault = per_check_fault(&check);
    *cause = fault < PER_FAULT_NOTIFY ? ranap_fault_cause(fault) : RANAP_CAUSE_NONE;
    return *cause == RANAP_CAUSE_NONE ? value : NULL;
}

static void read_trch(const RanapTrCH_t *asn, struct ranap_trch *trch)
{
    const long *hs_dsch_flow = per_extension_find(asn->iE_Extensions, RANAP_IE_HS_DSCH_FLOW);
    const long *e_dch_flow = per_extension_find(asn->iE_Extensions, RANAP_IE_E_DCH_FLOW);
    RANAP_GET(trch, dch, asn->dCH_ID);
    RANAP_GET(trch, dsch, asn->dSCH_ID);
    RANAP_GET(trch, usch, asn->uSCH_ID);
    RANAP_GET(trch, hs_dsch_flow, hs_dsch_flow);
    RANAP_GET(trch, e_dch_flow, e_dch_flow);
}

static void add_number(struct per_builder *builder, PerExtensions_t **extensions, uint16_t id,
                       const asn_TYPE_descriptor_t *type, long number)
{
    *(long *)per_extension_add(builder, extensions, id, PER_IGNORE, type) = number;
}

static void write_trch(struct per_builder *builder, const struct ranap_trch *trch, RanapTrCH_t *asn)
{
    asn->dCH_ID = RANAP_PUT(builder, trch, dch);
    asn->dSCH_ID = RANAP_PUT(builder, trch, dsch);
    asn->uSCH_ID = RANAP_PUT(builder, trch, usch);
    if (trch->has_hs_dsch_flow)
        add_number(builder, &asn->iE_Extensions, RANAP_IE_HS_DSCH_FLOW, &asn_DEF_RanapFlowID,
                   trch->hs_dsch_flow);
    if (trch->has_e_dch_flow)
        add_number(builder, &asn->iE_Extensions, RANAP_IE_E_DCH_FLOW, &asn_DEF_RanapFlowID,
                   trch->e_dch_flow);
}

static void read_mapping(const RanapRABMapping_t *asn, struct ranap_rab_mapping *mapping)
{
    const long *domain = per_extension_find(asn->iE_Extensions, RANAP_IE_CN_DOMAIN);
    mapping->rab_id = asn->rAB_ID.buf[0];
    RANAP_GET(mapping, domain, domain);
    for (int i = 0; i < asn->trCH_ID_List.list.count; i++)
        read_trch(asn->trCH_ID_List.list.array[i], &mapping->trchs[mapping->trch_count++]);
}

static void write_mapping(struct per_builder *builder, const struct ranap_rab_mapping *mapping,
                          RanapRABMapping_t *asn)
{
    per_set_bits(&asn->rAB_ID, &mapping->rab_id, 8);
    for (size_t i = 0; i < ranap_bounded(builder, mapping->trch_count, RANAP_MAX_SUBFLOWS); i++)
        write_trch(builder, &mapping->trchs[i], PER_APPEND(builder, &asn->trCH_ID_List));
    if (mapping->has_domain)
        add_number(builder, &asn->iE_Extensions, RANAP_IE_CN_DOMAIN, &asn_DEF_RanapDomain,
                   mapping->domain);
}

static void write_mappings(struct per_builder *builder,
                           const struct ranap_source_container *container,
                           RanapSourceContainer_t *asn)
{
    if (ranap_bounded(builder, container->mapping_count, RANAP_MAX_RABS) > 0)
        PER_NEW(builder, asn->rAB_TrCH_Mapping);
    for (size_t i = 0; i < container->mapping_count; i++)
        write_mapping(builder, &container->mappings[i], PER_APPEND(builder, asn->rAB_TrCH_Mapping));

    if (ranap_bounded(builder, container->srb_mapping_count, RANAP_MAX_SRBS) == 0)
        return;
    RanapSRBMappings_t *srbs = per_extension_add(builder, &asn->iE_Extensions, RANAP_IE_SRB_MAPPING,
                                                 PER_REJECT, &asn_DEF_RanapSRBMappings);
    for (size_t i = 0; i < container->srb_mapping_count; i++) {
        RanapSRBMapping_t *srb = PER_APPEND(builder, srbs);
        srb->sRB_ID = container->srb_mappings[i].srb_id;
        write_trch(builder, &container->srb_mappings[i].trch, &srb->trCH_ID);
    }
}

static bool read_key(const RanapKey_t *asn, uint8_t key[RANAP_KEY_OCTETS])
{
    if (asn)
        memcpy(key, asn->buf, RANAP_KEY_OCTETS);
    return asn;
}

static RanapKey_t *write_key(struct per_builder *builder, bool present,
                             const uint8_t key[RANAP_KEY_OCTETS])
{
    RanapKey_t *asn = NULL;
    if (present)
        per_set_bits(PER_NEW(builder, asn), key, RANAP_KEY_OCTETS * 8);
    return asn;
}

enum ranap_cause ranap_source_container_decode(struct per_octets encoded, struct per_arena *arena,
                                               struct ranap_source_container *container)
{
    enum ranap_cause cause;
    const RanapSourceContainer_t *asn =
        decode(&asn_DEF_RanapSourceContainer, encoded, arena, &cause);
    *container = (struct ranap_source_container){0};
    if (!asn)
        return cause;
    int mappings = asn->rAB_TrCH_Mapping ? asn->rAB_TrCH_Mapping->list.count : 0;
    if (asn->relocationType > RANAP_UE_INVOLVED)
        return RANAP_CAUSE_ABSTRACT_SYNTAX_ERROR_REJECT;
    if (mappings > RANAP_MAX_RABS)
        return RANAP_CAUSE_NO_RESOURCE_AVAILABLE;

    container->rrc_container = per_octets_of(&asn->rRC_Container);
    container->iu_instances = (uint8_t)asn->numberOfIuInstances;
    container->relocation_type = (enum ranap_relocation_type)asn->relocationType;
    container->has_integrity_key = read_key(asn->integrityProtectionKey, container->integrity_key);
    container->has_ciphering_key = read_key(asn->cipheringKey, container->ciphering_key);
    RANAP_GET(container, chosen_integrity, asn->chosenIntegrityProtectionAlgorithm);
    RANAP_GET(container, chosen_encryption_signalling, asn->chosenEncryptionAlgorithmForSignalling);
    RANAP_GET(container, chosen_encryption_cs, asn->chosenEncryptionAlgorithmForCS);
    RANAP_GET(container, chosen_encryption_ps, asn->chosenEncryptionAlgorithmForPS);
    RANAP_GET(container, d_rnti, asn->d_RNTI);
    RANAP_GET(container, target_cell_id, asn->targetCellId);
    for (int i = 0; i < mappings; i++)
        read_mapping(asn->rAB_TrCH_Mapping->list.array[i],
                     &container->mappings[container->mapping_count++]);
    const RanapSRBMappings_t *srbs = per_extension_find(asn->iE_Extensions, RANAP_IE_SRB_MAPPING);
    for (int i = 0; srbs && i < srbs->list.count; i++) {
        struct ranap_srb_mapping *srb = &container->srb_mappings[container->srb_mapping_count++];
        srb->srb_id = (uint8_t)srbs->list.array[i]->sRB_ID;
        read_trch(&srbs->list.array[i]->trCH_ID, &srb->trch);
    }
    return RANAP_CAUSE_NONE;
}

static bool build_source(struct per_builder *builder,
                         const struct ranap_source_container *container,
                         RanapSourceContainer_t *asn)
{
    if (setjmp(builder->failed))
        return false;
    per_set_octets(&asn->rRC_Container, container->rrc_container.data,
                   container->rrc_container.length);
    asn->numberOfIuInstances = container->iu_instances;
    asn->relocationType = container->relocation_type;
    asn->integrityProtectionKey =
        write_key(builder, container->has_integrity_key, container->integrity_key);
    asn->cipheringKey = write_key(builder, container->has_ciphering_key, container->ciphering_key);
    asn->chosenIntegrityProtectionAlgorithm = RANAP_PUT(builder, container, chosen_integrity);
    asn->chosenEncryptionAlgorithmForSignalling =
        RANAP_PUT(builder, container, chosen_encryption_signalling);
    asn->chosenEncryptionAlgorithmForCS = RANAP_PUT(builder, container, chosen_encryption_cs);
    asn->chosenEncryptionAlgorithmForPS = RANAP_PUT(builder, container, chosen_encryption_ps);
    asn->d_RNTI = RANAP_PUT(builder, container, d_rnti);
    asn->targetCellId = RANAP_PUT(builder, container, target_cell_id);
    write_mappings(builder, container, asn);
    return true;
}

size_t ranap_source_container_encode(const struct ranap_source_container *container,
                                     uint8_t *buffer, size_t capacity)
{
    PER_ARENA(arena);
    RanapSourceContainer_t asn = {0};
    if (!build_source(&(struct per_builder){.arena = &arena}, container, &asn))
        return 0;
    return per_encode(&asn_DEF_RanapSourceContainer, &asn, buffer, capacity, NULL);
}

enum ranap_cause ranap_target_container_decode(struct per_octets encoded, struct per_arena *arena,
                                               struct ranap_target_container *container)
{
    enum ranap_cause cause;
    const RanapTargetContainer_t *asn =
        decode(&asn_DEF_RanapTargetContainer, encoded, arena, &cause);
    *container = (struct ranap_target_container){0};
    if (asn) {
        container->rrc_container = per_octets_of(&asn->rRC_Container);
        RANAP_GET(container, d_rnti, asn->d_RNTI);
    }
    return cause;
}

size_t ranap_target_container_encode(const struct ranap_target_container *container,
                                     uint8_t *buffer, size_t capacity)
{
    long d_rnti = container->d_rnti;
    RanapTargetContainer_t asn = {.d_RNTI = container->has_d_rnti ? &d_rnti : NULL};
    per_set_octets(&asn.rRC_Container, container->rrc_container.data,
                   container->rrc_container.length);
    return per_encode(&asn_DEF_RanapTargetContainer, &asn, buffer, capacity, NULL);
}
