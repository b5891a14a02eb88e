/* Packet buffers: a pool for each thread, and lists that only one thread touches. */
#ifndef PDCP_PACKET_H
#define PDCP_PACKET_H

#include <stddef.h>
#include <stdint.h>

#include "pdcp/queue.h"

/* The largest Maximum SDU Size that RANAP can ask for: 32,768 bits. */
#define PDCP_MAX_SDU      4096
#define PDCP_SIZE_CLASSES 4

/* What came with an SDU. */
struct pdcp_label {
    uint64_t sender; /* a digest of the address that it came from */
    uint16_t gtp_sn;
    uint16_t pdcp_sn;
    bool has_gtp_sn;
    bool has_pdcp_sn;
    bool end_marker; /* no SDU: the forwarded stream ends here */
    bool gone_ahead; /* it was forwarded while it waited behind a gap */
};

struct pdcp_packet {
    union {
        struct pdcp_entry entry;
        struct pdcp_packet *children[2]; /* while it is in a pdcp_sorted */
    };
    struct pdcp_packet *next;
    struct pdcp_pool *pool;
    struct pdcp_label label;
    uint16_t number; /* its key in a pdcp_sorted */
    uint16_t length;
    uint8_t size_class;
    uint8_t sdu[];
};

struct pdcp_pool {
    struct {
        uint8_t *memory;
        size_t carved; /* the rest has never been touched, and is not resident */
        struct pdcp_packet *free;
    } classes[PDCP_SIZE_CLASSES];
    size_t limit_bytes;
    size_t used_bytes;
    size_t used_packets;
    struct pdcp_queue returned; /* freed by other threads */
};

/* Reserves address space only. False if even that cannot be had. */
bool pdcp_pool_init(struct pdcp_pool *pool, size_t limit_bytes);
void pdcp_pool_destroy(struct pdcp_pool *pool);

/* Takes back what other threads have freed. */
void pdcp_pool_collect(struct pdcp_pool *pool);

/* A copy of the SDU, or null if it is too long or the pool is spent. Never calls malloc. */
struct pdcp_packet *pdcp_packet_new(struct pdcp_pool *pool, const struct pdcp_label *label,
                                    const uint8_t *sdu, size_t length);

/*
 * `own` is the calling thread's pool, which need not be the one that the packet came from. Returns
 * whether that other pool's thread should be told to collect.
 */
bool pdcp_packet_free(struct pdcp_pool *own, struct pdcp_packet *packet);

/* What a packet takes from its pool. Limits count this, so that tiny packets cannot evade them. */
size_t pdcp_packet_cost(const struct pdcp_packet *packet);

struct pdcp_list {
    struct pdcp_packet *head;
    struct pdcp_packet *tail;
};

void pdcp_list_append(struct pdcp_list *list, struct pdcp_packet *packet);

/* At the front if `after` is null. */
void pdcp_list_insert_after(struct pdcp_list *list, struct pdcp_packet *after,
                            struct pdcp_packet *packet);

/* Null if the list is empty. */
struct pdcp_packet *pdcp_list_pop(struct pdcp_list *list);

#endif
