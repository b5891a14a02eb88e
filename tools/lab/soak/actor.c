/*
 * A UE's life: it connects and takes steps. After every few comes a checkpoint, at which all is
 * allowed to come to rest and is then judged. A call that a fault has broken is made again.
 */
#include "tools/lab/core/core.h"
#include "tools/lab/radio/ue.h"
#include "tools/lab/soak/soak.h"

#define POLL_US        (4 * LAB_MS)
#define DRIFT_US       (400 * LAB_MS)
#define PROBE_US       (60 * LAB_MS)
#define PATIENCE_US    SOAK_GRACE_US
#define STEPS_TO_CHECK 12

static struct lab_world *world_of(const struct soak_ue *ue)
{
    return ue->soak->world;
}

static uint64_t waited_us(const struct soak_ue *ue)
{
    return world_of(ue)->now_us - ue->phase_since_us;
}

static bool is_exposed(const struct soak_ue *ue)
{
    return ue->exposure.harm != SOAK_HARMLESS;
}

struct lab_ue_status soak_ue_status(const struct soak_ue *ue)
{
    return lab_radio_status(world_of(ue)->radio, ue->subscriber);
}

bool soak_rab_is_alive(const struct soak_ue *ue, unsigned rab)
{
    return ue->subscriber->radio->bearers[HANDSET_SRBS + rab].rlc.rb != 0 &&
           lab_core_rab_active(world_of(ue)->core, ue->subscriber, rab);
}

static bool is_whole(const struct soak_ue *ue)
{
    for (unsigned rab = 0; rab < ue->subscriber->rab_count; rab++)
        if (!soak_rab_is_alive(ue, rab))
            return false;
    return true;
}

bool soak_ue_is_quiet(const struct soak_ue *ue)
{
    return !soak_ue_status(ue).busy && lab_core_settled(world_of(ue)->core, ue->subscriber);
}

void soak_ue_enter(struct soak_ue *ue, enum soak_phase phase, uint64_t delay_us)
{
    ue->phase = phase;
    ue->phase_since_us = world_of(ue)->now_us;
    lab_timer_start(world_of(ue), &ue->timer, delay_us);
}

/* The longer it has waited, the less often it looks. */
static void look_later(struct soak_ue *ue, uint64_t least_us)
{
    lab_timer_start(world_of(ue), &ue->timer, least_us + waited_us(ue) / 4);
}

/* ---- Calls ---- */

static void make_call(struct soak_ue *ue)
{
    struct lab_radio_ue *handset = ue->subscriber->radio;

    handset->channel.cells[0] = &ue->soak->rncs[soak_below(ue->soak, SOAK_RNCS)]->cells[0];
    ue->source = ue->target = handset->channel.cells[0]->node;
    ue->previous = NULL;
    ue->hard = false;
    ue->setbacks = 0;
    ue->call_since_us = world_of(ue)->now_us;
    soak_note(ue->soak, ue, NULL, "connects", ue->target->name);
    soak_outage_reach(ue);
    soak_ue_enter(ue, SOAK_CONNECTING, POLL_US);
    lab_radio_connect(world_of(ue)->radio, ue->subscriber);
}

/* Half of the time the UE comes back at once, and the network still holds its last call. */
static void hang_up(struct soak_ue *ue)
{
    const bool politely = ue->steps_left == 0 || soak_one_in(ue->soak, 2);

    soak_note(ue->soak, ue, NULL, "hangs-up", NULL);
    if (politely)
        lab_core_release(world_of(ue)->core, ue->subscriber);
    soak_ue_enter(ue, SOAK_HANGING_UP, politely ? LAB_SECOND : 0);
}

static void end_hanging_up(struct soak_ue *ue)
{
    handset_go_idle(ue->subscriber->radio);
    ue->subscriber->radio->faults = (struct handset_faults){0};
    ue->subscriber->radio->next_cell = NULL;
    if (ue->steps_left > 0) {
        ue->steps_left--;
        make_call(ue);
        return;
    }
    lab_core_release(world_of(ue)->core, ue->subscriber);
    ue->phase = SOAK_FINISHED;
    ue->soak->ues_finished++;
}

