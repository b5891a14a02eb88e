/* GTP-U version 1 (TS 29.281, TS 29.060). Nothing here allocates. */
#ifndef IU_GTPU_H
#define IU_GTPU_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "iu/address.h"
#include "iu/inspection.h"

#define GTPU_PORT           2152
#define GTPU_HEADER_MAX     20 /* the longest that gtpu_encode_header() writes */
#define GTPU_SIGNALLING_MAX 48 /* the longest that any other encoder here writes */

enum gtpu_type {
    GTPU_ECHO_REQUEST = 1,
    GTPU_ECHO_RESPONSE = 2,
    GTPU_ERROR_INDICATION = 26,
    GTPU_SUPPORTED_EXTENSIONS = 31,
    GTPU_END_MARKER = 254,
    GTPU_G_PDU = 255,
};

enum gtpu_result {
    GTPU_OK,
    GTPU_MALFORMED,         /* drop it */
    GTPU_WRONG_VERSION,     /* not version 1, or GTP': drop it */
    GTPU_UNKNOWN_EXTENSION, /* drop it, and answer with gtpu_encode_supported_extensions() */
};

struct gtpu_packet {
    uint8_t type; /* enum gtpu_type, or a value that is not listed there */
    bool has_sn;
    bool has_n_pdu;
    bool has_pdcp_sn;
    bool has_udp_port;
    uint8_t n_pdu;
    uint8_t unknown_extension; /* with GTPU_UNKNOWN_EXTENSION: its type */
    uint16_t sn;
    uint16_t pdcp_sn;  /* extension header 0xC0 */
    uint16_t udp_port; /* extension header 0x40, in an Error Indication */
    uint32_t teid;
    const uint8_t *payload; /* the T-PDU, or the IEs of a signalling message */
    size_t payload_length;
};

struct gtpu_error_indication {
    uint32_t teid;          /* of the G-PDU that found no tunnel */
    struct ip_address peer; /* where that G-PDU was sent; none if the sender left it out */
};

/* Reads one datagram; `payload` points into it. Octets past the header's length are ignored.
 * `packet` is filled in with GTPU_OK and GTPU_UNKNOWN_EXTENSION. */
enum gtpu_result gtpu_decode(const uint8_t *datagram, size_t length, struct gtpu_packet *packet);

/* Reads the IEs of a decoded Error Indication. False if they are malformed or name no TEID. */
bool gtpu_decode_error_indication(const struct gtpu_packet *packet,
                                  struct gtpu_error_indication *indication);

/* How many octets gtpu_encode_header() writes for `packet`. */
size_t gtpu_header_length(const struct gtpu_packet *packet);

/* Writes the header that goes before `payload_length` octets; `payload` is not read. Set `type`.
 * `out` needs room for gtpu_header_length(). Returns that length, or 0 if the payload is too
 * long for GTP. */
size_t gtpu_encode_header(const struct gtpu_packet *packet, uint8_t *out);

/* Each writes a whole message and returns its length. An Echo Response repeats the request's SN
 * and goes to its source port; the others go to GTPU_PORT. */
size_t gtpu_encode_echo_request(uint16_t sn, uint8_t out[GTPU_SIGNALLING_MAX]);
size_t gtpu_encode_echo_response(uint16_t sn, uint8_t out[GTPU_SIGNALLING_MAX]);
size_t gtpu_encode_supported_extensions(uint8_t out[GTPU_SIGNALLING_MAX]);
size_t gtpu_encode_end_marker(uint32_t teid, uint8_t out[GTPU_SIGNALLING_MAX]);

/* As above, but returns 0 if `peer` holds no address. */
size_t gtpu_encode_error_indication(const struct gtpu_error_indication *indication,
                                    uint8_t out[GTPU_SIGNALLING_MAX]);

/* "G-PDU", "EchoRequest" and so on; NULL for a type that is not GTP-U's. */
const char *gtpu_type_name(uint8_t type);
const char *gtpu_result_name(enum gtpu_result result);

/* For `rncctl decode`: see iu/inspection.h. */
bool gtpu_inspect(const uint8_t *pdu, size_t length, struct inspection *inspection);

#endif
