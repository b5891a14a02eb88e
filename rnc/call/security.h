/* Security Mode Control (TS 25.413 8.18, TS 25.331 8.1.12), and the check of every RRC message. */
#ifndef RNC_CALL_SECURITY_H
#define RNC_CALL_SECURITY_H

#include "rnc/call/iu.h"

/* The RRC sequence number has four bits: a UE that misses more messages loses track of COUNT-I. */
#define SECURITY_MOST_SKIPPED 14

/* Sets of algorithms: bit N is UIA N or UEA N. */
struct algorithms {
    uint16_t integrity;
    uint16_t ciphering;
};

/* What both we and the UE can do. */
struct algorithms security_supported(const struct ue *ue);

/* RANAP numbers UIA1 as 0, and UEA1 as 1. */
#define RANAP_UIA_OFFSET 1
#define RANAP_UEA_OFFSET 0

uint16_t security_permitted(const struct ranap_security *information, unsigned offset);

/* The core's most wanted algorithm among `usable`, by its own number. False if there is none. */
bool security_choose(const struct ranap_security *information, unsigned offset, uint16_t usable,
                     uint8_t *chosen);

void security_mode_command(struct iu *iu, const struct ranap_message *message);

/* After a handover from GSM, which has started ciphering but cannot start this. */
void security_plan_integrity(struct ue *ue, enum domain domain, uint8_t uia,
                             const uint8_t key[RANAP_KEY_OCTETS]);

/* From ue_settle(), for either of the two above. */
void security_begin(struct ue *ue);

void security_take_cipher_times(struct ue *ue, const struct radio_cipher_times *times);
void security_answered(struct ue *ue, const struct rrc_message *answer);

/* Ends the procedure as failed; and the same without a word. Harmless if there is none. */
void security_abandon(struct ue *ue);
void security_discard_change(struct ue *ue);

/* Whether an uplink message may be believed. One that may not is counted. */
bool security_check(struct ue *ue, uint8_t srb, const struct rrc_message *message,
                    const uint8_t *pdu, size_t length);

void security_note_start(struct ue *ue, const struct rrc_start_list *start);

/* Bearer 2's HFNs as the UE has them, which may have missed the order to re-establish it. */
struct radio_hfn security_srb2_hfn(const struct ue *ue);

bool security_is_ciphered(const struct ue *ue, enum domain domain);

/* Gives layer 2 the keys that are in use already, at a relocation's target. */
void security_hand_down_keys(struct ue *ue);

#endif
