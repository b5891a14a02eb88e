#include "iu/sigtran/m3ua.h"

#include <string.h>

#define VERSION            1
#define ROUTING_LABEL_SIZE 12
#define COUNT(array)       (sizeof(array) / sizeof(*(array)))

static const struct type_info {
    enum m3ua_type type;
    uint16_t mandatory[2];
    const char *name;
} types[] = {
    {M3UA_DATA, {M3UA_TAG_PROTOCOL_DATA}, "DATA"},
    {M3UA_ERR, {M3UA_TAG_ERROR_CODE}, "ERR"},
    {M3UA_NTFY, {M3UA_TAG_STATUS}, "NTFY"},
    {M3UA_DUNA, {M3UA_TAG_AFFECTED_POINT_CODE}, "DUNA"},
    {M3UA_DAVA, {M3UA_TAG_AFFECTED_POINT_CODE}, "DAVA"},
    {M3UA_DAUD, {M3UA_TAG_AFFECTED_POINT_CODE}, "DAUD"},
    {M3UA_SCON, {M3UA_TAG_AFFECTED_POINT_CODE}, "SCON"},
    {M3UA_DUPU, {M3UA_TAG_AFFECTED_POINT_CODE, M3UA_TAG_USER_CAUSE}, "DUPU"},
    {M3UA_DRST, {M3UA_TAG_AFFECTED_POINT_CODE}, "DRST"},
    {M3UA_ASPUP, {0}, "ASPUP"},
    {M3UA_ASPDN, {0}, "ASPDN"},
    {M3UA_BEAT, {0}, "BEAT"},
    {M3UA_ASPUP_ACK, {0}, "ASPUP_ACK"},
    {M3UA_ASPDN_ACK, {0}, "ASPDN_ACK"},
    {M3UA_BEAT_ACK, {0}, "BEAT_ACK"},
    {M3UA_ASPAC, {0}, "ASPAC"},
    {M3UA_ASPIA, {0}, "ASPIA"},
    {M3UA_ASPAC_ACK, {0}, "ASPAC_ACK"},
    {M3UA_ASPIA_ACK, {0}, "ASPIA_ACK"},
    {M3UA_REG_REQ, {M3UA_TAG_ROUTING_KEY}, "REG_REQ"},
    {M3UA_REG_RSP, {M3UA_TAG_REGISTRATION_RESULT}, "REG_RSP"},
    {M3UA_DEREG_REQ, {M3UA_TAG_ROUTING_CONTEXT}, "DEREG_REQ"},
    {M3UA_DEREG_RSP, {M3UA_TAG_DEREGISTRATION_RESULT}, "DEREG_RSP"},
};

static const struct m3ua_tag_info tags[] = {
    {M3UA_TAG_PROTOCOL_DATA, M3UA_FORMAT_PROTOCOL_DATA, "protocol-data"},
    {M3UA_TAG_ROUTING_CONTEXT, M3UA_FORMAT_WORDS, "routing-context"},
    {M3UA_TAG_INFO_STRING, M3UA_FORMAT_OCTETS, "info-string"},
    {M3UA_TAG_DIAGNOSTIC, M3UA_FORMAT_OCTETS, "diagnostic-information"},
    {M3UA_TAG_HEARTBEAT_DATA, M3UA_FORMAT_OCTETS, "heartbeat-data"},
    {M3UA_TAG_TRAFFIC_MODE, M3UA_FORMAT_WORD, "traffic-mode-type"},
    {M3UA_TAG_ERROR_CODE, M3UA_FORMAT_WORD, "error-code"},
    {M3UA_TAG_STATUS, M3UA_FORMAT_WORD, "status"},
    {M3UA_TAG_ASP_IDENTIFIER, M3UA_FORMAT_WORD, "asp-identifier"},
    {M3UA_TAG_AFFECTED_POINT_CODE, M3UA_FORMAT_WORDS, "affected-point-code"},
    {M3UA_TAG_CORRELATION_ID, M3UA_FORMAT_WORD, "correlation-id"},
    {M3UA_TAG_NETWORK_APPEARANCE, M3UA_FORMAT_WORD, "network-appearance"},
    {M3UA_TAG_USER_CAUSE, M3UA_FORMAT_WORD, "user-cause"},
    {M3UA_TAG_CONGESTION, M3UA_FORMAT_WORD, "congestion-level"},
    {M3UA_TAG_CONCERNED_DESTINATION, M3UA_FORMAT_WORD, "concerned-destination"},
    {M3UA_TAG_ROUTING_KEY, M3UA_FORMAT_OCTETS, "routing-key"},
    {M3UA_TAG_REGISTRATION_RESULT, M3UA_FORMAT_OCTETS, "registration-result"},
    {M3UA_TAG_DEREGISTRATION_RESULT, M3UA_FORMAT_OCTETS, "deregistration-result"},
};

