/* The plain forms of the items of RAB lists. */
#include "iu/ranap/types.h"

#include <RanapAcceptedItem.h>
#include <RanapAssignedItem.h>
#include <RanapCauseItem.h>
#include <RanapContextItem.h>
#include <RanapForwardingItem.h>
#include <RanapIuReleasedItem.h>
#include <RanapRABItem.h>
#include <RanapReleasedItem.h>
#include <RanapRelocationSetupItem.h>
#include <RanapSetupFirst.h>
#include <RanapSetupSecond.h>
#include <RanapVolumeItem.h>

static void write_id(const uint8_t *rab_id, RanapRABID_t *asn)
{
    per_set_bits(asn, rab_id, 8);
}

static enum per_reading read_rab_item(const RanapRABItem_t *asn, uint8_t *rab_id)
{
    *rab_id = asn->rAB_ID.buf[0];
    return PER_READ;
}

static void write_rab_item(struct per_builder *builder, const uint8_t *rab_id, RanapRABItem_t *asn)
{
    (void)builder;
    write_id(rab_id, &asn->rAB_ID);
}

RANAP_TYPE(rab_item, RanapRABItem, uint8_t);

/* A RAB with a cause from a later release has still failed, or is still to be released. */
static enum per_reading read_cause_item(const RanapCauseItem_t *asn, struct ranap_rab_cause *rab)
{
    rab->rab_id = asn->rAB_ID.buf[0];
    rab->cause = ranap_cause_read(&asn->cause);
    if (rab->cause == RANAP_CAUSE_NONE)
        rab->cause = RANAP_CAUSE_UNSPECIFIED_FAILURE;
    return PER_READ;
}

static void write_cause_item(struct per_builder *builder, const struct ranap_rab_cause *rab,
                             RanapCauseItem_t *asn)
{
    (void)builder;
    write_id(&rab->rab_id, &asn->rAB_ID);
    ranap_cause_write(rab->cause, &asn->cause);
}

RANAP_TYPE(cause_item, RanapCauseItem, struct ranap_rab_cause);

/* The fields that a RAB Assignment and a Relocation Request share; NULL where absent. */
struct setup_fields {
    const RanapRABID_t *id;
    const BIT_STRING_t *nas_sync;
    const RanapRABParameters_t *parameters;
    const RanapUserPlane_t *user_plane;
    const RanapAddress_t *address;
    const RanapAssociation_t *association;
    const long *service_handover;
};

static enum per_reading read_setup(struct setup_fields asn, struct ranap_rab_setup *rab)
{
    rab->rab_id = asn.id->buf[0];
    rab->has_nas_sync = asn.nas_sync;
    rab->nas_sync = (uint8_t)(asn.nas_sync ? per_bits_number(asn.nas_sync) : 0);
    rab->has_parameters = asn.parameters;
    rab->has_transport = asn.address;
    rab->has_user_plane = asn.user_plane;
    if (asn.user_plane) {
        rab->user_plane.mode = (enum ranap_user_plane_mode)asn.user_plane->userPlaneMode;
        rab->user_plane.versions = (uint16_t)per_bits_number(&asn.user_plane->uP_ModeVersions);
    }
    RANAP_GET(rab, service_handover, asn.service_handover);
    if (rab->user_plane.mode > RANAP_UP_SUPPORT ||
        rab->service_handover > RANAP_HANDOVER_TO_GSM_SHALL_NOT ||
        (asn.address && !ranap_transport_read(asn.address, asn.association, &rab->transport)))
        return PER_READ_NOT_UNDERSTOOD;
    return asn.parameters ? ranap_parameters_read(asn.parameters, &rab->parameters) : PER_READ;
}

/* A PDP type is only a hint for header compression, so an unknown one is passed over. */
static void read_packet_options(const RanapPDPTypes_t *types, const long *reporting,
                                struct ranap_rab_setup *rab)
{
    for (int i = 0; types && i < types->list.count; i++)
        if (*types->list.array[i] <= RANAP_PDP_IPV6)
            rab->pdp_types[rab->pdp_type_count++] = (enum ranap_pdp_type)types->list.array[i][0];
    rab->has_volume_reporting = reporting;
    rab->report_volume = reporting && *reporting == RanapVolumeReporting_do_report;
}

