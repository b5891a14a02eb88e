/* Uplink packets, from PDCP to the core. The RNC never holds one. */
#include "iu/gtpu.h"
#include "rnc/user/bearer.h"

static void send_to_core(struct bearer *bearer, const struct pdcp_pdu *pdu)
{
    struct worker *worker = bearer->worker;
    const struct gtpu_packet out = {
        .type = GTPU_G_PDU,
        .teid = bearer->policy.core.teid,
        .has_sn = bearer->policy.ordered,
        .sn = bearer->ul_gtp_sn++,
        .payload_length = pdu->sdu_length,
    };
    uint8_t header[GTPU_HEADER_MAX];

    worker->io->udp_send(worker->io, &(struct datagram){
                                         .local_port = GTPU_PORT,
                                         .to = bearer->policy.core.endpoint,
                                         .header = header,
                                         .header_length = gtpu_encode_header(&out, header),
                                         .payload = pdu->sdu,
                                         .payload_length = pdu->sdu_length,
                                     });
    COUNT(worker, USER_UL_SENT);
}

void uplink_receive(struct bearer *bearer, const uint8_t *pdu, size_t length)
{
    struct pdcp_pdu decoded;
    const enum pdcp_rx_verdict verdict = pdcp_rx_receive(&bearer->rx, pdu, length, &decoded);

    if (verdict == PDCP_RX_INVALID) {
        COUNT(bearer->worker, DROP_PDCP_INVALID);
        return;
    }
    if (decoded.has_sn)
        COUNT(bearer->worker, USER_SEQNUM_RECEIVED);
    if (verdict == PDCP_RX_DUPLICATE)
        COUNT(bearer->worker, USER_UL_DUPLICATES);
    else
        send_to_core(bearer, &decoded);
}
