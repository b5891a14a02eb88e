/* SCCP class 2. Expected messages are written out from Q.713. */
#include "tests/iu/sigtran/pair.h"

static void expect_nothing_left(void)
{
    assert_int_equal(sigtran_connection_count(a.stack), 0);
    assert_int_equal(sigtran_connection_count(b.stack), 0);
    assert_int_equal(sigtran_buffered_bytes(a.stack) + sigtran_buffered_bytes(b.stack), 0);
}

TEST(a_connection_on_the_wire)
{
    bring_up();
    uint32_t id = connect_a(2);
    expect_sccp(&a, "01 010000 02 02 06 04 43 0202 8e 0404 43 0101 8e 0f02 0001 00");
    inject_sccp(&a, PC_B, "02 010000 abcdef 02 01 0f01 77 00");
    expect_events(&a, "confirm:a data:1");
    assert_true(sigtran_send(a.stack, id, pattern, 3, now));
    expect_sccp(&a, "06 abcdef 00 01 03 000102");
    pass_time(300 * SECOND, false);
    expect_sccp(&a, "10 abcdef 010000 02 0000 00");
    sigtran_release(a.stack, id, now);
    expect_sccp(&a, "04 abcdef 010000 00 00");
    inject_sccp(&a, PC_B, "05 010000 abcdef");
    expect_events(&a, "");
    expect_nothing_left();
}

TEST(long_data_waits_for_the_confirm_and_keeps_its_order)
{
    bring_up();
    connect_a(128);
    carry();
    expect_events(&b, "request:80");
    uint32_t id = connect_a(129);
    assert_true(sigtran_send(a.stack, id, pattern, 1, now));
    assert_true(sigtran_send(a.stack, id, pattern, 1000, now));
    carry();
    expect_events(&b, "request:0 data:81 data:1 data:3e8");
    assert_int_equal(b.tag, 0xb);
}

TEST(segments_reassemble_and_keep_to_one_stream)
{
    establish();
    static const size_t sizes[] = {1, 254, 255, 256, 510, 511, SIGTRAN_MAX_DATA};
    for (size_t i = 0; i < sizeof(sizes) / sizeof(*sizes); i++) {
        assert_true(sigtran_send(a.stack, a.connection, pattern, sizes[i], now));
        assert_int_equal(a.sent - a.carried, (sizes[i] + 254) / 255);
        for (unsigned n = a.carried; n < a.sent; n++)
            assert_int_equal(a.wire[n].stream, 2);
        carry();
        assert_int_equal(b.length, sizes[i]);
        assert_memory_equal(b.data, pattern, sizes[i]);
    }
    assert_false(sigtran_send(a.stack, a.connection, pattern, SIGTRAN_MAX_DATA + 1, now));
    assert_int_equal(sigtran_buffered_bytes(b.stack), 0);
}

TEST(endless_segments_end_the_connection)
{
    establish();
    uint8_t segment[7 + 255] = {SCCP_DT1, 1, 0, 0, SCCP_MORE_DATA, 1, 255};
    for (int i = 0; i < 300; i++)
        inject_sccp_octets(&b, PC_A, segment, sizeof(segment));
    carry();
    expect_events(&b, "overload:b");
    expect_events(&a, "released:a");
    expect_nothing_left();
}

TEST(buffers_have_a_common_limit)
{
    a.config.max_buffered_bytes = 4096;
    bring_up();
    uint32_t id = connect_a(3000);
    assert_int_not_equal(id, SIGTRAN_NO_CONNECTION);
    assert_int_equal(connect_a(200), SIGTRAN_NO_CONNECTION);
    assert_false(sigtran_send(a.stack, id, pattern, 3000, now));
    carry();
    expect_events(&b, "request:0 data:bb8");
    assert_int_equal(a.errors[SIGTRAN_ERROR_BUFFER_LIMIT], 2);
}

TEST(a_refusal_carries_its_data)
{
    b.accepts = false;
    bring_up();
    static const size_t sizes[] = {0, 128, 129};
    for (size_t i = 0; i < 3; i++) {
        connect_a(200);
        carry();
        sigtran_refuse(b.stack, b.connection, pattern, sizes[i], now);
        carry();
    }
    expect_events(&a, "refused:a data:80 refused:a confirm:a data:81 released:a");
    expect_events(&b, "request:0 request:0 request:0");
    expect_nothing_left();
}

TEST(a_release_before_the_confirm_still_sends_the_data)
{
    bring_up();
    uint32_t id = connect_a(200);
    sigtran_release(a.stack, id, now);
    assert_false(sigtran_send(a.stack, id, pattern, 1, now));
    carry();
    expect_events(&a, "");
    expect_events(&b, "request:0 data:c8 released:b");
    expect_nothing_left();
}

