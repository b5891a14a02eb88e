#include "iu/sigtran/inspect.h"

#include <inttypes.h>

#include "iu/sigtran/m3ua.h"
#include "iu/sigtran/sccp.h"

static const char no_room[] = "the message does not fit when encoded again";

static void print_hex(FILE *out, const uint8_t *octets, size_t length)
{
    for (size_t i = 0; i < length; i++)
        fprintf(out, "%02x", octets[i]);
    fputc('\n', out);
}

/* Q.713 3.4.2.3: the indicator says how many octets come before the digits. */
static void print_global_title(FILE *out, const struct sccp_address *address)
{
    static const uint8_t header_sizes[16] = {[1] = 1, [2] = 1, [3] = 2, [4] = 3};
    const uint8_t *title = address->global_title.octets;
    size_t length = address->global_title.length;
    unsigned indicator = address->global_title_indicator;
    size_t header = header_sizes[indicator];

    fprintf(out, "  global-title-indicator: %u\n", indicator);
    if (header == 0 || length <= header) {
        fputs("  global-title: ", out);
        print_hex(out, title, length);
        return;
    }
    if (indicator >= 2)
        fprintf(out, "  translation-type: %u\n", title[0]);
    if (indicator >= 3)
        fprintf(out, "  numbering-plan: %d\n", title[1] >> 4);
    if (indicator == 1 || indicator == 4)
        fprintf(out, "  nature-of-address: %d\n", title[header - 1] & 0x7f);

    bool odd = indicator == 1 ? title[0] & 0x80 : indicator >= 3 && (title[1] & 0x0f) == 1;
    fputs("  digits: ", out);
    for (size_t i = 0; i < 2 * (length - header) - odd; i++)
        fprintf(out, "%x", title[header + i / 2] >> (i % 2 * 4) & 0x0f);
    fputc('\n', out);
}

static void print_address(FILE *out, const struct sccp_address *address)
{
    fprintf(out, "\n  route-on: %s\n", address->route_on_ssn ? "ssn" : "global-title");
    if (address->has_point_code)
        fprintf(out, "  point-code: %u\n", address->point_code);
    if (address->has_ssn)
        fprintf(out, "  ssn: %u\n", address->ssn);
    if (address->global_title_indicator)
        print_global_title(out, address);
}

static void print_sccp_parameter(FILE *out, const struct sccp_message *message, uint8_t name)
{
    uint32_t number = message->number[name];
    fprintf(out, "%s:", sccp_parameter_name(name));
    switch (name) {
    case SCCP_CALLED_ADDRESS:
    case SCCP_CALLING_ADDRESS:
        print_address(out, name == SCCP_CALLED_ADDRESS ? &message->called : &message->calling);
        break;
    case SCCP_DATA:
    case SCCP_LONG_DATA:
        fputc(' ', out);
        print_hex(out, message->data.octets, message->data.length);
        break;
    case SCCP_DESTINATION_REFERENCE:
    case SCCP_SOURCE_REFERENCE:
        fprintf(out, " 0x%06" PRIx32 "\n", number);
        break;
    case SCCP_PROTOCOL_CLASS:
        fprintf(out, " %" PRIu32 "%s\n", number & SCCP_CLASS_MASK,
                number & SCCP_RETURN_ON_ERROR ? ", return on error" : "");
        break;
    case SCCP_SEGMENTATION:
        fprintf(out, " %s, %" PRIu32 " remaining, reference 0x%06" PRIx32 "\n",
                number & SCCP_SEGMENT_FIRST ? "first" : "not first",
                number & SCCP_SEGMENT_REMAINING_MASK, number >> SCCP_SEGMENT_REFERENCE_SHIFT);
        break;
    default:
        fprintf(out, " %" PRIu32 "\n", number);
    }
}

static void print_sccp(FILE *out, const struct sccp_message *message)
{
    const struct sccp_layout *layout = sccp_layout(message->type);
    for (const uint8_t *name = layout->fixed; *name; name++)
        print_sccp_parameter(out, message, *name);
    for (const uint8_t *name = layout->variable; *name; name++)
        print_sccp_parameter(out, message, *name);
    for (unsigned i = 0; i < message->optional_count; i++) {
        const struct sccp_optional *optional = &message->optional[i];
        if (sccp_allows_optional(layout, optional->name)) {
            print_sccp_parameter(out, message, optional->name);
        } else {
            fprintf(out, "parameter-%u: ", optional->name);
            print_hex(out, optional->unknown.octets, optional->unknown.length);
        }
    }
}

static void take_payload(const struct sccp_message *message, struct sigtran_inspection *result)
{
    uint32_t position =
        message->number[SCCP_SEGMENTATION] & (SCCP_SEGMENT_FIRST | SCCP_SEGMENT_REMAINING_MASK);
    result->payload = message->data.length ? message->data.octets : NULL;
    result->payload_length = message->data.length;
    result->ssn = message->called.ssn;
    result->payload_is_segment =
        (message->number[SCCP_SEGMENTING] & SCCP_MORE_DATA) ||
        (sccp_has_optional(message, SCCP_SEGMENTATION) && position != SCCP_SEGMENT_FIRST);
}

