#include "tests/support/vectors.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/unit.h"

FILE *vectors_open_file(const char *name)
{
    const char *folder = getenv("RNC_VECTORS");
    char path[PATH_MAX];
    snprintf(path, sizeof(path), "%s/%s", folder ? folder : "", name);
    FILE *file = folder ? fopen(path, "r") : NULL;
    if (!file)
        skip_because("RNC_VECTORS does not name a folder with the test vectors");
    return file;
}

static bool read_row(FILE *file, char *line, size_t size, const char *cells[VECTORS_MAX_COLUMNS])
{
    if (!fgets(line, (int)size, file))
        return false;
    assert_true(strlen(line) < size - 1);
    line[strcspn(line, "\r\n")] = '\0';
    for (size_t i = 0; i < VECTORS_MAX_COLUMNS; i++)
        cells[i] = line ? strsep(&line, "\t") : "";
    return true;
}

void vectors_open(struct vectors *vectors, const char *name)
{
    vectors->file = vectors_open_file(name);
    assert_true(read_row(vectors->file, vectors->header, sizeof(vectors->header), vectors->names));
}

bool vectors_next(struct vectors *vectors)
{
    if (read_row(vectors->file, vectors->row, sizeof(vectors->row), vectors->cells))
        return true;
    fclose(vectors->file);
    return false;
}

const char *vectors_cell(const struct vectors *vectors, const char *column)
{
    for (size_t i = 0; i < VECTORS_MAX_COLUMNS; i++)
        if (strcmp(vectors->names[i], column) == 0)
            return vectors->cells[i];
    fail_msg("the vectors have no column \"%s\"", column);
    return "";
}
