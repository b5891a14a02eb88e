/* What a packet costs. Each round measures rncd and its baselines one after the other. */
#include <math.h>

#include "tools/lab/bench/parts.h"

#define IDLE_S 1.5

static const size_t sizes[] = {100, 1400};

static struct bench_cost run(struct bench_rig *rig, enum bench_path path, size_t size, bool trains)
{
    const uint32_t packets = rig->bench->plan.packets;
    const uint32_t least = rig->setup.ues * (rig->bench->options.quick ? 1 : 2);
    const struct bench_load load = {path, size, packets > least ? packets : least, trains};

    return bench_failed(rig->bench) ? (struct bench_cost){NAN, NAN} : bench_traffic_run(rig, &load);
}

static double cpu_ns(struct bench_rig *rig, enum bench_path path, size_t size)
{
    return run(rig, path, size, false).cpu_ns;
}

static void compare(struct bench *bench, const char *name, size_t size, double ns, double relay_ns)
{
    bench_note(bench, ns, "%s_%zu_ns", name, size);
    bench_note(bench, relay_ns / ns, "%s_%zu_vs_relay", name, size);
}

static void measure_both_ways(struct bench_rig *rig, size_t size)
{
    struct bench *bench = rig->bench;
    const double downlink_ns = cpu_ns(rig, BENCH_DOWNLINK, size);
    const double relay_ns = cpu_ns(rig, BENCH_RELAY, size);

    bench_note(bench, relay_ns, "relay_%zu_ns", size);
    compare(bench, "downlink", size, downlink_ns, relay_ns);
    compare(bench, "uplink", size, cpu_ns(rig, BENCH_UPLINK, size), relay_ns);
    compare(bench, "gso_relay", size, cpu_ns(rig, BENCH_GSO_RELAY, size), relay_ns);
}

/* The same packets, offered in two other ways: the ratio depends on it. */
static void measure_other_loads(struct bench_rig *rig, size_t size)
{
    const double relay_ns = run(rig, BENCH_RELAY, size, true).cpu_ns;

    compare(rig->bench, "trains_downlink", size, run(rig, BENCH_DOWNLINK, size, true).cpu_ns,
            relay_ns);
    compare(rig->bench, "trains_gso_relay", size, run(rig, BENCH_GSO_RELAY, size, true).cpu_ns,
            relay_ns);

    bench_rig_place(rig, BENCH_ANY_CORE);
    const double downlink_ns = cpu_ns(rig, BENCH_DOWNLINK, size);
    compare(rig->bench, "trickle_downlink", size, downlink_ns, cpu_ns(rig, BENCH_RELAY, size));
    bench_rig_place(rig, BENCH_IN_TURN);
}

static void measure_forwarding(struct bench_rig *rig, size_t size)
{
    const double forwarding_ns = cpu_ns(rig, BENCH_DOWNLINK, size);

    compare(rig->bench, "forwarding", size, forwarding_ns, cpu_ns(rig, BENCH_RELAY, size));
}

static void repeat(struct bench_rig *rig, unsigned rounds,
                   void (*measure)(struct bench_rig *rig, size_t size))
{
    for (unsigned round = 0; round < rounds; round++)
        for (size_t i = 0; i < LAB_COUNT(sizes); i++)
            measure(rig, sizes[i]);
}

void bench_packets(struct bench *bench)
{
    const struct bench_setup setup = {.ues = bench->plan.few_ues, .workers = 1, .forwarding = true};
    struct bench_rig rig;

    if (bench_rig_open(&rig, bench, &setup)) {
        bench_rig_place(&rig, BENCH_IN_TURN);
        repeat(&rig, bench->plan.rounds, measure_both_ways);
        repeat(&rig, bench->plan.few_rounds, measure_other_loads);
        bench_rig_each(&rig, setup.ues, BENCH_BATCH, bench_ue_hand_over);
        repeat(&rig, bench->plan.rounds, measure_forwarding);
    }
    bench_rig_close(&rig);
}

void bench_workers(struct bench *bench)
{
    struct bench_rig rigs[BENCH_MAX_WORKERS];

    for (uint8_t i = 0; i < BENCH_MAX_WORKERS; i++)
        bench_rig_open(
            &rigs[i], bench,
            &(struct bench_setup){.ues = bench->plan.few_ues, .workers = i + 1U, .place = i});
    for (unsigned round = 0; round < bench->plan.rounds && !bench_failed(bench); round++) {
        for (unsigned i = 0; i < BENCH_MAX_WORKERS; i++) {
            bench_rig_place(&rigs[i], BENCH_IN_TURN);
            bench_note(bench, cpu_ns(&rigs[i], BENCH_DOWNLINK, sizes[0]), "workers_%u_ns", i + 1);
            bench_rig_place(&rigs[i], BENCH_ANY_CORE);
            bench_note(bench, 1e9 / run(&rigs[i], BENCH_DOWNLINK, sizes[0], false).wall_ns,
                       "workers_%u_packets_per_s", i + 1);
        }
    }
    for (unsigned i = 0; i < BENCH_MAX_WORKERS; i++)
        bench_rig_close(&rigs[i]);
}

static void measure_idle(struct bench_rig *rig)
{
    const pid_t process = rig->rncs[0].process;
    const uint64_t cpu_before_ns = bench_cpu_ns(process), began_ns = bench_now_ns();
    const double length_ns = IDLE_S * 1e9 * rig->setup.ues / BENCH_MAX_UES;

    do
        bench_rig_turn(rig, length_ns / 1e10);
    while ((double)(bench_now_ns() - began_ns) < length_ns);
    bench_note(rig->bench,
               100.0 * (double)(bench_cpu_ns(process) - cpu_before_ns) /
                   (double)(bench_now_ns() - began_ns),
               "idle_cpu_percent");
    bench_note(rig->bench, (double)bench_resident_bytes(process) / rig->setup.ues, "bytes_per_ue");
}

void bench_scale(struct bench *bench)
{
    struct bench_rig few, many = {0};

    if (bench_rig_open(&few, bench,
                       &(struct bench_setup){.ues = bench->plan.few_ues, .workers = 1}) &&
        bench_rig_open(
            &many, bench,
            &(struct bench_setup){.ues = bench->plan.many_ues, .workers = 1, .place = 1})) {
        measure_idle(&many);
        bench_rig_place(&few, BENCH_IN_TURN);
        bench_rig_place(&many, BENCH_IN_TURN);
        /* A daemon's first packets pay for its buffers' page faults. */
        for (size_t i = 0; i < LAB_COUNT(sizes); i++)
            cpu_ns(&few, BENCH_DOWNLINK, sizes[i]);
        for (unsigned round = 0; round < bench->plan.scale_rounds; round++) {
            for (size_t i = 0; i < LAB_COUNT(sizes); i++) {
                const double few_ns = cpu_ns(&few, BENCH_DOWNLINK, sizes[i]);
                const double many_ns = cpu_ns(&many, BENCH_DOWNLINK, sizes[i]);

                bench_note(bench, few_ns, "scale_1k_%zu_ns", sizes[i]);
                bench_note(bench, many_ns, "scale_100k_%zu_ns", sizes[i]);
                bench_note(bench, few_ns / many_ns, "scale_%zu_100k_vs_1k", sizes[i]);
            }
        }
    }
    bench_rig_close(&few);
    bench_rig_close(&many);
}
