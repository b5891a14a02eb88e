/* The radio port and RRC, from the control thread. */
#ifndef RNC_CALL_UU_H
#define RNC_CALL_UU_H

#include "rnc/call/ue.h"

/* Fills in the context's name and sends the frame on its stream. */
void uu_frame(struct ue *ue, struct radio_frame *frame);

/* Add to and remove from the UE's links, and tell layer 2. */
void uu_add_link(struct ue *ue, const struct ue_link *link);
void uu_remove_link(struct ue *ue, const struct ue_link *link);

/* Gives the UE a new uplink scrambling code and a link in its cell, and describes them for RRC. */
void uu_add_first_link(struct ue *ue, struct rrc_radio *radio);

/* The UE is on its cell's common channels, and answers to this U-RNTI. */
void uu_use_common_channels(struct ue *ue, uint32_t u_rnti);

/* With the HFNs that the context holds. */
void uu_establish_srbs(struct ue *ue);
/* Re-establishes its RLC, which counts from the START that the UE has sent last. */
void uu_restart_srb(struct ue *ue, enum srb srb);

/*
 * Encodes a message for a bearer, with integrity protection if that has started. Returns its
 * length, or 0 after a failure, which is counted.
 */
size_t uu_encode(struct ue *ue, enum srb srb, struct rrc_message *message,
                 uint8_t pdu[RRC_MAX_PDU_OCTETS]);

/* The same, under a configuration of its own; none if `integrity` is null or has not started. */
size_t uu_encode_with(struct rnc *rnc, struct rrc_integrity *integrity, enum srb srb,
                      struct rrc_message *message, uint8_t pdu[RRC_MAX_PDU_OCTETS]);

void uu_send(struct ue *ue, enum srb srb, struct rrc_message *message);
void uu_send_pdu(struct ue *ue, enum srb srb, const uint8_t *pdu, size_t length);

/* On a cell's CCCH or PCCH, by any stream that is up, `worker`'s first. */
void uu_broadcast(struct rnc *rnc, uint8_t worker, uint16_t cell, struct rrc_message *message);
void uu_broadcast_pdu(struct rnc *rnc, uint8_t worker, enum radio_type type, uint16_t cell,
                      const uint8_t *pdu, size_t length);

void uu_list_released_rbs(uint64_t mask, struct rrc_reconfiguration *message);

/* One frame that a worker has passed on. */
void uu_receive(struct rnc *rnc, uint8_t worker, const uint8_t *octets, size_t length);

/* Layer 2 has lost the UE, or its stream has closed. */
void uu_lost(struct ue *ue);

#endif
