/* What a UE does next: one of the relocations, or a move that sets the scene for one. */
#include "tools/lab/core/core.h"
#include "tools/lab/radio/ue.h"
#include "tools/lab/soak/soak.h"

#define ANSWER_US (120 * LAB_SECOND)
/* By then what the UE has just sent has had an effect, so that its being quiet means something. */
#define REACTION_US (40 * LAB_MS)

const struct lab_node *soak_other_rnc(const struct soak *soak, const struct lab_node *rnc)
{
    const unsigned first = soak_below(soak, SOAK_RNCS);

    return soak->rncs[first] != rnc ? soak->rncs[first]
                                    : soak->rncs[(first + 1 + soak_below(soak, 2)) % SOAK_RNCS];
}

static const struct lab_cell *any_cell(const struct soak_ue *ue, const struct lab_node *node)
{
    return &node->cells[soak_below(ue->soak, LAB_CELLS_PER_NODE)];
}

void soak_ask(struct soak_ue *ue, struct lab_request *request, const char *command, const char *key,
              const char *value, const char *type)
{
    const struct lab_node *serving = soak_ue_status(ue).serving;
    json_t *members =
        json_pack("{s:s,s:s,s:s*}", "command", command, "imsi", ue->subscriber->imsi, "type", type);

    if (!serving || serving->kind != LAB_NODE_RNC)
        serving = ue->soak->rncs[0];
    if (key)
        json_object_set_new(members, key, json_string(value));
    soak_note(ue->soak, ue, serving, command, value);
    lab_request_send(&ue->soak->world->rncs[serving->index], request, members);
}

static void set_out(struct soak_ue *ue, const struct lab_node *target, bool hard)
{
    ue->target = target;
    ue->hard = hard;
    soak_outage_reach(ue);
}

static void relocate(struct soak_ue *ue, const char *type)
{
    soak_ue_enter(ue, SOAK_ASKING, ANSWER_US);
    soak_ask(ue, &ue->request, "relocate", "to", ue->target->name, type);
}

static void hand_over(struct soak_ue *ue, const struct lab_node *target)
{
    set_out(ue, target, true);
    relocate(ue, target->kind == LAB_NODE_BSS ? "gsm" : "hard-handover");
}

static void switch_state(struct soak_ue *ue, const char *state)
{
    set_out(ue, ue->source, false);
    soak_ue_enter(ue, SOAK_ASKING, ANSWER_US);
    soak_ask(ue, &ue->request, "switch", "state", state, NULL);
}

static void report(struct soak_ue *ue, enum lab_measurement event, const struct lab_cell *cell)
{
    lab_radio_report(ue->soak->world->radio, ue->subscriber, event, cell);
}

void soak_step_drifted(struct soak_ue *ue)
{
    if (soak_ue_status(ue).serving == ue->source)
        relocate(ue, soak_one_in(ue->soak, 4) ? NULL : "srns");
    else
        soak_ue_enter(ue, SOAK_WATCHING, 0); /* the RNC has relocated it by itself */
}

/* Leaves the UE with one link, in the target; or in the drift RNC that it has already. */
static void begin_srns(struct soak_ue *ue, const struct lab_node *target)
{
    const struct handset_channel *channel = &ue->subscriber->radio->channel;
    const struct lab_cell *kept = NULL;

    for (unsigned i = 0; i < channel->cell_count; i++)
        if (channel->cells[i]->node != ue->source)
            kept = channel->cells[i];
    set_out(ue, kept ? kept->node : target, false);
    if (!kept)
        report(ue, LAB_EVENT_1C, any_cell(ue, target));
    for (unsigned i = kept ? 0 : 1; i < channel->cell_count; i++)
        if (channel->cells[i] != kept)
            report(ue, LAB_EVENT_1B, channel->cells[i]);
    /* The request may also come while the Active Set Update is still open. */
    if (soak_one_in(ue->soak, 4)) {
        soak_ue_enter(ue, SOAK_DRIFTING, 2 * ue->soak->world->radio->settings.air.delay_us);
        ue->phase_since_us = 0;
    } else {
        soak_ue_enter(ue, SOAK_DRIFTING, 0);
    }
}

/* With Iur this adds a link. Without, the RNC decides on a hard handover. */
static void measure(struct soak_ue *ue, const struct lab_node *node)
{
    set_out(ue, node, node->kind == LAB_NODE_BSS);
    report(ue, node->kind == LAB_NODE_BSS ? LAB_EVENT_3A : LAB_EVENT_1A, any_cell(ue, node));
    soak_ue_enter(ue, SOAK_WATCHING, REACTION_US);
}

static void step_in_cell_dch(struct soak_ue *ue, const struct lab_node *target)
{
    static const char *const states[] = {"cell-fach", "cell-pch", "ura-pch"};
    const unsigned choice = soak_below(ue->soak, 100);

    if (choice < 8 && !ue->subscriber->uses[DOMAIN_CS] && ue->soak->draw.full_mesh)
        switch_state(ue, states[soak_below(ue->soak, LAB_COUNT(states))]);
    else if (choice >= 96)
        measure(ue, choice == 99 ? ue->source : target);
    else if (choice < 52 && lab_nodes_are_peers(ue->source, target))
        begin_srns(ue, target);
    else
        hand_over(ue, target);
}

static void step_on_common_channels(struct soak_ue *ue, const struct lab_node *target)
{
    const unsigned choice = soak_below(ue->soak, 100);

    if (choice < 10) {
        switch_state(ue, choice < 6 ? "cell-dch" : choice < 8 ? "cell-pch" : "ura-pch");
    } else if (choice < 22 || !lab_nodes_are_peers(ue->source, target)) {
        hand_over(ue, target);
    } else if (!soak_ue_is_quiet(ue)) {
        /* To move in the middle of an update is a fault of its own, which may cost the call. */
        set_out(ue, ue->source, false);
        soak_ue_enter(ue, SOAK_WATCHING, 0);
    } else {
        set_out(ue, choice < 26 ? ue->source : target, false);
        lab_radio_reselect(ue->soak->world->radio, ue->subscriber, any_cell(ue, ue->target));
        soak_ue_enter(ue, SOAK_WATCHING, REACTION_US);
    }
}

/* The lab carries no packet in GSM, so only a call with no packet RAB goes there and back. */
static bool may_go_to_gsm(const struct soak_ue *ue)
{
    return !ue->subscriber->uses[DOMAIN_PS] && ue->steps_to_checkpoint > 0 && ue->steps_left > 0;
}

void soak_step_begin(struct soak_ue *ue)
{
    const struct lab_ue_status status = soak_ue_status(ue);
    const bool back = ue->previous && ue->previous != status.serving && soak_one_in(ue->soak, 2);
    const struct lab_node *target = back ? ue->previous : soak_other_rnc(ue->soak, status.serving);

    ue->source = status.serving;
    soak_aim(ue);
    soak_traffic_begin(ue);
    if (status.state == LAB_UE_GSM) {
        set_out(ue, target, true);
        ue->steps_to_checkpoint = 1;
        lab_core_handover_from_gsm(ue->soak->world->core, ue->subscriber, any_cell(ue, target));
        soak_ue_enter(ue, SOAK_WATCHING, REACTION_US);
    } else if (status.state != LAB_UE_CELL_DCH) {
        step_on_common_channels(ue, target);
    } else if (may_go_to_gsm(ue) && soak_one_in(ue->soak, 5)) {
        hand_over(ue, ue->soak->bss);
    } else {
        step_in_cell_dch(ue, target);
    }
}
