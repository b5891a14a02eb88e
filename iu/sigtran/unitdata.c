/* Connectionless SCCP (Q.714 clause 4), and the little of SCCP management that an end node needs.
 */
#include <string.h>

#include "iu/sigtran/stack.h"

/* With our addresses these fill the 268 octets that narrow-band MTP carries beyond a gateway. */
#define MAX_UDT_DATA     252
#define MAX_SEGMENT_DATA 243
#define MAX_SEGMENTS     16
#define INITIAL_HOPS     15

/* One SLS for all unitdata keeps a Reset in order with what follows it. */
#define UNITDATA_SLS 0

/* Q.713 5.3 */
#define SCMG_SSA          1
#define SCMG_SSP          2
#define SCMG_SST          3
#define SCMG_MESSAGE_SIZE 5

_Static_assert(SIGTRAN_MAX_UNITDATA == MAX_SEGMENTS * MAX_SEGMENT_DATA,
               "the limit is the format's");

/* Q.714 4.1.1.2.2: segments go as class 1, and the segmentation parameter keeps the class asked. */
static void send_segments(struct sigtran *stack, uint16_t point_code, struct sccp_message *message)
{
    struct sccp_octets rest = message->data;
    size_t count = (rest.length + MAX_SEGMENT_DATA - 1) / MAX_SEGMENT_DATA;
    size_t size = (rest.length + count - 1) / count;
    uint32_t reference = ++stack->segmentation_reference << SCCP_SEGMENT_REFERENCE_SHIFT;

    message->type = SCCP_XUDT;
    message->number[SCCP_PROTOCOL_CLASS] = 1;
    message->number[SCCP_HOP_COUNTER] = INITIAL_HOPS;
    sccp_add_optional(message, SCCP_SEGMENTATION);
    for (size_t i = 0; i < count; i++) {
        message->number[SCCP_SEGMENTATION] =
            reference | (i == 0 ? SCCP_SEGMENT_FIRST : 0) | (uint32_t)(count - 1 - i);
        message->data = (struct sccp_octets){rest.octets, rest.length < size ? rest.length : size};
        sigtran_route_send(stack, point_code, UNITDATA_SLS, message);
        rest.octets += message->data.length;
        rest.length -= message->data.length;
    }
}

bool sigtran_send_unitdata(struct sigtran *stack, uint16_t point_code, uint8_t ssn,
                           const uint8_t *data, size_t length, uint64_t now_us)
{
    sigtran_set_time(stack, now_us);
    if (length == 0 || length > SIGTRAN_MAX_UNITDATA || !sigtran_is_reachable(stack, point_code))
        return false;

    struct sccp_message message = {
        .type = SCCP_UDT,
        .called = sccp_address_of(point_code, ssn),
        .calling = sccp_address_of(stack->config.point_code, ssn),
        .data = {data, length},
    };
    if (length <= MAX_UDT_DATA)
        sigtran_route_send(stack, point_code, UNITDATA_SLS, &message);
    else
        send_segments(stack, point_code, &message);
    return true;
}

/* Q.714 4.2 */
static void return_to_sender(struct sigtran *stack, const struct sccp_arrival *arrival,
                             enum sccp_cause cause)
{
    struct sccp_message reply = arrival->message;
    if (!(reply.number[SCCP_PROTOCOL_CLASS] & SCCP_RETURN_ON_ERROR) ||
        !sigtran_may_send_error(stack))
        return;
    reply.type++; /* each service message's type follows that of the message it returns */
    reply.number[SCCP_RETURN_CAUSE] = cause;
    reply.number[SCCP_HOP_COUNTER] = INITIAL_HOPS;
    reply.trailer.length = 0;
    reply.called = arrival->message.calling;
    reply.calling = arrival->message.called;
    sigtran_route_send(stack, arrival->point_code, arrival->sls, &reply);
}

/* Q.714 5.3.4.3: the test of a subsystem that is not here gets no answer. */
static void manage(struct sigtran *stack, const struct sccp_arrival *arrival)
{
    struct sccp_octets data = arrival->message.data;
    if (data.length < SCMG_MESSAGE_SIZE) {
        sigtran_count(stack, SIGTRAN_ERROR_SCCP_MALFORMED);
        return;
    }
    uint8_t format = data.octets[0], ssn = data.octets[1];
    if (format == SCMG_SSP)
        sigtran_count(stack, SIGTRAN_ERROR_USER_PART_UNAVAILABLE);
    if (format == SCMG_SST && (ssn == SCCP_SSN_MANAGEMENT || sigtran_serves(stack, ssn))) {
        uint8_t allowed[SCMG_MESSAGE_SIZE];
        memcpy(allowed, data.octets, sizeof(allowed));
        allowed[0] = SCMG_SSA;
        sigtran_send_unitdata(stack, arrival->point_code, SCCP_SSN_MANAGEMENT, allowed,
                              sizeof(allowed), stack->now_us);
    }
}

