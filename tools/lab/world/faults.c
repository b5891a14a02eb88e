#include <stdlib.h>
#include <string.h>

#include "rnc/io/capture.h"
#include "tools/lab/world/state.h"

#define HELD UINT64_MAX

/* A message that is delayed or held, or that stands behind one. */
struct lab_waiting {
    TAILQ_ENTRY(lab_waiting) in_list;
    struct lab_inlet *inlet;
    uint64_t due_us;
    const char *name;
    struct lab_message message;
    uint8_t copies[];
};

static bool same_channel(const struct lab_waiting *waiting, const struct lab_message *message,
                         const struct lab_inlet *inlet)
{
    /* On the radio a channel is a bearer's number, which every UE has for itself. */
    if (message->protocol >= LAB_RRC_UL_CCCH && message->protocol <= LAB_RRC_PCCH &&
        waiting->message.ue != message->ue)
        return false;
    return waiting->inlet == inlet && waiting->message.channel == message->channel &&
           waiting->message.from == message->from && waiting->message.to == message->to;
}

static struct lab_waiting *first_on_channel(const struct lab_faults *faults,
                                            const struct lab_message *message,
                                            const struct lab_inlet *inlet)
{
    struct lab_waiting *waiting;
    TAILQ_FOREACH (waiting, &faults->waiting, in_list)
        if (same_channel(waiting, message, inlet))
            return waiting;
    return NULL;
}

static void make_wait(struct lab_faults *faults, const struct lab_event *event,
                      const struct lab_message *message, struct lab_inlet *inlet, uint64_t due_us)
{
    size_t detail_size = message->detail ? strlen(message->detail) + 1 : 0;
    struct lab_waiting *waiting = lab_alloc(sizeof(*waiting) + message->length + detail_size);

    waiting->inlet = inlet;
    waiting->due_us = due_us;
    waiting->name = event ? event->message.name : "";
    waiting->message = *message;
    if (message->length > 0)
        waiting->message.pdu = memcpy(waiting->copies, message->pdu, message->length);
    if (message->detail)
        waiting->message.detail =
            memcpy(waiting->copies + message->length, message->detail, detail_size);
    TAILQ_INSERT_TAIL(&faults->waiting, waiting, in_list);
    lab_timer_hasten(faults->world, &faults->timer);
}

/* The message that may go soonest, of those that are first on their channels. */
static struct lab_waiting *next_to_go(const struct lab_faults *faults)
{
    struct lab_waiting *waiting, *next = NULL;
    TAILQ_FOREACH (waiting, &faults->waiting, in_list)
        if (waiting->due_us < (next ? next->due_us : HELD) &&
            first_on_channel(faults, &waiting->message, waiting->inlet) == waiting)
            next = waiting;
    return next;
}

/* One thing at a time, since each may add to the lists. */
static void run_due(struct lab_timer *timer)
{
    struct lab_faults *faults = LAB_OWNER(timer, struct lab_faults, timer);
    struct lab_world *world = faults->world;
    struct lab_fault *fault = TAILQ_FIRST(&faults->triggered);
    struct lab_waiting *waiting = next_to_go(faults);

    if (fault) {
        lab_timer_start(world, timer, 0);
        TAILQ_REMOVE(&faults->triggered, fault, in_list);
        fault->trigger->fire(fault->trigger, world, fault->trigger_ue);
        free(fault);
    } else if (waiting && waiting->due_us > world->now_us) {
        lab_timer_start_at(world, timer, waiting->due_us);
    } else if (waiting) {
        lab_timer_start(world, timer, 0);
        TAILQ_REMOVE(&faults->waiting, waiting, in_list);
        waiting->inlet->deliver(waiting->inlet, &waiting->message);
        free(waiting);
    }
}

static struct lab_fault *find_fault(const struct lab_faults *faults, const struct lab_event *event,
                                    bool trigger)
{
    struct lab_fault *fault;
    TAILQ_FOREACH (fault, &faults->armed, in_list)
        if ((fault->kind == LAB_FAULT_TRIGGER) == trigger &&
            lab_filter_matches(&fault->filter, &event->message))
            return fault;
    return NULL;
}

static void pull_trigger(struct lab_faults *faults, const struct lab_event *event)
{
    struct lab_fault *fault = find_fault(faults, event, true);
    if (!fault)
        return;
    TAILQ_REMOVE(&faults->armed, fault, in_list);
    TAILQ_INSERT_TAIL(&faults->triggered, fault, in_list);
    lab_timer_hasten(faults->world, &faults->timer);
}