TEST(releases_may_cross)
{
    establish();
    sigtran_send(a.stack, a.connection, pattern, 5, now);
    sigtran_release(a.stack, a.connection, now);
    sigtran_release(b.stack, b.connection, now);
    carry();
    expect_events(&a, "");
    expect_events(&b, "");
    expect_nothing_left();
    for (int error = 0; error < SIGTRAN_ERROR_COUNT; error++)
        assert_int_equal(a.errors[error] + b.errors[error], 0);
}

TEST(an_unanswered_request_times_out_at_both_ends)
{
    b.accepts = false;
    bring_up();
    connect_a(500);
    carry();
    pass_time(60 * SECOND - 1, false);
    expect_events(&a, "");
    pass_time(1, false);
    expect_events(&a, "timeout:a");
    expect_events(&b, "request:0 timeout:0");
    expect_sccp(&b, "03 010000 0c 00");
    expect_nothing_left();
}

TEST(a_late_confirm_is_answered_with_an_error)
{
    bring_up();
    connect_a(0);
    pass_time(60 * SECOND, false);
    carry();
    expect_events(&b, "request:0 error:b");
    expect_nothing_left();
}

TEST(inactivity_tests_keep_a_connection_and_silence_ends_it)
{
    establish();
    pass_time(6000 * SECOND, true);
    pass_time(1260 * SECOND - 1, false);
    expect_events(&a, "");
    forget();
    pass_time(1, false);
    expect_events(&a, "inactive:a");
    pass_time(40 * SECOND, false);
    for (int i = 0; i < 4; i++)
        expect_sccp(&a, "04 010000 010000 0d 00");
    expect_silence(&a);
    assert_int_equal(a.errors[SIGTRAN_ERROR_RELEASE_TIMEOUT], 1);
    expect_nothing_left();
}

TEST(unknown_references_are_answered_as_q714_says)
{
    bring_up();
    inject_sccp(&b, PC_A, "04 111111 222222 00 00");
    expect_sccp(&b, "05 222222 111111");
    inject_sccp(&b, PC_A, "02 111111 222222 02 00");
    expect_sccp(&b, "0f 222222 00");
    inject_sccp(&b, PC_A, "06 111111 00 01 01 55");
    inject_sccp(&b, PC_A, "10 000000 222222 02 0000 00");
    inject_sccp(&b, PC_A, "0f ffffff 00");
    inject_sccp(&b, PC_A, "03 111111 00 00");
    expect_silence(&b);
    assert_int_equal(b.errors[SIGTRAN_ERROR_UNKNOWN_REFERENCE], 6);
}

TEST(a_third_party_cannot_touch_a_connection)
{
    establish();
    sigtran_add_route(b.stack, 0x303, 0, now);
    forget();
    inject_sccp(&b, 0x303, "06 010000 00 01 01 55");
    inject_sccp(&b, 0x303, "0f 010000 00");
    inject_sccp(&b, 0x303, "04 010000 010000 00 00");
    expect_sccp(&b, "0f 010000 02");
    inject_sccp(&b, PC_A, "04 010000 999999 00 00");
    expect_sccp(&b, "0f 999999 01");
    expect_events(&b, "");

    inject_sccp(&b, PC_A, "10 010000 999999 02 0000 00");
    expect_sccp(&b, "04 010000 010000 05 00");
    expect_events(&b, "error:b");
}

TEST(a_request_that_cannot_be_served_is_refused)
{
    b.config.max_connections = 1;
    bring_up();
    inject_sccp(&b, PC_A, "01 070000 02 02 00 024206");
    expect_sccp(&b, "03 070000 13 00");
    inject_sccp(&b, PC_A, "01 070000 00 02 00 02428e");
    expect_sccp(&b, "03 070000 06 00");
    inject_sccp(&b, PC_A, "01 070000 03 02 00 02428e");
    expect_sccp(&b, "02 070000 010000 02 00");
    inject_sccp(&b, PC_A, "01 080000 02 02 00 02428e");
    expect_sccp(&b, "03 080000 07 00");
    assert_int_equal(b.errors[SIGTRAN_ERROR_CONNECTION_LIMIT], 1);
}

TEST(a_slot_comes_back_under_another_id_and_reference)
{
    a.config.max_connections = 1;
    establish();
    uint32_t old = a.connection;
    sigtran_release(a.stack, old, now);
    carry();
    connect_a(0);
    carry();
    forget();
    assert_false(sigtran_send(a.stack, old, pattern, 1, now));
    sigtran_release(a.stack, old, now);
    inject_sccp(&a, PC_B, "06 010000 00 01 01 55");
    expect_events(&a, "");
    assert_true(sigtran_send(a.stack, a.connection, pattern, 1, now));
}

