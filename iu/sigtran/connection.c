/* Connection-oriented SCCP, class 2 (Q.714 clause 3): states, the user's requests, and timers. */
#include "iu/sigtran/connection.h"

#include <string.h>

#define MAX_RELEASE_REPEATS 3
#define MAX_WAITING_BYTES   (4 * SIGTRAN_MAX_DATA)

/* States */

static uint64_t state_duration_us(const struct sigtran *stack, enum sccp_state state)
{
    if (state == SCCP_ACTIVE)
        return stack->config.t_iar_us;
    return state == SCCP_RELEASING ? stack->config.t_rel_us : stack->config.t_conn_est_us;
}

static void start_idle_timer(struct sigtran *stack, struct sccp_connection *connection)
{
    connection->deadline_us[SCCP_CHAIN_IDLE] =
        sigtran_deadline_after(stack, stack->config.t_ias_us);
    sccp_list_append(&stack->table, &stack->idle, SCCP_CHAIN_IDLE, connection);
}

/* Keeps the connection on exactly the lists that its state calls for. */
void sccp_enter(struct sigtran *stack, struct sccp_connection *connection, enum sccp_state state)
{
    struct sccp_table *table = &stack->table;
    enum sccp_state before = connection->state;
    bool was_routed = before != SCCP_FREE && before != SCCP_LOST;
    bool is_routed = state != SCCP_FREE && state != SCCP_LOST;

    if (was_routed != is_routed) {
        struct sccp_list *list = &sigtran_route(stack, connection->point_code)->connections;
        (is_routed ? sccp_list_append : sccp_list_remove)(table, list, SCCP_CHAIN_ROUTE,
                                                          connection);
    }
    if (before == SCCP_ACTIVE && state != SCCP_ACTIVE)
        sccp_list_remove(table, &stack->idle, SCCP_CHAIN_IDLE, connection);
    if (before != SCCP_ACTIVE && state == SCCP_ACTIVE)
        start_idle_timer(stack, connection);
    if (before != SCCP_FREE)
        sccp_list_remove(table, &stack->in_state[before], SCCP_CHAIN_STATE, connection);
    if (state != SCCP_FREE)
        sccp_list_append(table, &stack->in_state[state], SCCP_CHAIN_STATE, connection);

    connection->state = (uint8_t)state;
    connection->deadline_us[SCCP_CHAIN_STATE] =
        sigtran_deadline_after(stack, state_duration_us(stack, state));
}

struct sccp_connection *sccp_open(struct sigtran *stack, uint16_t point_code, enum sccp_state state)
{
    struct sccp_connection *connection = sccp_table_take(&stack->table);
    if (!connection) {
        sigtran_count(stack, SIGTRAN_ERROR_CONNECTION_LIMIT);
        return NULL;
    }
    connection->point_code = point_code;
    sccp_enter(stack, connection, state);
    return connection;
}

void sccp_close(struct sigtran *stack, struct sccp_connection *connection)
{
    sccp_buffer_free(stack, &connection->buffer);
    sccp_enter(stack, connection, SCCP_FREE);
    sccp_table_give_back(&stack->table, connection);
}

static bool user_has_left(const struct sccp_connection *connection)
{
    return connection->state == SCCP_ABANDONED || connection->state == SCCP_RELEASING;
}

struct sccp_connection *sccp_held_by_user(struct sigtran *stack, uint32_t id)
{
    struct sccp_connection *connection = sccp_table_by_id(&stack->table, id);
    return connection && !user_has_left(connection) ? connection : NULL;
}

/* Sending */

/* The encoder takes, of these, what the message's type has. */
static struct sccp_message message_on(const struct sccp_connection *connection, enum sccp_type type,
                                      enum sccp_cause cause)
{
    return (struct sccp_message){
        .type = type,
        .number = {[SCCP_DESTINATION_REFERENCE] = connection->remote_reference,
                   [SCCP_SOURCE_REFERENCE] = connection->id & SCCP_REFERENCE_MASK,
                   [SCCP_PROTOCOL_CLASS] = SCCP_CLASS_2,
                   [SCCP_RELEASE_CAUSE] = cause,
                   [SCCP_REFUSAL_CAUSE] = cause},
    };
}

