/* A rig's life and its loop. */
#include "tools/lab/bench/rig.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PATIENCE_NS    UINT64_C(20000000000)
#define LOSS_NS        UINT64_C(3000000000)
#define WAIT_S         0.1
#define START_POLL_S   0.005
#define ATTACH_AT_ONCE 256

static void on_alarm(struct ev_loop *loop, ev_timer *timer, int events)
{
    (void)loop, (void)timer, (void)events;
}

void bench_rig_turn(struct bench_rig *rig, double timeout_s)
{
    for (unsigned i = 0; i < BENCH_RNCS; i++)
        bench_rnc_flush(&rig->rncs[i]);
    bench_traffic_flush(rig);
    rig->alarm.repeat = timeout_s;
    ev_timer_again(rig->bench->loop, &rig->alarm);
    ev_run(rig->bench->loop, EVRUN_ONCE);
    ev_timer_stop(rig->bench->loop, &rig->alarm);
}

static bool wait_for(struct bench_rig *rig, bool (*done)(const struct bench_rig *rig),
                     uint64_t patience_ns)
{
    uint64_t heard_ns = bench_now_ns();

    while (!done(rig) && !bench_failed(rig->bench)) {
        const uint64_t progress = rig->progress;

        bench_rig_turn(rig, WAIT_S);
        if (rig->progress != progress)
            heard_ns = bench_now_ns();
        else if (bench_now_ns() - heard_ns > patience_ns)
            return false;
    }
    return !bench_failed(rig->bench);
}

bool bench_rig_wait(struct bench_rig *rig, bool (*done)(const struct bench_rig *rig))
{
    return wait_for(rig, done, LOSS_NS);
}

bool bench_rig_expect(struct bench_rig *rig, bool (*done)(const struct bench_rig *rig),
                      const char *what)
{
    if (!wait_for(rig, done, PATIENCE_NS))
        bench_fail(rig->bench, "nothing more happens while waiting for %s", what);
    return !bench_failed(rig->bench);
}

bool bench_rig_is_idle(const struct bench_rig *rig)
{
    return rig->busy_ues == 0 && rig->unanswered == 0;
}

bool bench_rig_each(struct bench_rig *rig, uint32_t count, uint32_t together, bench_step *step)
{
    for (uint32_t i = 0; i < count && !bench_failed(rig->bench); i++) {
        step(rig, &rig->ues[i]);
        if ((i + 1) % together == 0 || i + 1 == count)
            bench_rig_expect(rig, bench_rig_is_idle, "the UEs' signalling");
    }
    return !bench_failed(rig->bench);
}

void bench_ue_await(struct bench_rig *rig, struct bench_ue *ue, unsigned awaited)
{
    rig->busy_ues += ue->awaited == 0;
    ue->awaited |= (uint8_t)awaited;
}

void bench_ue_reached(struct bench_rig *rig, struct bench_ue *ue, enum bench_awaited event)
{
    if (!(ue->awaited & event))
        return;
    ue->awaited &= (uint8_t)~event;
    rig->busy_ues -= ue->awaited == 0;
    if (ue->awaited == 0 && rig->step_done)
        rig->step_done(rig, ue);
}

void bench_rig_place(struct bench_rig *rig, enum bench_placement placement)
{
    struct bench *bench = rig->bench;
    const pid_t processes[] = {getpid(), rig->rncs[0].process, rig->rncs[1].process,
                               bench->relay.process, bench->gso_relay.process};

    for (size_t i = 0; i < LAB_COUNT(processes); i++)
        if (processes[i] > 0 && !bench_place(processes[i], placement))
            bench_fail(bench, "cannot choose a core and policy for process %d: %s",
                       (int)processes[i], strerror(errno));
}

uint64_t bench_rig_cpu_ns(const struct bench_rig *rig)
{
    return bench_cpu_ns(rig->rncs[0].process) + bench_cpu_ns(rig->rncs[1].process);
}

static bool is_ready(struct bench_rnc *rnc)
{
    if (!bench_rnc_connect(rnc))
        return false;
    bench_rnc_ask(rnc, "{\"command\":\"show-status\"}");
    return bench_rig_expect(rnc->rig, bench_rig_is_idle, "an RNC's status") &&
           json_is_true(json_object_get(rnc->rig->answer, "ready"));
}

static bool await_daemons(struct bench_rig *rig)
{
    const uint64_t give_up_ns = bench_now_ns() + PATIENCE_NS;

    for (unsigned i = 0; i < BENCH_RNCS; i++) {
        while (!bench_failed(rig->bench) && !is_ready(&rig->rncs[i])) {
            bench_rig_turn(rig, START_POLL_S);
            if (bench_now_ns() > give_up_ns)
                bench_fail(rig->bench, "%s does not become ready", rig->rncs[i].name);
        }
    }
    return !bench_failed(rig->bench);
}

bool bench_rig_open(struct bench_rig *rig, struct bench *bench, const struct bench_setup *setup)
{
    const unsigned first_host = setup->place * (unsigned)BENCH_HOSTS_PER_RIG;

    *rig = (struct bench_rig){
        .bench = bench,
        .setup = *setup,
        .ues = lab_alloc(setup->ues * sizeof(*rig->ues)),
        .core_address = bench_address(bench, first_host + BENCH_HOST_CORE),
    };
    ev_init(&rig->alarm, on_alarm);
    for (uint8_t i = 0; i < BENCH_RNCS; i++) {
        rig->rncs[i] = (struct bench_rnc){
            .rig = rig,
            .index = i,
            .gtpu = {bench_address(bench, first_host + BENCH_HOST_FIRST_RNC + i), 2152},
        };
        snprintf(rig->rncs[i].name, sizeof(rig->rncs[i].name), "rnc-%c", 'a' + i);
    }
    bench_layer2_open(rig);
    bench_rig_place(rig, BENCH_ANY_CORE);
    return !bench_failed(bench) && bench_traffic_open(rig) && bench_sgsn_open(rig) &&
           bench_rnc_start(&rig->rncs[1]) && bench_rnc_start(&rig->rncs[0]) && await_daemons(rig) &&
           bench_rig_each(rig, setup->ues, ATTACH_AT_ONCE, bench_ue_attach);
}

void bench_rig_close(struct bench_rig *rig)
{
    if (!rig->bench)
        return;
    for (unsigned i = 0; i < BENCH_RNCS; i++)
        bench_rnc_stop(&rig->rncs[i]);
    bench_sgsn_close(rig);
    bench_traffic_close(rig);
    bench_layer2_close(rig);
    for (uint32_t i = 0; i < rig->setup.ues; i++)
        free(rig->ues[i].answer);
    json_decref(rig->answer);
    free(rig->gaps_ns);
    free(rig->ues);
    *rig = (struct bench_rig){0};
}
