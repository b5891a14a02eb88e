#include "tools/lab/soak/command.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "tools/lab/soak/report.h"

#define EXIT_USAGE      2
#define LISTED_FAILURES 100

static const char help[] =
    "usage: rnc-lab soak --seeds N [OPTION ...]\n"
    "\n"
    "Runs three RNCs on a virtual clock, once for each seed. The seed draws the UEs, their\n"
    "traffic, their relocations and the faults, and the same seed always gives the same run.\n"
    "\n"
    "  --seeds N         how many runs\n"
    "  --first-seed N    the seed of the first; the others follow it (default 1)\n"
    "  --harsh           aim faults at nearly every step, to find rare bugs sooner\n"
    "  --stop            end at the first seed that fails\n"
    "  --json            print the result as one JSON object\n"
    "\n"
    "With --seeds 1:\n"
    "  --ladder          print the message sequence chart, with the faults\n"
    "  --pcap FILE       capture all signalling and GTP-U, for Wireshark\n"
    "  --verbose         tell the draw, the RNCs' logs and each lost packet on standard error\n"
    "\n"
    "Exit status: 0 if no invariant was violated, 1 if one was, 2 for bad usage.\n";

struct request {
    uint64_t seeds;
    bool stop, json, ladder;
    struct soak_options options;
};

/* ---- Options ---- */

__attribute__((format(printf, 1, 2))) static _Noreturn void refuse(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    fputs("rnc-lab: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("; see rnc-lab soak --help\n", stderr);
    va_end(arguments);
    exit(EXIT_USAGE);
}

static uint64_t number_of(const char *option, uint64_t least)
{
    const uint64_t most = INT64_MAX / 2;
    char *end = NULL;

    errno = 0;
    const unsigned long long value = strtoull(optarg, &end, 10);
    if (*optarg < '0' || *optarg > '9' || *end != '\0' || errno != 0 || value < least ||
        value > most)
        refuse("%s: \"%s\" is not a number from %" PRIu64 " to %" PRIu64, option, optarg, least,
               most);
    return value;
}

static void take_option(struct request *request, int letter, const char *word)
{
    switch (letter) {
    case 'n':
        request->seeds = number_of("--seeds", 1);
        break;
    case 'f':
        request->options.seed = number_of("--first-seed", 0);
        break;
    case 'a':
        request->options.harsh = true;
        break;
    case 's':
        request->stop = true;
        break;
    case 'j':
        request->json = true;
        break;
    case 'l':
        request->ladder = true;
        break;
    case 'p':
        request->options.pcap_path = optarg;
        break;
    case 'v':
        request->options.verbose = true;
        break;
    case 'h':
        fputs(help, stdout);
        exit(EXIT_SUCCESS);
    case ':':
        refuse("%s needs a value", word);
    default:
        refuse("%s is not an option of soak", word);
    }
}

static struct request read_request(int argc, char **argv)
{
    static const struct option options[] = {
        {"seeds", required_argument, NULL, 'n'}, {"first-seed", required_argument, NULL, 'f'},
        {"stop", no_argument, NULL, 's'},        {"json", no_argument, NULL, 'j'},
        {"ladder", no_argument, NULL, 'l'},      {"pcap", required_argument, NULL, 'p'},
        {"verbose", no_argument, NULL, 'v'},     {"help", no_argument, NULL, 'h'},
        {"harsh", no_argument, NULL, 'a'},       {0},
    };
    struct request request = {.options.seed = 1};

    for (int letter; (letter = getopt_long(argc, argv, ":hv", options, NULL)) != -1;)
        take_option(&request, letter, argv[optind - 1]);
    if (optind < argc)
        refuse("soak takes no argument such as \"%s\"", argv[optind]);
    if (request.seeds == 0)
        refuse("say how many runs, as in: rnc-lab soak --seeds 100");
    if (request.seeds > 1 &&
        (request.ladder || request.options.pcap_path || request.options.verbose))
        refuse("--ladder, --pcap and --verbose show one run; write --seeds 1 --first-seed N");
    request.options.replay = request.seeds == 1;
    if (request.ladder)
        request.options.ladder = request.json ? stderr : stdout;
    return request;
}

/* ---- Naming the seed, even if the process dies of it ---- */

static char replay_hint[200];

/* The sanitizers' own, if one is linked in. They end the process with no signal. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
__attribute__((weak)) void __sanitizer_set_death_callback(void (*callback)(void));

static void print_hint(void)
{
    if (write(STDERR_FILENO, replay_hint, strlen(replay_hint)) < 0)
        return;
}

static void die_of(int number)
{
    print_hint();
    signal(number, SIG_DFL);
    raise(number);
}

static void catch_crashes(void)
{
    signal(SIGABRT, die_of);
    if (__sanitizer_set_death_callback) {
        __sanitizer_set_death_callback(print_hint);
        return;
    }
    signal(SIGSEGV, die_of);
    signal(SIGBUS, die_of);
    signal(SIGFPE, die_of);
}

/* ---- Running ---- */

static void take_failure(struct soak_report *report, uint64_t seed,
                         const struct soak_verdict *verdict)
{
    json_t *sentences = json_array();

    report->violations += verdict->violation_count;
    for (unsigned i = 0; i < verdict->violation_count; i++) {
        fprintf(stderr, "rnc-lab: seed %" PRIu64 ": %s\n", seed, verdict->violations[i]);
        json_array_append_new(sentences, json_string(verdict->violations[i]));
    }
    print_hint();
    if (json_array_size(report->failures) < LISTED_FAILURES)
        json_array_append_new(report->failures, json_pack("{s:I,s:O}", "seed", (json_int_t)seed,
                                                          "violations", sentences));
    json_decref(sentences);
}

static void show_progress(const struct soak_report *report, uint64_t seeds, time_t *shown)
{
    if (time(NULL) == *shown)
        return;
    *shown = time(NULL);
    fprintf(stderr,
            "\r%" PRIu64 " of %" PRIu64 " seeds, %" PRIu64 " relocations, %" PRIu64 " violations",
            report->totals.seeds, seeds, soak_relocations(&report->totals), report->violations);
}

int soak_main(int argc, char **argv)
{
    struct request request = read_request(argc, argv);
    struct soak_report report = {.first_seed = request.options.seed, .failures = json_array()};
    const bool on_terminal = isatty(STDERR_FILENO) && request.seeds > 1;
    const char *const clear_line = on_terminal ? "\r\033[K" : "";
    struct soak_verdict verdict = {0};
    time_t shown = 0;

    catch_crashes();
    for (; report.totals.seeds < request.seeds && !(request.stop && report.violations > 0);
         request.options.seed++) {
        const uint64_t seed = request.options.seed;

        snprintf(replay_hint, sizeof(replay_hint),
                 "rnc-lab: replay with: rnc-lab soak --seeds 1 --first-seed %" PRIu64
                 "%s --ladder --pcap seed-%" PRIu64 ".pcap\n",
                 seed, request.options.harsh ? " --harsh" : "", seed);
        soak_run_seed(&request.options, &report.totals, &verdict);
        if (verdict.misconfigured)
            refuse("%s", verdict.violations[0]);
        if (verdict.violation_count > 0) {
            fflush(stdout);
            fputs(clear_line, stderr);
            take_failure(&report, seed, &verdict);
        }
        if (on_terminal)
            show_progress(&report, request.seeds, &shown);
    }
    replay_hint[0] = '\0';
    fputs(clear_line, stderr);
    (request.json ? soak_report_json : soak_report_text)(&report, stdout);
    json_decref(report.failures);
    return report.violations == 0 && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
