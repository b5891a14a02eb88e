/* What a connection does with each SCCP message: Q.714 clause 3 and annex B. */
#include "iu/sigtran/connection.h"

struct input {
    struct sigtran *stack;
    struct sccp_connection *connection;
    const struct sccp_arrival *arrival;
    const struct sccp_message *message;
};

/* Answers from the message's own references, whether or not a connection has them. */
static void reply(const struct input *in, enum sccp_type type, enum sccp_cause cause)
{
    const uint32_t *number = in->message->number;
    struct sccp_message answer = {
        .type = type,
        .number = {[SCCP_DESTINATION_REFERENCE] = number[SCCP_SOURCE_REFERENCE],
                   [SCCP_SOURCE_REFERENCE] = number[SCCP_DESTINATION_REFERENCE],
                   [SCCP_ERROR_CAUSE] = cause,
                   [SCCP_REFUSAL_CAUSE] = cause},
    };
    if (type == SCCP_ERR && !sigtran_may_send_error(in->stack))
        return;
    /* On a connection's own SLS, an RLC cannot overtake the data sent before it. */
    uint32_t sls = in->connection ? in->connection->id : in->arrival->sls;
    sigtran_route_send(in->stack, in->arrival->point_code, sls, &answer);
}

static unsigned protocol_class(const struct input *in)
{
    return in->message->number[SCCP_PROTOCOL_CLASS] & SCCP_CLASS_MASK;
}

static void deliver(struct sigtran *stack, uint32_t id, const uint8_t *data, size_t length)
{
    const struct sccp_connection *connection = sccp_held_by_user(stack, id);
    if (connection && length && stack->user->callbacks->data)
        stack->user->callbacks->data(stack->user, id, connection->tag, data, length);
}

/* A request for class 3 is granted as class 2, as Q.714 3.1.3.1 allows. */
static void on_request(const struct input *in)
{
    struct sigtran *stack = in->stack;
    uint8_t ssn = sigtran_called_subsystem(stack, in->message);
    if (protocol_class(in) != SCCP_CLASS_2 && protocol_class(in) != 3) {
        sigtran_count(stack, SIGTRAN_ERROR_SCCP_MALFORMED);
        reply(in, SCCP_CREF, SCCP_REFUSAL_RESOURCES_LASTING);
        return;
    }
    if (!ssn || !stack->user->callbacks->connect_request) {
        sigtran_count(stack, SIGTRAN_ERROR_UNKNOWN_SUBSYSTEM);
        reply(in, SCCP_CREF, SCCP_REFUSAL_UNEQUIPPED_USER);
        return;
    }
    struct sccp_connection *connection = sccp_open(stack, in->arrival->point_code, SCCP_INCOMING);
    if (!connection) {
        reply(in, SCCP_CREF, SCCP_REFUSAL_RESOURCES_TRANSIENT);
        return;
    }
    connection->remote_reference = in->message->number[SCCP_SOURCE_REFERENCE];
    stack->user->callbacks->connect_request(stack->user, connection->id, connection->point_code,
                                            ssn, in->message->data.octets,
                                            in->message->data.length);
}

static void on_confirm(const struct input *in)
{
    struct sigtran *stack = in->stack;
    struct sccp_connection *connection = in->connection;
    uint32_t id = connection->id;

    connection->remote_reference = in->message->number[SCCP_SOURCE_REFERENCE];
    if (protocol_class(in) != SCCP_CLASS_2) {
        sigtran_count(stack, SIGTRAN_ERROR_SCCP_UNEXPECTED);
        sccp_fail(stack, connection, SCCP_RELEASE_INCONSISTENT_DATA,
                  SIGTRAN_RELEASED_PROTOCOL_ERROR);
        return;
    }
    sccp_send_waiting(stack, connection);
    if (connection->state == SCCP_ABANDONED) {
        sccp_start_release(stack, connection, SCCP_RELEASE_END_USER);
        return;
    }
    sccp_enter(stack, connection, SCCP_ACTIVE);
    if (stack->user->callbacks->connect_confirm)
        stack->user->callbacks->connect_confirm(stack->user, id, connection->tag);
    deliver(stack, id, in->message->data.octets, in->message->data.length);
}