static void write_packet_options(struct per_builder *builder, const struct ranap_rab_setup *rab,
                                 RanapPDPTypes_t **types, long **reporting)
{
    if (ranap_bounded(builder, rab->pdp_type_count, 2) > 0)
        PER_NEW(builder, *types);
    for (size_t i = 0; i < rab->pdp_type_count; i++)
        *PER_APPEND(builder, *types) = rab->pdp_types[i];
    *reporting = per_optional(builder, rab->has_volume_reporting, !rab->report_volume);
}

static void write_nas_sync(struct per_builder *builder, const struct ranap_rab_setup *rab,
                           BIT_STRING_t **asn)
{
    if (rab->has_nas_sync)
        per_set_bits_number(builder, PER_NEW(builder, *asn), rab->nas_sync, 4);
}

static void write_user_plane(struct per_builder *builder, const struct ranap_user_plane *plane,
                             RanapUserPlane_t *asn)
{
    asn->userPlaneMode = plane->mode;
    per_set_bits_number(builder, &asn->uP_ModeVersions, plane->versions, 16);
}

static enum per_reading read_setup_first(const RanapSetupFirst_t *asn, struct ranap_rab_setup *rab)
{
    struct setup_fields fields = {&asn->rAB_ID, asn->nAS_SynchronisationIndicator,
                                  asn->rAB_Parameters, asn->userPlaneInformation,
                                  .service_handover = asn->service_Handover};
    if (asn->transportLayerInformation) {
        fields.address = &asn->transportLayerInformation->transportLayerAddress;
        fields.association = &asn->transportLayerInformation->iuTransportAssociation;
    }
    return read_setup(fields, rab);
}

static void write_setup_first(struct per_builder *builder, const struct ranap_rab_setup *rab,
                              RanapSetupFirst_t *asn)
{
    write_id(&rab->rab_id, &asn->rAB_ID);
    write_nas_sync(builder, rab, &asn->nAS_SynchronisationIndicator);
    if (rab->has_parameters)
        ranap_parameters_write(builder, &rab->parameters, PER_NEW(builder, asn->rAB_Parameters));
    if (rab->has_user_plane)
        write_user_plane(builder, &rab->user_plane, PER_NEW(builder, asn->userPlaneInformation));
    if (rab->has_transport) {
        PER_NEW(builder, asn->transportLayerInformation);
        ranap_transport_write(builder, &rab->transport,
                              &asn->transportLayerInformation->transportLayerAddress,
                              &asn->transportLayerInformation->iuTransportAssociation);
    }
    asn->service_Handover = RANAP_PUT(builder, rab, service_handover);
}

RANAP_TYPE(setup_first, RanapSetupFirst, struct ranap_rab_setup,
           .second = &ranap_type_setup_second);

static enum per_reading read_setup_second(const RanapSetupSecond_t *asn,
                                          struct ranap_rab_setup *rab)
{
    read_packet_options(asn->pDP_TypeInformation, asn->dataVolumeReportingIndication, rab);
    RANAP_GET(&rab->numbers, dl_gtp, asn->dl_GTP_PDU_SequenceNumber);
    RANAP_GET(&rab->numbers, ul_gtp, asn->ul_GTP_PDU_SequenceNumber);
    RANAP_GET(&rab->numbers, dl_pdcp, asn->dl_N_PDU_SequenceNumber);
    RANAP_GET(&rab->numbers, ul_pdcp, asn->ul_N_PDU_SequenceNumber);
    return PER_READ;
}

