/* The MSC's user plane: Iu-UP in support mode (TS 25.415) on RTP (TS 25.414), a port per
 * connection. */
#include <stdlib.h>
#include <string.h>

#include "iu/iuup.h"
#include "iu/rtp.h"
#include "tools/lab/core/network.h"

#define FIRST_PORT 10000 /* all below the ports that Linux hands out by itself */
#define PORT_PAIRS 11000
#define FRAME_US   (20 * LAB_MS)
#define VERSIONS   (IUUP_VERSION_BIT(1) | IUUP_VERSION_BIT(2))

static void send_rtp(struct core_speech *speech, const uint8_t *pdu, size_t length)
{
    struct lab_world *world = speech->iu->node->world;
    const struct rtp_packet packet = {
        .payload_type = RTP_IUUP_PAYLOAD_TYPE,
        .sn = speech->rtp_sn++,
        .timestamp = (uint32_t)(lab_now_us(world) / LAB_MS * (RTP_IUUP_CLOCK_HZ / 1000)),
        .ssrc = speech->iu->handle,
    };
    uint8_t header[RTP_HEADER_LENGTH];

    lab_socket_send(world, &speech->socket, &speech->remote, header,
                    rtp_encode_header(&packet, header), pdu, length);
}

void core_speech_send(struct core_iu *iu, const uint8_t *data, size_t length)
{
    struct core_speech *speech = iu->speech;
    uint8_t pdu[IUUP_HEADER_MAX + LAB_MAX_PACKET];

    if (!speech || !speech->initialised)
        return;
    const struct iuup_frame frame = {
        .type = speech->with_crc ? IUUP_DATA_WITH_CRC : IUUP_DATA_WITHOUT_CRC,
        .frame_number = (uint8_t)(lab_now_us(iu->node->world) / FRAME_US % 16),
        .rfci = speech->rfci,
        .payload = data,
        .payload_length = length,
    };
    send_rtp(speech, pdu, iuup_encode(&frame, pdu, sizeof(pdu)));
}

static void pass_control(struct core_iu *iu, bool from_rnc, const char *name, const uint8_t *pdu,
                         size_t length)
{
    struct lab_core *core = iu->node->core;
    const struct lab_message message = {
        .protocol = LAB_IUUP,
        .from = from_rnc ? iu->ran : iu->node->self,
        .to = from_rnc ? iu->node->self : iu->ran,
        .name = name,
        .ue = iu->session->ue,
        .channel = iu->handle,
        .pdu = pdu,
        .length = length,
    };

    lab_pass(core->world, &message, from_rnc ? &core->iuup_from_rnc : &core->iuup_to_rnc);
}

static void deliver_to_rnc(struct lab_inlet *inlet, const struct lab_message *message)
{
    const struct core_iu *iu =
        core_iu_find(LAB_OWNER(inlet, struct lab_core, iuup_to_rnc), message->channel);

    if (iu && iu->speech)
        send_rtp(iu->speech, message->pdu, message->length);
}

static bool learn_rfci(struct core_speech *speech, const struct iuup_initialisation *init)
{
    static const uint16_t amr_12_2[] = {81, 103, 60};

    for (unsigned i = 0; i < init->rfci_count && init->subflow_count == LAB_COUNT(amr_12_2); i++) {
        if (memcmp(init->rfcis[i].subflow_bits, amr_12_2, sizeof(amr_12_2)) == 0) {
            speech->rfci = init->rfcis[i].id;
            speech->with_crc = init->data_pdu_type == IUUP_DATA_WITH_CRC;
            speech->initialised = true;
        }
    }
    return speech->initialised || init->chained;
}

