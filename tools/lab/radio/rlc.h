/*
 * An RLC entity (TS 25.322), modelled by whole SDUs. The same code runs in layer 2 and in the UE.
 *
 * An SDU stays with its sender until it is acknowledged, stamped with the time of its arrival. A
 * loss in acknowledged mode costs it a round trip, and holds back those behind it.
 *
 *     head                        flying                        tail
 *     | received, unacknowledged  | in the air, or still to send  |
 */
#ifndef TOOLS_LAB_RADIO_RLC_H
#define TOOLS_LAB_RADIO_RLC_H

#include "tools/lab/world.h"

/* The model numbers one PDU for each SDU, and gives every mode the 12-bit SN of AM. */
#define RLC_SN_BITS 12
#define RLC_SN_MASK 0xfffU

struct rlc_conditions {
    uint64_t delay_us;     /* one way */
    uint64_t ack_delay_us; /* how long a user bearer's receiver keeps an acknowledgement back */
    uint64_t bit_rate;     /* of each user bearer in each direction; 0 for no limit */
    uint32_t loss_ppm;
};

/* The inputs of f8, which is never computed: two ends understand each other if these are equal. */
struct rlc_key {
    uint64_t fingerprint;
    uint8_t algorithm; /* UEA number */
    uint8_t domain;
};

struct rlc_cipher {
    struct rlc_key key;
    uint32_t count_c;
};

/* One direction's ciphering: `after` holds from `activation_sn` on. Each is given as at SN 0. */
struct rlc_ciphering {
    struct rlc_cipher before;
    struct rlc_cipher after;
    uint32_t activation_sn;
};

struct rlc_sdu {
    struct rlc_sdu *next;
    uint64_t due_us; /* of its arrival, and then of its acknowledgement */
    uint32_t sn;     /* counted from establishment; it does not wrap at 12 bits */
    bool lost;       /* UM and TM: it will not arrive */
    bool left;       /* UM and TM: it is past the point where the path can be cut */
    size_t length;
    uint8_t data[];
};

struct rlc_queue {
    struct rlc_sdu *head;
    struct rlc_sdu *tail;
    uint32_t count;
};

enum rlc_path {
    RLC_PATH_OPEN,
    RLC_PATH_NOT_READY, /* the far end is heard, but has no matching entity yet: AM and UM wait */
    RLC_PATH_CUT,       /* AM waits, UM and TM lose */
    RLC_PATH_GONE,      /* the same, also for what has left already */
};

struct rlc_entity;

/* What an entity asks of its surroundings. A callback may reset any entity, but free none. */
struct rlc_user {
    /* Sets `*far_end`, unless it returns NOT_READY or GONE. */
    enum rlc_path (*path)(struct rlc_entity *sender, struct rlc_entity **far_end);
    void (*arrived)(struct rlc_entity *sender, struct rlc_entity *receiver,
                    const struct rlc_sdu *sdu);
    /* This many SDUs have been acknowledged, or in UM and TM have gone. */
    void (*sent)(struct rlc_entity *sender, uint32_t count);
    /* The configured loss has taken a UM or TM SDU. */
    void (*lost)(struct rlc_entity *sender, const struct rlc_sdu *sdu);
};

struct rlc_entity {
    struct lab_world *world;
    const struct rlc_conditions *conditions;
    const struct rlc_user *user;
    struct lab_timer timer;
    uint64_t timer_due_us;

    uint8_t rb; /* 0 while it is not established */
    enum radio_rlc_mode mode;
    bool stopped;
    bool data_stalled; /* until rlc_wake() */
    bool acks_stalled;

    struct rlc_queue queue;
    struct rlc_sdu *flying;
    uint64_t transmitter_free_us;
    uint64_t last_arrival_us;
    uint32_t tx_sn; /* of the next SDU submitted */
    uint32_t rx_sn; /* of the next one expected */
    struct rlc_ciphering tx_ciphering;
    struct rlc_ciphering rx_ciphering;
};

/* ---- SDUs ---- */

/* `header` and then `data`, for free(). */
struct rlc_sdu *rlc_sdu_create(const uint8_t *header, size_t header_length, const uint8_t *data,
                               size_t length);
void rlc_queue_push(struct rlc_queue *queue, struct rlc_sdu *sdu);
/* NULL if it is empty. */
struct rlc_sdu *rlc_queue_pop(struct rlc_queue *queue);
void rlc_queue_clear(struct rlc_queue *queue);

/* ---- Entities ---- */

void rlc_init(struct rlc_entity *entity, struct lab_world *world,
              const struct rlc_conditions *conditions, const struct rlc_user *user);

/* Also re-establishes (9.7.7): all that it holds is discarded. An HFN is 20 bits. */
void rlc_establish(struct rlc_entity *entity, uint8_t rb, enum radio_rlc_mode mode,
                   struct rlc_key key, uint32_t tx_hfn, uint32_t rx_hfn);
/* Harmless if it is not established. */
void rlc_release(struct rlc_entity *entity);

/* Takes the SDU. */
void rlc_send(struct rlc_entity *entity, struct rlc_sdu *sdu);

/* Nothing more passes in either direction, not even what is in the air. Nothing is discarded. */
void rlc_stop(struct rlc_entity *entity);
void rlc_continue(struct rlc_entity *entity);

/* The path may have opened: sends again whatever waits for it. Makes no callback. */
void rlc_wake(struct rlc_entity *entity);

/* ---- Ciphering ---- */

struct rlc_key rlc_key_make(const uint8_t ck[16], uint8_t algorithm, uint8_t domain);

struct rlc_cipher rlc_cipher_at(const struct rlc_ciphering *ciphering, uint32_t sn);

/* Of the next SDU. */
uint32_t rlc_tx_count_c(const struct rlc_entity *entity);
uint32_t rlc_rx_count_c(const struct rlc_entity *entity);

static inline uint32_t rlc_tx_hfn(const struct rlc_entity *entity)
{
    return rlc_tx_count_c(entity) >> RLC_SN_BITS;
}

static inline uint32_t rlc_rx_hfn(const struct rlc_entity *entity)
{
    return rlc_rx_count_c(entity) >> RLC_SN_BITS;
}

/* From `sn` on, a new key, with the HFN loaded from START. */
void rlc_ciphering_change(struct rlc_ciphering *ciphering, uint32_t sn, struct rlc_key key,
                          uint32_t start);
/* At once, another key or algorithm. COUNT-C goes on. */
void rlc_set_key(struct rlc_entity *entity, struct rlc_key key);

/* The SN nearest to `near` that ends in these 12 bits. */
uint32_t rlc_expand_sn(uint32_t near, uint16_t sn);

#endif
