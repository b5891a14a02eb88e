/* The verbs that say what must happen. */
#include <string.h>

#include "tools/lab/core/core.h"
#include "tools/lab/radio/radio.h"
#include "tools/lab/script/script.h"

#define MESSAGE "<message> [to <node>] [for <ue>] [cause <cause>] [with <text>]"

/* ---- Messages. Each pattern has the sender, if it is a node, and then MESSAGE's arguments. ----
 */

static struct lab_filter filter_of(const struct lab_step *step, const struct lab_node *from,
                                   const struct lab_argument *message)
{
    return (struct lab_filter){.name = message[0].text,
                               .from = from,
                               .to = message[1].node,
                               .ue = step->ue,
                               .cause = (enum ranap_cause)message[2].number,
                               .text = message[3].text};
}

static void rewind_scan(const struct lab_step *step)
{
    lab_step_run(step)->scanned = step->world->journal.window;
}

/* Each event satisfies one expectation. */
static struct lab_event *scan(const struct lab_step *step, const struct lab_filter *filter,
                              bool ordered)
{
    const struct lab_journal *journal = &step->world->journal;
    struct lab_ue_run *run = lab_step_run(step);

    while (run->scanned < journal->count) {
        struct lab_event *event = journal->events[run->scanned++];
        if (!event->claimed && (!ordered || lab_event_before(&run->matched, event)) &&
            lab_filter_matches(filter, &event->message))
            return event;
    }
    return NULL;
}

static bool claim(const struct lab_step *step, const struct lab_filter *filter, bool ordered)
{
    struct lab_event *event = scan(step, filter, ordered);
    if (!event)
        return false;
    event->claimed = true;
    step->world->script->matched_before = step->world->script->nobody.matched.order;
    lab_step_run(step)->matched =
        (struct lab_event){.time_us = event->time_us, .order = event->order};
    step->world->script->nobody.matched = lab_step_run(step)->matched;
    return true;
}

static bool node_has_sent(const struct lab_step *step)
{
    struct lab_filter filter = filter_of(step, step->arguments[1].node, &step->arguments[2]);
    return claim(step, &filter, step->arguments[0].number == 1);
}

static bool ue_has_sent(const struct lab_step *step)
{
    struct lab_filter filter = filter_of(step, step->world->topology.nodes, &step->arguments[1]);
    return claim(step, &filter, step->arguments[0].number == 1);
}

static void check_not_sent(const struct lab_step *step)
{
    struct lab_filter filter = filter_of(step, step->arguments[0].node, &step->arguments[1]);

    rewind_scan(step);
    const struct lab_event *event = scan(step, &filter, false);
    if (event)
        lab_step_fail(step, "%s sent %s at %.1f ms", event->message.from->name, event->message.name,
                      (double)event->time_us / LAB_MS);
}

/* ---- Outcomes ---- */

static bool has_outcome(const struct lab_step *step)
{
    struct lab_move *move = &step->ue->run->move;
    const struct lab_argument *cause = &step->arguments[1];

    if (move->phase != LAB_MOVE_OVER || move->count == move->count_expected)
        return false;
    move->count_expected = move->count;
    move->claimed = true;
    if (move->outcome != step->arguments[0].number ||
        (cause->given &&
         strcmp(move->cause, ranap_cause_name((enum ranap_cause)cause->number)) != 0))
        lab_step_fail(step, "the relocation ended as %s%s%s%s%s", lab_outcome_name(move->outcome),
                      *move->cause ? ", cause " : "", move->cause, *move->error ? ": " : "",
                      move->error);
    return true;
}

static bool is_served_by(const struct lab_step *step)
{
    const struct lab_world *world = step->world;
    struct lab_move *move = &step->ue->run->move;
    const struct lab_node *node = step->arguments[0].node;

    if (move->phase != LAB_MOVE_OVER)
        return false;
    if (move->outcome != LAB_COMPLETED && node != move->source)
        lab_move_judge(move);
    move->claimed = true;
    return lab_radio_status(world->radio, step->ue).serving == node &&
           lab_core_serving(world->core, step->ue) == node && lab_ue_is_quiet(world, step->ue);
}

static bool is_released(const struct lab_step *step)
{
    struct lab_move *move = &step->ue->run->move;

    move->claimed = true;
    return move->phase == LAB_MOVE_OVER && lab_core_connections(step->world->core, step->ue) == 0;
}

static bool is_at_rest(const struct lab_step *step)
{
    struct lab_world *world = step->world;
    struct lab_move *move = &step->ue->run->move;
    const struct lab_ue_status status = lab_radio_status(world->radio, step->ue);
    const bool idle = lab_core_connections(world->core, step->ue) == 0;
    const bool served = status.serving && lab_ue_is_quiet(world, step->ue) &&
                        lab_core_serving(world->core, step->ue) == status.serving;

    /* With no call left, a move that is still watching the UE would watch for ever. */
    if (idle && move->phase != LAB_MOVE_ASKED)
        lab_move_give_up(move);
    if (served)
        lab_move_note_serving(move, status.serving);
    move->claimed = true;
    step->ue->run->stranded = idle;
    return move->phase == LAB_MOVE_OVER && (idle || served);
}

