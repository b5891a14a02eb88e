/* Requests and responses on Gn, repeated until answered and answered once (TS 29.060 7.6). */
#include <stdlib.h>
#include <string.h>

#include "tools/lab/core/network.h"

#define N3_REQUESTS 10

struct gn_request {
    LIST_ENTRY(gn_request) of_bucket, of_session;
    struct lab_timer timer;
    struct core_session *session;
    const struct lab_node *peer;
    gn_answered *answered;
    unsigned rab;
    unsigned tries;
    uint8_t type;
    uint16_t sn;
    size_t length;
    uint8_t pdu[];
};

/* A request that was received. A repeat of it gets the same response, or none while there is none.
 */
struct gn_answer {
    LIST_ENTRY(gn_answer) of_bucket;
    STAILQ_ENTRY(gn_answer) by_age;
    struct gn_origin origin;
    struct lab_subscriber *ue;
    uint64_t received_us;
    size_t length;
    uint8_t *pdu;
};

static const struct {
    enum lab_node_kind kind;
    uint8_t type;
    void (*run)(struct core_node *node, struct gn_origin *origin,
                const struct gtpc_message *message);
} handlers[] = {
    {LAB_NODE_GGSN, GTPC_CREATE_PDP_REQUEST, ggsn_on_create},
    {LAB_NODE_GGSN, GTPC_UPDATE_PDP_REQUEST, ggsn_on_update},
    {LAB_NODE_GGSN, GTPC_DELETE_PDP_REQUEST, ggsn_on_delete},
    {LAB_NODE_SGSN, GTPC_FORWARD_RELOCATION_REQUEST, new_sgsn_on_request},
    {LAB_NODE_SGSN, GTPC_RELOCATION_CANCEL_REQUEST, new_sgsn_on_cancel},
    {LAB_NODE_SGSN, GTPC_FORWARD_SRNS_CONTEXT, new_sgsn_on_contexts},
    {LAB_NODE_SGSN, GTPC_FORWARD_RELOCATION_COMPLETE, old_sgsn_on_complete},
};

static void deliver(struct lab_inlet *inlet, const struct lab_message *message)
{
    struct lab_core *core = LAB_OWNER(inlet, struct lab_core, to_gsn);
    struct core_node *node = core->nodes[message->from->index];
    const struct ip_endpoint to = {message->to->address, GTPC_PORT};

    if (!node->down)
        lab_socket_send(core->world, &node->gtpc, &to, message->pdu, message->length, NULL, 0);
}

void gn_install(struct lab_core *core)
{
    core->to_gsn.deliver = deliver;
}

static const char *describe(const uint8_t *pdu, size_t length)
{
    static const char *const bicast_names[] = {"bi-cast-stop", "bi-cast-start", "bi-cast-refused"};
    struct gtpc_message message;

    if (!gtpc_decode(pdu, length, &message))
        return NULL;
    if (gtpc_get_bicast(&message) != GTPC_BICAST_ABSENT)
        return bicast_names[gtpc_get_bicast(&message)];
    return gtpc_get_number(&message, GTPC_IE_CAUSE) > GTPC_ACCEPTED ? "rejected" : NULL;
}

static void transmit(struct core_node *node, const struct lab_node *peer, struct lab_subscriber *ue,
                     const uint8_t *pdu, size_t length)
{
    if (length == 0) {
        lab_violation(node->world, ue, "a message from %s is too long for Gn", node->self->name);
        return;
    }
    const struct lab_message message = {
        .protocol = LAB_GTPC,
        .from = node->self,
        .to = peer,
        .name = gtpc_type_name(pdu[1]),
        .detail = describe(pdu, length),
        .ue = ue,
        .channel = ue ? ue->number : 0,
        .pdu = pdu,
        .length = length,
    };
    lab_pass(node->world, &message, &node->core->to_gsn);
}

/* ---- Our requests ---- */

static void discard(struct gn_request *request)
{
    lab_timer_stop(request->session->node->world, &request->timer);
    LIST_REMOVE(request, of_bucket);
    LIST_REMOVE(request, of_session);
    free(request);
}

static void conclude(struct gn_request *request, const struct gtpc_message *response)
{
    struct core_session *session = request->session;
    gn_answered *answered = request->answered;
    unsigned rab = request->rab;

    discard(request);
    if (answered)
        answered(session, rab, response);
    core_session_review(session);
}

static void try_request(struct lab_timer *timer)
{
    struct gn_request *request = LAB_OWNER(timer, struct gn_request, timer);
    struct core_node *node = request->session->node;

    if (request->tries == N3_REQUESTS) {
        lab_count(node->world, "core.gn_timeouts", 1);
        conclude(request, NULL);
        return;
    }
    if (request->tries++ > 0)
        lab_count(node->world, "core.gn_retransmissions", 1);
    lab_timer_start(node->world, timer, node->core->options.timers_us[CORE_T3_RESPONSE]);
    transmit(node, request->peer, request->session->ue, request->pdu, request->length);
}

