/* Layer 2's bearers: their RLC entities, credits and keys. */
#include <stdlib.h>

#include "tools/lab/radio/air.h"
#include "tools/lab/radio/layer2.h"

/* Signalling and speech need no credit, so an engine that runs away is caught by this. */
#define MAX_UNCREDITED_SDUS 1024

static const struct radio_speech amr_12_2 = {.subflow_bits = {81, 103, 60}};

static bool needs_credit(const struct l2_bearer *bearer)
{
    return bearer->rlc.rb >= RADIO_FIRST_USER_RB && bearer->rlc.mode != RADIO_RLC_TM;
}

static struct l2_bearer *named_bearer(struct l2_context *context, const struct radio_frame *frame)
{
    struct l2_bearer *bearer = frame->rb <= RADIO_MAX_RB ? context->bearers[frame->rb] : NULL;

    if (!bearer)
        l2_complain(context, frame, "used a bearer that does not exist");
    return bearer;
}

static void report_hfn(struct l2_bearer *bearer)
{
    struct radio_hfn hfn = {.ul = rlc_rx_hfn(&bearer->rlc), .dl = rlc_tx_hfn(&bearer->rlc)};

    if (bearer->rlc.rb == SRB_UM)
        hfn.dl_rest = rlc_tx_count_c(&bearer->rlc) & RLC_SN_MASK;
    if (hfn.ul == bearer->reported.ul && hfn.dl == bearer->reported.dl &&
        hfn.dl_rest == bearer->reported.dl_rest)
        return;
    bearer->reported = hfn;
    l2_send(bearer->context,
            (struct radio_frame){.type = RADIO_HFN, .rb = bearer->rlc.rb, .hfn = hfn});
}

static void confirm(struct l2_bearer *bearer, uint32_t sdus, uint32_t credits)
{
    bearer->credits_owed += credits;
    if (bearer->rlc.stopped || (sdus == 0 && bearer->credits_owed == 0))
        return;
    l2_send(bearer->context,
            (struct radio_frame){.type = RADIO_CONFIRM,
                                 .rb = bearer->rlc.rb,
                                 .confirm = {(uint16_t)sdus, (uint16_t)bearer->credits_owed}});
    bearer->credits += bearer->credits_owed;
    bearer->credits_owed = 0;
}

/* ---- Establishment ---- */

static void start_entity(struct l2_bearer *bearer, uint8_t rb, enum radio_rlc_mode mode,
                         struct radio_hfn hfn)
{
    const struct l2_context *context = bearer->context;
    struct rlc_key key =
        rb < RADIO_FIRST_USER_RB ? context->signalling_key : context->keys[bearer->domain];

    rlc_establish(&bearer->rlc, rb, mode, key, hfn.dl, hfn.ul);
    bearer->rlc.tx_ciphering.after.count_c += hfn.dl_rest;
    bearer->planned_activation_sn = 0;
}

void l2_establish(struct l2_context *context, const struct radio_frame *frame)
{
    struct lab_radio *radio = context->stream->radio;

    if (frame->rb == 0 || frame->rb > RADIO_MAX_RB || context->bearers[frame->rb]) {
        l2_complain(context, frame, "established a bearer that exists, or that cannot");
        return;
    }
    if (frame->rb < RADIO_FIRST_USER_RB &&
        frame->bearer.mode != (frame->rb == SRB_UM ? RADIO_RLC_UM : RADIO_RLC_AM))
        l2_complain(context, frame, "gave a signalling bearer the wrong RLC mode");

    struct l2_bearer *bearer = lab_alloc(sizeof(*bearer));
    bearer->context = context;
    bearer->domain = frame->bearer.domain;
    bearer->reported = frame->bearer.hfn;
    rlc_init(&bearer->rlc, radio->world, &radio->settings.air, &air_downlink);
    start_entity(bearer, frame->rb, frame->bearer.mode, frame->bearer.hfn);
    context->bearers[frame->rb] = bearer;
    if (needs_credit(bearer)) {
        bearer->credits = RADIO_INITIAL_CREDITS;
        confirm(bearer, 0, radio->settings.buffer - RADIO_INITIAL_CREDITS);
    }
}

