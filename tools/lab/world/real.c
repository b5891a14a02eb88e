/* The real world: the wall clock, UDP and SCTP on loopback, and rncd processes. */
#include "tools/lab/world/real.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "iu/sigtran/sigtran.h"
#include "rnc/io/capture.h"
#include "rnc/io/gtpu_socket.h"
#include "rnc/io/socket.h"

#define TRACE_INTERVAL_US (5 * LAB_MS)

/* ---- Time ---- */

static uint64_t read_clock_us(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * LAB_SECOND + (uint64_t)now.tv_nsec / 1000;
}

void lab_real_tick(struct lab_world *world)
{
    world->now_us = read_clock_us(CLOCK_MONOTONIC) - lab_real_of(world)->started_us;
}

static void on_alarm(struct ev_loop *loop, ev_timer *watcher, int events)
{
    (void)loop, (void)watcher, (void)events;
}

static void on_signal(struct ev_loop *loop, ev_signal *watcher, int events)
{
    struct lab_world *world = ((struct lab_real *)ev_userdata(loop))->world;
    (void)events;
    if (world->awaits_signal) {
        world->awaits_signal = false;
        return;
    }
    if (!world->interrupted)
        lab_violation(world, NULL, "stopped by a signal: %s", strsignal(watcher->signum));
    world->interrupted = true;
}

static void turn(struct lab_world *world, uint64_t limit_us)
{
    struct lab_real *real = lab_real_of(world);

    for (unsigned i = 0; i < world->topology.node_count; i++)
        lab_daemon_flush(&real->daemons[i]);
    ev_now_update(real->loop);
    lab_real_tick(world);

    uint64_t wake_us = lab_timers_next_us(world) < limit_us ? lab_timers_next_us(world) : limit_us;
    if (wake_us > world->now_us) {
        ev_timer_set(&real->alarm, (double)(wake_us - world->now_us) / LAB_SECOND, 0);
        ev_timer_start(real->loop, &real->alarm);
    }
    ev_run(real->loop, wake_us > world->now_us ? EVRUN_ONCE : EVRUN_NOWAIT);
    ev_timer_stop(real->loop, &real->alarm);

    lab_real_tick(world);
    while (lab_timers_next_us(world) <= world->now_us)
        lab_timers_fire_next(world);
}

/* ---- Sockets. The lab's end of each link has the wire's link number 2 * plan + side. ---- */

/* The daemons are this user's too, so they get the same. */
static bool buffers_are_small(void)
{
    const int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    const int granted = socket_set_receive_buffer(fd, GTPU_SOCKET_SMALL_BYTES);

    close(fd);
    return granted < GTPU_SOCKET_SMALL_BYTES;
}

void lab_real_take_note(struct lab_world *world, const struct lab_note *note, const uint8_t *data)
{
    struct lab_link_end *end = &world->network.link_ends[note->link / 2][note->link % 2];

    lab_real_tick(world);
    if (note->kind == LAB_NOTE_DATAGRAM) {
        /* Another process may have heard it before it learnt that the port is closed. */
        if (lab_port_find(world, &note->local))
            lab_network_udp(world, &note->remote, &note->local, NULL, 0, data, note->length);
    } else if (note->kind == LAB_NOTE_MESSAGE) {
        lab_network_sctp(end->peer, note->stream, data, note->length);
    } else if (note->kind == LAB_NOTE_TROUBLE) {
        lab_violation(world, NULL, "%s", (const char *)data);
    } else if (end->user) {
        if (note->kind == LAB_NOTE_LINK_DOWN)
            lab_debug(world, "%s lost its link to %s: %s", end->node->name, end->peer->node->name,
                      (const char *)data);
        lab_link_set_state(end->peer, note->kind == LAB_NOTE_LINK_UP, note->stream);
        lab_link_set_state(end, note->kind == LAB_NOTE_LINK_UP, note->stream);
    }
}

static void on_note(struct lab_wire *wire, const struct lab_note *note, const uint8_t *data)
{
    lab_real_take_note(LAB_OWNER(wire, struct lab_real, wire)->world, note, data);
}

