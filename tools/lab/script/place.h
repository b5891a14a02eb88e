/* The places of a pattern that take one word, such as <duration>. */
#ifndef TOOLS_LAB_SCRIPT_PLACE_H
#define TOOLS_LAB_SCRIPT_PLACE_H

#include "tools/lab/script/script.h"

#define LAB_WANTED_SIZE 160

/*
 * `place` is what stands between the angle brackets. If `word` does not fit it, returns false and
 * says in `wanted` what would.
 */
bool lab_place_read(const struct lab_topology *topology, const char *place, const char *word,
                    struct lab_argument *argument, char wanted[LAB_WANTED_SIZE]);

#endif