void l2_reestablish(struct l2_context *context, const struct radio_frame *frame)
{
    struct l2_bearer *bearer = named_bearer(context, frame);

    if (!bearer)
        return;
    if (frame->rb >= RADIO_FIRST_USER_RB) {
        l2_complain(context, frame, "re-established a user bearer");
        return;
    }
    start_entity(bearer, frame->rb, bearer->rlc.mode, frame->bearer.hfn);
    bearer->reported = frame->bearer.hfn;
    bearer->round++;
    /* A report of the old count may have crossed this order, and must not be the last word. */
    l2_send(context,
            (struct radio_frame){.type = RADIO_HFN, .rb = frame->rb, .hfn = bearer->reported});
}

void l2_free_bearer(struct l2_context *context, unsigned rb)
{
    if (!context->bearers[rb])
        return;
    lab_timer_stop(context->stream->radio->world, &context->bearers[rb]->stop_timer);
    rlc_release(&context->bearers[rb]->rlc);
    free(context->bearers[rb]);
    context->bearers[rb] = NULL;
}

void l2_release(struct l2_context *context, const struct radio_frame *frame)
{
    if (frame->rb <= RADIO_MAX_RB)
        l2_free_bearer(context, frame->rb);
}

static void answer_stops(struct lab_timer *timer)
{
    struct l2_bearer *bearer = LAB_OWNER(timer, struct l2_bearer, stop_timer);

    for (; bearer->stops_unanswered > 0; bearer->stops_unanswered--)
        l2_send(bearer->context, (struct radio_frame){.type = RADIO_STOPPED, .rb = bearer->rlc.rb});
}

void l2_stop(struct l2_context *context, const struct radio_frame *frame)
{
    struct l2_bearer *bearer = named_bearer(context, frame);

    if (!bearer)
        return;
    rlc_stop(&bearer->rlc);
    bearer->stops_unanswered++;
    bearer->stop_timer.fire = answer_stops;
    const struct lab_radio *radio = context->stream->radio;
    if (radio->settings.stop_delay_us == 0)
        answer_stops(&bearer->stop_timer);
    else
        lab_timer_start(radio->world, &bearer->stop_timer, radio->settings.stop_delay_us);
}

void l2_continue(struct l2_context *context, const struct radio_frame *frame)
{
    struct l2_bearer *bearer = named_bearer(context, frame);

    if (!bearer)
        return;
    rlc_continue(&bearer->rlc);
    confirm(bearer, 0, 0);
}

void l2_bearer_reset(struct l2_bearer *bearer, struct radio_hfn hfn)
{
    uint32_t discarded = bearer->rlc.queue.count;

    start_entity(bearer, bearer->rlc.rb, bearer->rlc.mode, hfn);
    l2_send(bearer->context, (struct radio_frame){.type = RADIO_RLC_RESET, .rb = bearer->rlc.rb});
    confirm(bearer, 0, discarded);
    report_hfn(bearer);
}

/* ---- Data ---- */

static void submit(struct l2_bearer *bearer, const struct radio_frame *frame)
{
    if (needs_credit(bearer) ? bearer->credits == 0
                             : bearer->rlc.queue.count >= MAX_UNCREDITED_SDUS) {
        l2_complain(bearer->context, frame, "sent more than its credits allow");
        return;
    }
    if (needs_credit(bearer))
        bearer->credits--;
    rlc_send(&bearer->rlc, rlc_sdu_create(NULL, 0, frame->payload, frame->payload_length));
    report_hfn(bearer);
}

void l2_data(struct l2_context *context, const struct radio_frame *frame)
{
    struct l2_bearer *bearer = named_bearer(context, frame);

    if (bearer && bearer->rlc.mode == RADIO_RLC_TM)
        l2_complain(context, frame, "sent DATA on a speech bearer");
    else if (bearer)
        submit(bearer, frame);
}

void l2_speech(struct l2_context *context, const struct radio_frame *frame)
{
    struct l2_bearer *bearer = named_bearer(context, frame);
    size_t bits = 0;

    for (unsigned i = 0; i < RADIO_MAX_SUBFLOWS; i++)
        bits += frame->speech.subflow_bits[i];
    if (!bearer)
        return;
    if (bearer->rlc.mode != RADIO_RLC_TM)
        l2_complain(context, frame, "sent SPEECH on a bearer that is not transparent");
    else if ((bits + 7) / 8 != frame->payload_length)
        l2_complain(context, frame, "sent SPEECH that is not as long as its subflows");
    else if (bits > 0)
        submit(bearer, frame);
}

