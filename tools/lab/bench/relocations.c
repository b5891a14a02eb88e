/* What a relocation costs, how long it stops the downlink, and how long a drain takes. */
#include <math.h>

#include "rnc/io/socket.h"
#include "tools/lab/bench/parts.h"

#define SMALL_PACKET       100
#define LOAD_TICK_S        0.001
#define BACKGROUND_PER_UE  20 /* packets a second */
#define MOST_IN_FLIGHT     (2 * BENCH_BURST)
#define LOAD_GIVE_UP_NS    UINT64_C(120000000000)
#define DRAIN_RATE         1000000
#define SINGLES_IN_A_ROUND 4 /* a share of the UEs: one in so many */

static void order(struct bench_rig *rig, struct bench_ue *ue, const char *type)
{
    char imsi[RANAP_IMSI_SIZE];

    bench_imsi(bench_ue_number(rig, ue), imsi);
    bench_ue_await(rig, ue, BENCH_AWAIT_CORE);
    bench_rnc_ask(&rig->rncs[ue->rnc],
                  "{\"command\":\"relocate\",\"imsi\":\"%s\",\"to\":\"%s\",\"type\":\"%s\"}", imsi,
                  rig->rncs[!ue->rnc].name, type);
}

void bench_ue_hand_over(struct bench_rig *rig, struct bench_ue *ue)
{
    order(rig, ue, "hard-handover");
}

static void relocate(struct bench_rig *rig, struct bench_ue *ue)
{
    order(rig, ue, "srns");
}

static bool sources_are_released(const struct bench_rig *rig)
{
    return sigtran_connection_count(rig->sigtran) == rig->setup.ues && bench_rig_is_idle(rig);
}

/* Relocations count if every RAB still works after them, and has lost nothing. */
static bool counts(struct bench_rig *rig)
{
    const struct bench_load load = {BENCH_DOWNLINK, SMALL_PACKET, rig->setup.ues, false};

    return !bench_failed(rig->bench) && !isnan(bench_traffic_run(rig, &load).cpu_ns);
}

/* A relocation has ended when its source's Iu connection has. */
static bool await_release(struct bench_rig *rig)
{
    return bench_rig_expect(rig, sources_are_released, "the sources' Iu Release Complete");
}

/* ---- Cost ---- */

static double cost_ns(struct bench_rig *rig, bench_step *step, uint32_t count, uint32_t together)
{
    if (step == relocate)
        bench_rig_each(rig, count, BENCH_BATCH, bench_ue_drift);
    const uint64_t before_ns = bench_rig_cpu_ns(rig);
    bench_rig_each(rig, count, together, step);
    await_release(rig);
    const double spent_ns = (double)(bench_rig_cpu_ns(rig) - before_ns);
    return counts(rig) ? spent_ns / count : NAN;
}

static void note_cost(struct bench *bench, const char *name, double ns, double relay_ns)
{
    bench_note(bench, ns / 1000, "%s_cost_us", name);
    bench_note(bench, ns / relay_ns, "%s_cost_in_packets", name);
}

void bench_relocation_cost(struct bench *bench)
{
    const uint32_t ues = bench->plan.few_ues;
    const struct bench_load baseline = {BENCH_RELAY, SMALL_PACKET, bench->plan.packets, false};
    struct bench_rig rig;

    bench_rig_open(&rig, bench, &(struct bench_setup){.ues = ues, .workers = 1});
    for (unsigned round = 0; round < bench->plan.rounds && !bench_failed(bench); round++) {
        bench_rig_place(&rig, BENCH_IN_TURN);
        const double relay_ns = bench_traffic_run(&rig, &baseline).cpu_ns;

        note_cost(bench, "srns", cost_ns(&rig, relocate, ues, BENCH_BATCH), relay_ns);
        note_cost(bench, "hard_handover", cost_ns(&rig, bench_ue_hand_over, ues, BENCH_BATCH),
                  relay_ns);
        bench_rig_place(&rig, BENCH_ANY_CORE);
        if (round < bench->plan.few_rounds)
            note_cost(bench, "lone_srns", cost_ns(&rig, relocate, ues / SINGLES_IN_A_ROUND, 1),
                      relay_ns);
    }
    bench_rig_close(&rig);
}

/* ---- Gap ---- */

/* Both ends sleep in the system call that receives. */
static double round_trip_ns(struct bench *bench)
{
    double times_ns[BENCH_FEW_UES];
    const size_t count = bench->plan.few_ues;
    uint8_t packet[SMALL_PACKET] = {0};
    union socket_address echo;
    const socklen_t length = socket_address_from_endpoint(&echo, &bench->echo.endpoint);

    for (size_t i = 0; i < count; i++) {
        const uint64_t began_ns = bench_now_ns();

        if (sendto(bench->echo_socket, packet, sizeof(packet), 0, &echo.any, length) < 0 ||
            recv(bench->echo_socket, packet, sizeof(packet), 0) < 0)
            return NAN;
        times_ns[i] = (double)(bench_now_ns() - began_ns);
    }
    return bench_percentile(times_ns, count, 50);
}

