#include <stdlib.h>

#include "rnc/config/print.h"
#include "rnc/io/config_file.h"
#include "tests/rnc/config/fixture.h"
#include "tests/support/manual.h"

static struct config config, other;

TEST(defaults_fill_what_is_left_out)
{
    parse_valid(BASE PLANE "[neighbour b]\nrnc-id = 2\nlac = 2\n", &config);
    assert_int_equal(config.workers, 1);
    assert_int_equal(config.links[0].port, 2905);
    assert_false(config.links[0].has_routing_context);
    assert_true(config.user_plane.lossless);
    assert_int_equal(config.user_plane.pdcp_window, 65535);
    assert_int_equal(config.security.integrity, 0x6);
    assert_int_equal(config.security.ciphering, 0x7);
    assert_int_equal(config.limits.buffer_bytes, 1 << 30);
    assert_int_equal(config.timer_ms[T_DATA_FWD], 2000);
    assert_false(config.oam.has_metrics);
    assert_false(config.neighbours[0].has_iur);
    assert_string_equal(config.neighbours[0].plmn.mnc, "01");
}

TEST(values_mean_what_they_say)
{
    parse_valid(BASE PLANE "networks = 10.0.0.0/8, 2001:db8::/32, 192.0.2.7\n"
                           "[timers]\nt-drift = 1.5 s\nt-unused = 2min\n"
                           "[limits]\nrab-buffer = 0.5MiB\nbuffer = 8GiB\nmax-ues = 010\n"
                           "[oam]\nmetrics = 9100\nsocket = \"/run/a #1.sock\" # quoted\n"
                           "[radio]\nlisten = [::1]:7000\n"
                           "[neighbour b]\nrnc-id = 0x10\nlac = 2\nmcc = 002\nmnc = 001\n"
                           "link = later\npoint-code = 1-2-3\ncells = 1:10, ; more\n  2:20\n"
                           "[link later]\nrole = ipsp-server\naddress = 127.0.0.12\n",
                &config);
    assert_int_equal(config.user_plane.networks.count, 3);
    assert_int_equal(config.user_plane.networks.items[2].prefix_bits, 32);
    assert_int_equal(config.timer_ms[T_DRIFT], 1500);
    assert_int_equal(config.timer_ms[T_UNUSED], 120000);
    assert_int_equal(config.limits.rab_buffer_bytes, 524288);
    assert_int_equal(config.limits.buffer_bytes, UINT64_C(8) << 30);
    assert_int_equal(config.limits.max_ues, 10);
    assert_memory_equal(config.oam.metrics.address.octets, "\x7f\0\0\1", 4);
    assert_string_equal(config.oam.socket, "/run/a #1.sock");
    assert_int_equal(config.radio.endpoint.address.length, 16);
    assert_int_equal(config.radio.endpoint.port, 7000);
    assert_int_equal(config.neighbours[0].rnc_id, 16);
    assert_string_equal(config.neighbours[0].plmn.mcc, "002");
    assert_string_equal(config.neighbours[0].plmn.mnc, "001");
    assert_int_equal(config.neighbours[0].point_code, 2067);
    assert_int_equal(config.neighbours[0].link, 1);
    assert_int_equal(config.neighbours[0].cells[1].code, 20);
    assert_int_equal(config.links[1].port, 0);
}

TEST(an_untidy_file_reads_like_a_clean_one)
{
    parse_valid(BASE PLANE, &config);
    parse_valid(
        "\ufeff [ RNC ] ; who\r\n\tMCC=\"001\"\r\n  Mnc : '01'  # two\r\nrnc_id\u00a0= 1\r\n"
        "point-code = \u201c101\u201d\r[Sctp]\r\naddress = 127.0.0.11,\r\n"
        "[link   \"iu\"]\r\nrole = ASP\r\naddress = 127.0.0.10\r\n"
        "[core sgsn]\r\ndomain = PS\r\npoint-code = 1\r\nlink = IU\r\n"
        "[cell 011]\r\nlac = 1\r\nscrambling-code = 101\r\n"
        "[user_plane]\r\nlossless = True\r\naddress = 127.0.0.11",
        &other);
    assert_memory_equal(&config, &other, sizeof(config));
}

TEST(utf16_is_read_in_either_order_with_or_without_its_mark)
{
    static const char text[] = BASE PLANE;
    char wide[2 + 2 * sizeof(text)];

    parse_valid(text, &config);
    for (size_t big = 0; big < 2; big++) {
        memset(wide, 0, sizeof(wide));
        wide[big] = '\xff';
        wide[1 - big] = '\xfe';
        for (size_t i = 0; text[i]; i++)
            wide[2 + 2 * i + big] = text[i];
        for (size_t skipped = 0; skipped <= 2; skipped += 2) {
            assert_true(parse_bytes(wide + skipped, 2 * sizeof(text) - skipped, &other));
            assert_memory_equal(&config, &other, sizeof(config));
        }
        assert_false(parse_bytes(wide, 2 * sizeof(text) - 1, &other));
        assert_non_null(strstr(reports, "UTF-16"));
    }
}

