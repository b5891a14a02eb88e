/* The world's timers and signalling faults, and that every stock scenario can be read. */
#include <string.h>

#include "tests/support/unit.h"
#include "tools/lab/script/script.h"
#include "tools/lab/script/stock.h"

static struct lab_world *world;
static char delivered[16];

static void run_timers(void)
{
    while (lab_timers_next_us(world) != UINT64_MAX) {
        world->now_us = lab_timers_next_us(world);
        lab_timers_fire_next(world);
    }
}

static int create_world(__attribute__((unused)) void **state)
{
    world = lab_world_create(&(struct lab_options){.is_virtual = true});
    memset(delivered, 0, sizeof(delivered));
    return 0;
}

static int destroy_world(__attribute__((unused)) void **state)
{
    lab_faults_clear(world);
    lab_world_destroy(world);
    return 0;
}

struct probe {
    struct lab_timer timer;
    uint64_t rank; /* when it is due, and then when it was started */
    bool wanted;
};

static void check_probe(struct lab_timer *timer)
{
    static uint64_t last_rank;
    struct probe *probe = LAB_OWNER(timer, struct probe, timer);

    assert_true(probe->wanted);
    assert_true(probe->rank > last_rank);
    assert_int_equal(probe->rank >> 32, world->now_us);
    last_rank = probe->rank;
    probe->wanted = false;
}

TEST(timers_fire_by_time_and_then_by_start)
{
    static struct probe probes[300];

    for (uint64_t i = 1; i <= 5000; i++) {
        struct probe *probe = &probes[lab_random(world) % LAB_COUNT(probes)];
        uint64_t due_us = lab_random_between(world, 1, 40);
        probe->timer.fire = check_probe;
        probe->rank = due_us << 32 | i;
        probe->wanted = lab_chance(world, 700000);
        if (probe->wanted)
            lab_timer_start_at(world, &probe->timer, due_us);
        else
            lab_timer_stop(world, &probe->timer);
    }
    run_timers();
    for (size_t i = 0; i < LAB_COUNT(probes); i++)
        assert_false(probes[i].wanted);
}

static void note_delivery(struct lab_inlet *inlet, const struct lab_message *message)
{
    (void)inlet;
    delivered[strlen(delivered)] = message->name[0];
}

static void pass(const char *name, uint64_t channel)
{
    static struct lab_inlet inlet = {note_delivery};
    const struct lab_node *node = world->topology.nodes;
    struct lab_message message = {LAB_EVENT, node, node, name, .channel = channel};
    lab_pass(world, &message, &inlet);
}

TEST(a_held_message_blocks_its_own_channel_alone)
{
    lab_fault_add(world, &(struct lab_fault){LAB_FAULT_HOLD, .filter.name = "a"});
    pass("A", 1);
    pass("B", 1);
    pass("C", 2);
    run_timers();
    assert_string_equal(delivered, "C");
    assert_int_equal(lab_faults_release(world, "B"), 0);
    assert_int_equal(lab_faults_release(world, "A"), 1);
    run_timers();
    assert_string_equal(delivered, "CAB");
}

TEST(a_fault_strikes_once)
{
    lab_fault_add(world, &(struct lab_fault){LAB_FAULT_DROP, .filter.name = "A"});
    lab_fault_add(world, &(struct lab_fault){LAB_FAULT_DUPLICATE, .filter.name = "B"});
    lab_fault_add(world, &(struct lab_fault){LAB_FAULT_DELAY, .filter.name = "C", .delay_us = 900});
    for (const char *const *name = (const char *const[]){"A", "A", "B", "B", "C", "D", NULL}; *name;
         name++)
        pass(*name, 1);
    run_timers();
    assert_string_equal(delivered, "ABBBCD");
    assert_int_equal(world->now_us, 900);
    lab_faults_disarm(world);
    assert_false(lab_failed(world));
}

TEST(every_stock_scenario_is_well_formed)
{
    for (const struct lab_stock *stock = lab_stock; stock->name; stock++) {
        struct lab_script script;
        world = lab_world_create(&(struct lab_options){.is_virtual = true});
        if (!lab_script_load(&script, world, stock->name, &(struct lab_choices){0}))
            fail_msg("%s", world->violations[0]);
        assert_memory_equal(stock->text, "# ", 2);
        lab_script_free(&script);
        lab_world_destroy(world);
    }
}

#define IN_A_WORLD(test) cmocka_unit_test_setup_teardown(test, create_world, destroy_world)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_A_WORLD(timers_fire_by_time_and_then_by_start),
        IN_A_WORLD(a_held_message_blocks_its_own_channel_alone),
        IN_A_WORLD(a_fault_strikes_once),
        cmocka_unit_test(every_stock_scenario_is_well_formed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
