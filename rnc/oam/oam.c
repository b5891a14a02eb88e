/* OAM's life, its clients' leaving, and the events that it passes on. */
#include <stdlib.h>

#include "rnc/call/release.h"
#include "rnc/oam/handlers.h"

#define SLOTS_PER_RUN    8192
#define RELEASES_PER_RUN 64

struct oam *oam_create(struct rnc *rnc)
{
    struct oam *oam = calloc(1, sizeof(*oam));

    if (oam) {
        oam->rnc = rnc;
        oam->first_max_ues = rnc->config.limits.max_ues;
    }
    return oam;
}

void oam_destroy(struct oam *oam)
{
    if (!oam)
        return;
    for (size_t i = 0; oam->waiters.count && i < OAM_MAX_WAITING; i++)
        if (oam->waiters.by_ticket[i])
            oam_forget(oam, oam->waiters.by_ticket[i]);
    json_decref(oam->drain.stuck);
    free(oam);
}

void rnc_set_oam_host(struct rnc *rnc, struct oam_host *host)
{
    rnc->oam->host = host;
}

void rnc_oam_closed(struct rnc *rnc, uint32_t client)
{
    for (unsigned kind = 0; kind < OAM_WAIT_KINDS; kind++) {
        struct oam_waiter *next = LIST_FIRST(&rnc->oam->waiters.lists[kind]);
        for (struct oam_waiter *waiter; (waiter = next);) {
            next = LIST_NEXT(waiter, link);
            if (waiter->asker.client == client)
                oam_forget(rnc->oam, waiter);
        }
    }
}

bool rnc_oam_owes(const struct rnc *rnc, uint32_t client)
{
    const struct oam_waiter *waiter;

    for (unsigned kind = 0; kind < OAM_WAIT_KINDS; kind++)
        LIST_FOREACH (waiter, &rnc->oam->waiters.lists[kind], link)
            if (waiter->asker.client == client)
                return true;
    return false;
}

size_t rnc_shut_down(struct rnc *rnc, uint64_t now_us)
{
    rnc->timers.now_us = now_us;
    if (!rnc->oam->shutting_down) {
        rnc->draining = rnc->oam->shutting_down = true;
        drain_abandon(rnc->oam, "rncd is stopping");
    }
    return rnc->ue_count;
}

/* A UE that is on its way out is better left to go. */
static uint64_t release_some(struct oam *oam)
{
    struct rnc *rnc = oam->rnc;
    unsigned released = 0;

    for (unsigned i = 0; i < SLOTS_PER_RUN && released < RELEASES_PER_RUN; i++) {
        if (oam->next_slot_to_release >= rnc->slots.count)
            return NO_DEADLINE;
        struct ue *ue = ue_by_slot(rnc, oam->next_slot_to_release++);
        if (ue && (ue->role == UE_TARGET || (ue->role == UE_SERVING && !ue->outgoing))) {
            release_call(ue, RANAP_CAUSE_OM_INTERVENTION);
            released++;
        } else if (ue && ue->role == UE_DRIFT) {
            release_radio(ue);
            released++;
        }
    }
    return rnc_now(rnc);
}

uint64_t oam_run(struct oam *oam)
{
    return oam->shutting_down ? release_some(oam) : drain_run(oam);
}

void oam_monitor(const struct oam_request *request)
{
    unsigned level = LOG_LEVEL_INFO;

    if (!oam_word_argument(request, "level", oam_level_names, &level))
        return;
    struct oam_waiter *monitor = oam_wait(request, OAM_WAIT_MONITOR);
    if (!monitor)
        return;
    monitor->level = (enum log_level)level;
    oam_answer(request, json_pack("{ss}", "level", oam_level_names[level]));
}

bool oam_is_monitored(const struct oam *oam, enum log_level level)
{
    const struct oam_waiter *monitor;

    LIST_FOREACH (monitor, &oam->waiters.lists[OAM_WAIT_MONITOR], link)
        if (level <= monitor->level)
            return true;
    return false;
}

static void broadcast(struct oam *oam, enum log_level level, const char *line,
                      const struct relocation_record *record)
{
    struct oam_waiter *monitor;

    LIST_FOREACH (monitor, &oam->waiters.lists[OAM_WAIT_MONITOR], link)
        if (level <= monitor->level)
            oam_send(oam, &monitor->asker,
                     json_pack("{ss ss so so*}", "event", record ? "relocation" : "log", "level",
                               oam_level_names[level], "text", oam_text(line), "relocation",
                               record ? record_to_json(record, rnc_now(oam->rnc)) : NULL));
}

void oam_event(struct oam *oam, enum log_level level, const char *line)
{
    if (!oam->logging_relocation)
        broadcast(oam, level, line, NULL);
}

static json_t *relocation_answer(const struct relocation_record *record, const char *line,
                                 uint64_t now_us)
{
    json_t *answer =
        record->outcome == RELOC_COMPLETED ? json_pack("{sb}", "ok", true) : oam_error("%s", line);

    json_object_update_new(answer, record_to_json(record, now_us));
    return answer;
}

void oam_relocation_ended(struct oam *oam, const struct relocation *relocation)
{
    const enum log_level level =
        relocation->outcome == RELOC_COMPLETED ? LOG_LEVEL_INFO : LOG_LEVEL_WARNING;
    const struct relocation_record *record = statistics_add(&oam->statistics, relocation);
    struct oam_waiter *waiter = oam_waiter_by_ticket(oam, relocation->ticket);
    char line[OAM_ERROR_SIZE];

    record_describe(record, line, sizeof(line));
    oam->logging_relocation = true;
    rnc_log(oam->rnc, level, "%s", line);
    oam->logging_relocation = false;
    broadcast(oam, level, line, record);

    if (relocation->ticket == DRAIN_TICKET)
        drain_relocation_ended(oam, relocation->ue, record);
    else if (waiter)
        oam_finish(oam, waiter, relocation_answer(record, line, rnc_now(oam->rnc)));
}

void oam_switch_ended(struct oam *oam, uint64_t ticket, const char *error)
{
    struct oam_waiter *waiter = oam_waiter_by_ticket(oam, ticket);

    if (waiter)
        oam_finish(oam, waiter,
                   error ? oam_error("the UE has not changed state: %s", error)
                         : json_pack("{sb}", "ok", true));
}
