/* Cell Update and URA Update, as serving RNC (TS 25.331 8.3.1). */
#ifndef RNC_MOBILITY_UPDATE_H
#define RNC_MOBILITY_UPDATE_H

#include "iur/rnsap.h"
#include "rnc/call/ue.h"

/* Of either message. */
uint32_t update_u_rnti(const struct rrc_message *update);
struct ue_camp update_camp(const struct rrc_message *update, uint8_t neighbour, uint16_t cell,
                           uint16_t ura);

void update_in_own_cell(struct rnc *rnc, uint8_t worker, const struct config_cell *cell,
                        const struct rrc_message *update, struct per_octets pdu);
void update_in_drift_cell(struct rnc *rnc, uint8_t neighbour,
                          const struct rnsap_uplink_signalling_transfer *transfer);

/* From ue_settle(): answers an update that no relocation is going to answer. */
void update_confirm_without_relocation(struct ue *ue);

/* UTRAN Mobility Information Confirm, for the C-RNTI that the answer gave. */
void update_confirmed(struct ue *ue, const struct rrc_message *answer);

/* RRC Connection Release on CCCH: for a UE of ours, and for one that we know nothing of. */
void update_answer_with_release(struct ue *ue, enum rrc_release_cause cause);
void update_release_unknown(struct rnc *rnc, uint8_t worker, uint16_t cell, uint32_t u_rnti);

#endif
