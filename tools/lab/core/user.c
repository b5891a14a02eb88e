/* GTP-U at the SGSN and the GGSN: path management, and the SGSN's relay between Iu and Gn. */
#include "tools/lab/core/network.h"

void core_gtpu_send(struct core_node *node, const struct core_tunnel *tunnel,
                    const struct gtpu_packet *packet)
{
    const struct gtpu_packet out = {
        .type = packet->type,
        .teid = tunnel->teid,
        .has_sn = packet->has_sn,
        .sn = packet->sn,
        .payload_length = packet->payload_length,
    };
    uint8_t header[GTPU_HEADER_MAX];
    size_t length = gtpu_encode_header(&out, header);

    lab_socket_send(node->world, &node->gtpu, &(struct ip_endpoint){tunnel->address, GTPU_PORT},
                    header, length, packet->payload, packet->payload_length);
}

static bool carries(const struct core_iu *iu, unsigned rab)
{
    return iu && (iu->active & rab_bit(rab));
}

void core_switch_downlink(struct core_session *session, struct core_iu *to)
{
    struct core_node *node = session->node;
    const struct core_iu *from = session->downlink;

    session->downlink = to;
    if (!from || from == to || node->domain != DOMAIN_PS || !node->core->options.end_markers)
        return;
    for (unsigned rab = 0; rab < LAB_MAX_RABS; rab++)
        if (carries(from, rab))
            core_gtpu_send(node, &from->tunnels[rab],
                           &(struct gtpu_packet){.type = GTPU_END_MARKER});
}

static void relay_downlink(struct core_session *session, unsigned rab,
                           const struct gtpu_packet *packet)
{
    struct core_node *node = session->node;
    const struct core_iu *second = session->bicast;

    if (packet->has_sn)
        session->pdps[rab].next_gtp_sn[LAB_DL] = (uint16_t)(packet->sn + 1);
    if (session->bss) {
        core_gsm_downlink(session, rab, packet);
        return;
    }
    if (carries(session->downlink, rab))
        core_gtpu_send(node, &session->downlink->tunnels[rab], packet);
    else
        lab_count(node->world, "core.downlink_without_rab", 1);
    if (second != session->downlink && carries(second, rab) && (second->bicast & rab_bit(rab))) {
        lab_count(node->world, "core.bicast_packets", 1);
        core_gtpu_send(node, &second->tunnels[rab], packet);
    }
}

/* Every connection of the session is heard, old or new, for as long as it exists. */
static void relay_uplink(const struct core_iu *iu, unsigned rab, const struct gtpu_packet *packet)
{
    struct core_session *session = iu->session;
    struct core_pdp *pdp = &session->pdps[rab];

    if (packet->type != GTPU_G_PDU || pdp->state != PDP_ACTIVE)
        return;
    if (packet->has_sn)
        pdp->next_gtp_sn[LAB_UL] = (uint16_t)(packet->sn + 1);
    if (session->arrival.iu == iu->handle &&
        (!session->arrival.switched || gn_awaits(session, GTPC_UPDATE_PDP_REQUEST)))
        lab_count(iu->node->world, "core.uplink_before_update", 1);
    session->ue->core->uplink_via = iu->ran;
    core_gtpu_send(iu->node, &pdp->ggsn, packet);
}

static bool sgsn_receive(struct core_node *node, const struct ip_endpoint *from,
                         const struct gtpu_packet *packet)
{
    struct core_owner owner = core_handle_find(&node->core->handles, packet->teid);
    unsigned rab = packet->teid & CORE_TEID_RAB_MASK;

    if (rab >= LAB_MAX_RABS)
        return false;
    if (owner.iu && owner.iu->node == node && owner.iu->session) {
        relay_uplink(owner.iu, rab, packet);
        return true;
    }
    if (!owner.session || owner.session->node != node || owner.session->pdps[rab].state == PDP_NONE)
        return false;
    if (ip_address_equal(&from->address, &owner.session->pdps[rab].ggsn.address))
        relay_downlink(owner.session, rab, packet);
    else
        core_gsm_forwarded(owner.session, rab, packet);
    return true;
}

static void on_unknown_teid(struct core_node *node, const struct ip_endpoint *from,
                            const struct gtpu_packet *packet)
{
    const struct gtpu_error_indication indication = {packet->teid, node->self->address};
    uint8_t reply[GTPU_SIGNALLING_MAX];

    if (packet->type != GTPU_G_PDU)
        return;
    lab_count(node->world, "core.unknown_teid", 1);
    lab_turned_away(node->world, packet->payload, packet->payload_length);
    if (node->has_crashed)
        lab_destroyed(node->world, packet->payload, packet->payload_length, "core-crash");
    if (!node->down && packet->teid != 0)
        lab_socket_send(node->world, &node->gtpu, &(struct ip_endpoint){from->address, GTPU_PORT},
                        reply, gtpu_encode_error_indication(&indication, reply), NULL, 0);
}

static void on_path_message(struct core_node *node, const struct ip_endpoint *from,
                            const struct gtpu_packet *packet)
{
    const struct lab_node *peer = lab_node_by_address(lab_topology(node->world), &from->address);
    uint8_t reply[GTPU_SIGNALLING_MAX];

    if (!peer || node->down)
        return;
    if (packet->type == GTPU_ECHO_REQUEST) {
        lab_socket_send(node->world, &node->gtpu, from, reply,
                        gtpu_encode_echo_response(packet->sn, reply), NULL, 0);
    } else if (packet->type == GTPU_ECHO_RESPONSE) {
        if (packet->sn == node->peers[peer->index].echo_sn)
            node->peers[peer->index].awaits_echo = false;
    } else if (packet->type == GTPU_ERROR_INDICATION) {
        lab_count(node->world, "core.gtp_error_indications", 1);
        node->peers[peer->index].awaits_error_indication = false;
    }
}

void core_gtpu_receive(struct lab_socket *socket, const struct ip_endpoint *from,
                       const uint8_t *data, size_t length)
{
    struct core_node *node = LAB_OWNER(socket, struct core_node, gtpu);
    struct gtpu_packet packet;
    enum gtpu_result result = gtpu_decode(data, length, &packet);

    if (result != GTPU_OK)
        lab_violation(node->world, NULL, "%s received a bad GTP-U packet: %s", node->self->name,
                      gtpu_result_name(result));
    else if (packet.type != GTPU_G_PDU && packet.type != GTPU_END_MARKER)
        on_path_message(node, from, &packet);
    else if (node->self->kind == LAB_NODE_GGSN ? !ggsn_receive(node, &packet)
                                               : !sgsn_receive(node, from, &packet))
        on_unknown_teid(node, from, &packet);
}