static bool is_in_state(const struct lab_step *step)
{
    struct lab_ue_status status = lab_radio_status(step->world->radio, step->ue);
    return status.state == step->arguments[0].number && !status.busy;
}

static bool has_links(const struct lab_step *step)
{
    struct lab_ue_status status = lab_radio_status(step->world->radio, step->ue);
    return status.link_count == step->arguments[0].number && !status.busy;
}

static bool rab_is(const struct lab_step *step)
{
    return lab_core_rab_active(step->world->core, step->ue, (unsigned)step->arguments[0].number) ==
           (step->arguments[1].number == 0);
}

static bool figure_fits(const struct lab_step *step)
{
    struct lab_world *world = step->world;
    uint64_t actual = 0, wanted = step->arguments[2].number;

    for (unsigned i = 0; i < world->figure_count; i++)
        if (strcmp(world->figures[i].name, step->arguments[0].text) == 0)
            actual = world->figures[i].value;
    snprintf(world->script->seen, sizeof(world->script->seen), "it is %llu",
             (unsigned long long)actual);
    bool holds[] = {actual == wanted, actual > wanted, actual < wanted};
    return holds[step->arguments[1].number];
}

/* ---- Leftovers ---- */

static bool holds_only_its_ues(struct lab_script *script, const struct lab_node *rnc)
{
    const struct lab_world *world = script->world;
    const json_t *held = json_object_get(lab_poll(script, rnc, "show-status"), "resources");
    json_int_t ues = 0, rabs = 0;

    for (uint32_t i = 0; held && i < world->subscriber_count; i++) {
        const struct lab_subscriber *ue = world->subscribers[i];
        if (!ue->run->placed || (ue->run->stranded && lab_core_connections(world->core, ue) == 0))
            continue;
        struct lab_ue_status status = lab_radio_status(world->radio, ue);
        ues += status.serving == rnc || (status.serving && status.cell && status.cell->node == rnc);
        for (unsigned rab = 0; rab < ue->rab_count && status.serving == rnc; rab++)
            rabs += lab_core_rab_active(world->core, ue, rab);
    }
    if (!held)
        return false;

    json_int_t held_ues = json_integer_value(json_object_get(held, "ues"));
    json_int_t held_rabs = json_integer_value(json_object_get(held, "rabs"));
    json_int_t held_teids = json_integer_value(json_object_get(held, "teids"));
    json_int_t relocations = json_integer_value(json_object_get(held, "relocations"));
    snprintf(
        script->seen, sizeof(script->seen),
        "%s holds %lld UEs, %lld RABs, %lld TEIDs and %lld relocations, for %lld UEs with %lld "
        "RABs",
        rnc->name, held_ues, held_rabs, held_teids, relocations, ues, rabs);
    return held_ues == ues && held_rabs == rabs && held_teids <= rabs && relocations == 0;
}

static void start_at_first_node(const struct lab_step *step)
{
    lab_step_run(step)->scanned = 0;
}

static bool nothing_is_left_over(const struct lab_step *step)
{
    struct lab_world *world = step->world;

    for (size_t *index = &lab_step_run(step)->scanned; *index < LAB_MAX_NODES; ++*index) {
        const struct lab_rnc *rnc = &world->rncs[*index];
        if (rnc->running && !holds_only_its_ues(world->script, rnc->node))
            return false;
        lab_request_clear(world, &world->script->poll);
    }
    return true;
}

const struct lab_verb lab_expect_verbs[] = {
    {"<expect|then> <node> sends " MESSAGE,
     "Waits for the message, which may have been sent already. With `then`, it must come after the "
     "one that was last expected. The text is part of a line of its decoded fields.",
     rewind_scan, node_has_sent},
    {"<expect|then> <ue> sends <message> [to <node>] [cause <cause>] [with <text>]",
     "The same, for RRC from a UE.", rewind_scan, ue_has_sent},
    {"expect <node> has not sent " MESSAGE, "So far, and apart from those that were expected.",
     check_not_sent, NULL},
    {"expect the relocation of <ue> is <completed|refused|failed|cancelled> [cause <cause>]",
     "Waits for its next outcome. One that does not complete fails the run, unless this line or "
     "one of the next two follows.",
     NULL, has_outcome},
    {"expect <ue> served by <ran>", "The UE and the core agree on it, and are in no procedure.",
     NULL, is_served_by},
    {"expect <ue> released", "It has no Iu connection left.", NULL, is_released},
    {"expect <ue> at rest",
     "Served or released, whatever became of its relocation: for a fault that may go either way.",
     NULL, is_at_rest},
    {"expect <ue> in <idle|cell-dch|cell-fach|cell-pch|ura-pch|gsm>", "The UE's own state.", NULL,
     is_in_state},
    {"expect <ue> has <number> radio links", "The size of its active set.", NULL, has_links},
    {"expect rab <rab> of <ue> is <active|released>", "In the core's eyes.", NULL, rab_is},
    {"expect figure <word> <is|above|below> <number>",
     "One of the models' own, under `lab` in the result. One that has not been counted is 0.", NULL,
     figure_fits},
    {"expect nothing left over", "Each RNC holds only the UEs and RABs that are there now.",
     start_at_first_node, nothing_is_left_over},
    {0},
};
