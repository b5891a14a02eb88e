/* The virtual world: time jumps from one timer to the next, and the seed decides all the rest. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <urcu/urcu-memb.h>

#include "rnc/io/capture.h"
#include "tools/lab/world/host.h"

#define CONNECT_US   (5 * LAB_MS)
#define RECONNECT_US (100 * LAB_MS)
#define EPOCH_US     (UINT64_C(1000000000) * LAB_SECOND)

struct association {
    struct lab_timer timer;
    struct lab_link_end *ends;
    bool established;
    bool broken; /* both ends are yet to hear of it */
};

struct virtual_world {
    struct lab_backend backend;
    struct lab_host *hosts[LAB_MAX_NODES];
    struct association associations[LAB_MAX_LINKS];
};

static struct virtual_world *virtual_of(const struct lab_world *world)
{
    return LAB_OWNER(world->backend, struct virtual_world, backend);
}

struct lab_host *lab_virtual_host(const struct lab_rnc *rnc)
{
    return virtual_of(rnc->world)->hosts[rnc->node->index];
}

static void turn(struct lab_world *world, uint64_t limit_us)
{
    uint64_t next_us = lab_timers_next_us(world);

    if (next_us > limit_us) {
        world->now_us = limit_us;
        return;
    }
    world->now_us = next_us;
    lab_timers_fire_next(world);
}

/* ---- Associations ---- */

static bool is_listening(const struct lab_link_end *end)
{
    return end->user || end->world->rncs[end->node->index].running;
}

static void set_end(struct lab_link_end *end, bool up)
{
    struct lab_host *host = virtual_of(end->world)->hosts[end->node->index];
    bool changed = end->up != up;

    lab_link_set_state(end, up, LAB_SCTP_STREAMS);
    if (host && changed)
        lab_host_link_state(host, end, up);
}

static void step_association(struct lab_timer *timer)
{
    struct association *association = LAB_OWNER(timer, struct association, timer);
    struct lab_link_end *ends = association->ends;

    if (association->broken) {
        association->broken = association->established = false;
        lab_timer_start(ends->world, timer, RECONNECT_US);
    } else if (is_listening(&ends[0]) && is_listening(&ends[1])) {
        association->established = true;
    }
    set_end(&ends[1], association->established);
    set_end(&ends[0], association->established);
}

static void link_abort(struct lab_link_end *end)
{
    struct association *association = &virtual_of(end->world)->associations[end->plan];
    if (!association->established)
        return;
    association->broken = true;
    lab_timer_hasten(end->world, &association->timer);
}

static void link_changed(struct lab_link_end *end)
{
    struct association *association = &virtual_of(end->world)->associations[end->plan];

    association->timer.fire = step_association;
    association->ends = end->world->network.link_ends[end->plan];
    if (association->established)
        link_abort(end);
    else
        lab_timer_start(end->world, &association->timer, CONNECT_US);
}

static void link_arrive(struct lab_link_end *end, uint16_t stream, const uint8_t *data,
                        size_t length)
{
    struct lab_host *host = virtual_of(end->world)->hosts[end->node->index];
    if (host)
        lab_host_link_receive(host, end, stream, data, length);
}

/* ---- RNCs ---- */

static void restart_links(const struct lab_host *host)
{
    for (unsigned i = 0; i < CONFIG_MAX_LINKS && host->links[i]; i++) {
        lab_link_set_state(host->links[i], false, 0);
        link_changed(host->links[i]);
    }
}

static void start_rnc(struct lab_rnc *rnc, const struct lab_ini *ini)
{
    lab_host_start(lab_virtual_host(rnc), rnc, ini->config);
    restart_links(lab_virtual_host(rnc));
}

static void stop_rnc(struct lab_rnc *rnc, bool kill)
{
    (void)kill;
    lab_host_stop(lab_virtual_host(rnc));
    restart_links(lab_virtual_host(rnc));
}

static void show_log(struct lab_rnc *rnc, FILE *out)
{
    const struct lab_host *host = lab_virtual_host(rnc);
    uint64_t first = host->log_count > LAB_LOG_LINES ? host->log_count - LAB_LOG_LINES : 0;

    for (uint64_t i = first; i < host->log_count; i++)
        fprintf(out, "%s: %s\n", rnc->node->name, host->log[i % LAB_LOG_LINES]);
}

static void oam_send(struct lab_rnc *rnc, const char *line, size_t length)
{
    lab_host_oam_request(lab_virtual_host(rnc), line, length);
}

static bool port_open(struct lab_port *port)
{
    (void)port;
    return true;
}

static void port_close(struct lab_port *port)
{
    (void)port;
}

static void udp_arrive(struct lab_world *world, const struct ip_endpoint *from,
                       const struct ip_endpoint *to, const uint8_t *data, size_t length)
{
    const struct lab_node *node = lab_node_by_address(&world->topology, &to->address);
    struct lab_host *host = virtual_of(world)->hosts[node->index];
    if (host)
        lab_host_udp_receive(host, to->port, from, data, length);
}

static void wake_stream(struct lab_stream_end *end)
{
    lab_host_wake(lab_virtual_host(end->rnc), end->index);
}

/* ---- Life ---- */

static void report_capture_error(struct lab_world *world)
{
    lab_violation(world, NULL, "cannot write %s: %s", world->options.pcap_path, strerror(errno));
}

static void destroy(struct lab_world *world)
{
    struct virtual_world *self = virtual_of(world);

    for (unsigned i = 0; i < LAB_MAX_LINKS; i++)
        lab_timer_stop(world, &self->associations[i].timer);
    for (unsigned i = 0; i < LAB_MAX_NODES; i++)
        free(self->hosts[i]);
    free(self);
    if (world->capture && !capture_close(world->capture))
        report_capture_error(world);
    world->capture = NULL;
    urcu_memb_unregister_thread();
}

void lab_virtual_create(struct lab_world *world)
{
    static const struct ip_address ipv4 = {4, {127, 0, 1}};
    static const struct ip_address ipv6 = {16, {0xfd}};
    struct virtual_world *self = lab_alloc(sizeof(*self));

    self->backend = (struct lab_backend){
        .turn = turn,
        .destroy = destroy,
        .start_rnc = start_rnc,
        .stop_rnc = stop_rnc,
        .show_log = show_log,
        .oam_send = oam_send,
        .port_open = port_open,
        .port_close = port_close,
        .udp_arrive = udp_arrive,
        .link_changed = link_changed,
        .link_abort = link_abort,
        .link_arrive = link_arrive,
        .stream_changed = wake_stream,
        .stream_filled = wake_stream,
    };
    world->backend = &self->backend;
    world->epoch_us = EPOCH_US;
    snprintf(world->folder, sizeof(world->folder), "/virtual");
    lab_topology_finish(&world->topology, world->options.ipv6 ? &ipv6 : &ipv4);
    for (unsigned i = 0; i < world->topology.node_count; i++)
        if (world->topology.nodes[i].kind == LAB_NODE_RNC)
            self->hosts[i] = lab_alloc(sizeof(*self->hosts[i]));
    urcu_memb_register_thread();

    if (world->options.pcap_path) {
        world->capture = capture_open(world->options.pcap_path);
        world->misconfigured = !world->capture;
        if (!world->capture)
            report_capture_error(world);
    }
}