void gn_request(struct core_session *session, const struct lab_node *peer, struct octet_writer *out,
                unsigned rab, gn_answered *answered)
{
    struct core_node *node = session->node;
    uint16_t sn = node->next_gn_sn++;
    size_t length = gtpc_finish(out, sn);
    struct gn_request *request = lab_alloc(sizeof(*request) + length);

    request->timer.fire = try_request;
    request->session = session;
    request->peer = peer;
    request->answered = answered;
    request->rab = rab;
    request->type = out->data[1];
    request->sn = sn;
    request->length = length;
    memcpy(request->pdu, out->data, length);
    LIST_INSERT_HEAD(&node->requests[sn % CORE_GN_BUCKETS], request, of_bucket);
    LIST_INSERT_HEAD(&session->requests, request, of_session);
    try_request(&request->timer);
}

void gn_abandon(struct core_session *session, uint8_t type)
{
    for (struct gn_request *request = LIST_FIRST(&session->requests), *next; request;
         request = next) {
        next = LIST_NEXT(request, of_session);
        if (type == 0 || request->type == type)
            discard(request);
    }
    core_session_review(session);
}

bool gn_awaits(const struct core_session *session, uint8_t type)
{
    const struct gn_request *request;

    LIST_FOREACH (request, &session->requests, of_session)
        if (request->type == type)
            return true;
    return false;
}

static void on_response(struct core_node *node, const struct lab_node *peer,
                        const struct gtpc_message *message)
{
    struct gn_request *request;

    LIST_FOREACH (request, &node->requests[message->sn % CORE_GN_BUCKETS], of_bucket) {
        if (request->sn == message->sn && request->peer == peer &&
            gtpc_response_type(request->type) == message->type) {
            conclude(request, message);
            return;
        }
    }
}

/* ---- Our responses ---- */

static struct gn_answer *find_answer(const struct core_node *node, const struct gn_origin *origin)
{
    struct gn_answer *answer;

    LIST_FOREACH (answer, &node->answers[origin->sn % CORE_GN_BUCKETS], of_bucket)
        if (answer->origin.sn == origin->sn && answer->origin.peer == origin->peer &&
            answer->origin.type == origin->type)
            return answer;
    return NULL;
}

void gn_forget_answers(struct core_node *node, uint64_t older_than_us)
{
    struct gn_answer *answer;

    while ((answer = STAILQ_FIRST(&node->answers_by_age)) && answer->received_us < older_than_us) {
        STAILQ_REMOVE_HEAD(&node->answers_by_age, by_age);
        LIST_REMOVE(answer, of_bucket);
        free(answer->pdu);
        free(answer);
    }
}

struct octet_writer gn_begin_response(uint8_t buffer[GTPC_MAX_OCTETS],
                                      const struct gn_origin *origin, uint8_t cause)
{
    struct octet_writer out =
        gtpc_begin(buffer, GTPC_MAX_OCTETS, gtpc_response_type(origin->type), origin->teid);

    gtpc_put_number(&out, GTPC_IE_CAUSE, cause);
    return out;
}

void gn_respond(struct core_node *node, struct lab_subscriber *ue, struct gn_origin *origin,
                struct octet_writer *out)
{
    struct gn_answer *answer = find_answer(node, origin);
    const struct lab_node *peer = origin->peer;
    size_t length = gtpc_finish(out, origin->sn);

    origin->peer = NULL;
    if (answer && !answer->pdu && length > 0) {
        answer->ue = ue;
        answer->length = length;
        answer->pdu = memcpy(lab_alloc(length), out->data, length);
    }
    transmit(node, peer, ue, out->data, length);
}

void gn_respond_cause(struct core_node *node, struct lab_subscriber *ue, struct gn_origin *origin,
                      uint8_t cause)
{
    uint8_t buffer[GTPC_MAX_OCTETS];

    if (!origin->peer)
        return;
    struct octet_writer out = gn_begin_response(buffer, origin, cause);
    gn_respond(node, ue, origin, &out);
}

static void on_request(struct core_node *node, const struct lab_node *peer,
                       const struct gtpc_message *message)
{
    struct gn_origin origin = {.peer = peer, .type = message->type, .sn = message->sn};
    uint64_t now_us = lab_now_us(node->world);
    uint64_t keep_us = (N3_REQUESTS + 2) * node->core->options.timers_us[CORE_T3_RESPONSE];

    gn_forget_answers(node, now_us > keep_us ? now_us - keep_us : 0);
    struct gn_answer *answer = find_answer(node, &origin);
    if (answer) {
        if (answer->pdu)
            transmit(node, peer, answer->ue, answer->pdu, answer->length);
        return;
    }
    answer = lab_alloc(sizeof(*answer));
    answer->origin = origin;
    answer->received_us = now_us;
    LIST_INSERT_HEAD(&node->answers[origin.sn % CORE_GN_BUCKETS], answer, of_bucket);
    STAILQ_INSERT_TAIL(&node->answers_by_age, answer, by_age);

    for (size_t i = 0; i < LAB_COUNT(handlers); i++)
        if (handlers[i].kind == node->self->kind && handlers[i].type == message->type)
            handlers[i].run(node, &origin, message);
}

void gn_receive(struct lab_socket *socket, const struct ip_endpoint *from, const uint8_t *data,
                size_t length)
{
    struct core_node *node = LAB_OWNER(socket, struct core_node, gtpc);
    const struct lab_node *peer = lab_node_by_address(lab_topology(node->world), &from->address);
    struct gtpc_message message;

    if (node->down || !peer || !gtpc_decode(data, length, &message))
        return;
    if (gtpc_response_type(message.type) != 0)
        on_request(node, peer, &message);
    else
        on_response(node, peer, &message);
}
