/* rnc-lab: plays the core network and the radio side around RNCs, and judges what arrives. */
#include <errno.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lab/bench/bench.h"
#include "tools/lab/report/progress.h"
#include "tools/lab/report/report.h"
#include "tools/lab/script/stock.h"
#include "tools/lab/soak/command.h"
#include "tools/lab/world/wire.h"

#define EXIT_USAGE      2
#define MAX_EXTRA_LINES 32

static const char help[] =
    "usage: rnc-lab list                   the stock scenarios\n"
    "       rnc-lab show SCENARIO          the text of one\n"
    "       rnc-lab language               the steps that a scenario may use\n"
    "       rnc-lab run SCENARIO [OPTION ...]\n"
    "       rnc-lab up [SCENARIO] [OPTION ...]   the same, but it stays up for rncctl\n"
    "       rnc-lab soak --seeds N         seeded runs under faults; see rnc-lab soak --help\n"
    "       rnc-lab bench [--quick]        speed and memory; see rnc-lab bench --help\n"
    "\n"
    "Runs a stock scenario or a file against real rncd processes on loopback. The lab plays the\n"
    "core network and the radio side, sends numbered packets and counts what arrives.\n"
    "\n"
    "  --ues N           how many UEs \"ues\" stands for\n"
    "  --relocations N   for each UE, back and forth\n"
    "  --virtual         run the RNCs in this process, on a virtual clock\n"
    "  --seed N          a virtual run with the same seed is the same run (default 1)\n"
    "  --with STEP       put this line before the scenario; may be repeated\n"
    "  --sctp KIND       auto, kernel or udp\n"
    "  --tun             also run ping and TCP between TUN devices at ue 1 and the GGSN (as root)\n"
    "  --pcap FILE       capture all signalling and GTP-U, for Wireshark\n"
    "  --ladder          print the message sequence chart\n"
    "  --report FILE     write that chart and plots of the packets as one HTML page, or as\n"
    "                    FILE.svg the first plot alone\n"
    "  --json            print the result as one JSON object\n"
    "  --verbose         tell each step and message on standard error\n"
    "  --help, --version\n"
    "\n"
    "Exit status: 0 if all went as the scenario says, 1 if not, 2 for bad usage or a bad "
    "scenario.\n";

struct request {
    struct lab_options options;
    struct lab_choices choices;
    const char *extra_lines[MAX_EXTRA_LINES];
    const char *report_path;
    bool ladder;
    bool json;
};

