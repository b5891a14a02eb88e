/* The log's way out, to each kind of reader that can stop reading. */
#include "tests/support/unit.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include "rnc/io/outlet.h"

#define LINE_LENGTH 101 /* does not divide the ring, so a line lies across its end */
#define LINES       30000

static void make_line(char line[LINE_LENGTH + 1], unsigned number)
{
    snprintf(line, LINE_LENGTH + 1, "%0*u\n", LINE_LENGTH - 1, number);
}

static void expect_line(struct outlet *outlet, int reader, unsigned number)
{
    char wanted[LINE_LENGTH + 1], got[LINE_LENGTH + 1] = "";

    for (size_t have = 0; have < LINE_LENGTH;) {
        outlet_flush(outlet);
        const ssize_t count = read(reader, got + have, LINE_LENGTH - have);
        assert_true(count > 0 || count == -1);
        have += count > 0 ? (size_t)count : 0;
    }
    make_line(wanted, number);
    assert_string_equal(got, wanted);
}

/* A write that waited would wait for ever, since this thread is the reader too. */
static void stall_and_resume(int reader, int writer, bool must_poll)
{
    struct outlet *outlet = calloc(1, sizeof(*outlet));
    static bool kept[2 * LINES];
    char line[LINE_LENGTH + 1];
    unsigned dropped = 0;

    fcntl(reader, F_SETFL, O_NONBLOCK);
    outlet->fd = writer;
    outlet->must_poll = must_poll;
    if (!must_poll)
        outlet_open(outlet, writer);
    assert_int_equal(fcntl(writer, F_GETFL) & O_NONBLOCK, 0);

    for (unsigned i = 0; i < LINES; i++) {
        make_line(line, i);
        dropped += !(kept[i] = outlet_write(outlet, line, LINE_LENGTH));
    }
    assert_true(dropped > 0);
    assert_true(LINES - dropped >= OUTLET_BACKLOG_BYTES / LINE_LENGTH);

    for (unsigned i = 0; i < 2 * LINES; i++) {
        if (kept[i])
            expect_line(outlet, reader, i);
        if (i < LINES) {
            make_line(line, LINES + i);
            dropped += !(kept[LINES + i] = outlet_write(outlet, line, LINE_LENGTH));
        }
    }
    assert_int_equal(outlet->dropped, dropped);
    assert_int_equal(outlet_flush(outlet), 0);

    if (outlet->fd != writer)
        close(outlet->fd);
    close(reader);
    close(writer);
    free(outlet);
}

TEST(a_pipe)
{
    int fds[2];

    assert_int_equal(pipe(fds), 0);
    stall_and_resume(fds[0], fds[1], false);
}

TEST(a_pipe_that_cannot_be_opened_again)
{
    int fds[2];

    assert_int_equal(pipe(fds), 0);
    stall_and_resume(fds[0], fds[1], true);
}

TEST(a_socket_as_systemd_gives)
{
    int fds[2];

    assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, fds), 0);
    stall_and_resume(fds[0], fds[1], false);
}

TEST(a_terminal)
{
    const int master = posix_openpt(O_RDWR | O_NOCTTY);
    struct termios modes;
    char name[64];

    if (master < 0 || unlockpt(master) != 0 || ptsname_r(master, name, sizeof(name)) != 0)
        skip_because("there are no pseudo-terminals");
    const int slave = open(name, O_WRONLY | O_NOCTTY);
    assert_int_equal(tcgetattr(slave, &modes), 0);
    cfmakeraw(&modes);
    assert_int_equal(tcsetattr(slave, TCSANOW, &modes), 0);
    stall_and_resume(master, slave, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pipe),
        cmocka_unit_test(a_pipe_that_cannot_be_opened_again),
        cmocka_unit_test(a_socket_as_systemd_gives),
        cmocka_unit_test(a_terminal),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
