/* One table per message, of its IEs in the order of TS 25.413 9.3.3. */
#include "iu/ranap/rules.h"

#include "iu/ranap/catalogue.h"

#include <RanapTargetID.h>

#define AT(message, CRITICALITY, field)                                                            \
    .criticality = PER_##CRITICALITY, .bound = true,                                               \
    .offset = offsetof(struct ranap_message, message) + offsetof(struct ranap_##message, field)

#define MANDATORY(...) AT(__VA_ARGS__), .presence = PER_MANDATORY

/* Optional, and its value says whether it is there: a list with items, say. */
#define IF_ANY(...) AT(__VA_ARGS__)

#define OPTIONAL(message, CRITICALITY, field)                                                      \
    AT(message, CRITICALITY, field), .flagged = true,                                              \
                                     .flag_offset = offsetof(struct ranap_message, message) +      \
                                                    offsetof(struct ranap_##message, has_##field)

#define CONDITIONAL(message, CRITICALITY, field, test)                                             \
    OPTIONAL(message, CRITICALITY, field), .condition = (test)

static enum per_presence only_if(bool condition)
{
    return condition ? PER_MANDATORY : PER_FORBIDDEN;
}

/* A condition on an IE that is itself missing, or not understood, asks for nothing. */
static enum per_presence if_ps(const PerMessage_t *message)
{
    const long *domain = per_ie_find(&message->protocolIEs, RANAP_IE_CN_DOMAIN);
    return domain ? only_if(*domain == RANAP_DOMAIN_PS) : PER_OPTIONAL;
}

static enum per_presence if_target(const PerMessage_t *message, RanapTargetID_PR kind)
{
    const RanapTargetID_t *target = per_ie_find(&message->protocolIEs, RANAP_IE_TARGET_ID);
    return target && target->present ? only_if(target->present == kind) : PER_OPTIONAL;
}

static enum per_presence if_umts_target(const PerMessage_t *message)
{
    return if_target(message, RanapTargetID_PR_targetRNC_ID);
}

static enum per_presence if_gsm_cs_target(const PerMessage_t *message)
{
    if (per_extension_find(message->protocolExtensions, RANAP_IE_SOURCE_BSS_CONTAINER))
        return PER_FORBIDDEN;
    return if_target(message, RanapTargetID_PR_cGI);
}

static const struct per_ie_rule reset_ies[] = {
    {CAUSE, MANDATORY(reset, IGNORE, cause)},
    {CN_DOMAIN, MANDATORY(reset, REJECT, domain)},
    {GLOBAL_RNC_ID, OPTIONAL(reset, IGNORE, global_rnc_id)},
};
static const struct per_ie_rule reset_extensions[] = {
    {GLOBAL_CN_ID, OPTIONAL(reset, IGNORE, global_cn_id)},
    {EXTENDED_RNC_ID, IF_ANY(reset, REJECT, global_rnc_id)},
};

static const struct per_ie_rule reset_acknowledge_ies[] = {
    {CN_DOMAIN, MANDATORY(reset_acknowledge, REJECT, domain)},
    {DIAGNOSTICS, OPTIONAL(reset_acknowledge, IGNORE, diagnostics)},
    {GLOBAL_RNC_ID, OPTIONAL(reset_acknowledge, IGNORE, global_rnc_id)},
};
static const struct per_ie_rule reset_acknowledge_extensions[] = {
    {GLOBAL_CN_ID, OPTIONAL(reset_acknowledge, IGNORE, global_cn_id)},
    {EXTENDED_RNC_ID, IF_ANY(reset_acknowledge, REJECT, global_rnc_id)},
};

static const struct per_ie_rule reset_resource_ies[] = {
    {CN_DOMAIN, MANDATORY(reset_resource, REJECT, domain)},
    {CAUSE, MANDATORY(reset_resource, IGNORE, cause)},
    {IE(CONNECTION_LIST, "IuSigConIdList", connection_list),
     MANDATORY(reset_resource, IGNORE, connections)},
    {GLOBAL_RNC_ID, OPTIONAL(reset_resource, IGNORE, global_rnc_id)},
};
static const struct per_ie_rule reset_resource_extensions[] = {
    {GLOBAL_CN_ID, OPTIONAL(reset_resource, IGNORE, global_cn_id)},
    {EXTENDED_RNC_ID, IF_ANY(reset_resource, REJECT, global_rnc_id)},
};

static const struct per_ie_rule reset_resource_acknowledge_ies[] = {
    {CN_DOMAIN, MANDATORY(reset_resource_acknowledge, REJECT, domain)},
    {IE(CONNECTION_LIST, "IuSigConIdList", connection_ack_list),
     MANDATORY(reset_resource_acknowledge, IGNORE, connections)},
    {GLOBAL_RNC_ID, OPTIONAL(reset_resource_acknowledge, IGNORE, global_rnc_id)},
    {DIAGNOSTICS, OPTIONAL(reset_resource_acknowledge, IGNORE, diagnostics)},
};
static const struct per_ie_rule reset_resource_acknowledge_extensions[] = {
    {GLOBAL_CN_ID, OPTIONAL(reset_resource_acknowledge, IGNORE, global_cn_id)},
    {EXTENDED_RNC_ID, IF_ANY(reset_resource_acknowledge, REJECT, global_rnc_id)},
};

static const struct per_ie_rule error_indication_ies[] = {
    {CAUSE, OPTIONAL(error_indication, IGNORE, cause)},
    {DIAGNOSTICS, OPTIONAL(error_indication, IGNORE, diagnostics)},
    {CN_DOMAIN, OPTIONAL(error_indication, IGNORE, domain)},
    {GLOBAL_RNC_ID, OPTIONAL(error_indication, IGNORE, global_rnc_id)},
};
static const struct per_ie_rule error_indication_extensions[] = {
    {GLOBAL_CN_ID, OPTIONAL(error_indication, IGNORE, global_cn_id)},
    {EXTENDED_RNC_ID, IF_ANY(error_indication, REJECT, global_rnc_id)},
};

static const struct per_ie_rule overload_ies[] = {
    {IE(NUMBER_OF_STEPS, "NumberOfSteps", steps), OPTIONAL(overload, IGNORE, steps)},
    {GLOBAL_RNC_ID, OPTIONAL(overload, IGNORE, global_rnc_id)},
};
static const struct per_ie_rule overload_extensions[] = {
    {CN_DOMAIN, OPTIONAL(overload, IGNORE, domain)},
    {GLOBAL_CN_ID, OPTIONAL(overload, IGNORE, global_cn_id)},
    {EXTENDED_RNC_ID, IF_ANY(overload, REJECT, global_rnc_id)},
    ACCEPTED(245, "Priority-Class-Indicator", IGNORE),
};

static const struct per_ie_rule initial_ue_message_ies[] = {
    {CN_DOMAIN, MANDATORY(initial_ue_message, IGNORE, domain)},
    {LAI, MANDATORY(initial_ue_message, IGNORE, lai)},
    {RAC, CONDITIONAL(initial_ue_message, IGNORE, rac, if_ps)},
    {SAI, MANDATORY(initial_ue_message, IGNORE, sai)},
    {NAS_PDU, MANDATORY(initial_ue_message, IGNORE, nas_pdu)},
    {CONNECTION_ID, MANDATORY(initial_ue_message, IGNORE, connection_id)},
    {GLOBAL_RNC_ID, MANDATORY(initial_ue_message, IGNORE, global_rnc_id)},
};
static const struct per_ie_rule initial_ue_message_extensions[] = {
    SHOWN(108, "GERAN-Classmark", IGNORE, octets),
    {SELECTED_PLMN, OPTIONAL(initial_ue_message, IGNORE, selected_plmn)},
    {IMSI, OPTIONAL(initial_ue_message, IGNORE, imsi)},
    SHOWN(130, "NAS-SequenceNumber", IGNORE, nas_sequence_number),
    ACCEPTED(166, "RedirectAttemptFlag", IGNORE),
    {EXTENDED_RNC_ID, IF_ANY(initial_ue_message, REJECT, global_rnc_id)},
    SHOWN(203, "CSG-Id", REJECT, csg_id),
    ACCEPTED(235, "Cell-Access-Mode", REJECT),
    SHOWN(241, "LGW-TransportLayerAddress", IGNORE, address),
    SHOWN(250, "HigherBitratesThan16MbpsFlag", IGNORE, higher_bit_rates),
    ACCEPTED(262, "Tunnel-Information-for-BBF", IGNORE),
    SHOWN(273, "SIPTO-LGW-TransportLayerAddress", IGNORE, address),
    ACCEPTED(275, "LHN-ID", IGNORE),
    ACCEPTED(286, "SGSN-Group-Identity", IGNORE),
    ACCEPTED(290, "UE-Usage-Type", IGNORE),
    ACCEPTED(291, "DCN-ID", IGNORE),
    ACCEPTED(294, "UE-Application-Layer-Measurement-Capability", IGNORE),
};

static const struct per_ie_rule direct_transfer_ies[] = {
    {NAS_PDU, MANDATORY(direct_transfer, IGNORE, nas_pdu)},
    {LAI, OPTIONAL(direct_transfer, IGNORE, lai)},
    {RAC, OPTIONAL(direct_transfer, IGNORE, rac)},
    {SAI, OPTIONAL(direct_transfer, IGNORE, sai)},
    {IE(SAPI, "SAPI", sapi), OPTIONAL(direct_transfer, IGNORE, sapi)},
};
static const struct per_ie_rule direct_transfer_extensions[] = {
    ACCEPTED(129, "RedirectionIndication", IGNORE),
    ACCEPTED(128, "RedirectionCompleted", IGNORE),
    SHOWN(202, "SubscriberProfileIDforRFP", IGNORE, subscriber_profile),
    SHOWN(241, "LGW-TransportLayerAddress", IGNORE, address),
    SHOWN(273, "SIPTO-LGW-TransportLayerAddress", IGNORE, address),
    ACCEPTED(275, "LHN-ID", IGNORE),
};

static const struct per_ie_rule common_id_ies[] = {
    {IMSI, MANDATORY(common_id, IGNORE, imsi)},
};
static const struct per_ie_rule common_id_extensions[] = {
    SHOWN(105, "SNA-Access-Information", IGNORE, shared_network_access),
    SHOWN(118, "UESBI-Iu", IGNORE, ue_behaviour),
    {SELECTED_PLMN, OPTIONAL(common_id, IGNORE, selected_plmn)},
    SHOWN(202, "SubscriberProfileIDforRFP", IGNORE, subscriber_profile),
    ACCEPTED(228, "SRVCC-Operation-Possible", IGNORE),
    ACCEPTED(234, "CSG-Membership-Status", IGNORE),
    ACCEPTED(249, "Management-Based-MDT-Allowed", IGNORE),
    ACCEPTED(263, "Management-Based-MDT-PLMN-List", IGNORE),
    ACCEPTED(272, "RSRVCC-Operation-Possible", IGNORE),
    SHOWN(277, "LastE-UTRANPLMNIdentity", IGNORE, plmn),
    ACCEPTED(289, "PowerSavingIndicator", IGNORE),
};

static const struct per_ie_rule paging_ies[] = {
    {CN_DOMAIN, MANDATORY(paging, IGNORE, domain)},
    {IMSI, MANDATORY(paging, IGNORE, imsi)},
    {IE(TEMPORARY_UE_ID, "TemporaryUE-ID", temporary_id), OPTIONAL(paging, IGNORE, temporary_id)},
    {IE(PAGING_AREA, "PagingAreaID", paging_area), OPTIONAL(paging, IGNORE, area)},
    {IE(PAGING_CAUSE, "PagingCause", paging_cause), OPTIONAL(paging, IGNORE, paging_cause)},
    {IE(NON_SEARCHING, "NonSearchingIndication", searching), OPTIONAL(paging, IGNORE, searching)},
    {IE(DRX_COEFFICIENT, "DRX-CycleLengthCoefficient", drx_coefficient),
     OPTIONAL(paging, IGNORE, drx_coefficient)},
};
static const struct per_ie_rule paging_extensions[] = {
    {GLOBAL_CN_ID, OPTIONAL(paging, IGNORE, global_cn_id)},
    ACCEPTED(229, "CSG-Id-List", IGNORE),
};

static const struct per_ie_rule security_mode_command_ies[] = {
    {INTEGRITY, MANDATORY(security_mode_command, REJECT, integrity)},
    {ENCRYPTION, OPTIONAL(security_mode_command, IGNORE, encryption)},
    {IE(KEY_STATUS, "KeyStatus", key_status), MANDATORY(security_mode_command, REJECT, key_status)},
};

static const struct per_ie_rule security_mode_complete_ies[] = {
    {CHOSEN_INTEGRITY, MANDATORY(security_mode_complete, REJECT, chosen_integrity)},
    {CHOSEN_ENCRYPTION, OPTIONAL(security_mode_complete, IGNORE, chosen_encryption)},
    {DIAGNOSTICS, OPTIONAL(security_mode_complete, IGNORE, diagnostics)},
};

static const struct per_ie_rule security_mode_reject_ies[] = {
    {CAUSE, MANDATORY(security_mode_reject, IGNORE, cause)},
    {DIAGNOSTICS, OPTIONAL(security_mode_reject, IGNORE, diagnostics)},
};

static const struct per_ie_rule rab_assignment_request_ies[] = {
    {IE(SETUP_OR_MODIFY_LIST, "RAB-SetupOrModifyList", setup_list),
     IF_ANY(rab_assignment_request, IGNORE, setup)},
    {RELEASE_LIST, IF_ANY(rab_assignment_request, IGNORE, release)},
};
static const struct per_ie_rule rab_assignment_request_extensions[] = {
    SHOWN(233, "UE-AggregateMaximumBitRate", IGNORE, aggregate_bit_rate),
    SHOWN(239, "MSISDN", IGNORE, msisdn),
};

static const struct per_ie_rule rab_assignment_response_ies[] = {
    {IE(SETUP_OR_MODIFIED_LIST, "RAB-SetupOrModifiedList", assigned_list),
     IF_ANY(rab_assignment_response, IGNORE, setup)},
    {IE(RELEASED_LIST, "RAB-ReleasedList", released_list),
     IF_ANY(rab_assignment_response, IGNORE, released)},
    {IE(QUEUED_LIST, "RAB-QueuedList", queued_list),
     IF_ANY(rab_assignment_response, IGNORE, queued)},
    {FAILED_LIST, IF_ANY(rab_assignment_response, IGNORE, failed)},
    {IE(RELEASE_FAILED_LIST, "RAB-ReleaseFailedList", failed_list),
     IF_ANY(rab_assignment_response, IGNORE, release_failed)},
    {DIAGNOSTICS, OPTIONAL(rab_assignment_response, IGNORE, diagnostics)},
};
static const struct per_ie_rule rab_assignment_response_extensions[] = {
    ACCEPTED(110, "GERAN-Iumode-RAB-FailedList-RABAssgntResponse", IGNORE),
};

static const struct per_ie_rule rab_release_request_ies[] = {
    {RELEASE_LIST, MANDATORY(rab_release_request, IGNORE, release)},
};

static const struct per_ie_rule iu_release_request_ies[] = {
    {CAUSE, MANDATORY(iu_release_request, IGNORE, cause)},
};

static const struct per_ie_rule iu_release_command_ies[] = {
    {CAUSE, MANDATORY(iu_release_command, IGNORE, cause)},
};
static const struct per_ie_rule iu_release_command_extensions[] = {
    ACCEPTED(252, "End-Of-CSFB", IGNORE),
    ACCEPTED(254, "Out-Of-UTRAN", IGNORE),
    SHOWN(277, "LastE-UTRANPLMNIdentity", IGNORE, plmn),
};

static const struct per_ie_rule iu_release_complete_ies[] = {
    {VOLUME_LIST, IF_ANY(iu_release_complete, IGNORE, volumes)},
    {IE(IU_RELEASED_LIST, "RAB-ReleasedList-IuRelComp", iu_released_list),
     IF_ANY(iu_release_complete, IGNORE, released)},
    {DIAGNOSTICS, OPTIONAL(iu_release_complete, IGNORE, diagnostics)},
};

static const struct per_ie_rule data_volume_report_request_ies[] = {
    {IE(VOLUME_REQUEST_LIST, "RAB-DataVolumeReportRequestList", volume_request_list),
     MANDATORY(data_volume_report_request, IGNORE, rabs)},
};

static const struct per_ie_rule data_volume_report_ies[] = {
    {VOLUME_LIST, IF_ANY(data_volume_report, IGNORE, volumes)},
    {IE(VOLUME_FAILED_LIST, "RAB-FailedtoReportList", volume_failed_list),
     IF_ANY(data_volume_report, IGNORE, failed)},
    {DIAGNOSTICS, OPTIONAL(data_volume_report, IGNORE, diagnostics)},
};

static const struct per_ie_rule location_reporting_control_ies[] = {
    {REQUEST_TYPE, MANDATORY(location_reporting_control, IGNORE, request_type)},
};
static const struct per_ie_rule location_reporting_control_extensions[] = {
    ACCEPTED(111, "VerticalAccuracyCode", IGNORE), ACCEPTED(112, "ResponseTime", IGNORE),
    ACCEPTED(113, "PositioningPriority", IGNORE),  ACCEPTED(114, "ClientType", IGNORE),
    ACCEPTED(164, "IncludeVelocity", IGNORE),      ACCEPTED(168, "PeriodicLocationInfo", IGNORE),
};

static const struct per_ie_rule location_report_ies[] = {
    {IE(AREA_IDENTITY, "AreaIdentity", area_identity), OPTIONAL(location_report, IGNORE, sai)},
    {CAUSE, OPTIONAL(location_report, IGNORE, cause)},
    {REQUEST_TYPE, OPTIONAL(location_report, IGNORE, request_type)},
};
static const struct per_ie_rule location_report_extensions[] = {
    SHOWN(97, "LastKnownServiceArea", IGNORE, last_service_area),
    ACCEPTED(119, "PositionData", IGNORE),
    ACCEPTED(120, "PositionDataSpecificToGERANIuMode", IGNORE),
    ACCEPTED(122, "AccuracyFulfilmentIndicator", IGNORE),
    ACCEPTED(165, "VelocityEstimate", IGNORE),
    ACCEPTED(283, "BarometricPressure", IGNORE),
    ACCEPTED(285, "CivicAddress", IGNORE),
};

static const struct per_ie_rule relocation_required_ies[] = {
    {IE(RELOCATION_TYPE, "RelocationType", relocation_type),
     MANDATORY(relocation_required, REJECT, relocation_type)},
    {CAUSE, MANDATORY(relocation_required, IGNORE, cause)},
    {IE(SOURCE_ID, "SourceID", source_id), MANDATORY(relocation_required, IGNORE, source)},
    {IE(TARGET_ID, "TargetID", target_id), MANDATORY(relocation_required, REJECT, target)},
    {IE(CLASSMARK2, "ClassmarkInformation2", octets),
     CONDITIONAL(relocation_required, REJECT, classmark2, if_gsm_cs_target)},
    {IE(CLASSMARK3, "ClassmarkInformation3", octets),
     CONDITIONAL(relocation_required, IGNORE, classmark3, if_gsm_cs_target)},
    {SOURCE_CONTAINER, CONDITIONAL(relocation_required, REJECT, container, if_umts_target)},
    {IE(OLD_BSS_TO_NEW_BSS, "OldBSS-ToNewBSS-Information", octets),
     OPTIONAL(relocation_required, IGNORE, old_bss_to_new_bss)},
};
static const struct per_ie_rule relocation_required_extensions[] = {
    {GERAN_CLASSMARK, OPTIONAL(relocation_required, IGNORE, geran_classmark)},
    {IE(SOURCE_BSS_CONTAINER, "SourceBSS-ToTargetBSS-TransparentContainer", octets),
     OPTIONAL(relocation_required, IGNORE, source_bss_container)},
    SHOWN(226, "SRVCC-HO-Indication", REJECT, srvcc_handover),
    SHOWN(203, "CSG-Id", REJECT, csg_id),
    ACCEPTED(235, "Cell-Access-Mode", REJECT),
    ACCEPTED(259, "RSRVCC-HO-Indication", REJECT),
    ACCEPTED(293, "UE-Application-Layer-Measurement-Configuration-For-Relocation", IGNORE),
};

static const struct per_ie_rule relocation_command_ies[] = {
    {TARGET_CONTAINER, OPTIONAL(relocation_command, REJECT, container)},
    {IE(L3_INFORMATION, "L3-Information", octets),
     OPTIONAL(relocation_command, IGNORE, l3_information)},
    {IE(RELOCATION_RELEASE_LIST, "RAB-RelocationReleaseList", relocation_release_list),
     IF_ANY(relocation_command, IGNORE, release)},
    {FORWARDING_LIST, IF_ANY(relocation_command, IGNORE, forwarding)},
    {DIAGNOSTICS, OPTIONAL(relocation_command, IGNORE, diagnostics)},
};
static const struct per_ie_rule relocation_command_extensions[] = {
    ACCEPTED(99, "InterSystemInformation-TransparentContainer", IGNORE),
    {IE(TARGET_BSS_CONTAINER, "TargetBSS-ToSourceBSS-TransparentContainer", octets),
     OPTIONAL(relocation_command, IGNORE, target_bss_container)},
    ACCEPTED(227, "SRVCC-Information", REJECT),
    ACCEPTED(260, "RSRVCC-Information", REJECT),
};

static const struct per_ie_rule relocation_preparation_failure_ies[] = {
    {CAUSE, MANDATORY(relocation_preparation_failure, IGNORE, cause)},
    {DIAGNOSTICS, OPTIONAL(relocation_preparation_failure, IGNORE, diagnostics)},
};
static const struct per_ie_rule relocation_preparation_failure_extensions[] = {
    ACCEPTED(99, "InterSystemInformation-TransparentContainer", IGNORE),
};

static const struct per_ie_rule relocation_request_ies[] = {
    {IMSI, OPTIONAL(relocation_request, IGNORE, imsi)},
    {CAUSE, MANDATORY(relocation_request, IGNORE, cause)},
    {CN_DOMAIN, MANDATORY(relocation_request, REJECT, domain)},
    {SOURCE_CONTAINER, MANDATORY(relocation_request, REJECT, container)},
    {IE(RELOCATION_SETUP_LIST, "RAB-SetupList-RelocReq", relocation_setup_list),
     IF_ANY(relocation_request, REJECT, setup)},
    {INTEGRITY, OPTIONAL(relocation_request, IGNORE, integrity)},
    {ENCRYPTION, OPTIONAL(relocation_request, IGNORE, encryption)},
    {CONNECTION_ID, MANDATORY(relocation_request, IGNORE, connection_id)},
};
static const struct per_ie_rule relocation_request_extensions[] = {
    {GLOBAL_CN_ID, OPTIONAL(relocation_request, REJECT, global_cn_id)},
    SHOWN(105, "SNA-Access-Information", IGNORE, shared_network_access),
    SHOWN(118, "UESBI-Iu", IGNORE, ue_behaviour),
    {SELECTED_PLMN, OPTIONAL(relocation_request, IGNORE, selected_plmn)},
    ACCEPTED(133, "CNMBMSLinkingInformation", IGNORE),
    SHOWN(233, "UE-AggregateMaximumBitRate", IGNORE, aggregate_bit_rate),
    SHOWN(203, "CSG-Id", REJECT, csg_id),
    ACCEPTED(234, "CSG-Membership-Status", IGNORE),
    SHOWN(239, "MSISDN", IGNORE, msisdn),
    SHOWN(261, "AnchorPLMN-ID", IGNORE, plmn),
    ACCEPTED(289, "PowerSavingIndicator", IGNORE),
    ACCEPTED(293, "UE-Application-Layer-Measurement-Configuration-For-Relocation", IGNORE),
};

static const struct per_ie_rule relocation_request_acknowledge_ies[] = {
    {TARGET_CONTAINER, OPTIONAL(relocation_request_acknowledge, IGNORE, container)},
    {IE(RELOCATION_ACCEPTED_LIST, "RAB-SetupList-RelocReqAck", accepted_list),
     IF_ANY(relocation_request_acknowledge, IGNORE, setup)},
    {FAILED_LIST, IF_ANY(relocation_request_acknowledge, IGNORE, failed)},
    {CHOSEN_INTEGRITY, OPTIONAL(relocation_request_acknowledge, IGNORE, chosen_integrity)},
    {CHOSEN_ENCRYPTION, OPTIONAL(relocation_request_acknowledge, IGNORE, chosen_encryption)},
    {DIAGNOSTICS, OPTIONAL(relocation_request_acknowledge, IGNORE, diagnostics)},
};
static const struct per_ie_rule relocation_request_acknowledge_extensions[] = {
    {NEW_BSS_TO_OLD, OPTIONAL(relocation_request_acknowledge, IGNORE, new_bss_to_old_bss)},
    SHOWN(203, "CSG-Id", IGNORE, csg_id),
};

static const struct per_ie_rule relocation_failure_ies[] = {
    {CAUSE, MANDATORY(relocation_failure, IGNORE, cause)},
    {DIAGNOSTICS, OPTIONAL(relocation_failure, IGNORE, diagnostics)},
};
static const struct per_ie_rule relocation_failure_extensions[] = {
    {NEW_BSS_TO_OLD, OPTIONAL(relocation_failure, IGNORE, new_bss_to_old_bss)},
    {GERAN_CLASSMARK, OPTIONAL(relocation_failure, IGNORE, geran_classmark)},
};

static const struct per_ie_rule relocation_cancel_ies[] = {
    {CAUSE, MANDATORY(relocation_cancel, IGNORE, cause)},
};

static const struct per_ie_rule relocation_cancel_acknowledge_ies[] = {
    {DIAGNOSTICS, OPTIONAL(relocation_cancel_acknowledge, IGNORE, diagnostics)},
};

static const struct per_ie_rule relocation_complete_extensions[] = {
    SHOWN(250, "HigherBitratesThan16MbpsFlag", IGNORE, higher_bit_rates),
    ACCEPTED(262, "Tunnel-Information-for-BBF", IGNORE),
    ACCEPTED(275, "LHN-ID", IGNORE),
};

static const struct per_ie_rule forward_srns_context_ies[] = {
    {CONTEXT_LIST, MANDATORY(forward_srns_context, IGNORE, contexts)},
};
static const struct per_ie_rule forward_srns_context_extensions[] = {
    {PDCP_CONTEXT, OPTIONAL(forward_srns_context, IGNORE, source_pdcp_context)},
};

static const struct per_ie_rule srns_context_request_ies[] = {
    {IE(CONTEXT_REQUEST_LIST, "RAB-DataForwardingList-SRNS-CtxReq", context_request_list),
     MANDATORY(srns_context_request, IGNORE, rabs)},
};
static const struct per_ie_rule srns_context_request_extensions[] = {
    {IE(RAT_TYPE, "RAT-Type", rat_type), OPTIONAL(srns_context_request, IGNORE, rat_type)},
};

static const struct per_ie_rule srns_context_response_ies[] = {
    {CONTEXT_LIST, IF_ANY(srns_context_response, IGNORE, contexts)},
    {IE(CONTEXT_FAILED_LIST, "RAB-ContextFailedtoTransferList", context_failed_list),
     IF_ANY(srns_context_response, IGNORE, failed)},
    {DIAGNOSTICS, OPTIONAL(srns_context_response, IGNORE, diagnostics)},
};

static const struct per_ie_rule srns_data_forward_command_ies[] = {
    {FORWARDING_LIST, IF_ANY(srns_data_forward_command, IGNORE, forwarding)},
};

static const struct per_ie_rule relocation_information_ies[] = {
    {IE(NAS_LIST, "DirectTransferInformationList-RANAP-RelocInf", nas_list),
     IF_ANY(relocation_information, IGNORE, nas)},
    {IE(RELOCATION_CONTEXT_LIST, "RAB-ContextList-RANAP-RelocInf", relocation_context_list),
     IF_ANY(relocation_information, IGNORE, contexts)},
};
static const struct per_ie_rule relocation_information_extensions[] = {
    {PDCP_CONTEXT, OPTIONAL(relocation_information, IGNORE, source_pdcp_context)},
    ACCEPTED(247, "RNSAPRelocationParameters", REJECT),
};

#define IES(message)                                                                               \
    {                                                                                              \
        .ies = PER_TABLE(message##_ies)                                                            \
    }
#define EXTENSIONS(message)                                                                        \
    {                                                                                              \
        .extensions = PER_TABLE(message##_extensions)                                              \
    }
#define BOTH(message)                                                                              \
    {                                                                                              \
        PER_TABLE(message##_ies), PER_TABLE(message##_extensions)                                  \
    }

const struct ranap_message_rules ranap_rules[RANAP_MESSAGE_TYPE_COUNT] = {
    [RANAP_UNKNOWN_MESSAGE] = {.name = "unknown"},
    [RANAP_RESET] = {"Reset", 9, PER_INITIATING_MESSAGE, PER_REJECT, BOTH(reset)},
    [RANAP_RESET_ACKNOWLEDGE] = {"ResetAcknowledge", 9, PER_SUCCESSFUL_OUTCOME, PER_REJECT,
                                 BOTH(reset_acknowledge)},
    [RANAP_RESET_RESOURCE] = {"ResetResource", 27, PER_INITIATING_MESSAGE, PER_REJECT,
                              BOTH(reset_resource)},
    [RANAP_RESET_RESOURCE_ACKNOWLEDGE] = {"ResetResourceAcknowledge", 27, PER_SUCCESSFUL_OUTCOME,
                                          PER_REJECT, BOTH(reset_resource_acknowledge)},
    [RANAP_ERROR_INDICATION] = {"ErrorIndication", 22, PER_INITIATING_MESSAGE, PER_IGNORE,
                                BOTH(error_indication)},
    [RANAP_OVERLOAD] = {"Overload", 21, PER_INITIATING_MESSAGE, PER_IGNORE, BOTH(overload)},
    [RANAP_INITIAL_UE_MESSAGE] = {"InitialUE-Message", 19, PER_INITIATING_MESSAGE, PER_IGNORE,
                                  BOTH(initial_ue_message)},
    [RANAP_DIRECT_TRANSFER] = {"DirectTransfer", 20, PER_INITIATING_MESSAGE, PER_IGNORE,
                               BOTH(direct_transfer)},
    [RANAP_COMMON_ID] = {"CommonID", 15, PER_INITIATING_MESSAGE, PER_IGNORE, BOTH(common_id)},
    [RANAP_PAGING] = {"Paging", 14, PER_INITIATING_MESSAGE, PER_IGNORE, BOTH(paging)},
    [RANAP_SECURITY_MODE_COMMAND] = {"SecurityModeCommand", 6, PER_INITIATING_MESSAGE, PER_REJECT,
                                     IES(security_mode_command)},
    [RANAP_SECURITY_MODE_COMPLETE] = {"SecurityModeComplete", 6, PER_SUCCESSFUL_OUTCOME, PER_REJECT,
                                      IES(security_mode_complete)},
    [RANAP_SECURITY_MODE_REJECT] = {"SecurityModeReject", 6, PER_UNSUCCESSFUL_OUTCOME, PER_REJECT,
                                    IES(security_mode_reject)},
    [RANAP_RAB_ASSIGNMENT_REQUEST] = {"RAB-AssignmentRequest", 0, PER_INITIATING_MESSAGE,
                                      PER_REJECT, BOTH(rab_assignment_request)},
    [RANAP_RAB_ASSIGNMENT_RESPONSE] = {"RAB-AssignmentResponse", 0, PER_OUTCOME, PER_REJECT,
                                       BOTH(rab_assignment_response)},
    [RANAP_RAB_RELEASE_REQUEST] = {"RAB-ReleaseRequest", 10, PER_INITIATING_MESSAGE, PER_IGNORE,
                                   IES(rab_release_request)},
    [RANAP_IU_RELEASE_REQUEST] = {"Iu-ReleaseRequest", 11, PER_INITIATING_MESSAGE, PER_IGNORE,
                                  IES(iu_release_request)},
    [RANAP_IU_RELEASE_COMMAND] = {"Iu-ReleaseCommand", 1, PER_INITIATING_MESSAGE, PER_REJECT,
                                  BOTH(iu_release_command)},
    [RANAP_IU_RELEASE_COMPLETE] = {"Iu-ReleaseComplete", 1, PER_SUCCESSFUL_OUTCOME, PER_REJECT,
                                   IES(iu_release_complete)},
    [RANAP_DATA_VOLUME_REPORT_REQUEST] = {"DataVolumeReportRequest", 7, PER_INITIATING_MESSAGE,
                                          PER_REJECT, IES(data_volume_report_request)},
    [RANAP_DATA_VOLUME_REPORT] = {"DataVolumeReport", 7, PER_SUCCESSFUL_OUTCOME, PER_REJECT,
                                  IES(data_volume_report)},
    [RANAP_LOCATION_REPORTING_CONTROL] = {"LocationReportingControl", 17, PER_INITIATING_MESSAGE,
                                          PER_IGNORE, BOTH(location_reporting_control)},
    [RANAP_LOCATION_REPORT] = {"LocationReport", 18, PER_INITIATING_MESSAGE, PER_IGNORE,
                               BOTH(location_report)},
    [RANAP_RELOCATION_REQUIRED] = {"RelocationRequired", 2, PER_INITIATING_MESSAGE, PER_REJECT,
                                   BOTH(relocation_required)},
    [RANAP_RELOCATION_COMMAND] = {"RelocationCommand", 2, PER_SUCCESSFUL_OUTCOME, PER_REJECT,
                                  BOTH(relocation_command)},
    [RANAP_RELOCATION_PREPARATION_FAILURE] = {"RelocationPreparationFailure", 2,
                                              PER_UNSUCCESSFUL_OUTCOME, PER_REJECT,
                                              BOTH(relocation_preparation_failure)},
    [RANAP_RELOCATION_REQUEST] = {"RelocationRequest", 3, PER_INITIATING_MESSAGE, PER_REJECT,
                                  BOTH(relocation_request)},
    [RANAP_RELOCATION_REQUEST_ACKNOWLEDGE] = {"RelocationRequestAcknowledge", 3,
                                              PER_SUCCESSFUL_OUTCOME, PER_REJECT,
                                              BOTH(relocation_request_acknowledge)},
    [RANAP_RELOCATION_FAILURE] = {"RelocationFailure", 3, PER_UNSUCCESSFUL_OUTCOME, PER_REJECT,
                                  BOTH(relocation_failure)},
    [RANAP_RELOCATION_CANCEL] = {"RelocationCancel", 4, PER_INITIATING_MESSAGE, PER_REJECT,
                                 IES(relocation_cancel)},
    [RANAP_RELOCATION_CANCEL_ACKNOWLEDGE] = {"RelocationCancelAcknowledge", 4,
                                             PER_SUCCESSFUL_OUTCOME, PER_REJECT,
                                             IES(relocation_cancel_acknowledge)},
    [RANAP_RELOCATION_DETECT] = {"RelocationDetect", 12, PER_INITIATING_MESSAGE, PER_IGNORE,
                                 .containers.ies.count = 0},
    [RANAP_RELOCATION_COMPLETE] = {"RelocationComplete", 13, PER_INITIATING_MESSAGE, PER_IGNORE,
                                   EXTENSIONS(relocation_complete)},
    [RANAP_FORWARD_SRNS_CONTEXT] = {"ForwardSRNS-Context", 24, PER_INITIATING_MESSAGE, PER_IGNORE,
                                    BOTH(forward_srns_context)},
    [RANAP_SRNS_CONTEXT_REQUEST] = {"SRNS-ContextRequest", 5, PER_INITIATING_MESSAGE, PER_REJECT,
                                    BOTH(srns_context_request)},
    [RANAP_SRNS_CONTEXT_RESPONSE] = {"SRNS-ContextResponse", 5, PER_SUCCESSFUL_OUTCOME, PER_REJECT,
                                     IES(srns_context_response)},
    [RANAP_SRNS_DATA_FORWARD_COMMAND] = {"SRNS-DataForwardCommand", 23, PER_INITIATING_MESSAGE,
                                         PER_IGNORE, IES(srns_data_forward_command)},
    [RANAP_RELOCATION_INFORMATION] = {"RANAP-RelocationInformation", 28, PER_INITIATING_MESSAGE,
                                      PER_IGNORE, BOTH(relocation_information)},
};
