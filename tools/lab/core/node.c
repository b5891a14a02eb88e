/* A core node's SCTP links, signalling stack and sockets, and its crash and restart. */
#include <stdlib.h>

#include "tools/lab/core/network.h"

static struct core_node *node_of(struct sigtran_user *user)
{
    return LAB_OWNER(user, struct core_node, user);
}

static const struct lab_node *peer_at(const struct core_node *node, uint16_t point_code)
{
    return lab_node_by_point_code(lab_topology(node->world), point_code);
}

void core_node_rearm(struct core_node *node)
{
    uint64_t deadline_us = node->stack ? sigtran_next_deadline(node->stack) : UINT64_MAX;

    if (deadline_us == node->stack_deadline_us)
        return;
    node->stack_deadline_us = deadline_us;
    if (deadline_us == UINT64_MAX)
        lab_timer_stop(node->world, &node->stack_timer);
    else
        lab_timer_start_at(node->world, &node->stack_timer, deadline_us);
}

static void on_stack_timer(struct lab_timer *timer)
{
    struct core_node *node = LAB_OWNER(timer, struct core_node, stack_timer);

    node->stack_deadline_us = UINT64_MAX;
    sigtran_tick(node->stack, lab_now_us(node->world));
    core_node_rearm(node);
}

static void on_send(struct sigtran_user *user, unsigned link, uint16_t stream,
                    const uint8_t *message, size_t length)
{
    struct core_node *node = node_of(user);

    if (!node->down)
        lab_link_send(node->world, &node->links[link].link, stream, message, length);
}

static void on_abort_link(struct sigtran_user *user, unsigned link)
{
    struct core_node *node = node_of(user);

    lab_link_abort(node->world, &node->links[link].link);
}

static void on_reachable(struct sigtran_user *user, uint16_t point_code, bool reachable)
{
    struct core_node *node = node_of(user);

    if (reachable)
        core_reset_reachable(&node->peers[peer_at(node, point_code)->index]);
}

static void on_unitdata(struct sigtran_user *user, uint16_t point_code, uint8_t ssn,
                        const uint8_t *data, size_t length)
{
    struct core_node *node = node_of(user);

    (void)ssn;
    core_receive(node, peer_at(node, point_code), NULL, data, length);
}

static void on_connect_request(struct sigtran_user *user, uint32_t connection, uint16_t point_code,
                               uint8_t ssn, const uint8_t *data, size_t length)
{
    struct core_node *node = node_of(user);
    struct core_iu *iu = core_iu_create(node, peer_at(node, point_code));

    (void)ssn;
    iu->sccp = connection;
    sigtran_accept(node->stack, connection, iu->handle, lab_now_us(node->world));
    if (length > 0)
        core_receive(node, iu->ran, iu, data, length);
}

static void on_data(struct sigtran_user *user, uint32_t connection, uint64_t tag,
                    const uint8_t *data, size_t length)
{
    struct core_node *node = node_of(user);
    struct core_iu *iu = core_iu_find(node->core, tag);

    (void)connection;
    if (iu)
        core_receive(node, iu->ran, iu, data, length);
}

static void on_released(struct sigtran_user *user, uint32_t connection, uint64_t tag,
                        enum sigtran_release_reason reason)
{
    struct core_node *node = node_of(user);
    struct core_iu *iu = core_iu_find(node->core, tag);

    (void)connection;
    if (!iu)
        return;
    if (iu->session)
        core_note(iu->session, iu->ran, node->self, "SccpReleased",
                  sigtran_release_reason_name(reason));
    core_iu_close(iu);
}

static void on_error(struct sigtran_user *user, enum sigtran_error error)
{
    struct core_node *node = node_of(user);

    if (error == SIGTRAN_ERROR_M3UA_MALFORMED || error == SIGTRAN_ERROR_SCCP_MALFORMED)
        lab_violation(node->world, NULL, "%s received a malformed message: %s", node->self->name,
                      sigtran_error_name(error));
    else
        lab_debug(node->world, "%s: %s", node->self->name, sigtran_error_name(error));
}

static const struct sigtran_callbacks callbacks = {
    .send = on_send,
    .abort_link = on_abort_link,
    .reachable = on_reachable,
    .unitdata = on_unitdata,
    .connect_request = on_connect_request,
    .data = on_data,
    .released = on_released,
    .error = on_error,
};

static void on_link_up(struct lab_link *link, uint16_t streams)
{
    struct core_link *own = LAB_OWNER(link, struct core_link, link);

    sigtran_link_up(own->node->stack, own->index, streams, lab_now_us(own->node->world));
    core_node_rearm(own->node);
}

static void on_link_down(struct lab_link *link)
{
    struct core_link *own = LAB_OWNER(link, struct core_link, link);

    sigtran_link_down(own->node->stack, own->index, lab_now_us(own->node->world));
    core_node_rearm(own->node);
}

static void on_link_data(struct lab_link *link, uint16_t stream, const uint8_t *data, size_t length)
{
    struct core_link *own = LAB_OWNER(link, struct core_link, link);

    (void)stream;
    sigtran_receive(own->node->stack, own->index, data, length, lab_now_us(own->node->world));
    core_node_rearm(own->node);
}

