/* The figures, as a table or as JSON. */
#include <math.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "tools/lab/bench/process.h"
#include "tools/lab/bench/session.h"

enum bound {
    NO_TARGET,
    AT_LEAST,
    AT_MOST,
};

/* clang-format off */
static const struct figure {
    const char *key; /* NULL in a heading */
    const char *meaning;
    enum bound bound;
    double target;
    const char *worse_of[2];
} figures[] = {
#define ROW(name, text) {.key = (name), .meaning = (text)}
#define AIM(name, text, side, value, ...) {(name), (text), (side), (value), {__VA_ARGS__}}
#define SIZES(before, after) before "_100_" after, before "_1400_" after
#define BY_SIZE(before, after, text) \
    ROW(before "_100_" after, text ", 100 bytes"), ROW(before "_1400_" after, text ", 1,400 bytes")
    ROW(NULL, "Targets"),
    AIM("downlink_vs_relay", "times the relay", AT_LEAST, 2.0, SIZES("downlink", "vs_relay")),
    AIM("uplink_vs_relay", "times the relay", AT_LEAST, 1.5, SIZES("uplink", "vs_relay")),
    AIM("forwarding_vs_relay", "times the relay", AT_LEAST, 1.5, SIZES("forwarding", "vs_relay")),
    AIM("scale_100k_vs_1k", "100,000 RABs against 1,000", AT_LEAST, 0.7, SIZES("scale", "100k_vs_1k")),
    AIM("relocation_cost_in_packets", "relay packets", AT_MOST, 100,
        "srns_cost_in_packets", "hard_handover_cost_in_packets"),
    AIM("gap_in_round_trips", "loopback round trips", AT_MOST, 15, NULL),
    AIM("bytes_per_ue", "resident, all of the process", AT_MOST, 4096, NULL),
    AIM("loaded_gap_p99_ms", "at 1,000 relocations a second", AT_MOST, 10, NULL),
    AIM("ranap_decode_vs_osmo", "times libosmo-ranap, if installed", AT_LEAST, 2, NULL),

    ROW(NULL, "CPU time for a packet"),
    BY_SIZE("relay", "ns", "the baseline"),
    BY_SIZE("gso_relay", "ns", "the floor"),
    BY_SIZE("downlink", "ns", "rncd"),
    BY_SIZE("uplink", "ns", "rncd"),
    BY_SIZE("forwarding", "ns", "rncd"),
    BY_SIZE("scale_1k", "ns", "downlink on 1,000 RABs"),
    BY_SIZE("scale_100k", "ns", "downlink on 100,000 RABs"),

    ROW(NULL, "Packets for each CPU-second, against the relay in the same round"),
    BY_SIZE("gso_relay", "vs_relay", "the floor"),
    BY_SIZE("downlink", "vs_relay", "rncd"),
    BY_SIZE("uplink", "vs_relay", "rncd"),
    BY_SIZE("forwarding", "vs_relay", "rncd"),
    BY_SIZE("scale", "100k_vs_1k", "rncd against itself"),

    ROW(NULL, "The downlink under other loads"),
    BY_SIZE("trains_downlink", "ns", "sent with GSO"),
    BY_SIZE("trains_downlink", "vs_relay", "sent with GSO"),
    BY_SIZE("trains_gso_relay", "vs_relay", "the floor for that"),
    BY_SIZE("trickle_downlink", "ns", "read as they are sent"),
    BY_SIZE("trickle_downlink", "vs_relay", "read as they are sent"),

    ROW(NULL, "Workers: downlink of 100 bytes"),
    ROW("workers_1_ns", "CPU time for a packet"),
    ROW("workers_2_ns", "CPU time for a packet"),
    ROW("workers_1_packets_per_s", "by the clock; the generator is the limit"),
    ROW("workers_2_packets_per_s", "by the clock; the generator is the limit"),
    ROW("idle_cpu_percent", "of a core, with 100,000 idle UEs"),

    ROW(NULL, "Relocations: CPU time of source and target"),
    ROW("srns_cost_us", "UE not involved, 32 at a time"),
    ROW("srns_cost_in_packets", "the same, in relay packets"),
    ROW("hard_handover_cost_us", "UE involved, 32 at a time"),
    ROW("hard_handover_cost_in_packets", "the same, in relay packets"),
    ROW("lone_srns_cost_us", "one at a time, on any core"),
    ROW("lone_srns_cost_in_packets", "the same, in relay packets"),

    ROW(NULL, "The downlink's gap"),
    ROW("round_trip_us", "the baseline"),
    ROW("gap_us", "median, one relocation at a time"),
    ROW("loaded_gap_p50_ms", "median under load"),
    ROW("loaded_relocations_per_s", "the load that was reached"),
    ROW("loaded_packets_per_s", "the load that was reached"),

    ROW(NULL, "Drain"),
    ROW("drain_small_ues", "UEs"),
    ROW("drain_small_s", "until the last is served by the other RNC"),
    ROW("drain_large_ues", "UEs"),
    ROW("drain_large_s", "until the last is served by the other RNC"),
    ROW("drain_large_vs_small", "10 is linear"),

    ROW(NULL, "Decoding a Relocation Request"),
    ROW("ranap_decode_ns", "iu/ranap: all of it"),
    ROW("ranap_decode_osmo_ns", "libosmo-ranap: all of it"),
    ROW("ranap_decode_osmo_top_ns", "libosmo-ranap: the top-level IEs alone"),
};
/* clang-format on */