static void release_at_once(struct node *node)
{
    sigtran_release(node->stack, node->connection, now);
}

TEST(a_callback_may_release)
{
    establish();
    a.reaction = release_at_once;
    sigtran_send(b.stack, b.connection, pattern, 600, now);
    sigtran_send(b.stack, b.connection, pattern, 1, now);
    carry();
    expect_events(&a, "data:258");

    connect_a(0);
    inject_sccp(&a, PC_B, "02 020000 abcdef 02 01 0f01 77 00");
    inject_sccp(&a, PC_B, "05 020000 abcdef");
    expect_events(&a, "confirm:a");
    connect_a(0);
    inject_sccp(&a, PC_B, "03 030000 00 01 0f01 77 00");
    expect_events(&a, "data:1");
    expect_nothing_left();
}

TEST(a_quarter_of_a_million_connections)
{
    bring_up();
    for (uint32_t i = 0; i < a.config.max_connections; i++) {
        assert_int_not_equal(connect_a(0), SIGTRAN_NO_CONNECTION);
        carry();
    }
    assert_int_equal(connect_a(0), SIGTRAN_NO_CONNECTION);
    assert_int_equal(sigtran_connection_count(b.stack), 262144);
    sigtran_link_down(a.stack, 0, now);
    sigtran_link_down(b.stack, 0, now);
    assert_int_equal(a.releases + b.releases, 2 * 262144);
    expect_nothing_left();
}

static uint64_t seed = 1;

static uint32_t draw(uint32_t bound)
{
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(seed >> 33) % bound;
}

static void act_at_random(struct node *node)
{
    uint16_t peer = node == &a ? PC_B : PC_A;
    uint32_t choice = draw(12);
    if (choice == 0)
        sigtran_connect(node->stack, peer, SCCP_SSN_RANAP, 1, pattern, draw(300), now);
    else if (choice <= 2)
        sigtran_send(node->stack, node->connection, pattern, draw(600), now);
    else if (choice == 3)
        sigtran_release(node->stack, node->connection, now);
    else if (choice == 4)
        sigtran_send_unitdata(node->stack, peer, SCCP_SSN_RANAP, pattern, draw(600), now);
    else if (choice <= 7)
        sigtran_accept(node->stack, node->connection, 2, now);
}

TEST(damaged_traffic_leaves_nothing_behind)
{
    a.config.max_connections = b.config.max_connections = 40;
    bring_up();
    a.reaction = b.reaction = act_at_random;
    for (int step = 0; step < 200000; step++) {
        struct node *node = draw(2) ? &a : &b;
        if (node->carried == node->sent) {
            act_at_random(node);
        } else {
            struct packet *next = &node->wire[node->carried % WIRE];
            if (draw(8) == 0)
                next->octets[draw((uint32_t)next->length)] = (uint8_t)draw(draw(2) ? 20 : 256);
            carry_one(node);
        }
        if (draw(100) == 0)
            pass_time(draw(100) * SECOND, false);
        if (draw(5000) == 0)
            sigtran_link_up(a.stack, 0, 1, now);
    }
    assert_true(a.releases > 1000 && b.errors[SIGTRAN_ERROR_SCCP_MALFORMED] > 10);
    a.reaction = b.reaction = NULL;
    pass_time(2000 * SECOND, false);
    expect_nothing_left();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_connection_on_the_wire),
        CASE(long_data_waits_for_the_confirm_and_keeps_its_order),
        CASE(segments_reassemble_and_keep_to_one_stream),
        CASE(endless_segments_end_the_connection),
        CASE(buffers_have_a_common_limit),
        CASE(a_refusal_carries_its_data),
        CASE(a_release_before_the_confirm_still_sends_the_data),
        CASE(releases_may_cross),
        CASE(an_unanswered_request_times_out_at_both_ends),
        CASE(a_late_confirm_is_answered_with_an_error),
        CASE(inactivity_tests_keep_a_connection_and_silence_ends_it),
        CASE(unknown_references_are_answered_as_q714_says),
        CASE(a_third_party_cannot_touch_a_connection),
        CASE(a_request_that_cannot_be_served_is_refused),
        CASE(a_slot_comes_back_under_another_id_and_reference),
        CASE(a_callback_may_release),
        CASE(a_quarter_of_a_million_connections),
        CASE(damaged_traffic_leaves_nothing_behind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
