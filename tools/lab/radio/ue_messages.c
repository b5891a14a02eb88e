/* RRC messages on their way into and out of a UE. Each passes the scenario once. */
#include <string.h>

#include "tools/lab/radio/ue.h"

/* A lab_message's channel: the bearer, above the cell of a message on a common channel. */
#define CHANNEL(rb, cell_id)  ((uint64_t)(rb) << 16 | (cell_id))
#define CHANNEL_RB(channel)   ((uint8_t)((channel) >> 16))
#define CHANNEL_CELL(channel) ((uint16_t)(channel))

static const struct reaction {
    void (*handle)(struct lab_radio_ue *ue, const struct handset_heard *heard);
    enum rrc_message_type complete;
    enum rrc_message_type failure;
} reactions[RRC_MESSAGE_TYPE_COUNT] = {
#define ORDER(name) [name] = {handset_reconfigure, name##_COMPLETE, name##_FAILURE}
    ORDER(RRC_RADIO_BEARER_SETUP),
    ORDER(RRC_RADIO_BEARER_RELEASE),
    ORDER(RRC_RADIO_BEARER_RECONFIGURATION),
    ORDER(RRC_TRANSPORT_CHANNEL_RECONFIGURATION),
    ORDER(RRC_PHYSICAL_CHANNEL_RECONFIGURATION),
#undef ORDER
    [RRC_UTRAN_MOBILITY_INFORMATION] = {handset_reconfigure, RRC_UTRAN_MOBILITY_INFORMATION_CONFIRM,
                                        RRC_UTRAN_MOBILITY_INFORMATION_FAILURE},
    [RRC_ACTIVE_SET_UPDATE] = {handset_active_set_update, RRC_ACTIVE_SET_UPDATE_COMPLETE,
                               RRC_ACTIVE_SET_UPDATE_FAILURE},
    [RRC_SECURITY_MODE_COMMAND] = {handset_security_mode, RRC_SECURITY_MODE_COMPLETE,
                                   RRC_SECURITY_MODE_FAILURE},
    [RRC_CONNECTION_SETUP] = {.handle = handset_connection_setup,
                              .complete = RRC_CONNECTION_SETUP_COMPLETE},
    [RRC_HANDOVER_TO_UTRAN_COMMAND] = {.complete = RRC_HANDOVER_TO_UTRAN_COMPLETE},
    [RRC_CELL_UPDATE_CONFIRM] = {.handle = handset_reconfigure},
    [RRC_CELL_UPDATE_CONFIRM_CCCH] = {.handle = handset_reconfigure},
    [RRC_URA_UPDATE_CONFIRM] = {.handle = handset_reconfigure},
    [RRC_URA_UPDATE_CONFIRM_CCCH] = {.handle = handset_reconfigure},
    [RRC_CONNECTION_REJECT] = {.handle = handset_connection_reject},
    [RRC_CONNECTION_RELEASE] = {.handle = handset_connection_release},
    [RRC_CONNECTION_RELEASE_CCCH] = {.handle = handset_connection_release},
    [RRC_PAGING_TYPE1] = {.handle = handset_paging_type1},
    [RRC_PAGING_TYPE2] = {.handle = handset_paging_type2},
    [RRC_DOWNLINK_DIRECT_TRANSFER] = {.handle = handset_direct_transfer},
    [RRC_SIGNALLING_CONNECTION_RELEASE] = {.handle = handset_signalling_release},
    [RRC_UE_CAPABILITY_ENQUIRY] = {.handle = handset_capability_enquiry},
    [RRC_HANDOVER_FROM_UTRAN_COMMAND_GSM] = {.handle = handset_handover_from_utran},
};

static const struct lab_node *ue_node(const struct lab_radio *radio)
{
    return &lab_topology(radio->world)->nodes[0];
}

/* The name of the NAS message inside, or the state that an order leads to. */
static const char *detail_of(const struct rrc_message *message)
{
    struct nas_message nas;

    if (message->type == RRC_INITIAL_DIRECT_TRANSFER ||
        message->type == RRC_UPLINK_DIRECT_TRANSFER ||
        message->type == RRC_DOWNLINK_DIRECT_TRANSFER) {
        const struct rrc_direct_transfer *transfer = &message->direct_transfer;

        return nas_decode(transfer->nas, transfer->nas_length, &nas) ? nas_type_name(nas.type)
                                                                     : NULL;
    }
    if (reactions[message->type].handle == handset_reconfigure &&
        message->type != RRC_UTRAN_MOBILITY_INFORMATION)
        return rrc_state_name(message->reconfiguration.state);
    return NULL;
}