/* To whichever process has the node's sockets. */
static bool order(struct lab_world *world, const struct lab_node *node, const struct lab_note *note,
                  const uint8_t *data)
{
    struct lab_core_process *process = lab_core_process_of(world, node);

    if (!process)
        return lab_wire_obey(&lab_real_of(world)->wire, note, data);
    lab_channel_send(&process->channel, note, data);
    return true;
}

static bool order_port(struct lab_world *world, const struct lab_note *note, const uint8_t *data)
{
    return order(world, lab_node_by_address(&world->topology, &note->local.address), note, data);
}

static bool port_open(struct lab_port *port)
{
    return order_port(port->world,
                      &(struct lab_note){LAB_NOTE_OPEN_PORT, .local = port->socket->local}, NULL);
}

static void port_close(struct lab_port *port)
{
    order_port(port->world, &(struct lab_note){LAB_NOTE_CLOSE_PORT, .local = port->socket->local},
               NULL);
}

static void udp_arrive(struct lab_world *world, const struct ip_endpoint *from,
                       const struct ip_endpoint *to, const uint8_t *data, size_t length)
{
    order_port(world,
               &(struct lab_note){LAB_NOTE_DATAGRAM, .local = *from, .remote = *to,
                                  .length = (uint32_t)length},
               data);
}

static void order_link(const struct lab_link_end *end, struct lab_note note, const uint8_t *data)
{
    note.link = (uint16_t)(2 * end->plan + (end > end->peer));
    order(end->world, end->node, &note, data);
}

static struct sctp_address_list addresses_of(const struct lab_node *node, uint16_t port)
{
    if (node->paths[0].length == 0)
        return (struct sctp_address_list){1, {node->address}, port};
    return (struct sctp_address_list){LAB_PATHS, {node->paths[0], node->paths[1]}, port};
}

static void link_changed(struct lab_link_end *end)
{
    bool server = end > end->peer;
    struct sctp_link_config config = {
        .server = server,
        .local = addresses_of(end->node, server ? M3UA_PORT : 0),
        .remote = addresses_of(end->peer->node, server ? 0 : M3UA_PORT),
        .max_sent_message = LAB_MAX_SCTP_MESSAGE,
    };

    if (end->user) {
        order_link(end, (struct lab_note){LAB_NOTE_ADD_LINK, .length = sizeof(config)},
                   (const uint8_t *)&config);
    } else {
        order_link(end, (struct lab_note){.kind = LAB_NOTE_REMOVE_LINK}, NULL);
        lab_link_set_state(end->peer, false, 0);
    }
}

static void link_abort(struct lab_link_end *end)
{
    order_link(end, (struct lab_note){.kind = LAB_NOTE_ABORT_LINK}, NULL);
}

static void link_arrive(struct lab_link_end *end, uint16_t stream, const uint8_t *data,
                        size_t length)
{
    if (end->peer->user)
        order_link(
            end->peer,
            (struct lab_note){LAB_NOTE_MESSAGE, .stream = stream, .length = (uint32_t)length},
            data);
}

/* ---- Traces and the capture ---- */

const char *lab_real_add_trace(struct lab_world *world, const struct lab_node *rnc)
{
    struct lab_real *real = lab_real_of(world);

    real->traces = lab_grow(real->traces, real->trace_count, sizeof(*real->traces));
    struct lab_trace *trace = &real->traces[real->trace_count++];
    *trace = (struct lab_trace){.world = world, .rnc = rnc};
    snprintf(trace->path, sizeof(trace->path), "%s/%zu.pcap", world->folder, real->trace_count);
    return trace->path;
}

static void follow_traces(struct lab_timer *timer)
{
    struct lab_real *real = LAB_OWNER(timer, struct lab_real, trace_timer);

    for (size_t i = 0; i < real->trace_count; i++)
        if (real->traces[i].rnc)
            lab_trace_follow(&real->traces[i]);
    lab_timer_start(real->world, timer, TRACE_INTERVAL_US);
}

static void report_capture_error(struct lab_world *world)
{
    lab_violation(world, NULL, "cannot write %s: %s", world->options.pcap_path, strerror(errno));
}

