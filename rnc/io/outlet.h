/*
 * Lines for a descriptor whose reader may stop reading. What it will not take waits in a bounded
 * backlog; past that, whole lines are dropped and counted. No call waits, unless for a disk.
 */
#ifndef RNC_IO_OUTLET_H
#define RNC_IO_OUTLET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define OUTLET_BACKLOG_BYTES ((size_t)1 << 20)

/* For one thread at a time. */
struct outlet {
    int fd;
    bool is_socket;
    bool must_poll; /* it can block, and we could not get a description of our own */
    uint64_t dropped;
    size_t head, length; /* of the ring */
    char backlog[OUTLET_BACKLOG_BYTES];
};

/* `outlet` is zeroed. The flags of `fd`, which other processes may share, stay as they are. */
void outlet_open(struct outlet *outlet, int fd);

/* False if the line is dropped. */
bool outlet_write(struct outlet *outlet, const char *line, size_t length);

/* Writes what the reader will take now, and returns the bytes that still wait. */
size_t outlet_flush(struct outlet *outlet);

#endif
