/* What every rncctl command runs in, and its line to the daemon. */
#ifndef TOOLS_RNCCTL_SESSION_H
#define TOOLS_RNCCTL_SESSION_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

enum ctl_status {
    CTL_OK = 0,
    CTL_FAILED = 1,
    CTL_USAGE = 2,
};

struct ctl_session {
    const char *socket;
    bool json;
};

/* Start it as {.session = ..., .fd = -1}. It connects with the first request. */
struct ctl_connection {
    const struct ctl_session *session;
    int fd;
    bool patient; /* the answer may take any time */
    char *input;
    size_t length, capacity;
};

/* Prints "rncctl: ..." on standard error, or with --json an object, and returns `status`. */
__attribute__((format(printf, 3, 4))) enum ctl_status
ctl_fail(const struct ctl_session *session, enum ctl_status status, const char *format, ...);

void ctl_print_json(const json_t *value);

/* Ctrl-C then ends the wait for an answer, instead of the program. */
void ctl_catch_interrupts(void);

/*
 * Each gives the daemon's next message, for the caller to release. It is never NULL: a failure to
 * reach the daemon reads as {"ok": false, "error": ...}, with "interrupted": true after Ctrl-C.
 */
json_t *ctl_ask(struct ctl_connection *connection, const json_t *request);
json_t *ctl_receive(struct ctl_connection *connection);

void ctl_disconnect(struct ctl_connection *connection);

static inline bool ctl_is_ok(const json_t *answer)
{
    return json_is_true(json_object_get(answer, "ok"));
}

/* "" or 0 if it is absent. */
const char *ctl_text(const json_t *object, const char *key);
long long ctl_number(const json_t *object, const char *key);

#endif
