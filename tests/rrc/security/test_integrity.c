#include "rrc/security/integrity.h"

#include <stdlib.h>
#include <string.h>

#include "tests/support/damage.h"
#include "tests/support/unit.h"
#include "tests/support/vectors.h"

#define FRESH 0x01020304

static const uint8_t key[F9_KEY_LENGTH] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};
static const uint8_t plain[] = {0x80, 0, 0, 0, 0x05, 0x21, 0x11, 0x10};

static struct rrc_integrity rnc, ue;
static uint8_t message[sizeof(plain)];

static void start(enum f9_algorithm algorithm, uint32_t start_value)
{
    rrc_integrity_start(&rnc, algorithm, key, FRESH, start_value);
    ue = rnc;
}

static enum rrc_integrity_result send_from(struct rrc_integrity *sender, unsigned srb)
{
    memcpy(message, plain, sizeof(plain));
    return rrc_integrity_protect(sender, srb, F9_DOWNLINK, message, sizeof(message));
}

static enum rrc_integrity_result receive(unsigned srb)
{
    return rrc_integrity_check(&ue, srb, F9_DOWNLINK, message, sizeof(message));
}

static void assert_passes(struct rrc_integrity *sender, unsigned srb)
{
    assert_int_equal(send_from(sender, srb), RRC_INTEGRITY_OK);
    assert_int_equal(receive(srb), RRC_INTEGRITY_OK);
}

static bool ue_accepts(const uint8_t *octets, size_t length)
{
    return rrc_integrity_check(&ue, 2, F9_DOWNLINK, octets, length) == RRC_INTEGRITY_OK;
}

TEST(both_ends_count_alike_across_the_sn_wrap)
{
    for (enum f9_algorithm algorithm = F9_UIA1; algorithm <= F9_UIA2; algorithm++) {
        start(algorithm, 5);
        for (unsigned i = 1; i <= 40; i++) {
            assert_passes(&rnc, 3);
            assert_int_equal(message[4] & 0x7f, (i % 16) << 3 | plain[4]);
            assert_int_equal(receive(3), RRC_INTEGRITY_DUPLICATE);
        }
        assert_int_equal(ue.count_i[3][F9_DOWNLINK], 0x5000 + 40);
        assert_memory_equal(ue.count_i, rnc.count_i, sizeof(ue.count_i));
        assert_int_equal(rrc_integrity_highest_count(&ue), 0x5000 + 40);
    }
}

TEST(any_damage_is_refused_and_changes_nothing)
{
    for (enum f9_algorithm algorithm = F9_UIA1; algorithm <= F9_UIA2; algorithm++) {
        start(algorithm, 0);
        send_from(&rnc, 2);
        assert_int_equal(damage_flip_bits(message, sizeof(message), ue_accepts), 0);
        assert_int_equal(damage_truncate(message, sizeof(message), ue_accepts), 0);
        assert_int_equal(receive(3), RRC_INTEGRITY_BAD_MAC);
        assert_int_equal(rrc_integrity_check(&ue, 2, F9_UPLINK, message, sizeof(message)),
                         RRC_INTEGRITY_BAD_MAC);
        assert_int_equal(rrc_integrity_highest_count(&ue), 0);
        assert_int_equal(receive(2), RRC_INTEGRITY_OK);
    }
}

TEST(an_old_message_cannot_be_replayed)
{
    uint8_t old[sizeof(message)];
    start(F9_UIA1, 0);
    assert_passes(&rnc, 2);
    memcpy(old, message, sizeof(old));
    for (unsigned i = 0; i < 20; i++) {
        assert_passes(&rnc, 2);
        assert_false(ue_accepts(old, sizeof(old)));
    }
}

TEST(a_receiver_follows_up_to_14_lost_messages)
{
    start(F9_UIA1, 0);
    assert_passes(&rnc, 1);
    rrc_integrity_skip(&rnc, 1, F9_DOWNLINK, 14);
    assert_passes(&rnc, 1);
    rrc_integrity_skip(&rnc, 1, F9_DOWNLINK, 15);
    send_from(&rnc, 1);
    assert_int_equal(receive(1), RRC_INTEGRITY_DUPLICATE);
}

TEST(a_peer_may_begin_with_sn_0)
{
    start(F9_UIA1, 1);
    rnc.count_i[2][F9_DOWNLINK]--;
    assert_passes(&rnc, 2);
    assert_int_equal(ue.count_i[2][F9_DOWNLINK], 0x1000);
    assert_int_equal(receive(2), RRC_INTEGRITY_DUPLICATE);
}

