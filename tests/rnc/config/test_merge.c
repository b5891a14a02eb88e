#include "rnc/config/merge.h"
#include "tests/rnc/config/fixture.h"

#define LINK(name, host) "[link " name "]\nrole = ipsp-client\naddress = 127.0.0." host "\n"
#define PEER(name, id)                                                                             \
    "[neighbour " name "]\nlac = 1\nrnc-id = " id "\npoint-code = " id "\nlink = " name "\n"

static struct config running, fresh;

static void note(struct config_changes *changes, bool applied, const char *line)
{
    (void)changes;
    snprintf(reports + strlen(reports), sizeof(reports) - strlen(reports), "%s %s\n",
             applied ? "now" : "restart", line);
}

static void reload(const char *text)
{
    parse_valid(text, &fresh);
    config_merge(&running, &fresh, &(struct config_changes){note});
}

TEST(the_same_file_changes_nothing)
{
    parse_valid(BASE PLANE LINK("b", "2") PEER("b", "2"), &running);
    reload(BASE PLANE LINK("b", "2") PEER("b", "2"));
    assert_string_equal(reports, "");
    assert_memory_equal(&running, &fresh, sizeof(running));
}

TEST(live_keys_apply_and_the_others_are_named)
{
    parse_valid(BASE PLANE, &running);
    reload(BASE PLANE "[rnc]\nworkers = 2\n[timers]\nt-drift = 2s\n[limits]\nmax-rabs = 5\n"
                      "[cell 12]\nlac = 1\nscrambling-code = 7\n");
    assert_string_equal(reports, "restart [rnc] workers: 1 -> 2\n"
                                 "restart [cell 12]: added\n"
                                 "now [timers] t-drift: 5s -> 2s\n"
                                 "now [limits] max-rabs: 262144 -> 5\n");
    assert_int_equal(running.workers, 1);
    assert_int_equal(running.cell_count, 1);
    assert_int_equal(running.timer_ms[T_DRIFT], 2000);
    assert_int_equal(running.limits.max_rabs, 5);
}

TEST(entries_keep_their_places)
{
    parse_valid(BASE PLANE LINK("b", "2") LINK("c", "3") PEER("b", "2") PEER("c", "3"), &running);
    reload(LINK("d", "4") LINK("c", "3") BASE PLANE PEER("d", "4") PEER("c", "3") "rac = 9\n");
    assert_string_equal(reports, "now [link d]: added\n"
                                 "now [neighbour b]: removed\n"
                                 "now [neighbour d]: added\n"
                                 "now [neighbour c] rac: 0 -> 9\n"
                                 "now [link b]: removed\n");
    assert_string_equal(running.neighbours[0].name, "");
    assert_int_equal(running.neighbours[0].rnc_id, 2);
    assert_int_equal(running.neighbours[1].rac, 9);
    assert_int_equal(running.neighbours[1].link, 2);
    assert_string_equal(running.neighbours[2].name, "d");
    assert_int_equal(running.neighbours[2].link, 3);
    assert_string_equal(running.links[1].name, "");
    assert_string_equal(running.links[3].name, "d");
    assert_int_equal(running.cores[0].link, 0);
}

TEST(a_link_stays_while_a_running_core_needs_it)
{
    parse_valid(BASE PLANE LINK("cs", "2") "[core msc]\ndomain = cs\npoint-code = 2\nlink = cs\n",
                &running);
    reload(BASE PLANE);
    assert_string_equal(reports, "restart [core msc]: removed\nrestart [link cs]: removed\n");
    assert_string_equal(running.links[1].name, "cs");
}

TEST(places_are_used_again_once_the_table_is_full)
{
    parse_valid(BASE PLANE, &running);
    for (unsigned i = 0; i < 2 * CONFIG_MAX_LINKS; i++) {
        reload(i % 2 ? BASE PLANE LINK("b", "2") PEER("b", "2")
                     : BASE PLANE LINK("c", "3") PEER("c", "3"));
        assert_null(strstr(reports, "restart"));
    }
    assert_string_equal(running.links[running.neighbours[0].link].name, "b");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_same_file_changes_nothing),
        cmocka_unit_test(live_keys_apply_and_the_others_are_named),
        cmocka_unit_test(entries_keep_their_places),
        cmocka_unit_test(a_link_stays_while_a_running_core_needs_it),
        cmocka_unit_test(places_are_used_again_once_the_table_is_full),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