static void write_setup_second(struct per_builder *builder, const struct ranap_rab_setup *rab,
                               RanapSetupSecond_t *asn)
{
    write_packet_options(builder, rab, &asn->pDP_TypeInformation,
                         &asn->dataVolumeReportingIndication);
    asn->dl_GTP_PDU_SequenceNumber = RANAP_PUT(builder, &rab->numbers, dl_gtp);
    asn->ul_GTP_PDU_SequenceNumber = RANAP_PUT(builder, &rab->numbers, ul_gtp);
    asn->dl_N_PDU_SequenceNumber = RANAP_PUT(builder, &rab->numbers, dl_pdcp);
    asn->ul_N_PDU_SequenceNumber = RANAP_PUT(builder, &rab->numbers, ul_pdcp);
}

RANAP_TYPE(setup_second, RanapSetupSecond, struct ranap_rab_setup);

static enum per_reading read_relocation_setup_item(const RanapRelocationSetupItem_t *asn,
                                                   struct ranap_rab_setup *rab)
{
    read_packet_options(asn->pDP_TypeInformation, asn->dataVolumeReportingIndication, rab);
    return read_setup((struct setup_fields){&asn->rAB_ID, asn->nAS_SynchronisationIndicator,
                                            &asn->rAB_Parameters, &asn->userPlaneInformation,
                                            &asn->transportLayerAddress,
                                            &asn->iuTransportAssociation, asn->service_Handover},
                      rab);
}

static void write_relocation_setup_item(struct per_builder *builder,
                                        const struct ranap_rab_setup *rab,
                                        RanapRelocationSetupItem_t *asn)
{
    write_id(&rab->rab_id, &asn->rAB_ID);
    write_nas_sync(builder, rab, &asn->nAS_SynchronisationIndicator);
    ranap_parameters_write(builder, &rab->parameters, &asn->rAB_Parameters);
    write_packet_options(builder, rab, &asn->pDP_TypeInformation,
                         &asn->dataVolumeReportingIndication);
    write_user_plane(builder, &rab->user_plane, &asn->userPlaneInformation);
    ranap_transport_write(builder, &rab->transport, &asn->transportLayerAddress,
                          &asn->iuTransportAssociation);
    asn->service_Handover = RANAP_PUT(builder, rab, service_handover);
}

RANAP_TYPE(relocation_setup_item, RanapRelocationSetupItem, struct ranap_rab_setup);

static void read_volumes(const RanapVolumes_t *asn, struct ranap_volumes *volumes)
{
    for (int i = 0; asn && i < asn->list.count; i++) {
        struct ranap_volume *volume = &volumes->items[volumes->count++];
        volume->octets = (uint32_t)asn->list.array[i]->dl_UnsuccessfullyTransmittedDataVolume;
        RANAP_GET(volume, reference, asn->list.array[i]->dataVolumeReference);
    }
}

static RanapVolumes_t *write_volumes(struct per_builder *builder,
                                     const struct ranap_volumes *volumes)
{
    RanapVolumes_t *asn = NULL;
    if (ranap_bounded(builder, volumes->count, RANAP_MAX_VOLUMES) > 0)
        PER_NEW(builder, asn);
    for (size_t i = 0; i < volumes->count; i++) {
        RanapVolume_t *volume = PER_APPEND(builder, asn);
        volume->dl_UnsuccessfullyTransmittedDataVolume = volumes->items[i].octets;
        volume->dataVolumeReference = RANAP_PUT(builder, &volumes->items[i], reference);
    }
    return asn;
}

/* An address without its association, or the reverse, leads nowhere and reads as neither. */
static enum per_reading read_endpoint(const RanapRABID_t *id, const RanapAddress_t *address,
                                      const RanapAssociation_t *association,
                                      const PerExtensions_t *extensions,
                                      struct ranap_rab_endpoint *rab)
{
    const RanapAddress_t *second_address = per_extension_find(extensions, RANAP_IE_SECOND_ADDRESS);
    const RanapAssociation_t *second_association =
        per_extension_find(extensions, RANAP_IE_SECOND_ASSOCIATION);
    rab->rab_id = id->buf[0];
    rab->has_second_transport =
        second_address && second_association &&
        ranap_transport_read(second_address, second_association, &rab->second_transport);
    rab->has_transport = address && association;
    return ranap_understood_if(!rab->has_transport ||
                               ranap_transport_read(address, association, &rab->transport));
}