static void add_data(struct sccp_message *message, const uint8_t *data, size_t length)
{
    message->data = (struct sccp_octets){data, length};
    if (length)
        sccp_add_optional(message, SCCP_DATA);
}

static void transmit(struct sigtran *stack, struct sccp_connection *connection,
                     const struct sccp_message *message)
{
    if (connection->state == SCCP_ACTIVE) {
        sccp_list_remove(&stack->table, &stack->idle, SCCP_CHAIN_IDLE, connection);
        start_idle_timer(stack, connection);
    }
    sigtran_route_send(stack, connection->point_code, connection->id, message);
}

void sccp_send_control(struct sigtran *stack, struct sccp_connection *connection,
                       enum sccp_type type, enum sccp_cause cause)
{
    struct sccp_message message = message_on(connection, type, cause);
    transmit(stack, connection, &message);
}

static void send_data(struct sigtran *stack, struct sccp_connection *connection,
                      const uint8_t *data, size_t length)
{
    struct sccp_message message = message_on(connection, SCCP_DT1, 0);
    for (size_t at = 0; at < length; at += SCCP_MAX_DT1_DATA) {
        bool more = length - at > SCCP_MAX_DT1_DATA;
        message.number[SCCP_SEGMENTING] = more ? SCCP_MORE_DATA : 0;
        message.data = (struct sccp_octets){data + at, more ? SCCP_MAX_DT1_DATA : length - at};
        transmit(stack, connection, &message);
    }
}

/* Each waiting message is stored behind its length. */
static bool keep_until_confirmed(struct sigtran *stack, struct sccp_connection *connection,
                                 const uint8_t *data, size_t length)
{
    if (connection->buffer && connection->buffer->length + length > MAX_WAITING_BYTES) {
        sigtran_count(stack, SIGTRAN_ERROR_BUFFER_LIMIT);
        return false;
    }
    if (!sccp_buffer_reserve(stack, &connection->buffer, sizeof(length) + length))
        return false;
    sccp_buffer_put(connection->buffer, (const uint8_t *)&length, sizeof(length));
    sccp_buffer_put(connection->buffer, data, length);
    return true;
}

void sccp_send_waiting(struct sigtran *stack, struct sccp_connection *connection)
{
    const struct sccp_buffer *buffer = connection->buffer;
    for (size_t at = 0, length = 0; buffer && at < buffer->length; at += sizeof(length) + length) {
        memcpy(&length, buffer->octets + at, sizeof(length));
        send_data(stack, connection, buffer->octets + at + sizeof(length), length);
    }
    sccp_buffer_free(stack, &connection->buffer);
}

/* Ending */

void sccp_start_release(struct sigtran *stack, struct sccp_connection *connection,
                        enum sccp_cause cause)
{
    sccp_buffer_free(stack, &connection->buffer);
    connection->release_cause = (uint8_t)cause;
    sccp_enter(stack, connection, SCCP_RELEASING);
    sccp_send_control(stack, connection, SCCP_RLSD, cause);
}

static void indicate_release(struct sigtran *stack, const struct sccp_connection *connection,
                             enum sigtran_release_reason reason)
{
    if (stack->user->callbacks->released)
        stack->user->callbacks->released(stack->user, connection->id, connection->tag, reason);
}

void sccp_drop(struct sigtran *stack, struct sccp_connection *connection,
               enum sigtran_release_reason reason)
{
    struct sccp_connection former = *connection;
    sccp_close(stack, connection);
    if (!user_has_left(&former))
        indicate_release(stack, &former, reason);
}

void sccp_fail(struct sigtran *stack, struct sccp_connection *connection, enum sccp_cause cause,
               enum sigtran_release_reason reason)
{
    bool held = !user_has_left(connection);
    sccp_start_release(stack, connection, cause);
    if (held)
        indicate_release(stack, connection, reason);
}