static uint16_t load16(const uint8_t *at)
{
    return (uint16_t)(at[0] << 8 | at[1]);
}

static uint32_t load32(const uint8_t *at)
{
    return (uint32_t)load16(at) << 16 | load16(at + 2);
}

static void store32(uint8_t *at, uint32_t value)
{
    for (int i = 0; i < 4; i++)
        at[i] = (uint8_t)(value >> (24 - 8 * i));
}

static size_t padded(size_t length)
{
    return (length + 3) & ~(size_t)3;
}

static const struct type_info *type_info(enum m3ua_type type)
{
    for (size_t i = 0; i < COUNT(types); i++)
        if (types[i].type == type)
            return &types[i];
    return NULL;
}

const char *m3ua_type_name(enum m3ua_type type)
{
    const struct type_info *info = type_info(type);
    return info ? info->name : NULL;
}

const struct m3ua_tag_info *m3ua_tag_info(uint16_t tag)
{
    for (size_t i = 0; i < COUNT(tags); i++)
        if (tags[i].tag == tag)
            return &tags[i];
    return NULL;
}

const char *m3ua_error_text(enum m3ua_error error)
{
    switch (error) {
    case M3UA_INVALID_VERSION:
        return "the M3UA version is not 1";
    case M3UA_UNSUPPORTED_CLASS:
        return "unknown M3UA message class";
    case M3UA_UNSUPPORTED_TYPE:
        return "unknown M3UA message type";
    case M3UA_PROTOCOL_ERROR:
        return "the M3UA header is cut short, or its length is wrong or over 8192";
    case M3UA_PARAMETER_FIELD_ERROR:
        return "an M3UA parameter has a wrong length";
    case M3UA_UNEXPECTED_PARAMETER:
        return "more than 32 M3UA parameters";
    case M3UA_MISSING_PARAMETER:
        return "a mandatory M3UA parameter is missing";
    default:
        return "the M3UA message is refused";
    }
}

static bool has_valid_size(const struct m3ua_parameter *parameter)
{
    const struct m3ua_tag_info *info = m3ua_tag_info(parameter->tag);
    switch (info ? info->format : M3UA_FORMAT_OCTETS) {
    case M3UA_FORMAT_WORD:
        return parameter->length == 4;
    case M3UA_FORMAT_WORDS:
        return parameter->length > 0 && parameter->length % 4 == 0;
    case M3UA_FORMAT_PROTOCOL_DATA:
        return parameter->length >= ROUTING_LABEL_SIZE;
    default:
        return true;
    }
}

static enum m3ua_error decode_parameters(const uint8_t *pdu, size_t length,
                                         struct m3ua_message *message)
{
    size_t at = M3UA_HEADER_SIZE;
    while (at < length) {
        size_t size = length - at >= 4 ? load16(pdu + at + 2) : 0;
        if (size < 4 || size > length - at)
            return M3UA_PARAMETER_FIELD_ERROR;
        if (message->parameter_count == M3UA_MAX_PARAMETERS)
            return M3UA_UNEXPECTED_PARAMETER;

        struct m3ua_parameter *parameter = &message->parameters[message->parameter_count++];
        *parameter = (struct m3ua_parameter){load16(pdu + at), (uint16_t)(size - 4), pdu + at + 4};
        if (!has_valid_size(parameter))
            return M3UA_PARAMETER_FIELD_ERROR;
        at += padded(size);
    }
    message->final_padding_omitted = at > length;
    return M3UA_OK;
}

enum m3ua_error m3ua_decode(const uint8_t *pdu, size_t length, struct m3ua_message *message)
{
    message->parameter_count = 0;
    if (length < M3UA_HEADER_SIZE || length > M3UA_MAX_MESSAGE)
        return M3UA_PROTOCOL_ERROR;
    if (pdu[0] != VERSION)
        return M3UA_INVALID_VERSION;

