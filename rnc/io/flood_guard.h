/*
 * A worker's RABs share its socket. A RAB whose buffer is full drops what comes, but a flood that
 * is faster than the worker would still overflow the socket for all. So the kernel is told to drop
 * that RAB's packets, but for a sample which shows when the flood is over.
 */
#ifndef RNC_IO_FLOOD_GUARD_H
#define RNC_IO_FLOOD_GUARD_H

#include <stdbool.h>
#include <stdint.h>

#define FLOOD_GUARD_RABS     16
#define FLOOD_GUARD_SAMPLE   64     /* one packet in so many gets through */
#define FLOOD_GUARD_LEAST    64     /* fewer drops in one turn are no flood */
#define FLOOD_GUARD_QUIET_US 200000 /* with no drop, after which a RAB is let in again */

struct flooded_rab {
    uint32_t teid;
    uint32_t drops;         /* in this turn */
    uint64_t shed_until_us; /* 0 while it is only a suspect */
};

/* Zero it, and set the first two. */
struct flood_guard {
    int fd;
    bool joins_packets; /* the socket has UDP_GRO, which must pause */
    bool is_shedding;
    unsigned count;
    struct flooded_rab rabs[FLOOD_GUARD_RABS];
};

/* The RAB has had no room for a packet. */
void flood_guard_note_drop(struct flood_guard *guard, uint32_t teid);

/* Call it after each turn's reading. Returns how many more RABs it now sheds. */
unsigned flood_guard_decide(struct flood_guard *guard, uint64_t now_us);

#endif
