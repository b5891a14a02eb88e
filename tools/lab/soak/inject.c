/* Faults that are aimed at one UE, each at a message of its step. */
#include <string.h>

#include "tools/lab/core/verbs.h"
#include "tools/lab/radio/ue.h"
#include "tools/lab/soak/soak.h"

#define MESSAGES_OF_A_STEP 20
#define JITTER_US          (12 * LAB_MS)
#define LATEST_US          (12 * LAB_SECOND)
/* A request that its SGSN has given up could still turn the GGSN, which no RNC can mend. */
#define LATEST_ON_GN_US (2 * LAB_SECOND)

/* ---- Setbacks ---- */

/*
 * A fault that only makes an attempt fail costs nothing in CELL_DCH. On common channels the UE
 * waits for its answer for 12 s and the RNC tries three times, so only the first is sure to be
 * free.
 */
static enum soak_harm harm_of_setback(const struct soak_ue *ue)
{
    return soak_ue_status(ue).state != LAB_UE_CELL_DCH && ue->setbacks > 0 ? SOAK_ENDS_RAB
                                                                           : SOAK_HARMLESS;
}

/* Counts the fault and exposes the UE. False if the seed allows no such harm. */
static bool admit(struct soak_ue *ue, enum soak_fault fault, enum soak_harm harm, uint64_t lasts_us,
                  const char *detail)
{
    if (harm == SOAK_HARMLESS)
        harm = harm_of_setback(ue);
    if (harm != SOAK_HARMLESS && ue->soak->draw.gentle)
        return false;
    ue->setbacks++;
    soak_record(ue->soak, ue, NULL, fault, detail);
    soak_expose(ue, fault, harm, lasts_us);
    return true;
}

/* ---- Messages ---- */

/* What it can cost if a message is lost, or later than the timers. Any other may end the call. */
static const struct stake {
    const char *name;
    enum soak_harm lost, late;
} stakes[] = {
    /* The preparation fails, and the UE stays. */
    {"RelocationRequired", SOAK_HARMLESS, SOAK_HARMLESS},
    {"RelocationRequest", SOAK_HARMLESS, SOAK_HARMLESS},
    {"RelocationRequestAcknowledge", SOAK_HARMLESS, SOAK_HARMLESS},
    {"RelocationFailure", SOAK_HARMLESS, SOAK_HARMLESS},
    {"RelocationPreparationFailure", SOAK_HARMLESS, SOAK_HARMLESS},
    {"RelocationCommand", SOAK_HARMLESS, SOAK_HARMLESS},
    {"RelocationCancelAcknowledge", SOAK_HARMLESS, SOAK_HARMLESS},
    {"RadioLinkSetupRequestFDD", SOAK_HARMLESS, SOAK_HARMLESS},
    {"RadioLinkSetupResponseFDD", SOAK_HARMLESS, SOAK_HARMLESS},
    /* Nothing waits for these. But the UE's next answer waits behind a late report. */
    {"Iu-ReleaseComplete", SOAK_HARMLESS, SOAK_HARMLESS},
    {"MeasurementReport", SOAK_HARMLESS, SOAK_TEARS},
    {"RadioLinkRestoreIndication", SOAK_HARMLESS, SOAK_HARMLESS},
    /* The target lacks the numbers, or the source's forwarding ends before the core switches. */
    {"ForwardSRNS-Context", SOAK_TEARS, SOAK_TEARS},
    {"RelocationDetect", SOAK_HARMLESS, SOAK_TEARS},
    {"RelocationComplete", SOAK_TEARS, SOAK_TEARS},
};

static enum soak_harm harm_of(const struct lab_message *message, bool lost)
{
    for (size_t i = 0; i < LAB_COUNT(stakes); i++)
        if (strcmp(stakes[i].name, message->name) == 0)
            return lost ? stakes[i].lost : stakes[i].late;
    /* Whatever holds the UE or the GGSN up for longer than the source forwards. */
    return lost && message->protocol != LAB_GTPC ? SOAK_ENDS_RAB : SOAK_TEARS;
}

