/* Setting up and releasing the RRC connection, UE capability, and RRC STATUS. */
#include "rrc/bind/bind.h"

void rrc_bind_connection_request(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_connection_request *request = &message->connection_request;

    rrc_bind_initial_identity(rrc_at(node, "initialUE-Identity"), &request->identity);
    rrc_bind(node, "establishmentCause", &request->cause);
}

static void bind_capability_requirement(struct rrc_node ies, bool *gsm)
{
    rrc_set(ies, "capabilityUpdateRequirement.fdd", true);
    rrc_optional(ies, "capabilityUpdateRequirement.otherSystems.0", gsm);
}

void rrc_bind_connection_setup(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_connection_setup *setup = &message->connection_setup;
    struct rrc_node ies = rrc_bind_r99_form(node, message);
    bool gsm = true;

    rrc_bind_initial_identity(rrc_at(ies, "initialUE-Identity"), &setup->identity);
    rrc_bind_u_rnti(rrc_at(ies, "new-U-RNTI"), &setup->u_rnti);
    rrc_bind_optional(ies, "new-C-RNTI", &setup->has_c_rnti, &setup->c_rnti);
    rrc_bind(ies, "rrc-StateIndicator", &setup->state);
    rrc_set(ies, "utran-DRX-CycleLengthCoeff", RRC_DRX_COEFFICIENT);
    bind_capability_requirement(ies, &gsm);
    rrc_fill_srbs(ies);
    rrc_fill_transport_channels(ies, NULL, 0);
    rrc_bind_radio(ies, &setup->radio, setup->state);
}

void rrc_bind_connection_reject(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_connection_reject *reject = &message->connection_reject;
    struct rrc_node ies = rrc_bind_r99_form(node, message);

    rrc_bind_initial_identity(rrc_at(ies, "initialUE-Identity"), &reject->identity);
    rrc_bind(ies, "rejectionCause", &reject->cause);
    rrc_bind(ies, "waitTime", &reject->wait_time_s);
}

static void bind_capabilities(struct rrc_node ies, bool *present,
                              struct rrc_ue_capability *capability)
{
    rrc_bind_radio_capability(rrc_optional(ies, "ue-RadioAccessCapability", present), capability);
    rrc_bind_classmarks(ies, capability);
}

void rrc_bind_connection_setup_complete(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_connection_setup_complete *complete = &message->connection_setup_complete;

    rrc_bind_transaction(node, message);
    rrc_bind_start_list(rrc_at(node, "startList"), &complete->start);
    bind_capabilities(node, &complete->has_capability, &complete->capability);
}

void rrc_bind_connection_release(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_connection_release *release = &message->connection_release;
    struct rrc_node ies = rrc_bind_form(node, message, false, &release->u_rnti);

    rrc_bind_u8(rrc_if(ies, "n-308", release->n308 > 0), &release->n308);
    rrc_bind(ies, "releaseCause", &release->cause);
}

void rrc_bind_capability_enquiry(struct rrc_node node, struct rrc_message *message)
{
    bind_capability_requirement(rrc_bind_r99_form(node, message), &message->capability_enquiry.gsm);
}

void rrc_bind_capability_information(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_capability_information *information = &message->capability_information;

    rrc_bind_transaction(node, message);
    bind_capabilities(node, &information->has_capability, &information->capability);
}

void rrc_bind_capability_confirm(struct rrc_node node, struct rrc_message *message)
{
    rrc_bind_r99_form(node, message);
}

/* Indexed by Received message type of RRC STATUS. The gaps are messages we lack. */
static const enum rrc_message_type received_types[32] = {
    [0] = RRC_ACTIVE_SET_UPDATE,
    [2] = RRC_CELL_UPDATE_CONFIRM,
    [4] = RRC_DOWNLINK_DIRECT_TRANSFER,
    [5] = RRC_HANDOVER_FROM_UTRAN_COMMAND_GSM,
    [7] = RRC_PAGING_TYPE2,
    [8] = RRC_PHYSICAL_CHANNEL_RECONFIGURATION,
    [10] = RRC_RADIO_BEARER_RECONFIGURATION,
    [11] = RRC_RADIO_BEARER_RELEASE,
    [12] = RRC_RADIO_BEARER_SETUP,
    [13] = RRC_CONNECTION_RELEASE,
    [14] = RRC_CONNECTION_REJECT,
    [15] = RRC_CONNECTION_SETUP,
    [16] = RRC_SECURITY_MODE_COMMAND,
    [17] = RRC_SIGNALLING_CONNECTION_RELEASE,
    [18] = RRC_TRANSPORT_CHANNEL_RECONFIGURATION,
    [20] = RRC_UE_CAPABILITY_ENQUIRY,
    [21] = RRC_UE_CAPABILITY_INFORMATION_CONFIRM,
    [23] = RRC_URA_UPDATE_CONFIRM,
    [24] = RRC_UTRAN_MOBILITY_INFORMATION,
};

/* A type that has no code gets the last, which is spare. */
static uint32_t received_code(enum rrc_message_type type)
{
    uint32_t code = RRC_LENGTH_OF(received_types) - 1;

    for (uint32_t i = 0; i < RRC_LENGTH_OF(received_types); i++) {
        if (received_types[i] == type && type != RRC_UNKNOWN_MESSAGE)
            code = i;
    }
    return code;
}

void rrc_bind_status(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_status *status = &message->status;
    struct rrc_node refused =
        rrc_choice(rrc_at(node, "protocolErrorInformation.type1"), &status->error);
    uint32_t code = received_code(status->received);

    if (!rrc_knows(refused, "receivedMessageType"))
        return;
    rrc_bind_transaction(refused, message);
    rrc_bind(refused, "receivedMessageType", &code);
    status->received = received_types[code];
}