TEST(long_lines_are_read_whole_or_refused)
{
    static char text[32768];
    size_t used = (size_t)snprintf(
        text, sizeof(text), BASE PLANE "#%09000d\n[neighbour b]\nrnc-id=2\nlac=2\ncells=", 0);

    for (unsigned i = 0; i < CONFIG_MAX_NEIGHBOUR_CELLS; i++)
        used += (size_t)snprintf(text + used, sizeof(text) - used, "%u:%u, ", 60000 + i, 200 + i);
    parse_valid(text, &config);
    assert_int_equal(config.neighbours[0].cells[63].code, 263);

    used += (size_t)snprintf(text + used, sizeof(text) - used, "\nrac = %05000d\n", 1);
    assert_false(parse_bytes(text, used, &config));
    assert_string_equal(reports, "f.ini:26: the line is too long; keep it within 4095 bytes\n");
}

#define NEIGHBOUR "[neighbour b]\nrnc-id = 2\nlac = 2\n"

/* Each follows BASE PLANE, so it begins at line 21, and gives exactly one report. */
static const struct {
    const char *text, *report;
} faults[] = {
    {"[timers]\nt-data-fwd = 2 secs",
     "22: t-data-fwd: \"2 secs\" is not a duration; write 2s or 2000ms"},
    {"[timers]\nt-data-fwd = 2", "22: t-data-fwd: \"2\" is not a duration"},
    {"[timers]\nt-data-fwd = 0.5ms", "22: t-data-fwd: \"0.5ms\" is not a duration"},
    {"[timers]\nt-data-fwd = 0s", "22: t-data-fwd: \"0s\" is out of range; write 1ms to 24h"},
    {"[timers]\nt-rrc = 18446744073709552s", "22: t-rrc: \"18446744073709552s\" is out of range"},
    {"[timers]\nt-data-fdw = 2s",
     "22: t-data-fdw: no such key in [timers]; did you mean t-data-fwd?"},
    {"[timers]\nt-sccp-iar = 1s", "22: t-sccp-iar: idle connections would be released"},
    {"[timer]\nt-rrc = 1s", "21: timer: no such section; did you mean [timers]?"},
    {"[timers", "21: \"[timers\" is not understood"},
    {"[timers] t-rrc = 1s", "21: \"[timers] t-rrc = 1s\" is not understood"},
    {"[timers x]", "21: timers: this section takes no name; write [timers]"},
    {"[link]", "21: link: say which one; write [link NAME]"},
    {"[cell 11]", "21: cell 11: line 15 has this section already"},
    {"lossless", "21: \"lossless\" is not understood; write KEY = VALUE"},
    {"lossless = maybe", "21: lossless: \"maybe\" is not known; write yes or no"},
    {"lossless =", "21: lossless: \"\" is empty; write yes or no"},
    {"address = ::1", "21: address: line 20 has set it already"},
    {"workers = 2", "21: workers: no such key in [user-plane]; it belongs in [rnc]"},
    {"pdcp-window = 1000", "21: pdcp-window: PDCP has no window of 1000"},
    {"rtp-ports = 2001-3000", "21: rtp-ports: \"2001-3000\" begins with an odd port"},
    {"networks = 10.0.0.0/33", "21: networks: \"10.0.0.0/33\" is not a network"},
    {"[rnc]\nworkers = 17", "22: workers: \"17\" is out of range; write 1 to 16"},
    {"[rnc]\nworkers = -1", "22: workers: \"-1\" is not a whole number"},
    {"[rnc]\nname = \033[2J", "22: name: \"?[2J\" is not a name"},
    {"[limits]\nmax-ues = 1,000", "22: max-ues: \"1,000\" is not a whole number"},
    {"[security]\nintegrity = uia0",
     "22: integrity: \"uia0\" is not known; write uia1 and/or uia2"},
    {"[radio]\nlisten = 192.0.2.1:7000", "21: peers: the default admits only loopback"},
    {"[radio]\nlisten = 127.0.0.1", "22: listen: \"127.0.0.1\" is not ADDRESS:PORT"},
    {"[link x]\nrole = asp", "21: address: missing from [link x]"},
    {"[link x]\nrole = asp\nadress = ::1",
     "23: adress: no such key in [link]; did you mean address?"},
    {"[link x]\nrole = asp\naddress = ::1", "23: address: [sctp] address has none of this IP"},
    {"[link x]\nrole = asp\naddress = 0.0.0.0", "23: address: \"0.0.0.0\" names no single host"},
    {"[core b]\ndomain = ps\npoint-code = 1\nlink = iu", "23: point-code: [core sgsn] has it too"},
    {"[core b]\ndomain = cs\npoint-code = 101\nlink = iu", "23: point-code: 101 is our own"},
    {"[core b]\ndomain = cs\npoint-code = 2\nlink = ui",
     "24: link: \"ui\" is not a link; did you mean iu?"},
    {"[core b]\ndomain = cs\npoint-code = 2\nlink = iu\nnri = 4",
     "25: nri: 4 does not fit in 0 bits"},
    {"[neighbour b]\nlac = 2", "21: rnc-id: missing from [neighbour b]"},
    {"[neighbour b]\nlac = 2\nrnc-id = 1", "23: rnc-id: 1 is our own"},
    {NEIGHBOUR "mnc = 1", "24: mnc: \"1\" is not 2 or 3 digits; write it with its leading zeros"},
    {NEIGHBOUR "link = iu", "24: link: Iur needs both link and point-code; add point-code"},
    {NEIGHBOUR "cells = 5:101", "24: cells: [cell 11] uses code 101 too"},
    {NEIGHBOUR "kind = gsm", "21: cells: a GSM neighbour is named by its cells"},
    {NEIGHBOUR "[neighbour c]\nrnc-id = 2\nlac = 3", "25: rnc-id: [neighbour b] has it too"},
    {NEIGHBOUR "link = iu\npoint-code = 1\n[link x]\nrole = asp\naddress = 127.0.0.9\n"
               "[core m]\ndomain = cs\npoint-code = 1\nlink = x",
     "31: point-code: it is reached through link iu too"},
};