static void disturb(struct soak *soak, const struct lab_message *message, enum lab_fault_kind kind,
                    uint64_t delay_us)
{
    lab_fault_add(soak->world, &(struct lab_fault){
                                   .kind = kind,
                                   .filter = {.from = message->from, .to = message->to},
                                   .delay_us = delay_us,
                               });
}

/* An RNSAP message does not say whose it is. */
static void expose_users_of_iur(struct soak *soak, const struct lab_message *message,
                                enum soak_harm harm)
{
    for (struct soak_ue *ue = soak->ues; ue < soak->ues + soak->ue_count; ue++) {
        if (soak_ue_depends_on(ue, message->from) && soak_ue_depends_on(ue, message->to)) {
            soak_expose(ue, SOAK_SIGNALLING_LOST, harm, 0);
            ue->setbacks++;
        }
    }
}

/* Returns whether it has. */
static bool strike_message(struct soak_ue *ue, enum soak_fault fault,
                           const struct lab_message *message)
{
    struct soak *soak = ue->soak;
    const bool lost = fault == SOAK_SIGNALLING_LOST;
    const enum soak_harm harm = harm_of(message, lost);

    /* It has reached the UE, which reads what it receives in turn. */
    if (!lost && message->to->kind == LAB_NODE_UE)
        return false;
    if (fault == SOAK_SIGNALLING_DELAYED) {
        soak_record(soak, ue, NULL, fault, message->name);
        disturb(soak, message, LAB_FAULT_DELAY, lab_random_between(soak->world, 0, SOAK_BRIEF_US));
        return true;
    }
    const uint64_t latest_us = message->protocol == LAB_GTPC ? LATEST_ON_GN_US : LATEST_US;
    const uint64_t delay_us =
        lost ? 0 : lab_random_between(soak->world, 0, latest_us >> soak_below(soak, 4));

    /* On Iur it would hold up other UEs' messages too, which is a stalled link. */
    if ((!lost && message->protocol == LAB_RNSAP) ||
        !admit(ue, fault, harm, delay_us, message->name))
        return false;
    if (message->protocol == LAB_RNSAP)
        expose_users_of_iur(soak, message, harm);
    soak->has_lost_messages = true;
    lab_core_tolerate_faults(soak->world->core);
    disturb(soak, message, lost ? LAB_FAULT_DROP : LAB_FAULT_DELAY, delay_us);
    return true;
}

/* ---- Procedures that cross the step ---- */

static void cross_from_core(struct soak_ue *ue)
{
    static const struct {
        void (*run)(const struct lab_step *step);
        const char *name;
    } actions[] = {
        {core_verb_send_nas, "NAS"},          {core_verb_secure, "security"},
        {core_verb_modify_rab, "RAB"},        {core_verb_ask_volume, "volume"},
        {core_verb_ask_location, "location"}, {core_verb_page, "paging"},
    };
    const unsigned choice = soak_below(ue->soak, LAB_COUNT(actions));
    const enum domain domain = ue->subscriber->rabs[0].domain;
    const struct core_iu *iu = core_serving_iu(ue->subscriber, domain);
    struct lab_step step = {.world = ue->soak->world, .ue = ue->subscriber};

    if (actions[choice].run == core_verb_send_nas)
        step.arguments[0].number = 1 + soak_below(ue->soak, 6);
    if (actions[choice].run == core_verb_modify_rab)
        step.arguments[1].number = 4000 + soak_below(ue->soak, 4000);
    if (!iu || iu->ran->kind != LAB_NODE_RNC || iu->securing || iu->assignments > 0 ||
        (domain == DOMAIN_CS && (actions[choice].run == core_verb_modify_rab ||
                                 actions[choice].run == core_verb_ask_volume)))
        return;
    if (admit(ue, SOAK_CROSSING_CORE, SOAK_HARMLESS, 0, actions[choice].name))
        actions[choice].run(&step);
}

