/* The verbs that send user data. One that names no UE is about all that have been placed. */
#include "tools/lab/script/script.h"

#define DEFAULT_PACKET_SIZE 200
#define BURST_INTERVAL_US   200 /* of all bursts together, so that no socket overflows */
#define SLOW_INTERVAL_US    500 /* where socket buffers are small */

/* Walks the flows that a step is about. */
struct flows {
    const struct lab_step *step;
    const struct lab_argument *only_rab;
    uint32_t position;
    struct lab_source *source;
};

static bool next_flow(struct flows *flows)
{
    const uint32_t per_ue = LAB_MAX_RABS * LAB_DIRECTIONS;
    const struct lab_step *step = flows->step;

    while (flows->position / per_ue < (step->ue ? 1 : step->world->subscriber_count)) {
        uint32_t position = flows->position++;
        const struct lab_subscriber *ue =
            step->ue ? step->ue : step->world->subscribers[position / per_ue];
        unsigned rab = position % per_ue / LAB_DIRECTIONS;
        flows->source = &ue->run->sources[rab][position % LAB_DIRECTIONS];
        if (rab < ue->rab_count &&
            (!flows->only_rab || !flows->only_rab->given || flows->only_rab->number == rab))
            return true;
    }
    return false;
}

static struct lab_account *account_of(const struct lab_source *source)
{
    return lab_account(source->world, source->ue, source->rab, source->direction);
}

static uint32_t *goal_of(const struct lab_source *source)
{
    return &source->ue->run->goals[source->rab][source->direction];
}

static uint16_t packet_size(const struct lab_step *step, const struct lab_argument *size)
{
    if (size->given && size->number >= LAB_MIN_PACKET && size->number <= LAB_MAX_PACKET)
        return (uint16_t)size->number;
    if (size->given)
        lab_step_fail(step, "a packet has %d to %d bytes", LAB_MIN_PACKET, LAB_MAX_PACKET);
    return DEFAULT_PACKET_SIZE;
}

static void start_traffic(const struct lab_step *step)
{
    uint16_t size = packet_size(step, &step->arguments[2]);

    if (!step->arguments[LAB_DL].given && !step->arguments[LAB_UL].given)
        lab_step_fail(step, "give a rate, as in: traffic dl 500/s ul 200/s");
    for (struct flows flows = {step, &step->arguments[3], 0, NULL}; next_flow(&flows);)
        lab_source_set_rate(flows.source, (uint32_t)step->arguments[flows.source->direction].number,
                            size);
}

static void stop_traffic(const struct lab_step *step)
{
    for (struct flows flows = {.step = step}; next_flow(&flows);)
        lab_source_stop(flows.source);
}

static void send_burst(const struct lab_step *step)
{
    uint16_t size = packet_size(step, &step->arguments[2]);
    uint64_t interval_us =
        (uint64_t)(step->world->small_buffers ? SLOW_INTERVAL_US : BURST_INTERVAL_US) *
        step->world->subscriber_count;

    for (struct flows flows = {step, &step->arguments[3], 0, NULL}; next_flow(&flows);)
        if (step->arguments[1].number != (flows.source->direction == LAB_DL ? LAB_UL : LAB_DL))
            lab_source_burst(flows.source, (uint32_t)step->arguments[0].number, size, interval_us);
}

static bool burst_is_sent(const struct lab_step *step)
{
    for (struct flows flows = {.step = step}; next_flow(&flows);)
        if (flows.source->burst_left > 0)
            return false;
    return true;
}

static void set_goals(const struct lab_step *step)
{
    step->world->script->nobody.scanned = 0;
    for (struct flows flows = {.step = step}; next_flow(&flows);)
        *goal_of(flows.source) =
            account_of(flows.source)->delivered + (uint32_t)step->arguments[0].number;
}

/* With no UE named, the walk goes on where it last stopped. */
static bool every_flow(const struct lab_step *step, bool (*holds)(const struct lab_source *source))
{
    size_t *resume = &step->world->script->nobody.scanned;

    for (struct flows flows = {step, NULL, step->ue ? 0 : (uint32_t)*resume, NULL};
         next_flow(&flows);) {
        if (holds(flows.source))
            continue;
        *resume = flows.position - 1;
        step->world->script->stuck = flows.source;
        return false;
    }
    step->world->script->stuck = NULL;
    return true;
}