bool sccp_inspect(const uint8_t *pdu, size_t length, FILE *fields, uint8_t *reencoded,
                  size_t capacity, struct sigtran_inspection *result)
{
    struct sccp_message message;
    *result = (struct sigtran_inspection){.error = sccp_decode(pdu, length, &message)};
    if (result->error)
        return false;

    result->message_name = sccp_layout(message.type)->name;
    take_payload(&message, result);
    if (fields)
        print_sccp(fields, &message);
    if (reencoded) {
        result->reencoded_length = sccp_encode(&message, reencoded, capacity);
        if (!result->reencoded_length)
            result->error = no_room;
    }
    return !result->error;
}

static void print_protocol_data(FILE *out, const struct m3ua_protocol_data *data)
{
    fprintf(out, "opc: %" PRIu32 "\ndpc: %" PRIu32 "\nsi: %u\nni: %u\nmp: %u\nsls: %u\n", data->opc,
            data->dpc, data->si, data->ni, data->mp, data->sls);

    struct sccp_message sccp;
    if (data->si == M3UA_SI_SCCP && !sccp_decode(data->payload, data->length, &sccp)) {
        fprintf(out, "sccp: %s\n", sccp_layout(sccp.type)->name);
        print_sccp(out, &sccp);
    } else {
        fputs("user-data: ", out);
        print_hex(out, data->payload, data->length);
    }
}

static void print_word(FILE *out, const struct m3ua_tag_info *info, uint32_t word)
{
    fprintf(out, "%s: ", info->name);
    if (info->tag == M3UA_TAG_AFFECTED_POINT_CODE)
        fprintf(out, "%" PRIu32 ", mask %" PRIu32 "\n", word & 0xffffff, word >> 24);
    else if (info->tag == M3UA_TAG_STATUS)
        fprintf(out, "type %" PRIu32 ", information %" PRIu32 "\n", word >> 16, word & 0xffff);
    else if (info->tag == M3UA_TAG_USER_CAUSE)
        fprintf(out, "user %" PRIu32 ", cause %" PRIu32 "\n", word & 0xffff, word >> 16);
    else
        fprintf(out, "%" PRIu32 "\n", word);
}

static void print_m3ua_parameter(FILE *out, const struct m3ua_parameter *parameter)
{
    const struct m3ua_tag_info *info = m3ua_tag_info(parameter->tag);
    if (!info) {
        fprintf(out, "parameter-%u: ", parameter->tag);
        print_hex(out, parameter->value, parameter->length);
    } else if (info->format == M3UA_FORMAT_OCTETS) {
        fprintf(out, "%s: ", info->name);
        print_hex(out, parameter->value, parameter->length);
    } else if (info->format == M3UA_FORMAT_PROTOCOL_DATA) {
        struct m3ua_protocol_data data = m3ua_protocol_data(parameter);
        print_protocol_data(out, &data);
    } else {
        for (size_t i = 0; i < parameter->length / 4; i++)
            print_word(out, info, m3ua_word(parameter, i));
    }
}

static void put_m3ua_parameter(struct m3ua_writer *writer, const struct m3ua_parameter *parameter)
{
    const struct m3ua_tag_info *info = m3ua_tag_info(parameter->tag);
    if (!info || info->format == M3UA_FORMAT_OCTETS) {
        m3ua_put_octets(writer, parameter->tag, parameter->value, parameter->length);
    } else if (info->format == M3UA_FORMAT_PROTOCOL_DATA) {
        struct m3ua_protocol_data data = m3ua_protocol_data(parameter);
        m3ua_put_protocol_data(writer, &data);
    } else {
        uint32_t words[M3UA_MAX_MESSAGE / 4];
        for (size_t i = 0; i < parameter->length / 4; i++)
            words[i] = m3ua_word(parameter, i);
        m3ua_put_words(writer, parameter->tag, words, parameter->length / 4);
    }
}

static size_t encode_m3ua(const struct m3ua_message *message, uint8_t *out, size_t capacity)
{
    struct m3ua_writer writer = m3ua_begin(out, capacity, message->type);
    size_t padding = 0;
    for (unsigned i = 0; i < message->parameter_count; i++) {
        put_m3ua_parameter(&writer, &message->parameters[i]);
        padding = (4U - message->parameters[i].length % 4) % 4;
    }
    if (message->final_padding_omitted)
        writer.length -= padding;
    return m3ua_end(&writer);
}

bool m3ua_inspect(const uint8_t *pdu, size_t length, FILE *fields, uint8_t *reencoded,
                  size_t capacity, struct sigtran_inspection *result)
{
    struct m3ua_message message;
    enum m3ua_error error = m3ua_decode(pdu, length, &message);
    *result = (struct sigtran_inspection){.error = error ? m3ua_error_text(error) : NULL};
    if (error)
        return false;

    result->message_name = m3ua_type_name(message.type);
    if (message.type == M3UA_DATA) {
        struct m3ua_protocol_data data =
            m3ua_protocol_data(m3ua_find(&message, M3UA_TAG_PROTOCOL_DATA));
        struct sccp_message sccp;
        if (data.si == M3UA_SI_SCCP && !sccp_decode(data.payload, data.length, &sccp))
            take_payload(&sccp, result);
    }
    for (unsigned i = 0; fields && i < message.parameter_count; i++)
        print_m3ua_parameter(fields, &message.parameters[i]);
    if (reencoded) {
        result->reencoded_length = encode_m3ua(&message, reencoded, capacity);
        if (!result->reencoded_length)
            result->error = no_room;
    }
    return !result->error;
}
