/* The sender, the receiver and the steering, over real loopback sockets. */
#include <errno.h>
#include <netinet/udp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "iu/octets.h"
#include "rnc/io/gtpu_socket.h"
#include "rnc/io/socket.h"
#include "rnc/io/udp_receiver.h"
#include "rnc/io/udp_sender.h"
#include "tests/support/unit.h"

#define WORKERS 3

/* Loopback never pushes back and can always segment, so the kernel's refusals are played here. */
static struct {
    int error;
    unsigned messages_allowed; /* before `error` begins */
    unsigned messages;
} kernel;

int sendmmsg(int fd, struct mmsghdr *vmessages, unsigned vlen, int flags)
{
    if (kernel.error && kernel.messages_allowed == 0) {
        errno = kernel.error;
        return -1;
    }
    const int sent = (int)syscall(SYS_sendmmsg, fd, vmessages, kernel.error ? 1 : vlen, flags);
    kernel.messages_allowed -= kernel.error != 0;
    kernel.messages += (unsigned)sent;
    return sent;
}

static struct {
    struct ip_endpoint to;
    unsigned worker_count;
    int fds[WORKERS];
    int from;
    struct udp_sender *sender;
    struct udp_receiver *receiver;
    uint32_t sent[WORKERS], received[WORKERS];
} path;

static void open_path(const char *address, unsigned workers, bool segmentation)
{
    memset(&path, 0, sizeof(path));
    memset(&kernel, 0, sizeof(kernel));
    assert_true(ip_address_parse(address, &path.to.address));
    path.from = socket_bind_udp(&path.to, false);
    if (path.from < 0 && path.to.address.length == 16)
        skip_because("this host has no IPv6 loopback");

    const int probe = socket_bind_udp(&path.to, false);
    assert_true(socket_local_endpoint(probe, &path.to));
    close(probe);
    assert_true(gtpu_sockets_open(&path.to, workers, path.fds) > 0);
    path.worker_count = workers;
    path.sender = udp_sender_create(path.from, segmentation);
    path.receiver = udp_receiver_create();
}

static void close_path(void)
{
    udp_sender_destroy(path.sender);
    free(path.receiver);
    close(path.from);
    for (unsigned i = 0; i < path.worker_count; i++)
        close(path.fds[i]);
}

/* The header holds the length and a TEID; the payload, a number that counts for each worker. */
static void add(unsigned worker, size_t length)
{
    static uint8_t payload[2000];
    uint8_t header[GTPU_TEID_END];

    octets_put32(header, (uint32_t)length);
    octets_put32(header + 4, 0xabcdef00 | worker);
    octets_put32(payload, path.sent[worker]++);
    udp_sender_add(path.sender, &(struct datagram){.to = path.to,
                                                   .header = header,
                                                   .header_length = sizeof(header),
                                                   .payload = payload,
                                                   .payload_length = length - sizeof(header),
                                                   .to_rnc = true});
}

static void check_arrival(unsigned worker, const struct udp_arrival *arrival)
{
    for (size_t at = 0; at < arrival->length; at += arrival->segment_size) {
        const size_t rest = arrival->length - at;
        assert_int_equal(octets_get32(arrival->data + at),
                         rest < arrival->segment_size ? rest : arrival->segment_size);
        assert_int_equal(octets_get32(arrival->data + at + 4), 0xabcdef00 | worker);
        assert_int_equal(octets_get32(arrival->data + at + 8), path.received[worker]++);
    }
}

static void expect_all_in_order(void)
{
    assert_true(udp_sender_flush(path.sender));
    assert_int_equal(udp_sender_take_drops(path.sender), 0);
    for (unsigned worker = 0; worker < path.worker_count; worker++) {
        while (path.received[worker] < path.sent[worker]) {
            struct udp_arrival arrivals[UDP_RECEIVER_BATCH];
            assert_int_equal(poll(&(struct pollfd){path.fds[worker], POLLIN, 0}, 1, 10000), 1);
            const unsigned count = udp_receiver_read(path.receiver, path.fds[worker], arrivals);
            for (unsigned i = 0; i < count; i++)
                check_arrival(worker, &arrivals[i]);
        }
    }
}

static void send_a_mix(const char *address, unsigned workers, bool segmentation)
{
    static const size_t lengths[] = {100, 100, 100, 100, 100, 60, 100, 1400, 1400, 12, 1400};

    open_path(address, workers, segmentation);
    for (unsigned round = 0; round < 20; round++) {
        for (unsigned i = 0; i < 90; i++)
            add(i % workers, lengths[i * (round + 1) / 7 % 11]);
        expect_all_in_order();
    }
    close_path();
}