static void on_initialisation(struct lab_inlet *inlet, const struct lab_message *message)
{
    struct lab_core *core = LAB_OWNER(inlet, struct lab_core, iuup_from_rnc);
    struct core_iu *iu = core_iu_find(core, message->channel);
    struct iuup_initialisation init;
    struct iuup_frame frame;
    uint8_t reply[IUUP_CONTROL_MAX];

    if (!iu || !iu->speech || iuup_decode(message->pdu, message->length, &frame) != IUUP_OK)
        return;
    bool valid = iuup_decode_initialisation(&frame, &init) &&
                 iuup_choose_version(VERSIONS, init.versions) != 0;
    if (valid && core_fault_strikes(&core->options, FAULT_REFUSE_IUUP)) {
        /* refused below */
    } else if (valid && learn_rfci(iu->speech, &init)) {
        uint8_t version = iuup_choose_version(VERSIONS, init.versions);

        pass_control(iu, false, "InitialisationAck", reply,
                     iuup_encode_ack(&frame, version, reply, sizeof(reply)));
        return;
    } else {
        lab_violation(
            core->world, message->ue,
            "the Iu-UP Initialisation from %s does not match the RAB's subflows or versions",
            iu->ran->name);
    }
    pass_control(iu, false, "InitialisationNack", reply,
                 iuup_encode_nack(&frame, IUUP_CAUSE_INITIALISATION_FAILURE, reply, sizeof(reply)));
}

static void on_speech_frame(const struct core_speech *speech, const struct iuup_frame *frame)
{
    const struct core_iu *iu = speech->iu;
    struct lab_subscriber *ue = iu->session->ue;

    if (!speech->initialised || frame->rfci != speech->rfci)
        return;
    for (unsigned rab = 0; rab < ue->rab_count; rab++)
        if (ue->rabs[rab].domain == DOMAIN_CS)
            lab_delivered(iu->node->world, ue, rab, LAB_UL, iu->ran, frame->payload,
                          frame->payload_length);
}

static void on_rtp(struct lab_socket *socket, const struct ip_endpoint *from, const uint8_t *data,
                   size_t length)
{
    struct core_speech *speech = LAB_OWNER(socket, struct core_speech, socket);
    struct core_iu *iu = speech->iu;
    struct rtp_packet packet;
    struct iuup_frame frame;

    if (!rtp_decode(data, length, &packet) ||
        iuup_decode(packet.payload, packet.payload_length, &frame) != IUUP_OK) {
        lab_violation(iu->node->world, iu->session->ue, "%s sent a bad RTP or Iu-UP frame",
                      iu->ran->name);
    } else if (frame.type != IUUP_CONTROL) {
        on_speech_frame(speech, &frame);
    } else if (frame.procedure == IUUP_INITIALISATION && frame.ack_nack == IUUP_REQUEST) {
        speech->remote = *from;
        pass_control(iu, true, "Initialisation", packet.payload, packet.payload_length);
    }
}

uint16_t core_speech_open(struct core_iu *iu)
{
    struct core_node *node = iu->node;

    if (iu->speech)
        return iu->speech->port;
    if (!node->rtp_slots)
        node->rtp_slots = lab_alloc(PORT_PAIRS);
    for (unsigned tried = 0; tried < PORT_PAIRS; tried++) {
        unsigned slot = node->next_rtp_slot;

        node->next_rtp_slot = (uint16_t)((slot + 1) % PORT_PAIRS);
        if (node->rtp_slots[slot])
            continue;
        node->rtp_slots[slot] = 1;
        iu->speech = lab_alloc(sizeof(*iu->speech));
        iu->speech->iu = iu;
        iu->speech->port = (uint16_t)(FIRST_PORT + 2 * slot);
        iu->speech->socket.receive = on_rtp;
        lab_socket_open(node->world, &iu->speech->socket, node->self, iu->speech->port);
        return iu->speech->port;
    }
    lab_violation(node->world, iu->session->ue, "%s has used all its %u RTP ports; use fewer calls",
                  node->self->name, PORT_PAIRS);
    return 0;
}

void core_speech_close(struct core_iu *iu)
{
    if (!iu->speech)
        return;
    iu->node->rtp_slots[(iu->speech->port - FIRST_PORT) / 2] = 0;
    lab_socket_close(iu->node->world, &iu->speech->socket);
    free(iu->speech);
    iu->speech = NULL;
}

void core_speech_install(struct lab_core *core)
{
    core->iuup_from_rnc.deliver = on_initialisation;
    core->iuup_to_rnc.deliver = deliver_to_rnc;
}
