/* What daemon.c, which runs the process, shares with daemon_seam.c, which serves the engine. */
#ifndef RNC_IO_DAEMON_STATE_H
#define RNC_IO_DAEMON_STATE_H

#include <pthread.h>

#include "rnc/io/alarm.h"
#include "rnc/io/links.h"
#include "rnc/io/metrics_server.h"
#include "rnc/io/oam_server.h"
#include "rnc/io/worker_thread.h"

#define DAEMON_SIGNALS 3
#define DAEMON_LIMITS  4

struct daemon {
    struct rnc *rnc;
    struct rnc_io io;
    struct oam_host host;
    const char *config_path;

    struct ev_loop *loop;
    struct alarm alarm;
    ev_async wake;
    ev_signal signals[DAEMON_SIGNALS];
    uint64_t stop_by_us; /* NO_DEADLINE until it is told to stop */
    size_t ues_left;
    uint64_t limits_counted[DAEMON_LIMITS];

    struct links links;
    struct oam_server oam;
    struct metrics_server metrics;
    struct trace trace;

    struct listener radio;
    struct config_networks radio_peers;
    uint64_t refusal_logged_us;

    pthread_t control_thread;
    uint32_t workers_to_wake; /* bit N: worker N, once the control thread has had its turn */
    bool has_hurried;
    unsigned worker_count;
    struct worker_thread *workers[CONFIG_MAX_WORKERS];
};

/* Sets the callbacks of `io`, `host`, `oam` and `metrics`. */
void daemon_connect_seam(struct daemon *daemon);

/* Ends a turn of the control thread: wakes the workers to which it has given something. */
void daemon_wake_workers(struct daemon *daemon);

#endif
