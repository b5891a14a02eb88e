#include "iu/gtpu.h"

#include <string.h>

#include "iu/gtpu_wire.h"
#include "iu/octets.h"

#define FIRST_TLV_TYPE 128

bool gtpu_next_extension(const uint8_t *message, size_t length, size_t *offset,
                         struct gtpu_element *extension)
{
    if (*offset >= length)
        return false;
    size_t size = (size_t)message[*offset] * GTPU_EXTENSION_UNIT;
    if (size == 0 || size > length - *offset)
        return false;
    *extension = (struct gtpu_element){message[*offset - 1], message + *offset + 1, size - 2};
    *offset += size;
    return true;
}

static enum gtpu_result decode_extensions(const uint8_t *message, size_t length, size_t *offset,
                                          struct gtpu_packet *packet)
{
    while (message[*offset - 1] != GTPU_EXTENSION_NONE) {
        struct gtpu_element extension;
        if (!gtpu_next_extension(message, length, offset, &extension))
            return GTPU_MALFORMED;
        if (extension.type == GTPU_EXTENSION_PDCP_SN) {
            packet->has_pdcp_sn = true;
            packet->pdcp_sn = octets_get16(extension.value);
        } else if (extension.type == GTPU_EXTENSION_UDP_PORT) {
            packet->has_udp_port = true;
            packet->udp_port = octets_get16(extension.value);
        } else if (extension.type & GTPU_MUST_UNDERSTAND) {
            packet->unknown_extension = extension.type;
        }
    }
    return packet->unknown_extension ? GTPU_UNKNOWN_EXTENSION : GTPU_OK;
}

enum gtpu_result gtpu_decode(const uint8_t *datagram, size_t length, struct gtpu_packet *packet)
{
    if (length < GTPU_FIXED_LENGTH)
        return GTPU_MALFORMED;
    uint8_t flags = datagram[0];
    if ((flags & GTPU_VERSION_MASK) != GTPU_VERSION_1)
        return GTPU_WRONG_VERSION;
    size_t end = GTPU_FIXED_LENGTH + (size_t)octets_get16(datagram + 2);
    if (end > length)
        return GTPU_MALFORMED;

    *packet = (struct gtpu_packet){.type = datagram[1], .teid = octets_get32(datagram + 4)};
    enum gtpu_result result = GTPU_OK;
    size_t offset = GTPU_FIXED_LENGTH;
    /* TS 29.060 6: any flag brings all the optional octets, but each counts only with its own. */
    if (flags & (GTPU_FLAG_EXTENSION | GTPU_FLAG_SN | GTPU_FLAG_N_PDU)) {
        offset = GTPU_OPTIONAL_END;
        if (end < offset)
            return GTPU_MALFORMED;
        packet->has_sn = flags & GTPU_FLAG_SN;
        packet->sn = packet->has_sn ? octets_get16(datagram + 8) : 0;
        packet->has_n_pdu = flags & GTPU_FLAG_N_PDU;
        packet->n_pdu = packet->has_n_pdu ? datagram[10] : 0;
        if (flags & GTPU_FLAG_EXTENSION)
            result = decode_extensions(datagram, end, &offset, packet);
    }
    packet->payload = datagram + offset;
    packet->payload_length = end - offset;
    return result;
}

/* TS 29.281 8.1, 8.5. */
static size_t ie_header_length(uint8_t type)
{
    if (type < FIRST_TLV_TYPE)
        return 1;
    return type == GTPU_IE_EXTENSION_TYPES ? 2 : 3;
}

bool gtpu_next_ie(const struct gtpu_packet *packet, size_t *offset, struct gtpu_element *ie)
{
    size_t left = packet->payload_length - *offset;
    if (left == 0)
        return false;
    const uint8_t *in = packet->payload + *offset;
    size_t header = ie_header_length(in[0]);
    if (header > left)
        return false;

    size_t length;
    if (header > 1)
        length = header == 2 ? in[1] : octets_get16(in + 1);
    else if (in[0] == GTPU_IE_RECOVERY)
        length = 1;
    else if (in[0] == GTPU_IE_TEID)
        length = 4;
    else
        return false; /* with no length field, an unknown IE cannot be skipped */
    if (length > left - header)
        return false;
    *ie = (struct gtpu_element){in[0], in + header, length};
    *offset += header + length;
    return true;
}

bool gtpu_decode_error_indication(const struct gtpu_packet *packet,
                                  struct gtpu_error_indication *indication)
{
    *indication = (struct gtpu_error_indication){0};
    if (packet->type != GTPU_ERROR_INDICATION)
        return false;
    bool has_teid = false;
    for (size_t offset = 0; offset < packet->payload_length;) {
        struct gtpu_element ie;
        if (!gtpu_next_ie(packet, &offset, &ie))
            return false;
        /* Of repeated IEs, the first counts. */
        if (ie.type == GTPU_IE_TEID && !has_teid) {
            has_teid = true;
            indication->teid = octets_get32(ie.value);
        } else if (ie.type == GTPU_IE_PEER_ADDRESS && indication->peer.length == 0) {
            if (ie.length != 4 && ie.length != 16)
                return false;
            indication->peer.length = (uint8_t)ie.length;
            memcpy(indication->peer.octets, ie.value, ie.length);
        }
    }
    return has_teid;
}

size_t gtpu_header_length(const struct gtpu_packet *packet)
{
    size_t extensions = (size_t)packet->has_pdcp_sn + (size_t)packet->has_udp_port;
    if (extensions == 0 && !packet->has_sn && !packet->has_n_pdu)
        return GTPU_FIXED_LENGTH;
    return GTPU_OPTIONAL_END + extensions * GTPU_EXTENSION_UNIT;
}

