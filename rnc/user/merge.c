/*
 * The target's downlink. Three streams share one tunnel and may come in any order among each other,
 * before or after the RAB context and the UE's answer. The UE must get them in this one:
 *
 *   1. packets that the source had numbered, from PDCP-SND on;
 *   2. packets that the source forwarded unsent;
 *   3. packets straight from the core.
 *
 * GTP numbers order 2 and 3 where delivery order is required. Otherwise 3 waits until 2 has been
 * quiet for t-merge, since nothing else need mark its end.
 */
#include "rnc/user/bearer.h"

static bool is_direct(const struct bearer *bearer, const struct pdcp_label *label)
{
    return label->sender == address_digest(&bearer->policy.core.endpoint.address);
}

/* ---- Numbered packets ---- */

static void recovery_expired(struct timer *timer);

static void continue_recovery(struct bearer *bearer)
{
    struct merge *merge = &bearer->merge;
    struct timers *timers = &bearer->worker->timers;
    struct pdcp_packet *packet;

    while (!merge->blind && (packet = pdcp_recovery_take(&merge->recovery)) != NULL)
        downlink_push(bearer, packet);
    if (!pdcp_recovery_is_done(&merge->recovery)) {
        timer_start(timers, &merge->recovery_timer, T_REORDER, recovery_expired);
        return;
    }
    timer_stop(timers, &merge->recovery_timer);
    merge->recovering = false;
    while ((packet = pdcp_list_pop(&merge->unnumbered)) != NULL)
        downlink_push(bearer, packet);
}

/*
 * After an invalid PDCP-SND the UE may have any of the recovered packets. If it moves on before we
 * have sent them, they must go with the numbers that they are to take, as if we had.
 */
static void number_in_advance(const struct pdcp_tx *tx, unsigned count)
{
    uint16_t sn = tx->next_sn;

    for (struct pdcp_packet *p = tx->unsent; p != NULL && count > 0; p = p->next, count--) {
        p->label.has_pdcp_sn = true;
        p->label.pdcp_sn = sn++;
    }
}

/*
 * With no PDCP-SND to go by, only the run that reaches the source's last number is sent, behind a
 * SeqNum PDU (TS 25.323 5.6.1.2). A hole is what RLC confirmed before the source had forwarded it,
 * so the UE has all before it too; and to close it would give new packets numbers that the UE has
 * had. Returns the length of the run.
 */
static unsigned keep_last_run(struct bearer *bearer)
{
    struct pdcp_recovery *recovery = &bearer->merge.recovery;
    unsigned left = 0;

    for (const struct pdcp_packet *p = recovery->held.list.head; p != NULL; p = p->next)
        left++;
    for (;
         left > 0 && pdcp_distance(recovery->held.list.head->label.pdcp_sn, recovery->end) != left;
         left--) {
        COUNT(bearer->worker, USER_DISCARDED_AS_CONFIRMED);
        downlink_free(bearer, pdcp_sorted_pop(&recovery->held));
    }
    pdcp_recovery_skip(recovery);
    pdcp_tx_resynchronise(&bearer->tx, recovery->next);
    return left;
}

/* After a plain gap the packets that follow take the numbers of the missing ones. */
static void recovery_expired(struct timer *timer)
{
    struct bearer *bearer = OWNER_OF(timer, struct bearer, merge.recovery_timer);
    struct merge *merge = &bearer->merge;
    const unsigned doubtful = merge->blind ? keep_last_run(bearer) : 0;

    merge->blind = false;
    while (merge->recovering) {
        COUNT_MANY(bearer->worker, DROP_PDCP_GAP, pdcp_recovery_skip(&merge->recovery));
        continue_recovery(bearer);
    }
    number_in_advance(&bearer->tx, doubtful);
    bearer_advance(bearer);
}

static void take_numbered(struct bearer *bearer, struct pdcp_packet *packet)
{
    struct merge *merge = &bearer->merge;

    if (!bearer->policy.ordered)
        sequence_note(bearer, &packet->label);
    if (!merge->recovering || !pdcp_recovery_offer(&merge->recovery, packet)) {
        COUNT(bearer->worker, USER_DISCARDED_AS_CONFIRMED);
        downlink_free(bearer, packet);
    }
    if (merge->recovering)
        continue_recovery(bearer);
}