/* The peer's end is gone, so nothing more may be sent, whatever the user does with the data. */
static void end_with_data(const struct input *in, enum sigtran_release_reason reason)
{
    struct sigtran *stack = in->stack;
    uint32_t id = in->connection->id;
    if (in->message->data.length && sccp_held_by_user(stack, id)) {
        sccp_enter(stack, in->connection, SCCP_LOST);
        deliver(stack, id, in->message->data.octets, in->message->data.length);
    }
    struct sccp_connection *remaining = sccp_table_by_id(&stack->table, id);
    if (remaining)
        sccp_drop(stack, remaining, reason);
}

static void on_refused(const struct input *in)
{
    end_with_data(in, SIGTRAN_RELEASED_REFUSED);
}

static void on_released(const struct input *in)
{
    reply(in, SCCP_RLC, 0);
    end_with_data(in, SIGTRAN_RELEASED_BY_PEER);
}

static void on_release_complete(const struct input *in)
{
    sccp_close(in->stack, in->connection);
}

static void on_data(const struct input *in)
{
    struct sigtran *stack = in->stack;
    struct sccp_connection *connection = in->connection;
    struct sccp_octets data = in->message->data;
    bool more = in->message->number[SCCP_SEGMENTING] & SCCP_MORE_DATA;

    sccp_enter(stack, connection, SCCP_ACTIVE);
    if (!more && !connection->buffer) {
        deliver(stack, connection->id, data.octets, data.length);
        return;
    }
    if ((connection->buffer && connection->buffer->length + data.length > SIGTRAN_MAX_DATA) ||
        !sccp_buffer_reserve(stack, &connection->buffer, data.length)) {
        /* Class 2 promises delivery, so a message cannot just be left out. */
        sigtran_count(stack, SIGTRAN_ERROR_REASSEMBLY);
        sccp_fail(stack, connection, SCCP_RELEASE_CONGESTION, SIGTRAN_RELEASED_OVERLOAD);
        return;
    }
    sccp_buffer_put(connection->buffer, data.octets, data.length);
    if (!more) {
        struct sccp_buffer *whole = connection->buffer;
        connection->buffer = NULL;
        deliver(stack, connection->id, whole->octets, whole->length);
        sccp_buffer_free(stack, &whole);
    }
}

/* Q.714 3.4 */
static void on_inactivity_test(const struct input *in)
{
    if (in->message->number[SCCP_SOURCE_REFERENCE] == in->connection->remote_reference &&
        protocol_class(in) == SCCP_CLASS_2) {
        sccp_enter(in->stack, in->connection, SCCP_ACTIVE);
        return;
    }
    sigtran_count(in->stack, SIGTRAN_ERROR_WRONG_SOURCE);
    sccp_fail(in->stack, in->connection, SCCP_RELEASE_INCONSISTENT_DATA,
              SIGTRAN_RELEASED_PROTOCOL_ERROR);
}

/* Only a class mismatch leaves the peer with a connection to release. */
static void on_error(const struct input *in)
{
    sigtran_count(in->stack, SIGTRAN_ERROR_SCCP_UNEXPECTED);
    if (in->connection->state == SCCP_ACTIVE &&
        in->message->number[SCCP_ERROR_CAUSE] == SCCP_ERROR_CLASS_MISMATCH)
        sccp_fail(in->stack, in->connection, SCCP_RELEASE_PROCEDURE_ERROR,
                  SIGTRAN_RELEASED_PROTOCOL_ERROR);
    else
        sccp_drop(in->stack, in->connection, SIGTRAN_RELEASED_PROTOCOL_ERROR);
}

