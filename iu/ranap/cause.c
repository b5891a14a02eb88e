#include "iu/ranap/cause.h"

#include <stdlib.h>
#include <strings.h>

struct cause_name {
    enum ranap_cause cause;
    const char *name;
};

static const struct cause_name names[] = {
    {RANAP_CAUSE_NONE, "none"},
    {RANAP_CAUSE_RAB_PRE_EMPTED, "rab-pre-empted"},
    {RANAP_CAUSE_TRELOCOVERALL_EXPIRY, "trelocoverall-expiry"},
    {RANAP_CAUSE_TRELOCPREP_EXPIRY, "trelocprep-expiry"},
    {RANAP_CAUSE_TRELOCCOMPLETE_EXPIRY, "treloccomplete-expiry"},
    {RANAP_CAUSE_TQUEUING_EXPIRY, "tqueuing-expiry"},
    {RANAP_CAUSE_RELOCATION_TRIGGERED, "relocation-triggered"},
    {RANAP_CAUSE_TRELOCALLOC_EXPIRY, "trelocalloc-expiry"},
    {RANAP_CAUSE_UNABLE_TO_ESTABLISH_DURING_RELOCATION, "unable-to-establish-during-relocation"},
    {RANAP_CAUSE_UNKNOWN_TARGET_RNC, "unknown-target-rnc"},
    {RANAP_CAUSE_RELOCATION_CANCELLED, "relocation-cancelled"},
    {RANAP_CAUSE_SUCCESSFUL_RELOCATION, "successful-relocation"},
    {RANAP_CAUSE_ALGORITHMS_NOT_SUPPORTED,
     "requested-ciphering-and-or-integrity-protection-algorithms-not-supported"},
    {RANAP_CAUSE_SECURITY_CONFLICT,
     "conflict-with-already-existing-integrity-protection-and-or-ciphering-information"},
    {RANAP_CAUSE_FAILURE_IN_THE_RADIO_INTERFACE_PROCEDURE,
     "failure-in-the-radio-interface-procedure"},
    {RANAP_CAUSE_RELEASE_DUE_TO_UTRAN_GENERATED_REASON, "release-due-to-utran-generated-reason"},
    {RANAP_CAUSE_USER_INACTIVITY, "user-inactivity"},
    {RANAP_CAUSE_TIME_CRITICAL_RELOCATION, "time-critical-relocation"},
    {RANAP_CAUSE_REQUESTED_TRAFFIC_CLASS_NOT_AVAILABLE, "requested-traffic-class-not-available"},
    {RANAP_CAUSE_INVALID_RAB_PARAMETERS_VALUE, "invalid-rab-parameters-value"},
    {RANAP_CAUSE_REQUESTED_MAXIMUM_BIT_RATE_NOT_AVAILABLE,
     "requested-maximum-bit-rate-not-available"},
    {RANAP_CAUSE_REQUESTED_GUARANTEED_BIT_RATE_NOT_AVAILABLE,
     "requested-guaranteed-bit-rate-not-available"},
    {RANAP_CAUSE_REQUESTED_TRANSFER_DELAY_NOT_ACHIEVABLE,
     "requested-transfer-delay-not-achievable"},
    {RANAP_CAUSE_INVALID_RAB_PARAMETERS_COMBINATION, "invalid-rab-parameters-combination"},
    {RANAP_CAUSE_CONDITION_VIOLATION_FOR_SDU_PARAMETERS, "condition-violation-for-sdu-parameters"},
    {RANAP_CAUSE_CONDITION_VIOLATION_FOR_TRAFFIC_HANDLING_PRIORITY,
     "condition-violation-for-traffic-handling-priority"},
    {RANAP_CAUSE_CONDITION_VIOLATION_FOR_GUARANTEED_BIT_RATE,
     "condition-violation-for-guaranteed-bit-rate"},
    {RANAP_CAUSE_USER_PLANE_VERSIONS_NOT_SUPPORTED, "user-plane-versions-not-supported"},
    {RANAP_CAUSE_IU_UP_FAILURE, "iu-up-failure"},
    {RANAP_CAUSE_RELOCATION_FAILURE_IN_TARGET,
     "relocation-failure-in-target-cn-rnc-or-target-system"},
    {RANAP_CAUSE_INVALID_RAB_ID, "invalid-rab-id"},
    {RANAP_CAUSE_NO_REMAINING_RAB, "no-remaining-rab"},
    {RANAP_CAUSE_INTERACTION_WITH_OTHER_PROCEDURE, "interaction-with-other-procedure"},
    {RANAP_CAUSE_REQUESTED_MAXIMUM_BIT_RATE_FOR_DL_NOT_AVAILABLE,
     "requested-maximum-bit-rate-for-dl-not-available"},
    {RANAP_CAUSE_REQUESTED_MAXIMUM_BIT_RATE_FOR_UL_NOT_AVAILABLE,
     "requested-maximum-bit-rate-for-ul-not-available"},
    {RANAP_CAUSE_REQUESTED_GUARANTEED_BIT_RATE_FOR_DL_NOT_AVAILABLE,
     "requested-guaranteed-bit-rate-for-dl-not-available"},
    {RANAP_CAUSE_REQUESTED_GUARANTEED_BIT_RATE_FOR_UL_NOT_AVAILABLE,
     "requested-guaranteed-bit-rate-for-ul-not-available"},
    {RANAP_CAUSE_REPEATED_INTEGRITY_CHECKING_FAILURE, "repeated-integrity-checking-failure"},
    {RANAP_CAUSE_REQUESTED_REQUEST_TYPE_NOT_SUPPORTED, "requested-request-type-not-supported"},
    {RANAP_CAUSE_REQUEST_SUPERSEDED, "request-superseded"},
    {RANAP_CAUSE_UE_GENERATED_SIGNALLING_RELEASE,
     "release-due-to-ue-generated-signalling-connection-release"},
    {RANAP_CAUSE_RESOURCE_OPTIMISATION_RELOCATION, "resource-optimisation-relocation"},
    {RANAP_CAUSE_REQUESTED_INFORMATION_NOT_AVAILABLE, "requested-information-not-available"},
    {RANAP_CAUSE_RELOCATION_DESIRABLE_FOR_RADIO_REASONS, "relocation-desirable-for-radio-reasons"},
    {RANAP_CAUSE_RELOCATION_NOT_SUPPORTED_IN_TARGET,
     "relocation-not-supported-in-target-rnc-or-target-system"},
    {RANAP_CAUSE_DIRECTED_RETRY, "directed-retry"},
    {RANAP_CAUSE_RADIO_CONNECTION_WITH_UE_LOST, "radio-connection-with-ue-lost"},
    {RANAP_CAUSE_RNC_UNABLE_TO_ESTABLISH_ALL_RFCS, "rnc-unable-to-establish-all-rfcs"},
    {RANAP_CAUSE_DECIPHERING_KEYS_NOT_AVAILABLE, "deciphering-keys-not-available"},
    {RANAP_CAUSE_DEDICATED_ASSISTANCE_DATA_NOT_AVAILABLE,
     "dedicated-assistance-data-not-available"},
    {RANAP_CAUSE_RELOCATION_TARGET_NOT_ALLOWED, "relocation-target-not-allowed"},
    {RANAP_CAUSE_LOCATION_REPORTING_CONGESTION, "location-reporting-congestion"},
    {RANAP_CAUSE_REDUCE_LOAD_IN_SERVING_CELL, "reduce-load-in-serving-cell"},
    {RANAP_CAUSE_NO_RADIO_RESOURCES_AVAILABLE_IN_TARGET_CELL,
     "no-radio-resources-available-in-target-cell"},
    {RANAP_CAUSE_GERAN_IU_MODE_FAILURE, "geran-iu-mode-failure"},
    {RANAP_CAUSE_ACCESS_RESTRICTED_DUE_TO_SHARED_NETWORKS,
     "access-restricted-due-to-shared-networks"},
    {RANAP_CAUSE_RELOCATION_BARRED_BY_PUESBINE,
     "incoming-relocation-not-supported-due-to-puesbine-feature"},
    {RANAP_CAUSE_TARGET_CELL_LOAD_HIGHER,
     "traffic-load-in-the-target-cell-higher-than-in-the-source-cell"},
    {RANAP_CAUSE_MBMS_NO_MULTICAST_SERVICE_FOR_THIS_UE, "mbms-no-multicast-service-for-this-ue"},
    {RANAP_CAUSE_MBMS_UNKNOWN_UE_ID, "mbms-unknown-ue-id"},
    {RANAP_CAUSE_MBMS_STARTED_WITHOUT_BEARER,
     "successful-mbms-session-start-no-data-bearer-necessary"},
    {RANAP_CAUSE_MBMS_SUPERSEDED_DUE_TO_NNSF, "mbms-superseded-due-to-nnsf"},
    {RANAP_CAUSE_MBMS_UE_LINKING_ALREADY_DONE, "mbms-ue-linking-already-done"},
    {RANAP_CAUSE_MBMS_NO_UE_LINKING, "mbms-ue-de-linking-failure-no-existing-ue-linking"},
    {RANAP_CAUSE_TMGI_UNKNOWN, "tmgi-unknown"},
    {RANAP_CAUSE_SIGNALLING_TRANSPORT_RESOURCE_FAILURE, "signalling-transport-resource-failure"},
    {RANAP_CAUSE_IU_TRANSPORT_CONNECTION_FAILED_TO_ESTABLISH,
     "iu-transport-connection-failed-to-establish"},
    {RANAP_CAUSE_USER_RESTRICTION_START_INDICATION, "user-restriction-start-indication"},
    {RANAP_CAUSE_USER_RESTRICTION_END_INDICATION, "user-restriction-end-indication"},
    {RANAP_CAUSE_NORMAL_RELEASE, "normal-release"},
    {RANAP_CAUSE_CSG_SUBSCRIPTION_EXPIRY, "csg-subscription-expiry"},
    {RANAP_CAUSE_TRANSFER_SYNTAX_ERROR, "transfer-syntax-error"},
    {RANAP_CAUSE_SEMANTIC_ERROR, "semantic-error"},
    {RANAP_CAUSE_MESSAGE_NOT_COMPATIBLE_WITH_RECEIVER_STATE,
     "message-not-compatible-with-receiver-state"},
    {RANAP_CAUSE_ABSTRACT_SYNTAX_ERROR_REJECT, "abstract-syntax-error-reject"},
    {RANAP_CAUSE_ABSTRACT_SYNTAX_ERROR_IGNORE_AND_NOTIFY,
     "abstract-syntax-error-ignore-and-notify"},
    {RANAP_CAUSE_FALSELY_CONSTRUCTED_MESSAGE, "abstract-syntax-error-falsely-constructed-message"},
    {RANAP_CAUSE_OM_INTERVENTION, "om-intervention"},
    {RANAP_CAUSE_NO_RESOURCE_AVAILABLE, "no-resource-available"},
    {RANAP_CAUSE_UNSPECIFIED_FAILURE, "unspecified-failure"},
    {RANAP_CAUSE_NETWORK_OPTIMISATION, "network-optimisation"},
    {RANAP_CAUSE_PERIODIC_LOCATION_INFORMATION_NOT_AVAILABLE,
     "periodic-location-information-not-available"},
    {RANAP_CAUSE_GTP_RESOURCES_UNAVAILABLE, "gtp-resources-unavailable"},
    {RANAP_CAUSE_NO_IU_CS_UP_RELOCATION, "no-iu-cs-up-relocation"},
    {RANAP_CAUSE_CS_FALLBACK_TRIGGERED, "cs-fallback-triggered"},
    {RANAP_CAUSE_INVALID_CSG_ID, "invalid-csg-id"},
};

/* Each with the last value of its group. */
static const struct cause_name groups[] = {
    {80, "other-transport-cause"}, {96, "other-nas-cause"},
    {112, "other-protocol-cause"}, {128, "other-miscellaneous-cause"},
    {256, "non-standard-cause"},   {512, "other-radio-network-cause"},
};

const char *ranap_cause_name(enum ranap_cause cause)
{
    for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++)
        if (names[i].cause == cause)
            return names[i].name;
    for (size_t i = 0; i < sizeof(groups) / sizeof(*groups); i++)
        if (cause <= groups[i].cause)
            return groups[i].name;
    return "invalid-cause";
}

bool ranap_cause_from_name(const char *name, enum ranap_cause *cause)
{
    for (size_t i = 1; i < sizeof(names) / sizeof(*names); i++) {
        if (strcasecmp(names[i].name, name) == 0) {
            *cause = names[i].cause;
            return true;
        }
    }
    char *end;
    long number = strtol(name, &end, 10);
    if (*end != '\0' || number < 1 || number > RANAP_CAUSE_LAST)
        return false;
    *cause = (enum ranap_cause)number;
    return true;
}