/* Another make of source may send a packet after forwarding it as unsent. Its place tells its SN.
 */
static void infer_pdcp_sn(const struct merge *merge, struct pdcp_label *label)
{
    if (!merge->recovering || !merge->by_number || label->has_pdcp_sn || !label->has_gtp_sn ||
        !pdcp_is_behind(merge->first_gtp_sn, label->gtp_sn))
        return;
    label->has_pdcp_sn = true;
    label->pdcp_sn =
        (uint16_t)(merge->recovery.end - pdcp_distance(label->gtp_sn, merge->first_gtp_sn));
}

/* With no RAB context, the numbered packets at hand are all that can be known to exist. */
static uint16_t end_of_numbered(const struct merge *merge, const struct bearer_start *start)
{
    bool known = start->has_pdcp_snd;
    uint16_t end = start->pdcp_snd;

    for (const struct pdcp_packet *p = merge->early.head; p != NULL; p = p->next) {
        if (p->label.has_pdcp_sn && (!known || !pdcp_is_behind(end, p->label.pdcp_sn))) {
            end = (uint16_t)(p->label.pdcp_sn + 1);
            known = true;
        }
    }
    return end;
}

static void start_recovery(struct bearer *bearer, const struct bearer_start *start)
{
    struct merge *merge = &bearer->merge;
    const uint16_t window = bearer->tx.window;
    const uint16_t end =
        start->numbers.has_dl_pdcp ? start->numbers.dl_pdcp : end_of_numbered(merge, start);

    pdcp_recovery_init(&merge->recovery, start->pdcp_snd, end);
    merge->blind = !start->has_pdcp_snd || !pdcp_recovery_snd_is_valid(&merge->recovery, window);
    if (merge->blind) {
        COUNT(bearer->worker, USER_INVALID_SND);
        pdcp_recovery_init(&merge->recovery, (uint16_t)(end - (window & INT16_MAX)), end);
        pdcp_tx_resynchronise(&bearer->tx, merge->recovery.next);
    } else {
        pdcp_tx_init(&bearer->tx, window, start->pdcp_snd);
        /* Only the RAB context could have shown PDCP-SND to be wrong, so we state our number. */
        if (!start->numbers.has_dl_pdcp)
            pdcp_tx_resynchronise(&bearer->tx, start->pdcp_snd);
    }
    merge->recovering = true;
    continue_recovery(bearer);
}

/* ---- Forwarded against direct ---- */

void merge_finish(struct bearer *bearer)
{
    struct pdcp_packet *packet;

    bearer->merge.merging = false;
    timer_stop(&bearer->worker->timers, &bearer->merge.guard_timer);
    while ((packet = pdcp_list_pop(&bearer->merge.direct)) != NULL)
        sequence_arrive(bearer, packet);
}

/* With no direct packet yet, the core may not have switched: the first one must still wait. */
static void guard_expired(struct timer *timer)
{
    struct bearer *bearer = OWNER_OF(timer, struct bearer, merge.guard_timer);

    bearer->merge.quiet = true;
    if (bearer->merge.direct.head != NULL)
        merge_finish(bearer);
    bearer_advance(bearer);
}

static void forwarding_is_over(struct timer *timer)
{
    struct bearer *bearer = OWNER_OF(timer, struct bearer, merge.two_paths_timer);

    bearer->merge.two_paths = false;
    merge_finish(bearer);
    bearer_advance(bearer);
}

static void restart_guard(struct bearer *bearer)
{
    bearer->merge.quiet = false;
    timer_start(&bearer->worker->timers, &bearer->merge.guard_timer, T_MERGE, guard_expired);
}

static void finish_if_streams_meet(struct bearer *bearer)
{
    const struct pdcp_packet *first = bearer->merge.direct.head;

    if (first != NULL && first->label.has_gtp_sn && bearer->sequence.known &&
        first->label.gtp_sn == bearer->sequence.next)
        merge_finish(bearer);
}

static void take_end_marker(struct bearer *bearer, struct pdcp_packet *packet)
{
    /* A source passes the core's on, unless it would overtake a backlog. */
    if (bearer->tx.forwarding && bearer->tx.unforwarded == NULL &&
        is_direct(bearer, &packet->label))
        forward_packet(bearer, packet);
    if (!is_direct(bearer, &packet->label))
        merge_finish(bearer);
    downlink_free(bearer, packet);
}

