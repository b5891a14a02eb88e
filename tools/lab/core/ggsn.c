/* The GGSN: PDP contexts, the numbering of the downlink, and the order of the uplink. */
#include <stdlib.h>
#include <string.h>

#include "tools/lab/core/network.h"

#define MAX_EARLY_PACKETS 4096
#define NO_REORDERING     0xfe

static void deliver(struct ggsn_pdp *pdp, const uint8_t *data, size_t length)
{
    struct lab_core_ue *ue = pdp->ue->core;

    lab_delivered(pdp->core->world, pdp->ue, (unsigned)(pdp - ue->ggsn), LAB_UL, ue->uplink_via,
                  data, length);
}

/* Delivers the held packets that are now in turn. */
static void drain(struct ggsn_pdp *pdp)
{
    struct core_packet *packet;

    while ((packet = STAILQ_FIRST(&pdp->early)) &&
           (int16_t)(packet->sn - pdp->next_gtp_sn[LAB_UL]) <= 0) {
        STAILQ_REMOVE_HEAD(&pdp->early, link);
        pdp->early_count--;
        pdp->next_gtp_sn[LAB_UL] = (uint16_t)(packet->sn + 1);
        deliver(pdp, packet->data, packet->length);
        free(packet);
    }
    if (!packet)
        lab_timer_stop(pdp->core->world, &pdp->reorder_timer);
    else if (!lab_timer_running(&pdp->reorder_timer))
        lab_timer_start(pdp->core->world, &pdp->reorder_timer,
                        pdp->core->options.timers_us[CORE_T_REORDER]);
}

static void pass_over_gap(struct lab_timer *timer)
{
    struct ggsn_pdp *pdp = LAB_OWNER(timer, struct ggsn_pdp, reorder_timer);
    uint16_t found = STAILQ_FIRST(&pdp->early)->sn;

    lab_count(pdp->core->world, "core.uplink_gaps", 1);
    core_doubt(pdp->core, pdp->ue,
               "uplink GTP numbers jump from %u to %u, though delivery order is required",
               pdp->next_gtp_sn[LAB_UL], found);
    pdp->next_gtp_sn[LAB_UL] = found;
    drain(pdp);
}

static void hold(struct ggsn_pdp *pdp, const struct gtpu_packet *packet)
{
    struct core_packet *copy = core_packet_copy(packet, 0), *before = NULL, *other;

    STAILQ_FOREACH (other, &pdp->early, link)
        if ((int16_t)(other->sn - copy->sn) <= 0)
            before = other;
    if (before)
        STAILQ_INSERT_AFTER(&pdp->early, before, copy, link);
    else
        STAILQ_INSERT_HEAD(&pdp->early, copy, link);
    lab_count(pdp->core->world, "core.uplink_resequenced", 1);
    if (++pdp->early_count == MAX_EARLY_PACKETS)
        pass_over_gap(&pdp->reorder_timer);
}

/* TS 23.060 9.3. A late packet is still delivered, for the ledger to judge. */
static void resequence(struct ggsn_pdp *pdp, const struct gtpu_packet *packet)
{
    int16_t ahead = (int16_t)(packet->sn - pdp->next_gtp_sn[LAB_UL]);
    bool restarted = pdp->last_was_late && packet->sn == pdp->after_late_sn;
    /* A count that begins anew just short of half a turn ahead would soon seem to be behind. */
    bool early =
        ahead > 0 || (ahead < 0 && pdp->early_count > 0 && packet->sn == pdp->after_early_sn);

    pdp->last_was_late = ahead < 0 && !early && !restarted;
    if (early) {
        pdp->after_early_sn = (uint16_t)(packet->sn + 1);
        hold(pdp, packet);
    } else if (pdp->last_was_late) {
        core_doubt(pdp->core, pdp->ue,
                   "uplink GTP number %u came where %u was due, though delivery order is required",
                   packet->sn, pdp->next_gtp_sn[LAB_UL]);
        pdp->after_late_sn = (uint16_t)(packet->sn + 1);
        deliver(pdp, packet->payload, packet->payload_length);
    } else {
        pdp->next_gtp_sn[LAB_UL] = (uint16_t)(packet->sn + 1);
        deliver(pdp, packet->payload, packet->payload_length);
    }
    drain(pdp);
}

