/* The files of tools/lab/scenarios, which the build compiles in. */
#ifndef TOOLS_LAB_SCRIPT_STOCK_H
#define TOOLS_LAB_SCRIPT_STOCK_H

struct lab_stock {
    const char *name; /* NULL ends the table */
    const char *text; /* its first line is a comment that says what it shows */
};

extern const struct lab_stock lab_stock[];

/* NULL if there is none. */
const struct lab_stock *lab_stock_find(const char *name);

#endif
