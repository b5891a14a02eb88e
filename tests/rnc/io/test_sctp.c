/* The same tests run on both back ends. The kernel's are skipped where it has no SCTP. */
#include <errno.h>
#include <ev.h>
#include <netinet/in.h>
#include <netinet/sctp.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "rnc/io/sctp.h"
#include "rnc/io/socket.h"
#include "tests/support/unit.h"

#define PORT       2905
#define LINKS      3
#define PATIENCE_S 60.0

#define RUN_UNTIL(condition)                                                                       \
    for (ev_tstamp give_up_at = ev_time() + PATIENCE_S; !(condition); ev_run(loop, EVRUN_ONCE))    \
    assert_true(ev_time() < give_up_at)

struct node {
    struct sctp_user user;
    struct sctp_transport *transport;
    unsigned ups[LINKS], downs[LINKS], messages[LINKS], refusals;
    bool up[LINKS];
    bool remove_on_message;
    uint16_t streams, stream;
    size_t length;
    const char *reason;
    struct ip_address refused;
};

static enum sctp_backend backend;
static struct ev_loop *loop;
static ev_timer waker;
static struct node a, b, c;
static pid_t test_pid, child;

static void on_up(struct sctp_user *user, unsigned link, uint16_t streams)
{
    struct node *node = (struct node *)user;
    assert_false(node->up[link]);
    node->up[link] = true;
    node->ups[link]++;
    node->streams = streams;
}

static void on_down(struct sctp_user *user, unsigned link, const char *reason)
{
    struct node *node = (struct node *)user;
    assert_true(node->up[link]);
    assert_non_null(reason);
    node->up[link] = false;
    node->downs[link]++;
    node->reason = reason;
}

/* Message number N of a link is filled with N, which shows loss, disorder and damage. */
static void on_message(struct sctp_user *user, unsigned link, uint16_t stream,
                       const uint8_t *message, size_t length)
{
    struct node *node = (struct node *)user;
    assert_true(node->up[link]);
    assert_int_equal(message[0], node->messages[link]++ % 251);
    assert_true(memcmp(message, message + 1, length - 1) == 0);
    node->stream = stream;
    node->length = length;
    if (node->remove_on_message)
        sctp_link_remove(node->transport, link);
}

static void on_refused(struct sctp_user *user, const struct ip_address *peer)
{
    ((struct node *)user)->refused = *peer;
    ((struct node *)user)->refusals++;
}

static bool send_numbered(struct node *node, unsigned link, unsigned number, size_t length)
{
    static uint8_t message[SCTP_LINK_MAX_MESSAGE + 1];
    memset(message, (int)(number % 251), length);
    return sctp_link_send(node->transport, link, 5, message, length);
}

static struct sctp_link_status status_of(const struct node *node, unsigned link)
{
    struct sctp_link_status status;
    assert_true(sctp_link_status(node->transport, link, &status));
    return status;
}

/* Parallel runs differ in their pid, and so in their addresses. */
static struct ip_address host(unsigned number)
{
    unsigned pid = (unsigned)test_pid;
    return (struct ip_address){
        4, {127, (uint8_t)(128 | pid >> 13), (uint8_t)(pid >> 5), (uint8_t)(pid << 3 | number)}};
}

static struct sctp_link_config server(unsigned local, unsigned remote)
{
    return (struct sctp_link_config){
        .server = true, .local = {1, {host(local)}, PORT}, .remote = {1, {host(remote)}, 0}};
}

static struct sctp_link_config client(unsigned local, unsigned remote)
{
    return (struct sctp_link_config){.local = {1, {host(local)}, 0},
                                     .remote = {1, {host(remote)}, PORT}};
}

static void add(struct node *node, unsigned link, struct sctp_link_config config)
{
    char error[SCTP_ERROR_SIZE];
    if (!sctp_link_add(node->transport, link, &config, error))
        fail_msg("%s", error);
}

static void create(struct node *node)
{
    static const struct sctp_callbacks callbacks = {on_up, on_down, on_message, on_refused};
    char error[SCTP_ERROR_SIZE];
    *node = (struct node){.user = {&callbacks}};
    node->transport = sctp_transport_create(loop, backend, &node->user, error);
    if (!node->transport)
        skip_because(error);
}