static bool is_met(const struct figure *figure, double value)
{
    return figure->bound == AT_LEAST ? value >= figure->target : value <= figure->target;
}

static double worse_of(const struct bench *bench, const struct figure *figure)
{
    const double a = bench_median(bench, figure->worse_of[0]);
    const double b = bench_median(bench, figure->worse_of[1]);

    if (isnan(a) || isnan(b))
        return NAN;
    return figure->bound == AT_LEAST ? fmin(a, b) : fmax(a, b);
}

void bench_conclude(struct bench *bench)
{
    bench_note(bench, bench_median(bench, "drain_large_s") / bench_median(bench, "drain_small_s"),
               "drain_large_vs_small");
    for (const struct figure *figure = figures; figure < figures + LAB_COUNT(figures); figure++)
        if (figure->worse_of[0])
            bench_note(bench, worse_of(bench, figure), "%s", figure->key);
    for (const struct figure *figure = figures; figure < figures + LAB_COUNT(figures); figure++)
        if (figure->key && !bench->options.only && !strstr(figure->key, "ranap") &&
            isnan(bench_median(bench, figure->key)))
            bench_fail(bench, "no run counted for %s", figure->key);
}

static json_t *describe_run(const struct bench *bench)
{
    char processor[64];
    struct utsname system = {0};

    bench_processor_name(processor, sizeof(processor));
    uname(&system);
    return json_pack("{s:s,s:i,s:s,s:s,s:b,s:i,s:i,s:i}", "processor", processor, "cores",
                     (int)sysconf(_SC_NPROCESSORS_ONLN), "kernel", system.release, "sctp",
                     bench->sctp_backend, "quick", bench->options.quick, "few_ues",
                     (int)bench->plan.few_ues, "many_ues", (int)bench->plan.many_ues, "rounds",
                     (int)bench->plan.rounds);
}

static void print_row(const struct figure *figure, double value, FILE *out)
{
    fprintf(out, "  %-32s %10.*f  ", figure->key, value < 100 ? 2 : 0, value);
    if (figure->bound != NO_TARGET)
        fprintf(out, "%-6s  at %-5s %-4g  ", is_met(figure, value) ? "met" : "MISSED",
                figure->bound == AT_LEAST ? "least" : "most", figure->target);
    fprintf(out, "%s\n", figure->meaning);
}

void bench_report_text(const struct bench *bench, FILE *out)
{
    const char *heading = NULL;
    char processor[64];

    bench_processor_name(processor, sizeof(processor));
    fprintf(out, "%s, %ld cores, SCTP: %s. Medians; %u runs counted, %u rejected for loss.\n",
            processor, sysconf(_SC_NPROCESSORS_ONLN), bench->sctp_backend, bench->runs_counted,
            bench->runs_rejected);
    if (bench->plan.many_ues != BENCH_MAX_UES)
        fprintf(out, "Scaled down: %u and %u UEs stand for 1,000 and 100,000.\n",
                bench->plan.few_ues, bench->plan.many_ues);
    for (const struct figure *figure = figures; figure < figures + LAB_COUNT(figures); figure++) {
        const double value = figure->key ? bench_median(bench, figure->key) : NAN;

        heading = figure->key ? heading : figure->meaning;
        if (isnan(value))
            continue;
        if (heading)
            fprintf(out, "\n%s\n", heading);
        heading = NULL;
        print_row(figure, value, out);
    }
}

void bench_report_json(const struct bench *bench, FILE *out)
{
    json_t *report = json_pack("{s:b}", "ok", !bench_failed(bench));
    json_t *met = json_object();

    for (const struct figure *figure = figures; figure < figures + LAB_COUNT(figures); figure++) {
        if (!figure->key)
            continue;
        const double value = bench_median(bench, figure->key);
        json_object_set_new(report, figure->key, isnan(value) ? json_null() : json_real(value));
        if (figure->bound != NO_TARGET)
            json_object_set_new(met, figure->key,
                                isnan(value) ? json_null() : json_boolean(is_met(figure, value)));
    }
    json_object_update_new(report, json_pack("{s:o,s:i,s:i,s:o,s:O}", "met", met, "runs_counted",
                                             (int)bench->runs_counted, "runs_rejected",
                                             (int)bench->runs_rejected, "run", describe_run(bench),
                                             "samples", bench->samples));
    if (json_dumpf(report, out, JSON_REAL_PRECISION(6)) == 0)
        fputc('\n', out);
    json_decref(report);
}
