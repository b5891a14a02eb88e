#include "rnc/mobility/decide.h"

#include "rnc/call/deferred.h"
#include "rnc/mobility/active_set.h"
#include "rnc/reloc/source.h"

/* A UE that needs a channel and cannot be moved is sent to idle mode after this many tries. */
#define UPDATE_RELOCATION_TRIES 3

void decide_pause(struct ue *ue)
{
    ue->calm_until_us = timers_after_us(&ue->rnc->timers, T_PING_PONG);
}

static bool must_pause(struct ue *ue)
{
    if (rnc_now(ue->rnc) >= ue->calm_until_us)
        return false;
    COUNT(ue->rnc, RELOC_PING_PONG);
    return true;
}

static void relocate(struct ue *ue, const struct ue_link *to, enum reloc_type type,
                     enum ranap_cause cause)
{
    const struct reloc_request request = {.neighbour = to->neighbour,
                                          .has_type = true,
                                          .type = type,
                                          .has_cell = true,
                                          .cell = to->cell,
                                          .cause = cause};
    char error[RELOC_ERROR_SIZE];

    if (!source_relocate(ue, &request, error))
        ue_log(ue, LOG_LEVEL_DEBUG, "cannot relocate it as %s: %s", reloc_type_name(type), error);
}

/* The cell that a UE names by this code. */
static bool find_cell(const struct config *config, uint16_t code, bool gsm, struct ue_link *link)
{
    for (unsigned i = 0; !gsm && i < config->cell_count; i++) {
        if (config->cells[i].scrambling_code == code) {
            *link = (struct ue_link){NO_NEIGHBOUR, config->cells[i].id, code};
            return true;
        }
    }
    for (uint8_t i = 0; i < config->neighbour_count; i++) {
        const struct config_neighbour *neighbour = &config->neighbours[i];
        if (neighbour->name[0] == '\0' || (neighbour->kind == CONFIG_NEIGHBOUR_GSM) != gsm)
            continue;
        for (unsigned j = 0; j < neighbour->cell_count; j++) {
            if (neighbour->cells[j].code == code) {
                *link = (struct ue_link){i, neighbour->cells[j].id, code};
                return true;
            }
        }
    }
    return false;
}

static void hand_over_hard(struct ue *ue, const struct ue_link *to, enum reloc_type type)
{
    if (to->neighbour != NO_NEIGHBOUR &&
        ue->rnc->config.neighbours[to->neighbour].relocate_on_measurement && ue->outgoing == NULL &&
        !must_pause(ue))
        relocate(ue, to, type, RANAP_CAUSE_TIME_CRITICAL_RELOCATION);
}

/* TS 25.331 14.1.2: 1a adds a cell, 1b drops one, and 1c names a cell and then the one it beats. */
static void take_intra_frequency(struct ue *ue, const struct rrc_measurement_report *report,
                                 const struct ue_link *cell)
{
    struct deferred item = {.kind = DEFERRED_ACTIVE_SET};
    const bool soft =
        cell->neighbour == NO_NEIGHBOUR || ue->rnc->config.neighbours[cell->neighbour].has_iur;

    if (report->event == RRC_EVENT_1B) {
        item.change = (struct active_set_change){.removes = true, .remove = *cell};
    } else if (!soft) {
        hand_over_hard(ue, cell, RELOC_HARD_HANDOVER);
        return;
    } else {
        item.change = (struct active_set_change){.adds = true, .add = *cell};
        item.change.removes =
            report->event == RRC_EVENT_1C && report->event_cell_count > 1 &&
            find_cell(&ue->rnc->config, report->event_cells[1], false, &item.change.remove);
    }
    deferred_add(ue, &item, NULL);
}

void decide_on_measurement(struct ue *ue, const struct rrc_measurement_report *report)
{
    const struct config *config = &ue->rnc->config;
    struct ue_link cell;

    if (ue->role != UE_SERVING || ue->state != RRC_CELL_DCH || source_is_under_way(ue))
        return;
    if (report->event >= RRC_EVENT_3A && report->event <= RRC_EVENT_3D) {
        if (report->event != RRC_EVENT_3B && report->gsm_cell_count > 0 &&
            report->gsm_cells[0].verified &&
            find_cell(config, report->gsm_cells[0].id, true, &cell))
            hand_over_hard(ue, &cell, RELOC_GSM);
        return;
    }
    if (report->event_cell_count == 0 || !find_cell(config, report->event_cells[0], false, &cell))
        return;
    if (report->event >= RRC_EVENT_1A && report->event <= RRC_EVENT_1D)
        take_intra_frequency(ue, report, &cell);
    else if (report->event >= RRC_EVENT_2A && report->event <= RRC_EVENT_2C)
        hand_over_hard(ue, &cell, RELOC_HARD_HANDOVER); /* no soft handover between frequencies */
}

/* It runs for as long as the UE stays out there, so an attempt that fails is made again. */
static void drift_expired(struct timer *timer)
{
    struct ue *ue = OWNER_OF(timer, struct ue, drift_timer);

    if (!active_set_is_all_drift(ue))
        return;
    timer_start(&ue->rnc->timers, timer, T_DRIFT, drift_expired);
    if (ue->rnc->config.neighbours[ue->links[0].neighbour].relocate_on_drift &&
        ue->outgoing == NULL && !must_pause(ue))
        relocate(ue, &ue->links[0], RELOC_SRNS, RANAP_CAUSE_RESOURCE_OPTIMISATION_RELOCATION);
}

void decide_on_active_set(struct ue *ue)
{
    if (ue->role != UE_SERVING || !active_set_is_all_drift(ue))
        timer_stop(&ue->rnc->timers, &ue->drift_timer);
    else if (!timer_is_running(&ue->drift_timer))
        timer_start(&ue->rnc->timers, &ue->drift_timer, T_DRIFT, drift_expired);
}

/* We carry no user data over Iur on common channels, so a UE that has some cannot wait for calm. */
bool decide_on_update(struct ue *ue)
{
    if (!ue->rnc->config.neighbours[ue->camp.neighbour].relocate_on_update)
        return false;
    if (ue->camp.wants_channel)
        return ue->failed_update_relocations < UPDATE_RELOCATION_TRIES;
    return !must_pause(ue);
}

void decide_note_failed_update(struct ue *ue, enum ranap_cause cause)
{
    /* A core that is only busy refuses as fast as the UE asks, and would spend every try at once.
     */
    if (cause == RANAP_CAUSE_INTERACTION_WITH_OTHER_PROCEDURE && rnc_now(ue->rnc) < ue->next_try_us)
        return;
    ue->next_try_us = timers_after_us(&ue->rnc->timers, T_RRC_REPEAT);
    if (ue->failed_update_relocations < UPDATE_RELOCATION_TRIES)
        ue->failed_update_relocations++;
}
