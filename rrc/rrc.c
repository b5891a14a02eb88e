#include "rrc/rrc.h"

#include <string.h>

#include "rrc/bind/bind.h"

static const struct message_kind {
    const char *name;
    enum rrc_channel channel;
    const char *alternative; /* in the channel's choice of messages */
    rrc_message_binder *bind;
} kinds[RRC_MESSAGE_TYPE_COUNT] = {
    [RRC_CONNECTION_REQUEST] = {"RRCConnectionRequest", RRC_UL_CCCH, "rrcConnectionRequest",
                                rrc_bind_connection_request},
    [RRC_CELL_UPDATE] = {"CellUpdate", RRC_UL_CCCH, "cellUpdate", rrc_bind_cell_update},
    [RRC_URA_UPDATE] = {"URAUpdate", RRC_UL_CCCH, "uraUpdate", rrc_bind_ura_update},
    [RRC_CONNECTION_SETUP] = {"RRCConnectionSetup", RRC_DL_CCCH, "rrcConnectionSetup",
                              rrc_bind_connection_setup},
    [RRC_CONNECTION_REJECT] = {"RRCConnectionReject", RRC_DL_CCCH, "rrcConnectionReject",
                               rrc_bind_connection_reject},
    [RRC_CONNECTION_RELEASE_CCCH] = {"RRCConnectionRelease-CCCH", RRC_DL_CCCH,
                                     "rrcConnectionRelease", rrc_bind_connection_release},
    [RRC_CELL_UPDATE_CONFIRM_CCCH] = {"CellUpdateConfirm-CCCH", RRC_DL_CCCH, "cellUpdateConfirm",
                                      rrc_bind_reconfiguration},
    [RRC_URA_UPDATE_CONFIRM_CCCH] = {"URAUpdateConfirm-CCCH", RRC_DL_CCCH, "uraUpdateConfirm",
                                     rrc_bind_reconfiguration},
    [RRC_PAGING_TYPE1] = {"PagingType1", RRC_PCCH, "pagingType1", rrc_bind_paging_type1},
    [RRC_ACTIVE_SET_UPDATE] = {"ActiveSetUpdate", RRC_DL_DCCH, "activeSetUpdate",
                               rrc_bind_active_set_update},
    [RRC_CELL_UPDATE_CONFIRM] = {"CellUpdateConfirm", RRC_DL_DCCH, "cellUpdateConfirm",
                                 rrc_bind_reconfiguration},
    [RRC_CONNECTION_RELEASE] = {"RRCConnectionRelease", RRC_DL_DCCH, "rrcConnectionRelease",
                                rrc_bind_connection_release},
    [RRC_DOWNLINK_DIRECT_TRANSFER] = {"DownlinkDirectTransfer", RRC_DL_DCCH,
                                      "downlinkDirectTransfer", rrc_bind_downlink_transfer},
    [RRC_HANDOVER_FROM_UTRAN_COMMAND_GSM] = {"HandoverFromUTRANCommand-GSM", RRC_DL_DCCH,
                                             "handoverFromUTRANCommand-GSM",
                                             rrc_bind_handover_from_utran},
    [RRC_PAGING_TYPE2] = {"PagingType2", RRC_DL_DCCH, "pagingType2", rrc_bind_paging_type2},
    [RRC_PHYSICAL_CHANNEL_RECONFIGURATION] = {"PhysicalChannelReconfiguration", RRC_DL_DCCH,
                                              "physicalChannelReconfiguration",
                                              rrc_bind_reconfiguration},
    [RRC_RADIO_BEARER_RECONFIGURATION] = {"RadioBearerReconfiguration", RRC_DL_DCCH,
                                          "radioBearerReconfiguration", rrc_bind_reconfiguration},
    [RRC_RADIO_BEARER_RELEASE] = {"RadioBearerRelease", RRC_DL_DCCH, "radioBearerRelease",
                                  rrc_bind_reconfiguration},
    [RRC_RADIO_BEARER_SETUP] = {"RadioBearerSetup", RRC_DL_DCCH, "radioBearerSetup",
                                rrc_bind_reconfiguration},
    [RRC_SECURITY_MODE_COMMAND] = {"SecurityModeCommand", RRC_DL_DCCH, "securityModeCommand",
                                   rrc_bind_security_mode_command},
    [RRC_SIGNALLING_CONNECTION_RELEASE] = {"SignallingConnectionRelease", RRC_DL_DCCH,
                                           "signallingConnectionRelease",
                                           rrc_bind_signalling_release},
    [RRC_TRANSPORT_CHANNEL_RECONFIGURATION] = {"TransportChannelReconfiguration", RRC_DL_DCCH,
                                               "transportChannelReconfiguration",
                                               rrc_bind_reconfiguration},
    [RRC_UE_CAPABILITY_ENQUIRY] = {"UECapabilityEnquiry", RRC_DL_DCCH, "ueCapabilityEnquiry",
                                   rrc_bind_capability_enquiry},
    [RRC_UE_CAPABILITY_INFORMATION_CONFIRM] = {"UECapabilityInformationConfirm", RRC_DL_DCCH,
                                               "ueCapabilityInformationConfirm",
                                               rrc_bind_capability_confirm},
    [RRC_URA_UPDATE_CONFIRM] = {"URAUpdateConfirm", RRC_DL_DCCH, "uraUpdateConfirm",
                                rrc_bind_reconfiguration},
    [RRC_UTRAN_MOBILITY_INFORMATION] = {"UTRANMobilityInformation", RRC_DL_DCCH,
                                        "utranMobilityInformation", rrc_bind_reconfiguration},
    [RRC_ACTIVE_SET_UPDATE_COMPLETE] = {"ActiveSetUpdateComplete", RRC_UL_DCCH,
                                        "activeSetUpdateComplete", rrc_bind_transaction},
    [RRC_ACTIVE_SET_UPDATE_FAILURE] = {"ActiveSetUpdateFailure", RRC_UL_DCCH,
                                       "activeSetUpdateFailure", rrc_bind_failure},
    [RRC_CONNECTION_RELEASE_COMPLETE] = {"RRCConnectionReleaseComplete", RRC_UL_DCCH,
                                         "rrcConnectionReleaseComplete", rrc_bind_transaction},
    [RRC_CONNECTION_SETUP_COMPLETE] = {"RRCConnectionSetupComplete", RRC_UL_DCCH,
                                       "rrcConnectionSetupComplete",
                                       rrc_bind_connection_setup_complete},
    [RRC_HANDOVER_FROM_UTRAN_FAILURE] = {"HandoverFromUTRANFailure", RRC_UL_DCCH,
                                         "handoverFromUTRANFailure",
                                         rrc_bind_handover_from_utran_failure},
    [RRC_HANDOVER_TO_UTRAN_COMPLETE] = {"HandoverToUTRANComplete", RRC_UL_DCCH,
                                        "handoverToUTRANComplete",
                                        rrc_bind_handover_to_utran_complete},
    [RRC_INITIAL_DIRECT_TRANSFER] = {"InitialDirectTransfer", RRC_UL_DCCH, "initialDirectTransfer",
                                     rrc_bind_initial_transfer},
    [RRC_MEASUREMENT_REPORT] = {"MeasurementReport", RRC_UL_DCCH, "measurementReport",
                                rrc_bind_measurement_report},
    [RRC_PHYSICAL_CHANNEL_RECONFIGURATION_COMPLETE] = {"PhysicalChannelReconfigurationComplete",
                                                       RRC_UL_DCCH,
                                                       "physicalChannelReconfigurationComplete",
                                                       rrc_bind_complete},
    [RRC_PHYSICAL_CHANNEL_RECONFIGURATION_FAILURE] = {"PhysicalChannelReconfigurationFailure",
                                                      RRC_UL_DCCH,
                                                      "physicalChannelReconfigurationFailure",
                                                      rrc_bind_failure},
    [RRC_RADIO_BEARER_RECONFIGURATION_COMPLETE] = {"RadioBearerReconfigurationComplete",
                                                   RRC_UL_DCCH,
                                                   "radioBearerReconfigurationComplete",
                                                   rrc_bind_complete},
    [RRC_RADIO_BEARER_RECONFIGURATION_FAILURE] = {"RadioBearerReconfigurationFailure", RRC_UL_DCCH,
                                                  "radioBearerReconfigurationFailure",
                                                  rrc_bind_failure},
    [RRC_RADIO_BEARER_RELEASE_COMPLETE] = {"RadioBearerReleaseComplete", RRC_UL_DCCH,
                                           "radioBearerReleaseComplete", rrc_bind_complete},
    [RRC_RADIO_BEARER_RELEASE_FAILURE] = {"RadioBearerReleaseFailure", RRC_UL_DCCH,
                                          "radioBearerReleaseFailure", rrc_bind_failure},
    [RRC_RADIO_BEARER_SETUP_COMPLETE] = {"RadioBearerSetupComplete", RRC_UL_DCCH,
                                         "radioBearerSetupComplete", rrc_bind_complete},
    [RRC_RADIO_BEARER_SETUP_FAILURE] = {"RadioBearerSetupFailure", RRC_UL_DCCH,
                                        "radioBearerSetupFailure", rrc_bind_failure},
    [RRC_SECURITY_MODE_COMPLETE] = {"SecurityModeComplete", RRC_UL_DCCH, "securityModeComplete",
                                    rrc_bind_security_mode_complete},
    [RRC_SECURITY_MODE_FAILURE] = {"SecurityModeFailure", RRC_UL_DCCH, "securityModeFailure",
                                   rrc_bind_failure},
    [RRC_SIGNALLING_CONNECTION_RELEASE_INDICATION] = {"SignallingConnectionReleaseIndication",
                                                      RRC_UL_DCCH,
                                                      "signallingConnectionReleaseIndication",
                                                      rrc_bind_signalling_release_indication},
    [RRC_STATUS] = {"RRCStatus", RRC_UL_DCCH, "rrcStatus", rrc_bind_status},
    [RRC_TRANSPORT_CHANNEL_RECONFIGURATION_COMPLETE] = {"TransportChannelReconfigurationComplete",
                                                        RRC_UL_DCCH,
                                                        "transportChannelReconfigurationComplete",
                                                        rrc_bind_complete},
    [RRC_TRANSPORT_CHANNEL_RECONFIGURATION_FAILURE] = {"TransportChannelReconfigurationFailure",
                                                       RRC_UL_DCCH,
                                                       "transportChannelReconfigurationFailure",
                                                       rrc_bind_failure},
    [RRC_UE_CAPABILITY_INFORMATION] = {"UECapabilityInformation", RRC_UL_DCCH,
                                       "ueCapabilityInformation", rrc_bind_capability_information},
    [RRC_UPLINK_DIRECT_TRANSFER] = {"UplinkDirectTransfer", RRC_UL_DCCH, "uplinkDirectTransfer",
                                    rrc_bind_uplink_transfer},
    [RRC_UTRAN_MOBILITY_INFORMATION_CONFIRM] = {"UTRANMobilityInformationConfirm", RRC_UL_DCCH,
                                                "utranMobilityInformationConfirm",
                                                rrc_bind_complete},
    [RRC_UTRAN_MOBILITY_INFORMATION_FAILURE] = {"UTRANMobilityInformationFailure", RRC_UL_DCCH,
                                                "utranMobilityInformationFailure",
                                                rrc_bind_failure},
    [RRC_HANDOVER_TO_UTRAN_COMMAND] = {"HandoverToUTRANCommand", RRC_FROM_OTHER_RAT, "",
                                       rrc_bind_handover_to_utran},
};

