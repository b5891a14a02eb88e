/* A growing run of bytes that is taken from the front. Zeroed, it is empty. */
#ifndef TOOLS_LAB_WORLD_BYTES_H
#define TOOLS_LAB_WORLD_BYTES_H

#include <stddef.h>
#include <stdint.h>

struct lab_bytes {
    uint8_t *data;
    size_t length;
    size_t capacity;
};

/* Returns room for `more` bytes at the end. The caller adds what it wrote to `length`. */
uint8_t *lab_bytes_reserve(struct lab_bytes *bytes, size_t more);
void lab_bytes_append(struct lab_bytes *bytes, const uint8_t *data, size_t length);
void lab_bytes_consume(struct lab_bytes *bytes, size_t length);
void lab_bytes_free(struct lab_bytes *bytes);

enum lab_received {
    LAB_RECEIVED_SOME,
    LAB_RECEIVED_NOTHING_YET,
    LAB_RECEIVED_END, /* or an error */
};

/* Appends up to `most` bytes from a stream socket, without waiting. */
enum lab_received lab_bytes_receive(struct lab_bytes *bytes, int fd, size_t most);

/* Consumes what a stream socket takes. If it has failed, all goes: its reader will meet the end. */
void lab_bytes_send(struct lab_bytes *bytes, int fd);

/* For an array that grows one item at a time: makes room for the item at index `count`. */
__attribute__((returns_nonnull)) void *lab_grow(void *items, size_t count, size_t item_size);

__attribute__((returns_nonnull)) char *lab_copy_text(const char *text, size_t length);

#endif
