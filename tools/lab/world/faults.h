/* What a scenario does to signalling messages on their way. */
#ifndef TOOLS_LAB_WORLD_FAULTS_H
#define TOOLS_LAB_WORLD_FAULTS_H

#include <sys/queue.h>

#include "tools/lab/world/journal.h"

/* Called from the loop, once the message has been handled. Embed it. */
struct lab_trigger {
    void (*fire)(struct lab_trigger *trigger, struct lab_world *world, struct lab_subscriber *ue);
};

enum lab_fault_kind {
    LAB_FAULT_DROP,
    LAB_FAULT_HOLD,
    LAB_FAULT_DUPLICATE,
    LAB_FAULT_DELAY,
    LAB_FAULT_TRIGGER, /* leaves the message alone */
};

struct lab_fault {
    enum lab_fault_kind kind;
    struct lab_filter filter;
    bool every; /* and not just the next */
    uint64_t delay_us;
    struct lab_trigger *trigger;
    struct lab_subscriber *trigger_ue;
    const char *place; /* of the line that asked for it */
    bool met;
    TAILQ_ENTRY(lab_fault) in_list;
};

struct lab_faults {
    struct lab_world *world;
    TAILQ_HEAD(, lab_fault) armed;
    TAILQ_HEAD(, lab_fault) triggered;
    TAILQ_HEAD(, lab_waiting) waiting;
    struct lab_timer timer;
};

void lab_faults_init(struct lab_world *world);
/* Copies it. */
void lab_fault_add(struct lab_world *world, const struct lab_fault *fault);
/* Lets the held messages with this name go on, or all if it is NULL. Returns how many. */
unsigned lab_faults_release(struct lab_world *world, const char *name);
/* Disarms every fault. One that has never met its message is a violation. */
void lab_faults_disarm(struct lab_world *world);
/* Forgets every fault and every message that waits. */
void lab_faults_clear(struct lab_world *world);

/* Gives `message` to the inlet, as the faults that match `event` allow. `event` may be NULL. */
void lab_faults_apply(struct lab_world *world, struct lab_event *event,
                      const struct lab_message *message, struct lab_inlet *inlet);

#endif
