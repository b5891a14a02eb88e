/* The configuration as text. */
#ifndef RNC_CONFIG_PRINT_H
#define RNC_CONFIG_PRINT_H

#include <stdio.h>

#include "rnc/config/value.h"

/* Writes "rnc" or "link iur". Returns false for a vacant place. */
bool config_heading(const struct config *config, enum config_section_kind kind, unsigned index,
                    char heading[CONFIG_VALUE_SIZE]);

/* A file that config_parse() reads to the same values, with every default spelled out. */
void config_print(const struct config *config, FILE *out);

/* The manual's tables of keys, in Markdown. */
void config_print_reference(FILE *out);

#endif
