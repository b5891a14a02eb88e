/* The ledger must notice each way in which a packet can go wrong. */
#include <string.h>

#include "tests/support/unit.h"
#include "tools/lab/world/state.h"

#define PACKETS 6
#define SIZE    101

static struct lab_world *world;
static struct lab_subscriber *ue;
static uint8_t packets[PACKETS][SIZE];

static void begin(enum lab_rab_class rab_class)
{
    world = lab_world_create(&(struct lab_options){.is_virtual = true});
    ue = lab_subscriber_add(world);
    ue->rab_count = 1;
    ue->rabs[0] = (struct lab_rab){.id = 5, .rab_class = rab_class};
    for (unsigned i = 0; i < PACKETS; i++)
        lab_ledger_issue(world, ue, 0, LAB_DL, packets[i], SIZE);
}

static void deliver(const char *order)
{
    for (; *order != '\0'; order++)
        lab_delivered(world, ue, 0, LAB_DL, NULL, packets[*order - '0'], SIZE);
}

static void end(uint64_t lost, uint64_t duplicated, uint64_t reordered, bool fails)
{
    struct lab_tally tally;

    assert_true(lab_ledger_tally(world, ue->rabs[0].rab_class, LAB_DL, &tally));
    assert_int_equal(tally.sent, PACKETS);
    assert_int_equal(tally.delivered, PACKETS - lost);
    assert_int_equal(tally.lost, lost);
    assert_int_equal(tally.duplicated, duplicated);
    assert_int_equal(tally.reordered, reordered);
    lab_ledger_judge(world, false);
    assert_int_equal(lab_failed(world), fails);
    lab_world_destroy(world);
}

TEST(each_class_is_held_to_its_promise)
{
    static const struct {
        const char *order;
        enum lab_rab_class rab_class;
        uint8_t lost, duplicated, reordered;
        bool fails;
    } cases[] = {
        {"012345", LAB_LOSSLESS, 0, 0, 0, false}, {"01345", LAB_LOSSLESS, 1, 0, 0, true},
        {"01234", LAB_LOSSLESS, 1, 0, 0, true},   {"0123245", LAB_LOSSLESS, 0, 1, 0, true},
        {"013245", LAB_LOSSLESS, 0, 0, 1, true},  {"011345", LAB_LOSSLESS, 1, 1, 0, true},
        {"0145", LAB_SEAMLESS, 2, 0, 0, false},   {"0123345", LAB_SEAMLESS, 0, 1, 0, true},
        {"0415", LAB_OTHER, 2, 0, 1, false},
    };

    for (size_t i = 0; i < LAB_COUNT(cases); i++) {
        begin(cases[i].rab_class);
        deliver(cases[i].order);
        end(cases[i].lost, cases[i].duplicated, cases[i].reordered, cases[i].fails);
    }
}

TEST(a_fault_excuses_only_the_packet_that_it_destroyed)
{
    begin(LAB_LOSSLESS);
    lab_destroyed(world, packets[2], SIZE, "test");
    deliver("01345");
    end(1, 0, 0, false);

    begin(LAB_LOSSLESS);
    lab_destroyed(world, packets[2], SIZE, "test");
    deliver("01245");
    end(1, 0, 0, true);
}

TEST(any_damage_is_seen)
{
    static const size_t lengths[] = {LAB_SPEECH_OCTETS, LAB_MIN_PACKET, SIZE, LAB_MAX_PACKET};
    struct lab_label label = {7, 1, LAB_UL, 70000}, read;
    uint8_t packet[LAB_MAX_PACKET];

    for (size_t i = 0; i < LAB_COUNT(lengths); i++) {
        lab_payload_write(&label, packet, lengths[i]);
        assert_true(lab_payload_read(packet, lengths[i], &read));
        assert_int_equal(read.number, 70000);
        assert_false(lab_payload_read(packet, lengths[i] - 1, &read));
        for (size_t bit = 0; bit < 8 * lengths[i]; bit++) {
            packet[bit / 8] ^= (uint8_t)(1U << bit % 8);
            assert_false(lab_payload_read(packet, lengths[i], &read));
            packet[bit / 8] ^= (uint8_t)(1U << bit % 8);
        }
    }
}

TEST(a_packet_at_the_wrong_ue_is_a_violation)
{
    begin(LAB_OTHER);
    lab_delivered(world, lab_subscriber_add(world), 0, LAB_DL, NULL, packets[0], SIZE);
    assert_non_null(strstr(world->violations[0], "another flow"));
    end(PACKETS, 0, 0, true);
}

TEST(an_interruption_is_the_pause_across_a_change_of_rnc)
{
    static const uint64_t times_us[PACKETS] = {0, 90000, 130000, 131000, 138000, 500000};
    static const unsigned rncs[PACKETS] = {1, 1, 2, 2, 1, 1};

    begin(LAB_LOSSLESS);
    lab_account(world, ue, 0, LAB_DL)->steady = true;
    for (unsigned i = 0; i < PACKETS; i++) {
        world->now_us = times_us[i];
        lab_delivered(world, ue, 0, LAB_DL, &world->topology.nodes[rncs[i]], packets[i], SIZE);
    }
    assert_int_equal(world->ledger.interruption_count, 2);
    assert_int_equal(lab_ledger_interruption_us(&world->ledger, 50), 7000);
    assert_int_equal(lab_ledger_interruption_us(&world->ledger, 99), 40000);
    end(0, 0, 0, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_class_is_held_to_its_promise),
        cmocka_unit_test(a_fault_excuses_only_the_packet_that_it_destroyed),
        cmocka_unit_test(any_damage_is_seen),
        cmocka_unit_test(a_packet_at_the_wrong_ue_is_a_violation),
        cmocka_unit_test(an_interruption_is_the_pause_across_a_change_of_rnc),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