static bool has_reached_goal(const struct lab_source *source)
{
    return source->interval_us == 0 || account_of(source)->delivered >= *goal_of(source);
}

static bool goals_are_reached(const struct lab_step *step)
{
    return every_flow(step, has_reached_goal);
}

static void note_what_is_sent(const struct lab_step *step)
{
    step->world->script->nobody.scanned = 0;
    for (struct flows flows = {.step = step}; next_flow(&flows);)
        *goal_of(flows.source) = account_of(flows.source)->sent;
}

/* Once a later packet has arrived, one that is missing is lost or out of order. */
static bool is_accounted_for(const struct lab_source *source)
{
    const struct lab_account *account = account_of(source);
    uint32_t *checked = &source->ue->run->checked[source->rab][source->direction];

    if (source->ue->rabs[source->rab].rab_class != LAB_LOSSLESS)
        return true;
    *checked = lab_account_first_missing(account, *checked);
    return *checked >= *goal_of(source) || *checked < account->reached;
}

static bool nothing_is_lost(const struct lab_step *step)
{
    if (!every_flow(step, is_accounted_for))
        return false;
    for (struct flows flows = {.step = step}; next_flow(&flows) && !lab_failed(step->world);) {
        const struct lab_source *source = flows.source;
        const struct lab_account *account = account_of(source);
        const struct lab_rab *rab = &source->ue->rabs[source->rab];
        uint32_t missing = source->ue->run->checked[source->rab][source->direction];
        const char *direction = lab_direction_name(source->direction);

        if (rab->rab_class == LAB_LOSSLESS && missing < *goal_of(source))
            lab_step_fail(step, "%s packet %u of RAB %u of ue %u is missing", direction, missing,
                          rab->id, source->ue->number);
        else if (rab->rab_class == LAB_LOSSLESS && account->duplicated + account->reordered > 0)
            lab_step_fail(step, "RAB %u of ue %u has %u %s packets duplicated and %u reordered",
                          rab->id, source->ue->number, account->duplicated, direction,
                          account->reordered);
    }
    return true;
}

static void limit_loss(const struct lab_step *step)
{
    uint64_t relocations = step->ue->run->move.count;

    for (struct flows flows = {.step = step}; next_flow(&flows);) {
        const struct lab_account *account = account_of(flows.source);
        uint32_t lost = account->reached - account->delivered;
        if (lost > step->arguments[0].number * relocations)
            lab_step_fail(step, "RAB %u has lost %u %s packets in %u relocations",
                          step->ue->rabs[flows.source->rab].id, lost,
                          lab_direction_name(flows.source->direction), (unsigned)relocations);
    }
}

static void allow_loss(const struct lab_step *step)
{
    step->world->script->loss_allowed = true;
}

const struct lab_verb lab_traffic_verbs[] = {
    {"traffic stops [for <ue>]", "What is under way goes on.", stop_traffic, NULL},
    {"traffic [dl <rate>] [ul <rate>] [of <number> bytes] [for <ue>] [on rab <rab>]",
     "Steady traffic on each RAB, of 200 bytes by default. Speech always sends a frame every 20 "
     "ms.",
     start_traffic, NULL},
    {"send <number> packets <dl|ul|each-way> [of <number> bytes] [for <ue>] [on rab <rab>]",
     "A burst on each RAB, at 5,000 packets a second for all UEs together; 2,000 with small socket "
     "buffers.",
     send_burst, burst_is_sent},
    {"wait for <number> packets [for <ue>]",
     "Until that many more of each steady flow have arrived.", set_goals, goals_are_reached},
    {"expect no loss [for <ue>]",
     "All that lossless RABs have sent so far arrives, once and in order.", note_what_is_sent,
     nothing_is_lost},
    {"expect <ue> loses at most <number> packets per relocation",
     "In each direction of each RAB, up to the last packet that has arrived.", limit_loss, NULL},
    {"loss is allowed", "For a scenario that drops a call. Duplicates and disorder still fail it.",
     allow_loss, NULL},
    {0},
};
