/* The RTP header (RFC 3550 5.1), as Iu-CS over IP uses it (TS 25.414 5.1.3). */
#ifndef IU_RTP_H
#define IU_RTP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RTP_HEADER_LENGTH     12
#define RTP_IUUP_PAYLOAD_TYPE 96 /* any of 96..127 may be sent; a receiver ignores it */
#define RTP_IUUP_CLOCK_HZ     16000

struct rtp_packet {
    bool marker;
    uint8_t payload_type; /* 0..127 */
    uint16_t sn;
    uint32_t timestamp;
    uint32_t ssrc;
    const uint8_t *payload;
    size_t payload_length;
};

/* Reads one datagram; `payload` points into it, without CSRCs, header extension or padding.
 * False if it is malformed, not version 2, or RTCP. */
bool rtp_decode(const uint8_t *datagram, size_t length, struct rtp_packet *packet);

/* Writes the header alone, and returns RTP_HEADER_LENGTH. */
size_t rtp_encode_header(const struct rtp_packet *packet, uint8_t out[RTP_HEADER_LENGTH]);

#endif
