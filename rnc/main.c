#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "rnc/config/print.h"
#include "rnc/io/config_file.h"
#include "rnc/io/daemon.h"

#define EXIT_USAGE 2

static const char help[] =
    "Usage: rncd -c FILE [--check | --print]\n"
    "\n"
    "The SRNS relocation engine of a 3G RNC. It stays in the foreground and logs to standard\n"
    "error. SIGHUP reloads FILE. SIGTERM releases the UEs and ends it.\n"
    "\n"
    "  -c, --config FILE  the configuration\n"
    "      --check        report every fault in FILE, and exit\n"
    "      --print        print FILE as it is understood, with every default, and exit\n"
    "  -h, --help         print this\n"
    "  -V, --version      print the version\n"
    "\n"
    "Exit status: 0 for success, 1 if it could not start, 2 for bad usage or configuration.\n";

static void report(struct config_errors *errors, const char *line)
{
    (void)errors;
    fprintf(stderr, "rncd: %s\n", line);
}

static int bad_usage(const char *cause, const char *word)
{
    if (cause)
        fprintf(stderr, "rncd: %s%s\n", cause, word);
    fputs("Usage: rncd -c FILE [--check | --print]; see rncd --help\n", stderr);
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    enum action {
        RUN,
        CHECK = 256,
        PRINT
    } action = RUN;
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'}, {"check", no_argument, NULL, CHECK},
        {"print", no_argument, NULL, PRINT},      {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},      {NULL, 0, NULL, 0},
    };
    static struct config config;
    const char *path = NULL;

    for (int option; (option = getopt_long(argc, argv, "c:hV", options, NULL)) != -1;) {
        switch (option) {
        case 'c':
            path = optarg;
            break;
        case CHECK:
        case PRINT:
            action = (enum action)option;
            break;
        case 'h':
            fputs(help, stdout);
            return EXIT_SUCCESS;
        case 'V':
            puts("rncd " RNC_VERSION);
            return EXIT_SUCCESS;
        default:
            return bad_usage(NULL, NULL);
        }
    }
    if (optind < argc)
        return bad_usage("unexpected argument: ", argv[optind]);
    if (!path)
        return bad_usage("no configuration file is named", "");
    if (!config_file_read(path, &config, &(struct config_errors){report}))
        return EXIT_USAGE;

    if (action == RUN)
        return daemon_run(&config, path) ? EXIT_SUCCESS : EXIT_FAILURE;
    if (action == PRINT)
        config_print(&config, stdout);
    else
        printf("%s is valid\n", path);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
