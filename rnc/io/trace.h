/* A capture file of the M3UA and GTP-U that rncd sends and receives, for all UEs or for one. */
#ifndef RNC_IO_TRACE_H
#define RNC_IO_TRACE_H

#include <pthread.h>
#include <stdatomic.h>
#include <sys/queue.h>

#include "rnc/io/capture.h"
#include "rnc/oam/host.h"

/* Start it as TRACE_INITIALISER. The lock is taken only while a trace is on. */
struct trace {
    atomic_bool on;
    pthread_mutex_t lock;
    struct capture *capture;
    uint64_t packets;
    char imsi[OAM_IMSI_SIZE]; /* "" for all */

    struct oam_trace_subject subject;
    /* A message may itself tie a connection to the IMSI, so it waits for the end of the turn. */
    STAILQ_HEAD(, undecided_message) undecided;
};

#define TRACE_INITIALISER                                                                          \
    {                                                                                              \
        .lock = PTHREAD_MUTEX_INITIALIZER                                                          \
    }

/* ---- Any thread ---- */

static inline bool trace_is_on(const struct trace *trace)
{
    return atomic_load_explicit(&trace->on, memory_order_relaxed);
}

/* The datagram's header part holds at least the fixed GTP header, if there is one. */
void trace_gtpu(struct trace *trace, const struct ip_endpoint *from, bool sent,
                const struct datagram *datagram);
void trace_flush(struct trace *trace);

/* ---- The control thread ---- */

bool trace_start(struct trace *trace, const char *file, const char *imsi,
                 char error[OAM_ERROR_SIZE]);
bool trace_stop(struct trace *trace, uint64_t *packets, char error[OAM_ERROR_SIZE]);

/* The hop's time is filled in here. */
void trace_m3ua(struct trace *trace, const struct capture_hop *hop, bool sent, uint16_t stream,
                const uint8_t *message, size_t length);

/* For a trace of one IMSI, at the end of each turn and before its messages leave. */
void trace_follow(struct trace *trace, const struct oam_trace_subject *subject);

#endif
