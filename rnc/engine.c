/* The control thread's entry points. */
#include "rnc/engine.h"

#include <stdlib.h>
#include <string.h>

#include "rnc/call/assignment.h"
#include "rnc/call/paging.h"
#include "rnc/call/release.h"
#include "rnc/call/uu.h"
#include "rnc/oam/oam.h"
#include "rnc/reloc/source.h"
#include "rnc/reloc/target.h"
#include "rnc/reloc/transfer.h"
#include "rnc/signalling.h"

/* So that a flood from the radio cannot keep the control thread from its links. */
#define REPORT_SLICE 1024

struct rnc *rnc_create(const struct config *config, struct rnc_io *io,
                       struct worker_io *const *worker_ios, uint64_t now_us)
{
    const struct config_limits *limits = &config->limits;
    struct rnc *rnc = calloc(1, sizeof *rnc);

    if (rnc == NULL)
        return NULL;
    rnc->config = *config;
    rnc->io = io;
    rnc->started_us = now_us;
    timers_init(&rnc->timers, config->timer_ms, now_us);
    TAILQ_INIT(&rnc->unsettled);
    /* So that a restarted RNC does not repeat what its peers and UEs may still hold. */
    rnc->next_connection_id = io->random(io);
    rnc->next_scrambling_code = io->random(io);

    if (!ue_slots_init(&rnc->slots, limits->max_ues) ||
        !index_init(&rnc->by_imsi, limits->max_ues) ||
        !index_init(&rnc->by_foreign_u_rnti, limits->max_ues / 4) ||
        !index_init(&rnc->by_connection_id, limits->max_ues) ||
        !index_init(&rnc->by_core_tunnel, limits->max_rabs) ||
        !user_plane_init(&rnc->plane, config, rnc->slots.count, io, worker_ios, now_us) ||
        !signalling_start(rnc) || (rnc->oam = oam_create(rnc)) == NULL) {
        rnc_destroy(rnc);
        return NULL;
    }
    return rnc;
}

void rnc_destroy(struct rnc *rnc)
{
    if (rnc == NULL)
        return;
    user_plane_silence(&rnc->plane);
    signalling_stop(rnc);
    for (uint32_t slot = 0; rnc->ue_count > 0 && slot < rnc->slots.count; slot++) {
        struct ue *ue = ue_by_slot(rnc, slot);
        if (ue != NULL)
            ue_free(ue);
    }
    if (rnc->oam != NULL)
        oam_destroy(rnc->oam);
    user_plane_destroy(&rnc->plane);
    index_destroy(&rnc->by_imsi);
    index_destroy(&rnc->by_foreign_u_rnti);
    index_destroy(&rnc->by_connection_id);
    index_destroy(&rnc->by_core_tunnel);
    free(rnc->slots.items);
    explicit_bzero(rnc->pdu, sizeof rnc->pdu);
    free(rnc);
}

void rnc_apply_config(struct rnc *rnc, const struct config *config)
{
    signalling_withdraw(rnc, config);
    rnc->config = *config;
    memcpy(rnc->timers.duration_ms, config->timer_ms, sizeof config->timer_ms);
    signalling_configure(rnc);
    if (!user_plane_configure(&rnc->plane, config))
        COUNT(rnc, LIMIT_MEMORY);
}

struct worker *rnc_worker(struct rnc *rnc, unsigned index)
{
    return rnc->plane.workers[index];
}

static void set_radio(struct rnc *rnc, uint8_t worker, bool up)
{
    if (rnc->radio_up[worker] == up)
        return;
    rnc->radio_up[worker] = up;
    rnc_log(rnc, up ? LOG_LEVEL_INFO : LOG_LEVEL_WARNING, "radio port: stream %u is %s", worker,
            up ? "up" : "down");
    for (uint32_t slot = 0; !up && slot < rnc->slots.count; slot++) {
        struct ue *ue = ue_by_slot(rnc, slot);
        if (ue != NULL && ue->worker == worker)
            uu_lost(ue);
    }
}

static void take_snapshot(struct rab *rab, const struct report *report)
{
    struct ue *ue = rab->ue;

    if (!rab->awaits_snapshot || rab->epoch != report->epoch)
        return;
    rab->awaits_snapshot = false;
    rab->numbers = report->numbers;
    ue_touch(ue);
}

static void take_speech_result(struct rab *rab, bool ready)
{
    if (!rab->initialising)
        return;
    rab->initialising = false;
    if (rab->ue->incoming != NULL)
        target_user_plane_result(rab, ready);
    else
        assignment_user_plane_result(rab, ready);
}

static void take_report(struct rnc *rnc, const struct report *report)
{
    struct ue *ue = ue_by_id(rnc, report->ue);
    struct rab *rab = ue != NULL ? rab_by_teid(ue, report->teid) : NULL;

    switch (report->kind) {
    case REPORT_FRAME:
        uu_receive(rnc, report->worker, report->octets, report->length);
        break;
    case REPORT_RADIO_UP:
    case REPORT_RADIO_DOWN:
        set_radio(rnc, report->worker, report->kind == REPORT_RADIO_UP);
        break;
    case REPORT_TUNNEL_ERROR:
        rabs_tunnel_failed(rnc, &report->tunnel);
        break;
    case REPORT_SNAPSHOT:
        if (rab != NULL)
            take_snapshot(rab, report);
        break;
    case REPORT_DATA_WAITING:
        if (rab != NULL)
            paging_wake(ue);
        break;
    case REPORT_SPEECH_READY:
    case REPORT_SPEECH_FAILED:
        if (rab != NULL)
            take_speech_result(rab, report->kind == REPORT_SPEECH_READY);
        break;
    }
}

void rnc_settle(struct rnc *rnc)
{
    struct ue *ue;

    while ((ue = TAILQ_FIRST(&rnc->unsettled)) != NULL) {
        TAILQ_REMOVE(&rnc->unsettled, ue, unsettled_link);
        ue->unsettled = false;
        ue_settle(ue);
    }
}

static uint64_t sooner(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

void rnc_heard_until(struct rnc *rnc, uint64_t until_us)
{
    rnc->timers.heard_until_us = until_us;
}

uint64_t rnc_run(struct rnc *rnc, uint64_t now_us)
{
    unsigned reports = 0;
    struct report *report;

    rnc->timers.now_us = now_us;
    rnc_settle(rnc);
    while (reports < REPORT_SLICE && (report = user_plane_next_report(&rnc->plane)) != NULL) {
        take_report(rnc, report);
        user_plane_free_report(&rnc->plane, report);
        rnc_settle(rnc);
        reports++;
    }
    sigtran_tick(rnc->sigtran, now_us);
    timers_expire(&rnc->timers);
    rnc_settle(rnc);

    const uint64_t oam_us = oam_run(rnc->oam);
    const uint64_t limits_us = limit_log_run(rnc);
    if (reports == REPORT_SLICE || !TAILQ_EMPTY(&rnc->unsettled))
        return now_us;
    return sooner(sooner(oam_us, limits_us),
                  sooner(timers_deadline_us(&rnc->timers), sigtran_next_deadline(rnc->sigtran)));
}
