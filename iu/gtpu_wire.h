/* The layout of GTP-U, shared by the codec and its printer. */
#ifndef IU_GTPU_WIRE_H
#define IU_GTPU_WIRE_H

#include "iu/gtpu.h"

#define GTPU_FIXED_LENGTH    8
#define GTPU_OPTIONAL_END    12
#define GTPU_EXTENSION_UNIT  4
#define GTPU_VERSION_MASK    0xf0
#define GTPU_VERSION_1       0x30 /* with the protocol type bit: GTP, not GTP' */
#define GTPU_FLAG_EXTENSION  0x04
#define GTPU_FLAG_SN         0x02
#define GTPU_FLAG_N_PDU      0x01
#define GTPU_MUST_UNDERSTAND 0x80 /* in an extension type */

enum gtpu_extension_type {
    GTPU_EXTENSION_NONE = 0,
    GTPU_EXTENSION_UDP_PORT = 0x40,
    GTPU_EXTENSION_PDCP_SN = 0xc0,
};

enum gtpu_ie_type {
    GTPU_IE_RECOVERY = 14,
    GTPU_IE_TEID = 16,
    GTPU_IE_PEER_ADDRESS = 133,
    GTPU_IE_EXTENSION_TYPES = 141,
    GTPU_IE_PRIVATE_EXTENSION = 255,
};

/* An extension header's content, or an IE's value. */
struct gtpu_element {
    uint8_t type;
    const uint8_t *value;
    size_t length;
};

/* Each reads the element at `*offset` and moves past it. False if it is malformed.
 * An extension's type is the octet before it, so `message[*offset - 1]` says if one follows. */
bool gtpu_next_extension(const uint8_t *message, size_t length, size_t *offset,
                         struct gtpu_element *extension);
bool gtpu_next_ie(const struct gtpu_packet *packet, size_t *offset, struct gtpu_element *ie);

/* Writes an IE's type and length, and returns how many octets they take: 3 at most. */
size_t gtpu_put_ie_header(const struct gtpu_element *ie, uint8_t *out);

#endif
