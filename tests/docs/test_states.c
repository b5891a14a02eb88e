/* docs/states.md is drawn from the tables that the two state machines run on. */
#include <string.h>

#include "rnc/reloc/reloc.h"
#include "tests/support/manual.h"
#include "tests/support/unit.h"

typedef bool row_reader(unsigned row, struct reloc_transition *transition);

static bool same_arrow(const struct reloc_transition *a, const struct reloc_transition *b)
{
    return strcmp(a->from, b->from) == 0 && strcmp(a->to, b->to) == 0;
}

static bool is_drawn_already(row_reader *read, unsigned row, const struct reloc_transition *arrow)
{
    struct reloc_transition earlier;

    while (row > 0 && read(--row, &earlier))
        if (same_arrow(&earlier, arrow))
            return true;
    return false;
}

/* In Mermaid. The events between the same two states share an arrow. */
static void print_diagram(row_reader *read, FILE *out)
{
    struct reloc_transition arrow, other;

    assert_true(read(0, &arrow));
    fprintf(out, "```mermaid\nstateDiagram-v2\n    [*] --> %s\n", arrow.from);
    for (unsigned row = 0; read(row, &arrow); row++) {
        if (is_drawn_already(read, row, &arrow))
            continue;
        fprintf(out, "    %s --> %s: %s", arrow.from, arrow.to, arrow.event);
        for (unsigned later = row + 1; read(later, &other); later++)
            if (same_arrow(&other, &arrow))
                fprintf(out, ", %s", other.event);
        fputc('\n', out);
    }
    fputs("```\n", out);
}

static void print_source(FILE *out)
{
    print_diagram(source_transition, out);
}

static void print_target(FILE *out)
{
    print_diagram(target_transition, out);
}

TEST(the_manual_draws_every_transition)
{
    manual_check("docs/states.md", "source", print_source);
    manual_check("docs/states.md", "target", print_target);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_manual_draws_every_transition),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
