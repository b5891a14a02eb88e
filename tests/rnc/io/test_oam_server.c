#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "rnc/io/oam_server.h"
#include "rnc/io/socket.h"
#include "tests/support/unit.h"

static struct ev_loop *loop;
static struct oam_server server;
static char folder[32], path[64];
static unsigned requests, closed;
static size_t answer_length; /* 0 echoes the request */
static bool owing;

static void on_request(struct oam_server *self, uint32_t client, const char *line, size_t length)
{
    static const char filler[100000];

    requests++;
    oam_server_send(self, client, answer_length ? filler : line,
                    answer_length ? answer_length : length);
}

static void on_closed(struct oam_server *self, uint32_t client)
{
    (void)self, (void)client;
    closed++;
}

static bool owes(struct oam_server *self, uint32_t client)
{
    (void)self, (void)client;
    return owing;
}

static int open_server(void **state)
{
    (void)state;
    snprintf(folder, sizeof(folder), "/tmp/oam-XXXXXX");
    snprintf(path, sizeof(path), "%s/s", mkdtemp(folder));
    requests = closed = 0;
    answer_length = 0;
    owing = false;
    loop = ev_loop_new(EVFLAG_AUTO);
    server = (struct oam_server){.request = on_request, .closed = on_closed, .owes = owes};
    return !oam_server_open(&server, loop, path);
}

/* The folder is empty only if the socket has been removed. */
static int close_server(void **state)
{
    (void)state;
    oam_server_close(&server);
    ev_loop_destroy(loop);
    return rmdir(folder);
}

/* A Unix socket delivers at once, so there is nothing to wait for between turns. */
static void turn(void)
{
    for (unsigned i = 0; i < 200; i++) {
        ev_run(loop, EVRUN_NOWAIT);
        oam_server_flush(&server);
    }
}

static void say(int fd, const char *text)
{
    assert_int_equal(write(fd, text, strlen(text)), strlen(text));
    turn();
}

static const char *hear(int fd)
{
    static char text[4096];
    const ssize_t got = read(fd, text, sizeof(text) - 1);

    text[got > 0 ? got : 0] = '\0';
    return got == 0 ? "closed" : text;
}

TEST(the_socket_is_closed_to_other_users)
{
    struct stat status;

    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0600);
}

TEST(lines_may_be_split_or_pipelined)
{
    const int fd = socket_connect_unix(path);

    say(fd, "on");
    assert_string_equal(hear(fd), "");
    say(fd, "e\n\r\ntwo\nthr");
    assert_string_equal(hear(fd), "one\ntwo\n");
    for (unsigned i = 0; i < 100; i++)
        assert_int_equal(write(fd, "x\n", 2), 2);
    turn();
    assert_int_equal(requests, 102);
    close(fd);
    turn();
    assert_int_equal(closed, 1);
}

TEST(a_line_past_the_limit_is_refused_once_and_the_next_is_served)
{
    static char line[3 * OAM_SERVER_MAX_REQUEST];
    const int fd = socket_connect_unix(path);

    memset(line, 'x', sizeof(line) - 1);
    say(fd, line);
    say(fd, "\nnext\n");
    assert_string_equal(
        hear(fd), "{\"ok\":false,\"error\":\"a request must be shorter than 8192 bytes\"}\nnext\n");
    close(fd);
}

TEST(a_client_that_has_finished_writing_gets_what_it_is_owed)
{
    const int fd = socket_connect_unix(path);

    owing = true;
    say(fd, "no newline");
    shutdown(fd, SHUT_WR);
    turn();
    assert_string_equal(hear(fd), "no newline\n");
    oam_server_send(&server, 1, "late", 4);
    owing = false;
    turn();
    assert_string_equal(hear(fd), "late\n");
    assert_string_equal(hear(fd), "closed");
    close(fd);
}

TEST(a_client_that_does_not_read_is_paused_then_dropped_and_blocks_nobody)
{
    const int deaf = socket_connect_unix(path);

    answer_length = 100000;
    for (unsigned i = 0; i < 100; i++)
        assert_int_equal(write(deaf, "x\n", 2), 2);
    turn();
    assert_in_range(requests, 10, 50);

    const int other = socket_connect_unix(path);
    answer_length = 0;
    say(other, "hello\n");
    assert_string_equal(hear(other), "hello\n");
    assert_int_equal(closed, 0);

    for (size_t i = 0; i < OAM_SERVER_MAX_UNREAD / 8; i++)
        oam_server_send(&server, 1, "an event", 8);
    turn();
    assert_int_equal(closed, 1);
    close(deaf);
    close(other);
}

TEST(one_client_too_many_hears_the_limit)
{
    int fds[OAM_SERVER_MAX_CLIENTS + 1];

    for (unsigned i = 0; i <= OAM_SERVER_MAX_CLIENTS; i++)
        fds[i] = socket_connect_unix(path);
    turn();
    assert_non_null(strstr(hear(fds[OAM_SERVER_MAX_CLIENTS]), "limit of 64 OAM clients"));
    owing = true;
    for (unsigned i = 0; i <= OAM_SERVER_MAX_CLIENTS; i++)
        close(fds[i]);
    turn();
    assert_int_equal(closed, OAM_SERVER_MAX_CLIENTS);
}

#define WITH_SERVER(test) cmocka_unit_test_setup_teardown(test, open_server, close_server)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_SERVER(the_socket_is_closed_to_other_users),
        WITH_SERVER(lines_may_be_split_or_pipelined),
        WITH_SERVER(a_line_past_the_limit_is_refused_once_and_the_next_is_served),
        WITH_SERVER(a_client_that_has_finished_writing_gets_what_it_is_owed),
        WITH_SERVER(a_client_that_does_not_read_is_paused_then_dropped_and_blocks_nobody),
        WITH_SERVER(one_client_too_many_hears_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
