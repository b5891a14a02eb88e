/* Contexts: their identities, their making and their freeing. */
#include "rnc/call/ue.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rnc/call/deferred.h"
#include "rnc/call/iu.h"
#include "rnc/call/rab.h"
#include "rnc/call/security.h"
#include "rnc/reloc/source.h"
#include "rnc/reloc/target.h"

/* Slot 0 is never taken, so no id is 0. The next ones are kept for S-RNTIs of ten bits. */
#define FIRST_SHORT_SLOT    1
#define FIRST_ORDINARY_SLOT 1024
#define GENERATIONS         (1U << (32 - UE_SLOT_BITS))

bool ue_slots_init(struct slots *slots, uint32_t max_ues)
{
    slots->short_ids = (struct slot_range){.unused = FIRST_SHORT_SLOT, .end = FIRST_ORDINARY_SLOT};
    /* The spare ones keep a freed identity out of use even when the RNC is full. */
    slots->ordinary = (struct slot_range){.unused = FIRST_ORDINARY_SLOT,
                                          .end = 2 * FIRST_ORDINARY_SLOT + max_ues};
    slots->items = calloc(slots->ordinary.end, sizeof *slots->items);
    slots->count = slots->items != NULL ? slots->ordinary.end : 0;
    return slots->items != NULL;
}

/* 0 if there is none. */
static uint32_t take_slot(struct slots *slots, struct slot_range *range)
{
    const uint32_t slot = range->first_free;

    if (range->unused < range->end)
        return range->unused++;
    if (slot != 0)
        range->first_free = slots->items[slot].next_free;
    return slot;
}

static void return_slot(struct slots *slots, uint32_t slot)
{
    struct slot_range *range = slot < FIRST_ORDINARY_SLOT ? &slots->short_ids : &slots->ordinary;

    slots->items[slot] =
        (struct slot){.generation = (uint16_t)((slots->items[slot].generation + 1U) % GENERATIONS)};
    if (range->first_free == 0)
        range->first_free = slot;
    else
        slots->items[range->last_free].next_free = slot;
    range->last_free = slot;
}

static bool choose_worker(struct rnc *rnc, uint8_t *worker)
{
    for (unsigned tries = 0; tries < rnc->config.workers; tries++) {
        *worker = rnc->next_worker;
        rnc->next_worker = (uint8_t)((rnc->next_worker + 1U) % rnc->config.workers);
        if (rnc->radio_up[*worker])
            return true;
    }
    return false;
}

struct ue *ue_create(struct rnc *rnc, enum ue_role role, bool short_id)
{
    struct slots *slots = &rnc->slots;
    uint8_t worker = 0;
    uint32_t slot = 0;

    if (!choose_worker(rnc, &worker)) {
        rnc_log(rnc, LOG_LEVEL_WARNING,
                "a UE is refused: layer 2 is not connected to the radio port");
        return NULL;
    }
    if (rnc->ue_count < rnc->config.limits.max_ues)
        slot = take_slot(slots, short_id ? &slots->short_ids : &slots->ordinary);
    if (slot == 0) {
        COUNT(rnc, LIMIT_UES);
        rnc_log(rnc, LOG_LEVEL_WARNING, "a UE is refused: the limit max-ues is reached");
        return NULL;
    }
    struct ue *ue = rnc_allocate(rnc, sizeof *ue);
    if (ue != NULL && (ue->farewell = user_plane_reserve_frame(&rnc->plane)) == NULL) {
        COUNT(rnc, LIMIT_MEMORY);
        free(ue);
        ue = NULL;
    }
    if (ue == NULL) {
        return_slot(slots, slot);
        return NULL;
    }
    ue->rnc = rnc;
    ue->id = (uint32_t)slots->items[slot].generation << UE_SLOT_BITS | slot;
    ue->role = role;
    ue->worker = worker;
    ue->u_rnti = ue_own_u_rnti(ue);
    ue->cell = &rnc->config.cells[0];
    ue->iur.neighbour = ue->camp.neighbour = NO_NEIGHBOUR;
    STAILQ_INIT(&ue->deferred);
    slots->items[slot].ue = ue;
    rnc->ue_count++;
    return ue;
}

void ue_free(struct ue *ue)
{
    struct rnc *rnc = ue->rnc;
    struct timer *timers[] = {&ue->procedure.timer, &ue->guard_timer, &ue->drift_timer,
                              &ue->paging_timer, &ue->data_fwd_timer};

    source_discard(ue);
    target_discard(ue);
    while (ue->rabs != NULL)
        rab_free(ue->rabs);
    deferred_clear(ue);
    security_discard_change(ue);
    free(ue->procedure.assignment);
    free(ue->context_transfer);
    free(ue->farewell);
    for (size_t i = 0; i < COUNT_OF(timers); i++)
        timer_stop(&rnc->timers, timers[i]);
    if (ue->unsettled)
        TAILQ_REMOVE(&rnc->unsettled, ue, unsettled_link);
    ue_drop_c_rnti(ue);
    index_remove(&rnc->by_imsi, &ue->imsi_node);
    index_remove(&rnc->by_foreign_u_rnti, &ue->foreign_node);
    return_slot(&rnc->slots, UE_SLOT(ue->id));
    rnc->ue_count--;
    explicit_bzero(&ue->security, sizeof ue->security);
    free(ue);
}

