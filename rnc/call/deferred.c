#include "rnc/call/deferred.h"

#include <stdlib.h>
#include <string.h>

#include "rnc/call/iu.h"
#include "rnc/call/nas.h"
#include "rnc/mobility/active_set.h"
#include "rnc/mobility/state.h"
#include "rnc/oam/oam.h"

static void append(struct ue *ue, struct deferred *item)
{
    STAILQ_INSERT_TAIL(&ue->deferred, item, link);
    ue->deferred_count++;
}

static struct deferred *take(struct ue *ue)
{
    struct deferred *item = STAILQ_FIRST(&ue->deferred);

    if (item != NULL) {
        STAILQ_REMOVE_HEAD(&ue->deferred, link);
        ue->deferred_count--;
    }
    return item;
}

static void discard(struct deferred *item)
{
    explicit_bzero(item->octets, item->length); /* a Security Mode Command holds keys */
    free(item);
}

bool deferred_add(struct ue *ue, const struct deferred *item, const uint8_t *octets)
{
    if (ue->deferred_count >= UE_MAX_DEFERRED) {
        limit_met(ue->rnc, COUNTER_LIMIT_DEFERRED);
        return false;
    }
    struct deferred *copy = rnc_allocate(ue->rnc, sizeof *copy + item->length);
    if (copy == NULL)
        return false;
    *copy = *item;
    if (item->length > 0)
        memcpy(copy->octets, octets, item->length);
    append(ue, copy);
    ue_touch(ue);
    return true;
}

static void replay(struct ue *ue, const struct deferred *item)
{
    struct iu *iu = ue_same_iu(ue, item->domain, item->sccp);

    if (iu != NULL)
        iu_replay(iu, item->octets, item->length);
}

bool deferred_run_next(struct ue *ue)
{
    struct deferred *item = take(ue);

    if (item == NULL)
        return false;
    switch (item->kind) {
    case DEFERRED_RANAP:
        replay(ue, item);
        break;
    case DEFERRED_NAS:
        nas_send_to_ue(ue, item->domain, item->sapi,
                       (struct per_octets){item->octets, item->length});
        break;
    case DEFERRED_ACTIVE_SET:
        active_set_change(ue, &item->change);
        break;
    case DEFERRED_SWITCH:
        state_switch_begin(ue, item->state, item->ticket);
        break;
    }
    discard(item);
    return true;
}

void deferred_refuse_procedures(struct ue *ue)
{
    for (unsigned left = ue->deferred_count; left > 0; left--) {
        struct deferred *item = take(ue);
        if (item == NULL)
            return;
        if (item->kind == DEFERRED_NAS) {
            append(ue, item);
            continue;
        }
        if (item->kind == DEFERRED_RANAP)
            replay(ue, item);
        else if (item->kind == DEFERRED_SWITCH)
            oam_switch_ended(ue->rnc->oam, item->ticket, "it is being relocated");
        discard(item);
    }
}

void deferred_send_nas(struct ue *ue, enum domain domain)
{
    struct deferred *item;

    for (unsigned left = ue->deferred_count; left > 0 && (item = take(ue)) != NULL; left--) {
        if (item->kind != DEFERRED_NAS || item->domain != domain) {
            append(ue, item);
            continue;
        }
        nas_send_to_ue(ue, domain, item->sapi, (struct per_octets){item->octets, item->length});
        discard(item);
    }
}

void deferred_abandon(struct ue *ue)
{
    struct deferred *item;

    while ((item = take(ue)) != NULL) {
        if (item->kind == DEFERRED_NAS)
            COUNT(ue->rnc, NAS_DROPPED);
        else if (item->kind == DEFERRED_SWITCH)
            oam_switch_ended(ue->rnc->oam, item->ticket, "it is gone");
        discard(item);
    }
}

void deferred_clear(struct ue *ue)
{
    struct deferred *item;

    while ((item = take(ue)) != NULL)
        discard(item);
}