static void cross_from_operator(struct soak_ue *ue, struct lab_request *request)
{
    const unsigned choice = soak_below(ue->soak, 8);

    if (request->id != 0 || !ue->target ||
        !admit(ue, SOAK_CROSSING_OPERATOR, SOAK_HARMLESS, 0, NULL))
        return;
    if (choice == 0)
        soak_ask(ue, request, "switch", "state", "cell-dch", NULL);
    else if (choice == 1 && ue->target->kind == LAB_NODE_RNC)
        soak_ask(ue, request, "relocate", "to", ue->target->name, NULL);
    else
        soak_ask(ue, request, "cancel", NULL, NULL, NULL);
}

static void cross_from_ue(struct soak_ue *ue)
{
    const struct lab_ue_status status = soak_ue_status(ue);
    const struct lab_node *node = soak_one_in(ue->soak, 2) ? ue->source : ue->target;

    if (!node || node->kind != LAB_NODE_RNC || !status.serving)
        return;
    const struct lab_cell *cell = &node->cells[soak_below(ue->soak, LAB_CELLS_PER_NODE)];

    /* After the trigger, neither RNC can answer a UE that has moved on. */
    if (status.state != LAB_UE_CELL_DCH && status.state != LAB_UE_GSM &&
        admit(ue, SOAK_CROSSING_UE, SOAK_ENDS_RAB, 0, "reselection"))
        lab_radio_reselect(ue->soak->world->radio, ue->subscriber, cell);
    else if (status.state == LAB_UE_CELL_DCH && !status.busy &&
             admit(ue, SOAK_CROSSING_UE, SOAK_HARMLESS, 0, "measurement"))
        lab_radio_report(ue->soak->world->radio, ue->subscriber,
                         (enum lab_measurement)soak_below(ue->soak, LAB_EVENT_1D), cell);
}

static void release_rab(struct soak_ue *ue)
{
    const unsigned rab = soak_below(ue->soak, ue->subscriber->rab_count);
    struct lab_step step = {.world = ue->soak->world, .ue = ue->subscriber};

    step.arguments[0].number = rab;
    if (soak_rab_is_alive(ue, rab) && admit(ue, SOAK_CROSSING_RELEASE, SOAK_ENDS_RAB, 0, "RAB"))
        core_verb_release_rab(&step);
}

/* Any one of the UE's Iu connections ends, in any of the three ways. */
static void release_connection(struct soak_ue *ue)
{
    const struct core_session *session;
    struct core_iu *iu, *chosen = NULL;
    unsigned seen = 0;

    LIST_FOREACH (session, &ue->subscriber->core->sessions, of_ue)
        LIST_FOREACH (iu, &session->connections, of_session)
            if (iu->state != IU_RELEASING && iu->ran->kind == LAB_NODE_RNC &&
                soak_one_in(ue->soak, ++seen))
                chosen = iu;
    if (!chosen || !admit(ue, SOAK_CROSSING_RELEASE, SOAK_TEARS, 0, chosen->ran->name))
        return;
    const unsigned way = soak_below(ue->soak, 3);

    if (way == 0)
        core_iu_release(chosen, RANAP_CAUSE_NORMAL_RELEASE);
    else if (way == 1)
        core_reset_resource(chosen);
    else
        core_iu_close(chosen);
}

static void cross_with_release(struct soak_ue *ue, struct lab_request *request)
{
    const unsigned choice = soak_below(ue->soak, 6);

    if (choice == 0)
        release_rab(ue);
    else if (choice > 1)
        release_connection(ue);
    else if (request->id == 0 && admit(ue, SOAK_CROSSING_RELEASE, SOAK_TEARS, 0, "operator"))
        soak_ask(ue, request, "release", NULL, NULL, NULL);
}

