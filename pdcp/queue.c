#include "pdcp/queue.h"

#include <stddef.h>

/* liburcu orders memory with instructions that ThreadSanitizer does not see. */
#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#define HAND_OVER(entry) __tsan_release(entry)
#define TAKE_OVER(entry) __tsan_acquire(entry)
#else
#define HAND_OVER(entry) ((void)0)
#define TAKE_OVER(entry) ((void)0)
#endif

static struct pdcp_entry *entry_of(struct cds_wfcq_node *node)
{
    if (node == NULL)
        return NULL;
    struct pdcp_entry *entry = caa_container_of(node, struct pdcp_entry, node);
    TAKE_OVER(entry);
    return entry;
}

void pdcp_queue_init(struct pdcp_queue *queue)
{
    __cds_wfcq_init(&queue->head, &queue->tail);
}

bool pdcp_queue_push(struct pdcp_queue *queue, struct pdcp_entry *entry)
{
    cds_wfcq_node_init(&entry->node);
    HAND_OVER(entry);
    return !cds_wfcq_enqueue(&queue->head, &queue->tail, &entry->node);
}

struct pdcp_entry *pdcp_queue_peek(struct pdcp_queue *queue)
{
    return entry_of(__cds_wfcq_first_blocking(&queue->head, &queue->tail));
}

struct pdcp_entry *pdcp_queue_pop(struct pdcp_queue *queue)
{
    return entry_of(__cds_wfcq_dequeue_blocking(&queue->head, &queue->tail));
}

bool pdcp_queue_is_empty(struct pdcp_queue *queue)
{
    return cds_wfcq_empty(&queue->head, &queue->tail);
}
