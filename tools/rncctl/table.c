#include "tools/rncctl/table.h"

#include <ctype.h>
#include <string.h>

#include "rnc/config/text.h"

#define CELL_SIZE 512
#define KEY_SIZE  32

static bool is_read_in_hex(const char *key)
{
    return strcmp(key, "teid") == 0 || strcmp(key, "core_teid") == 0 || strcmp(key, "u_rnti") == 0;
}

static void format_scalar(const char *key, const json_t *value, char *cell, size_t size)
{
    if (json_is_string(value))
        snprintf(cell, size, "%s", json_string_value(value));
    else if (json_is_integer(value))
        snprintf(cell, size, is_read_in_hex(key) ? "0x%08llx" : "%lld", json_integer_value(value));
    else if (json_is_real(value))
        snprintf(cell, size, "%.1f", json_real_value(value));
    else if (json_is_boolean(value))
        snprintf(cell, size, "%s", json_is_true(value) ? "yes" : "no");
    else if (json_object_get(value, "up"))
        snprintf(cell, size, "%lld of %lld up", json_integer_value(json_object_get(value, "up")),
                 json_integer_value(json_object_get(value, "of")));
    else
        snprintf(cell, size, "-");
}

static int format_cell(const char *key, const json_t *value, char cell[CELL_SIZE])
{
    format_scalar(key, value, cell, CELL_SIZE);
    for (size_t i = 0, used = 0; i < json_array_size(value) && used + 2 < CELL_SIZE; i++) {
        if (i)
            cell[used++] = ',';
        format_scalar(key, json_array_get(value, i), cell + used, CELL_SIZE - used);
        used = strlen(cell);
    }
    text_make_printable(cell);
    return (int)strlen(cell);
}

static size_t split_keys(const char *keys, char names[CTL_TABLE_COLUMNS][KEY_SIZE])
{
    size_t count = 0;

    for (int used; count < CTL_TABLE_COLUMNS && sscanf(keys, "%31s%n", names[count], &used) == 1;
         keys += used)
        count++;
    return count;
}

static void print_cell(const struct ctl_table *table, size_t column, size_t count, const char *text,
                       FILE *out)
{
    const bool is_last = column + 1 == count;
    const int left_width = is_last ? 0 : -table->widths[column];

    fprintf(out, "%*s%s", table->numeric[column] ? table->widths[column] : left_width, text,
            is_last ? "\n" : "  ");
}

static void measure(struct ctl_table *table, size_t column, const char *key, const json_t *rows)
{
    char cell[CELL_SIZE];

    if ((int)strlen(key) > table->widths[column])
        table->widths[column] = (int)strlen(key);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *value = json_object_get(json_array_get(rows, i), key);
        const int width = format_cell(key, value, cell);
        if (width > table->widths[column])
            table->widths[column] = width;
        table->numeric[column] |= json_is_number(value);
    }
}

void ctl_table_print(struct ctl_table *table, const json_t *rows, FILE *out)
{
    char keys[CTL_TABLE_COLUMNS][KEY_SIZE];
    const size_t count = split_keys(table->keys, keys);
    char cell[CELL_SIZE];

    if (json_array_size(rows) == 0)
        return;
    for (size_t column = 0; column < count; column++)
        measure(table, column, keys[column], rows);
    for (size_t column = 0; !table->has_begun && column < count; column++) {
        for (size_t i = 0; i <= strlen(keys[column]); i++)
            cell[i] = (char)(keys[column][i] == '_' ? '-' : toupper(keys[column][i]));
        print_cell(table, column, count, cell, out);
    }
    table->has_begun = true;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        for (size_t column = 0; column < count; column++) {
            format_cell(keys[column], json_object_get(json_array_get(rows, i), keys[column]), cell);
            print_cell(table, column, count, cell, out);
        }
    }
}

void ctl_print_pairs(const json_t *object, const char *keys, FILE *out)
{
    char names[CTL_TABLE_COLUMNS][KEY_SIZE];
    const size_t count = split_keys(keys, names);

    for (size_t i = 0; i < count; i++) {
        char cell[CELL_SIZE];

        format_cell(names[i], json_object_get(object, names[i]), cell);
        for (char *at = names[i]; (at = strchr(at, '_'));)
            *at = '-';
        fprintf(out, "%-18s%s\n", names[i], cell);
    }
}
