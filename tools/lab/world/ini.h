/* Writes an RNC's configuration file from the topology and the scenario's overrides. */
#ifndef TOOLS_LAB_WORLD_INI_H
#define TOOLS_LAB_WORLD_INI_H

#include "tools/lab/world.h"

struct lab_setting {
    const struct lab_node *rnc; /* NULL for every one */
    char section[64];
    char key[48];
    char value[160];
    const char *place; /* of the scenario's line, if it comes from one */
};

struct lab_overrides {
    struct lab_setting *settings;
    size_t count;
};

struct lab_ini {
    char *text;
    size_t length;
    struct config *config; /* what config_parse() makes of it */
};

/* A later one wins. The section "neighbours" stands for each [neighbour NAME] of an RNC. */
void lab_overrides_add(struct lab_overrides *overrides, const struct lab_setting *setting);
void lab_overrides_free(struct lab_overrides *overrides);

/* The links come in the topology's order. False after a violation. Free it in either case. */
bool lab_ini_make(struct lab_world *world, const struct lab_node *rnc, struct lab_ini *ini);
void lab_ini_free(struct lab_ini *ini);

/* The path of one of the RNC's files, such as its "oam" socket. Returns `path`. */
const char *lab_rnc_path(const struct lab_world *world, const struct lab_node *rnc,
                         const char *suffix, char path[CONFIG_PATH_SIZE]);

#endif