static struct ggsn_pdp *find_context(const struct core_node *node, uint32_t teid)
{
    const struct lab_subscriber *ue = core_handle_find(&node->core->handles, teid).ggsn_ue;
    unsigned rab = teid & CORE_TEID_RAB_MASK;

    return ue && rab < LAB_MAX_RABS && ue->core->ggsn[rab].active ? &ue->core->ggsn[rab] : NULL;
}

bool ggsn_receive(struct core_node *node, const struct gtpu_packet *packet)
{
    struct ggsn_pdp *pdp = find_context(node, packet->teid);

    if (!pdp || packet->type != GTPU_G_PDU)
        return pdp != NULL;
    if (pdp->reordering && packet->has_sn) {
        resequence(pdp, packet);
        return true;
    }
    if (pdp->reordering)
        core_doubt(node->core, pdp->ue,
                   "uplink has no GTP number, though delivery order is required");
    deliver(pdp, packet->payload, packet->payload_length);
    return true;
}

void ggsn_send(struct lab_core *core, struct lab_subscriber *ue, unsigned rab, const uint8_t *data,
               size_t length)
{
    struct ggsn_pdp *pdp = &ue->core->ggsn[rab];
    const struct gtpu_packet packet = {
        .type = GTPU_G_PDU,
        .has_sn = pdp->reordering || !core->options.no_gtp_numbers,
        .sn = pdp->next_gtp_sn[LAB_DL],
        .payload = data,
        .payload_length = length,
    };

    if (!pdp->active)
        return;
    pdp->next_gtp_sn[LAB_DL]++;
    core_gtpu_send(core->ggsn, &pdp->sgsn, &packet);
    if (pdp->bicast.address.length > 0) {
        lab_count(core->world, "core.bicast_packets", 1);
        core_gtpu_send(core->ggsn, &pdp->bicast, &packet);
    }
}

static void clear(struct ggsn_pdp *pdp)
{
    lab_timer_stop(pdp->core->world, &pdp->reorder_timer);
    core_packets_clear(&pdp->early);
    pdp->early_count = 0;
    pdp->active = pdp->last_was_late = false;
    pdp->bicast = (struct core_tunnel){0};
    memset(pdp->next_gtp_sn, 0, sizeof(pdp->next_gtp_sn));
}

void ggsn_add(struct lab_core *core, struct lab_subscriber *ue)
{
    ue->core->ggsn_handle = core_handle_take(&core->handles, (struct core_owner){.ggsn_ue = ue});
    for (unsigned rab = 0; rab < LAB_MAX_RABS; rab++) {
        struct ggsn_pdp *pdp = &ue->core->ggsn[rab];

        pdp->core = core;
        pdp->ue = ue;
        pdp->reorder_timer.fire = pass_over_gap;
        STAILQ_INIT(&pdp->early);
    }
}

void ggsn_remove(struct lab_subscriber *ue)
{
    for (unsigned rab = 0; rab < LAB_MAX_RABS; rab++)
        clear(&ue->core->ggsn[rab]);
}

/* ---- GTP-C ---- */

static bool read_request(const struct gtpc_message *message, struct core_tunnel *sgsn,
                         struct gtpc_qos *qos)
{
    sgsn->teid = gtpc_get_number(message, GTPC_IE_TEID_DATA);
    return gtpc_get_address(message, 1, &sgsn->address) && gtpc_get_qos(message, qos);
}

static void accept_request(struct core_node *node, struct gn_origin *origin, struct ggsn_pdp *pdp,
                           const struct gtpc_qos *qos)
{
    struct lab_subscriber *ue = pdp->ue;
    uint32_t teid = ue->core->ggsn_handle | (uint32_t)(pdp - ue->core->ggsn);
    bool created = origin->type == GTPC_CREATE_PDP_REQUEST;
    uint8_t buffer[GTPC_MAX_OCTETS];
    struct octet_writer out = gn_begin_response(buffer, origin, GTPC_ACCEPTED);

    if (created)
        gtpc_put_number(&out, GTPC_IE_REORDERING_REQUIRED, NO_REORDERING | pdp->reordering);
    gtpc_put_number(&out, GTPC_IE_TEID_DATA, teid);
    gtpc_put_number(&out, GTPC_IE_TEID_CONTROL, teid);
    gtpc_put_number(&out, GTPC_IE_CHARGING_ID, teid);
    if (created)
        gtpc_put_end_user_address(&out, ue->address.octets);
    gtpc_put_address(&out, &node->self->address); /* signalling */
    gtpc_put_address(&out, &node->self->address); /* user traffic */
    gtpc_put_qos(&out, qos);
    gtpc_put_number(&out, GTPC_IE_APN_RESTRICTION, 0);
    gn_respond(node, ue, origin, &out);
}