static void write_second_transport(struct per_builder *builder,
                                   const struct ranap_rab_endpoint *rab,
                                   PerExtensions_t **extensions)
{
    if (!rab->has_second_transport)
        return;
    RanapAddress_t *address = per_extension_add(builder, extensions, RANAP_IE_SECOND_ADDRESS,
                                                PER_IGNORE, &asn_DEF_RanapAddress);
    RanapAssociation_t *association = per_extension_add(
        builder, extensions, RANAP_IE_SECOND_ASSOCIATION, PER_IGNORE, &asn_DEF_RanapAssociation);
    ranap_transport_write(builder, &rab->second_transport, address, association);
}

static enum per_reading read_assigned_item(const RanapAssignedItem_t *asn,
                                           struct ranap_rab_endpoint *rab)
{
    read_volumes(asn->dl_dataVolumes, &rab->volumes);
    return read_endpoint(&asn->rAB_ID, asn->transportLayerAddress, asn->iuTransportAssociation,
                         NULL, rab);
}

static void write_assigned_item(struct per_builder *builder, const struct ranap_rab_endpoint *rab,
                                RanapAssignedItem_t *asn)
{
    write_id(&rab->rab_id, &asn->rAB_ID);
    if (rab->has_transport)
        ranap_transport_write(builder, &rab->transport,
                              PER_NEW(builder, asn->transportLayerAddress),
                              PER_NEW(builder, asn->iuTransportAssociation));
    asn->dl_dataVolumes = write_volumes(builder, &rab->volumes);
}

RANAP_TYPE(assigned_item, RanapAssignedItem, struct ranap_rab_endpoint);

static enum per_reading read_accepted_item(const RanapAcceptedItem_t *asn,
                                           struct ranap_rab_endpoint *rab)
{
    return read_endpoint(&asn->rAB_ID, asn->transportLayerAddress, asn->iuTransportAssociation,
                         asn->iE_Extensions, rab);
}

static void write_accepted_item(struct per_builder *builder, const struct ranap_rab_endpoint *rab,
                                RanapAcceptedItem_t *asn)
{
    write_id(&rab->rab_id, &asn->rAB_ID);
    if (rab->has_transport)
        ranap_transport_write(builder, &rab->transport,
                              PER_NEW(builder, asn->transportLayerAddress),
                              PER_NEW(builder, asn->iuTransportAssociation));
    write_second_transport(builder, rab, &asn->iE_Extensions);
}

RANAP_TYPE(accepted_item, RanapAcceptedItem, struct ranap_rab_endpoint);

static enum per_reading read_forwarding_item(const RanapForwardingItem_t *asn,
                                             struct ranap_rab_endpoint *rab)
{
    return read_endpoint(&asn->rAB_ID, &asn->transportLayerAddress, &asn->iuTransportAssociation,
                         asn->iE_Extensions, rab);
}

static void write_forwarding_item(struct per_builder *builder, const struct ranap_rab_endpoint *rab,
                                  RanapForwardingItem_t *asn)
{
    write_id(&rab->rab_id, &asn->rAB_ID);
    ranap_transport_write(builder, &rab->transport, &asn->transportLayerAddress,
                          &asn->iuTransportAssociation);
    write_second_transport(builder, rab, &asn->iE_Extensions);
}

RANAP_TYPE(forwarding_item, RanapForwardingItem, struct ranap_rab_endpoint);

static enum per_reading read_report(const RanapRABID_t *id, const RanapVolumes_t *volumes,
                                    const long *dl_gtp, const long *ul_gtp,
                                    struct ranap_rab_report *rab)
{
    rab->rab_id = id->buf[0];
    read_volumes(volumes, &rab->volumes);
    RANAP_GET(&rab->numbers, dl_gtp, dl_gtp);
    RANAP_GET(&rab->numbers, ul_gtp, ul_gtp);
    return PER_READ;
}

