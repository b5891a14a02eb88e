#include "tests/support/unit.h"
#include "tools/lab/report/page.h"

static void expect_markup(const char *text, const char *wanted)
{
    char markup[200] = "";
    FILE *out = fmemopen(markup, sizeof(markup), "w");

    lab_markup_text(text, out);
    fclose(out);
    assert_string_equal(markup, wanted);
}

TEST(text_stays_text)
{
    expect_markup("<a b='c'>&\"\n", "&#60;a b=&#39;c&#39;&#62;&#38;&#34;\n");
    expect_markup("\xc3\xa9 \xe2\x82\xac \xf0\x9f\x93\xb1",
                  "\xc3\xa9 \xe2\x82\xac \xf0\x9f\x93\xb1");
}

TEST(what_is_not_text_is_replaced)
{
    expect_markup("\x1b\x7f\xff", "&#xfffd;&#xfffd;&#xfffd;");
    expect_markup("\xc0\xbc", "&#xfffd;&#xfffd;");             /* an overlong < */
    expect_markup("\xed\xa0\x80", "&#xfffd;&#xfffd;&#xfffd;"); /* a surrogate */
    expect_markup("\xe2<", "&#xfffd;&#60;");
    expect_markup("\xf0\x9f", "&#xfffd;&#xfffd;");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_stays_text),
        cmocka_unit_test(what_is_not_text_is_replaced),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
