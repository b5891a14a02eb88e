/* RRC integrity protection (TS 25.331 8.5.10) on encoded messages, for UTRAN and UE alike.
 *
 * A protected DCCH or CCCH message starts with a presence bit, 32 bits of MAC-I and 4 bits of
 * message SN. Encode it with Integrity Check Info present and any values, then protect it. */
#ifndef RRC_SECURITY_INTEGRITY_H
#define RRC_SECURITY_INTEGRITY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "rrc/security/f9.h"

#define RRC_INTEGRITY_SRBS 5 /* RB0 to RB4 */

/* All zeros means that integrity protection has not started.
 *
 * count_i is HFN << 4 | SN of the LAST message on that SRB in that direction: the last one
 * protected by its sender, the last one accepted by its receiver. The next has count_i + 1. So
 * both ends hold equal values when nothing is in flight, and these are the values that a
 * relocation container carries.
 *
 * After Security Mode Command, a relocation changes `fresh` and perhaps `algorithm`: assign them.
 * To try new settings on a message, check it against a copy. */
struct rrc_integrity {
    enum f9_algorithm algorithm;
    uint8_t ik[F9_KEY_LENGTH];
    uint32_t fresh;
    uint32_t count_i[RRC_INTEGRITY_SRBS][2]; /* [SRB][enum f9_direction] */
    /* Nothing has passed since rrc_integrity_start(), so a receiver accepts count_i itself. */
    bool unused[RRC_INTEGRITY_SRBS][2];
};

enum rrc_integrity_result {
    RRC_INTEGRITY_OK,
    RRC_INTEGRITY_MISSING,   /* the message has no Integrity Check Info */
    RRC_INTEGRITY_DUPLICATE, /* its SN is that of the last one accepted */
    RRC_INTEGRITY_BAD_MAC,
    RRC_INTEGRITY_EXHAUSTED, /* COUNT-I would wrap: new keys are needed */
    RRC_INTEGRITY_INVALID,   /* not started, no such SRB, or a message too short */
};

/* One entry of "SRB specific integrity protection information" in SRNS RELOCATION INFO. */
struct rrc_integrity_srb {
    uint32_t ul_hfn; /* 28 bits */
    uint32_t dl_hfn;
    uint8_t ul_sn; /* 4 bits */
    uint8_t dl_sn;
};

/* Starts protection, as Security Mode Command does: every HFN is loaded from the 20-bit START
 * and every SN is 0, so the first message on each SRB carries SN 1. */
void rrc_integrity_start(struct rrc_integrity *integrity, enum f9_algorithm algorithm,
                         const uint8_t ik[F9_KEY_LENGTH], uint32_t fresh, uint32_t start);

/* Carries on at a relocation target from the source's counts, with the target's FRESH. */
void rrc_integrity_import(struct rrc_integrity *integrity, enum f9_algorithm algorithm,
                          const uint8_t ik[F9_KEY_LENGTH], uint32_t fresh,
                          const struct rrc_integrity_srb srbs[RRC_INTEGRITY_SRBS]);
void rrc_integrity_export(const struct rrc_integrity *integrity,
                          struct rrc_integrity_srb srbs[RRC_INTEGRITY_SRBS]);

/* Passes over `messages` values of COUNT-I, so that none of them is used from this state. A source
 * does so on a copy before exporting, to keep room for what it may still send, and on its own
 * state for a message that the target protected. A receiver follows a jump only if the next
 * message is at most 15 past the last that it accepted. */
void rrc_integrity_skip(struct rrc_integrity *integrity, unsigned srb, enum f9_direction direction,
                        uint32_t messages);

/* Stamps the next SN and the MAC-I into `message`. Changes nothing unless it returns OK. */
enum rrc_integrity_result rrc_integrity_protect(struct rrc_integrity *integrity, unsigned srb,
                                                enum f9_direction direction, uint8_t *message,
                                                size_t length);

/* Verifies a received message. An SN below the last one means the next HFN. Changes nothing
 * unless it returns OK. */
enum rrc_integrity_result rrc_integrity_check(struct rrc_integrity *integrity, unsigned srb,
                                              enum f9_direction direction, const uint8_t *message,
                                              size_t length);

/* The MAC-I of `message` under a given COUNT-I, whatever its MAC and SN fields hold. Returns 0
 * where the two functions above would return INVALID. */
uint32_t rrc_integrity_mac(const struct rrc_integrity *integrity, unsigned srb,
                           enum f9_direction direction, uint32_t count_i, const uint8_t *message,
                           size_t length);

/* The largest COUNT-I of any SRB, for rrc_start_from_count(). */
uint32_t rrc_integrity_highest_count(const struct rrc_integrity *integrity);

/* Erases the key and all else, in a way that the compiler keeps. */
void rrc_integrity_wipe(struct rrc_integrity *integrity);

const char *rrc_integrity_result_name(enum rrc_integrity_result result);

#endif
