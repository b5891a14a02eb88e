#include "tools/lab/world/host.h"

#include <stdlib.h>
#include <string.h>

#define OAM_CLIENT 1

static struct lab_host *host_of(struct rnc_io *io)
{
    return LAB_OWNER(io, struct lab_host, io);
}

static struct lab_world *world_of(const struct lab_host *host)
{
    return host->rnc->world;
}

/* ---- What the engine asks for ---- */

static void send_sctp(struct rnc_io *io, unsigned link, uint16_t stream, const uint8_t *data,
                      size_t length)
{
    if (host_of(io)->links[link])
        lab_network_sctp(host_of(io)->links[link], stream, data, length);
}

static void abort_sctp(struct rnc_io *io, unsigned link)
{
    struct lab_host *host = host_of(io);
    if (host->links[link])
        world_of(host)->backend->link_abort(host->links[link]);
}

static void send_answer(struct rnc_io *io, uint32_t client, const char *line, size_t length)
{
    struct lab_host *host = host_of(io);
    (void)client;
    lab_bytes_append(&host->rnc->oam_input, (const uint8_t *)line, length);
    lab_bytes_append(&host->rnc->oam_input, (const uint8_t *)"\n", 1);
    lab_timer_hasten(world_of(host), &host->answer_timer);
}

static void write_log(struct rnc_io *io, enum log_level level, const char *line)
{
    struct lab_host *host = host_of(io);
    (void)level;
    lab_debug(world_of(host), "%s: %s", host->rnc->node->name, line);
    snprintf(host->log[host->log_count++ % LAB_LOG_LINES], LAB_LOG_LINE_SIZE, "%.3f ms: %s",
             (double)world_of(host)->now_us / LAB_MS, line);
}

static uint32_t draw_random(struct rnc_io *io)
{
    return lab_random(world_of(host_of(io)));
}

static void wake_control(struct rnc_io *io)
{
    lab_timer_hasten(world_of(host_of(io)), &host_of(io)->timer);
}

static void wake_worker(struct rnc_io *io, unsigned worker)
{
    lab_host_wake(host_of(io), worker);
}

/* With one thread, a grace period has passed once the engine has returned. */
static void defer(struct rnc_io *io, struct rcu_head *head, void (*done)(struct rcu_head *head))
{
    struct lab_host *host = host_of(io);
    host->deferred = lab_grow(host->deferred, host->deferred_count, sizeof(*host->deferred));
    host->deferred[host->deferred_count++] = (struct lab_deferred){head, done};
    wake_control(io);
}

static void end_grace_periods(struct lab_host *host)
{
    for (size_t i = 0; i < host->deferred_count; i++)
        host->deferred[i].done(host->deferred[i].head);
    host->deferred_count = 0;
}

static bool deny_allocation(struct rnc_io *io)
{
    return lab_chance(world_of(host_of(io)), host_of(io)->allocation_failures_per_million);
}

static void send_udp(struct worker_io *io, const struct datagram *datagram)
{
    const struct lab_host *host = LAB_OWNER(io, struct lab_host_worker, io)->host;
    struct ip_endpoint from = {host->rnc->node->address, datagram->local_port};
    lab_network_udp(world_of(host), &from, &datagram->to, datagram->header, datagram->header_length,
                    datagram->payload, datagram->payload_length);
}

static bool open_rtp(struct worker_io *io, const struct ip_endpoint *local)
{
    struct lab_host_worker *worker = LAB_OWNER(io, struct lab_host_worker, io);
    uint8_t *owner = &worker->host->rtp_owners[local->port];
    if (*owner != 0)
        return false;
    *owner = (uint8_t)(worker - worker->host->workers + 1);
    return true;
}

static void close_rtp(struct worker_io *io, uint16_t port)
{
    LAB_OWNER(io, struct lab_host_worker, io)->host->rtp_owners[port] = 0;
}

/* ---- Running it ---- */

/* A wake-up during the run has started the timer already, and comes before any deadline. */
static void sleep_until(struct lab_world *world, struct lab_timer *timer, uint64_t deadline_us)
{
    if (!lab_timer_running(timer) && deadline_us != NO_DEADLINE)
        lab_timer_start_at(world, timer, deadline_us);
}

static void run_control(struct lab_timer *timer)
{
    struct lab_host *host = LAB_OWNER(timer, struct lab_host, timer);
    struct lab_world *world = world_of(host);

    end_grace_periods(host);
    for (size_t offset = 0; offset < host->requests.length;) {
        const char *line = (const char *)host->requests.data + offset;
        rnc_oam_request(host->engine, OAM_CLIENT, line, strlen(line), world->now_us);
        offset += strlen(line) + 1;
    }
    host->requests.length = 0;
    sleep_until(world, timer, rnc_run(host->engine, world->now_us));
}

static void hand_over_answers(struct lab_timer *timer)
{
    lab_oam_dispatch(LAB_OWNER(timer, struct lab_host, answer_timer)->rnc);
}

/* A stream that either side has closed is opened anew, if layer 2 wants it. */
static void match_stream_state(struct lab_host_worker *worker, uint64_t now_us)
{
    struct lab_stream_end *stream = worker->stream;

    if (worker->radio_up && (!stream->up || worker_radio_failed(worker->worker))) {
        worker->radio_up = false;
        worker_radio_down(worker->worker, now_us);
        lab_stream_set_state(stream, false);
    }
    if (!worker->radio_up && stream->user) {
        worker->radio_up = true;
        worker_radio_up(worker->worker, now_us);
        lab_stream_set_state(stream, true);
    }
}