void sccp_connections_lose(struct sigtran *stack, struct sigtran_route *route)
{
    struct sccp_connection *connection;
    while ((connection = sccp_list_first(&stack->table, &route->connections))) {
        if (user_has_left(connection))
            sccp_close(stack, connection);
        else
            sccp_enter(stack, connection, SCCP_LOST);
    }
}

void sccp_connections_indicate_lost(struct sigtran *stack)
{
    struct sccp_connection *connection;
    while ((connection = sccp_list_first(&stack->table, &stack->in_state[SCCP_LOST])))
        sccp_drop(stack, connection, SIGTRAN_RELEASED_UNREACHABLE);
}

/* The user's requests */

uint32_t sigtran_connect(struct sigtran *stack, uint16_t point_code, uint8_t ssn, uint64_t tag,
                         const uint8_t *data, size_t length, uint64_t now_us)
{
    sigtran_set_time(stack, now_us);
    if (length > SIGTRAN_MAX_DATA || !sigtran_is_reachable(stack, point_code))
        return SIGTRAN_NO_CONNECTION;
    struct sccp_connection *connection = sccp_open(stack, point_code, SCCP_OUTGOING);
    if (!connection)
        return SIGTRAN_NO_CONNECTION;
    connection->tag = tag;

    struct sccp_message request = message_on(connection, SCCP_CR, 0);
    request.called = sccp_address_of(point_code, ssn);
    request.calling = sccp_address_of(stack->config.point_code, ssn);
    sccp_add_optional(&request, SCCP_CALLING_ADDRESS);
    if (length <= SCCP_MAX_OPTIONAL_DATA) {
        add_data(&request, data, length);
    } else if (!keep_until_confirmed(stack, connection, data, length)) {
        sccp_close(stack, connection);
        return SIGTRAN_NO_CONNECTION;
    }
    transmit(stack, connection, &request);
    return connection->id;
}

bool sigtran_accept(struct sigtran *stack, uint32_t connection, uint64_t tag, uint64_t now_us)
{
    struct sccp_connection *found = sccp_held_by_user(stack, connection);
    sigtran_set_time(stack, now_us);
    if (!found || found->state != SCCP_INCOMING)
        return false;
    found->tag = tag;
    sccp_send_control(stack, found, SCCP_CC, 0);
    sccp_enter(stack, found, SCCP_ACTIVE);
    return true;
}

bool sigtran_send(struct sigtran *stack, uint32_t connection, const uint8_t *data, size_t length,
                  uint64_t now_us)
{
    struct sccp_connection *found = sccp_held_by_user(stack, connection);
    sigtran_set_time(stack, now_us);
    if (!found || length == 0 || length > SIGTRAN_MAX_DATA)
        return false;
    if (found->state == SCCP_OUTGOING)
        return keep_until_confirmed(stack, found, data, length);
    if (found->state != SCCP_ACTIVE)
        return false;
    send_data(stack, found, data, length);
    return true;
}

static void refuse(struct sigtran *stack, struct sccp_connection *connection, const uint8_t *data,
                   size_t length)
{
    struct sccp_message refusal = message_on(connection, SCCP_CREF, SCCP_REFUSAL_END_USER);
    add_data(&refusal, data, length);
    transmit(stack, connection, &refusal);
    sccp_close(stack, connection);
}

void sigtran_release(struct sigtran *stack, uint32_t connection, uint64_t now_us)
{
    struct sccp_connection *found = sccp_held_by_user(stack, connection);
    sigtran_set_time(stack, now_us);
    if (!found)
        return;
    if (found->state == SCCP_OUTGOING)
        sccp_enter(stack, found, SCCP_ABANDONED); /* an RLSD needs the reference in the CC */
    else if (found->state == SCCP_INCOMING)
        refuse(stack, found, NULL, 0);
    else if (found->state == SCCP_ACTIVE)
        sccp_start_release(stack, found, SCCP_RELEASE_END_USER);
    else
        sccp_close(stack, found);
}

