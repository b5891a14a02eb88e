/* One rncd process: its file, its life, and the connections to its OAM socket and radio port. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rnc/io/socket.h"
#include "tools/lab/world/real.h"

#define RETRY_US        (5 * LAB_MS)
#define READ_SIZE       (256 * 1024)
#define DEAF_REQUESTS   4000
#define LOG_TAIL_BYTES  2000
#define LOG_CRASH_BYTES 16000

static struct lab_daemon *daemon_of(const struct lab_rnc *rnc)
{
    return &lab_real_of(rnc->world)->daemons[rnc->node->index];
}

static struct ev_loop *loop_of(const struct lab_rnc *rnc)
{
    return lab_real_of(rnc->world)->loop;
}

/* ---- Connections ---- */

static void disconnect(struct lab_connection *connection)
{
    if (!connection->rnc)
        return;
    lab_timer_stop(connection->rnc->world, &connection->retry);
    if (!connection->connected)
        return;
    connection->connected = false;
    ev_io_stop(loop_of(connection->rnc), &connection->reader);
    ev_io_stop(loop_of(connection->rnc), &connection->writer);
    close(connection->reader.fd);
    connection->output->length = 0;
    if (connection->stream)
        lab_stream_set_state(connection->stream, false);
}

static void reconnect(struct lab_connection *connection)
{
    disconnect(connection);
    if (connection->rnc->running && (!connection->stream || connection->stream->user))
        lab_timer_start(connection->rnc->world, &connection->retry, RETRY_US);
}

static void flush(struct lab_connection *connection)
{
    struct lab_bytes *output = connection->output;

    if (!connection->connected || output->length == 0)
        return;
    lab_bytes_send(output, connection->writer.fd);
    if (output->length > 0)
        ev_io_start(loop_of(connection->rnc), &connection->writer);
}

static void on_writable(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)events;
    ev_io_stop(loop, watcher);
    flush(LAB_OWNER(watcher, struct lab_connection, writer));
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct lab_connection *connection = LAB_OWNER(watcher, struct lab_connection, reader);
    const enum lab_received received = lab_bytes_receive(connection->input, watcher->fd, READ_SIZE);

    (void)loop, (void)events;
    if (received == LAB_RECEIVED_NOTHING_YET)
        return;
    lab_real_tick(connection->rnc->world);
    if (received == LAB_RECEIVED_END) {
        reconnect(connection);
        return;
    }
    if (connection->stream)
        lab_stream_dispatch(connection->stream);
    else
        lab_oam_dispatch(connection->rnc);
}

static void try_to_connect(struct lab_timer *timer)
{
    struct lab_connection *connection = LAB_OWNER(timer, struct lab_connection, retry);
    const struct lab_rnc *rnc = connection->rnc;
    char path[CONFIG_PATH_SIZE];

    lab_rnc_path(rnc->world, rnc->node, connection->stream ? "radio" : "oam", path);
    int fd = socket_connect_unix(path);
    if (fd < 0) {
        reconnect(connection);
        return;
    }
    connection->connected = true;
    ev_io_init(&connection->reader, on_readable, fd, EV_READ);
    ev_io_init(&connection->writer, on_writable, fd, EV_WRITE);
    ev_io_start(loop_of(rnc), &connection->reader);
    if (connection->stream)
        lab_stream_set_state(connection->stream, true);
}

static void stream_changed(struct lab_stream_end *end)
{
    struct lab_connection *connection = &daemon_of(end->rnc)->radio[end->index];

    connection->rnc = end->rnc;
    connection->stream = end;
    connection->input = &end->input;
    connection->output = &end->output;
    connection->retry.fire = try_to_connect;
    reconnect(connection);
}

/* Output is written before the loop sleeps. */
static void stream_filled(struct lab_stream_end *end)
{
    (void)end;
}

static void oam_send(struct lab_rnc *rnc, const char *line, size_t length)
{
    lab_bytes_append(&daemon_of(rnc)->oam_output, (const uint8_t *)line, length);
    lab_bytes_append(&daemon_of(rnc)->oam_output, (const uint8_t *)"\n", 1);
}

void lab_daemon_flush(struct lab_daemon *daemon)
{
    flush(&daemon->oam);
    for (unsigned i = 0; i < LAB_MAX_WORKERS; i++)
        flush(&daemon->radio[i]);
}

void lab_daemon_read_radio(struct lab_daemon *daemon, bool reading)
{
    for (unsigned i = 0; i < LAB_MAX_WORKERS; i++)
        if (daemon->radio[i].connected)
            (reading ? ev_io_start : ev_io_stop)(loop_of(daemon->rnc), &daemon->radio[i].reader);
}

bool lab_daemon_add_deaf_client(struct lab_daemon *daemon)
{
    static const char monitor[] = "{\"command\":\"monitor\",\"level\":\"debug\"}\n";
    static const char request[] = "{\"command\":\"show-counters\"}\n";
    char path[CONFIG_PATH_SIZE], requests[DEAF_REQUESTS][sizeof(request) - 1];

    if (daemon->has_deaf_client)
        return false;
    lab_rnc_path(daemon->rnc->world, daemon->rnc->node, "oam", path);
    daemon->deaf_client = socket_connect_unix(path);
    daemon->has_deaf_client = daemon->deaf_client >= 0;
    for (unsigned i = 0; i < DEAF_REQUESTS; i++)
        memcpy(requests[i], request, sizeof(requests[i]));
    return send(daemon->deaf_client, monitor, sizeof(monitor) - 1, MSG_NOSIGNAL) > 0 &&
           send(daemon->deaf_client, requests, sizeof(requests), MSG_NOSIGNAL | MSG_DONTWAIT) > 0;
}

