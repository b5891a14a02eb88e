/* One production engine, run in this process on the world's clock. */
#ifndef TOOLS_LAB_WORLD_HOST_H
#define TOOLS_LAB_WORLD_HOST_H

#include "rnc/engine.h"
#include "tools/lab/world/state.h"

#define LAB_LOG_LINES     20
#define LAB_LOG_LINE_SIZE 240

struct lab_host_worker {
    struct worker_io io;
    struct lab_host *host;
    struct worker *worker;
    struct lab_stream_end *stream;
    bool radio_up; /* in the engine's eyes */
    struct lab_timer timer;
};

struct lab_deferred {
    struct rcu_head *head;
    void (*done)(struct rcu_head *head);
};

struct lab_host {
    struct rnc_io io;
    struct lab_rnc *rnc;
    struct rnc *engine; /* NULL while it is not running */
    struct lab_timer timer;
    struct lab_timer answer_timer;
    struct lab_host_worker workers[LAB_MAX_WORKERS];
    struct lab_link_end *links[CONFIG_MAX_LINKS]; /* by the configuration's index */
    struct lab_deferred *deferred;
    size_t deferred_count;
    struct lab_bytes requests;
    uint32_t allocation_failures_per_million;
    uint64_t radio_stalled_until_us;    /* layer 2 reads nothing before then */
    uint8_t rtp_owners[UINT16_MAX + 1]; /* by port: the worker, plus one */
    uint64_t log_count;
    char log[LAB_LOG_LINES][LAB_LOG_LINE_SIZE];
};

void lab_host_start(struct lab_host *host, struct lab_rnc *rnc, const struct config *config);
/* Tells the radio side. The caller sees to the links. */
void lab_host_stop(struct lab_host *host);

void lab_host_link_state(struct lab_host *host, const struct lab_link_end *end, bool up);
void lab_host_link_receive(struct lab_host *host, const struct lab_link_end *end, uint16_t stream,
                           const uint8_t *data, size_t length);
void lab_host_udp_receive(struct lab_host *host, uint16_t port, const struct ip_endpoint *from,
                          const uint8_t *data, size_t length);
void lab_host_oam_request(struct lab_host *host, const char *line, size_t length);
/* Has the worker look at its stream. */
void lab_host_wake(struct lab_host *host, unsigned worker);

/* The host of an RNC of a virtual world. */
struct lab_host *lab_virtual_host(const struct lab_rnc *rnc);

#endif
