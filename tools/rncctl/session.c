#include "tools/rncctl/session.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rnc/config/text.h"
#include "rnc/io/socket.h"

#define TIMEOUT_S   10
#define MAX_MESSAGE ((size_t)64 << 20)

const char *ctl_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

long long ctl_number(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

void ctl_print_json(const json_t *value)
{
    json_dumpf(value, stdout, JSON_REAL_PRECISION(12));
    putchar('\n');
}

__attribute__((format(printf, 1, 0))) static json_t *make_failure(const char *format,
                                                                  va_list arguments)
{
    char text[1024];

    vsnprintf(text, sizeof(text), format, arguments);
    text_make_printable(text);
    json_t *answer = json_pack("{sb ss}", "ok", false, "error", text);
    if (answer)
        return answer;
    text_make_ascii(text);
    return json_pack("{sb ss}", "ok", false, "error", text);
}

__attribute__((format(printf, 1, 2))) static json_t *failure(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    json_t *answer = make_failure(format, arguments);
    va_end(arguments);
    return answer;
}

enum ctl_status ctl_fail(const struct ctl_session *session, enum ctl_status status,
                         const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    json_t *answer = make_failure(format, arguments);
    va_end(arguments);
    if (session->json) {
        ctl_print_json(answer);
    } else {
        fflush(stdout);
        fprintf(stderr, "rncctl: %s\n", ctl_text(answer, "error"));
    }
    json_decref(answer);
    return status;
}

static void on_interrupt(int number)
{
    (void)number;
}

void ctl_catch_interrupts(void)
{
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
}

static json_t *cannot_connect(const char *path, int error)
{
    switch (error) {
    case ENOENT:
        return failure("rncd is not running: there is no socket %s; start it, or give its [oam] "
                       "socket with -s",
                       path);
    case ECONNREFUSED:
        return failure("rncd is not running: nothing listens on %s; start it", path);
    case EACCES:
        return failure("%s is closed to this user; run rncctl as the user that runs rncd", path);
    default:
        return failure("cannot connect to %s: %s", path, strerror(error));
    }
}

/* NULL once the socket is ready. */
static json_t *await(const struct ctl_connection *connection, short events)
{
    struct pollfd wanted = {.fd = connection->fd, .events = events};
    const int ready = poll(&wanted, 1, connection->patient ? -1 : TIMEOUT_S * 1000);

    if (ready > 0)
        return NULL;
    if (ready == 0)
        return failure("rncd has not answered on %s in %d s; is it stopped?",
                       connection->session->socket, TIMEOUT_S);
    json_t *answer = failure("interrupted; what rncd has begun goes on");
    json_object_set_new(answer, "interrupted", json_true());
    return answer;
}

static json_t *read_more(struct ctl_connection *connection)
{
    if (connection->length == connection->capacity) {
        const size_t capacity = connection->capacity ? 2 * connection->capacity : 65536;
        char *larger = capacity <= MAX_MESSAGE ? realloc(connection->input, capacity) : NULL;
        if (!larger)
            return failure("the answer is too large");
        connection->input = larger;
        connection->capacity = capacity;
    }
    json_t *fault = await(connection, POLLIN);
    if (fault)
        return fault;

    const ssize_t got = read(connection->fd, connection->input + connection->length,
                             connection->capacity - connection->length);
    if (got <= 0)
        return failure("rncd has closed the connection; see its log");
    connection->length += (size_t)got;
    return NULL;
}

json_t *ctl_receive(struct ctl_connection *connection)
{
    const char *end;

    while (!connection->length || !(end = memchr(connection->input, '\n', connection->length))) {
        json_t *fault = read_more(connection);
        if (fault)
            return fault;
    }
    const size_t length = (size_t)(end - connection->input) + 1;
    json_t *message = json_loadb(connection->input, length, 0, NULL);

    connection->length -= length;
    memmove(connection->input, connection->input + length, connection->length);
    return message ? message
                   : failure("%s does not speak OAM; give rncd's [oam] socket with -s",
                             connection->session->socket);
}

json_t *ctl_ask(struct ctl_connection *connection, const json_t *request)
{
    char line[8192];
    size_t length = json_dumpb(request, line, sizeof(line) - 1, JSON_COMPACT);

    if (length == 0 || length >= sizeof(line))
        return failure("the request is too long");
    line[length++] = '\n';
    if (connection->fd < 0)
        connection->fd = socket_connect_unix(connection->session->socket);
    if (connection->fd < 0)
        return cannot_connect(connection->session->socket, errno);

    /* The socket is empty, so it takes the line whole. If it is closed, a refusal may wait. */
    json_t *fault = await(connection, POLLOUT);
    if (fault)
        return fault;
    send(connection->fd, line, length, MSG_NOSIGNAL);
    return ctl_receive(connection);
}

void ctl_disconnect(struct ctl_connection *connection)
{
    if (connection->fd >= 0)
        close(connection->fd);
    free(connection->input);
}
