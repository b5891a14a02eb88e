/* The source's forwarding tunnel (TS 23.060 6.9.2.2.1 step 7). */
#include "iu/gtpu.h"
#include "rnc/user/bearer.h"

/* A backlog goes in bursts that any socket buffer can take, at the configured rate. */
#define PACE_BURST        32
#define PACE_PAUSE_US     500
#define PACE_BURSTS_PER_S 750 /* an event loop may sleep a whole millisecond */
#define PACE_MAX_PPS      100000000
/* Each backlog takes about this many turns, so that a long one is done as soon as a short one. */
#define PACE_TURNS 64
/* What is not forwarded when TDATAfwd expires is lost: aim to be done in this part of it. */
#define PACE_PARTS_OF_T_DATA_FWD 3

static void set_backlogged(struct bearer *bearer, bool backlogged)
{
    struct worker *worker = bearer->worker;

    if (bearer->backlogged) {
        TAILQ_REMOVE(&worker->backlogged, bearer, backlogged_link);
        worker->backlog_packets -= bearer->backlog_packets;
    }
    if (backlogged) {
        TAILQ_INSERT_TAIL(&worker->backlogged, bearer, backlogged_link);
        worker->backlog_packets += bearer->backlog_packets;
        bearer->turn_packets = bearer->backlog_packets / PACE_TURNS + 1;
    }
    bearer->backlogged = backlogged;
}

static bool has_backlog(const struct bearer *bearer)
{
    return bearer->tx.unforwarded != NULL || bearer->sequence.unforwarded != NULL;
}

/* What went to the target of an earlier attempt has not gone to this one. */
static void forget_gone_ahead(const struct pdcp_list *list)
{
    for (struct pdcp_packet *packet = list->head; packet != NULL; packet = packet->next)
        packet->label.gone_ahead = false;
}

void forward_start(struct bearer *bearer)
{
    bearer->wants_forwarding = false;
    merge_finish(bearer);
    forget_gone_ahead(&bearer->tx.packets);
    forget_gone_ahead(&bearer->sequence.held.list);
    bearer->sequence.unforwarded = bearer->sequence.held.list.head;
    pdcp_tx_set_forwarding(&bearer->tx, true);
    set_backlogged(bearer, false);
    bearer->backlog_packets = bearer->queued_packets;
    set_backlogged(bearer, has_backlog(bearer));
}

void forward_stop(struct bearer *bearer)
{
    /* The UE has stayed, so the packets of which we kept no copy are lost after all. */
    worker_meets_limit(bearer->worker, COUNTER_DROP_RAB_BUFFER, bearer->copies_not_kept);
    bearer->copies_not_kept = 0;
    bearer->sequence.unforwarded = NULL;
    pdcp_tx_set_forwarding(&bearer->tx, false);
    set_backlogged(bearer, false);
}

void forward_packet(struct bearer *bearer, const struct pdcp_packet *packet)
{
    struct worker *worker = bearer->worker;
    const struct pdcp_label *label = &packet->label;
    const struct gtpu_packet out = {
        .type = label->end_marker ? GTPU_END_MARKER : GTPU_G_PDU,
        .teid = bearer->forward_to.teid,
        .has_sn = label->has_gtp_sn,
        .sn = label->gtp_sn,
        .has_pdcp_sn = label->has_pdcp_sn,
        .pdcp_sn = label->pdcp_sn,
        .payload_length = packet->length,
    };
    uint8_t header[GTPU_HEADER_MAX];

    if (worker->io == NULL || label->gone_ahead)
        return;
    worker->io->udp_send(worker->io, &(struct datagram){
                                         .local_port = GTPU_PORT,
                                         .to = bearer->forward_to.endpoint,
                                         .to_rnc = true,
                                         .header = header,
                                         .header_length = gtpu_encode_header(&out, header),
                                         .payload = packet->sdu,
                                         .payload_length = packet->length,
                                     });
    COUNT_MANY(worker, USER_FORWARDED, !label->end_marker);
    COUNT_MANY(worker, USER_FORWARDED_WITH_PDCP_SN, label->has_pdcp_sn);
}

void forward_ahead(struct bearer *bearer, struct pdcp_packet *packet)
{
    packet->label.has_pdcp_sn = false;
    forward_packet(bearer, packet);
    packet->label.gone_ahead = true;
}

void forward_drop_copies(struct bearer *bearer)
{
    struct pdcp_tx *tx = &bearer->tx;

    while (tx->forwarding && tx->packets.head != tx->unforwarded)
        downlink_free(bearer, pdcp_tx_drop(tx));
}

void forward_next(struct bearer *bearer)
{
    const struct pdcp_packet *packet = pdcp_tx_forward(&bearer->tx);
    struct pdcp_packet *held = bearer->sequence.unforwarded;

    if (packet != NULL) {
        forward_packet(bearer, packet);
    } else if (held != NULL) {
        bearer->sequence.unforwarded = held->next;
        forward_ahead(bearer, held);
    }
    if (bearer->state == BEARER_DETACHED)
        forward_drop_copies(bearer);
}

static uint32_t pace_pps(const struct worker *worker)
{
    const uint64_t time_us = timers_after_us(&worker->timers, T_DATA_FWD) - worker->timers.now_us;
    const uint64_t needed =
        worker->backlog_packets * PACE_PARTS_OF_T_DATA_FWD * 1000000 / (time_us + 1);
    const uint32_t configured = worker->settings.user_plane.forward_rate_pps;

    if (needed <= configured)
        return configured;
    return needed < PACE_MAX_PPS ? (uint32_t)needed : PACE_MAX_PPS;
}

uint64_t forward_backlogs(struct worker *worker)
{
    const uint64_t now_us = worker->timers.now_us;
    struct bearer *bearer;

    if (TAILQ_EMPTY(&worker->backlogged))
        return NO_DEADLINE;
    const uint32_t pps = pace_pps(worker);
    const uint32_t burst =
        pps / PACE_BURSTS_PER_S > PACE_BURST ? pps / PACE_BURSTS_PER_S : PACE_BURST;

    /* In turn, so that a long backlog does not hold up another UE's relocation. */
    while ((bearer = TAILQ_FIRST(&worker->backlogged)) != NULL) {
        if (!rate_allow(&worker->forwarding_pace, pps, burst, now_us))
            return now_us + PACE_PAUSE_US;
        forward_next(bearer);
        if (--bearer->turn_packets == 0 || !has_backlog(bearer))
            set_backlogged(bearer, has_backlog(bearer));
        bearer_advance(bearer);
    }
    return NO_DEADLINE;
}
