/* The M3UA procedures, and routes. Expected messages are written out from RFC 4666. */
#include "tests/iu/sigtran/pair.h"

#define ASPUP       "01000301 00000008"
#define ASPUP_ACK   "01000304 00000008"
#define ASPAC_7     "01000401 00000018 000b0008 00000002 00060008 00000007"
#define ASPAC_ACK_7 "01000403 00000018 000b0008 00000002 00060008 00000007"
#define DAUD_B      "01000203 00000018 00060008 00000007 00120008 00000202"
#define DUNA_B      "01000201 00000010 00120008 00000202"
#define DAVA_B      "01000202 00000010 00120008 00000202"
#define UDT         "09 00 03 05 07 02428e 02428e 01 55"

static struct sigtran_link_status status_of(const struct node *node)
{
    struct sigtran_link_status status;
    assert_true(sigtran_link_status(node->stack, 0, &status));
    return status;
}

static void create_with_context(enum sigtran_role role)
{
    create((struct sigtran_link_config){role, true, 7, SIGTRAN_TRAFFIC_LOADSHARE},
           (struct sigtran_link_config){SIGTRAN_IPSP_SERVER, true, 7, SIGTRAN_TRAFFIC_LOADSHARE});
}

/* The test plays the gateway. */
static void attach_to_gateway(void)
{
    create_with_context(SIGTRAN_ASP);
    expect_m3ua(&a, ASPUP);
    inject(&a, ASPUP_ACK);
    expect_m3ua(&a, ASPAC_7);
    inject(&a, ASPAC_ACK_7);
    expect_m3ua(&a, DAUD_B);
    expect_events(&a, "reachable:202");
}

static void expect_error(struct node *node, enum m3ua_error code)
{
    const struct packet *packet = take(node);
    struct m3ua_message message;
    assert_int_equal(m3ua_decode(packet->octets, packet->length, &message), M3UA_OK);
    assert_int_equal(message.type, M3UA_ERR);
    assert_int_equal(m3ua_word(m3ua_find(&message, M3UA_TAG_ERROR_CODE), 0), code);
}

TEST(a_server_acknowledges_and_notifies)
{
    create_with_context(SIGTRAN_IPSP_CLIENT);
    expect_silence(&b);
    inject(&b, ASPUP);
    expect_m3ua(&b, ASPUP_ACK);
    expect_m3ua(&b, "01000001 00000018 000d0008 00010002 00060008 00000007");
    inject(&b, ASPUP);
    expect_m3ua(&b, ASPUP_ACK);
    expect_silence(&b);
    inject(&b, ASPAC_7);
    expect_m3ua(&b, ASPAC_ACK_7);
    expect_m3ua(&b, "01000001 00000018 000d0008 00010003 00060008 00000007");
    inject(&b, "01000402 00000008");
    expect_m3ua(&b, "01000404 00000008");
    expect_m3ua(&b, "01000001 00000018 000d0008 00010004 00060008 00000007");
    expect_m3ua(&b, "01000001 00000018 000d0008 00010002 00060008 00000007");
    assert_int_equal(status_of(&b).state, SIGTRAN_LINK_ASP_INACTIVE);
    inject(&b, "01000302 00000008");
    expect_m3ua(&b, "01000305 00000008");
    assert_int_equal(status_of(&b).state, SIGTRAN_LINK_ASP_DOWN);
    expect_events(&b, "reachable:101 unreachable:101");
}

TEST(requests_are_repeated_until_acknowledged)
{
    create_with_context(SIGTRAN_IPSP_CLIENT);
    expect_m3ua(&a, ASPUP);
    pass_time(2 * SECOND - 1, false);
    expect_silence(&a);
    pass_time(1, false);
    expect_m3ua(&a, ASPUP);
    inject(&a, ASPUP_ACK);
    inject(&a, ASPUP_ACK);
    pass_time(2 * SECOND, false);
    expect_m3ua(&a, ASPAC_7);
    expect_m3ua(&a, ASPAC_7);
    inject(&a, ASPAC_ACK_7);
    pass_time(100 * SECOND, false);
    expect_silence(&a);
    assert_true(sigtran_next_deadline(a.stack) == UINT64_MAX);
}

TEST(data_that_overtakes_the_acknowledgement_is_delivered)
{
    create_pair();
    inject(&a, ASPUP_ACK);
    inject_sccp(&a, PC_B, UDT);
    expect_events(&a, "reachable:202 unitdata:8e");
}

TEST(heartbeats_keep_a_link_and_their_absence_ends_it)
{
    a.config.t_beat_us = 10 * SECOND;
    establish();
    pass_time(100 * SECOND, true);
    expect_events(&a, "");
    pass_time(40 * SECOND - 1, false);
    for (int i = 0; i < 3; i++)
        expect_m3ua(&a, "01000303 00000008");
    expect_events(&a, "");
    pass_time(1, false);
    expect_events(&a, "abort:0 lost:a unreachable:202");
    assert_int_equal(a.errors[SIGTRAN_ERROR_HEARTBEAT_TIMEOUT], 1);
    sigtran_link_down(a.stack, 0, now);
    expect_events(&a, "");

    forget();
    inject(&b, "01000303 00000010 00090007 01020300");
    expect_m3ua(&b, "01000306 00000010 00090007 01020300");
}

