#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "rnc/io/socket.h"
#include "tests/support/unit.h"

static const struct ip_endpoint loopback = {{4, {127, 0, 0, 1}}, 0};

static void await(int fd, short events)
{
    assert_int_equal(poll(&(struct pollfd){.fd = fd, .events = events}, 1, 60000), 1);
}

TEST(endpoints_survive_conversion)
{
    static const struct {
        const char *address, *text;
    } cases[] = {
        {"192.0.2.1", "192.0.2.1:2905"},
        {"2001:db8::1", "[2001:db8::1]:2905"},
        {"::ffff:192.0.2.1", "192.0.2.1:2905"},
    };
    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
        struct ip_endpoint endpoint = {.port = 2905};
        union socket_address address;
        char text[SOCKET_ENDPOINT_TEXT_SIZE];
        assert_true(ip_address_parse(cases[i].address, &endpoint.address));
        assert_int_not_equal(socket_address_from_endpoint(&address, &endpoint), 0);
        assert_true(socket_address_to_endpoint(&address, &endpoint));
        assert_string_equal(socket_endpoint_format(&endpoint, text), cases[i].text);
    }
}

TEST(a_udp_port_is_not_shared_by_accident)
{
    struct ip_endpoint bound;
    int fd = socket_bind_udp(&loopback, false);
    assert_true(socket_local_endpoint(fd, &bound));
    assert_int_equal(socket_bind_udp(&bound, true), -1);
    assert_int_equal(errno, EADDRINUSE);
    assert_int_equal(socket_set_receive_buffer(fd, 65536), 65536);
    close(fd);
}

TEST(tcp_connects_from_the_address_asked_for)
{
    struct ip_endpoint bound, peer;
    struct ip_address source = {4, {127, 0, 0, 2}};
    int listener = socket_listen_tcp(&loopback);
    assert_true(socket_local_endpoint(listener, &bound));
    int client = socket_connect_tcp(&bound, &source);
    await(client, POLLOUT);
    assert_int_equal(socket_error(client), 0);
    await(listener, POLLIN);
    int accepted = socket_accept(listener, &peer);
    assert_true(ip_address_equal(&peer.address, &source));
    assert_int_equal(fcntl(accepted, F_GETFL) & O_NONBLOCK, O_NONBLOCK);
    close(accepted);
    close(client);
    close(listener);
}

TEST(only_a_stale_unix_socket_is_replaced)
{
    char path[] = "/tmp/rnc-socket-XXXXXX";
    close(mkstemp(path));
    assert_int_equal(socket_listen_unix(path, 0600), -1);
    assert_int_equal(unlink(path), 0);

    int first = socket_listen_unix(path, 0600);
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0600);
    assert_int_equal(socket_listen_unix(path, 0600), -1);
    assert_int_equal(errno, EADDRINUSE);
    close(first);

    int second = socket_listen_unix(path, 0600);
    assert_true(second >= 0);
    close(second);
    unlink(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(endpoints_survive_conversion),
        cmocka_unit_test(a_udp_port_is_not_shared_by_accident),
        cmocka_unit_test(tcp_connects_from_the_address_asked_for),
        cmocka_unit_test(only_a_stale_unix_socket_is_replaced),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
