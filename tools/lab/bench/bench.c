#include "tools/lab/bench/bench.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "iu/gtpu.h"
#include "rnc/io/socket.h"
#include "tools/lab/bench/parts.h"
#include "tools/lab/world/state.h"

#define EXIT_USAGE     2
#define LEAST_UES      16
#define ECHO_TIMEOUT_S 5

/* The comparison is a program of its own, so that nothing else links libosmo-ranap. */
static void compare_decoders(struct bench *bench)
{
    char program[PATH_MAX], output[CONFIG_PATH_SIZE];
    const char *arguments[] = {program, bench->options.quick ? "--quick" : NULL, NULL};
    const char *figure;
    json_t *value;
    int status = 0;

    if (!lab_sibling_program("ranap-compare", program, sizeof(program)))
        return;
    snprintf(output, sizeof(output), "%s/ranap.json", bench->world->folder);
    const pid_t child = lab_spawn(&bench->sandbox, arguments, -1, output);
    json_t *figures = child > 0 && waitpid(child, &status, 0) == child && status == 0
                          ? json_load_file(output, 0, NULL)
                          : NULL;
    if (!figures)
        bench_fail(bench, "%s has failed; run it to see why", program);
    json_object_foreach (figures, figure, value)
        bench_note(bench, json_number_value(value), "%s", figure);
    json_decref(figures);
}

static const struct part {
    const char *name;
    void (*measure)(struct bench *bench);
} parts[] = {
    {"gap", bench_gap},          {"packets", bench_packets}, {"relocation", bench_relocation_cost},
    {"workers", bench_workers},  {"scale", bench_scale},     {"drain", bench_drain},
    {"ranap", compare_decoders},
};

static bool is_part(const char *name)
{
    for (size_t i = 0; i < LAB_COUNT(parts); i++)
        if (strcmp(parts[i].name, name) == 0)
            return true;
    fprintf(stderr, "rnc-lab: --only: \"%s\" is not one of", name);
    for (size_t i = 0; i < LAB_COUNT(parts); i++)
        fprintf(stderr, " %s%s", parts[i].name, i + 1 < LAB_COUNT(parts) ? "," : "\n");
    return false;
}

static struct bench_plan plan_for(const struct bench_options *options)
{
    const uint32_t many = options->ues ? options->ues : BENCH_MAX_UES;
    const uint32_t share = many / (BENCH_MAX_UES / BENCH_FEW_UES);
    const uint32_t few = share > LEAST_UES ? share : LEAST_UES;

    if (options->quick)
        return (struct bench_plan){.rounds = 3,
                                   .scale_rounds = 1,
                                   .few_rounds = 1,
                                   .few_ues = few,
                                   .many_ues = many,
                                   .drained_ues = many / 10,
                                   .packets = 16 * few,
                                   .relocations = few};
    return (struct bench_plan){.rounds = 7,
                               .scale_rounds = 5,
                               .few_rounds = 3,
                               .few_ues = few,
                               .many_ues = many,
                               .drained_ues = many,
                               .packets = 100 * few,
                               .relocations = 5 * few};
}

static bool start_baselines(struct bench *bench)
{
    const struct ip_address address = bench_address(bench, BENCH_HOST_RELAY);
    const struct ip_endpoint sgsn = {bench_address(bench, BENCH_HOST_CORE), GTPU_PORT};
    const struct timeval timeout = {.tv_sec = ECHO_TIMEOUT_S};
    struct ip_endpoint own = {address, 0};

    bench->echo_socket = socket_bind_udp(&own, false);
    return bench->echo_socket >= 0 && socket_local_endpoint(bench->echo_socket, &own) &&
           fcntl(bench->echo_socket, F_SETFL, 0) == 0 &&
           setsockopt(bench->echo_socket, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout)) ==
               0 &&
           bench_relay_start(&bench->echo, &address, &own, false) &&
           bench_relay_start(&bench->relay, &address, &sgsn, false) &&
           bench_relay_start(&bench->gso_relay, &address, &sgsn, true);
}

static void measure(struct bench *bench)
{
    const char *only = bench->options.only;

    if (!lab_sibling_program("rncd", bench->rncd_path, sizeof(bench->rncd_path)))
        bench_fail(bench, "%s is missing; rnc-lab needs rncd beside it", bench->rncd_path);
    else if (!bench->loop || !start_baselines(bench))
        bench_fail(bench, "cannot start the relays, which need UDP GRO: %s", strerror(errno));
    for (size_t i = 0; i < LAB_COUNT(parts) && !bench_failed(bench); i++) {
        if (only && strcmp(only, parts[i].name) != 0)
            continue;
        if (isatty(STDERR_FILENO))
            fprintf(stderr, "measuring: %s\n", parts[i].name);
        parts[i].measure(bench);
    }
    bench_relay_stop(&bench->echo);
    bench_relay_stop(&bench->relay);
    bench_relay_stop(&bench->gso_relay);
    if (bench->echo_socket >= 0)
        close(bench->echo_socket);
}

int bench_run(const struct bench_options *options)
{
    if (options->only && !is_part(options->only))
        return EXIT_USAGE;

    struct bench bench = {
        .options = *options,
        .plan = plan_for(options),
        .world = lab_world_create(&(struct lab_options){.seed = 1}),
        .echo_socket = -1,
        .samples = json_object(),
        .sctp_backend = "none",
    };
    if (lab_sandbox_open(bench.world, &bench.sandbox)) {
        bench.loop = ev_loop_new(EVFLAG_AUTO);
        measure(&bench);
    }
    lab_sandbox_close(&bench.sandbox);
    bench_conclude(&bench);
    (options->json ? bench_report_json : bench_report_text)(&bench, stdout);
    for (unsigned i = 0; i < bench.world->violation_count; i++)
        fprintf(stderr, "rnc-lab: %s\n", bench.world->violations[i]);

    const int status = bench_failed(&bench) ? EXIT_FAILURE : EXIT_SUCCESS;
    if (bench.loop)
        ev_loop_destroy(bench.loop);
    json_decref(bench.samples);
    lab_world_destroy(bench.world);
    return status;
}