static void take_while_merging(struct bearer *bearer, struct pdcp_packet *packet)
{
    struct merge *merge = &bearer->merge;

    if (!is_direct(bearer, &packet->label)) {
        sequence_arrive(bearer, packet);
        restart_guard(bearer);
    } else {
        if (merge->direct.head == NULL)
            restart_guard(bearer);
        pdcp_list_append(&merge->direct, packet);
    }
    finish_if_streams_meet(bearer);
}

static void take_buffered_class(struct bearer *bearer, struct pdcp_packet *packet)
{
    struct merge *merge = &bearer->merge;

    infer_pdcp_sn(merge, &packet->label);

    if (packet->label.has_pdcp_sn && merge->incoming && bearer->tx.window != 0) {
        take_numbered(bearer, packet);
        if (merge->merging && !merge->by_number) {
            restart_guard(bearer);
            finish_if_streams_meet(bearer);
        }
    } else if (merge->merging && !(merge->by_number && packet->label.has_gtp_sn)) {
        take_while_merging(bearer, packet);
    } else {
        sequence_arrive(bearer, packet);
    }
}

/* TR 25.936 6.1.1: the target discards until it serves, and then sends the next arrival. */
static void take_real_time(struct bearer *bearer, struct pdcp_packet *packet)
{
    const bool is_new = sequence_is_new(bearer, &packet->label);

    if (bearer->state == BEARER_WAITING) {
        COUNT(bearer->worker, USER_DISCARDED_BEFORE_SERVING);
        downlink_free(bearer, packet);
    } else if (!is_new) {
        COUNT(bearer->worker, USER_DL_DUPLICATES);
        downlink_free(bearer, packet);
    } else {
        downlink_push(bearer, packet);
    }
}

void merge_arrive(struct bearer *bearer, struct pdcp_packet *packet)
{
    if (bearer->state == BEARER_WAITING && (!bearer->policy.real_time || bearer->merge.taken_over))
        pdcp_list_append(&bearer->merge.early, packet);
    else if (packet->label.end_marker)
        take_end_marker(bearer, packet);
    else if (bearer->policy.real_time)
        take_real_time(bearer, packet);
    else
        take_buffered_class(bearer, packet);
}

void merge_pass(struct bearer *bearer, struct pdcp_packet *packet)
{
    if (bearer->merge.recovering)
        pdcp_list_append(&bearer->merge.unnumbered, packet);
    else
        downlink_push(bearer, packet);
}

void merge_start(struct bearer *bearer, const struct bearer_start *start)
{
    const struct ranap_sequence_numbers *numbers = &start->numbers;
    struct merge *merge = &bearer->merge;
    struct pdcp_packet *packet;

    /*
     * TS 23.060 has the GTP numbers used only where delivery order is required. A real-time RAB
     * takes the downlink one too, against duplicates, unless it may be the zero that fills Gn's IE.
     */
    merge->by_number = numbers->has_dl_gtp && bearer->policy.ordered;
    merge->first_gtp_sn = numbers->dl_gtp;
    if (merge->by_number ||
        (numbers->has_dl_gtp && bearer->policy.real_time && numbers->dl_gtp != 0))
        sequence_begin_at(bearer, numbers->dl_gtp);

    if (merge->incoming) {
        timer_start(&bearer->worker->timers, &merge->two_paths_timer, T_DATA_FWD,
                    forwarding_is_over);
        merge->merging = !bearer->policy.real_time;
        if (merge->merging && !merge->by_number)
            restart_guard(bearer);
        if (bearer->tx.window != 0)
            start_recovery(bearer, start);
    } else if (numbers->has_dl_pdcp) {
        pdcp_tx_init(&bearer->tx, bearer->tx.window, numbers->dl_pdcp);
    }
    while ((packet = pdcp_list_pop(&merge->early)) != NULL)
        merge_arrive(bearer, packet);
}

bool merge_is_settled(const struct bearer *bearer)
{
    const struct merge *merge = &bearer->merge;

    return bearer->tx.window == 0 ||
           (!merge->recovering && (!merge->merging || merge->by_number || merge->quiet));
}