static void wake(struct ev_loop *woken, ev_timer *timer, int events)
{
    (void)woken, (void)timer, (void)events;
}

static void begin(void)
{
    loop = ev_loop_new(0);
    ev_timer_init(&waker, wake, 0.1, 0.1);
    ev_timer_start(loop, &waker);
    create(&a);
    create(&b);
    create(&c);
}

static void begin_connected(void)
{
    begin();
    add(&a, 0, server(1, 2));
    add(&b, 0, client(2, 1));
    RUN_UNTIL(a.up[0] && b.up[0]);
}

static void kill_child(void)
{
    if (child > 0) {
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
    }
    child = 0;
}

static int end(void **state)
{
    (void)state;
    kill_child();
    sctp_transport_destroy(a.transport);
    sctp_transport_destroy(b.transport);
    sctp_transport_destroy(c.transport);
    a.transport = b.transport = c.transport = NULL;
    ev_loop_destroy(loop);
    return 0;
}

/* A client in a process of its own, which can be stopped and killed. See run_child(). */
static void start_child(void)
{
    child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        char pid[16];
        snprintf(pid, sizeof(pid), "%d", test_pid);
        execl("/proc/self/exe", "test_sctp", sctp_backend_name(backend), pid, (char *)NULL);
        _exit(1);
    }
}

static int run_child(const char *backend_name, const char *pid)
{
    test_pid = (pid_t)strtol(pid, NULL, 10);
    sctp_backend_parse(backend_name, &backend);
    begin();
    struct sctp_link_config config = client(2, 1);
    config.local.port = PORT;
    add(&b, 0, config);
    RUN_UNTIL(getppid() != test_pid);
    return 0;
}

TEST(messages_of_every_size_pass_both_ways)
{
    begin_connected();
    assert_int_equal(a.streams, 17);
    struct ip_endpoint peer = status_of(&b, 0).peer;
    assert_true(ip_endpoint_equal(&peer, &(struct ip_endpoint){host(1), PORT}));

    static const size_t sizes[] = {1, 2, 3, 4, 1203, 1204, 1205, 1500, SCTP_LINK_MAX_MESSAGE};
    for (unsigned i = 0; i < sizeof(sizes) / sizeof(*sizes); i++) {
        assert_true(send_numbered(&a, 0, i, sizes[i]) && send_numbered(&b, 0, i, sizes[i]));
        RUN_UNTIL(a.messages[0] == i + 1 && b.messages[0] == i + 1);
        assert_int_equal(a.length, sizes[i]);
        assert_int_equal(b.stream, 5);
    }
    assert_false(send_numbered(&a, 0, 0, 0));
    assert_false(send_numbered(&a, 0, 0, SCTP_LINK_MAX_MESSAGE + 1));
    assert_false(send_numbered(&a, 1, 0, 1));
    assert_false(sctp_link_send(a.transport, 0, 17, (const uint8_t *)"x", 1));
}

TEST(a_burst_larger_than_the_socket_buffers_arrives_in_order)
{
    begin_connected();
    for (unsigned i = 0; i < 30000; i++)
        assert_true(send_numbered(&b, 0, i, 1 + i % 600));
    assert_true(status_of(&b, 0).queued_bytes > 8000000);
    RUN_UNTIL(a.messages[0] == 30000);
    assert_int_equal(status_of(&b, 0).queued_bytes, 0);
    assert_int_equal(a.downs[0], 0);
}

TEST(ipv6_works)
{
    begin();
    struct ip_address loopback = {16, {[15] = 1}};
    struct ip_endpoint bound = {loopback, 0};
    int fd = socket_bind_udp(&bound, false);
    if (fd < 0)
        skip_because("this host has no ::1");
    assert_true(socket_local_endpoint(fd, &bound));
    close(fd);

    struct sctp_link_config config = {.server = true,
                                      .local = {1, {loopback}, bound.port},
                                      .remote = {1, {loopback}, 0},
                                      .local_udp_port = bound.port,
                                      .remote_udp_port = bound.port};
    add(&a, 0, config);
    config.server = false;
    config.local.port = 0;
    config.remote.port = bound.port;
    add(&b, 0, config);
    RUN_UNTIL(b.up[0]);
    assert_true(send_numbered(&b, 0, 0, 3000));
    RUN_UNTIL(a.messages[0] == 1);
}

