#include <stdlib.h>
#include <string.h>

#include "rnc/config/keys.h"
#include "tools/rncctl/command.h"
#include "tools/rncctl/shell.h"

static void print_help(void)
{
    puts("Usage: rncctl [-s SOCKET] [--json] [COMMAND ...]\n"
         "\n"
         "Operates a running rncd. With no command it is a shell.\n"
         "\n"
         "  -s, --socket PATH   rncd's [oam] socket; else $RNCCTL_SOCKET, or " CONFIG_DEFAULT_SOCKET
         "\n"
         "      --json          print JSON, one object a line\n"
         "  -h, --help          print this, or the help of the command that is given\n"
         "  -V, --version       print the version\n"
         "\n"
         "Commands:");
    ctl_print_help("", stdout);
    puts("\nExit status: 0 for success, 1 for a failed operation, 2 for bad usage.");
}

static bool is_option(const char *word, const char *brief, const char *full)
{
    return strcmp(word, brief) == 0 || strcmp(word, full) == 0;
}

/* For a shell's completion script: the last word is the unfinished one. */
static enum ctl_status print_completions(const struct ctl_session *session, size_t count,
                                         const char *const *words)
{
    json_t *offers = ctl_completions(session, count - 1, words, words[count - 1]);

    for (size_t i = 0; i < json_array_size(offers); i++)
        puts(json_string_value(json_array_get(offers, i)));
    json_decref(offers);
    return CTL_OK;
}

static enum ctl_status run(size_t argc, const char **argv)
{
    const char *socket = getenv("RNCCTL_SOCKET");
    struct ctl_session session = {.socket = socket && *socket ? socket : CONFIG_DEFAULT_SOCKET};
    const char **words = argv + 1; /* our own options may stand anywhere, and are taken out */
    size_t count = 0;
    bool wants_help = false;

    for (size_t i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--complete") == 0 && count == 0 && i + 1 < argc)
            return print_completions(&session, argc - i - 1, argv + i + 1);
        if (is_option(argv[i], "-V", "--version"))
            return puts("rncctl " RNC_VERSION) < 0 ? CTL_FAILED : CTL_OK;
        if (is_option(argv[i], "-s", "--socket") && i + 1 == argc)
            return ctl_fail(&session, CTL_USAGE, "%s needs the path of rncd's socket", argv[i]);

        if (is_option(argv[i], "-s", "--socket"))
            session.socket = argv[++i];
        else if (strncmp(argv[i], "--socket=", strlen("--socket=")) == 0)
            session.socket = strchr(argv[i], '=') + 1;
        else if (strcmp(argv[i], "--json") == 0)
            session.json = true;
        else if (is_option(argv[i], "-h", "--help"))
            wants_help = true;
        else
            words[count++] = argv[i];
    }
    if (wants_help) {
        if (count == 0 || !ctl_print_help(words[0], stdout))
            print_help();
        return CTL_OK;
    }
    if (count && words[0][0] == '-')
        return ctl_fail(&session, CTL_USAGE, "there is no option %s; see rncctl --help", words[0]);
    return count ? ctl_run(&session, count, words) : ctl_shell(&session);
}

int main(int argc, char **argv)
{
    const enum ctl_status status = run((size_t)argc, (const char **)argv);

    if (fflush(stdout) == 0 && !ferror(stdout))
        return (int)status;
    fputs("rncctl: the output could not be written\n", stderr);
    return CTL_FAILED;
}
