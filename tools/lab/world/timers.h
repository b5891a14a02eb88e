/* The running timers, as a binary heap. */
#ifndef TOOLS_LAB_WORLD_TIMERS_H
#define TOOLS_LAB_WORLD_TIMERS_H

#include "tools/lab/world.h"

struct lab_timer_entry {
    uint64_t due_us;
    uint64_t order;
    struct lab_timer *timer;
};

struct lab_timers {
    struct lab_timer_entry *heap; /* from index 1 */
    uint32_t count;
    uint32_t capacity;
    uint64_t started;
};

/* UINT64_MAX if none is running. */
uint64_t lab_timers_next_us(const struct lab_world *world);
/* Fires the earliest. One must be running. */
void lab_timers_fire_next(struct lab_world *world);
/* Has the timer fire at once, but keeps its place if it is due already. */
void lab_timer_hasten(struct lab_world *world, struct lab_timer *timer);

/* UINT64_MAX if it is not running. */
uint64_t lab_timer_due_us(const struct lab_world *world, const struct lab_timer *timer);

#endif
