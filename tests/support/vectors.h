/* Test vectors from the folder that $RNC_VECTORS names. */
#ifndef TESTS_SUPPORT_VECTORS_H
#define TESTS_SUPPORT_VECTORS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#define VECTORS_MAX_COLUMNS 16

/* A tab-separated file with a header row. */
struct vectors {
    FILE *file;
    char header[256];
    char row[128 * 1024];
    const char *names[VECTORS_MAX_COLUMNS];
    const char *cells[VECTORS_MAX_COLUMNS];
};

/* These two skip the running test if the variable is not set or the file is not there. */
FILE *vectors_open_file(const char *name);
void vectors_open(struct vectors *vectors, const char *name);

/* Moves to the next row. After the last it closes the file and returns false. */
bool vectors_next(struct vectors *vectors);

/* A cell of the current row. */
const char *vectors_cell(const struct vectors *vectors, const char *column);

#endif