TEST(peers_share_a_port_and_a_stranger_is_refused)
{
    begin();
    add(&a, 0, server(1, 2));
    add(&a, 1, server(1, 4));
    add(&b, 0, client(2, 1));
    add(&b, 1, client(4, 1));
    add(&c, 0, client(3, 1));
    RUN_UNTIL(b.up[0] && b.up[1] && a.refusals >= 2);
    assert_true(send_numbered(&b, 1, 0, 10));
    RUN_UNTIL(a.messages[1] == 1);
    assert_int_equal(a.messages[0], 0);
    assert_int_equal(sctp_transport_refused(a.transport), a.refusals);
    assert_int_equal(a.refused.octets[3], host(3).octets[3]);

    sctp_link_remove(a.transport, 0);
    add(&a, 2, server(1, 3));
    RUN_UNTIL(a.up[2] && c.up[0]);
    assert_int_equal(a.ups[1], 1);
    assert_int_equal(a.downs[1], 0);
}

TEST(a_client_waits_for_its_server_and_returns_after_an_abort)
{
    begin();
    struct sctp_link_config config = client(2, 1);
    config.local.port = PORT;
    config.local_udp_port = 9900;
    add(&b, 0, config);
    RUN_UNTIL(status_of(&b, 0).last_failure);
    assert_false(send_numbered(&b, 0, 0, 1));
    add(&a, 0, server(1, 2));

    for (unsigned round = 1; round <= 2; round++) {
        RUN_UNTIL(a.ups[0] == round && b.ups[0] == round);
        struct node *aborter = round == 1 ? &a : &b, *other = round == 1 ? &b : &a;
        sctp_link_abort(aborter->transport, 0);
        assert_int_equal(aborter->downs[0], round - 1);
        RUN_UNTIL(a.downs[0] == round && b.downs[0] == round);
        assert_string_equal(other->reason, "the peer aborted the association");
    }
    RUN_UNTIL(a.up[0] && b.up[0]);
    assert_true(send_numbered(&a, 0, 0, 1));
    RUN_UNTIL(b.messages[0] == 1);
}

TEST(removal_delivers_what_was_queued_and_the_link_can_return)
{
    begin_connected();
    for (unsigned i = 0; i < 100; i++)
        assert_true(send_numbered(&a, 0, i, 500));
    sctp_link_remove(a.transport, 0);
    RUN_UNTIL(b.downs[0] == 1);
    assert_int_equal(b.messages[0], 100);
    assert_string_equal(b.reason, "the peer shut the association down");
    assert_int_equal(a.downs[0], 0);

    for (int round = 0; round < 2; round++) {
        sctp_link_remove(a.transport, 0);
        a.up[0] = false;
        add(&a, 0, server(1, 2));
        RUN_UNTIL(a.up[0] && b.up[0]);
    }
}

TEST(destroying_a_transport_says_goodbye)
{
    begin_connected();
    assert_true(send_numbered(&b, 0, 0, 8));
    sctp_transport_destroy(b.transport);
    b.transport = NULL;
    RUN_UNTIL(a.downs[0] == 1);
    assert_int_equal(a.messages[0], 1);
}

TEST(a_callback_may_remove_its_link)
{
    begin_connected();
    a.remove_on_message = true;
    for (unsigned i = 0; i < 5; i++)
        assert_true(send_numbered(&b, 0, i, 20));
    RUN_UNTIL(b.downs[0] == 1);
    assert_int_equal(a.messages[0], 1);
}

TEST(another_protocol_is_dropped_and_counted)
{
    begin();
    struct sctp_link_config config = client(2, 1);
    config.ppid = 0x03000000;
    add(&a, 0, server(1, 2));
    add(&b, 0, config);
    RUN_UNTIL(b.up[0]);
    assert_true(send_numbered(&b, 0, 0, 8));
    RUN_UNTIL(status_of(&a, 0).wrong_ppid == 1);
    assert_int_equal(a.messages[0], 0);
}

TEST(a_peer_that_restarts_goes_down_then_up)
{
    begin();
    struct sctp_link_config config = server(1, 2);
    config.heartbeat_ms = 600000; /* so that only the new association can tell */
    add(&a, 0, config);
    start_child();
    RUN_UNTIL(a.up[0]);
    kill_child();
    start_child();
    RUN_UNTIL(a.ups[0] == 2);
    assert_int_equal(a.downs[0], 1);
}

