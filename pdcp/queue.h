/*
 * The lock-free queue through which packets and orders reach a RAB: any thread may push, and one
 * thread pops. It is intrusive, so an idle queue costs two pointers and a push allocates nothing.
 */
#ifndef PDCP_QUEUE_H
#define PDCP_QUEUE_H

#include <stdbool.h>
#include <stdint.h>

#include <urcu/wfcqueue.h>

struct pdcp_entry {
    struct cds_wfcq_node node;
    uint8_t kind; /* the queue's user says what the entry is part of; 0 is a packet */
};

#define PDCP_ENTRY_PACKET 0

struct pdcp_queue {
    struct __cds_wfcq_head head;
    struct cds_wfcq_tail tail;
};

void pdcp_queue_init(struct pdcp_queue *queue);

/* Wait-free. Returns whether the queue was empty, which is when its consumer may be asleep. */
bool pdcp_queue_push(struct pdcp_queue *queue, struct pdcp_entry *entry);

/* The consumer's side. Both give null if the queue is empty. */
struct pdcp_entry *pdcp_queue_peek(struct pdcp_queue *queue);
struct pdcp_entry *pdcp_queue_pop(struct pdcp_queue *queue);

bool pdcp_queue_is_empty(struct pdcp_queue *queue);

#endif