TEST(a_peer_that_says_asp_up_again_has_restarted)
{
    establish();
    sigtran_link_up(a.stack, 0, 4, now);
    carry();
    expect_events(&a, "lost:a unreachable:202 reachable:202");
    expect_events(&b, "lost:b unreachable:101 reachable:101");
    assert_int_equal(status_of(&a).last_peer_error, M3UA_UNEXPECTED_MESSAGE);
    assert_int_equal(status_of(&a).activations, 2);
}

TEST(a_gateway_says_what_can_be_reached)
{
    attach_to_gateway();
    assert_true(sigtran_add_route(a.stack, 0x303, 0, now));
    connect_a(0);
    forget();
    inject(&a, DUNA_B);
    expect_events(&a, "lost:a unreachable:202");
    assert_true(sigtran_is_reachable(a.stack, 0x303));
    assert_int_equal(connect_a(0), SIGTRAN_NO_CONNECTION);
    pass_time(20 * SECOND, false);
    expect_m3ua(&a, DAUD_B);
    expect_m3ua(&a, DAUD_B);
    inject(&a, DAVA_B);
    expect_events(&a, "reachable:202");
    pass_time(60 * SECOND, false);
    expect_silence(&a);

    inject(&a, "01000201 00000010 00120008 080003ff");
    expect_events(&a, "unreachable:303");
    inject(&a, "01000201 00000010 00120008 ff000000");
    expect_events(&a, "unreachable:202");
    inject_sccp(&a, PC_B, UDT);
    expect_events(&a, "reachable:202 unitdata:8e");
    expect_m3ua(&a, DAUD_B);

    inject(&a, "01000204 00000010 00120008 00000202");
    inject(&a, "01000205 00000018 00120008 00000202 02040008 00010003");
    assert_int_equal(a.errors[SIGTRAN_ERROR_CONGESTION], 1);
    assert_int_equal(a.errors[SIGTRAN_ERROR_USER_PART_UNAVAILABLE], 1);
}

TEST(an_overridden_asp_stands_by_and_a_blocked_one_asks_again)
{
    attach_to_gateway();
    inject(&a, "01000001 00000010 000d0008 00020002");
    expect_events(&a, "unreachable:202");
    pass_time(60 * SECOND, false);
    expect_silence(&a);
    inject(&a, "01000001 00000010 000d0008 00010004");
    expect_m3ua(&a, ASPAC_7);
    inject(&a, ASPAC_ACK_7);

    forget();
    inject(&a, "01000404 00000008");
    expect_events(&a, "unreachable:202");
    pass_time(2 * SECOND, false);
    expect_m3ua(&a, ASPAC_7);
    inject(&a, "01000305 00000008");
    pass_time(2 * SECOND, false);
    expect_m3ua(&a, ASPUP);
}

TEST(an_active_asp_that_gets_asp_up_ack_is_inactive_and_asks_again)
{
    attach_to_gateway();
    inject(&a, ASPUP_ACK);
    expect_error(&a, M3UA_UNEXPECTED_MESSAGE);
    expect_events(&a, "unreachable:202");
    pass_time(2 * SECOND, false);
    expect_m3ua(&a, ASPAC_7);
    inject(&a, ASPAC_ACK_7);
    expect_events(&a, "reachable:202");
}

TEST(the_error_for_an_unexpected_message_names_its_routing_context)
{
    create_with_context(SIGTRAN_IPSP_CLIENT);
    inject(&b, ASPAC_7);
    expect_m3ua(&b, "01000000 00000034 000c0008 00000006 00060008 00000007 0007001c " ASPAC_7);
}

TEST(an_audit_of_us_is_answered)
{
    bring_up();
    inject(&b, "01000203 00000014 0012000c 00000202 00000009");
    expect_m3ua(&b, "01000201 00000010 00120008 00000009");
    expect_m3ua(&b, DAVA_B);
}