/* Data before the CC cannot be delivered, and going on without it would hide the loss. */
static void on_early_data(const struct input *in)
{
    sigtran_count(in->stack, SIGTRAN_ERROR_SCCP_UNEXPECTED);
    sccp_drop(in->stack, in->connection, SIGTRAN_RELEASED_PROTOCOL_ERROR);
}

/* It crossed our RLSD. */
static void ignore(const struct input *in)
{
    (void)in;
}

/* What is not listed is counted and discarded. */
/* clang-format off */
static void (*const handlers[SCCP_STATE_COUNT][SCCP_TYPE_COUNT])(const struct input *) = {
    [SCCP_OUTGOING]  = {[SCCP_CC] = on_confirm, [SCCP_CREF] = on_refused, [SCCP_DT1] = on_early_data,
                        [SCCP_RLSD] = on_released, [SCCP_ERR] = on_error},
    [SCCP_ABANDONED] = {[SCCP_CC] = on_confirm, [SCCP_CREF] = on_refused,
                        [SCCP_RLSD] = on_released, [SCCP_ERR] = on_error},
    [SCCP_ACTIVE]    = {[SCCP_DT1] = on_data, [SCCP_IT] = on_inactivity_test,
                        [SCCP_RLSD] = on_released, [SCCP_ERR] = on_error},
    [SCCP_RELEASING] = {[SCCP_DT1] = ignore, [SCCP_IT] = ignore, [SCCP_RLC] = on_release_complete,
                        [SCCP_RLSD] = on_released, [SCCP_ERR] = on_error},
};
/* clang-format on */

/* Q.714 table B.2, as are the next two. */
static void on_unassigned_reference(const struct input *in)
{
    enum sccp_type type = in->message->type;
    if (type != SCCP_RLC) /* that one is the normal end of two releases that crossed */
        sigtran_count(in->stack, SIGTRAN_ERROR_UNKNOWN_REFERENCE);
    if (type == SCCP_RLSD)
        reply(in, SCCP_RLC, 0);
    else if (type == SCCP_CC || type == SCCP_RSR || type == SCCP_RSC)
        reply(in, SCCP_ERR, SCCP_ERROR_UNASSIGNED_REFERENCE);
}

static void on_wrong_source(const struct input *in, enum sccp_cause cause)
{
    enum sccp_type type = in->message->type;
    sigtran_count(in->stack, SIGTRAN_ERROR_WRONG_SOURCE);
    if (type == SCCP_RLSD || type == SCCP_RSR || type == SCCP_RSC)
        reply(in, SCCP_ERR, cause);
}

static bool has_wrong_source_reference(const struct input *in)
{
    const struct sccp_connection *connection = in->connection;
    return (in->message->type == SCCP_RLSD || in->message->type == SCCP_RLC) &&
           (connection->state == SCCP_ACTIVE || connection->state == SCCP_RELEASING) &&
           in->message->number[SCCP_SOURCE_REFERENCE] != connection->remote_reference;
}

void sccp_connection_receive(struct sigtran *stack, const struct sccp_arrival *arrival)
{
    const struct sccp_message *message = &arrival->message;
    struct input in = {.stack = stack, .arrival = arrival, .message = message};
    if (message->type == SCCP_CR) {
        on_request(&in);
        return;
    }
    in.connection =
        sccp_table_by_reference(&stack->table, message->number[SCCP_DESTINATION_REFERENCE]);
    if (!in.connection)
        on_unassigned_reference(&in);
    else if (in.connection->point_code != arrival->point_code)
        on_wrong_source(&in, SCCP_ERROR_POINT_CODE_MISMATCH);
    else if (has_wrong_source_reference(&in))
        on_wrong_source(&in, SCCP_ERROR_INCONSISTENT_SOURCE);
    else if (handlers[in.connection->state][message->type])
        handlers[in.connection->state][message->type](&in);
    else
        sigtran_count(stack, SIGTRAN_ERROR_SCCP_UNEXPECTED);
}
