/* Prints a GTP-U message and builds it again, element by element, so that extension headers and
 * IEs that the engine skips keep their place. */
#include <string.h>

#include "iu/gtpu_wire.h"
#include "iu/octets.h"

static void print_header(const struct gtpu_packet *packet, const struct inspection *inspection)
{
    inspection_print(inspection, 0, "%s", inspection->message_name);
    inspection_print(inspection, 1, "teid: 0x%08x", packet->teid);
    if (packet->has_sn)
        inspection_print(inspection, 1, "sequence-number: %u", packet->sn);
    if (packet->has_n_pdu)
        inspection_print(inspection, 1, "n-pdu-number: %u", packet->n_pdu);
}

static void print_extension(const struct gtpu_element *extension,
                            const struct inspection *inspection)
{
    if (extension->type == GTPU_EXTENSION_PDCP_SN) {
        inspection_print(inspection, 1, "pdcp-pdu-number: %u", octets_get16(extension->value));
    } else if (extension->type == GTPU_EXTENSION_UDP_PORT) {
        inspection_print(inspection, 1, "udp-port: %u", octets_get16(extension->value));
    } else {
        inspection_print(inspection, 1, "extension-header: 0x%02x (comprehension %srequired)",
                         extension->type, extension->type & GTPU_MUST_UNDERSTAND ? "" : "not ");
        inspection_print_octets(inspection, 2, "content", extension->value, extension->length);
    }
}

static void print_ie(const struct gtpu_element *ie, const struct inspection *inspection)
{
    if (ie->type == GTPU_IE_RECOVERY) {
        inspection_print(inspection, 1, "recovery: %u", ie->value[0]);
    } else if (ie->type == GTPU_IE_TEID) {
        inspection_print(inspection, 1, "teid-data-i: 0x%08x", octets_get32(ie->value));
    } else if (ie->type == GTPU_IE_PEER_ADDRESS && (ie->length == 4 || ie->length == 16)) {
        struct ip_address peer = {.length = (uint8_t)ie->length};
        char text[IP_ADDRESS_TEXT_SIZE];
        memcpy(peer.octets, ie->value, ie->length);
        inspection_print(inspection, 1, "peer-address: %s", ip_address_format(&peer, text));
    } else if (ie->type == GTPU_IE_EXTENSION_TYPES) {
        for (size_t i = 0; i < ie->length; i++)
            inspection_print(inspection, 1, "supported-extension-header: 0x%02x", ie->value[i]);
    } else if (ie->type == GTPU_IE_PRIVATE_EXTENSION && ie->length >= 2) {
        inspection_print(inspection, 1, "private-extension: %u", octets_get16(ie->value));
        inspection_print_octets(inspection, 2, "value", ie->value + 2, ie->length - 2);
    } else {
        inspection_print(inspection, 1, "unknown-ie: %u", ie->type);
        inspection_print_octets(inspection, 2, "value", ie->value, ie->length);
    }
}

/* The header up to its first extension. */
static bool append_header(const struct gtpu_packet *packet, bool extended, size_t header_length,
                          struct inspection *inspection)
{
    struct gtpu_packet plain = *packet;
    plain.has_pdcp_sn = false;
    plain.has_udp_port = false;
    uint8_t header[GTPU_HEADER_MAX] = {0};
    size_t length = gtpu_encode_header(&plain, header);
    if (extended) {
        header[0] |= GTPU_FLAG_EXTENSION;
        length = GTPU_OPTIONAL_END;
    }
    octets_put16(header + 2,
                 (uint16_t)(header_length - GTPU_FIXED_LENGTH + packet->payload_length));
    return inspection_append(inspection, header, length);
}

static bool inspect_extensions(const uint8_t *pdu, size_t header_length,
                               struct inspection *inspection)
{
    struct gtpu_element extension;
    size_t offset = GTPU_OPTIONAL_END;
    while (gtpu_next_extension(pdu, header_length, &offset, &extension)) {
        const uint8_t units = (uint8_t)((extension.length + 2) / GTPU_EXTENSION_UNIT);
        const uint8_t last = GTPU_EXTENSION_NONE;
        print_extension(&extension, inspection);
        inspection->reencoded[inspection->reencoded_length - 1] = extension.type;
        if (!inspection_append(inspection, &units, 1) ||
            !inspection_append(inspection, extension.value, extension.length) ||
            !inspection_append(inspection, &last, 1))
            return false;
    }
    return true;
}

static bool inspect_ies(const struct gtpu_packet *packet, struct inspection *inspection)
{
    for (size_t offset = 0; offset < packet->payload_length;) {
        struct gtpu_element ie;
        if (!gtpu_next_ie(packet, &offset, &ie))
            return inspection_fail(inspection, "IE %u is cut short, or its length is not known",
                                   packet->payload[offset]);
        print_ie(&ie, inspection);
        uint8_t header[3];
        if (!inspection_append(inspection, header, gtpu_put_ie_header(&ie, header)) ||
            !inspection_append(inspection, ie.value, ie.length))
            return false;
    }
    return true;
}

bool gtpu_inspect(const uint8_t *pdu, size_t length, struct inspection *inspection)
{
    inspection->reencoded_length = 0;
    struct gtpu_packet packet;
    enum gtpu_result result = gtpu_decode(pdu, length, &packet);
    if (result == GTPU_WRONG_VERSION)
        return inspection_fail(inspection, "first octet 0x%02x is not GTP version 1", pdu[0]);
    if (result == GTPU_MALFORMED)
        return inspection_fail(inspection, "the header's lengths do not fit %zu octets", length);
    inspection->message_name = gtpu_type_name(packet.type);
    if (!inspection->message_name)
        return inspection_fail(inspection, "message type %u is not GTP-U", packet.type);

    size_t header_length = (size_t)(packet.payload - pdu);
    print_header(&packet, inspection);
    if (!append_header(&packet, pdu[0] & GTPU_FLAG_EXTENSION, header_length, inspection) ||
        !inspect_extensions(pdu, header_length, inspection))
        return false;
    if (packet.type != GTPU_G_PDU)
        return inspect_ies(&packet, inspection);
    inspection_print_octets(inspection, 1, "t-pdu", packet.payload, packet.payload_length);
    return inspection_append(inspection, packet.payload, packet.payload_length);
}
