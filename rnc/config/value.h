/* One key's value: from text into its field, and back. `section` is the section's struct. */
#ifndef RNC_CONFIG_VALUE_H
#define RNC_CONFIG_VALUE_H

#include <stdio.h>

#include "rnc/config/keys.h"

#define CONFIG_FAULT_SIZE 256
#define CONFIG_VALUE_SIZE 1024

/* Changes `text`. False, with "cause; remedy" in `fault`. A link's name must be known already. */
bool config_value_read(const struct config *config, const struct config_key *key, char *text,
                       uint8_t *section, char fault[CONFIG_FAULT_SIZE]);

/* The value as config_value_read() takes it, or "" if there is none. Returns `text`. */
const char *config_value_format(const struct config *config, const struct config_key *key,
                                const uint8_t *section, char text[CONFIG_VALUE_SIZE]);

/* What the key takes, in a few words. Returns `text`. */
const char *config_value_describe(const struct config_key *key, char text[CONFIG_VALUE_SIZE]);

#endif
