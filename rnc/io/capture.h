/*
 * Writes a pcap file of raw IP packets that Wireshark reads with no set-up. The IP, UDP and SCTP
 * headers are made up from the endpoints. A capture belongs to one thread at a time.
 */
#ifndef RNC_IO_CAPTURE_H
#define RNC_IO_CAPTURE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "iu/address.h"

#define CAPTURE_FILE_HEADER_SIZE   24
#define CAPTURE_RECORD_HEADER_SIZE 16
#define CAPTURE_MAX_PAYLOAD        65000 /* a longer one is left out */

/* GSMTAP's numbers for the RRC channels. */
enum capture_rrc_channel {
    CAPTURE_RRC_DL_DCCH = 0,
    CAPTURE_RRC_UL_DCCH = 1,
    CAPTURE_RRC_DL_CCCH = 2,
    CAPTURE_RRC_UL_CCCH = 3,
    CAPTURE_RRC_PCCH = 4,
};

/* When and between whom. Both addresses are of one family. */
struct capture_hop {
    uint64_t time_us; /* since 1970 */
    struct ip_endpoint from;
    struct ip_endpoint to;
};

struct capture;

/* Creates or replaces the file, for its owner alone, since it holds keys. NULL: see errno. */
struct capture *capture_open(const char *path);
/* False, with errno set, if any write has failed. */
bool capture_close(struct capture *capture);
/* Writes out what is buffered, so that a reader who follows the file sees it. Cheap if none is. */
bool capture_flush(struct capture *capture);

/* One M3UA message, as an SCTP DATA chunk. */
void capture_m3ua(struct capture *capture, const struct capture_hop *hop, uint16_t stream,
                  const uint8_t *message, size_t length);
/* One datagram, given in two parts. Either may be empty. */
void capture_udp(struct capture *capture, const struct capture_hop *hop, const uint8_t *header,
                 size_t header_length, const uint8_t *payload, size_t payload_length);
/* One RRC message, as GSMTAP. The hop's ports are not used. */
void capture_rrc(struct capture *capture, const struct capture_hop *hop,
                 enum capture_rrc_channel channel, const uint8_t *message, size_t length);
/* A whole IP packet, as it is. */
void capture_packet(struct capture *capture, uint64_t time_us, const uint8_t *packet,
                    size_t length);

#endif
