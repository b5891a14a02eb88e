/* A real socket on loopback, where a datagram has arrived or been dropped once send() returns. */
#include <netinet/udp.h>
#include <string.h>
#include <unistd.h>

#include "iu/octets.h"
#include "rnc/io/flood_guard.h"
#include "rnc/io/gtpu_socket.h"
#include "rnc/io/socket.h"
#include "tests/support/unit.h"

#define FLOODED   0x11111110U
#define BYSTANDER 0x22222220U
#define SIZE      20
#define START_US  1000

static struct flood_guard guard;
static int sender;
static unsigned flooded_read, others_read;

static int begin(void **state)
{
    struct ip_endpoint local = {{4, {127, 0, 0, 1}}, 0};
    union socket_address address;

    (void)state;
    guard = (struct flood_guard){.fd = socket_bind_udp(&local, false), .joins_packets = true};
    sender = socket_bind_udp(&local, false);
    socket_set_receive_buffer(guard.fd, 100000);
    socket_set_option(guard.fd, SOL_UDP, UDP_GRO, 1);
    assert_true(socket_local_endpoint(guard.fd, &local));
    return connect(sender, &address.any, socket_address_from_endpoint(&address, &local));
}

static int end(void **state)
{
    (void)state;
    return close(guard.fd) | close(sender);
}

static void send_to(uint32_t teid, unsigned count)
{
    uint8_t packet[SIZE] = {0};

    octets_put32(packet + 4, teid);
    for (unsigned i = 0; i < count; i++)
        assert_int_equal(send(sender, packet, sizeof(packet), 0), sizeof(packet));
}

static void read_all(void)
{
    uint8_t train[2 * SIZE];

    flooded_read = others_read = 0;
    for (ssize_t length; (length = recv(guard.fd, train, sizeof(train), 0)) > 0;)
        for (ssize_t at = 0; at < length; at += SIZE)
            ++*(octets_get32(train + at + 4) == FLOODED ? &flooded_read : &others_read);
}

static unsigned turn_with_drops(uint32_t teid, unsigned drops, uint64_t now_us)
{
    for (unsigned i = 0; i < drops; i++)
        flood_guard_note_drop(&guard, teid);
    return flood_guard_decide(&guard, now_us);
}

static void shed(uint32_t teid)
{
    send_to(BYSTANDER, 100);
    assert_int_equal(turn_with_drops(teid, FLOOD_GUARD_LEAST, START_US), 1);
    read_all();
    assert_int_equal(others_read, 100);
}

static void assert_all_get_through(void)
{
    read_all();
    send_to(FLOODED, 50);
    read_all();
    assert_int_equal(flooded_read, 50);
    assert_false(guard.is_shedding);
}

TEST(without_the_guard_a_flood_crowds_the_others_out)
{
    send_to(FLOODED, 3200);
    send_to(BYSTANDER, 10);
    read_all();
    assert_int_equal(others_read, 0);
}

/* The sample is 50 on average. That it is 0 or over 150 has a chance below 10^-21. */
TEST(a_shed_rab_gets_a_sample_and_the_others_get_all)
{
    shed(FLOODED + 1);
    shed(FLOODED);
    shed(FLOODED + 2);
    send_to(FLOODED, 3200);
    send_to(BYSTANDER, 10);
    read_all();
    assert_int_equal(others_read, 10);
    assert_in_range(flooded_read, 1, 150);
    assert_int_equal(gtpu_socket_drops(guard.fd), 3200 - flooded_read);
}

TEST(a_packet_that_was_joined_to_a_flooded_one_is_kept)
{
    uint8_t train[2 * SIZE] = {0};

    if (!socket_set_option(sender, SOL_UDP, UDP_SEGMENT, SIZE))
        skip_because("this kernel cannot segment UDP");
    shed(FLOODED);
    octets_put32(train + 4, FLOODED);
    octets_put32(train + SIZE + 4, BYSTANDER);
    for (unsigned i = 0; i < 20; i++)
        assert_int_equal(send(sender, train, sizeof(train), 0), sizeof(train));
    read_all();
    assert_int_equal(others_read, 20);
}

TEST(a_full_rab_is_left_alone_unless_the_socket_is_in_danger)
{
    assert_int_equal(turn_with_drops(FLOODED, 1000, START_US), 0);
    send_to(BYSTANDER, 100);
    assert_int_equal(turn_with_drops(FLOODED, FLOOD_GUARD_LEAST - 1, START_US), 0);
    assert_int_equal(turn_with_drops(FLOODED, FLOOD_GUARD_LEAST - 1, START_US), 0);
    assert_all_get_through();
}

TEST(it_is_let_in_again_once_its_sample_has_found_room)
{
    const uint64_t last_drop_us = START_US + FLOOD_GUARD_QUIET_US;

    shed(FLOODED);
    assert_int_equal(turn_with_drops(FLOODED, 1, last_drop_us), 0);
    flood_guard_decide(&guard, last_drop_us + FLOOD_GUARD_QUIET_US - 1);
    assert_true(guard.is_shedding);
    flood_guard_decide(&guard, last_drop_us + FLOOD_GUARD_QUIET_US);
    assert_all_get_through();
}

int main(void)
{
#define WITH_SOCKET(test) cmocka_unit_test_setup_teardown(test, begin, end)
    const struct CMUnitTest tests[] = {
        WITH_SOCKET(without_the_guard_a_flood_crowds_the_others_out),
        WITH_SOCKET(a_shed_rab_gets_a_sample_and_the_others_get_all),
        WITH_SOCKET(a_packet_that_was_joined_to_a_flooded_one_is_kept),
        WITH_SOCKET(a_full_rab_is_left_alone_unless_the_socket_is_in_danger),
        WITH_SOCKET(it_is_let_in_again_once_its_sample_has_found_room),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
