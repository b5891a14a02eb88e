/* The verbs that disturb signalling and paths. */
#include <stdlib.h>
#include <string.h>

#include "tools/lab/script/script.h"
#include "tools/lab/world/host.h"

#define WHICH "<message> [from <node>] [to <node>] [for <ue>]"

static struct lab_fault fault_for(const struct lab_step *step, const struct lab_argument *which)
{
    return (struct lab_fault){
        .filter = {which[0].text, which[1].node, which[2].node, step->ue, RANAP_CAUSE_NONE, NULL},
        .place = lab_step_line(step)->place,
    };
}

static bool needs_virtual(const struct lab_step *step, const char *what)
{
    if (!step->world->options.is_virtual) {
        step->world->misconfigured = true;
        lab_step_fail(step, "%s only with --virtual", what);
    }
    return !step->world->options.is_virtual;
}

static void arm(const struct lab_step *step, enum lab_fault_kind kind,
                const struct lab_argument *arguments)
{
    struct lab_fault fault = fault_for(step, &arguments[1]);

    if (arguments[1].names_iur && needs_virtual(step, "the lab can disturb Iur"))
        return;
    fault.kind = kind;
    fault.every = arguments[0].number == 1;
    fault.delay_us = kind == LAB_FAULT_DELAY ? arguments[4].number : 0;
    lab_fault_add(step->world, &fault);
}

static void disturb(const struct lab_step *step)
{
    arm(step, (enum lab_fault_kind)step->arguments[0].number, &step->arguments[1]);
}

static void delay(const struct lab_step *step)
{
    arm(step, LAB_FAULT_DELAY, step->arguments);
}

static void release_held(const struct lab_step *step)
{
    if (lab_faults_release(step->world, step->arguments[0].text) == 0)
        lab_step_fail(step, "none is held; first expect that it is sent");
}

static void disarm(const struct lab_step *step)
{
    lab_faults_disarm(step->world);
}

/* The step is for the UE whose message it was, unless it names one UE or none. */
static void fire(struct lab_trigger *trigger, struct lab_world *world, struct lab_subscriber *ue)
{
    struct lab_line *line = LAB_OWNER(trigger, struct lab_line, trigger)->inner;

    lab_debug(world, "%s: %s", line->place, line->text);
    if (line->ue != LAB_ALL_UES)
        lab_line_start(world, line, lab_subscriber(world, line->ue));
    else if (ue)
        lab_line_start(world, line, ue);
    for (uint32_t i = 0; line->ue == LAB_ALL_UES && !ue && i < world->subscriber_count; i++)
        lab_line_start(world, line, world->subscribers[i]);
}

static void set_trigger(const struct lab_step *step)
{
    struct lab_fault fault = fault_for(step, step->arguments);

    fault.kind = LAB_FAULT_TRIGGER;
    fault.trigger = &lab_step_line(step)->trigger;
    fault.trigger->fire = fire;
    fault.trigger_ue = step->ue;
    lab_fault_add(step->world, &fault);
}

/* ---- Paths ---- */

static void set_interface_delay(const struct lab_step *step)
{
    step->world->network.delay_us[step->arguments[0].number] = step->arguments[1].number;
}

static struct lab_path *path_of(const struct lab_step *step, unsigned from, unsigned to)
{
    const struct lab_argument *arguments = step->arguments;
    return &step->world->network.paths[arguments[from].node->index][arguments[to].node->index];
}

static void set_path_delay(const struct lab_step *step)
{
    for (unsigned from = 0; from < 2; from++) {
        path_of(step, from, 1 - from)->has_delay = true;
        path_of(step, from, 1 - from)->delay_us = step->arguments[2].number;
    }
}

static struct lab_path *tunnel_of(const struct lab_step *step)
{
    if (step->arguments[0].node->kind == LAB_NODE_RNC &&
        step->arguments[1].node->kind == LAB_NODE_RNC)
        needs_virtual(step, "the lab can disturb forwarding");
    return path_of(step, 0, 1);
}

static void set_tunnel_chance(const struct lab_step *step)
{
    struct lab_path *path = tunnel_of(step);
    uint32_t per_million = (uint32_t)step->arguments[3].number;

    if (step->arguments[2].number == 0)
        path->loss_per_million = per_million;
    else
        path->duplication_per_million = per_million;
}

static void set_tunnel_jitter(const struct lab_step *step)
{
    tunnel_of(step)->jitter_us = step->arguments[2].number;
}

static void break_link(const struct lab_step *step)
{
    struct lab_world *world = step->world;
    int plan = lab_route(&world->topology, step->arguments[0].node, step->arguments[1].node);

    if (plan < 0) {
        lab_step_fail(step, "no link joins them");
        return;
    }
    struct lab_link_end *end = &world->network.link_ends[plan][1];
    if (end->user || !needs_virtual(step, "the lab can disturb Iur"))
        world->backend->link_abort(end);
}

static void send_m3ua(const struct lab_step *step)
{
    const struct lab_argument *hex = &step->arguments[2], *padded = &step->arguments[3];
    const uint64_t length = padded->number > hex->number ? padded->number : hex->number;
    struct lab_world *world = step->world;
    const int plan = lab_route(&world->topology, step->arguments[0].node, step->arguments[1].node);

    if (plan < 0 || world->topology.links[plan].server != step->arguments[0].node) {
        lab_step_fail(step, "no link of their own joins them");
    } else if (length > LAB_MAX_SCTP_MESSAGE) {
        lab_step_fail(step, "the lab sends at most %d bytes", LAB_MAX_SCTP_MESSAGE);
    } else {
        uint8_t *message = memcpy(lab_alloc(length), hex->octets, hex->number);
        lab_network_sctp(&world->network.link_ends[plan][1], 0, message, length);
        free(message);
    }
}

static void fail_allocations(const struct lab_step *step)
{
    if (!needs_virtual(step, "the lab can make allocations fail"))
        lab_virtual_host(lab_step_rnc(step, 0))->allocation_failures_per_million =
            (uint32_t)step->arguments[1].number;
}

const struct lab_verb lab_fault_verbs[] = {
    {"<drop|hold|duplicate> <next|every> " WHICH,
     "What follows a held message on its connection waits behind it.", disturb, NULL},
    {"delay <next|every> " WHICH " by <duration>", "The same, for a set time.", delay, NULL},
    {"release the held [<message>]", "Lets them go on.", release_held, NULL},
    {"faults end", "Disarms every fault. One that never met its message fails the run.", disarm,
     NULL},
    {"on " WHICH " do <step>", "Starts the step when that message is next sent, and goes on.",
     set_trigger, NULL},
    {"<iu|iur|gn> delay <duration>", "One way; at first 2ms, 1ms and 3ms. Real Iur has none.",
     set_interface_delay, NULL},
    {"delay between <node> and <node> is <duration>", "For one path, both ways.", set_path_delay,
     NULL},
    {"tunnels from <node> to <node> <lose|duplicate> <percent>", "Of the G-PDUs.",
     set_tunnel_chance, NULL},
    {"tunnels from <node> to <node> jitter by <duration>", "Enough of it reorders the G-PDUs.",
     set_tunnel_jitter, NULL},
    {"break the link between <rnc> and <node>", "Aborts the association, which then comes back.",
     break_link, NULL},
    {"<core> sends to <rnc> m3ua <hex> [padded to <number> bytes]",
     "Any octets as one SCTP message on stream 0. The padding is zeros.", send_m3ua, NULL},
    {"<rnc> fails <percent> of its allocations", "As if memory were short.", fail_allocations,
     NULL},
    {0},
};
