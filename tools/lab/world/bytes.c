#include "tools/lab/world/bytes.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "tools/lab/world.h"

static void *or_exit(void *memory)
{
    if (!memory) {
        fputs("rnc-lab: out of memory; try fewer UEs or less traffic\n", stderr);
        _Exit(1);
    }
    return memory;
}

void *lab_alloc(size_t size)
{
    return or_exit(calloc(1, size > 0 ? size : 1));
}

void *lab_realloc(void *memory, size_t size)
{
    return or_exit(realloc(memory, size > 0 ? size : 1));
}

/* The capacity is implied: the count, rounded up to a power of two. */
void *lab_grow(void *items, size_t count, size_t item_size)
{
    if (items && (count & (count - 1)) != 0)
        return items;
    return lab_realloc(items, (count > 0 ? 2 * count : 1) * item_size);
}

char *lab_copy_text(const char *text, size_t length)
{
    return memcpy(lab_alloc(length + 1), text, length);
}

uint8_t *lab_bytes_reserve(struct lab_bytes *bytes, size_t more)
{
    if (!bytes->data || bytes->capacity - bytes->length < more) {
        bytes->capacity = 2 * (bytes->length + more);
        bytes->data = lab_realloc(bytes->data, bytes->capacity);
    }
    return bytes->data + bytes->length;
}

void lab_bytes_append(struct lab_bytes *bytes, const uint8_t *data, size_t length)
{
    if (length == 0)
        return;
    memcpy(lab_bytes_reserve(bytes, length), data, length);
    bytes->length += length;
}

void lab_bytes_consume(struct lab_bytes *bytes, size_t length)
{
    if (length >= bytes->length) {
        bytes->length = 0;
        return;
    }
    bytes->length -= length;
    memmove(bytes->data, bytes->data + length, bytes->length);
}

void lab_bytes_free(struct lab_bytes *bytes)
{
    free(bytes->data);
    *bytes = (struct lab_bytes){0};
}

static bool may_try_again(void)
{
    return errno == EAGAIN || errno == EINTR;
}

enum lab_received lab_bytes_receive(struct lab_bytes *bytes, int fd, size_t most)
{
    const ssize_t got = recv(fd, lab_bytes_reserve(bytes, most), most, MSG_DONTWAIT);

    if (got <= 0)
        return got < 0 && may_try_again() ? LAB_RECEIVED_NOTHING_YET : LAB_RECEIVED_END;
    bytes->length += (size_t)got;
    return LAB_RECEIVED_SOME;
}

void lab_bytes_send(struct lab_bytes *bytes, int fd)
{
    const ssize_t sent = send(fd, bytes->data, bytes->length, MSG_NOSIGNAL);

    if (sent >= 0)
        lab_bytes_consume(bytes, (size_t)sent);
    else if (!may_try_again())
        bytes->length = 0;
}
