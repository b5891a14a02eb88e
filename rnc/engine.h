/*
 * The engine's seam. Messages and the time go in; messages and the next deadline come out.
 * Nothing behind this header opens a socket, starts a thread or reads a clock, so the same engine
 * runs in rncd and on the lab's virtual clock.
 *
 * The `rnc_` functions belong to the control thread, and the `worker_` functions to that worker's
 * thread. One thread may play all the parts. Where there are several, each is registered with
 * liburcu (memb flavour). No callback may call back into the engine.
 */
#ifndef RNC_ENGINE_H
#define RNC_ENGINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "iu/address.h"
#include "rnc/config/config.h"

#define NO_DEADLINE   UINT64_MAX
#define GTPU_UDP_PORT 2152

struct rcu_head;
struct rnc;
struct worker;

/* What the engine asks of its host. Embed it. */
struct rnc_io {
    /* `link` is an index into the configuration's links. The PPID is M3UA's. */
    void (*sctp_send)(struct rnc_io *io, unsigned link, uint16_t stream, const uint8_t *data,
                      size_t length);
    /* The host answers later with rnc_link_down(), and lets the association come up again. */
    void (*sctp_abort)(struct rnc_io *io, unsigned link);
    /* One line of JSON for an OAM client, without its newline. */
    void (*oam_send)(struct rnc_io *io, uint32_t client, const char *line, size_t length);
    void (*log)(struct rnc_io *io, enum log_level level, const char *line);
    /* Unpredictable, except on a virtual clock: TEIDs and FRESH come from here. */
    uint32_t (*random)(struct rnc_io *io);
    /* Calls `done` from any thread, once every RCU reader that is running now has finished. */
    void (*after_grace_period)(struct rnc_io *io, struct rcu_head *head,
                               void (*done)(struct rcu_head *head));
    /* From any thread: see that rnc_run() or that worker's worker_run() is called soon. */
    void (*wake_control)(struct rnc_io *io);
    void (*wake_worker)(struct rnc_io *io, unsigned worker);
    /* Optional. A UE's data waits for the orders just given: put off no wake-up any longer. */
    void (*hurry_workers)(struct rnc_io *io);
    /* Optional, from any thread. True makes an allocation fail, which tests use to walk the error
     * paths. */
    bool (*deny_allocation)(struct rnc_io *io);
};

/* A datagram in two parts, so that the payload need not be moved to put a header before it. */
struct datagram {
    uint16_t local_port; /* GTPU_UDP_PORT, or an RTP port; the local address is of `to`'s family */
    struct ip_endpoint to;
    const uint8_t *header;
    size_t header_length;
    const uint8_t *payload;
    size_t payload_length;
    bool to_rnc; /* forwarded: `header` holds a TEID that may name a worker of another rncd */
};

/* What one worker asks of its host. Embed it. */
struct worker_io {
    /* The bytes are valid during the call alone. Datagrams to one endpoint keep their order. */
    void (*udp_send)(struct worker_io *io, const struct datagram *datagram);
    /* Optional. Sends what has been batched, before another thread hears that it has gone. */
    void (*udp_flush)(struct worker_io *io);
    /* Optional. This RAB has had no room for a packet: the host may keep a flood away. */
    void (*rab_is_full)(struct worker_io *io, uint32_t teid);
    bool (*rtp_open)(struct worker_io *io, const struct ip_endpoint *local);
    void (*rtp_close)(struct worker_io *io, uint16_t port);
};

/* ---- Control ---- */

/* Copies the configuration. `worker_ios` has one entry per worker. Null if memory is short. */
struct rnc *rnc_create(const struct config *config, struct rnc_io *io,
                       struct worker_io *const *worker_ios, uint64_t now_us);

/* Frees everything and sends nothing. The workers have stopped, and no grace period is open. */
void rnc_destroy(struct rnc *rnc);

void rnc_link_up(struct rnc *rnc, unsigned link, uint16_t streams, uint64_t now_us);
void rnc_link_down(struct rnc *rnc, unsigned link, uint64_t now_us);
void rnc_link_receive(struct rnc *rnc, unsigned link, uint16_t stream, const uint8_t *data,
                      size_t length, uint64_t now_us);

/* One request line. The host numbers its clients from 1, and does not use a number twice. */
void rnc_oam_request(struct rnc *rnc, uint32_t client, const char *line, size_t length,
                     uint64_t now_us);
void rnc_oam_closed(struct rnc *rnc, uint32_t client);

/*
 * Takes the workers' reports and runs the timers that are due. Call it after any of the inputs
 * above, when woken, and at the deadline that it returns.
 */
uint64_t rnc_run(struct rnc *rnc, uint64_t now_us);

/*
 * Optional, for a host that can fall behind: all that arrived before `until_us` has been handed
 * over. A timer waits for something that may be in a socket already, so from the first call on none
 * expires beyond this time. The deadline then lies in the past, and the host reads on.
 */
void rnc_heard_until(struct rnc *rnc, uint64_t until_us);

/* ---- Workers ---- */

struct worker *rnc_worker(struct rnc *rnc, unsigned index);

/*
 * The low four bits of a TEID are the index of the worker that owns it. A packet given to another
 * worker still arrives, through the RAB's queue, but may overtake or be overtaken.
 */
#define TEID_WORKER_MASK 0xfU

void worker_udp_receive(struct worker *worker, uint16_t local_port, const struct ip_endpoint *from,
                        const uint8_t *data, size_t length, uint64_t now_us);

/*
 * Optional: G-PDUs with these TEIDs are about to come. With many RABs, each one's state is in main
 * memory, and fetching them all at once is far quicker than waiting for each in turn.
 */
void worker_expect_teids(const struct worker *worker, const uint32_t *teids, size_t count);

/* The worker's radio-port stream has opened or closed. Closing it loses the worker's UEs. */
void worker_radio_up(struct worker *worker, uint64_t now_us);
void worker_radio_down(struct worker *worker, uint64_t now_us);

/* Takes the whole frames at the start of `data`, and returns their length. Keep the rest. */
size_t worker_radio_receive(struct worker *worker, const uint8_t *data, size_t length,
                            uint64_t now_us);

/* The bytes that wait to be written to the stream, and how many of them have been. */
const uint8_t *worker_radio_output(const struct worker *worker, size_t *length);
void worker_radio_written(struct worker *worker, size_t length);

/* True once the peer has broken the protocol or stopped reading: close the stream. */
bool worker_radio_failed(const struct worker *worker);

struct socket_events {
    uint64_t unsent;     /* datagrams that the host could not send */
    uint64_t overflowed; /* that its socket had no room for */
    uint64_t shed;       /* that it kept away from flooded RABs */
    uint64_t floods;     /* how often it began to do so */
};

void worker_count_socket_events(struct worker *worker, const struct socket_events *events);

/* As rnc_heard_until(), for the worker's datagrams and its stream. */
void worker_heard_until(struct worker *worker, uint64_t until_us);

/*
 * Takes queued orders and packets, and runs the timers that are due. Call it after any of the
 * inputs above, when woken, and at the deadline that it returns; then write the radio output.
 */
uint64_t worker_run(struct worker *worker, uint64_t now_us);

#endif
