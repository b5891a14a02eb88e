#include "iu/rtp.h"

#include "iu/octets.h"

#define VERSION_MASK   0xc0
#define VERSION_2      0x80
#define FLAG_PADDING   0x20
#define FLAG_EXTENSION 0x10
#define CSRC_COUNT     0x0f
#define MARKER         0x80
#define PAYLOAD_TYPE   0x7f
#define WORD           4

/* RFC 5761 4: the second octet tells RTCP from RTP. */
static bool is_rtcp(uint8_t second_octet)
{
    return second_octet >= 192 && second_octet <= 223;
}

bool rtp_decode(const uint8_t *datagram, size_t length, struct rtp_packet *packet)
{
    if (length < RTP_HEADER_LENGTH || (datagram[0] & VERSION_MASK) != VERSION_2 ||
        is_rtcp(datagram[1]))
        return false;
    size_t offset = RTP_HEADER_LENGTH + (size_t)(datagram[0] & CSRC_COUNT) * WORD;
    if (datagram[0] & FLAG_EXTENSION) {
        if (offset + WORD > length)
            return false;
        offset += WORD + (size_t)octets_get16(datagram + offset + 2) * WORD;
    }
    size_t padding = 0;
    if (datagram[0] & FLAG_PADDING) {
        padding = datagram[length - 1];
        if (padding == 0) /* the count includes itself */
            return false;
    }
    if (offset + padding > length)
        return false;

    *packet = (struct rtp_packet){
        .marker = datagram[1] & MARKER,
        .payload_type = datagram[1] & PAYLOAD_TYPE,
        .sn = octets_get16(datagram + 2),
        .timestamp = octets_get32(datagram + 4),
        .ssrc = octets_get32(datagram + 8),
        .payload = datagram + offset,
        .payload_length = length - offset - padding,
    };
    return true;
}

size_t rtp_encode_header(const struct rtp_packet *packet, uint8_t out[RTP_HEADER_LENGTH])
{
    out[0] = VERSION_2;
    out[1] = (uint8_t)((packet->marker ? MARKER : 0) | (packet->payload_type & PAYLOAD_TYPE));
    octets_put16(out + 2, packet->sn);
    octets_put32(out + 4, packet->timestamp);
    octets_put32(out + 8, packet->ssrc);
    return RTP_HEADER_LENGTH;
}