void lab_faults_apply(struct lab_world *world, struct lab_event *event,
                      const struct lab_message *message, struct lab_inlet *inlet)
{
    static const char *const fates[] = {"dropped", "held", "duplicated", "delayed"};
    struct lab_faults *faults = &world->faults;

    if (event)
        pull_trigger(faults, event);
    if (!inlet)
        return;
    struct lab_fault *fault = event ? find_fault(faults, event, false) : NULL;
    if (!fault) {
        if (first_on_channel(faults, message, inlet))
            make_wait(faults, event, message, inlet, world->now_us);
        else
            inlet->deliver(inlet, message);
        return;
    }

    event->fate = fates[fault->kind];
    lab_debug(world, "%s is %s", event->message.name, event->fate);
    if (fault->kind == LAB_FAULT_DUPLICATE)
        make_wait(faults, event, message, inlet, world->now_us);
    if (fault->kind != LAB_FAULT_DROP)
        make_wait(faults, event, message, inlet,
                  fault->kind == LAB_FAULT_HOLD ? HELD : world->now_us + fault->delay_us);
    fault->met = true;
    if (!fault->every) {
        TAILQ_REMOVE(&faults->armed, fault, in_list);
        free(fault);
    }
}

static void capture_radio(struct lab_world *world, const struct lab_message *message)
{
    static const enum capture_rrc_channel channels[] = {
        [LAB_RRC_UL_CCCH] = CAPTURE_RRC_UL_CCCH, [LAB_RRC_DL_CCCH] = CAPTURE_RRC_DL_CCCH,
        [LAB_RRC_UL_DCCH] = CAPTURE_RRC_UL_DCCH, [LAB_RRC_DL_DCCH] = CAPTURE_RRC_DL_DCCH,
        [LAB_RRC_PCCH] = CAPTURE_RRC_PCCH,
    };
    struct capture_hop hop = {.time_us = world->epoch_us + world->now_us,
                              .from.address = message->from->address,
                              .to.address = message->to->address};
    capture_rrc(world->capture, &hop, channels[message->protocol], message->pdu, message->length);
}

void lab_pass(struct lab_world *world, const struct lab_message *message, struct lab_inlet *inlet)
{
    if (world->capture && message->length > 0 && message->protocol >= LAB_RRC_UL_CCCH &&
        message->protocol <= LAB_RRC_PCCH)
        capture_radio(world, message);
    lab_faults_apply(world, lab_journal_record(world, world->now_us, message), message, inlet);
}

void lab_faults_init(struct lab_world *world)
{
    struct lab_faults *faults = &world->faults;
    faults->world = world;
    faults->timer.fire = run_due;
    TAILQ_INIT(&faults->armed);
    TAILQ_INIT(&faults->triggered);
    TAILQ_INIT(&faults->waiting);
}

void lab_fault_add(struct lab_world *world, const struct lab_fault *fault)
{
    struct lab_fault *copy = lab_alloc(sizeof(*copy));
    *copy = *fault;
    TAILQ_INSERT_TAIL(&world->faults.armed, copy, in_list);
}

unsigned lab_faults_release(struct lab_world *world, const char *name)
{
    struct lab_waiting *waiting;
    unsigned count = 0;

    TAILQ_FOREACH (waiting, &world->faults.waiting, in_list) {
        if (waiting->due_us == HELD && (!name || lab_names_equal(name, waiting->name))) {
            waiting->due_us = world->now_us;
            count++;
        }
    }
    lab_timer_hasten(world, &world->faults.timer);
    return count;
}

static void free_faults(struct lab_fault *fault)
{
    while (fault) {
        struct lab_fault *next = TAILQ_NEXT(fault, in_list);
        free(fault);
        fault = next;
    }
}

void lab_faults_disarm(struct lab_world *world)
{
    struct lab_fault *fault;
    TAILQ_FOREACH (fault, &world->faults.armed, in_list)
        if (!fault->met)
            lab_violation(world, fault->filter.ue, "%s: no such %s came, so the line did nothing",
                          fault->place, fault->filter.name);
    free_faults(TAILQ_FIRST(&world->faults.armed));
    TAILQ_INIT(&world->faults.armed);
}

void lab_faults_clear(struct lab_world *world)
{
    struct lab_faults *faults = &world->faults;
    struct lab_waiting *waiting = TAILQ_FIRST(&faults->waiting);

    while (waiting) {
        struct lab_waiting *next = TAILQ_NEXT(waiting, in_list);
        free(waiting);
        waiting = next;
    }
    free_faults(TAILQ_FIRST(&faults->armed));
    free_faults(TAILQ_FIRST(&faults->triggered));
    lab_timer_stop(world, &faults->timer);
    lab_faults_init(world);
}