/* ---- The process ---- */

static void on_child_exit(struct ev_loop *loop, ev_child *watcher, int events)
{
    struct lab_daemon *daemon = LAB_OWNER(watcher, struct lab_daemon, child);

    (void)events;
    ev_child_stop(loop, watcher);
    lab_real_tick(daemon->rnc->world);
    daemon->ended_badly |= !lab_real_judge_exit(daemon->rnc->world, daemon->rnc->node,
                                                watcher->rstatus, daemon->stop_signal);
    daemon->rnc->running = false;
    disconnect(&daemon->oam);
    for (unsigned i = 0; i < LAB_MAX_WORKERS; i++)
        disconnect(&daemon->radio[i]);
    lab_request_clear(daemon->rnc->world, &daemon->trace_request);
    if (daemon->has_deaf_client)
        close(daemon->deaf_client);
    daemon->has_deaf_client = false;
    lab_oam_lost(daemon->rnc);
    lab_bytes_free(&daemon->oam_output);
}

static void on_trace_started(struct lab_request *request)
{
    if (!lab_answer_ok(request->answer))
        lab_violation(request->rnc->world, NULL, "%s cannot trace: %s", request->rnc->node->name,
                      lab_answer_text(request->answer, "error"));
}

static void connect_to(struct lab_daemon *daemon)
{
    struct lab_rnc *rnc = daemon->rnc;

    daemon->oam = (struct lab_connection){.rnc = rnc,
                                          .input = &rnc->oam_input,
                                          .output = &daemon->oam_output,
                                          .retry.fire = try_to_connect};
    reconnect(&daemon->oam);
    for (unsigned i = 0; i < rnc->node->workers; i++)
        if (rnc->streams[i].user)
            stream_changed(&rnc->streams[i]);

    if (rnc->world->options.watch_iur) {
        daemon->trace_request.answered = on_trace_started;
        lab_request_send(rnc, &daemon->trace_request,
                         json_pack("{s:s,s:s}", "command", "trace-start", "file",
                                   lab_real_add_trace(rnc->world, rnc->node)));
    }
}

static bool save(const char *path, const struct lab_ini *ini)
{
    FILE *file = fopen(path, "we");
    if (!file)
        return false;
    bool written = fwrite(ini->text, 1, ini->length, file) == ini->length;
    return fclose(file) == 0 && written;
}

static void start_rnc(struct lab_rnc *rnc, const struct lab_ini *ini)
{
    struct lab_real *real = lab_real_of(rnc->world);
    struct lab_daemon *daemon = daemon_of(rnc);
    char ini_path[CONFIG_PATH_SIZE], log_path[CONFIG_PATH_SIZE];
    const char *arguments[] = {real->rncd_path, "-c", ini_path, NULL};

    lab_rnc_path(rnc->world, rnc->node, "ini", ini_path);
    lab_rnc_path(rnc->world, rnc->node, "log", log_path);
    pid_t pid = save(ini_path, ini) ? lab_spawn(&real->sandbox, arguments, -1, log_path) : -1;
    if (pid < 0) {
        lab_violation(rnc->world, NULL, "cannot start %s: %s", rnc->node->name, strerror(errno));
        return;
    }
    daemon->rnc = rnc;
    daemon->stop_signal = 0;
    rnc->running = true;
    ev_child_init(&daemon->child, on_child_exit, pid, 0);
    ev_child_start(real->loop, &daemon->child);
    connect_to(daemon);
}

static void stop_rnc(struct lab_rnc *rnc, bool at_once)
{
    struct lab_daemon *daemon = daemon_of(rnc);
    daemon->stop_signal = at_once ? SIGKILL : SIGTERM;
    kill(daemon->child.pid, SIGCONT); /* it may be frozen */
    kill(daemon->child.pid, daemon->stop_signal);
}

static void show_log(struct lab_rnc *rnc, FILE *out)
{
    long tail = daemon_of(rnc)->ended_badly ? LOG_CRASH_BYTES : LOG_TAIL_BYTES;
    char path[CONFIG_PATH_SIZE];
    char *line = NULL;
    size_t size = 0;

    FILE *log = fopen(lab_rnc_path(rnc->world, rnc->node, "log", path), "re");
    if (!log)
        return;
    bool partial = !rnc->world->options.verbose && fseek(log, -tail, SEEK_END) == 0;
    for (; getline(&line, &size, log) > 0; partial = false)
        if (!partial)
            fprintf(out, "%s: %s", rnc->node->name, line);
    free(line);
    fclose(log);
}

void lab_daemon_install(struct lab_backend *backend)
{
    backend->start_rnc = start_rnc;
    backend->stop_rnc = stop_rnc;
    backend->show_log = show_log;
    backend->oam_send = oam_send;
    backend->stream_changed = stream_changed;
    backend->stream_filled = stream_filled;
}