/* The core's faults wait for the next relocation, which is this one's if it is armed just now. */
static void refuse(struct soak_ue *ue)
{
    struct core_options *options = &ue->soak->world->core->options;

    if (!admit(ue, SOAK_REFUSAL, SOAK_HARMLESS, 0, NULL))
        return;
    if (soak_one_in(ue->soak, 3)) {
        options->refusal_cause = RANAP_CAUSE_RELOCATION_NOT_SUPPORTED_IN_TARGET;
        options->faults[FAULT_REFUSE] = FAULT_ONCE;
        return;
    }
    options->container_fault =
        soak_one_in(ue->soak, 2) ? CONTAINER_NO_INTEGRITY_KEY : CONTAINER_BAD_RRC;
    options->faults[FAULT_CONTAINER] = FAULT_ONCE;
    options->sends_faulty = true;
    lab_core_tolerate_faults(ue->soak->world->core);
}

/* ---- The UE itself ---- */

static void lose_link(struct lab_radio_ue *handset)
{
    if (handset->channel.state == LAB_UE_CELL_DCH && handset->procedure == HANDSET_AT_REST)
        handset_cell_update(handset, RRC_CELL_UPDATE_RADIO_LINK_FAILURE);
    else
        handset_go_idle(handset);
}

static void strike(struct lab_timer *timer)
{
    struct soak_blow *blow = LAB_OWNER(timer, struct soak_blow, timer);
    struct soak_ue *ue = blow->ue;
    struct lab_radio_ue *handset = ue->subscriber->radio;

    switch (blow->fault) {
    case SOAK_CROSSING_CORE:
        cross_from_core(ue);
        break;
    case SOAK_CROSSING_OPERATOR:
        cross_from_operator(ue, &ue->side_requests[blow - ue->blows]);
        break;
    case SOAK_CROSSING_UE:
        cross_from_ue(ue);
        break;
    case SOAK_CROSSING_RELEASE:
        cross_with_release(ue, &ue->side_requests[blow - ue->blows]);
        break;
    case SOAK_UE_VANISHES:
        if (admit(ue, blow->fault, SOAK_ENDS_RAB, 0, NULL))
            handset_go_idle(handset);
        break;
    case SOAK_UE_LOSES_LINK:
        if (admit(ue, blow->fault, SOAK_ENDS_RAB, 0, NULL))
            lose_link(handset);
        break;
    default:
        soak_outage_begin(ue, blow->fault);
        break;
    }
}

/* ---- Aiming ---- */

/* SOAK_FAULT_KINDS if the seed has none. */
static enum soak_fault draw_fault(const struct soak *soak)
{
    unsigned total = 0;
    enum soak_fault fault = 0;

    for (unsigned i = 0; i < SOAK_FAULT_KINDS; i++)
        total += soak->draw.weights[i];
    if (total == 0)
        return SOAK_FAULT_KINDS;
    for (unsigned left = soak_below(soak, total); left >= soak->draw.weights[fault]; fault++)
        left -= soak->draw.weights[fault];
    return fault;
}

void soak_aim(struct soak_ue *ue)
{
    struct soak *soak = ue->soak;
    struct handset_faults *faults = &ue->subscriber->radio->faults;
    bool more = lab_chance(soak->world, soak->draw.aim_ppm);

    /* Two faults that meet are the rare case, so the later ones fall close to the first. */
    unsigned moment = 1 + soak_below(soak, MESSAGES_OF_A_STEP);

    for (struct soak_blow *blow = ue->blows; blow < ue->blows + SOAK_AIMS; blow++) {
        blow->countdown = 0;
        if (!more || lab_timer_running(&blow->timer))
            continue;
        *blow = (struct soak_blow){.timer.fire = strike, .ue = ue, .fault = draw_fault(soak)};
        if (blow->fault == SOAK_UE_RETURNS)
            faults->handover = HANDSET_FAILS_ONCE;
        else if (blow->fault == SOAK_UE_MISREPORTS)
            faults->invalid_pdcp_snd = true;
        else if (blow->fault != SOAK_FAULT_KINDS)
            blow->countdown = blow->fault == SOAK_REFUSAL ? 1 : moment;
        moment += soak_below(soak, 4);
        more = soak_one_in(soak, 2);
    }
}