static void run_worker(struct lab_timer *timer)
{
    struct lab_host_worker *worker = LAB_OWNER(timer, struct lab_host_worker, timer);
    struct lab_world *world = world_of(worker->host);
    struct lab_stream_end *stream = worker->stream;

    match_stream_state(worker, world->now_us);
    if (stream->output.length > 0)
        lab_bytes_consume(&stream->output,
                          worker_radio_receive(worker->worker, stream->output.data,
                                               stream->output.length, world->now_us));
    sleep_until(world, timer, worker_run(worker->worker, world->now_us));

    size_t length = 0;
    const uint8_t *output = worker_radio_output(worker->worker, &length);
    if (length > 0 && world->now_us < worker->host->radio_stalled_until_us) {
        if (lab_timer_due_us(world, timer) > worker->host->radio_stalled_until_us)
            lab_timer_start_at(world, timer, worker->host->radio_stalled_until_us);
    } else if (length > 0) {
        lab_bytes_append(&stream->input, output, length);
        worker_radio_written(worker->worker, length);
        lab_stream_dispatch(stream);
    }
    if (worker->radio_up && worker_radio_failed(worker->worker))
        lab_timer_hasten(world, timer);
}

void lab_host_wake(struct lab_host *host, unsigned worker)
{
    if (host->rnc && host->rnc->running)
        lab_timer_hasten(world_of(host), &host->workers[worker].timer);
}

static void find_links(struct lab_host *host)
{
    struct lab_world *world = world_of(host);
    unsigned count = 0;

    for (unsigned i = 0; i < world->topology.link_count; i++)
        for (unsigned side = 0; side < 2; side++)
            if (world->network.link_ends[i][side].node == host->rnc->node)
                host->links[count++] = &world->network.link_ends[i][side];
}

void lab_host_start(struct lab_host *host, struct lab_rnc *rnc, const struct config *config)
{
    struct worker_io *worker_ios[LAB_MAX_WORKERS];

    host->rnc = rnc;
    host->io = (struct rnc_io){
        .sctp_send = send_sctp,
        .sctp_abort = abort_sctp,
        .oam_send = send_answer,
        .log = write_log,
        .random = draw_random,
        .after_grace_period = defer,
        .wake_control = wake_control,
        .wake_worker = wake_worker,
        .deny_allocation = deny_allocation,
    };
    host->timer.fire = run_control;
    host->answer_timer.fire = hand_over_answers;
    find_links(host);
    for (unsigned i = 0; i < rnc->node->workers; i++) {
        host->workers[i] = (struct lab_host_worker){
            .io = {.udp_send = send_udp, .rtp_open = open_rtp, .rtp_close = close_rtp},
            .host = host,
            .stream = &rnc->streams[i],
            .timer.fire = run_worker};
        worker_ios[i] = &host->workers[i].io;
    }

    host->engine = rnc_create(config, &host->io, worker_ios, rnc->world->now_us);
    if (!host->engine) {
        lab_violation(rnc->world, NULL, "cannot create the engine of %s", rnc->node->name);
        return;
    }
    rnc->running = true;
    wake_control(&host->io);
    for (unsigned i = 0; i < rnc->node->workers; i++) {
        host->workers[i].worker = rnc_worker(host->engine, i);
        lab_host_wake(host, i);
    }
}

void lab_host_stop(struct lab_host *host)
{
    struct lab_world *world = world_of(host);

    end_grace_periods(host);
    rnc_destroy(host->engine);
    end_grace_periods(host);
    host->engine = NULL;
    host->rnc->running = false;
    free(host->deferred);
    host->deferred = NULL;
    lab_bytes_free(&host->requests);
    memset(host->rtp_owners, 0, sizeof(host->rtp_owners));

    lab_timer_stop(world, &host->timer);
    lab_timer_stop(world, &host->answer_timer);
    for (unsigned i = 0; i < host->rnc->node->workers; i++) {
        lab_timer_stop(world, &host->workers[i].timer);
        lab_stream_set_state(host->workers[i].stream, false);
    }
    lab_oam_lost(host->rnc);
}

/* ---- Inputs ---- */

static unsigned link_index(const struct lab_host *host, const struct lab_link_end *end)
{
    unsigned index = 0;
    while (host->links[index] != end)
        index++;
    return index;
}

void lab_host_link_state(struct lab_host *host, const struct lab_link_end *end, bool up)
{
    if (!host->engine)
        return;
    if (up)
        rnc_link_up(host->engine, link_index(host, end), LAB_SCTP_STREAMS, end->world->now_us);
    else
        rnc_link_down(host->engine, link_index(host, end), end->world->now_us);
    wake_control(&host->io);
}

void lab_host_link_receive(struct lab_host *host, const struct lab_link_end *end, uint16_t stream,
                           const uint8_t *data, size_t length)
{
    if (!host->engine)
        return;
    rnc_link_receive(host->engine, link_index(host, end), stream, data, length, end->world->now_us);
    wake_control(&host->io);
}

/* Steers as rncd does: GTP-U by the last octet of the TEID, and RTP to the port's owner. */
void lab_host_udp_receive(struct lab_host *host, uint16_t port, const struct ip_endpoint *from,
                          const uint8_t *data, size_t length)
{
    unsigned index = host->rtp_owners[port] - 1U;

    if (!host->engine || (port != GTPU_UDP_PORT && host->rtp_owners[port] == 0))
        return;
    if (port == GTPU_UDP_PORT)
        index = length >= 8 ? (data[7] & TEID_WORKER_MASK) % host->rnc->node->workers : 0;
    worker_udp_receive(host->workers[index].worker, port, from, data, length,
                       world_of(host)->now_us);
    lab_host_wake(host, index);
}

void lab_host_oam_request(struct lab_host *host, const char *line, size_t length)
{
    lab_bytes_append(&host->requests, (const uint8_t *)line, length);
    lab_bytes_append(&host->requests, (const uint8_t *)"", 1);
    wake_control(&host->io);
}
