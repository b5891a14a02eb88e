/* A small valid configuration, and a parser whose reports can be read back. */
#ifndef TESTS_RNC_CONFIG_FIXTURE_H
#define TESTS_RNC_CONFIG_FIXTURE_H

#include <stdio.h>
#include <string.h>

#include "rnc/config/config.h"
#include "tests/support/unit.h"

/* 18 lines. */
#define BASE                                                                                       \
    "[rnc]\nmcc = 001\nmnc = 01\nrnc-id = 1\npoint-code = 101\n"                                   \
    "[sctp]\naddress = 127.0.0.11\n"                                                               \
    "[link iu]\nrole = asp\naddress = 127.0.0.10\n"                                                \
    "[core sgsn]\ndomain = ps\npoint-code = 1\nlink = iu\n"                                        \
    "[cell 11]\nlac = 1\nscrambling-code = 101\n"                                                  \
    "\n"
#define PLANE "[user-plane]\naddress = 127.0.0.11\n"

static char reports[65536];

static inline void collect(struct config_errors *errors, const char *line)
{
    (void)errors;
    snprintf(reports + strlen(reports), sizeof(reports) - strlen(reports), "%s\n", line);
}

static inline bool parse_bytes(const char *text, size_t length, struct config *config)
{
    reports[0] = '\0';
    return config_parse("f.ini", text, length, config, &(struct config_errors){collect});
}

static inline void parse_valid(const char *text, struct config *config)
{
    const bool valid = parse_bytes(text, strlen(text), config);
    assert_string_equal(reports, "");
    assert_true(valid);
}

#endif