static void measure_lone_gaps(struct bench_rig *rig)
{
    struct bench *bench = rig->bench;
    const uint32_t count = rig->setup.ues / SINGLES_IN_A_ROUND;

    rig->gap_count = 0;
    bench_rig_each(rig, count, BENCH_BATCH, bench_ue_drift);
    const double trip_ns = round_trip_ns(bench);
    if (!bench_rig_each(rig, count, 1, relocate) || !counts(rig))
        return;
    const double gap_ns = bench_percentile(rig->gaps_ns, rig->gap_count, 50);
    bench_note(bench, trip_ns / 1000, "round_trip_us");
    bench_note(bench, gap_ns / 1000, "gap_us");
    bench_note(bench, gap_ns / trip_ns, "gap_in_round_trips");
}

static void relocate_once_drifted(struct bench_rig *rig, struct bench_ue *ue)
{
    if (!ue->drifting)
        return;
    ue->drifting = false;
    relocate(rig, ue);
}

/* Each UE in turn drifts and is relocated, once a second. Returns the seconds that it took. */
static double keep_relocating(struct bench_rig *rig, uint32_t count)
{
    const uint32_t ues = rig->setup.ues;
    const uint64_t began_ns = bench_now_ns();
    uint64_t elapsed_ns = 0, packets = 0;

    rig->step_done = relocate_once_drifted;
    for (uint32_t begun = 0; begun < count && !bench_failed(rig->bench);) {
        elapsed_ns = bench_now_ns() - began_ns;
        for (; begun < count && begun <= elapsed_ns * ues / 1000000000; begun++) {
            if (rig->ues[begun % ues].awaited)
                break;
            rig->ues[begun % ues].drifting = true;
            bench_ue_drift(rig, &rig->ues[begun % ues]);
        }
        for (; packets < elapsed_ns * ues * BACKGROUND_PER_UE / 1000000000 &&
               rig->ledger.in_flight < MOST_IN_FLIGHT;
             packets++)
            bench_traffic_send(rig, NULL);
        bench_rig_turn(rig, LOAD_TICK_S);
        if (elapsed_ns > LOAD_GIVE_UP_NS)
            bench_fail(rig->bench, "the relocations under load have come to a halt");
    }
    bench_rig_expect(rig, bench_rig_is_idle, "the last relocations under load");
    rig->step_done = NULL;
    bench_note(rig->bench, (double)packets * 1e9 / (double)elapsed_ns, "loaded_packets_per_s");
    return (double)elapsed_ns / 1e9;
}

static void measure_loaded_gaps(struct bench_rig *rig)
{
    struct bench *bench = rig->bench;

    rig->gap_count = 0;
    const double seconds = keep_relocating(rig, bench->plan.relocations);
    if (!counts(rig))
        return;
    bench_note(bench, bench->plan.relocations / seconds, "loaded_relocations_per_s");
    bench_note(bench, bench_percentile(rig->gaps_ns, rig->gap_count, 50) / 1e6,
               "loaded_gap_p50_ms");
    bench_note(bench, bench_percentile(rig->gaps_ns, rig->gap_count, 99) / 1e6,
               "loaded_gap_p99_ms");
}

void bench_gap(struct bench *bench)
{
    struct bench_rig rig;

    bench_rig_open(
        &rig, bench,
        &(struct bench_setup){.ues = bench->plan.few_ues, .workers = 1, .probing = true});
    for (unsigned round = 0; round < bench->plan.rounds && !bench_failed(bench); round++)
        measure_lone_gaps(&rig);
    for (unsigned round = 0; round < bench->plan.few_rounds && !bench_failed(bench); round++)
        measure_loaded_gaps(&rig);
    bench_rig_close(&rig);
}

/* ---- Drain ---- */

static bool all_have_moved(const struct bench_rig *rig)
{
    return rig->relocations == rig->setup.ues && rig->busy_ues == 0;
}

/* From the request until the last UE is served by the other RNC. TDATAfwd follows. */
static double drain_s(struct bench_rig *rig)
{
    struct bench_rnc *from = &rig->rncs[rig->ues[0].rnc];
    const uint64_t began_ns = bench_now_ns();

    rig->relocations = 0;
    bench_rnc_ask(from, "{\"command\":\"drain\",\"rate\":%d}", DRAIN_RATE);
    bench_rig_expect(rig, all_have_moved, "the drain");
    const double seconds = (double)(bench_now_ns() - began_ns) / 1e9;
    const bool is_clean = await_release(rig) && counts(rig);

    bench_rnc_ask(from, "{\"command\":\"undrain\"}");
    return bench_rig_expect(rig, bench_rig_is_idle, "the end of the drain") && is_clean ? seconds
                                                                                        : NAN;
}

static void measure_drains(struct bench *bench, uint32_t ues, const char *size)
{
    struct bench_rig rig;

    bench_rig_open(&rig, bench, &(struct bench_setup){.ues = ues, .workers = 1});
    bench_note(bench, ues, "drain_%s_ues", size);
    for (unsigned round = 0; round < bench->plan.few_rounds && !bench_failed(bench); round++)
        bench_note(bench, drain_s(&rig), "drain_%s_s", size);
    bench_rig_close(&rig);
}

void bench_drain(struct bench *bench)
{
    measure_drains(bench, bench->plan.drained_ues / 10, "small");
    measure_drains(bench, bench->plan.drained_ues, "large");
}
