#include <stdlib.h>
#include <string.h>

#include "iu/sigtran/stack.h"
#include "iu/wipe.h"

bool sccp_buffer_reserve(struct sigtran *stack, struct sccp_buffer **buffer, size_t more)
{
    size_t length = *buffer ? (*buffer)->length : 0;
    size_t capacity = *buffer ? (*buffer)->capacity : 0;
    if (*buffer && more <= capacity - length)
        return true;

    size_t wanted = capacity ? capacity : 512;
    while (wanted < length + more)
        wanted *= 2;
    struct sccp_buffer *grown = NULL;
    if (wanted - capacity <= stack->config.max_buffered_bytes - stack->buffered_bytes)
        grown = wipe_grow(*buffer, sizeof(*grown) + length, sizeof(*grown) + wanted);
    if (!grown) {
        sigtran_count(stack, SIGTRAN_ERROR_BUFFER_LIMIT);
        return false;
    }
    grown->length = length;
    grown->capacity = wanted;
    stack->buffered_bytes += wanted - capacity;
    *buffer = grown;
    return true;
}

void sccp_buffer_put(struct sccp_buffer *buffer, const uint8_t *octets, size_t length)
{
    memcpy(buffer->octets + buffer->length, octets, length);
    buffer->length += length;
}

void sccp_buffer_destroy(struct sccp_buffer *buffer)
{
    if (buffer)
        wipe_free(buffer, sizeof(*buffer) + buffer->length);
}

void sccp_buffer_free(struct sigtran *stack, struct sccp_buffer **buffer)
{
    if (!*buffer)
        return;
    stack->buffered_bytes -= (*buffer)->capacity;
    sccp_buffer_destroy(*buffer);
    *buffer = NULL;
}