TEST(a_killed_peer_is_noticed)
{
    begin();
    add(&a, 0, server(1, 2));
    start_child();
    RUN_UNTIL(a.up[0]);
    kill_child();
    RUN_UNTIL(a.downs[0] == 1);
}

TEST(a_peer_that_stops_reading_is_aborted_at_the_queue_limit)
{
    begin();
    struct sctp_link_config config = server(1, 2);
    config.send_queue_bytes = 200000;
    add(&a, 0, config);
    start_child();
    RUN_UNTIL(a.up[0]);
    kill(child, SIGSTOP);
    waitpid(child, NULL, WUNTRACED);

    unsigned sent = 0;
    while (send_numbered(&a, 0, sent++, 8000)) {
        assert_true(sent < 10000 && status_of(&a, 0).queued_bytes <= 200000);
        ev_run(loop, EVRUN_NOWAIT);
    }
    RUN_UNTIL(a.downs[0] == 1);
    assert_int_equal(status_of(&a, 0).queue_overflows, 1);
    assert_int_equal(status_of(&a, 0).queued_bytes, 0);
}

static void expect_refusal(struct sctp_link_config config, const char *words)
{
    char error[SCTP_ERROR_SIZE];
    assert_false(sctp_link_add(a.transport, 1, &config, error));
    if (!strstr(error, words))
        fail_msg("\"%s\" does not say \"%s\"", error, words);
}

TEST(a_wrong_configuration_is_explained)
{
    begin();
    add(&a, 0, server(1, 2));
    expect_refusal(server(1, 2), "another link");

    struct sctp_link_config config = server(1, 3);
    config.remote.count = 0;
    expect_refusal(config, "peer's address");
    config = client(1, 3);
    config.remote.port = 0;
    expect_refusal(config, "peer's port");
    config = client(1, 3);
    config.remote.addresses[0] = (struct ip_address){16, {[15] = 1}};
    expect_refusal(config, "IPv6");
    config = server(1, 3);
    config.local.addresses[0] = (struct ip_address){4, {192, 0, 2, 1}};
    expect_refusal(config, "cannot bind");
}

TEST(auto_picks_what_the_host_has)
{
    begin();
    char error[SCTP_ERROR_SIZE];
    int fd = socket(AF_INET, SOCK_STREAM, IPPROTO_SCTP);
    struct sctp_transport *chosen = sctp_transport_create(loop, SCTP_BACKEND_AUTO, &a.user, error);
    assert_int_equal(sctp_transport_backend(chosen),
                     fd >= 0 ? SCTP_BACKEND_KERNEL : SCTP_BACKEND_UDP);
    sctp_transport_destroy(chosen);
    if (fd >= 0)
        close(fd);
}

TEST(junk_on_the_udp_port_harms_nothing)
{
    begin_connected();
    int fd = socket_bind_udp(&(struct ip_endpoint){host(2), 0}, false);
    union socket_address to;
    socklen_t length =
        socket_address_from_endpoint(&to, &(struct ip_endpoint){host(1), SCTP_DEFAULT_UDP_PORT});
    uint8_t junk[40] = {0, 1, PORT >> 8, PORT & 0xff, [12] = 1};
    for (size_t size = 0; size <= sizeof(junk); size++)
        assert_int_equal(sendto(fd, junk, size, 0, &to.any, length), size);
    assert_true(send_numbered(&b, 0, 0, 8));
    RUN_UNTIL(a.messages[0] == 1);
    assert_true(recv(fd, junk, sizeof(junk), 0) < 0 && errno == EAGAIN);
    assert_int_equal(a.downs[0] + a.refusals, 0);
    close(fd);
}

