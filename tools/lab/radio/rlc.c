#include "tools/lab/radio/rlc.h"

#include <stdlib.h>
#include <string.h>

/* Retransmissions of one SDU. It keeps a loss of 100% from hanging the model. */
#define MAX_DAT 15

/* ---- SDUs ---- */

struct rlc_sdu *rlc_sdu_create(const uint8_t *header, size_t header_length, const uint8_t *data,
                               size_t length)
{
    struct rlc_sdu *sdu = lab_realloc(NULL, sizeof(*sdu) + header_length + length);

    *sdu = (struct rlc_sdu){.length = header_length + length};
    if (header_length > 0)
        memcpy(sdu->data, header, header_length);
    if (length > 0)
        memcpy(sdu->data + header_length, data, length);
    return sdu;
}

void rlc_queue_push(struct rlc_queue *queue, struct rlc_sdu *sdu)
{
    sdu->next = NULL;
    if (queue->head)
        queue->tail->next = sdu;
    else
        queue->head = sdu;
    queue->tail = sdu;
    queue->count++;
}

struct rlc_sdu *rlc_queue_pop(struct rlc_queue *queue)
{
    struct rlc_sdu *sdu = queue->head;

    if (sdu) {
        queue->head = sdu->next;
        queue->count--;
    }
    return sdu;
}

void rlc_queue_clear(struct rlc_queue *queue)
{
    while (queue->head)
        free(rlc_queue_pop(queue));
}

/* ---- Timing ---- */

static uint64_t later(uint64_t a_us, uint64_t b_us)
{
    return a_us > b_us ? a_us : b_us;
}

static bool is_signalling(const struct rlc_entity *entity)
{
    return entity->rb < RADIO_FIRST_USER_RB;
}

static uint64_t ack_time_us(const struct rlc_entity *entity)
{
    const struct rlc_conditions *air = entity->conditions;

    return air->delay_us + (is_signalling(entity) ? 0 : air->ack_delay_us);
}

static bool is_lost(struct rlc_entity *entity)
{
    return entity->conditions->loss_ppm > 0 &&
           lab_chance(entity->world, entity->conditions->loss_ppm);
}

static void transmit(struct rlc_entity *entity, struct rlc_sdu *sdu)
{
    const struct rlc_conditions *air = entity->conditions;
    uint64_t sent_us = later(lab_now_us(entity->world), entity->transmitter_free_us);

    if (air->bit_rate > 0 && !is_signalling(entity))
        sent_us += sdu->length * 8 * LAB_SECOND / air->bit_rate;
    entity->transmitter_free_us = sent_us;

    if (entity->mode == RADIO_RLC_AM) {
        for (unsigned tries = 0; tries < MAX_DAT && is_lost(entity); tries++)
            sent_us += air->delay_us + ack_time_us(entity);
    } else {
        struct rlc_entity *far_end;

        sdu->lost = is_lost(entity);
        sdu->left = entity->user->path(entity, &far_end) == RLC_PATH_OPEN;
    }
    sdu->due_us = later(sent_us + air->delay_us, entity->last_arrival_us);
    entity->last_arrival_us = sdu->due_us;
}

static uint64_t next_arrival_us(const struct rlc_entity *entity)
{
    return entity->flying && !entity->data_stalled ? entity->flying->due_us : UINT64_MAX;
}

static uint64_t next_ack_us(const struct rlc_entity *entity)
{
    const struct rlc_sdu *oldest = entity->queue.head;

    return oldest && oldest != entity->flying && !entity->acks_stalled ? oldest->due_us
                                                                       : UINT64_MAX;
}

static void arm(struct rlc_entity *entity)
{
    uint64_t arrival_us = next_arrival_us(entity);
    uint64_t ack_us = next_ack_us(entity);
    uint64_t due_us = arrival_us < ack_us ? arrival_us : ack_us;

    if (due_us == UINT64_MAX)
        lab_timer_stop(entity->world, &entity->timer);
    else if (!lab_timer_running(&entity->timer) || due_us != entity->timer_due_us)
        lab_timer_start_at(entity->world, &entity->timer, due_us);
    entity->timer_due_us = due_us;
}

/* ---- Arrivals and acknowledgements ---- */

static enum rlc_path find_path(struct rlc_entity *entity, struct rlc_entity **far_end)
{
    enum rlc_path path = entity->user->path(entity, far_end);

    return path == RLC_PATH_OPEN && (*far_end)->stopped ? RLC_PATH_NOT_READY : path;
}

static void arrive_acknowledged(struct rlc_entity *entity, uint64_t now_us)
{
    struct rlc_sdu *sdu = entity->flying;
    struct rlc_entity *far_end;

    if (find_path(entity, &far_end) != RLC_PATH_OPEN || far_end->rx_sn != sdu->sn) {
        entity->data_stalled = true;
        return;
    }
    entity->flying = sdu->next;
    sdu->due_us = now_us + ack_time_us(entity);
    far_end->rx_sn++;
    entity->user->arrived(entity, far_end, sdu);
}

/* Returns whether the SDU has gone, for better or worse. */
static bool arrive_unacknowledged(struct rlc_entity *entity)
{
    struct rlc_entity *far_end;
    enum rlc_path path = find_path(entity, &far_end);

    if (path == RLC_PATH_NOT_READY && entity->mode == RADIO_RLC_UM) {
        entity->data_stalled = true;
        return false;
    }
    struct rlc_sdu *sdu = rlc_queue_pop(&entity->queue);
    entity->flying = entity->queue.head;
    if (sdu->lost) {
        entity->user->lost(entity, sdu);
    } else if (path == RLC_PATH_OPEN || (path == RLC_PATH_CUT && sdu->left)) {
        far_end->rx_sn = sdu->sn + 1;
        entity->user->arrived(entity, far_end, sdu);
    }
    free(sdu);
    return true;
}