void soak_disarm(struct soak_ue *ue)
{
    for (struct soak_blow *blow = ue->blows; blow < ue->blows + SOAK_AIMS; blow++) {
        blow->countdown = 0;
        lab_timer_stop(ue->soak->world, &blow->timer);
    }
}

/* The UE's own faults wait for a message that they apply to, and count when it comes. */
static void count_ue_faults(struct soak_ue *ue, const struct lab_message *message)
{
    const struct handset_faults *faults = &ue->subscriber->radio->faults;

    if (faults->handover == HANDSET_HANDS_OVER && message->protocol == LAB_RRC_UL_DCCH &&
        strstr(message->name, "Failure"))
        soak_record(ue->soak, ue, NULL, SOAK_UE_RETURNS, NULL);
    if (faults->invalid_pdcp_snd && message->protocol == LAB_RANAP &&
        strcmp(message->name, "RelocationCommand") == 0 && message->from != ue->soak->msc)
        soak_record(ue->soak, ue, NULL, SOAK_UE_MISREPORTS, NULL);
}

/* Returns whether the message itself is disturbed. */
static bool count_down(struct soak_ue *ue, const struct lab_message *message)
{
    bool disturbed = false;

    for (struct soak_blow *blow = ue->blows; blow < ue->blows + SOAK_AIMS; blow++) {
        if (blow->countdown == 0 || --blow->countdown > 0)
            continue;
        if (blow->fault == SOAK_REFUSAL && strcmp(message->name, "RelocationRequired") == 0)
            refuse(ue);
        else if (blow->fault == SOAK_REFUSAL || (blow->fault <= SOAK_SIGNALLING_LOST && disturbed))
            blow->countdown = 1;
        else if (blow->fault <= SOAK_SIGNALLING_LOST)
            disturbed = strike_message(ue, blow->fault, message);
        else
            lab_timer_start(ue->soak->world, &blow->timer,
                            lab_random_between(ue->soak->world, 0, JITTER_US >> 1));
    }
    return disturbed;
}

static struct soak_ue *subject_of(struct soak *soak, const struct lab_message *message)
{
    if (message->ue)
        return &soak->ues[message->ue->number - 1];
    for (unsigned i = 0; message->protocol == LAB_RNSAP && i < soak->ue_count; i++) {
        struct soak_ue *ue = &soak->ues[i];

        if (ue->phase >= SOAK_DRIFTING && ue->phase <= SOAK_WATCHING && !ue->hard &&
            ((ue->source == message->from && ue->target == message->to) ||
             (ue->source == message->to && ue->target == message->from)))
            return ue;
    }
    return NULL;
}

void soak_inject(struct soak *soak, const struct lab_message *message)
{
    struct soak_ue *ue = subject_of(soak, message);
    const bool on_radio = message->protocol >= LAB_RRC_UL_CCCH && message->protocol <= LAB_RRC_PCCH;

    if (!ue)
        return;
    if (message->ue && message->protocol == LAB_RANAP &&
        strcmp(message->name, "RelocationComplete") == 0)
        ue->setbacks = 0;
    count_ue_faults(ue, message);
    soak_outage_reach(ue);
    if (count_down(ue, message) || on_radio || !lab_chance(soak->world, soak->draw.jitter_ppm))
        return;
    soak->totals->faults[SOAK_SIGNALLING_DELAYED]++;
    disturb(soak, message, LAB_FAULT_DELAY, lab_random_between(soak->world, 0, JITTER_US));
}