TEST(any_mix_of_sizes_arrives_whole_and_in_order)
{
    send_a_mix("127.0.0.1", 1, true);
    send_a_mix("127.0.0.1", 1, false);
}

TEST(each_packet_reaches_the_worker_that_its_teid_names)
{
    send_a_mix("127.0.0.1", WORKERS, true);
    send_a_mix("127.0.0.1", WORKERS, false);
}

TEST(ipv6_is_steered_too)
{
    send_a_mix("::1", WORKERS, true);
}

TEST(equal_datagrams_share_a_message)
{
    open_path("127.0.0.1", 2, true);
    if (!socket_set_option(path.from, SOL_UDP, UDP_SEGMENT, 0)) {
        close_path();
        skip_because("this kernel has no UDP GSO");
    }
    for (unsigned i = 0; i < 130; i++)
        add(i % 2, 100);
    expect_all_in_order();
    assert_int_equal(kernel.messages, 4); /* for each worker, 64 and 1 */
    close_path();
}

TEST(a_device_without_gso_loses_nothing)
{
    open_path("127.0.0.1", 1, true);
    kernel.error = EIO;
    for (unsigned i = 0; i < 10; i++)
        add(0, 100);
    expect_all_in_order();

    kernel.error = 0;
    for (unsigned i = 0; i < 10; i++)
        add(0, 100);
    expect_all_in_order();
    assert_int_equal(kernel.messages, 10);
    close_path();
}

TEST(a_full_socket_delays_but_keeps_the_order)
{
    open_path("127.0.0.1", 1, true);
    kernel.error = EAGAIN;
    for (unsigned round = 0; round < 3; round++) {
        kernel.messages_allowed = 2;
        udp_sender_resume(path.sender);
        for (unsigned i = 0; i < 30; i++)
            add(0, 100 + i / 3);
        assert_false(udp_sender_flush(path.sender));
    }
    kernel.error = 0;
    add(0, 100);
    udp_sender_resume(path.sender);
    expect_all_in_order();
    close_path();
}

TEST(the_backlog_is_bounded_and_counts_what_it_drops)
{
    const unsigned count = 2 * UDP_SENDER_BACKLOG_BYTES / 1400;

    open_path("127.0.0.1", 1, true);
    kernel.error = EAGAIN;
    for (unsigned i = 0; i < count; i++)
        add(0, 1400);
    assert_false(udp_sender_flush(path.sender));
    assert_in_range(udp_sender_take_drops(path.sender), count / 2, count * 52 / 100);
    close_path();
}

TEST(an_overflowing_socket_counts_its_drops)
{
    struct udp_arrival arrivals[UDP_RECEIVER_BATCH];

    open_path("127.0.0.1", 1, false);
    socket_set_receive_buffer(path.fds[0], 4096);
    for (unsigned i = 0; i < 50; i++)
        add(0, 1400);
    udp_sender_flush(path.sender);

    unsigned kept = 0;
    for (unsigned i = 0; i < 10000 && kept + gtpu_socket_drops(path.fds[0]) < 50; i++) {
        poll(&(struct pollfd){path.fds[0], POLLIN, 0}, 1, 1);
        kept += udp_receiver_read(path.receiver, path.fds[0], arrivals);
    }
    assert_in_range(kept, 1, 49);
    assert_int_equal(gtpu_socket_drops(path.fds[0]), 50 - kept);
    close_path();
}

TEST(a_second_daemon_cannot_join_the_sockets)
{
    int fds[2];

    open_path("127.0.0.1", 2, true);
    assert_int_equal(gtpu_sockets_open(&path.to, 2, fds), -1);
    assert_int_equal(errno, EADDRINUSE);
    close_path();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_mix_of_sizes_arrives_whole_and_in_order),
        cmocka_unit_test(each_packet_reaches_the_worker_that_its_teid_names),
        cmocka_unit_test(ipv6_is_steered_too),
        cmocka_unit_test(equal_datagrams_share_a_message),
        cmocka_unit_test(a_device_without_gso_loses_nothing),
        cmocka_unit_test(a_full_socket_delays_but_keeps_the_order),
        cmocka_unit_test(the_backlog_is_bounded_and_counts_what_it_drops),
        cmocka_unit_test(an_overflowing_socket_counts_its_drops),
        cmocka_unit_test(a_second_daemon_cannot_join_the_sockets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