TEST(each_fault_is_named_with_its_line_and_remedy)
{
    for (size_t i = 0; i < sizeof(faults) / sizeof(faults[0]); i++) {
        char text[1024];
        const int length = snprintf(text, sizeof(text), BASE PLANE "%s", faults[i].text);

        assert_false(parse_bytes(text, (size_t)length, &config));
        if (strstr(reports, faults[i].report) != reports + strlen("f.ini:") ||
            strchr(reports, '\n')[1])
            fail_msg("wanted %s\ngot %s", faults[i].report, reports);
    }
}

TEST(every_fault_is_reported_at_once)
{
    static const char text[] = "x = 1\n" BASE "oops\n[oam]\nlog-level = loud\n";

    assert_false(parse_bytes(text, strlen(text), &config));
    assert_non_null(strstr(reports, "f.ini:1: x: no section has begun"));
    assert_non_null(strstr(reports, "f.ini:20: \"oops\""));
    assert_non_null(strstr(reports, "f.ini:22: log-level:"));
    assert_non_null(strstr(reports, "f.ini: address: missing from [user-plane]"));
}

TEST(one_section_too_many_names_the_limit)
{
    static char text[8192] = BASE PLANE;

    for (unsigned i = 0; i <= CONFIG_MAX_NEIGHBOURS; i++)
        snprintf(text + strlen(text), 64, "[neighbour n%u]\nrnc-id = %u\nlac = 1\n", i, i + 2);
    assert_false(parse_bytes(text, strlen(text), &config));
    assert_string_equal(reports, "f.ini:117: neighbour n32: one too many; an RNC has at most 32\n");
}

TEST(a_damaged_file_is_valid_or_explained)
{
    static const char damage[] = "\0\n[]=,:\"-9\xff";
    char text[] = BASE PLANE NEIGHBOUR "cells = 1:2, 3:4\n[timers]\nt-rrc = 1.5s\n";

    for (size_t at = 0; at < sizeof(text) - 1; at++) {
        const char kept = text[at];
        for (size_t i = 0; i < sizeof(damage) - 1; i++) {
            text[at] = damage[i];
            const bool valid = parse_bytes(text, i ? sizeof(text) - 1 : at + 1, &config);
            assert_int_equal(valid, reports[0] == '\0');
        }
        text[at] = kept;
    }
}

TEST(the_examples_are_valid_and_print_as_they_parse)
{
    static const char *const paths[] = {"docs/examples/rnc-a.ini", "docs/examples/rnc-b.ini"};

    for (size_t i = 0; i < 2; i++) {
        char *text = NULL;
        size_t length = 0;
        FILE *out = open_memstream(&text, &length);

        assert_true(config_file_read(paths[i], &config, &(struct config_errors){collect}));
        config_print(&config, out);
        fclose(out);
        parse_valid(text, &other);
        free(text);
        assert_memory_equal(&config, &other, sizeof(config));
    }
}

TEST(the_manual_lists_every_key)
{
    manual_check("docs/configuration.md", "keys", config_print_reference);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_fill_what_is_left_out),
        cmocka_unit_test(values_mean_what_they_say),
        cmocka_unit_test(an_untidy_file_reads_like_a_clean_one),
        cmocka_unit_test(utf16_is_read_in_either_order_with_or_without_its_mark),
        cmocka_unit_test(long_lines_are_read_whole_or_refused),
        cmocka_unit_test(each_fault_is_named_with_its_line_and_remedy),
        cmocka_unit_test(every_fault_is_reported_at_once),
        cmocka_unit_test(one_section_too_many_names_the_limit),
        cmocka_unit_test(a_damaged_file_is_valid_or_explained),
        cmocka_unit_test(the_examples_are_valid_and_print_as_they_parse),
        cmocka_unit_test(the_manual_lists_every_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