static bool is_known(enum rrc_message_type type)
{
    return type > RRC_UNKNOWN_MESSAGE && type < RRC_MESSAGE_TYPE_COUNT;
}

const char *rrc_message_name(enum rrc_message_type type)
{
    return is_known(type) ? kinds[type].name : "unknown";
}

enum rrc_channel rrc_message_channel(enum rrc_message_type type)
{
    return kinds[is_known(type) ? type : RRC_UNKNOWN_MESSAGE].channel;
}

const char *rrc_result_name(enum rrc_result result)
{
    static const char *const names[] = {
        [RRC_OK] = "ok",
        [RRC_MALFORMED] = "malformed",
        [RRC_UNSUPPORTED] = "unsupported",
        [RRC_INVALID] = "invalid field",
        [RRC_NO_SPACE] = "too long",
        [RRC_NO_MEMORY] = "out of memory",
    };

    return result < RRC_LENGTH_OF(names) ? names[result] : "unknown";
}

const char *rrc_state_name(enum rrc_state state)
{
    static const char *const names[] = {"CELL_DCH", "CELL_FACH", "CELL_PCH", "URA_PCH"};

    return state < RRC_LENGTH_OF(names) ? names[state] : "unknown";
}

enum rrc_message_type rrc_message_type_in(const struct rrc_tree *tree, enum rrc_channel channel)
{
    const char *found = channel == RRC_FROM_OTHER_RAT ? "" : rrc_tree_alternative(tree, "message");