void sigtran_refuse(struct sigtran *stack, uint32_t connection, const uint8_t *data, size_t length,
                    uint64_t now_us)
{
    struct sccp_connection *found = sccp_held_by_user(stack, connection);
    sigtran_set_time(stack, now_us);
    if (found && found->state == SCCP_INCOMING && length <= SCCP_MAX_OPTIONAL_DATA) {
        refuse(stack, found, data, length);
        return;
    }
    sigtran_accept(stack, connection, 0, now_us);
    sigtran_send(stack, connection, data, length, now_us);
    sigtran_release(stack, connection, now_us);
}

bool sigtran_set_tag(struct sigtran *stack, uint32_t connection, uint64_t tag)
{
    struct sccp_connection *found = sccp_held_by_user(stack, connection);
    if (found)
        found->tag = tag;
    return found != NULL;
}

/* Timers. Each handler takes the connection off the head of its list. */

static void on_no_confirm(struct sigtran *stack, struct sccp_connection *connection)
{
    sccp_drop(stack, connection, SIGTRAN_RELEASED_CONNECT_TIMEOUT);
}

static void on_no_answer(struct sigtran *stack, struct sccp_connection *connection)
{
    sccp_send_control(stack, connection, SCCP_CREF, SCCP_REFUSAL_TIMEOUT);
    sccp_drop(stack, connection, SIGTRAN_RELEASED_CONNECT_TIMEOUT);
}

static void on_silence(struct sigtran *stack, struct sccp_connection *connection)
{
    sccp_fail(stack, connection, SCCP_RELEASE_INACTIVITY, SIGTRAN_RELEASED_INACTIVITY);
}

static void on_no_release_complete(struct sigtran *stack, struct sccp_connection *connection)
{
    if (connection->release_repeats++ < MAX_RELEASE_REPEATS) {
        sccp_start_release(stack, connection, connection->release_cause);
    } else {
        sigtran_count(stack, SIGTRAN_ERROR_RELEASE_TIMEOUT);
        sccp_close(stack, connection);
    }
}

static void (*const on_timeout[SCCP_LOST])(struct sigtran *, struct sccp_connection *) = {
    [SCCP_OUTGOING] = on_no_confirm,           /* T(conn est) */
    [SCCP_ABANDONED] = on_no_confirm,          /* T(conn est) */
    [SCCP_INCOMING] = on_no_answer,            /* T(conn est) */
    [SCCP_ACTIVE] = on_silence,                /* T(iar) */
    [SCCP_RELEASING] = on_no_release_complete, /* T(rel) */
};

static uint64_t first_deadline(const struct sigtran *stack, const struct sccp_list *list,
                               enum sccp_chain chain)
{
    const struct sccp_connection *first = sccp_list_first(&stack->table, list);
    return first ? first->deadline_us[chain] : SIGTRAN_NEVER;
}

void sccp_connections_tick(struct sigtran *stack)
{
    for (unsigned state = SCCP_OUTGOING; state < SCCP_LOST; state++) {
        const struct sccp_list *list = &stack->in_state[state];
        while (list->first && first_deadline(stack, list, SCCP_CHAIN_STATE) <= stack->now_us)
            on_timeout[state](stack, sccp_list_first(&stack->table, list));
    }
    const struct sccp_list *idle = &stack->idle;
    while (idle->first && first_deadline(stack, idle, SCCP_CHAIN_IDLE) <= stack->now_us)
        sccp_send_control(stack, sccp_list_first(&stack->table, idle), SCCP_IT, 0);
}

uint64_t sccp_connections_deadline(const struct sigtran *stack)
{
    uint64_t earliest_us = first_deadline(stack, &stack->idle, SCCP_CHAIN_IDLE);
    for (unsigned state = SCCP_OUTGOING; state < SCCP_LOST; state++) {
        uint64_t deadline_us = first_deadline(stack, &stack->in_state[state], SCCP_CHAIN_STATE);
        if (deadline_us < earliest_us)
            earliest_us = deadline_us;
    }
    return earliest_us;
}
