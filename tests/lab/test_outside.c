/* The parts of a run with outside nodes or --tun that need neither. `make interop` runs the rest.
 */
#include "tests/support/unit.h"
#include "tools/lab/radio/usim.h"
#include "tools/lab/script/script.h"
#include "tools/lab/tun/parts.h"

static void reply(struct tun_ping *ping, unsigned sequence, const char *remark)
{
    char line[100];

    snprintf(line, sizeof(line), "64 bytes from 192.0.2.1: icmp_seq=%u ttl=64 time=18.5 ms%s",
             sequence, remark);
    tun_ping_read_line(ping, line);
}

TEST(ping_is_judged_by_its_replies)
{
    struct tun_ping ping = {.highest = 65533, .answered = 65533};

    reply(&ping, 65535, "");
    reply(&ping, 65535, " (DUP!)");
    reply(&ping, 65534, "");
    reply(&ping, 1, "");
    tun_ping_read_line(&ping, "From 10.64.0.1 icmp_seq=2 Destination Host Unreachable");
    assert_int_equal(ping.highest, 65537);
    assert_int_equal(ping.highest - ping.answered, 1);
    assert_int_equal(ping.duplicated, 1);
    assert_int_equal(ping.reordered, 1);
}

/* With a RAND of zeros, XDOUT is K. SQN is 1, and AMF is 0x8000. */
TEST(the_usim_answers_only_its_own_network)
{
    struct nas_challenge challenge = {
        .autn = {3, 4, 5, 6, 7, 9, 0x80, 0, 0, 1, 2, 3, 4, 4, 0x86, 7}};
    uint8_t res[NAS_RES_OCTETS];
    struct lab_keys keys;

    assert_true(usim_authenticate(&challenge, res, &keys));
    assert_int_equal(res[15], 15);
    assert_int_equal(keys.ck[15], 0);
    assert_int_equal(keys.ik[15], 1);
    challenge.autn[15] ^= 1;
    assert_false(usim_authenticate(&challenge, res, &keys));
}

static void assert_refused(struct lab_options options, const char *first, const char *second,
                           const char *remedy)
{
    const char *const lines[] = {first, second};
    struct lab_world *world = lab_world_create(&options);
    struct lab_script script;

    assert_false(lab_script_load(&script, world, "srns",
                                 &(struct lab_choices){.extra_lines = lines, .extra_count = 2}));
    assert_non_null(strstr(world->violations[0], remedy));
    lab_script_free(&script);
    lab_world_destroy(world);
}

TEST(what_cannot_work_is_refused_before_anything_starts)
{
    const struct lab_options real = {0};

    assert_refused((struct lab_options){.is_virtual = true, .tun = true}, "", "", "--virtual");
    assert_refused(real, "addresses are in 10.0.0.0", "", "keeps to loopback");
    assert_refused(real, "network rnc-a rnc-b sgsn ggsn stp", "", "addresses are in");
    assert_refused(real, "addresses are in 127.0.1.0", "the core is outside", "the lab's core");
    assert_refused(real, "signalling has two paths", "addresses are ipv6", "IPv4 only");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ping_is_judged_by_its_replies),
        cmocka_unit_test(the_usim_answers_only_its_own_network),
        cmocka_unit_test(what_cannot_work_is_refused_before_anything_starts),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
