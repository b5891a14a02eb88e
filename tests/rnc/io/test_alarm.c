/* How far a loop has read. The times are made up: no turn here sleeps. */
#include <unistd.h>

#include "rnc/io/alarm.h"
#include "tests/support/unit.h"

#define OVERDUE_US 1

static struct ev_loop *loop;
static struct alarm subject;
static ev_io reader;
static int ends[2];

static void read_one(struct ev_loop *own, ev_io *watcher, int events)
{
    char octet;

    (void)own, (void)events;
    assert_int_equal(read(watcher->fd, &octet, 1), 1);
}

static int begin(void **state)
{
    (void)state;
    loop = ev_loop_new(EVFLAG_AUTO);
    subject = (struct alarm){0};
    assert_true(alarm_open(&subject, loop) && pipe(ends) == 0);
    ev_io_init(&reader, read_one, ends[0], EV_READ);
    ev_set_priority(&reader, EV_MAXPRI); /* as the radio stream has */
    ev_io_start(loop, &reader);
    return 0;
}

static int end(void **state)
{
    (void)state;
    alarm_close(&subject, loop);
    ev_loop_destroy(loop);
    return close(ends[0]) | close(ends[1]);
}

static void fill(size_t turns)
{
    static const char octets[4 * ALARM_CATCH_UP_TURNS];

    assert_int_equal(write(ends[1], octets, turns), turns);
}

static uint64_t heard_after_turn(uint64_t deadline_us, uint64_t now_us)
{
    alarm_run_until(&subject, loop, deadline_us, now_us);
    return subject.heard_until_us;
}

TEST(all_is_heard_once_a_turn_finds_nothing)
{
    assert_int_equal(heard_after_turn(OVERDUE_US, 100), 100);
    fill(2);
    assert_int_equal(heard_after_turn(OVERDUE_US, 200), 100);
    assert_int_equal(heard_after_turn(OVERDUE_US, 300), 100);
    assert_int_equal(heard_after_turn(OVERDUE_US, 400), 400);
}

TEST(the_engines_own_queues_count_as_unread)
{
    assert_int_equal(heard_after_turn(100, 100), 0);
    assert_int_equal(heard_after_turn(OVERDUE_US, 200), 200);
}

TEST(a_flood_delays_timers_and_does_not_stop_them)
{
    fill((size_t)3 * ALARM_CATCH_UP_TURNS);
    for (uint64_t turn = 1; turn < ALARM_CATCH_UP_TURNS; turn++)
        assert_int_equal(heard_after_turn(OVERDUE_US, 1000 + turn), 0);
    for (uint64_t turn = 0; turn < ALARM_CATCH_UP_TURNS; turn++)
        assert_int_equal(heard_after_turn(OVERDUE_US, 2000 + turn), 1001);
    assert_int_equal(heard_after_turn(OVERDUE_US, 3000), 2001);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(all_is_heard_once_a_turn_finds_nothing, begin, end),
        cmocka_unit_test_setup_teardown(the_engines_own_queues_count_as_unread, begin, end),
        cmocka_unit_test_setup_teardown(a_flood_delays_timers_and_does_not_stop_them, begin, end),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
