/* The verbs that move a UE. */
#include "tools/lab/core/core.h"
#include "tools/lab/radio/radio.h"
#include "tools/lab/script/script.h"

static struct lab_ue_status status_of(const struct lab_step *step)
{
    return lab_radio_status(step->world->radio, step->ue);
}

static void relocate(const struct lab_step *step)
{
    struct lab_move *move = &step->ue->run->move;
    const struct lab_argument *kind = &step->arguments[1];

    if (move->phase != LAB_MOVE_OVER)
        lab_step_fail(step, "it is being relocated already");
    else
        lab_move_start(move, kind->given ? (enum lab_move_kind)kind->number : LAB_MOVE_ANY,
                       step->arguments[0].node);
}

static bool is_under_way(const struct lab_step *step)
{
    enum lab_move_phase phase = step->ue->run->move.phase;
    return phase != LAB_MOVE_WAITING && phase != LAB_MOVE_DRIFTING;
}

static const struct lab_cell *cell_of(const struct lab_step *step, unsigned argument)
{
    const struct lab_argument *second = &step->arguments[argument];
    return &step->arguments[argument + 1].node->cells[second->given ? second->number : 0];
}

static void report(const struct lab_step *step)
{
    lab_radio_report(step->world->radio, step->ue, (enum lab_measurement)step->arguments[0].number,
                     cell_of(step, 1));
}

static void reselect(const struct lab_step *step)
{
    lab_radio_reselect(step->world->radio, step->ue, cell_of(step, 0));
}

static void switch_state(const struct lab_step *step)
{
    const struct lab_node *serving = status_of(step).serving;

    if (!serving || serving->kind != LAB_NODE_RNC) {
        lab_step_fail(step, "no RNC serves it");
        return;
    }
    lab_request_send(&step->world->rncs[serving->index], &step->ue->run->request,
                     json_pack("{s:s,s:s,s:s}", "command", "switch", "imsi", step->ue->imsi,
                               "state", step->arguments[0].text));
}

static bool has_switched(const struct lab_step *step)
{
    const json_t *answer = step->ue->run->request.answer;
    if (answer && !lab_answer_ok(answer))
        lab_step_fail(step, "%s", lab_answer_text(answer, "error"));
    return answer && !status_of(step).busy;
}

static void connect_again(const struct lab_step *step)
{
    lab_radio_connect(step->world->radio, step->ue);
}

static bool is_quiet(const struct lab_step *step)
{
    return step->ue->run->move.phase == LAB_MOVE_OVER && status_of(step).state != LAB_UE_IDLE &&
           lab_ue_is_quiet(step->world, step->ue);
}

static void release(const struct lab_step *step)
{
    lab_release(step->world, step->ue);
}

static bool is_released(const struct lab_step *step)
{
    return lab_core_connections(step->world->core, step->ue) == 0 &&
           status_of(step).state == LAB_UE_IDLE;
}

const struct lab_verb lab_call_verbs[] = {
    [LAB_VERB_RELOCATE] =
        {"relocate <ue> to <ran> [as <srns|hard-handover|gsm|cell-update|ura-update>]",
         "Starts a relocation, and goes on while it runs. The first three are asked for on the OAM "
         "socket; for `srns` the UE's radio link moves to the target first. The updates begin with "
         "the UE's reselection. From a BSS, the MSC starts the handover.",
         relocate, is_under_way},
    {"<ue> reports <1a|1b|1c|1d|3a> for [the <first|second> cell of] <ran>",
     "Sends a Measurement Report: add, remove, replace, best cell, or a better GSM cell.", report,
     NULL},
    {"<ue> reselects [the <first|second> cell of] <rnc>",
     "Camps there, and sends the Cell or URA Update that is due.", reselect, NULL},
    {"switch <ue> to <cell-dch|cell-fach|cell-pch|ura-pch>",
     "Has the serving RNC change its state.", switch_state, has_switched},
    {"<ue> connects", "Leaves idle mode, and has its RABs set up again.", connect_again, is_quiet},
    {"wait until <ue> is quiet", "Connected, and in no procedure.", NULL, is_quiet},
    {"release <ue>", "The core releases its Iu connections.", release, is_released},
    {0},
};