    /* Section 3.1.4: the length may or may not count the last parameter's padding. */
    size_t stated = load32(pdu + 4);
    if (stated < M3UA_HEADER_SIZE || (stated != length && padded(stated) != length))
        return M3UA_PROTOCOL_ERROR;

    message->type = load16(pdu + 2);
    const struct type_info *info = type_info(message->type);
    if (!info)
        return m3ua_type_name(pdu[2] << 8 | 1) ? M3UA_UNSUPPORTED_TYPE : M3UA_UNSUPPORTED_CLASS;

    enum m3ua_error error = decode_parameters(pdu, stated, message);
    for (size_t i = 0; !error && i < COUNT(info->mandatory); i++)
        if (info->mandatory[i] && !m3ua_find(message, info->mandatory[i]))
            error = M3UA_MISSING_PARAMETER;
    return error;
}

const struct m3ua_parameter *m3ua_find(const struct m3ua_message *message, enum m3ua_tag tag)
{
    for (unsigned i = 0; i < message->parameter_count; i++)
        if (message->parameters[i].tag == tag)
            return &message->parameters[i];
    return NULL;
}

uint32_t m3ua_word(const struct m3ua_parameter *parameter, size_t index)
{
    return load32(parameter->value + 4 * index);
}

struct m3ua_protocol_data m3ua_protocol_data(const struct m3ua_parameter *parameter)
{
    const uint8_t *value = parameter->value;
    return (struct m3ua_protocol_data){
        .opc = load32(value),
        .dpc = load32(value + 4),
        .si = value[8],
        .ni = value[9],
        .mp = value[10],
        .sls = value[11],
        .payload = value + ROUTING_LABEL_SIZE,
        .length = parameter->length - (size_t)ROUTING_LABEL_SIZE,
    };
}

struct m3ua_writer m3ua_begin(uint8_t *out, size_t capacity, enum m3ua_type type)
{
    struct m3ua_writer writer = {out, capacity, M3UA_HEADER_SIZE, capacity < M3UA_HEADER_SIZE};
    if (!writer.overflow)
        store32(out, VERSION << 24 | (uint32_t)type);
    return writer;
}

/* Writes a parameter's header and padding, and returns where its value goes. */
static uint8_t *reserve(struct m3ua_writer *writer, uint16_t tag, size_t length)
{
    size_t size = 4 + padded(length);
    if (writer->overflow || length > UINT16_MAX - 4 || size > writer->capacity - writer->length) {
        writer->overflow = true;
        return NULL;
    }
    uint8_t *at = writer->out + writer->length;
    store32(at + size - 4, 0);
    store32(at, (uint32_t)tag << 16 | (uint32_t)(length + 4));
    writer->length += size;
    return at + 4;
}

void m3ua_put_octets(struct m3ua_writer *writer, uint16_t tag, const uint8_t *value, size_t length)
{
    uint8_t *at = reserve(writer, tag, length);
    if (at && length)
        memcpy(at, value, length);
}

void m3ua_put_words(struct m3ua_writer *writer, uint16_t tag, const uint32_t *words, size_t count)
{
    uint8_t *at = reserve(writer, tag, 4 * count);
    for (size_t i = 0; at && i < count; i++)
        store32(at + 4 * i, words[i]);
}

void m3ua_put_word(struct m3ua_writer *writer, uint16_t tag, uint32_t word)
{
    m3ua_put_words(writer, tag, &word, 1);
}

void m3ua_put_protocol_data(struct m3ua_writer *writer, const struct m3ua_protocol_data *data)
{
    uint8_t *at = reserve(writer, M3UA_TAG_PROTOCOL_DATA, ROUTING_LABEL_SIZE + data->length);
    if (!at)
        return;
    store32(at, data->opc);
    store32(at + 4, data->dpc);
    at[8] = data->si;
    at[9] = data->ni;
    at[10] = data->mp;
    at[11] = data->sls;
    if (data->length)
        memcpy(at + ROUTING_LABEL_SIZE, data->payload, data->length);
}

size_t m3ua_end(struct m3ua_writer *writer)
{
    if (writer->overflow)
        return 0;
    store32(writer->out + 4, (uint32_t)writer->length);
    return writer->length;
}