/* ---- Checkpoints ---- */

static void begin_checkpoint(struct soak_ue *ue)
{
    soak_traffic_stop(ue);
    soak_disarm(ue);
    soak_ue_enter(ue, SOAK_CALMING, POLL_US);
}

static bool faults_may_still_act(const struct soak_ue *ue)
{
    return is_exposed(ue) && world_of(ue)->now_us < ue->exposure.until_us + SOAK_GRACE_US;
}

static void calm(struct soak_ue *ue)
{
    if (faults_may_still_act(ue)) {
        lab_timer_start_at(world_of(ue), &ue->timer, ue->exposure.until_us + SOAK_GRACE_US);
        return;
    }
    if (!is_exposed(ue) && (!soak_ue_is_quiet(ue) || soak_awaits_packets(ue)) &&
        waited_us(ue) < PATIENCE_US) {
        look_later(ue, POLL_US);
        return;
    }
    for (unsigned rab = 0; rab < ue->subscriber->rab_count; rab++)
        for (enum lab_direction direction = LAB_DL; direction <= LAB_UL; direction++)
            ue->probed[rab][direction] = soak_account(ue, rab, direction)->sent;
    soak_note(ue->soak, ue, NULL, "checkpoint", NULL);
    soak_ue_enter(ue, SOAK_PROBING, 0);
}

/* Returns whether every RAB that is left has carried one. A probe may be lost as any packet is. */
static bool send_probes(struct soak_ue *ue)
{
    bool all = true;

    for (unsigned rab = 0; rab < ue->subscriber->rab_count; rab++) {
        for (enum lab_direction direction = LAB_DL; direction <= LAB_UL; direction++) {
            if (!soak_rab_is_alive(ue, rab) ||
                soak_account(ue, rab, direction)->reached > ue->probed[rab][direction])
                continue;
            all = false;
            if (waited_us(ue) < PATIENCE_US)
                soak_traffic_send(ue, rab, direction);
            else
                lab_violation(world_of(ue), ue->subscriber,
                              "RAB %u has survived, but carries no %s packet any more",
                              ue->subscriber->rabs[rab].id, lab_direction_name(direction));
        }
    }
    return all;
}

static void probe(struct soak_ue *ue)
{
    if (faults_may_still_act(ue)) {
        soak_ue_enter(ue, SOAK_CALMING, 0);
        return;
    }
    const bool flowing = send_probes(ue);
    const bool whole = is_whole(ue);

    if (!flowing || (waited_us(ue) < PATIENCE_US &&
                     (soak_awaits_packets(ue) || (whole && !soak_ue_is_quiet(ue))))) {
        look_later(ue, PROBE_US);
        return;
    }
    if (whole && !soak_ue_is_quiet(ue) && !is_exposed(ue))
        lab_violation(world_of(ue), ue->subscriber, "a procedure never comes to an end");
    soak_judge_order(ue);
    soak_judge_servers(ue, whole && soak_ue_is_quiet(ue));
    soak_settle_accounts(ue);
    ue->source = ue->target = NULL;
    ue->steps_to_checkpoint = 1 + soak_below(ue->soak, STEPS_TO_CHECK);
    soak_outage_reach(ue);
    if (whole && soak_ue_is_quiet(ue) && ue->steps_left > 0)
        soak_ue_enter(ue, SOAK_RESTING, 0);
    else
        hang_up(ue);
}

/* ---- Steps ---- */

static void end_step(struct soak_ue *ue)
{
    const bool hasty = lab_chance(world_of(ue), ue->soak->draw.haste_ppm);
    const uint64_t most_us = soak_one_in(ue->soak, 10) ? 5 * LAB_SECOND : 200 * LAB_MS;

    soak_ue_enter(ue, SOAK_RESTING, hasty ? 0 : lab_random_between(world_of(ue), 0, most_us));
}