__attribute__((format(printf, 1, 2))) static _Noreturn void refuse(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("rnc-lab: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_USAGE);
}

static uint64_t number_of(const char *option, uint64_t least, uint64_t most)
{
    char *end = NULL;
    errno = 0;
    unsigned long long value = strtoull(optarg, &end, 10);

    if (*optarg < '0' || *optarg > '9' || *end != '\0' || errno != 0 || value < least ||
        value > most)
        refuse("%s: \"%s\" is not a number from %llu to %llu", option, optarg,
               (unsigned long long)least, (unsigned long long)most);
    return value;
}

static void take_option(struct request *request, int letter, const char *word)
{
    switch (letter) {
    case 'u':
        request->choices.ues = (uint32_t)number_of("--ues", 1, LAB_MAX_SUBSCRIBERS);
        break;
    case 'r':
        request->choices.relocations = (uint32_t)number_of("--relocations", 1, UINT32_MAX);
        break;
    case 's':
        request->options.seed = number_of("--seed", 0, INT64_MAX);
        break;
    case 'i':
        request->options.is_virtual = true;
        break;
    case 'w':
        if (request->choices.extra_count == MAX_EXTRA_LINES)
            refuse("--with: more than %d lines; put them in a file", MAX_EXTRA_LINES);
        request->extra_lines[request->choices.extra_count++] = optarg;
        break;
    case 't':
        if (!sctp_backend_parse(optarg, &request->options.sctp))
            refuse("--sctp: \"%s\" is not auto, kernel or udp", optarg);
        break;
    case 'T':
        request->options.tun = true;
        break;
    case 'p':
        request->options.pcap_path = optarg;
        request->options.watch_iur = true;
        break;
    case 'l':
        request->ladder = request->options.keep_journal = request->options.watch_iur = true;
        break;
    case 'R':
        request->report_path = optarg;
        request->options.keep_journal = request->options.watch_iur = true;
        request->options.keep_journeys = true;
        break;
    case 'j':
        request->json = true;
        break;
    case 'v':
        request->options.verbose = true;
        break;
    case 'h':
        fputs(help, stdout);
        exit(EXIT_SUCCESS);
    case 'V':
        puts("rnc-lab " RNC_VERSION);
        exit(EXIT_SUCCESS);
    case ':':
        refuse("%s needs a value; see rnc-lab --help", word);
    default:
        refuse("%s is not an option; see rnc-lab --help", word);
    }
}

static void read_options(int argc, char **argv, struct request *request)
{
    static const struct option options[] = {
        {"ues", required_argument, NULL, 'u'},
        {"relocations", required_argument, NULL, 'r'},
        {"seed", required_argument, NULL, 's'},
        {"virtual", no_argument, NULL, 'i'},
        {"with", required_argument, NULL, 'w'},
        {"sctp", required_argument, NULL, 't'},
        {"tun", no_argument, NULL, 'T'},
        {"pcap", required_argument, NULL, 'p'},
        {"ladder", no_argument, NULL, 'l'},
        {"json", no_argument, NULL, 'j'},
        {"verbose", no_argument, NULL, 'v'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {"report", required_argument, NULL, 'R'},
        {0},
    };

    request->options.seed = 1;
    request->choices.extra_lines = request->extra_lines;
    for (int letter; (letter = getopt_long(argc, argv, ":hv", options, NULL)) != -1;)
        take_option(request, letter, argv[optind - 1]);
}

static int list(const struct request *request, const char *unused)
{
    json_t *all = json_array();

    (void)unused;
    for (const struct lab_stock *stock = lab_stock; stock->name; stock++) {
        const char *summary = stock->text + strspn(stock->text, "# ");
        size_t length = strcspn(summary, "\n");
        if (request->json)
            json_array_append_new(
                all, json_pack("{s:s,s:s%}", "name", stock->name, "summary", summary, length));
        else
            printf("%-28s %.*s\n", stock->name, (int)length, summary);
    }
    if (request->json && json_dumpf(all, stdout, 0) == 0)
        putchar('\n');
    json_decref(all);
    return EXIT_SUCCESS;
}

static int show(const struct request *request, const char *name)
{
    const struct lab_stock *stock = lab_stock_find(name);

    (void)request;
    if (!stock)
        refuse("no stock scenario is called %s; `rnc-lab list` names them", name);
    fputs(stock->text, stdout);
    return EXIT_SUCCESS;
}

static int language(const struct request *request, const char *unused)
{
    (void)request, (void)unused;
    lab_report_language(stdout);
    return EXIT_SUCCESS;
}

static void warn_of_idle_options(const struct request *request, const struct lab_script *script)
{
    if (request->choices.ues != 0 && !script->says_ues)
        fprintf(stderr, "rnc-lab: --ues does nothing here: %s never says \"ues\"\n", script->name);
    if (request->choices.relocations != 0 && !script->says_repeat)
        fprintf(stderr, "rnc-lab: --relocations does nothing here: %s has no plain \"repeat\"\n",
                script->name);
}

/* Before the run, which may be long. */
static FILE *open_report(const char *path)
{
    FILE *file = fopen(path, "we");

    if (!file)
        refuse("--report: cannot write %s: %s", path, strerror(errno));
    return file;
}

static void write_report(const struct lab_script *script, const char *path, FILE *file)
{
    const char *suffix = strrchr(path, '.');

    if (suffix && strcasecmp(suffix, ".svg") == 0)
        lab_report_svg(script, file);
    else
        lab_report_html(script, file);
    const bool failed = ferror(file);
    if (fclose(file) != 0 || failed)
        lab_violation(script->world, NULL, "cannot write %s: %s", path, strerror(errno));
}

static int play(const struct request *request, const char *name, bool stays_up)
{
    struct lab_world *world = lab_world_create(&request->options);
    struct lab_script script;
    struct lab_progress progress;

    if (lab_script_load(&script, world, name, &request->choices)) {
        FILE *report = request->report_path ? open_report(request->report_path) : NULL;
        warn_of_idle_options(request, &script);
        script.stays_up = stays_up;
        if (!stays_up)
            lab_progress_start(&progress, &script);
        lab_script_run(&script);
        if (report)
            write_report(&script, request->report_path, report);
    }
    if (request->ladder && !world->misconfigured)
        lab_report_ladder(world, request->json ? stderr : stdout);
    if (request->json)
        lab_report_json(&script, stdout);
    else if (!world->misconfigured)
        lab_report_text(&script, stdout);
    fflush(stdout);
    for (unsigned i = 0; i < world->violation_count; i++)
        fprintf(stderr, "rnc-lab: %s\n", world->violations[i]);

    int status = world->misconfigured ? EXIT_USAGE : lab_failed(world);
    lab_script_free(&script);
    lab_world_destroy(world);
    return status;
}

static int run(const struct request *request, const char *name)
{
    return play(request, name, false);
}

static int up(const struct request *request, const char *name)
{
    if (request->options.is_virtual)
        refuse("up needs real daemons for rncctl to talk to; leave out --virtual");
    return play(request, name ? name : "pair", true);
}

static const struct command {
    const char *name;
    int least_scenarios, most_scenarios;
    int (*run)(const struct request *request, const char *scenario);
} commands[] = {
    {"list", 0, 0, list}, {"show", 1, 1, show}, {"language", 0, 0, language},
    {"run", 1, 1, run},   {"up", 0, 1, up},
};

int main(int argc, char **argv)
{
    struct request request = {0};

    if (argc > 1 && strcmp(argv[1], "soak") == 0)
        return soak_main(argc - 1, argv + 1);
    if (argc > 1 && strcmp(argv[1], "bench") == 0)
        return bench_main(argc - 1, argv + 1);
    if (argc == 3 && strcmp(argv[1], LAB_WIRE_COMMAND) == 0)
        return lab_wire_main(argv[2]);
    read_options(argc, argv, &request);
    if (optind == argc) {
        fputs(help, stderr);
        return EXIT_USAGE;
    }
    for (const struct command *command = commands; command < commands + LAB_COUNT(commands);
         command++) {
        if (strcmp(command->name, argv[optind]) != 0)
            continue;
        if (argc - optind - 1 < command->least_scenarios ||
            argc - optind - 1 > command->most_scenarios)
            refuse("%s takes %s; see rnc-lab --help", command->name,
                   command->most_scenarios > 0 ? "one scenario" : "no argument");
        int status = command->run(&request, argv[optind + 1]);
        return fflush(stdout) == 0 ? status : EXIT_FAILURE;
    }
    refuse("%s is not a command; see rnc-lab --help", argv[optind]);
}
