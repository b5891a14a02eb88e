/* The input of the engine's target: a configuration, and then all that reached one RNC. */
#ifndef TESTS_FUZZ_TAPE_H
#define TESTS_FUZZ_TAPE_H

#include "iu/address.h"
#include "iu/sigtran/sccp.h"
#include "tests/fuzz/fuzz.h"

#define TAPE_MAX_DELAY_US 0x3ffffff
#define TAPE_MAX_DATA     8192

enum tape_kind {
    TAPE_CONFIG,  /* the first, and no other */
    TAPE_LINK_UP, /* `port` streams */
    TAPE_LINK_DOWN,
    TAPE_SCTP, /* on stream `port` */
    TAPE_RADIO_UP,
    TAPE_RADIO_DOWN,
    TAPE_FRAME,
    TAPE_SIGNED_FRAME, /* RRC that is given a good MAC-I, as by a UE with the key */
    TAPE_DATAGRAM,     /* to `port`, from `from` */
    TAPE_OAM,
    TAPE_NO_MEMORY, /* allocation number `port` from here fails */
    TAPE_KINDS,
};

struct tape_record {
    enum tape_kind kind;
    uint8_t index; /* of the link or the worker */
    uint16_t port;
    uint32_t delay_us; /* since the record before */
    struct ip_address from;
    const uint8_t *data;
    size_t length;
};

/* Reads the record at `*at` and moves past it. False at the end. */
bool tape_read(const uint8_t *tape, size_t length, size_t *at, struct tape_record *record);

/* Writes a record at `*at` and moves past it. False, with nothing written, if it does not fit. */
bool tape_write(uint8_t *tape, size_t capacity, size_t *at, const struct tape_record *record);

/* The SCCP message in an M3UA DATA message. False if there is none. */
bool tape_find_sccp(const uint8_t *m3ua, size_t length, struct sccp_octets *sccp);

struct stand_watcher;

/* Returns how many SCTP messages the engine sent before the tape ended. `watcher` may be null. */
uint32_t tape_play(const uint8_t *tape, size_t length, struct stand_watcher *watcher);

/* Changes bytes as LLVMFuzzerMutate() does. */
typedef size_t tape_scrambler(uint8_t *data, size_t length, size_t capacity);

/*
 * Changes, repeats, moves, drops or adds one record, and mends the layers around a changed message.
 * `donor` may be null; otherwise a record is taken from it. Returns the new length.
 */
struct tape_mutation {
    uint64_t random_state;
    tape_scrambler *scramble;
    const uint8_t *donor;
    size_t donor_length;
};

size_t tape_mutate(struct tape_mutation *mutation, const uint8_t *tape, size_t length, uint8_t *out,
                   size_t capacity);

#endif
