#include "tools/lab/world/tap.h"

#include "iu/ranap/ranap.h"
#include "iu/sigtran/inspect.h"
#include "iur/rnsap.h"
#include "tools/lab/world/state.h"

#define FORWARDING_PAUSE_US (200 * LAB_MS)

/* A sender writes the segments of one message back to back, so one buffer for a path will do. */
struct lab_event *lab_tap_iur(struct lab_world *world, uint64_t time_us,
                              const struct lab_node *from, const struct lab_node *to,
                              const uint8_t *m3ua, size_t length)
{
    struct sigtran_inspection inspection = {0};
    if (!m3ua_inspect(m3ua, length, NULL, NULL, 0, &inspection) || inspection.payload_length == 0)
        return NULL;

    struct lab_bytes *pdu = &world->journal.iur_segments[from->index][to->index];
    lab_bytes_append(pdu, inspection.payload, inspection.payload_length);
    if (inspection.payload_is_segment)
        return NULL;

    struct lab_message message = {
        .protocol = LAB_RNSAP,
        .from = from,
        .to = to,
        .name = rnsap_message_name(rnsap_peek_type(pdu->data, pdu->length)),
        .pdu = pdu->data,
        .length = pdu->length,
    };
    if (from->kind != LAB_NODE_RNC || to->kind != LAB_NODE_RNC) { /* Iu to an outside core */
        message.protocol = LAB_RANAP;
        message.name = ranap_message_name(ranap_peek_type(pdu->data, pdu->length));
    }
    pdu->length = 0;
    return lab_journal_record(world, time_us, &message);
}

void lab_tap_gtpu(struct lab_world *world, uint64_t time_us, const struct lab_node *from,
                  const struct lab_node *to, const struct gtpu_packet *packet)
{
    bool forwarded = from->kind == LAB_NODE_RNC && to->kind == LAB_NODE_RNC;
    if (packet->type == GTPU_G_PDU && !forwarded)
        return;

    struct lab_message message = {
        .protocol = LAB_GTPU, .from = from, .to = to, .name = gtpu_type_name(packet->type)};
    if (packet->type != GTPU_G_PDU) {
        if (message.name)
            lab_journal_record(world, time_us, &message);
        return;
    }

    lab_journey_forward(world, time_us, from, packet);
    struct lab_event **run = &world->journal.forwarding[from->index][to->index];
    if (!*run || time_us > (*run)->last_us + FORWARDING_PAUSE_US)
        *run = lab_journal_record(world, time_us, &message);
    (*run)->last_us = time_us;
    (*run)->packets++;
    (*run)->packets_with_pdcp_sn += packet->has_pdcp_sn;
}
