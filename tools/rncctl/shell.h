/* The interactive shell. */
#ifndef TOOLS_RNCCTL_SHELL_H
#define TOOLS_RNCCTL_SHELL_H

#include "tools/rncctl/session.h"

/*
 * Runs a command for each line of standard input. On a terminal it has a prompt, editing, history
 * and completion. Otherwise it returns the worst status of the commands.
 */
enum ctl_status ctl_shell(const struct ctl_session *session);

/* An array of the words that begin with `partial` and could follow these. */
json_t *ctl_completions(const struct ctl_session *session, size_t count, const char *const *words,
                        const char *partial);

#endif
