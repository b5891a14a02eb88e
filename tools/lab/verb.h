/*
 * The scenario language is made of tables of verbs, so that a part adds an option, an action or a
 * fault by adding a row. A pattern is words and these places, which fill `arguments` in order:
 *
 *   <ue>        "ue 3" or "ues". The verb runs once for each UE, with `ue` set. Takes no argument.
 *   <node> <rnc> <core> <sgsn> <msc> <ggsn> <bss> <ran>      a node; <core> is an SGSN or MSC, and
 *               <ran> an RNC or BSS
 *   <number>    <duration> in microseconds    <percent> in parts per million    <rate> "500/s"
 *   <cause>     RANAP's, by name or number    <rab> a RAB ID, given as an index into `rabs`
 *   <message>   a message's name, as `text`   <word>    <text> the rest of the line
 *   <hex>       as `octets`, with the length in `number`
 *   <a|b|c>     one of these words; `number` is its place, from 0
 *   [...]       may be left out; the arguments inside are then not `given`. Does not nest.
 *
 *   {"radio delay <duration>", "One-way delay of the air interface.", set_delay},
 *   {"<core> sends Reset to <rnc> [cause <cause>]", "...", send_reset, reset_acknowledged},
 */
#ifndef TOOLS_LAB_VERB_H
#define TOOLS_LAB_VERB_H

#include "tools/lab/world.h"

#define LAB_MAX_ARGUMENTS 12

/* A line may name a node by its part in a UE's life. The verb is given the node all the same. */
enum lab_role {
    LAB_ROLE_NONE,
    LAB_ROLE_SERVING,
    LAB_ROLE_NEXT, /* the RNC after the serving one, in the order of the network line */
    LAB_ROLE_SOURCE,
    LAB_ROLE_TARGET,
};

struct lab_argument {
    bool given;
    uint64_t number;
    const struct lab_node *node;
    const char *text; /* as written; lives as long as the world */
    const uint8_t *octets;
    enum lab_role role;
    bool names_iur; /* a message that passes between RNCs */
};

struct lab_step {
    struct lab_world *world;
    struct lab_subscriber *ue; /* NULL if the line names none */
    struct lab_argument arguments[LAB_MAX_ARGUMENTS];
};

struct lab_verb {
    const char *pattern; /* NULL ends a table */
    const char *help;    /* one sentence, for the manual */
    void (*run)(const struct lab_step *step);
    /* Optional. The scenario waits until this holds, and fails if it never does. */
    bool (*done)(const struct lab_step *step);
};

#endif