/* Chains a 16-bit extension on to the header that ends at `end`, and returns the new end. */
static size_t put_extension(uint8_t *header, size_t end, uint8_t type, uint16_t value)
{
    header[0] |= GTPU_FLAG_EXTENSION;
    header[end - 1] = type;
    header[end] = 1;
    octets_put16(header + end + 1, value);
    header[end + 3] = GTPU_EXTENSION_NONE;
    return end + GTPU_EXTENSION_UNIT;
}

size_t gtpu_encode_header(const struct gtpu_packet *packet, uint8_t *out)
{
    size_t optional = gtpu_header_length(packet) - GTPU_FIXED_LENGTH;
    if (packet->payload_length > UINT16_MAX - optional)
        return 0;
    out[0] = (uint8_t)(GTPU_VERSION_1 | (packet->has_sn ? GTPU_FLAG_SN : 0) |
                       (packet->has_n_pdu ? GTPU_FLAG_N_PDU : 0));
    out[1] = packet->type;
    octets_put16(out + 2, (uint16_t)(optional + packet->payload_length));
    octets_put32(out + 4, packet->teid);
    if (optional == 0)
        return GTPU_FIXED_LENGTH;

    octets_put16(out + 8, packet->has_sn ? packet->sn : 0);
    out[10] = packet->has_n_pdu ? packet->n_pdu : 0;
    out[11] = GTPU_EXTENSION_NONE;
    size_t end = GTPU_OPTIONAL_END;
    if (packet->has_pdcp_sn)
        end = put_extension(out, end, GTPU_EXTENSION_PDCP_SN, packet->pdcp_sn);
    if (packet->has_udp_port)
        end = put_extension(out, end, GTPU_EXTENSION_UDP_PORT, packet->udp_port);
    return end;
}

size_t gtpu_put_ie_header(const struct gtpu_element *ie, uint8_t *out)
{
    size_t header = ie_header_length(ie->type);
    out[0] = ie->type;
    if (header == 2)
        out[1] = (uint8_t)ie->length;
    else if (header == 3)
        octets_put16(out + 1, (uint16_t)ie->length);
    return header;
}

/* TS 29.281 5.1: these messages have TEID 0 and the S flag. */
static size_t encode_signalling(enum gtpu_type type, uint16_t sn, const struct gtpu_element *ies,
                                size_t count, uint8_t *out)
{
    size_t end = GTPU_OPTIONAL_END;
    for (size_t i = 0; i < count; i++) {
        end += gtpu_put_ie_header(&ies[i], out + end);
        memcpy(out + end, ies[i].value, ies[i].length);
        end += ies[i].length;
    }
    struct gtpu_packet packet = {
        .type = (uint8_t)type, .has_sn = true, .sn = sn, .payload_length = end - GTPU_OPTIONAL_END};
    gtpu_encode_header(&packet, out);
    return end;
}

size_t gtpu_encode_echo_request(uint16_t sn, uint8_t out[GTPU_SIGNALLING_MAX])
{
    return encode_signalling(GTPU_ECHO_REQUEST, sn, NULL, 0, out);
}

size_t gtpu_encode_echo_response(uint16_t sn, uint8_t out[GTPU_SIGNALLING_MAX])
{
    const uint8_t restart_counter = 0; /* unused on the user plane */
    const struct gtpu_element recovery = {GTPU_IE_RECOVERY, &restart_counter, 1};
    return encode_signalling(GTPU_ECHO_RESPONSE, sn, &recovery, 1, out);
}

size_t gtpu_encode_supported_extensions(uint8_t out[GTPU_SIGNALLING_MAX])
{
    const uint8_t types[] = {GTPU_EXTENSION_UDP_PORT, GTPU_EXTENSION_PDCP_SN};
    const struct gtpu_element list = {GTPU_IE_EXTENSION_TYPES, types, sizeof(types)};
    return encode_signalling(GTPU_SUPPORTED_EXTENSIONS, 0, &list, 1, out);
}

size_t gtpu_encode_error_indication(const struct gtpu_error_indication *indication,
                                    uint8_t out[GTPU_SIGNALLING_MAX])
{
    if (indication->peer.length != 4 && indication->peer.length != 16)
        return 0;
    uint8_t teid[4];
    octets_put32(teid, indication->teid);
    const struct gtpu_element ies[] = {
        {GTPU_IE_TEID, teid, sizeof(teid)},
        {GTPU_IE_PEER_ADDRESS, indication->peer.octets, indication->peer.length},
    };
    return encode_signalling(GTPU_ERROR_INDICATION, 0, ies, 2, out);
}

size_t gtpu_encode_end_marker(uint32_t teid, uint8_t out[GTPU_SIGNALLING_MAX])
{
    return gtpu_encode_header(&(struct gtpu_packet){.type = GTPU_END_MARKER, .teid = teid}, out);
}

const char *gtpu_type_name(uint8_t type)
{
    static const char *const names[UINT8_MAX + 1] = {
        [GTPU_ECHO_REQUEST] = "EchoRequest",
        [GTPU_ECHO_RESPONSE] = "EchoResponse",
        [GTPU_ERROR_INDICATION] = "ErrorIndication",
        [GTPU_SUPPORTED_EXTENSIONS] = "SupportedExtensionHeadersNotification",
        [GTPU_END_MARKER] = "EndMarker",
        [GTPU_G_PDU] = "G-PDU",
    };
    return names[type];
}

const char *gtpu_result_name(enum gtpu_result result)
{
    static const char *const names[] = {
        [GTPU_OK] = "ok",
        [GTPU_MALFORMED] = "malformed",
        [GTPU_WRONG_VERSION] = "wrong-version",
        [GTPU_UNKNOWN_EXTENSION] = "unknown-extension",
    };
    return names[result];
}
