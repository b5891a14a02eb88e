/* Connectionless SCCP. Expected messages are written out from Q.713. */
#include "tests/iu/sigtran/pair.h"

static bool send_a(size_t length)
{
    return sigtran_send_unitdata(a.stack, PC_B, SCCP_SSN_RNSAP, pattern, length, now);
}

TEST(a_short_message_is_one_udt)
{
    bring_up();
    assert_true(send_a(2));
    assert_int_not_equal(a.wire[a.carried].stream, 0);
    expect_m3ua(&a, "01000101 0000002c 02100022 00000101 00000202 03000000"
                    "09 00 03 07 0b 04 43 0202 8f 04 43 0101 8f 02 0001 0000");
    assert_false(send_a(0));
    assert_false(send_a(SIGTRAN_MAX_UNITDATA + 1));
    assert_false(sigtran_send_unitdata(a.stack, 9, SCCP_SSN_RANAP, pattern, 1, now));
}

TEST(every_size_arrives_in_messages_that_mtp_can_carry)
{
    bring_up();
    for (size_t length = 1; length <= SIGTRAN_MAX_UNITDATA; length++) {
        assert_true(send_a(length));
        for (unsigned i = a.carried; i < a.sent; i++)
            assert_true(data_in(&a.wire[i % WIRE]).length <= 268);
        carry();
        expect_events(&b, "unitdata:8f");
        assert_int_equal(b.length, length);
        assert_memory_equal(b.data, pattern, length);
    }
    assert_int_equal(sigtran_buffered_bytes(b.stack), 0);
}

TEST(interleaved_segments_are_told_apart)
{
    bring_up();
    inject_sccp(&b, PC_A, "11 01 0f 04 06 08 09 02428e 02428e 01 a1 1004 81 010000 00");
    inject_sccp(&b, PC_A, "11 01 0f 04 06 08 09 02428e 02428e 01 b1 1004 81 020000 00");
    inject_sccp(&b, PC_A, "11 01 0f 04 06 08 09 02428e 02428e 01 a2 1004 00 010000 00");
    assert_octets(b.data, b.length, "a1a2");
    inject_sccp(&b, PC_A, "11 01 0f 04 06 08 09 02428e 02428e 01 b2 1004 00 020000 00");
    assert_octets(b.data, b.length, "b1b2");
}

TEST(an_incomplete_message_is_never_delivered_or_kept)
{
    bring_up();
    send_a(700);
    carry_one(&a);
    take(&a);
    carry();
    assert_int_equal(b.errors[SIGTRAN_ERROR_REASSEMBLY], 1);
    assert_int_equal(sigtran_buffered_bytes(b.stack), 0);

    for (int i = 0; i < 100; i++) {
        send_a(300);
        carry_one(&a);
        take(&a);
    }
    assert_int_equal(b.errors[SIGTRAN_ERROR_REASSEMBLY], 1 + 100 - 64);
    pass_time(10 * SECOND, true);
    assert_int_equal(b.errors[SIGTRAN_ERROR_REASSEMBLY], 101);
    assert_int_equal(sigtran_buffered_bytes(b.stack), 0);
    expect_events(&b, "");
}

TEST(a_message_for_another_subsystem_is_returned_if_asked)
{
    bring_up();
    inject_sccp(&b, PC_A, "09 00 03 05 07 024206 024207 01 55");
    expect_silence(&b);
    inject_sccp(&b, PC_A, "09 80 03 05 07 024206 024207 01 55");
    expect_sccp(&b, "0a 04 03 05 07 024207 024206 01 55");
    inject_sccp(&b, PC_A, "11 80 02 04 06 08 00 024206 024207 01 55");
    expect_sccp(&b, "12 04 0f 04 06 08 00 024207 024206 01 55");
    assert_int_equal(b.errors[SIGTRAN_ERROR_UNKNOWN_SUBSYSTEM], 3);

    inject_sccp(&b, PC_A, "0a 04 03 05 07 02428e 02428e 01 55");
    assert_int_equal(b.errors[SIGTRAN_ERROR_UNITDATA_RETURNED], 1);
    expect_events(&b, "");
}

TEST(a_global_title_is_accepted)
{
    bring_up();
    inject_sccp(&b, PC_A, "09 00 03 0a 0c 07 128e001204 2143 02428e 01 55");
    inject_sccp(&b, PC_A, "09 00 03 09 0b 06 10001204 2143 02428f 01 55");
    expect_events(&b, "unitdata:8e unitdata:8f");
}

TEST(the_test_of_a_subsystem_that_is_here_is_answered)
{
    bring_up();
    inject_sccp(&b, PC_A, "09 00 03 05 07 024201 024201 05 03 8e 0202 00");
    expect_sccp(&b, "09 00 03 07 0b 04 43 0101 01 04 43 0202 01 05 01 8e 0202 00");
    inject_sccp(&b, PC_A, "09 00 03 05 07 024201 024201 05 03 06 0202 00");
    inject_sccp(&b, PC_A, "09 00 03 05 07 024201 024201 01 03");
    expect_silence(&b);
    expect_events(&b, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_short_message_is_one_udt),
        CASE(every_size_arrives_in_messages_that_mtp_can_carry),
        CASE(interleaved_segments_are_told_apart),
        CASE(an_incomplete_message_is_never_delivered_or_kept),
        CASE(a_message_for_another_subsystem_is_returned_if_asked),
        CASE(a_global_title_is_accepted),
        CASE(the_test_of_a_subsystem_that_is_here_is_answered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
