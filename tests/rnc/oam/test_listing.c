/* The engine behind its real OAM server, in one event loop with a busy signalling link. */
#include <sys/socket.h>
#include <unistd.h>

#include "rnc/io/oam_server.h"
#include "rnc/io/socket.h"
#include "tests/rnc/oam/fixture.h"

#define UES  100000
#define PAGE 200

static struct oam_server server;
static size_t listed, listed_at_last_message, longest_run;

static void on_request(struct oam_server *self, uint32_t client, const char *line, size_t length)
{
    json_array_clear(heard);
    rnc_oam_request(rnc, client, line, length, clock_us);
    listed += json_array_size(at(last_heard(), "ues"));
    oam_server_send(self, client, "{}", 2);
}

static void on_closed(struct oam_server *self, uint32_t client)
{
    (void)self, (void)client;
}

static bool owes(struct oam_server *self, uint32_t client)
{
    (void)self, (void)client;
    return false;
}

/* The message is never read, so there is always one waiting. */
static void on_signalling(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)loop, (void)watcher, (void)events;
    listed_at_last_message = listed;
}

/* Worse than rncctl, which asks for a page only once it has the one before. */
static void ask_for_every_page_at_once(int fd)
{
    static char requests[UES / PAGE * 64];
    const json_int_t second = json_integer_value(at(ask("{'command':'show-ues'}"), "next"));
    size_t length = 0;

    for (json_int_t page = 0; page < UES / PAGE; page++)
        length += (size_t)snprintf(requests + length, sizeof(requests) - length,
                                   "{\"command\":\"show-ues\",\"cursor\":%lld}\n",
                                   second + (page - 1) * PAGE);
    assert_int_equal(write(fd, requests, length), length);
}

TEST(signalling_is_served_throughout_a_listing_of_a_hundred_thousand_ues)
{
    char folder[] = "/tmp/oam-XXXXXX", path[64];
    struct ev_loop *loop = ev_loop_new(EVFLAG_AUTO);
    ev_io link;
    int ends[2];

    for (unsigned i = 0; i < UES; i++)
        add_ue(i);
    snprintf(path, sizeof(path), "%s/s", mkdtemp(folder));
    server = (struct oam_server){.request = on_request, .closed = on_closed, .owes = owes};
    assert_true(oam_server_open(&server, loop, path));
    assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
    assert_int_equal(write(ends[1], "m", 1), 1);
    ev_io_init(&link, on_signalling, ends[0], EV_READ);
    ev_io_start(loop, &link);

    const int client = socket_connect_unix(path);
    ask_for_every_page_at_once(client);
    for (unsigned turn = 0; turn < UES / PAGE * 2; turn++) {
        const size_t before = listed_at_last_message;

        ev_run(loop, EVRUN_NOWAIT);
        oam_server_flush(&server);
        if (listed_at_last_message - before > longest_run)
            longest_run = listed_at_last_message - before;
    }
    assert_int_equal(listed_at_last_message, UES);
    assert_in_range(longest_run, PAGE, 32 * PAGE);

    close(client);
    close(ends[0]);
    close(ends[1]);
    oam_server_close(&server);
    ev_loop_destroy(loop);
    assert_int_equal(rmdir(folder), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        OAM_TEST(signalling_is_served_throughout_a_listing_of_a_hundred_thousand_ues),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