/* The peer is a bare socket, so that the PPID's byte order is not checked against ourselves. */
TEST(an_oversize_message_is_skipped_and_the_ppid_is_in_network_order)
{
    begin();
    add(&a, 0, server(1, 2));
    int fd = socket(AF_INET, SOCK_STREAM, IPPROTO_SCTP);
    union socket_address address;
    socklen_t length = socket_address_from_endpoint(&address, &(struct ip_endpoint){host(2), 0});
    assert_int_equal(bind(fd, &address.any, length), 0);
    socket_address_from_endpoint(&address, &(struct ip_endpoint){host(1), PORT});
    assert_int_equal(connect(fd, &address.any, length), 0);

    static const uint8_t zeros[100000];
    static const size_t sizes[] = {SCTP_LINK_MAX_MESSAGE + 1, sizeof(zeros), 7};
    for (size_t i = 0; i < 3; i++)
        assert_int_equal(sctp_sendmsg(fd, zeros, sizes[i], NULL, 0, htonl(3), 0, 1, 0, 0),
                         sizes[i]);
    RUN_UNTIL(a.messages[0] == 1);
    assert_int_equal(a.length, 7);
    assert_int_equal(status_of(&a, 0).oversize, 2);
    close(fd);
}

/* It leaves the process in a network namespace of its own, and so runs last. */
TEST(a_multi_homed_link_survives_the_loss_of_its_primary_path)
{
    begin();
    if (unshare(CLONE_NEWNET) != 0)
        skip_because("cutting a path needs a network namespace, and so root");
    assert_int_equal(system("ip link set lo up"), 0);

    struct sctp_link_config listening = server(1, 2), connecting = client(2, 1);
    listening.local.addresses[listening.local.count++] = host(4);
    listening.remote.addresses[listening.remote.count++] = host(5);
    connecting.local.addresses[connecting.local.count++] = host(5);
    connecting.remote.addresses[connecting.remote.count++] = host(4);
    add(&a, 0, listening);
    add(&b, 0, connecting);
    RUN_UNTIL(a.up[0] && b.up[0]);

    char command[128], text[IP_ADDRESS_TEXT_SIZE];
    struct ip_endpoint primary = status_of(&b, 0).peer;
    snprintf(command, sizeof(command), "ip route add blackhole %s table local",
             ip_address_format(&primary.address, text));
    assert_int_equal(system(command), 0);
    for (unsigned i = 0; i < 50; i++) {
        assert_true(send_numbered(&a, 0, i, 100) && send_numbered(&b, 0, i, 100));
        RUN_UNTIL(a.messages[0] == i + 1 && b.messages[0] == i + 1);
    }
    RUN_UNTIL(status_of(&b, 0).path_failures > 0);
    assert_int_equal(a.downs[0] + b.downs[0], 0);
}

#define CASE(name) cmocka_unit_test_teardown(name, end)
#define COMMON_CASES                                                                               \
    CASE(messages_of_every_size_pass_both_ways),                                                   \
        CASE(a_burst_larger_than_the_socket_buffers_arrives_in_order), CASE(ipv6_works),           \
        CASE(peers_share_a_port_and_a_stranger_is_refused),                                        \
        CASE(a_client_waits_for_its_server_and_returns_after_an_abort),                            \
        CASE(removal_delivers_what_was_queued_and_the_link_can_return),                            \
        CASE(destroying_a_transport_says_goodbye), CASE(a_callback_may_remove_its_link),           \
        CASE(another_protocol_is_dropped_and_counted),                                             \
        CASE(a_peer_that_restarts_goes_down_then_up), CASE(a_killed_peer_is_noticed),              \
        CASE(a_peer_that_stops_reading_is_aborted_at_the_queue_limit),                             \
        CASE(a_wrong_configuration_is_explained)

int main(int argc, char **argv)
{
    if (argc == 3)
        return run_child(argv[1], argv[2]);
    test_pid = getpid();

    const struct CMUnitTest over_udp[] = {
        COMMON_CASES,
        CASE(auto_picks_what_the_host_has),
        CASE(junk_on_the_udp_port_harms_nothing),
    };
    const struct CMUnitTest in_kernel[] = {
        COMMON_CASES,
        CASE(an_oversize_message_is_skipped_and_the_ppid_is_in_network_order),
        CASE(a_multi_homed_link_survives_the_loss_of_its_primary_path),
    };
    backend = SCTP_BACKEND_UDP;
    int failures = cmocka_run_group_tests(over_udp, NULL, NULL);
    backend = SCTP_BACKEND_KERNEL;
    return failures + cmocka_run_group_tests(in_kernel, NULL, NULL);
}
