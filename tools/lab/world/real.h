/* The real world's insides, shared by real.c, daemon.c and core_process.c. */
#ifndef TOOLS_LAB_WORLD_REAL_H
#define TOOLS_LAB_WORLD_REAL_H

#include <ev.h>
#include <limits.h>

#include "tools/lab/world/sandbox.h"
#include "tools/lab/world/state.h"
#include "tools/lab/world/trace.h"
#include "tools/lab/world/wire.h"

/* A connection to one of an rncd's Unix sockets, made as soon as that is there. */
struct lab_connection {
    struct lab_rnc *rnc;
    struct lab_stream_end *stream; /* NULL for OAM */
    struct lab_bytes *input, *output;
    bool connected;
    ev_io reader, writer;
    struct lab_timer retry;
};

struct lab_usage {
    long long bytes, descriptors;
};

struct lab_daemon {
    struct lab_rnc *rnc;
    ev_child child;
    int stop_signal; /* that the lab has sent it, or 0 */
    bool ended_badly;
    struct lab_bytes oam_output;
    struct lab_connection oam;
    struct lab_connection radio[LAB_MAX_WORKERS];
    struct lab_request trace_request;
    bool has_deaf_client;
    int deaf_client;
    struct lab_usage noted;
};

struct lab_core_process {
    struct lab_world *world; /* NULL if it was never started */
    const struct lab_node *node;
    ev_child child;
    bool running;
    int stop_signal;
    struct lab_channel channel;
};

struct lab_real {
    struct lab_backend backend;
    struct lab_world *world;
    struct lab_sandbox sandbox;
    char rncd_path[PATH_MAX];
    uint64_t started_us; /* on the monotonic clock */

    struct ev_loop *loop;
    ev_timer alarm;
    ev_signal signals[3];
    struct lab_wire wire;
    struct lab_daemon daemons[LAB_MAX_NODES];
    struct lab_core_process core_processes[LAB_MAX_NODES];

    struct capture *merged;
    struct lab_trace *traces;
    size_t trace_count;
    struct lab_timer trace_timer;
};

static inline struct lab_real *lab_real_of(const struct lab_world *world)
{
    return LAB_OWNER(world->backend, struct lab_real, backend);
}

/* Reads the clock into the world. */
void lab_real_tick(struct lab_world *world);
/* Adds a trace of this RNC, or of the lab if it is NULL, and returns its file's path. */
const char *lab_real_add_trace(struct lab_world *world, const struct lab_node *rnc);
/* What a wire has to tell, in this process or another. */
void lab_real_take_note(struct lab_world *world, const struct lab_note *note, const uint8_t *data);
/* A child must end as it was told to by `stop_signal`, and not before. False after a violation. */
bool lab_real_judge_exit(struct lab_world *world, const struct lab_node *node, int status,
                         int stop_signal);

/* Fills in the back end's functions that deal with an rncd. */
void lab_daemon_install(struct lab_backend *backend);
/* Writes what waits for the daemon's sockets. */
void lab_daemon_flush(struct lab_daemon *daemon);
/* Whether layer 2 reads the streams that are open now. */
void lab_daemon_read_radio(struct lab_daemon *daemon, bool reading);
/* An OAM client that asks for much and reads nothing, until the daemon ends. One at most. */
bool lab_daemon_add_deaf_client(struct lab_daemon *daemon);

/* NULL unless the world is real and the node is to have one. */
struct lab_core_process *lab_core_process_of(const struct lab_world *world,
                                             const struct lab_node *node);
/* Does nothing if it is running. */
void lab_core_process_start(struct lab_world *world, const struct lab_node *node);
/* SIGKILL. Nothing more is heard of it, and `running` turns false later. */
void lab_core_process_kill(struct lab_core_process *process);
/* Tells it to end, and waits for that. */
void lab_core_process_stop(struct lab_core_process *process);

#endif