struct ue *ue_by_slot(const struct rnc *rnc, uint32_t slot)
{
    return slot < rnc->slots.count ? rnc->slots.items[slot].ue : NULL;
}

struct ue *ue_by_id(const struct rnc *rnc, uint32_t id)
{
    struct ue *ue = ue_by_slot(rnc, UE_SLOT(id));

    return ue != NULL && ue->id == id ? ue : NULL;
}

/* The digits as a number, after a 1 that keeps leading zeros apart. 0 for what is no IMSI. */
static uint64_t imsi_key(const char *imsi)
{
    uint64_t key = 1;

    for (size_t i = 0; imsi[i] != '\0'; i++) {
        if (imsi[i] < '0' || imsi[i] > '9' || i == RANAP_IMSI_SIZE - 1)
            return 0;
        key = key * 10 + (uint64_t)(imsi[i] - '0');
    }
    return key;
}

static struct ue *owner_of_imsi_node(struct index_node *node)
{
    return node != NULL ? OWNER_OF(node, struct ue, imsi_node) : NULL;
}

struct ue *ue_first_with_imsi(const struct rnc *rnc, const char *imsi)
{
    return owner_of_imsi_node(index_find(&rnc->by_imsi, imsi_key(imsi)));
}

struct ue *ue_next_with_imsi(struct ue *ue)
{
    return owner_of_imsi_node(index_find_next(&ue->rnc->by_imsi, &ue->imsi_node));
}

struct ue *ue_serving_imsi(const struct rnc *rnc, const char *imsi)
{
    struct ue *found = NULL;

    for (struct ue *ue = ue_first_with_imsi(rnc, imsi); ue != NULL; ue = ue_next_with_imsi(ue))
        if (ue->role == UE_SERVING &&
            (found == NULL || ue->serving_since_us >= found->serving_since_us))
            found = ue;
    return found;
}

void ue_set_imsi(struct ue *ue, const char *imsi)
{
    if (imsi_key(imsi) <= 1)
        return;
    snprintf(ue->imsi, sizeof ue->imsi, "%s", imsi);
    index_add(&ue->rnc->by_imsi, &ue->imsi_node, imsi_key(imsi));
}

struct ue *ue_by_foreign_u_rnti(const struct rnc *rnc, uint32_t u_rnti)
{
    struct index_node *node = index_find(&rnc->by_foreign_u_rnti, u_rnti);

    return node != NULL ? OWNER_OF(node, struct ue, foreign_node) : NULL;
}

uint32_t ue_own_u_rnti(const struct ue *ue)
{
    return RRC_U_RNTI(ue->rnc->config.rnc_id, UE_SLOT(ue->id));
}

/* A C-RNTI need be unique only in its cell. One pool for all cells lets a UE keep it as it moves.
 */
bool ue_take_c_rnti(struct ue *ue)
{
    struct rnc *rnc = ue->rnc;

    for (uint32_t tries = 0; !ue->has_c_rnti && tries <= UINT16_MAX; tries++) {
        const uint16_t c_rnti = rnc->next_c_rnti++;
        if ((rnc->c_rntis_taken[c_rnti / 8] >> c_rnti % 8 & 1) != 0)
            continue;
        rnc->c_rntis_taken[c_rnti / 8] |= (uint8_t)(1U << c_rnti % 8);
        ue->c_rnti = c_rnti;
        ue->has_c_rnti = true;
    }
    return ue->has_c_rnti;
}

void ue_drop_c_rnti(struct ue *ue)
{
    if (ue->has_c_rnti)
        ue->rnc->c_rntis_taken[ue->c_rnti / 8] &= (uint8_t) ~(1U << ue->c_rnti % 8);
    ue->has_c_rnti = false;
}

void ue_log(const struct ue *ue, enum log_level level, const char *format, ...)
{
    char text[384];
    va_list arguments;

    if (!rnc_logs(ue->rnc, level))
        return;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (ue->imsi[0] != '\0')
        rnc_log(ue->rnc, level, "ue %s: %s", ue->imsi, text);
    else
        rnc_log(ue->rnc, level, "ue with U-RNTI %08x: %s", ue->u_rnti, text);
}

const char *ue_role_name(enum ue_role role)
{
    static const char *const names[] = {
        [UE_SERVING] = "serving", [UE_DRIFT] = "drift", [UE_TARGET] = "target", [UE_GONE] = "gone"};

    return names[role];
}