/* ---- Downlink ---- */

static enum rrc_channel channel_of(enum lab_protocol protocol)
{
    if (protocol == LAB_RRC_PCCH)
        return RRC_PCCH;
    return protocol == LAB_RRC_DL_CCCH ? RRC_DL_CCCH : RRC_DL_DCCH;
}

static bool is_listening(const struct lab_radio_ue *ue, const struct lab_message *passed)
{
    enum lab_ue_state state = ue->channel.state;

    if (passed->protocol == LAB_RRC_DL_DCCH)
        return handset_is_connected(ue) && ue->procedure != HANDSET_RELEASING;
    if (ue->channel.cells[0]->id != CHANNEL_CELL(passed->channel))
        return false;
    if (passed->protocol == LAB_RRC_PCCH)
        return ue->procedure == HANDSET_AT_REST && (state == LAB_UE_IDLE || handset_is_asleep(ue));
    return ue->procedure == HANDSET_CONNECTING || state == LAB_UE_CELL_FACH;
}

static void deliver_downlink(struct lab_inlet *inlet, const struct lab_message *passed)
{
    struct lab_radio *radio = LAB_OWNER(inlet, struct lab_radio, downlink);
    struct lab_radio_ue *ue = passed->ue->radio;
    struct rrc_message again;
    struct handset_heard heard = {radio->decoded, CHANNEL_RB(passed->channel), passed->pdu,
                                  passed->length, passed->from};

    if (passed->pdu != radio->decoded_pdu) {
        if (rrc_decode(channel_of(passed->protocol), passed->pdu, passed->length, &again) != RRC_OK)
            return;
        heard.message = &again;
    }
    if (is_listening(ue, passed) && handset_verify(ue, &heard) &&
        reactions[heard.message->type].handle)
        reactions[heard.message->type].handle(ue, &heard);
}

static bool decode(struct lab_radio *radio, const struct lab_message *passed,
                   struct rrc_message *message)
{
    enum rrc_result result =
        rrc_decode(channel_of(passed->protocol), passed->pdu, passed->length, message);

    if (result != RRC_OK)
        lab_violation(radio->world, passed->ue, "%s sent an RRC message (%s) that is %s",
                      passed->from->name, rrc_message_name(message->type), rrc_result_name(result));
    return result == RRC_OK;
}

static void pass_downlink(struct lab_radio *radio, struct lab_message passed,
                          const struct rrc_message *message)
{
    passed.to = ue_node(radio);
    passed.name = rrc_message_name(message->type);
    passed.detail = detail_of(message);
    radio->decoded = message;
    radio->decoded_pdu = passed.pdu;
    lab_pass(radio->world, &passed, passed.ue ? &radio->downlink : NULL);
    radio->decoded = NULL;
    radio->decoded_pdu = NULL;
}

void handset_hear_dedicated(struct lab_radio_ue *ue, const struct lab_node *rnc, uint8_t rb,
                            const uint8_t *pdu, size_t length)
{
    struct rrc_message message;
    const struct lab_message passed = {.protocol = LAB_RRC_DL_DCCH,
                                       .from = rnc,
                                       .ue = ue->subscriber,
                                       .channel = CHANNEL(rb, 0),
                                       .pdu = pdu,
                                       .length = length};

    if (decode(ue->radio, &passed, &message))
        pass_downlink(ue->radio, passed, &message);
}

static struct lab_subscriber *addressee(const struct lab_radio *radio,
                                        const struct rrc_message *message)
{
    const struct lab_radio_ue *ue;

    if (message->type == RRC_CONNECTION_SETUP)
        return lab_subscriber_by_imsi(radio->world, message->connection_setup.identity.digits);
    if (message->type == RRC_CONNECTION_REJECT)
        return lab_subscriber_by_imsi(radio->world, message->connection_reject.identity.digits);
    ue = handset_by_u_rnti(radio, message->type == RRC_CONNECTION_RELEASE_CCCH
                                      ? message->connection_release.u_rnti
                                      : message->reconfiguration.u_rnti);
    return ue ? ue->subscriber : NULL;
}