TEST(bad_messages_get_their_error_code)
{
    static const struct {
        const char *hex;
        enum m3ua_error code;
    } cases[] = {
        {"02000301 00000008", M3UA_INVALID_VERSION},
        {"01000701 00000008", M3UA_UNSUPPORTED_CLASS},
        {"01000309 00000008", M3UA_UNSUPPORTED_TYPE},
        {"01000901 0000000c 02070004", M3UA_UNSUPPORTED_CLASS},
        {"01000301 00000010", M3UA_PROTOCOL_ERROR},
        {"010003", M3UA_PROTOCOL_ERROR},
        {"01000301 0000000c 00040000", M3UA_PARAMETER_FIELD_ERROR},
        {"01000101 00000008", M3UA_MISSING_PARAMETER},
        {"01000101 00000018 02100010 00000101 00000202 03000000", M3UA_UNEXPECTED_MESSAGE},
        {ASPAC_7, M3UA_UNEXPECTED_MESSAGE},
        {ASPUP_ACK, M3UA_UNEXPECTED_MESSAGE},
        {"01000401 00000010 000b0008 00000001", M3UA_UNSUPPORTED_TRAFFIC_MODE},
        {"01000401 00000010 00060008 00000008", M3UA_INVALID_ROUTING_CONTEXT},
    };
    create_with_context(SIGTRAN_IPSP_CLIENT);
    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
        inject(&b, cases[i].hex);
        expect_error(&b, cases[i].code);
    }
    inject(&b, "01000000 00000008");
    expect_silence(&b);
    expect_events(&b, "");
}

TEST(error_replies_are_limited_but_all_are_counted)
{
    bring_up();
    for (int i = 0; i < 500; i++)
        inject(&b, "ff");
    assert_int_equal(b.sent - b.carried, 100);
    assert_int_equal(b.errors[SIGTRAN_ERROR_M3UA_MALFORMED], 500);
    now += SECOND;
    inject(&b, "ff");
    assert_int_equal(b.sent - b.carried, 101);
}

TEST(a_peer_may_speak_only_for_its_own_point_codes)
{
    bring_up();
    assert_true(sigtran_add_link(b.stack, 1, &(struct sigtran_link_config){0}));
    assert_true(sigtran_add_route(b.stack, 0x303, 1, now));
    inject_sccp(&b, 0x303, UDT);
    inject_sccp(&b, 0x404, UDT);
    inject_sccp(&b, 0x10000 + PC_A, UDT);
    inject(&b, "01000101 00000018 02100010 00000101 00000203 03000000");
    expect_events(&b, "");
    assert_int_equal(b.errors[SIGTRAN_ERROR_UNKNOWN_ORIGIN], 3);
    assert_int_equal(b.errors[SIGTRAN_ERROR_WRONG_DESTINATION], 1);
}

TEST(links_and_routes_come_and_go)
{
    establish();
    assert_false(sigtran_add_route(a.stack, PC_B, 0, now));
    assert_false(sigtran_add_route(a.stack, 0x4000, 0, now));
    assert_false(sigtran_add_route(a.stack, 5, 1, now));
    assert_false(sigtran_add_link(a.stack, SIGTRAN_MAX_LINKS, &(struct sigtran_link_config){0}));
    sigtran_remove_route(a.stack, PC_B, now);
    assert_true(sigtran_add_route(a.stack, PC_B, 0, now));
    expect_events(&a, "lost:a unreachable:202 reachable:202");

    sigtran_remove_link(a.stack, 0, now);
    carry();
    expect_events(&a, "unreachable:202");
    expect_events(&b, "lost:b unreachable:101");
    assert_true(sigtran_add_link(a.stack, 0, &(struct sigtran_link_config){0}));
    for (uint16_t point_code = 0; point_code <= SIGTRAN_MAX_ROUTES; point_code++)
        assert_int_equal(sigtran_add_route(a.stack, point_code, 0, now),
                         point_code < SIGTRAN_MAX_ROUTES);
}

static void replace_route(struct node *node)
{
    node->reaction = NULL;
    sigtran_remove_route(node->stack, PC_B, now);
    assert_true(sigtran_add_route(node->stack, PC_B, 0, now));
}

TEST(a_callback_may_replace_the_route_it_came_by)
{
    establish();
    a.reaction = replace_route;
    assert_true(sigtran_send(b.stack, b.connection, pattern, 300, now));
    carry();
    expect_events(&a, "data:12c lost:a unreachable:202 reachable:202");
    assert_int_equal(sigtran_buffered_bytes(a.stack), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_server_acknowledges_and_notifies),
        CASE(requests_are_repeated_until_acknowledged),
        CASE(data_that_overtakes_the_acknowledgement_is_delivered),
        CASE(heartbeats_keep_a_link_and_their_absence_ends_it),
        CASE(a_peer_that_says_asp_up_again_has_restarted),
        CASE(a_gateway_says_what_can_be_reached),
        CASE(an_overridden_asp_stands_by_and_a_blocked_one_asks_again),
        CASE(an_active_asp_that_gets_asp_up_ack_is_inactive_and_asks_again),
        CASE(the_error_for_an_unexpected_message_names_its_routing_context),
        CASE(an_audit_of_us_is_answered),
        CASE(bad_messages_get_their_error_code),
        CASE(error_replies_are_limited_but_all_are_counted),
        CASE(a_peer_may_speak_only_for_its_own_point_codes),
        CASE(links_and_routes_come_and_go),
        CASE(a_callback_may_replace_the_route_it_came_by),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