static void start_capture(struct lab_real *real)
{
    struct lab_world *world = real->world;

    real->merged = capture_open(world->options.pcap_path);
    world->misconfigured = !real->merged;
    if (real->merged)
        world->capture = capture_open(lab_real_add_trace(world, NULL));
    if (!world->capture)
        report_capture_error(world);
}

static void finish_traces(struct lab_real *real)
{
    struct lab_world *world = real->world;

    follow_traces(&real->trace_timer);
    lab_timer_stop(world, &real->trace_timer);
    for (size_t i = 0; i < real->trace_count; i++)
        lab_trace_close(&real->traces[i]);

    if (world->capture && !capture_close(world->capture))
        report_capture_error(world);
    world->capture = NULL;
    if (real->merged) {
        lab_traces_merge(real->traces, real->trace_count, real->merged);
        if (!capture_close(real->merged))
            report_capture_error(world);
    }
    for (size_t i = 0; i < real->trace_count; i++)
        lab_trace_close(&real->traces[i]);
    free(real->traces);
}

/* ---- Life ---- */

bool lab_real_judge_exit(struct lab_world *world, const struct lab_node *node, int status,
                         int stop_signal)
{
    if (WIFSIGNALED(status) ? WTERMSIG(status) == stop_signal
                            : stop_signal != 0 && WEXITSTATUS(status) == 0)
        return true;
    if (WIFSIGNALED(status))
        lab_violation(world, NULL, "%s died: %s", node->name, strsignal(WTERMSIG(status)));
    else
        lab_violation(world, NULL, "%s exited with status %d", node->name, WEXITSTATUS(status));
    return false;
}

static void destroy(struct lab_world *world)
{
    struct lab_real *real = lab_real_of(world);

    for (unsigned i = 0; i < LAB_MAX_NODES; i++)
        lab_core_process_stop(&real->core_processes[i]);
    finish_traces(real);
    lab_wire_close(&real->wire);
    if (real->loop) {
        for (unsigned i = 0; i < LAB_COUNT(real->signals); i++)
            ev_signal_stop(real->loop, &real->signals[i]);
        ev_loop_destroy(real->loop);
    }
    lab_sandbox_close(&real->sandbox);
    free(real);
}

static void start_loop(struct lab_real *real)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};

    real->loop = ev_default_loop(0);
    real->wire.tell = on_note;
    if (real->loop) {
        ev_set_userdata(real->loop, real);
        ev_init(&real->alarm, on_alarm);
        for (unsigned i = 0; i < LAB_COUNT(signals); i++) {
            ev_signal_init(&real->signals[i], on_signal, signals[i]);
            ev_signal_start(real->loop, &real->signals[i]);
        }
    }
    if (!lab_wire_open(&real->wire, real->loop, real->world->options.sctp))
        return;
    for (unsigned i = 0; i < real->world->topology.node_count; i++)
        if (real->world->topology.nodes[i].has_own_process)
            lab_core_process_start(real->world, &real->world->topology.nodes[i]);
}

void lab_real_create(struct lab_world *world)
{
    struct lab_real *real = lab_alloc(sizeof(*real));

    real->backend = (struct lab_backend){
        .turn = turn,
        .destroy = destroy,
        .port_open = port_open,
        .port_close = port_close,
        .udp_arrive = udp_arrive,
        .link_changed = link_changed,
        .link_abort = link_abort,
        .link_arrive = link_arrive,
    };
    lab_daemon_install(&real->backend);
    real->world = world;
    real->trace_timer.fire = follow_traces;
    real->started_us = read_clock_us(CLOCK_MONOTONIC);
    world->epoch_us = read_clock_us(CLOCK_REALTIME);
    world->backend = &real->backend;
    world->small_buffers = buffers_are_small();

    if (!lab_sandbox_open(world, &real->sandbox))
        return;
    if (!lab_sibling_program("rncd", real->rncd_path, sizeof(real->rncd_path))) {
        lab_violation(world, NULL, "cannot run %s; put rncd beside rnc-lab, or use --virtual",
                      real->rncd_path);
        return;
    }
    lab_topology_finish(&world->topology, &real->sandbox.network);
    start_loop(real);
    if (world->options.pcap_path)
        start_capture(real);
    if (world->options.watch_iur)
        lab_timer_start(world, &real->trace_timer, TRACE_INTERVAL_US);
}