/* A signalling bearer's acknowledgement left at once. A late one needs its sender to be there. */
static bool acknowledge(struct rlc_entity *entity)
{
    struct rlc_entity *far_end;

    if (!is_signalling(entity) && (find_path(entity, &far_end) != RLC_PATH_OPEN ||
                                   far_end->rx_sn <= entity->queue.head->sn)) {
        entity->acks_stalled = true;
        return false;
    }
    free(rlc_queue_pop(&entity->queue));
    return true;
}

static void run(struct lab_timer *timer)
{
    struct rlc_entity *entity = LAB_OWNER(timer, struct rlc_entity, timer);
    uint64_t now_us = lab_now_us(entity->world);
    uint32_t sent = 0;

    while (next_arrival_us(entity) <= now_us) {
        if (entity->mode == RADIO_RLC_AM)
            arrive_acknowledged(entity, now_us);
        else
            sent += arrive_unacknowledged(entity);
    }
    while (next_ack_us(entity) <= now_us)
        sent += acknowledge(entity);
    arm(entity);
    if (sent > 0 && entity->rb != 0)
        entity->user->sent(entity, sent);
}

/* ---- Entities ---- */

void rlc_init(struct rlc_entity *entity, struct lab_world *world,
              const struct rlc_conditions *conditions, const struct rlc_user *user)
{
    *entity = (struct rlc_entity){
        .world = world, .conditions = conditions, .user = user, .timer.fire = run};
}

void rlc_release(struct rlc_entity *entity)
{
    lab_timer_stop(entity->world, &entity->timer);
    rlc_queue_clear(&entity->queue);
    rlc_init(entity, entity->world, entity->conditions, entity->user);
}

void rlc_establish(struct rlc_entity *entity, uint8_t rb, enum radio_rlc_mode mode,
                   struct rlc_key key, uint32_t tx_hfn, uint32_t rx_hfn)
{
    rlc_release(entity);
    entity->rb = rb;
    entity->mode = mode;
    rlc_ciphering_change(&entity->tx_ciphering, 0, key, tx_hfn);
    rlc_ciphering_change(&entity->rx_ciphering, 0, key, rx_hfn);
}

void rlc_send(struct rlc_entity *entity, struct rlc_sdu *sdu)
{
    sdu->sn = entity->tx_sn++;
    rlc_queue_push(&entity->queue, sdu);
    if (!entity->flying)
        entity->flying = sdu;
    if (!entity->data_stalled) {
        transmit(entity, sdu);
        arm(entity);
    }
}

void rlc_stop(struct rlc_entity *entity)
{
    entity->stopped = entity->data_stalled = entity->acks_stalled = true;
    arm(entity);
}

void rlc_continue(struct rlc_entity *entity)
{
    entity->stopped = false;
    rlc_wake(entity);
}

void rlc_wake(struct rlc_entity *entity)
{
    if (entity->stopped || (!entity->data_stalled && !entity->acks_stalled))
        return;
    uint64_t now_us = lab_now_us(entity->world);

    if (entity->acks_stalled)
        for (struct rlc_sdu *sdu = entity->queue.head; sdu != entity->flying; sdu = sdu->next)
            sdu->due_us = now_us + ack_time_us(entity);
    if (entity->data_stalled) {
        entity->transmitter_free_us = entity->last_arrival_us = now_us;
        for (struct rlc_sdu *sdu = entity->flying; sdu; sdu = sdu->next)
            transmit(entity, sdu);
    }
    entity->data_stalled = entity->acks_stalled = false;
    arm(entity);
}

/* ---- Ciphering ---- */

struct rlc_key rlc_key_make(const uint8_t ck[16], uint8_t algorithm, uint8_t domain)
{
    uint64_t halves[2];

    if (algorithm == 0)
        return (struct rlc_key){0};
    memcpy(halves, ck, sizeof(halves));
    return (struct rlc_key){halves[0] * UINT64_C(0x100000001b3) + halves[1], algorithm, domain};
}

struct rlc_cipher rlc_cipher_at(const struct rlc_ciphering *ciphering, uint32_t sn)
{
    struct rlc_cipher cipher = sn < ciphering->activation_sn ? ciphering->before : ciphering->after;

    cipher.count_c += sn;
    return cipher;
}

/* A change that is still to come counts as made. */
static uint32_t next_count_c(const struct rlc_ciphering *ciphering, uint32_t sn)
{
    return ciphering->after.count_c +
           (sn > ciphering->activation_sn ? sn : ciphering->activation_sn);
}

uint32_t rlc_tx_count_c(const struct rlc_entity *entity)
{
    return next_count_c(&entity->tx_ciphering, entity->tx_sn);
}

uint32_t rlc_rx_count_c(const struct rlc_entity *entity)
{
    return next_count_c(&entity->rx_ciphering, entity->rx_sn);
}

void rlc_ciphering_change(struct rlc_ciphering *ciphering, uint32_t sn, struct rlc_key key,
                          uint32_t start)
{
    ciphering->before = ciphering->after;
    ciphering->after = (struct rlc_cipher){key, (start << RLC_SN_BITS) - (sn & ~RLC_SN_MASK)};
    ciphering->activation_sn = sn;
}

void rlc_set_key(struct rlc_entity *entity, struct rlc_key key)
{
    entity->tx_ciphering.after.key = entity->rx_ciphering.after.key = key;
}

uint32_t rlc_expand_sn(uint32_t near, uint16_t sn)
{
    uint32_t ahead = (sn - near) & RLC_SN_MASK;
    uint32_t behind = RLC_SN_MASK + 1 - ahead;

    return ahead > behind && behind <= near ? near - behind : near + ahead;
}