static void deliver(struct sigtran *stack, uint16_t point_code, uint8_t ssn, const uint8_t *data,
                    size_t length)
{
    if (stack->user->callbacks->unitdata)
        stack->user->callbacks->unitdata(stack->user, point_code, ssn, data, length);
}

static void abandon(struct sigtran *stack, struct sccp_reassembly *entry)
{
    sigtran_count(stack, SIGTRAN_ERROR_REASSEMBLY);
    sccp_buffer_free(stack, &entry->buffer);
}

static struct sccp_reassembly *find_reassembly(struct sigtran *stack,
                                               const struct sccp_reassembly *key)
{
    for (size_t i = 0; i < SIGTRAN_MAX_REASSEMBLIES; i++) {
        struct sccp_reassembly *entry = &stack->reassemblies[i];
        if (entry->buffer && entry->reference == key->reference &&
            entry->point_code == key->point_code && entry->calling_ssn == key->calling_ssn)
            return entry;
    }
    return NULL;
}

/* With all entries in use, the oldest is the least likely ever to complete. */
static struct sccp_reassembly *vacate_reassembly(struct sigtran *stack)
{
    struct sccp_reassembly *oldest = stack->reassemblies;
    for (size_t i = 0; i < SIGTRAN_MAX_REASSEMBLIES; i++) {
        struct sccp_reassembly *entry = &stack->reassemblies[i];
        if (!entry->buffer)
            return entry;
        if (entry->deadline_us < oldest->deadline_us)
            oldest = entry;
    }
    abandon(stack, oldest);
    return oldest;
}

/* Q.714 4.1.1.2.3 */
static void reassemble(struct sigtran *stack, const struct sccp_arrival *arrival, uint8_t ssn)
{
    struct sccp_octets data = arrival->message.data;
    uint32_t segmentation = arrival->message.number[SCCP_SEGMENTATION];
    struct sccp_reassembly key = {
        .reference = segmentation >> SCCP_SEGMENT_REFERENCE_SHIFT,
        .point_code = arrival->point_code,
        .calling_ssn = arrival->message.calling.ssn,
        .remaining = segmentation & SCCP_SEGMENT_REMAINING_MASK,
    };
    struct sccp_reassembly *entry = find_reassembly(stack, &key);

    if (segmentation & SCCP_SEGMENT_FIRST) {
        if (entry)
            abandon(stack, entry);
        entry = vacate_reassembly(stack);
        *entry = key;
        entry->deadline_us = sigtran_start_timer(stack, stack->config.t_reassembly_us);
    } else if (!entry) {
        sigtran_count(stack, SIGTRAN_ERROR_REASSEMBLY);
        return;
    } else {
        entry->remaining--;
    }
    if (entry->remaining != key.remaining ||
        data.length + (entry->buffer ? entry->buffer->length : 0) > SIGTRAN_MAX_DATA ||
        !sccp_buffer_reserve(stack, &entry->buffer, data.length)) {
        abandon(stack, entry);
        return_to_sender(stack, arrival, SCCP_RETURN_SEGMENTATION_FAILURE);
        return;
    }
    sccp_buffer_put(entry->buffer, data.octets, data.length);
    if (entry->remaining == 0) {
        deliver(stack, arrival->point_code, ssn, entry->buffer->octets, entry->buffer->length);
        sccp_buffer_free(stack, &entry->buffer);
    }
}

void sccp_unitdata_receive(struct sigtran *stack, const struct sccp_arrival *arrival)
{
    const struct sccp_message *message = &arrival->message;
    uint8_t ssn = sigtran_called_subsystem(stack, message);

    if (message->type == SCCP_UDTS || message->type == SCCP_XUDTS || message->type == SCCP_LUDTS) {
        sigtran_count(stack, SIGTRAN_ERROR_UNITDATA_RETURNED);
    } else if ((message->number[SCCP_PROTOCOL_CLASS] & SCCP_CLASS_MASK) > 1 ||
               message->data.length == 0) {
        sigtran_count(stack, SIGTRAN_ERROR_SCCP_MALFORMED);
    } else if (message->called.ssn == SCCP_SSN_MANAGEMENT) {
        manage(stack, arrival);
    } else if (!ssn) {
        sigtran_count(stack, SIGTRAN_ERROR_UNKNOWN_SUBSYSTEM);
        return_to_sender(stack, arrival, SCCP_RETURN_UNEQUIPPED_USER);
    } else if (message->type != SCCP_UDT && sccp_has_optional(message, SCCP_SEGMENTATION)) {
        reassemble(stack, arrival, ssn);
    } else {
        deliver(stack, arrival->point_code, ssn, message->data.octets, message->data.length);
    }
}

void sccp_unitdata_tick(struct sigtran *stack)
{
    for (size_t i = 0; i < SIGTRAN_MAX_REASSEMBLIES; i++) {
        struct sccp_reassembly *entry = &stack->reassemblies[i];
        if (entry->buffer && sigtran_timer_expired(stack, &entry->deadline_us))
            abandon(stack, entry);
    }
}
