/* Each message's procedure, and its IEs in the order of TS 25.423 9.3.3. */
#include <RnsapDch.h>
#include <RnsapIeError.h>
#include <RnsapRequestedLink.h>
#include <strings.h>

#include "iur/rnsap.h"
#include "iur/schema.h"

/* A rule for an IE that is kept in `member` of the message struct that MESSAGE names. */
#define AT(member) offsetof(struct rnsap_message, MESSAGE.member)
#define KEPT(ie, text, critical, present, type, member)                                            \
    RNSAP_RULE(ie, text, critical, present, &rnsap_ie_##type), .bound = true, .offset = AT(member)
#define MANDATORY(ie, text, critical, type, member)                                                \
    {                                                                                              \
        KEPT(ie, text, critical, MANDATORY, type, member)                                          \
    }
/* With a flag has_MEMBER. */
#define OPTIONAL(ie, text, critical, type, member)                                                 \
    {                                                                                              \
        KEPT(ie, text, critical, OPTIONAL, type, member), .flagged = true,                         \
                                                          .flag_offset = AT(has_##member)          \
    }
/* The value itself tells whether it is there. */
#define UNLESS_EMPTY(ie, text, critical, type, member)                                             \
    {                                                                                              \
        KEPT(ie, text, critical, OPTIONAL, type, member)                                           \
    }
/* Understood and printed, but of no use to the engine. */
#define ACCEPTED(ie, text, critical, type)                                                         \
    {                                                                                              \
        RNSAP_RULE(ie, text, critical, OPTIONAL, &rnsap_ie_##type)                                 \
    }

#define PS_DOMAIN_RULE OPTIONAL(PS_DOMAIN, "CN-PS-DomainIdentifier", IGNORE, ps_domain, ps_domain)
#define CS_DOMAIN_RULE OPTIONAL(CS_DOMAIN, "CN-CS-DomainIdentifier", IGNORE, cs_domain, cs_domain)
#define DIAGNOSTICS_RULE                                                                           \
    OPTIONAL(DIAGNOSTICS, "CriticalityDiagnostics", IGNORE, diagnostics, diagnostics)

#define MESSAGE radio_link_setup_request
static const struct per_ie_rule setup_request[] = {
    MANDATORY(SRNC_ID, "SRNC-ID", REJECT, rnc_id, srnc_id),
    MANDATORY(S_RNTI, "S-RNTI", REJECT, rnti, s_rnti),
    OPTIONAL(D_RNTI, "D-RNTI", REJECT, rnti, d_rnti),
    ACCEPTED(ALLOWED_QUEUING_TIME, "AllowedQueuingTime", REJECT, queuing_time),
    MANDATORY(UL_DPCH, "UL-DPCH-Information", REJECT, ul_dpch, ul_scrambling_code),
    /* Always sent, though it has no plain form. */
    {RNSAP_RULE(DL_DPCH, "DL-DPCH-Information", REJECT, OPTIONAL, &rnsap_ie_dl_dpch),
     .bound = true},
    MANDATORY(DCH_INFORMATION, "DCH-FDD-Information", REJECT, dchs, dchs),
    MANDATORY(REQUESTED_LINKS, "RL-Information", NOTIFY, requested_links, link),
};
static const struct per_ie_rule setup_request_extensions[] = {
    UNLESS_EMPTY(PERMANENT_NAS_UE_IDENTITY, "Permanent-NAS-UE-Identity", IGNORE, permanent_identity,
                 imsi),
};
#undef MESSAGE

#define MESSAGE radio_link_setup_response
static const struct per_ie_rule setup_response[] = {
    OPTIONAL(D_RNTI, "D-RNTI", IGNORE, rnti, d_rnti),
    PS_DOMAIN_RULE,
    CS_DOMAIN_RULE,
    MANDATORY(ESTABLISHED_LINKS, "RL-InformationResponseList", IGNORE, established_links, link),
    ACCEPTED(UL_SIR_TARGET, "UL-SIRTarget", IGNORE, sir),
    DIAGNOSTICS_RULE,
};
#undef MESSAGE

#define MESSAGE radio_link_setup_failure
static const struct per_ie_rule setup_failure[] = {
    OPTIONAL(D_RNTI, "D-RNTI", IGNORE, rnti, d_rnti),
    PS_DOMAIN_RULE,
    CS_DOMAIN_RULE,
    MANDATORY(CAUSE_LEVEL, "CauseLevel", IGNORE, cause_level, reason),
    ACCEPTED(UL_SIR_TARGET, "UL-SIRTarget", IGNORE, sir),
    DIAGNOSTICS_RULE,
};
#undef MESSAGE

#define MESSAGE radio_link_deletion_request
static const struct per_ie_rule deletion_request[] = {
    MANDATORY(DELETED_LINKS, "RL-InformationList", NOTIFY, deleted_links, links),
};
#undef MESSAGE

#define MESSAGE radio_link_deletion_response
static const struct per_ie_rule deletion_response[] = {DIAGNOSTICS_RULE};
#undef MESSAGE

#define MESSAGE radio_link_failure_indication
static const struct per_ie_rule link_failure[] = {
    MANDATORY(FAILED_OBJECT, "Reporting-Object", IGNORE, failed_object, links),
};
#undef MESSAGE

#define MESSAGE radio_link_restore_indication
static const struct per_ie_rule link_restore[] = {
    MANDATORY(RESTORED_OBJECT, "Reporting-Object", IGNORE, restored_object, links),
};
#undef MESSAGE

#define MESSAGE relocation_commit
static const struct per_ie_rule commit[] = {
    OPTIONAL(D_RNTI, "D-RNTI", IGNORE, rnti, d_rnti),
    UNLESS_EMPTY(RELOCATION_INFORMATION, "RANAP-RelocationInformation", IGNORE,
                 relocation_information, relocation_information),
};
#undef MESSAGE

#define MESSAGE uplink_signalling_transfer
static const struct per_ie_rule uplink_transfer[] = {
    MANDATORY(UC_ID, "UC-ID", IGNORE, uc_id, uc_id),
    MANDATORY(SAI, "SAI", IGNORE, sai, sai),
    ACCEPTED(GA_CELL, "GA-Cell", IGNORE, cell_area),
    MANDATORY(C_RNTI, "C-RNTI", IGNORE, id16, c_rnti),
    MANDATORY(S_RNTI, "S-RNTI", IGNORE, rnti, s_rnti),
    OPTIONAL(D_RNTI, "D-RNTI", IGNORE, rnti, d_rnti),
    MANDATORY(PROPAGATION_DELAY, "PropagationDelay", IGNORE, propagation_delay, propagation_delay),
    MANDATORY(STTD_SUPPORT, "STTD-SupportIndicator", IGNORE, support, sttd_supported),
    MANDATORY(CLOSED_LOOP_MODE1_SUPPORT, "ClosedLoopMode1-SupportIndicator", IGNORE, support,
              closed_loop_mode1_supported),
    MANDATORY(L3_INFORMATION, "L3-Information", IGNORE, l3_information, l3_information),
    PS_DOMAIN_RULE,
    CS_DOMAIN_RULE,
    OPTIONAL(URA_INFORMATION, "URA-Information", IGNORE, ura, ura),
};
#undef MESSAGE

#define MESSAGE downlink_signalling_transfer
static const struct per_ie_rule downlink_transfer[] = {
    MANDATORY(C_ID, "C-ID", IGNORE, id16, c_id),
    MANDATORY(D_RNTI, "D-RNTI", IGNORE, rnti, d_rnti),
    MANDATORY(L3_INFORMATION, "L3-Information", IGNORE, l3_information, l3_information),
    MANDATORY(D_RNTI_RELEASE, "D-RNTI-ReleaseIndication", IGNORE, release, release_d_rnti),
};
#undef MESSAGE

#define MESSAGE common_resources_release
static const struct per_ie_rule common_release[] = {
    MANDATORY(D_RNTI, "D-RNTI", IGNORE, rnti, d_rnti),
};
#undef MESSAGE

#define MESSAGE paging_request
static const struct per_ie_rule paging[] = {
    MANDATORY(PAGING_AREA, "PagingArea", IGNORE, paging_area, area),
    MANDATORY(SRNC_ID, "SRNC-ID", IGNORE, rnc_id, srnc_id),
    MANDATORY(S_RNTI, "S-RNTI", IGNORE, rnti, s_rnti),
    MANDATORY(IMSI, "IMSI", IGNORE, imsi, imsi),
    MANDATORY(DRX_COEFFICIENT, "DRXCycleLengthCoefficient", IGNORE, drx_coefficient,
              drx_coefficient),
    OPTIONAL(CN_ORIGINATED_PAGE, "CNOriginatedPage", IGNORE, cn_page, cn_page),
};
#undef MESSAGE

#define MESSAGE error_indication
static const struct per_ie_rule error[] = {
    UNLESS_EMPTY(CAUSE, "Cause", IGNORE, cause, cause),
    DIAGNOSTICS_RULE,
};
static const struct per_ie_rule error_extensions[] = {
    OPTIONAL(S_RNTI, "S-RNTI", IGNORE, rnti, s_rnti),
    OPTIONAL(D_RNTI, "D-RNTI", IGNORE, rnti, d_rnti),
};
#undef MESSAGE

/* The extensions that sit inside IEs. */
static const struct per_ie_rule dch_extensions[] = {
    ACCEPTED(TRAFFIC_CLASS, "TrafficClass", IGNORE, traffic_class),
};
static const struct per_ie_rule link_extensions[] = {
    ACCEPTED(RL_SPECIFIC_DCHS, "RL-Specific-DCH-Info", IGNORE, bearers),
};
static const struct per_ie_rule ie_error_extensions[] = {
    ACCEPTED(MESSAGE_STRUCTURE, "MessageStructure", IGNORE, message_structure),
    ACCEPTED(TYPE_OF_ERROR, "TypeOfError", IGNORE, type_of_error),
};
const struct per_extension_rules rnsap_extension_rules[RNSAP_EXTENDED_TYPES] = {
    {&asn_DEF_RnsapDch, PER_TABLE(dch_extensions)},
    {&asn_DEF_RnsapRequestedLink, PER_TABLE(link_extensions)},
    {&asn_DEF_RnsapIeError, PER_TABLE(ie_error_extensions)},
};

#define SPEC(text, message_kind, code, mode, critical, table)                                      \
    .name = (text), .kind = PER_##message_kind, .procedure_code = (code),                          \
    .dd_mode = RNSAP_MODE_##mode, .criticality = PER_##critical, .rules.ies = PER_TABLE(table)

static const struct rnsap_message_spec specs[RNSAP_MESSAGE_TYPE_COUNT] = {
    [RNSAP_UNKNOWN_MESSAGE] = {.name = "UnknownMessage"},
    [RNSAP_RADIO_LINK_SETUP_REQUEST] = {SPEC("RadioLinkSetupRequestFDD", INITIATING_MESSAGE, 19,
                                             FDD, REJECT, setup_request),
                                        .rules.extensions = PER_TABLE(setup_request_extensions)},
    [RNSAP_RADIO_LINK_SETUP_RESPONSE] = {SPEC("RadioLinkSetupResponseFDD", SUCCESSFUL_OUTCOME, 19,
                                              FDD, REJECT, setup_response)},
    [RNSAP_RADIO_LINK_SETUP_FAILURE] = {SPEC("RadioLinkSetupFailureFDD", UNSUCCESSFUL_OUTCOME, 19,
                                             FDD, REJECT, setup_failure)},
    [RNSAP_RADIO_LINK_DELETION_REQUEST] = {SPEC("RadioLinkDeletionRequest", INITIATING_MESSAGE, 15,
                                                COMMON, REJECT, deletion_request)},
    [RNSAP_RADIO_LINK_DELETION_RESPONSE] = {SPEC("RadioLinkDeletionResponse", SUCCESSFUL_OUTCOME,
                                                 15, COMMON, REJECT, deletion_response)},
    [RNSAP_RADIO_LINK_FAILURE_INDICATION] = {SPEC("RadioLinkFailureIndication", INITIATING_MESSAGE,
                                                  16, COMMON, IGNORE, link_failure)},
    [RNSAP_RADIO_LINK_RESTORE_INDICATION] = {SPEC("RadioLinkRestoreIndication", INITIATING_MESSAGE,
                                                  18, COMMON, IGNORE, link_restore)},
    [RNSAP_RELOCATION_COMMIT] = {SPEC("RelocationCommit", INITIATING_MESSAGE, 20, COMMON, IGNORE,
                                      commit)},
    [RNSAP_UPLINK_SIGNALLING_TRANSFER] = {SPEC("UplinkSignallingTransferIndicationFDD",
                                               INITIATING_MESSAGE, 25, FDD, IGNORE,
                                               uplink_transfer)},
    [RNSAP_DOWNLINK_SIGNALLING_TRANSFER] = {SPEC("DownlinkSignallingTransferRequest",
                                                 INITIATING_MESSAGE, 5, COMMON, IGNORE,
                                                 downlink_transfer)},
    [RNSAP_COMMON_RESOURCES_RELEASE] = {SPEC("CommonTransportChannelResourcesReleaseRequest",
                                             INITIATING_MESSAGE, 1, COMMON, IGNORE,
                                             common_release)},
    [RNSAP_PAGING_REQUEST] = {SPEC("PagingRequest", INITIATING_MESSAGE, 11, COMMON, IGNORE,
                                   paging)},
    [RNSAP_ERROR_INDICATION] = {SPEC("ErrorIndication", INITIATING_MESSAGE, 6, COMMON, IGNORE,
                                     error),
                                .rules.extensions = PER_TABLE(error_extensions)},
};

const struct rnsap_message_spec *rnsap_spec_of(enum rnsap_message_type type)
{
    return &specs[type < RNSAP_MESSAGE_TYPE_COUNT ? type : RNSAP_UNKNOWN_MESSAGE];
}

enum rnsap_message_type rnsap_type_of(enum per_message_kind kind, long procedure_code, long dd_mode)
{
    for (enum rnsap_message_type type = 1; type < RNSAP_MESSAGE_TYPE_COUNT; type++)
        if (specs[type].procedure_code == procedure_code && specs[type].kind == kind &&
            specs[type].dd_mode == dd_mode)
            return type;
    return RNSAP_UNKNOWN_MESSAGE;
}

const char *rnsap_message_name(enum rnsap_message_type type)
{
    return rnsap_spec_of(type)->name;
}

enum rnsap_message_type rnsap_message_from_name(const char *name)
{
    size_t length = strlen(name);
    for (enum rnsap_message_type type = 1; type < RNSAP_MESSAGE_TYPE_COUNT; type++) {
        const char *known = specs[type].name;
        if (strncasecmp(known, name, length) == 0 &&
            (known[length] == '\0' || strcmp(known + length, "FDD") == 0))
            return type;
    }
    return RNSAP_UNKNOWN_MESSAGE;
}
