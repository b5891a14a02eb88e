/* Downlink packets: admission to the RAB's buffer, and PDCP towards RLC. */
#include <string.h>

#include "rnc/user/bearer.h"

void downlink_free(struct bearer *bearer, struct pdcp_packet *packet)
{
    bearer->queued_packets--;
    bearer->queued_octets -= packet->length;
    bearer->queued_cost -= pdcp_packet_cost(packet);
    worker_free_packet(bearer->worker, packet);
}

void downlink_drop(struct bearer *bearer, struct pdcp_packet *packet, enum counter reason)
{
    if (!packet->label.end_marker)
        counter_add(&bearer->worker->counters, reason, 1);
    bearer->dropped_octets += packet->length;
    downlink_free(bearer, packet);
}

/* Once half of the worker's pool is gone, a RAB may hold no more than is left for the others. */
static bool is_over_limit(const struct bearer *bearer)
{
    const struct worker *worker = bearer->worker;

    return bearer->queued_cost > worker->settings.limits.rab_buffer_bytes ||
           bearer->queued_cost > worker->pool.limit_bytes - worker->pool.used_bytes;
}

/* A source that has forwarded all else needs no room to forward one more. */
static bool passes_straight_on(const struct bearer *bearer, const struct pdcp_label *label)
{
    return bearer->tx.forwarding && bearer->tx.unforwarded == NULL &&
           (!bearer->policy.ordered || !label->has_gtp_sn ||
            label->gtp_sn == bearer->sequence.next);
}

void downlink_admit(struct bearer *bearer, struct pdcp_packet *packet)
{
    bearer->queued_packets++;
    bearer->queued_octets += packet->length;
    bearer->queued_cost += pdcp_packet_cost(packet);
    if (!packet->label.end_marker)
        COUNT(bearer->worker, USER_DL_RECEIVED);

    if (bearer->state == BEARER_RELEASED) {
        downlink_drop(bearer, packet, COUNTER_DROP_RELEASED);
    } else if (is_over_limit(bearer) && !passes_straight_on(bearer, &packet->label)) {
        const struct pdcp_label label = packet->label;
        const bool own = bearer->queued_cost > bearer->worker->settings.limits.rab_buffer_bytes;
        worker_meets_limit(bearer->worker, own ? COUNTER_DROP_RAB_BUFFER : COUNTER_DROP_BUFFER,
                           !label.end_marker);
        bearer->dropped_octets += packet->length;
        downlink_free(bearer, packet);
        sequence_pass_over(bearer, &label);
        struct worker_io *io = bearer->worker->io;
        if (!bearer->tx.forwarding && io != NULL && io->rab_is_full != NULL)
            io->rab_is_full(io, bearer_teid(bearer));
    } else {
        merge_arrive(bearer, packet);
    }
}

void downlink_push(struct bearer *bearer, struct pdcp_packet *packet)
{
    struct pdcp_tx *tx = &bearer->tx;

    if (!tx->forwarding && bearer->state == BEARER_DETACHED && bearer->policy.real_time) {
        downlink_drop(bearer, packet, COUNTER_DROP_UE_GONE);
    } else if (tx->forwarding && tx->unforwarded == NULL && is_over_limit(bearer)) {
        packet->label.has_pdcp_sn = false;
        forward_packet(bearer, packet);
        bearer->copies_not_kept += bearer->state != BEARER_DETACHED;
        downlink_free(bearer, packet);
    } else {
        pdcp_tx_push(tx, packet);
        /* One in, one out: only a backlog is paced. */
        if (tx->forwarding)
            forward_next(bearer);
    }
}

static void write_pdu(struct bearer *bearer, const struct pdcp_pdu *pdu)
{
    uint8_t header[PDCP_HEADER_MAX];
    const size_t header_length = pdcp_encode_header(pdu, header);
    const size_t length = header_length + pdu->sdu_length;
    uint8_t *out = stream_append(bearer->worker, RADIO_HEADER_SIZE + length);

    if (out == NULL)
        return;
    radio_encode_header(RADIO_DATA, bearer->ue, bearer->rb, length, out);
    for (size_t i = 0; i < header_length; i++)
        out[RADIO_HEADER_SIZE + i] = header[i];
    memcpy(out + RADIO_HEADER_SIZE + header_length, pdu->sdu, pdu->sdu_length);
    COUNT(bearer->worker, USER_DL_SENT);
    if (pdu->has_sn)
        COUNT(bearer->worker, USER_SEQNUM_SENT);
}

/*
 * A packet that has been forwarded as unsent must stay unsent, or it would take a PDCP SN that the
 * target never hears of (TR 25.936 6.1.2.1). Real-time packets take none that matters.
 */
static bool may_send(const struct bearer *bearer)
{
    return bearer->state == BEARER_RUNNING && !bearer->has_sent_last &&
           (!bearer->tx.forwarding || bearer->policy.real_time);
}

void downlink_pump(struct bearer *bearer)
{
    struct worker *worker = bearer->worker;
    struct pdcp_pdu pdu;

    if (bearer->wakes_ue && bearer->tx.packets.head != NULL && bearer->stops_unanswered == 0) {
        bearer->wakes_ue = false;
        bearer_report(bearer, REPORT_DATA_WAITING);
    }
    while (bearer->tx.unsent != NULL && bearer->credits > 0 && may_send(bearer) &&
           !bearer->blocked) {
        if (!stream_has_room(worker)) {
            bearer->blocked = true;
            TAILQ_INSERT_TAIL(&worker->blocked, bearer, blocked_link);
        } else if (pdcp_tx_send(&bearer->tx, &pdu)) {
            write_pdu(bearer, &pdu);
            bearer->credits--;
            if (bearer->tx.window == 0)
                downlink_free(bearer, pdcp_tx_confirm(&bearer->tx));
        } else {
            COUNT(worker, USER_WINDOW_FULL);
            return;
        }
    }
}

void downlink_confirm(struct bearer *bearer, const struct radio_confirm *confirm)
{
    struct pdcp_packet *packet;

    if (bearer->state == BEARER_DETACHED)
        return;
    for (unsigned i = 0; i < confirm->sdus && (packet = pdcp_tx_confirm(&bearer->tx)) != NULL; i++)
        downlink_free(bearer, packet);
    if (bearer->credits < UINT32_MAX - confirm->credits)
        bearer->credits += confirm->credits;
}

/* TS 25.323 5.6.1.2. Numbers never step back, so what RLC has discarded is not sent again. */
void downlink_rlc_reset(struct bearer *bearer)
{
    struct pdcp_packet *packet;

    if (bearer->state == BEARER_DETACHED)
        return;
    while ((packet = pdcp_tx_confirm(&bearer->tx)) != NULL)
        downlink_drop(bearer, packet, COUNTER_DROP_RLC_RESET);
    pdcp_tx_resynchronise(&bearer->tx, bearer->tx.next_sn);
}
