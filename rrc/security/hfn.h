/* The rules for START and for hyper frame numbers (TS 25.331 8.5.8, 8.5.9). */
#ifndef RRC_SECURITY_HFN_H
#define RRC_SECURITY_HFN_H

#include <stdint.h>

#define RRC_START_MAX 0xfffffu

/* A 32-bit COUNT is an HFN above a short sequence number. Each value is the HFN's width. */
enum rrc_hfn_kind {
    RRC_HFN_RLC_AM = 20,
    RRC_HFN_RLC_TM = 24,
    RRC_HFN_RLC_UM = 25,
    RRC_HFN_INTEGRITY = 28,
};

uint32_t rrc_count(enum rrc_hfn_kind kind, uint32_t hfn, uint32_t sn);
uint32_t rrc_count_hfn(enum rrc_hfn_kind kind, uint32_t count);
uint32_t rrc_count_sn(enum rrc_hfn_kind kind, uint32_t count);

/* START in the top 20 bits, zeros below (TS 33.102 6.6.4.1). */
uint32_t rrc_hfn_from_start(enum rrc_hfn_kind kind, uint32_t start);

/* The new START, given the largest COUNT-C or COUNT-I under the domain's keys: its top 20 bits
 * plus 2, but never below `current_start` nor above RRC_START_MAX. */
uint32_t rrc_start_from_count(uint32_t current_start, uint32_t highest_count);

/* The ciphering HFN that RB2 takes in both directions at a relocation: one more than the larger
 * of its two (TS 25.331 8.2.2.3, 8.3.3.3). It stops at the largest 20-bit value. */
uint32_t rrc_hfn_srb2_after_relocation(uint32_t ul_hfn, uint32_t dl_hfn);

#endif
