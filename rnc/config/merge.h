/* What a reload makes of the running configuration and the file's. */
#ifndef RNC_CONFIG_MERGE_H
#define RNC_CONFIG_MERGE_H

#include "rnc/config/config.h"

/* Takes each difference, such as "[timers] t-drift: 5s -> 2s". Embed it. */
struct config_changes {
    void (*report)(struct config_changes *changes, bool applied, const char *line);
};

/*
 * Brings into `running` what can change with calls up: the live keys, neighbours, and links that
 * come or go. No entry moves. One that goes loses only its name, so that contexts which still
 * refer to it can finish. What is not applied needs a restart.
 */
void config_merge(struct config *running, const struct config *fresh,
                  struct config_changes *changes);

#endif
