/*
 * What two real RNCs send each other does not pass the lab. Each RNC traces its traffic, and the
 * lab follows that file, and merges that part of it with its own capture.
 */
#ifndef TOOLS_LAB_WORLD_TRACE_H
#define TOOLS_LAB_WORLD_TRACE_H

#include "tools/lab/world.h"
#include "tools/lab/world/bytes.h"

struct lab_trace {
    struct lab_world *world;
    const struct lab_node *rnc; /* NULL for the lab's own capture, all of which counts */
    char path[CONFIG_PATH_SIZE];
    int fd; /* 0 until the file is there */
    struct lab_bytes buffer;
    size_t offset;
};

/* Puts what has been added to the file into the journal. */
void lab_trace_follow(struct lab_trace *trace);
/* The next read starts again at the top. */
void lab_trace_close(struct lab_trace *trace);

/* Writes the packets that count, by time. */
struct capture;
void lab_traces_merge(struct lab_trace *traces, size_t count, struct capture *out);

#endif
