#include "tools/lab/radio/ue_pdcp.h"

#include <stdlib.h>

/* 8.3: the PDU type in three bits, and a PID of 0, since no header compression is configured. */
#define DATA_PDU             0x00
#define SEQNUM_PDU           0x20
#define SEQNUM_HEADER_LENGTH 3

void ue_pdcp_clear(struct ue_pdcp *pdcp)
{
    rlc_queue_clear(&pdcp->unconfirmed);
    rlc_queue_clear(&pdcp->waiting);
    *pdcp = (struct ue_pdcp){0};
}

void ue_pdcp_submit(struct ue_pdcp *pdcp, const uint8_t *data, size_t length)
{
    rlc_queue_push(&pdcp->waiting, rlc_sdu_create(NULL, 0, data, length));
}

struct rlc_sdu *ue_pdcp_next_pdu(struct ue_pdcp *pdcp)
{
    if (!pdcp->waiting.head || (pdcp->window > 0 && pdcp->unconfirmed.count >= pdcp->window))
        return NULL;

    struct rlc_sdu *sdu = rlc_queue_pop(&pdcp->waiting);
    uint8_t header[] = {DATA_PDU, (uint8_t)(pdcp->ul_send_sn >> 8), (uint8_t)pdcp->ul_send_sn};
    size_t header_length = pdcp->has_header ? 1 : 0;

    if (pdcp->synchronise) {
        header[0] = SEQNUM_PDU;
        header_length = SEQNUM_HEADER_LENGTH;
        pdcp->synchronise = false;
    }
    struct rlc_sdu *pdu = rlc_sdu_create(header, header_length, sdu->data, sdu->length);
    pdcp->ul_send_sn++;
    if (pdcp->window > 0)
        rlc_queue_push(&pdcp->unconfirmed, sdu);
    else
        free(sdu);
    return pdu;
}

void ue_pdcp_confirm(struct ue_pdcp *pdcp, uint32_t count)
{
    while (count-- > 0)
        free(rlc_queue_pop(&pdcp->unconfirmed));
}

static void send_again(struct ue_pdcp *pdcp)
{
    pdcp->ul_send_sn = (uint16_t)(pdcp->ul_send_sn - pdcp->unconfirmed.count);
    if (!pdcp->unconfirmed.head)
        return;
    if (pdcp->waiting.head)
        pdcp->unconfirmed.tail->next = pdcp->waiting.head;
    else
        pdcp->waiting.tail = pdcp->unconfirmed.tail;
    pdcp->waiting.head = pdcp->unconfirmed.head;
    pdcp->waiting.count += pdcp->unconfirmed.count;
    pdcp->unconfirmed = (struct rlc_queue){0};
}

bool ue_pdcp_relocate(struct ue_pdcp *pdcp, uint16_t pdcp_snu)
{
    uint16_t unreceived = (uint16_t)(pdcp->ul_send_sn - pdcp_snu);
    bool valid = unreceived <= pdcp->unconfirmed.count;

    if (valid)
        ue_pdcp_confirm(pdcp, pdcp->unconfirmed.count - unreceived);
    send_again(pdcp);
    pdcp->synchronise = !valid;
    pdcp->dl_receive_sn = ue_pdcp_snd(pdcp);
    pdcp->dl_repeats = 0;
    return valid;
}

void ue_pdcp_resynchronise(struct ue_pdcp *pdcp)
{
    rlc_queue_clear(&pdcp->unconfirmed);
    pdcp->synchronise = pdcp->window > 0;
}

size_t ue_pdcp_header_length(const uint8_t *pdu)
{
    return pdu[0] == SEQNUM_PDU ? SEQNUM_HEADER_LENGTH : 1;
}

uint16_t ue_pdcp_snd(const struct ue_pdcp *pdcp)
{
    return (uint16_t)(pdcp->dl_receive_sn + pdcp->dl_repeats);
}

struct ue_pdcp_received ue_pdcp_receive(struct ue_pdcp *pdcp, const uint8_t *pdu, size_t length,
                                        uint32_t most_unconfirmed)
{
    struct ue_pdcp_received received = {.header_length = pdcp->has_header ? 1 : 0};

    if (pdcp->window > 0 && length > SEQNUM_HEADER_LENGTH && pdu[0] == SEQNUM_PDU) {
        uint16_t sn = (uint16_t)(pdu[1] << 8 | pdu[2]);
        uint16_t step_back = (uint16_t)(ue_pdcp_snd(pdcp) - sn);

        pdcp->dl_receive_sn = sn;
        pdcp->dl_repeats = step_back <= most_unconfirmed ? step_back : 0;
        received.had_sn = true;
        received.header_length = SEQNUM_HEADER_LENGTH;
    } else if (length <= received.header_length || (pdcp->has_header && pdu[0] != DATA_PDU)) {
        received.verdict = UE_PDCP_INVALID; /* 9.1, 9.2 */
        return received;
    }
    pdcp->dl_receive_sn++;
    if (pdcp->dl_repeats > 0) {
        pdcp->dl_repeats--;
        received.verdict = UE_PDCP_REPEATED;
    }
    return received;
}