void l2_bearer_received(struct l2_bearer *bearer, const struct rlc_sdu *sdu)
{
    l2_send(bearer->context,
            (struct radio_frame){
                .type = bearer->rlc.mode == RADIO_RLC_TM ? RADIO_SPEECH : RADIO_DATA,
                .rb = bearer->rlc.rb,
                .speech = amr_12_2,
                .payload = sdu->data,
                .payload_length = sdu->length,
            });
    report_hfn(bearer);
}

void l2_bearer_sent(struct l2_bearer *bearer, uint32_t count)
{
    confirm(bearer, bearer->rlc.mode == RADIO_RLC_AM ? count : 0, needs_credit(bearer) ? count : 0);
}

/* ---- Ciphering ---- */

static bool is_covered(const struct l2_bearer *bearer, uint8_t domain, bool signalling)
{
    if (!bearer)
        return false;
    return bearer->rlc.rb < RADIO_FIRST_USER_RB ? signalling : bearer->domain == domain;
}

static void adopt_key(struct l2_context *context, struct rlc_key key, uint8_t domain,
                      bool signalling)
{
    context->keys[domain] = key;
    if (signalling)
        context->signalling_key = key;
}

void l2_key(struct l2_context *context, const struct radio_frame *frame)
{
    const struct radio_key *given = &frame->key;
    struct rlc_key key = rlc_key_make(given->key, given->algorithm, given->domain);

    if (!given->in_use) {
        context->change.key = key;
        context->change.signalling = given->signalling;
        return;
    }
    adopt_key(context, key, given->domain, given->signalling);
    for (unsigned rb = 1; rb <= RADIO_MAX_RB; rb++)
        if (is_covered(context->bearers[rb], given->domain, given->signalling))
            rlc_set_key(&context->bearers[rb]->rlc, key);
}

void l2_cipher_start(struct l2_context *context, const struct radio_frame *frame)
{
    struct radio_frame answer = {.type = RADIO_CIPHER_TIMES};
    struct radio_cipher_times *times = &answer.cipher_times;

    context->change.under_way = true;
    context->change.start = frame->cipher_start;
    for (uint8_t rb = 1; rb <= RADIO_MAX_RB && times->count < LAB_COUNT(times->items); rb++) {
        struct l2_bearer *bearer = context->bearers[rb];

        if (!is_covered(bearer, frame->cipher_start.domain, context->change.signalling) ||
            bearer->rlc.mode == RADIO_RLC_TM)
            continue;
        /* Security Mode Command itself goes under the old key. */
        bearer->planned_activation_sn = bearer->rlc.tx_sn + (rb == SRB_AM);
        times->items[times->count].rb = rb;
        times->items[times->count++].rlc_sn = bearer->planned_activation_sn & RLC_SN_MASK;
    }
    l2_send(context, answer);
}

static uint32_t uplink_activation_sn(const struct l2_bearer *bearer,
                                     const struct radio_cipher_times *times)
{
    for (unsigned i = 0; i < times->count; i++)
        if (times->items[i].rb == bearer->rlc.rb)
            return rlc_expand_sn(bearer->rlc.rx_sn, times->items[i].rlc_sn);
    return bearer->rlc.rx_sn;
}

void l2_cipher_times(struct l2_context *context, const struct radio_frame *frame)
{
    struct rlc_key key = context->change.key;
    struct radio_cipher_start start = context->change.start;

    if (frame->cipher_times.count == 0) {
        context->change.under_way = false;
        return;
    }
    if (!context->change.under_way) {
        l2_complain(context, frame, "gave activation times with no CIPHER_START before them");
        return;
    }
    context->change.under_way = false;
    adopt_key(context, key, start.domain, context->change.signalling);
    for (unsigned rb = 1; rb <= RADIO_MAX_RB; rb++) {
        struct l2_bearer *bearer = context->bearers[rb];

        if (!is_covered(bearer, start.domain, context->change.signalling))
            continue;
        rlc_ciphering_change(&bearer->rlc.tx_ciphering, bearer->planned_activation_sn, key,
                             start.start);
        rlc_ciphering_change(&bearer->rlc.rx_ciphering,
                             uplink_activation_sn(bearer, &frame->cipher_times), key, start.start);
        report_hfn(bearer);
    }
}
