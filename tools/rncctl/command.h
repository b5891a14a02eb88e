/* rncctl's commands, once: parsing, help, completion and the manual are made from this table. */
#ifndef TOOLS_RNCCTL_COMMAND_H
#define TOOLS_RNCCTL_COMMAND_H

#include <stdio.h>

#include "tools/rncctl/session.h"

#define CTL_MAX_PARAMETERS 6
#define CTL_SYNOPSIS_SIZE  200

enum ctl_value {
    CTL_TEXT,
    CTL_IMSI,
    CTL_NUMBER,
    CTL_PATH,
    CTL_NEIGHBOUR,
    CTL_FLAG,
    CTL_WORDS, /* all the words that are left, joined */
};

enum ctl_form {
    CTL_REQUIRED, /* in its place, or as --NAME VALUE */
    CTL_OPTIONAL, /* the same */
    CTL_OPTION,   /* only as --NAME VALUE */
};

struct ctl_parameter {
    const char *name; /* in the request too */
    const char *placeholder;
    enum ctl_form form;
    enum ctl_value value;
    const char *choices; /* with spaces between them, or NULL */
};

/* A command with its arguments read. */
struct ctl_call {
    const struct ctl_session *session;
    const struct ctl_command *command;
    json_t *request;
    json_t *flags; /* they shape the output, and the daemon does not see them */
    struct ctl_connection connection;
};

struct ctl_command {
    const char *words;
    const char *summary;
    struct ctl_parameter parameters[CTL_MAX_PARAMETERS + 1];
    /* Most commands are one request, whose successful answer `print` shows. The others `run`. */
    void (*print)(const struct ctl_call *call, const json_t *answer);
    enum ctl_status (*run)(struct ctl_call *call);
    bool waits; /* for the network, for as long as the daemon's timers allow */
};

/* It ends with a row whose `words` is NULL. */
extern const struct ctl_command ctl_commands[];

/* Runs the command that the words spell. They may include --json. */
enum ctl_status ctl_run(const struct ctl_session *session, size_t count, const char *const *words);

/* How many of the words spell the command's name; 0 if they do not begin with it. */
size_t ctl_command_matches(const struct ctl_command *command, size_t count,
                           const char *const *words);

/* Shows an answer, as JSON or by the command's `print`, and releases it. */
enum ctl_status ctl_conclude(const struct ctl_call *call, json_t *answer);

/* Returns `text`. */
const char *ctl_synopsis(const struct ctl_command *command, char text[CTL_SYNOPSIS_SIZE]);

/* The commands whose names begin with `prefix`. False if there is none. */
bool ctl_print_help(const char *prefix, FILE *out);

/* The manual's table of commands, in Markdown. */
void ctl_print_reference(FILE *out);

#endif