void ggsn_on_create(struct core_node *node, struct gn_origin *origin,
                    const struct gtpc_message *message)
{
    char imsi[RANAP_IMSI_SIZE];
    struct lab_subscriber *ue =
        gtpc_get_imsi(message, imsi) ? lab_subscriber_by_imsi(node->world, imsi) : NULL;
    int rab = ue ? core_rab_index(ue, (uint8_t)gtpc_get_number(message, GTPC_IE_NSAPI)) : -1;
    struct core_tunnel sgsn;
    struct gtpc_qos qos;

    origin->teid = gtpc_get_number(message, GTPC_IE_TEID_CONTROL);
    if (rab < 0 || !read_request(message, &sgsn, &qos)) {
        gn_respond_cause(node, ue, origin, GTPC_MANDATORY_IE_INCORRECT);
        return;
    }
    struct ggsn_pdp *pdp = &ue->core->ggsn[rab];
    clear(pdp);
    pdp->active = true;
    pdp->reordering = qos.delivery_order;
    pdp->sgsn = sgsn;
    pdp->sgsn_control_teid = origin->teid;
    if (ue->rabs[rab].has_first_numbers)
        memcpy(pdp->next_gtp_sn, ue->rabs[rab].first_gtp_sn, sizeof(pdp->next_gtp_sn));
    accept_request(node, origin, pdp, &qos);
}

static bool refuses_bicast(struct core_options *options, const struct gtpc_message *message)
{
    return (options->refused_bicast_id == 0 ||
            options->refused_bicast_id == gtpc_get_number(message, GTPC_IE_NSAPI)) &&
           core_fault_strikes(options, FAULT_REFUSE_BICAST);
}

void ggsn_on_update(struct core_node *node, struct gn_origin *origin,
                    const struct gtpc_message *message)
{
    struct ggsn_pdp *pdp = find_context(node, message->teid);
    struct core_options *options = &node->core->options;
    struct core_tunnel sgsn;
    struct gtpc_qos qos;

    origin->teid = gtpc_get_number(message, GTPC_IE_TEID_CONTROL);
    if (!pdp || !read_request(message, &sgsn, &qos)) {
        gn_respond_cause(node, NULL, origin, GTPC_NON_EXISTENT);
        return;
    }
    if (gtpc_get_bicast(message) != GTPC_BICAST_START) {
        if (options->end_markers && sgsn.teid != pdp->sgsn.teid)
            core_gtpu_send(node, &pdp->sgsn, &(struct gtpu_packet){.type = GTPU_END_MARKER});
        pdp->sgsn = sgsn;
        pdp->sgsn_control_teid = origin->teid;
        pdp->bicast = (struct core_tunnel){0};
    } else if (!refuses_bicast(options, message)) {
        pdp->bicast = sgsn;
    } else {
        uint8_t buffer[GTPC_MAX_OCTETS];
        struct octet_writer out = gn_begin_response(buffer, origin, GTPC_SERVICE_NOT_SUPPORTED);

        gtpc_put_bicast(&out, GTPC_BICAST_NOT_SUPPORTED);
        gn_respond(node, pdp->ue, origin, &out);
        return;
    }
    accept_request(node, origin, pdp, &qos);
}

void ggsn_on_delete(struct core_node *node, struct gn_origin *origin,
                    const struct gtpc_message *message)
{
    struct ggsn_pdp *pdp = find_context(node, message->teid);

    if (!pdp) {
        gn_respond_cause(node, NULL, origin, GTPC_NON_EXISTENT);
        return;
    }
    origin->teid = pdp->sgsn_control_teid;
    clear(pdp);
    gn_respond_cause(node, pdp->ue, origin, GTPC_ACCEPTED);
}
