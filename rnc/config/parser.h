/* What the parser and its cross-checks share: where in the file each thing was said. */
#ifndef RNC_CONFIG_PARSER_H
#define RNC_CONFIG_PARSER_H

#include "rnc/config/keys.h"

#define CONFIG_MAX_PLACES                                                                          \
    (CONFIG_SECTIONS + CONFIG_MAX_LINKS + CONFIG_MAX_CORES + CONFIG_MAX_CELLS +                    \
     CONFIG_MAX_NEIGHBOURS)

/* One section as the file has it. A line of 0 means that it is absent. */
struct config_place {
    enum config_section_kind kind;
    unsigned index;
    char heading[2 * CONFIG_NAME_SIZE]; /* "link iur" */
    unsigned line;
    unsigned key_lines[CONFIG_MAX_SECTION_KEYS];
    bool meant[CONFIG_MAX_SECTION_KEYS]; /* it is there, but misspelt */
    bool faulty; /* its values cannot be trusted, so cross-checks pass over it */
};

struct config_parser {
    const char *file_name;
    struct config *config;
    struct config_errors *errors;
    unsigned faults;

    bool declaring; /* the first pass, which only learns the links' names */
    unsigned line;
    bool in_section;
    struct config_place *current; /* NULL in a section that was refused */

    /* A section that is not repeated has the place that its kind numbers. The others follow. */
    unsigned place_count;
    struct config_place places[CONFIG_MAX_PLACES];
};

/* Reports "FILE:LINE: SUBJECT: text". `line` may be 0, and `subject` NULL. */
__attribute__((format(printf, 4, 5))) void config_fault(struct config_parser *parser, unsigned line,
                                                        const char *subject, const char *format,
                                                        ...);

/* The line that gives this key, or 0. */
unsigned config_key_line(const struct config_place *place, const char *key);

/* Fills in the defaults that depend on other keys, and checks the keys against one another. */
void config_cross_check(struct config_parser *parser);

#endif
