/* The drift RNC: it lends a cell to a UE that another RNC serves. A D-RNTI is a context's slot. */
#ifndef RNC_MOBILITY_DRIFT_H
#define RNC_MOBILITY_DRIFT_H

#include "iur/rnsap.h"
#include "rnc/call/ue.h"

/* Null unless we hold that D-RNTI for that neighbour. */
struct ue *drift_find(const struct rnc *rnc, uint8_t neighbour, uint32_t d_rnti);

/* TS 25.423 8.3.1, 8.3.3. Each returns whether the request fits the context. */
bool drift_link_setup(struct ue *ue, const struct rnsap_decoded *in);
bool drift_link_deletion(struct ue *ue, const struct rnsap_decoded *in);

/* Layer 2 has found or lost the UE. */
void drift_link_restored(struct ue *ue);
void drift_link_failed(struct ue *ue);

/* 8.2.1: a Cell or URA Update with another RNC's U-RNTI. */
void drift_relay_update(struct rnc *rnc, uint8_t worker, const struct config_cell *cell,
                        const struct rrc_message *update, struct per_octets pdu);

/* 8.2.2, 8.4.2 */
void drift_downlink(struct ue *ue, const struct rnsap_downlink_signalling_transfer *transfer);
void drift_release_common(struct ue *ue);

/* Ends the context, and a relocation that was being prepared on it. */
void drift_release(struct ue *ue);

#endif
