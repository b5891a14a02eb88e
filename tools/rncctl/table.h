/* JSON objects as aligned text. */
#ifndef TOOLS_RNCCTL_TABLE_H
#define TOOLS_RNCCTL_TABLE_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

#define CTL_TABLE_COLUMNS 16

/* Start it with `keys` alone: the members to show, with spaces between them. */
struct ctl_table {
    const char *keys;
    bool has_begun;
    int widths[CTL_TABLE_COLUMNS];
    bool numeric[CTL_TABLE_COLUMNS];
};

/* Prints an array of objects, under a heading the first time that there are any. */
void ctl_table_print(struct ctl_table *table, const json_t *rows, FILE *out);

/* One line for each of these members of an object. */
void ctl_print_pairs(const json_t *object, const char *keys, FILE *out);

#endif
