/* One run of the benchmark: its sizes, its baselines and the figures so far. */
#ifndef TOOLS_BENCH_SESSION_H
#define TOOLS_BENCH_SESSION_H

#include <ev.h>
#include <jansson.h>
#include <limits.h>

#include "tools/lab/bench/bench.h"
#include "tools/lab/bench/relay.h"
#include "tools/lab/world/sandbox.h"

/* The last octets of the addresses. A second rig's are BENCH_HOSTS_PER_RIG higher. */
enum bench_host {
    BENCH_HOST_RELAY = 1,
    BENCH_HOST_CORE,
    BENCH_HOST_FIRST_RNC,
    BENCH_HOSTS_PER_RIG = 10,
};

#define BENCH_FEW_UES      1000
#define BENCH_MAX_REJECTED 2 /* runs with loss that are passed over; one more is a failure */

struct bench_plan {
    unsigned rounds;
    unsigned scale_rounds;
    unsigned few_rounds; /* for the figures that have no target */
    uint32_t few_ues;
    uint32_t many_ues;
    uint32_t drained_ues;
    uint32_t packets;     /* in one run */
    uint32_t relocations; /* in one run under load */
};

struct bench {
    struct bench_options options;
    struct bench_plan plan;
    struct lab_world *world; /* for its folder and its list of failures */
    struct lab_sandbox sandbox;
    struct ev_loop *loop;
    char rncd_path[PATH_MAX];

    struct bench_relay relay, gso_relay, echo;
    int echo_socket;

    json_t *samples; /* by figure: an array, with one number for each run that counted */
    unsigned runs_counted, runs_rejected;
    const char *sctp_backend;
};

/* ---- figures.c ---- */

struct ip_address bench_address(const struct bench *bench, unsigned host);

__attribute__((format(printf, 2, 3))) void bench_fail(struct bench *bench, const char *format, ...);
bool bench_failed(const struct bench *bench);

/* Adds a sample to the named figure. NAN, which is what a rejected run gives, adds nothing. */
__attribute__((format(printf, 3, 4))) void bench_note(struct bench *bench, double value,
                                                      const char *format, ...);
/* NAN if the figure has no sample. */
double bench_median(const struct bench *bench, const char *figure);
/* By nearest rank. Sorts the values. NAN if there is none. */
double bench_percentile(double *values, size_t count, unsigned percent);

/* ---- report.c ---- */

/* Works out the figures that have targets. Unless only one part was asked for, none may lack. */
void bench_conclude(struct bench *bench);
void bench_report_text(const struct bench *bench, FILE *out);
void bench_report_json(const struct bench *bench, FILE *out);

#endif