void handset_hear_common(struct lab_radio *radio, const struct common_message *common)
{
    struct rrc_message message;
    struct lab_message passed = {
        .protocol = common->channel == RRC_PCCH ? LAB_RRC_PCCH : LAB_RRC_DL_CCCH,
        .from = common->cell->node,
        .channel = CHANNEL(SRB_CCCH, common->cell->id),
        .pdu = common->pdu,
        .length = common->length,
    };

    if (!decode(radio, &passed, &message))
        return;
    if (message.type != RRC_PAGING_TYPE1) {
        passed.ue = addressee(radio, &message);
        pass_downlink(radio, passed, &message);
        return;
    }
    for (unsigned i = 0; i < message.paging_type1.count; i++) {
        const struct lab_radio_ue *ue = handset_paged(radio, &message.paging_type1.records[i]);

        passed.ue = ue ? ue->subscriber : NULL;
        pass_downlink(radio, passed, &message);
    }
}

/* ---- Uplink ---- */

static void deliver_uplink(struct lab_inlet *inlet, const struct lab_message *passed)
{
    struct lab_radio *radio = LAB_OWNER(inlet, struct lab_radio, uplink);
    struct lab_radio_ue *ue = passed->ue->radio;
    struct handset_order *order = &ue->order;

    if (passed->protocol == LAB_RRC_UL_CCCH) {
        const struct lab_cell *cell =
            lab_cell_by_id(lab_topology(radio->world), CHANNEL_CELL(passed->channel));

        common_channel_send(radio, RRC_UL_CCCH, cell, passed->pdu, passed->length);
        return;
    }
    struct handset_bearer *bearer = handset_bearer(ue, CHANNEL_RB(passed->channel));
    if (!bearer)
        return;
    if (ue->procedure == HANDSET_ANSWERING && !order->answer_submitted &&
        strcmp(passed->name, rrc_message_name(order->answer)) == 0) {
        order->answer_submitted = true;
        order->answer_sn = bearer->rlc.tx_sn;
    }
    rlc_send(&bearer->rlc, rlc_sdu_create(NULL, 0, passed->pdu, passed->length));
}

void handset_send(struct lab_radio_ue *ue, uint8_t rb, struct rrc_message *message)
{
    const struct lab_cell *cell = ue->channel.cells[0];
    bool common = rb == SRB_CCCH;
    uint8_t pdu[RRC_MAX_PDU_OCTETS];
    size_t length;

    message->has_integrity = handset_has_integrity(ue);
    enum rrc_result result = rrc_encode(message, pdu, sizeof(pdu), &length);
    if (result != RRC_OK) {
        handset_complain(ue, "the UE cannot encode its %s: %s", rrc_message_name(message->type),
                         rrc_result_name(result));
        return;
    }
    handset_protect(ue, rb, pdu, length);

    const struct lab_message passed = {
        .protocol = common ? LAB_RRC_UL_CCCH : LAB_RRC_UL_DCCH,
        .from = ue_node(ue->radio),
        .to = common ? cell->node : ue->serving,
        .name = rrc_message_name(message->type),
        .detail = detail_of(message),
        .ue = ue->subscriber,
        .channel = CHANNEL(rb, common ? cell->id : 0U),
        .pdu = pdu,
        .length = length,
    };
    lab_pass(ue->world, &passed, &ue->radio->uplink);
}

void handset_init_inlets(struct lab_radio *radio)
{
    radio->downlink.deliver = deliver_downlink;
    radio->uplink.deliver = deliver_uplink;
}

/* ---- Answers ---- */

enum rrc_message_type handset_complete_of(enum rrc_message_type order)
{
    return reactions[order].complete;
}

void handset_refuse(struct lab_radio_ue *ue, enum rrc_message_type refused, uint8_t transaction,
                    enum rrc_failure_cause cause)
{
    struct rrc_message failure = {
        .type = reactions[refused].failure, .transaction = transaction, .failure.cause = cause};

    if (failure.type != RRC_UNKNOWN_MESSAGE)
        handset_send(ue, SRB_AM, &failure);
}

bool handset_must_refuse(struct lab_radio_ue *ue, enum rrc_message_type type)
{
    if (!ue->faults.refuse || strcmp(ue->faults.refuse, rrc_message_name(type)) != 0)
        return false;
    ue->faults.refuse = NULL;
    return true;
}

bool handset_can_refuse(const char *name)
{
    for (enum rrc_message_type type = 0; type < RRC_MESSAGE_TYPE_COUNT; type++)
        if (reactions[type].failure != RRC_UNKNOWN_MESSAGE &&
            strcmp(name, rrc_message_name(type)) == 0)
            return true;
    return false;
}