    for (enum rrc_message_type type = RRC_UNKNOWN_MESSAGE + 1; is_known(type); type++) {
        if (kinds[type].channel == channel && strcmp(kinds[type].alternative, found) == 0)
            return type;
    }
    return RRC_UNKNOWN_MESSAGE;
}

static void bind_integrity(struct rrc_node root, struct rrc_message *message)
{
    if (!rrc_knows(root, "integrityCheckInfo"))
        return;

    struct rrc_node check = rrc_optional(root, "integrityCheckInfo", &message->has_integrity);
    rrc_bind(check, "messageAuthenticationCode", &message->mac_i);
    rrc_bind(check, "rrc-MessageSequenceNumber", &message->sn);
}

static void bind_body(struct rrc_node root, struct rrc_message *message)
{
    const struct message_kind *kind = &kinds[message->type];

    if (kind->channel != RRC_FROM_OTHER_RAT)
        root = rrc_at(rrc_at(root, "message"), kind->alternative);
    kind->bind(root, message);
}

enum rrc_result rrc_encode(const struct rrc_message *message, uint8_t *pdu, size_t capacity,
                           size_t *length)
{
    *length = 0;
    if (!is_known(message->type))
        return RRC_INVALID;

    struct rrc_message copy = *message; /* binders also decode, and so take no const */
    struct rrc_tree tree;
    struct rrc_node root = rrc_tree_create(&tree, (enum rrc_schema)kinds[copy.type].channel);

    bind_integrity(root, &copy);
    bind_body(root, &copy);
    *length = rrc_node_encode(root, pdu, capacity);
    return rrc_tree_free(&tree);
}

/* What comes before the body is whole once the type is there, whatever went wrong later. */
static void read_header(const struct rrc_tree *tree, enum rrc_channel channel,
                        struct rrc_message *message)
{
    struct rrc_tree view;

    message->type = rrc_message_type_in(tree, channel);
    if (channel != RRC_FROM_OTHER_RAT && *rrc_tree_alternative(tree, "message"))
        bind_integrity(rrc_tree_view(tree, &view), message);
}

enum rrc_result rrc_decode(enum rrc_channel channel, const uint8_t *pdu, size_t length,
                           struct rrc_message *message)
{
    memset(message, 0, sizeof(*message));
    if (channel > RRC_FROM_OTHER_RAT)
        return RRC_INVALID;

    struct rrc_tree tree;
    struct rrc_node root = rrc_tree_decode(&tree, (enum rrc_schema)channel, pdu, length);

    read_header(&tree, channel, message);
    if (rrc_present(root)) {
        bind_body(root, message);
        if (tree.result != RRC_OK) {
            memset(message, 0, sizeof(*message));
            read_header(&tree, channel, message);
        }
    }
    return rrc_tree_free(&tree);
}
