#include <stdlib.h>
#include <string.h>

#include "tests/support/manual.h"
#include "tests/support/unit.h"
#include "tools/rncctl/command.h"
#include "tools/rncctl/shell.h"
#include "tools/rncctl/table.h"

static void expect_offers(const char *typed, const char *wanted)
{
    const struct ctl_session session = {.socket = ""};
    const char *words[8];
    char line[100], offered[200] = "";
    size_t count = 0;

    snprintf(line, sizeof(line), "%s", typed);
    for (char *rest = line; rest;)
        words[count++] = strsep(&rest, " ");
    json_t *offers = ctl_completions(&session, count - 1, words, words[count - 1]);
    for (size_t i = 0; i < json_array_size(offers); i++)
        snprintf(offered + strlen(offered), sizeof(offered) - strlen(offered), "%s%s", i ? " " : "",
                 json_string_value(json_array_get(offers, i)));
    json_decref(offers);
    assert_string_equal(offered, wanted);
}

TEST(completion_knows_commands_options_and_choices)
{
    expect_offers("rel", "relocate release reload");
    expect_offers("show c", "cells counters config");
    expect_offers("help tr", "trace");
    expect_offers("switch 001010000000001 cell-", "cell-dch cell-fach cell-pch");
    expect_offers("relocate 001010000000001 b ", "--type --cell");
    expect_offers("relocate 001010000000001 --to b --type h", "hard-handover");
    expect_offers("decode rrc.ul", "rrc.ul.ccch rrc.ul.dcch");
    expect_offers("release ", "");
}

TEST(tables_are_aligned_and_hold_only_plain_text)
{
    json_t *rows = json_loads("[{\"name\":\"a\\u001b\",\"n\":7,\"is_up\":true,\"cells\":[1,2]},"
                              " {\"name\":\"longer\",\"n\":1234,\"is_up\":null,\"cells\":[]}]",
                              0, NULL);
    char text[200] = "";
    FILE *out = fmemopen(text, sizeof(text), "w");

    ctl_table_print(&(struct ctl_table){.keys = "name n is_up cells"}, rows, out);
    fclose(out);
    json_decref(rows);
    assert_string_equal(text, "NAME       N  IS-UP  CELLS\n"
                              "a?         7  yes    1,2\n"
                              "longer  1234  -      -\n");
}

TEST(the_manual_lists_every_command)
{
    manual_check("docs/cli.md", "commands", ctl_print_reference);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(completion_knows_commands_options_and_choices),
        cmocka_unit_test(tables_are_aligned_and_hold_only_plain_text),
        cmocka_unit_test(the_manual_lists_every_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
