#include "pdcp/pdu.h"

/* The PDU type in three bits, then PID 0: not compressed. */
#define FIRST_OCTET_DATA   0x00
#define FIRST_OCTET_SEQNUM 0x20

bool pdcp_decode(const uint8_t *data, size_t length, struct pdcp_pdu *pdu)
{
    if (length > 1 && data[0] == FIRST_OCTET_DATA) {
        *pdu = (struct pdcp_pdu){.sdu = data + 1, .sdu_length = length - 1};
        return true;
    }
    if (length > 3 && data[0] == FIRST_OCTET_SEQNUM) {
        *pdu = (struct pdcp_pdu){.has_sn = true,
                                 .sn = (uint16_t)(data[1] << 8 | data[2]),
                                 .sdu = data + 3,
                                 .sdu_length = length - 3};
        return true;
    }
    return false;
}

size_t pdcp_encode_header(const struct pdcp_pdu *pdu, uint8_t out[PDCP_HEADER_MAX])
{
    if (!pdu->has_sn) {
        out[0] = FIRST_OCTET_DATA;
        return 1;
    }
    out[0] = FIRST_OCTET_SEQNUM;
    out[1] = (uint8_t)(pdu->sn >> 8);
    out[2] = (uint8_t)pdu->sn;
    return 3;
}
