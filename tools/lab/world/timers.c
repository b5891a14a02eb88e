#include "tools/lab/world/state.h"

static bool earlier(const struct lab_timer_entry *a, const struct lab_timer_entry *b)
{
    return a->due_us != b->due_us ? a->due_us < b->due_us : a->order < b->order;
}

static void put(struct lab_timers *timers, uint32_t slot, struct lab_timer_entry entry)
{
    timers->heap[slot] = entry;
    entry.timer->slot = slot;
}

/* Fills the hole at `slot` with `entry`, which rises or sinks to its place. */
static void settle(struct lab_timers *timers, uint32_t slot, struct lab_timer_entry entry)
{
    const struct lab_timer_entry *heap = timers->heap;

    for (; slot > 1 && earlier(&entry, &heap[slot / 2]); slot /= 2)
        put(timers, slot, heap[slot / 2]);
    for (uint32_t child = 2 * slot; child <= timers->count; child = 2 * slot) {
        if (child < timers->count && earlier(&heap[child + 1], &heap[child]))
            child++;
        if (!earlier(&heap[child], &entry))
            break;
        put(timers, slot, heap[child]);
        slot = child;
    }
    put(timers, slot, entry);
}

void lab_timer_start_at(struct lab_world *world, struct lab_timer *timer, uint64_t due_us)
{
    struct lab_timers *timers = &world->timers;
    struct lab_timer_entry entry = {due_us > world->now_us ? due_us : world->now_us,
                                    timers->started++, timer};

    if (timer->slot == 0 && timers->count + 1 >= timers->capacity) {
        timers->capacity = 2 * timers->capacity + 64;
        timers->heap = lab_realloc(timers->heap, timers->capacity * sizeof(entry));
    }
    settle(timers, timer->slot != 0 ? timer->slot : ++timers->count, entry);
}

void lab_timer_start(struct lab_world *world, struct lab_timer *timer, uint64_t delay_us)
{
    lab_timer_start_at(world, timer, world->now_us + delay_us);
}

void lab_timer_hasten(struct lab_world *world, struct lab_timer *timer)
{
    if (timer->slot == 0 || world->timers.heap[timer->slot].due_us > world->now_us)
        lab_timer_start(world, timer, 0);
}

void lab_timer_stop(struct lab_world *world, struct lab_timer *timer)
{
    struct lab_timers *timers = &world->timers;
    uint32_t slot = timer->slot;

    if (slot == 0)
        return;
    timer->slot = 0;
    struct lab_timer_entry last = timers->heap[timers->count--];
    if (slot <= timers->count)
        settle(timers, slot, last);
}

uint64_t lab_timer_due_us(const struct lab_world *world, const struct lab_timer *timer)
{
    return timer->slot != 0 ? world->timers.heap[timer->slot].due_us : UINT64_MAX;
}

uint64_t lab_timers_next_us(const struct lab_world *world)
{
    return world->timers.count > 0 ? world->timers.heap[1].due_us : UINT64_MAX;
}

void lab_timers_fire_next(struct lab_world *world)
{
    struct lab_timer *timer = world->timers.heap[1].timer;
    lab_timer_stop(world, timer);
    timer->fire(timer);
}