TEST(a_target_carries_on_past_what_the_source_kept)
{
    start(F9_UIA1, 0x12345);
    for (unsigned i = 0; i < 30; i++)
        assert_passes(&rnc, 3);
    struct rrc_integrity stated = rnc;
    struct rrc_integrity_srb srbs[RRC_INTEGRITY_SRBS];
    rrc_integrity_skip(&stated, 3, F9_DOWNLINK, 4);
    rrc_integrity_export(&stated, srbs);
    assert_int_equal(srbs[3].dl_hfn, 0x1234502);
    assert_int_equal(srbs[3].dl_sn, 2);
    assert_int_equal(srbs[3].ul_hfn, 0x1234500);
    assert_passes(&rnc, 3);

    struct rrc_integrity target;
    rrc_integrity_import(&target, F9_UIA2, key, FRESH + 1, srbs);
    assert_memory_equal(target.count_i, stated.count_i, sizeof(target.count_i));
    send_from(&target, 3);
    ue.algorithm = F9_UIA2;
    assert_int_equal(receive(3), RRC_INTEGRITY_BAD_MAC);
    ue.fresh = FRESH + 1;
    assert_int_equal(receive(3), RRC_INTEGRITY_OK);
    assert_int_equal(ue.count_i[3][F9_DOWNLINK], 0x12345023);
}

TEST(count_i_never_wraps)
{
    start(F9_UIA1, 0);
    rnc.count_i[2][F9_DOWNLINK] = ue.count_i[2][F9_DOWNLINK] = UINT32_MAX - 1;
    assert_passes(&rnc, 2);
    rrc_integrity_skip(&rnc, 2, F9_DOWNLINK, 3);
    assert_int_equal(send_from(&rnc, 2), RRC_INTEGRITY_EXHAUSTED);
    assert_int_equal(receive(2), RRC_INTEGRITY_EXHAUSTED);
}

TEST(misuse_is_refused)
{
    start(F9_UIA1, 0);
    assert_int_equal(send_from(&rnc, RRC_INTEGRITY_SRBS), RRC_INTEGRITY_INVALID);
    message[0] = 0;
    assert_int_equal(receive(2), RRC_INTEGRITY_MISSING);
    assert_int_equal(rrc_integrity_protect(&rnc, 2, F9_DOWNLINK, message, sizeof(message)),
                     RRC_INTEGRITY_MISSING);
    rrc_integrity_wipe(&rnc);
    assert_memory_equal(rnc.ik, (uint8_t[F9_KEY_LENGTH]){0}, F9_KEY_LENGTH);
    assert_int_equal(send_from(&rnc, 2), RRC_INTEGRITY_INVALID);
}

static uint32_t hex_cell(const struct vectors *vectors, const char *column)
{
    return (uint32_t)strtoul(vectors_cell(vectors, column), NULL, 16);
}

TEST(a_captured_call_verifies_and_is_reproduced)
{
    struct vectors vectors;
    struct rrc_integrity receiver = {0};
    for (vectors_open(&vectors, "rrc-integrity.tsv"); vectors_next(&vectors);) {
        uint8_t ik[F9_KEY_LENGTH];
        unhex(vectors_cell(&vectors, "ik"), ik, sizeof(ik));
        if (receiver.algorithm == F9_NONE)
            rrc_integrity_start(&receiver, F9_UIA1, ik, hex_cell(&vectors, "fresh"), 0);
        unsigned srb = hex_cell(&vectors, "rb");
        enum f9_direction direction = hex_cell(&vectors, "direction");
        uint8_t captured[256];
        size_t length = unhex(vectors_cell(&vectors, "hex"), captured, sizeof(captured));
        assert_int_equal(rrc_integrity_check(&receiver, srb, direction, captured, length),
                         RRC_INTEGRITY_OK);
        assert_int_equal(receiver.count_i[srb][direction], hex_cell(&vectors, "count_i"));

        struct rrc_integrity sender = receiver;
        uint8_t ours[256];
        unhex(vectors_cell(&vectors, "f9_input"), ours, sizeof(ours));
        sender.count_i[srb][direction]--;
        rrc_integrity_protect(&sender, srb, direction, ours, length);
        assert_memory_equal(ours, captured, length);
    }
    assert_true(rrc_integrity_highest_count(&receiver) > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_ends_count_alike_across_the_sn_wrap),
        cmocka_unit_test(any_damage_is_refused_and_changes_nothing),
        cmocka_unit_test(an_old_message_cannot_be_replayed),
        cmocka_unit_test(a_receiver_follows_up_to_14_lost_messages),
        cmocka_unit_test(a_peer_may_begin_with_sn_0),
        cmocka_unit_test(a_target_carries_on_past_what_the_source_kept),
        cmocka_unit_test(count_i_never_wraps),
        cmocka_unit_test(misuse_is_refused),
        cmocka_unit_test(a_captured_call_verifies_and_is_reproduced),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
