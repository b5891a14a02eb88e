/*
 * The UE's PDCP entity (TS 25.323). It shares no code with pdcp/, so that a mistake at one end
 * shows at the other.
 */
#ifndef TOOLS_LAB_RADIO_UE_PDCP_H
#define TOOLS_LAB_RADIO_UE_PDCP_H

#include "tools/lab/radio/rlc.h"

struct ue_pdcp {
    bool has_header;
    uint16_t window; /* 0 unless it is lossless */

    struct rlc_queue unconfirmed; /* numbered; kept only if it is lossless */
    struct rlc_queue waiting;
    uint16_t ul_send_sn; /* of the first that waits */
    bool synchronise;    /* the next PDU is a SeqNum PDU */

    uint16_t dl_receive_sn;
    uint16_t dl_repeats; /* SDUs to come that a SeqNum PDU has shown to be here already */
};

enum ue_pdcp_verdict {
    UE_PDCP_DELIVER,
    UE_PDCP_REPEATED,
    UE_PDCP_INVALID,
};

struct ue_pdcp_received {
    enum ue_pdcp_verdict verdict;
    bool had_sn;
    size_t header_length;
};

/* Discards all that it holds, and leaves it zeroed. */
void ue_pdcp_clear(struct ue_pdcp *pdcp);

void ue_pdcp_submit(struct ue_pdcp *pdcp, const uint8_t *data, size_t length);

/* The next PDU for RLC, or NULL if nothing waits or the window is full. */
struct rlc_sdu *ue_pdcp_next_pdu(struct ue_pdcp *pdcp);

/* RLC has confirmed this many. */
void ue_pdcp_confirm(struct ue_pdcp *pdcp, uint32_t count);

/* After a relocation (5.6.1.3). False if PDCP-SNU is invalid, and a SeqNum PDU will follow. */
bool ue_pdcp_relocate(struct ue_pdcp *pdcp, uint16_t pdcp_snu);

/* After an RLC reset (5.6.1.2): gives up the unconfirmed, and goes on with a SeqNum PDU. */
void ue_pdcp_resynchronise(struct ue_pdcp *pdcp);

/*
 * A SeqNum PDU that steps back by at most `most_unconfirmed` begins SDUs that UTRAN could not know
 * to have arrived. They are not delivered again, as sequence numbers never fall (5.6.1.1).
 */
struct ue_pdcp_received ue_pdcp_receive(struct ue_pdcp *pdcp, const uint8_t *pdu, size_t length,
                                        uint32_t most_unconfirmed);

/* Of a valid PDU that has a header. */
size_t ue_pdcp_header_length(const uint8_t *pdu);

/* PDCP-SND: the first downlink SN that has not been delivered. */
uint16_t ue_pdcp_snd(const struct ue_pdcp *pdcp);

#endif
