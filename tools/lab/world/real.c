/* The real world: the wall clock, UDP and SCTP on loopback, and rncd processes. */
#include "tools/lab/world/real.h"

#include <errno.h>
#include <linux/sock_diag.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "iu/sigtran/sigtran.h"
#include "rnc/io/capture.h"
#include "rnc/io/gtpu_socket.h"
#include "rnc/io/socket.h"

#define SOCKET_BUFFER_BYTES (32 * 1024 * 1024)
#define DATAGRAMS_PER_TURN  1024
#define TRACE_INTERVAL_US   (5 * LAB_MS)

struct lab_real_port {
    ev_io watcher;
    struct lab_port *port;
};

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

/* ---- UDP ---- */

static void on_datagram(struct ev_loop *loop, ev_io *watcher, int events)
{
    const struct lab_port *port = LAB_OWNER(watcher, struct lab_real_port, watcher)->port;
    uint8_t data[RADIO_MAX_BODY];

    (void)loop, (void)events;
    for (unsigned i = 0; i < DATAGRAMS_PER_TURN; i++) {
        union socket_address address;
        socklen_t size = sizeof(address);
        struct ip_endpoint from;
        ssize_t got = recvfrom(watcher->fd, data, sizeof(data), 0, &address.any, &size);
        if (got < 0 || !socket_address_to_endpoint(&address, &from))
            return;
        lab_real_tick(port->world);
        lab_network_udp(port->world, &from, &port->socket->local, NULL, 0, data, (size_t)got);
    }
}

/* The daemons are this user's too, so they get the same. */
static bool buffers_are_small(void)
{
    const int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    const int granted = socket_set_receive_buffer(fd, GTPU_SOCKET_SMALL_BYTES);

    close(fd);
    return granted < GTPU_SOCKET_SMALL_BYTES;
}

static bool port_open(struct lab_port *port)
{
    char text[SOCKET_ENDPOINT_TEXT_SIZE];
    int fd = socket_bind_udp(&port->socket->local, false);

    if (fd < 0) {
        const char *cause = strerror(errno);
        lab_violation(port->world, NULL, "cannot bind %s: %s",
                      socket_endpoint_format(&port->socket->local, text), cause);
        return false;
    }
    socket_set_receive_buffer(fd, SOCKET_BUFFER_BYTES);
    socket_set_send_buffer(fd, SOCKET_BUFFER_BYTES);
    port->real = lab_alloc(sizeof(*port->real));
    port->real->port = port;
    ev_io_init(&port->real->watcher, on_datagram, fd, EV_READ);
    ev_io_start(lab_real_of(port->world)->loop, &port->real->watcher);
    return true;
}

/* A loss in the lab's own socket must not pass for the RNC's. */
static void port_close(struct lab_port *port)
{
    uint32_t memory[SK_MEMINFO_VARS] = {0};
    socklen_t size = sizeof(memory);
    int fd = port->real->watcher.fd;

    if (getsockopt(fd, SOL_SOCKET, SO_MEMINFO, memory, &size) == 0 && memory[SK_MEMINFO_DROPS] > 0)
        lab_violation(port->world, NULL,
                      "the lab's own socket dropped %u datagrams; raise net.core.rmem_max, or "
                      "send less",
                      memory[SK_MEMINFO_DROPS]);
    ev_io_stop(lab_real_of(port->world)->loop, &port->real->watcher);
    close(fd);
    free(port->real);
}

static void udp_arrive(struct lab_world *world, const struct ip_endpoint *from,
                       const struct ip_endpoint *to, const uint8_t *data, size_t length)
{
    const struct lab_port *port = lab_port_find(world, from);
    union socket_address address;
    socklen_t size = socket_address_from_endpoint(&address, to);

    if (port && sendto(port->real->watcher.fd, data, length, 0, &address.any, size) < 0)
        lab_violation(world, NULL, "the lab cannot send a datagram: %s", strerror(errno));
}

/* ---- SCTP. The lab's end of each link has the transport's link number 2 * plan + side. ---- */

static unsigned link_number(const struct lab_link_end *end)
{
    return 2 * end->plan + (end > end->peer);
}

static struct lab_link_end *end_of(struct sctp_user *user, unsigned link)
{
    struct lab_world *world = LAB_OWNER(user, struct lab_real, sctp_user)->world;
    lab_real_tick(world);
    return &world->network.link_ends[link / 2][link % 2];
}

static void on_link_up(struct sctp_user *user, unsigned link, uint16_t streams)
{
    lab_link_set_state(end_of(user, link)->peer, true, streams);
    lab_link_set_state(end_of(user, link), true, streams);
}

static void on_link_down(struct sctp_user *user, unsigned link, const char *reason)
{
    struct lab_link_end *end = end_of(user, link);
    lab_debug(end->world, "%s lost its link to %s: %s", end->node->name, end->peer->node->name,
              reason);
    lab_link_set_state(end->peer, false, 0);
    lab_link_set_state(end, false, 0);
}

static void on_link_message(struct sctp_user *user, unsigned link, uint16_t stream,
                            const uint8_t *message, size_t length)
{
    lab_network_sctp(end_of(user, link)->peer, stream, message, length);
}

static struct sctp_address_list addresses_of(const struct lab_node *node, uint16_t port)
{
    if (node->paths[0].length == 0)
        return (struct sctp_address_list){1, {node->address}, port};
    return (struct sctp_address_list){LAB_PATHS, {node->paths[0], node->paths[1]}, port};
}

static void link_changed(struct lab_link_end *end)
{
    struct lab_real *real = lab_real_of(end->world);
    bool server = end > end->peer;
    struct sctp_link_config config = {
        .server = server,
        .local = addresses_of(end->node, server ? M3UA_PORT : 0),
        .remote = addresses_of(end->peer->node, server ? 0 : M3UA_PORT),
    };
    char error[SCTP_ERROR_SIZE];

    if (!end->user) {
        sctp_link_remove(real->sctp, link_number(end));
        lab_link_set_state(end->peer, false, 0);
    } else if (!sctp_link_add(real->sctp, link_number(end), &config, error)) {
        lab_violation(end->world, NULL, "%s cannot open its link: %s", end->node->name, error);
    }
}

static void link_abort(struct lab_link_end *end)
{
    sctp_link_abort(lab_real_of(end->world)->sctp, link_number(end));
}

static void link_arrive(struct lab_link_end *end, uint16_t stream, const uint8_t *data,
                        size_t length)
{
    if (end->peer->user)
        sctp_link_send(lab_real_of(end->world)->sctp, link_number(end->peer), stream, data, length);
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

static void destroy(struct lab_world *world)
{
    struct lab_real *real = lab_real_of(world);

    finish_traces(real);
    if (real->sctp)
        sctp_transport_destroy(real->sctp);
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
    static const struct sctp_callbacks callbacks = {on_link_up, on_link_down, on_link_message,
                                                    NULL};
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    char error[SCTP_ERROR_SIZE] = "no event loop";

    real->loop = ev_default_loop(0);
    real->sctp_user.callbacks = &callbacks;
    if (real->loop) {
        ev_set_userdata(real->loop, real);
        ev_init(&real->alarm, on_alarm);
        for (unsigned i = 0; i < LAB_COUNT(signals); i++) {
            ev_signal_init(&real->signals[i], on_signal, signals[i]);
            ev_signal_start(real->loop, &real->signals[i]);
        }
        real->sctp =
            sctp_transport_create(real->loop, real->world->options.sctp, &real->sctp_user, error);
    }
    if (!real->sctp)
        lab_violation(real->world, NULL, "cannot use SCTP: %s", error);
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
