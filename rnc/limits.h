/*
 * Limits that a flood meets many times a second, or that a worker meets. They are counted where
 * they are met, and each gets at most one log line a second, with the count since its last.
 */
#ifndef RNC_LIMITS_H
#define RNC_LIMITS_H

#include "iu/per/arena.h"
#include "iu/sigtran/sigtran.h"
#include "rnc/base/counters.h"

struct rnc;

struct limit_log {
    uint64_t quiet_until_us;
    uint64_t counted[COUNTERS]; /* as far as the log has told */
    uint64_t sigtran_counted[SIGTRAN_ERROR_COUNT];
};

/* Counts it, for the control thread. A worker has worker_meets_limit(). */
void limit_met(struct rnc *rnc, enum counter counter);

/* For any error of the signalling stack, which has counted it. */
void limit_note_sigtran(struct rnc *rnc, enum sigtran_error error);

/* For the arena of a message that did not decode. */
void limit_note_arena(struct rnc *rnc, const struct per_arena *arena);

/* Writes the lines that are due, and says when to do so again. */
uint64_t limit_log_run(struct rnc *rnc);

#endif