static void rest(struct soak_ue *ue)
{
    const enum lab_ue_state state = soak_ue_status(ue).state;

    soak_judge_order(ue);
    /* An exposed UE soon stops, so that a fault cannot cover for what happens long after it. */
    if (state != LAB_UE_GSM && (ue->steps_left == 0 || ue->steps_to_checkpoint == 0 ||
                                !is_whole(ue) || (is_exposed(ue) && !soak_one_in(ue->soak, 3)))) {
        begin_checkpoint(ue);
        return;
    }
    if (state == LAB_UE_GSM && (is_exposed(ue) || ue->steps_to_checkpoint == 0)) {
        begin_checkpoint(ue);
        return;
    }
    ue->steps_left -= ue->steps_left > 0;
    ue->steps_to_checkpoint--;
    soak_step_begin(ue);
}

static void take_answer(struct lab_request *request)
{
    struct soak_ue *ue = LAB_OWNER(request, struct soak_ue, request);
    const bool ok = lab_answer_ok(request->answer);
    /* At another RNC, the UE is where the answer says; GSM and a new state take longer. */
    const bool arrived = ok && ue->target != ue->source && ue->target->kind == LAB_NODE_RNC;

    if (!ok)
        soak_note(ue->soak, ue, request->rnc->node, "answers",
                  lab_answer_text(request->answer, "error"));
    if (arrived || (!ok && !soak_one_in(ue->soak, 2)))
        end_step(ue);
    else
        soak_ue_enter(ue, SOAK_WATCHING, POLL_US);
}

static void watch(struct soak_ue *ue, bool over)
{
    if (over)
        end_step(ue);
    else if (waited_us(ue) < PATIENCE_US)
        look_later(ue, POLL_US);
    else
        begin_checkpoint(ue);
}

static void drift(struct soak_ue *ue)
{
    const struct lab_ue_status status = soak_ue_status(ue);

    if (waited_us(ue) >= DRIFT_US || (status.link_count == 1 && status.cell->node == ue->target))
        soak_step_drifted(ue);
    else
        look_later(ue, POLL_US);
}

static void act(struct lab_timer *timer)
{
    struct soak_ue *ue = LAB_OWNER(timer, struct soak_ue, timer);

    switch (ue->phase) {
    case SOAK_CONNECTING:
        watch(ue, is_whole(ue) && soak_ue_is_quiet(ue));
        break;
    case SOAK_RESTING:
        rest(ue);
        break;
    case SOAK_DRIFTING:
        drift(ue);
        break;
    case SOAK_ASKING:
        lab_violation(world_of(ue), ue->subscriber, "%s never answers an OAM request",
                      ue->request.rnc->node->name);
        break;
    case SOAK_WATCHING:
        watch(ue, soak_ue_is_quiet(ue));
        break;
    case SOAK_CALMING:
        calm(ue);
        break;
    case SOAK_PROBING:
        probe(ue);
        break;
    case SOAK_HANGING_UP:
        end_hanging_up(ue);
        break;
    case SOAK_FINISHED:
        break;
    }
}

void soak_ue_start(struct soak_ue *ue)
{
    struct lab_world *world = world_of(ue);

    ue->timer.fire = act;
    ue->request.answered = take_answer;
    ue->steps_left = ue->soak->draw.steps;
    ue->steps_to_checkpoint = 1 + soak_below(ue->soak, STEPS_TO_CHECK);
    lab_core_add(world->core, ue->subscriber);
    lab_radio_add(world->radio, ue->subscriber, &ue->soak->rncs[0]->cells[0]);
    make_call(ue);
}

void soak_ue_stop(struct soak_ue *ue)
{
    soak_traffic_stop(ue);
    soak_disarm(ue);
    lab_timer_stop(world_of(ue), &ue->timer);
    lab_request_clear(world_of(ue), &ue->request);
    for (unsigned i = 0; i < SOAK_AIMS; i++)
        lab_request_clear(world_of(ue), &ue->side_requests[i]);
}