static enum per_reading read_released_item(const RanapReleasedItem_t *asn,
                                           struct ranap_rab_report *rab)
{
    return read_report(&asn->rAB_ID, asn->dl_dataVolumes, asn->dL_GTP_PDU_SequenceNumber,
                       asn->uL_GTP_PDU_SequenceNumber, rab);
}

static void write_released_item(struct per_builder *builder, const struct ranap_rab_report *rab,
                                RanapReleasedItem_t *asn)
{
    write_id(&rab->rab_id, &asn->rAB_ID);
    asn->dl_dataVolumes = write_volumes(builder, &rab->volumes);
    asn->dL_GTP_PDU_SequenceNumber = RANAP_PUT(builder, &rab->numbers, dl_gtp);
    asn->uL_GTP_PDU_SequenceNumber = RANAP_PUT(builder, &rab->numbers, ul_gtp);
}

RANAP_TYPE(released_item, RanapReleasedItem, struct ranap_rab_report);

static enum per_reading read_iu_released_item(const RanapIuReleasedItem_t *asn,
                                              struct ranap_rab_report *rab)
{
    return read_report(&asn->rAB_ID, NULL, asn->dL_GTP_PDU_SequenceNumber,
                       asn->uL_GTP_PDU_SequenceNumber, rab);
}

static void write_iu_released_item(struct per_builder *builder, const struct ranap_rab_report *rab,
                                   RanapIuReleasedItem_t *asn)
{
    write_id(&rab->rab_id, &asn->rAB_ID);
    asn->dL_GTP_PDU_SequenceNumber = RANAP_PUT(builder, &rab->numbers, dl_gtp);
    asn->uL_GTP_PDU_SequenceNumber = RANAP_PUT(builder, &rab->numbers, ul_gtp);
}

RANAP_TYPE(iu_released_item, RanapIuReleasedItem, struct ranap_rab_report);

static enum per_reading read_volume_item(const RanapVolumeItem_t *asn, struct ranap_rab_report *rab)
{
    return read_report(&asn->rAB_ID, asn->dl_UnsuccessfullyTransmittedDataVolume, NULL, NULL, rab);
}

static void write_volume_item(struct per_builder *builder, const struct ranap_rab_report *rab,
                              RanapVolumeItem_t *asn)
{
    write_id(&rab->rab_id, &asn->rAB_ID);
    asn->dl_UnsuccessfullyTransmittedDataVolume = write_volumes(builder, &rab->volumes);
}

RANAP_TYPE(volume_item, RanapVolumeItem, struct ranap_rab_report);

static enum per_reading read_context_item(const RanapContextItem_t *asn,
                                          struct ranap_rab_context *rab)
{
    rab->rab_id = asn->rAB_ID.buf[0];
    RANAP_GET(&rab->numbers, dl_gtp, asn->dl_GTP_PDU_SequenceNumber);
    RANAP_GET(&rab->numbers, ul_gtp, asn->ul_GTP_PDU_SequenceNumber);
    RANAP_GET(&rab->numbers, dl_pdcp, asn->dl_N_PDU_SequenceNumber);
    RANAP_GET(&rab->numbers, ul_pdcp, asn->ul_N_PDU_SequenceNumber);
    return PER_READ;
}

static void write_context_item(struct per_builder *builder, const struct ranap_rab_context *rab,
                               RanapContextItem_t *asn)
{
    write_id(&rab->rab_id, &asn->rAB_ID);
    asn->dl_GTP_PDU_SequenceNumber = RANAP_PUT(builder, &rab->numbers, dl_gtp);
    asn->ul_GTP_PDU_SequenceNumber = RANAP_PUT(builder, &rab->numbers, ul_gtp);
    asn->dl_N_PDU_SequenceNumber = RANAP_PUT(builder, &rab->numbers, dl_pdcp);
    asn->ul_N_PDU_SequenceNumber = RANAP_PUT(builder, &rab->numbers, ul_pdcp);
}

RANAP_TYPE(context_item, RanapContextItem, struct ranap_rab_context);
