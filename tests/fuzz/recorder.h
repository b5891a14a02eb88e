/*
 * Runs stock scenarios on the lab's virtual clock, and makes seeds of what passes. A program that
 * uses it is linked with RECORDER_WRAPS of tools/make/fuzz.mk.
 */
#ifndef TESTS_FUZZ_RECORDER_H
#define TESTS_FUZZ_RECORDER_H

#include "tests/fuzz/fuzz.h"
#include "tools/lab/subscriber.h"

/* Embed it. */
struct recorder {
    void (*add)(struct recorder *recorder, const struct fuzz_target *target, const uint8_t *data,
                size_t length);
    /* While `add` is given a tape for the engine: what is known of that run. */
    const char *scenario;
    uint32_t sctp_messages;
    struct lab_keys keys[DOMAINS]; /* of its first UE */
};

/* Gives each target's samples, and then what the scenarios yield. Aborts if one of them fails. */
void recorder_run(struct recorder *user);

#endif
