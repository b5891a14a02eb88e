#include "tests/support/manual.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/unit.h"

#define MAX_PAGE (1 << 20)

static char *read_page(const char *page)
{
    FILE *file = fopen(page, "r");
    char *text = calloc(MAX_PAGE + 1, 1);

    assert_non_null(file);
    assert_non_null(text);
    assert_in_range(fread(text, 1, MAX_PAGE, file), 1, MAX_PAGE - 1);
    fclose(file);
    return text;
}

static void print_page(const char *text, const char *name, void (*print)(FILE *out), FILE *out)
{
    char begin[80], end[80];

    snprintf(begin, sizeof(begin), "<!-- begin %s -->\n", name);
    snprintf(end, sizeof(end), "<!-- end %s -->\n", name);
    const char *from = strstr(text, begin);
    const char *to = from ? strstr(from, end) : NULL;

    assert_non_null(to);
    fprintf(out, "%.*s%s\n", (int)(from - text), text, begin);
    print(out);
    fprintf(out, "\n%s", to);
}

void manual_check(const char *page, const char *name, void (*print)(FILE *out))
{
    const bool updating = getenv("RNC_UPDATE_DOCS");
    char *text = read_page(page);
    char *fresh = NULL;
    size_t length = 0;
    FILE *out = updating ? fopen(page, "w") : open_memstream(&fresh, &length);

    assert_non_null(out);
    print_page(text, name, print, out);
    assert_int_equal(fclose(out), 0);

    const bool is_stale = fresh && strcmp(text, fresh) != 0;
    free(text);
    free(fresh);
    if (is_stale)
        fail_msg("%s: \"%s\" is stale; run `make docs`", page, name);
}
