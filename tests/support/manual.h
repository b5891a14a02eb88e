/* The parts of the manual that are made from the code's own tables. */
#ifndef TESTS_SUPPORT_MANUAL_H
#define TESTS_SUPPORT_MANUAL_H

#include <stdio.h>

/*
 * Fails the running test unless `page` has exactly what `print` writes between the lines
 * "<!-- begin NAME -->" and "<!-- end NAME -->". With RNC_UPDATE_DOCS set, it rewrites that part.
 */
void manual_check(const char *page, const char *name, void (*print)(FILE *out));

#endif