static void open_link(struct core_node *node, unsigned index)
{
    const struct lab_link_plan *plan = &lab_topology(node->world)->links[index];
    const struct sigtran_link_config config = {
        .role = plan->server == node->self ? SIGTRAN_IPSP_SERVER : SIGTRAN_ASP,
        .has_routing_context = plan->has_routing_context,
        .routing_context = plan->routing_context,
    };

    node->links[index] = (struct core_link){
        .link = {.up = on_link_up, .down = on_link_down, .receive = on_link_data},
        .node = node,
        .index = index,
        .used = true,
    };
    sigtran_add_link(node->stack, index, &config);
    lab_link_open(node->world, &node->links[index].link, node->self, index);
}

static void start_signalling(struct core_node *node)
{
    const struct lab_topology *topology = lab_topology(node->world);
    struct sigtran_config config = sigtran_default_config(node->self->point_code);

    config.reference_seed = lab_random(node->world);
    config.max_connections = SIGTRAN_MAX_CONNECTIONS;
    node->stack = sigtran_create(&config, &node->user);
    if (!node->stack) {
        lab_violation(node->world, NULL, "%s cannot start its signalling stack", node->self->name);
        node->down = true;
        return;
    }
    for (unsigned i = 0; i < topology->node_count; i++) {
        const struct lab_node *rnc = &topology->nodes[i];

        if (rnc->kind != LAB_NODE_RNC || !lab_nodes_are_peers(node->self, rnc))
            continue;
        int link = lab_route(topology, node->self, rnc);
        if (link < 0)
            continue;
        node->peers[i].node = node;
        node->peers[i].rnc = rnc;
        if (!node->links[link].used)
            open_link(node, (unsigned)link);
        sigtran_add_route(node->stack, rnc->point_code, (unsigned)link, lab_now_us(node->world));
    }
    core_node_rearm(node);
}

struct core_node *core_node_create(struct lab_core *core, const struct lab_node *self)
{
    struct core_node *node = lab_alloc(sizeof(*node));

    node->core = core;
    node->world = core->world;
    node->self = self;
    node->domain = self->kind == LAB_NODE_MSC ? DOMAIN_CS : DOMAIN_PS;
    node->user.callbacks = &callbacks;
    node->stack_timer.fire = on_stack_timer;
    node->stack_deadline_us = UINT64_MAX;
    STAILQ_INIT(&node->answers_by_age);

    if (node->domain == DOMAIN_PS) {
        node->gtpu.receive = core_gtpu_receive;
        node->gtpc.receive = gn_receive;
        lab_socket_open(node->world, &node->gtpu, self, GTPU_PORT);
        lab_socket_open(node->world, &node->gtpc, self, GTPC_PORT);
    }
    if (self->kind != LAB_NODE_GGSN)
        start_signalling(node);
    return node;
}

void core_node_destroy(struct core_node *node)
{
    lab_socket_close(node->world, &node->gtpu);
    lab_socket_close(node->world, &node->gtpc);
    free(node->rtp_slots);
    free(node);
}

static void forget_sessions(const struct core_node *node, const struct lab_subscriber *ue)
{
    const enum domain other = node->domain == DOMAIN_CS ? DOMAIN_PS : DOMAIN_CS;

    for (struct core_session *session = LIST_FIRST(&ue->core->sessions), *next; session;
         session = next) {
        next = LIST_NEXT(session, of_ue);
        if (session->node != node)
            continue;
        /* The call in the other domain goes on, and can be at rest without this one. */
        if (session == ue->core->current[node->domain] && core_serving_iu(ue, other))
            ue->core->excused[node->domain] = true;
        core_session_destroy(session);
    }
}

/* The GTP-U socket stays open, so that the ledger can be told what the crash destroys. */
void lab_core_crash(struct lab_core *core, const struct lab_node *self)
{
    struct core_node *node = core->nodes[self->index];

    if (!node || node->down)
        return;
    core->options.tolerant = true;
    node->down = node->has_crashed = true;
    for (uint32_t number = 1; number <= lab_subscriber_count(core->world); number++) {
        const struct lab_subscriber *ue = lab_subscriber(core->world, number);

        if (ue && ue->core)
            forget_sessions(node, ue);
    }
    while (!LIST_EMPTY(&node->connections))
        core_iu_close(LIST_FIRST(&node->connections));
    gn_forget_answers(node, UINT64_MAX);

    for (unsigned i = 0; i < LAB_MAX_NODES; i++)
        lab_timer_stop(node->world, &node->peers[i].reset_timer);
    for (unsigned i = 0; i < LAB_MAX_LINKS; i++) {
        if (node->links[i].used)
            lab_link_close(node->world, &node->links[i].link);
        node->links[i].used = false;
    }
    if (node->stack)
        sigtran_destroy(node->stack);
    node->stack = NULL;
    core_node_rearm(node);
}

void lab_core_restart(struct lab_core *core, const struct lab_node *self)
{
    struct core_node *node = core->nodes[self->index];

    if (!node || !node->down)
        return;
    node->down = false;
    node->restarts++;
    start_signalling(node);
    for (unsigned i = 0; i < LAB_MAX_NODES; i++)
        if (node->peers[i].rnc)
            core_reset_start(node, node->peers[i].rnc, RANAP_CAUSE_UNSPECIFIED_FAILURE);
}

struct ranap_global_cn_id core_node_cn_id(const struct core_node *node)
{
    return (struct ranap_global_cn_id){.plmn = core_plmn(), .cn_id = node->self->cn_id};
}
