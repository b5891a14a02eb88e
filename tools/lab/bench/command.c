/* The command line of `rnc-lab bench`. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "tools/lab/bench/bench.h"

#define EXIT_USAGE 2

static const char help[] =
    "usage: rnc-lab bench [OPTION ...]\n"
    "\n"
    "Measures real rncd processes on loopback against a bare UDP relay. A run counts only if\n"
    "every packet arrives once and in order. See docs/performance.md.\n"
    "\n"
    "  --quick       the same figures from fewer and shorter runs\n"
    "  --json        print one JSON object, with every sample\n"
    "  --only PART   gap, packets, relocation, workers, scale, drain or ranap\n"
    "  --ues N       scale all down, so that N UEs stand for 100,000 (at least 200)\n"
    "  --sctp KIND   auto, kernel or udp\n"
    "  --lose        drop a packet of every run, to see that none counts\n"
    "\n"
    "Exit status: 0 if all was measured, whether or not the targets were met; 1 if not;\n"
    "2 for bad usage.\n";

static int refuse(const char *word, const char *fault)
{
    fprintf(stderr, "rnc-lab: \"%s\" %s; see rnc-lab bench --help\n", word, fault);
    return EXIT_USAGE;
}

static bool read_ues(const char *text, uint32_t *ues)
{
    char *end = NULL;
    const unsigned long value = strtoul(text, &end, 10);

    *ues = (uint32_t)value;
    return *end == '\0' && value >= BENCH_MIN_UES && value <= BENCH_MAX_UES;
}

int bench_main(int argc, char **argv)
{
    static const struct option known[] = {
        {"quick", no_argument, NULL, 'q'},      {"json", no_argument, NULL, 'j'},
        {"only", required_argument, NULL, 'o'}, {"ues", required_argument, NULL, 'u'},
        {"sctp", required_argument, NULL, 't'}, {"lose", no_argument, NULL, 'l'},
        {"help", no_argument, NULL, 'h'},       {0},
    };
    struct bench_options options = {0};

    for (int letter; (letter = getopt_long(argc, argv, ":h", known, NULL)) != -1;) {
        options.quick |= letter == 'q';
        options.json |= letter == 'j';
        options.lose |= letter == 'l';
        if (letter == 'o')
            options.only = optarg;
        if (letter == 'u' && !read_ues(optarg, &options.ues))
            return refuse(optarg, "is not a number of UEs from 200 to 100000");
        if (letter == 't' && !sctp_backend_parse(optarg, &options.sctp))
            return refuse(optarg, "is not auto, kernel or udp");
        if (letter == ':' || letter == '?')
            return refuse(argv[optind - 1], letter == ':' ? "needs a value" : "is not an option");
        if (letter == 'h')
            return fputs(help, stdout) < 0;
    }
    if (optind < argc)
        return refuse(argv[optind], "is not an option");

    const int status = bench_run(&options);
    return fflush(stdout) == 0 ? status : EXIT_FAILURE;
}
