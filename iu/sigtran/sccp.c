#include "iu/sigtran/sccp.h"

#include <string.h>

#define DESTINATION SCCP_DESTINATION_REFERENCE
#define SOURCE      SCCP_SOURCE_REFERENCE
#define CLASS       SCCP_PROTOCOL_CLASS
#define CALLED      SCCP_CALLED_ADDRESS
#define CALLING     SCCP_CALLING_ADDRESS
#define HOPS        SCCP_HOP_COUNTER
#define IMPORTANCE  SCCP_IMPORTANCE

/* clang-format off */
static const struct sccp_layout layouts[SCCP_TYPE_COUNT] = {
    [SCCP_CR]    = {"CR",    .fixed = {SOURCE, CLASS}, .variable = {CALLED},
                             .optional = {SCCP_CREDIT, CALLING, SCCP_DATA, HOPS, IMPORTANCE}},
    [SCCP_CC]    = {"CC",    .fixed = {DESTINATION, SOURCE, CLASS},
                             .optional = {SCCP_CREDIT, CALLED, SCCP_DATA, IMPORTANCE}},
    [SCCP_CREF]  = {"CREF",  .fixed = {DESTINATION, SCCP_REFUSAL_CAUSE},
                             .optional = {CALLED, SCCP_DATA, IMPORTANCE}},
    [SCCP_RLSD]  = {"RLSD",  .fixed = {DESTINATION, SOURCE, SCCP_RELEASE_CAUSE},
                             .optional = {SCCP_DATA, IMPORTANCE}},
    [SCCP_RLC]   = {"RLC",   .fixed = {DESTINATION, SOURCE}},
    [SCCP_DT1]   = {"DT1",   .fixed = {DESTINATION, SCCP_SEGMENTING}, .variable = {SCCP_DATA}},
    [SCCP_DT2]   = {"DT2",   .fixed = {DESTINATION, SCCP_SEQUENCING}, .variable = {SCCP_DATA}},
    [SCCP_AK]    = {"AK",    .fixed = {DESTINATION, SCCP_RECEIVE_SEQUENCE, SCCP_CREDIT}},
    [SCCP_UDT]   = {"UDT",   .fixed = {CLASS}, .variable = {CALLED, CALLING, SCCP_DATA}},
    [SCCP_UDTS]  = {"UDTS",  .fixed = {SCCP_RETURN_CAUSE},
                             .variable = {CALLED, CALLING, SCCP_DATA}},
    [SCCP_ED]    = {"ED",    .fixed = {DESTINATION}, .variable = {SCCP_DATA}},
    [SCCP_EA]    = {"EA",    .fixed = {DESTINATION}},
    [SCCP_RSR]   = {"RSR",   .fixed = {DESTINATION, SOURCE, SCCP_RESET_CAUSE}},
    [SCCP_RSC]   = {"RSC",   .fixed = {DESTINATION, SOURCE}},
    [SCCP_ERR]   = {"ERR",   .fixed = {DESTINATION, SCCP_ERROR_CAUSE}},
    [SCCP_IT]    = {"IT",    .fixed = {DESTINATION, SOURCE, CLASS, SCCP_SEQUENCING, SCCP_CREDIT}},
    [SCCP_XUDT]  = {"XUDT",  .fixed = {CLASS, HOPS}, .variable = {CALLED, CALLING, SCCP_DATA},
                             .optional = {SCCP_SEGMENTATION, IMPORTANCE}},
    [SCCP_XUDTS] = {"XUDTS", .fixed = {SCCP_RETURN_CAUSE, HOPS},
                             .variable = {CALLED, CALLING, SCCP_DATA},
                             .optional = {SCCP_SEGMENTATION, IMPORTANCE}},
    [SCCP_LUDT]  = {"LUDT",  .fixed = {CLASS, HOPS}, .variable = {CALLED, CALLING, SCCP_LONG_DATA},
                             .optional = {SCCP_SEGMENTATION, IMPORTANCE}, .long_pointers = true},
    [SCCP_LUDTS] = {"LUDTS", .fixed = {SCCP_RETURN_CAUSE, HOPS},
                             .variable = {CALLED, CALLING, SCCP_LONG_DATA},
                             .optional = {SCCP_SEGMENTATION, IMPORTANCE}, .long_pointers = true},
};
/* clang-format on */

static const struct {
    const char *name;
    uint8_t size; /* 0 if it varies */
} parameters[SCCP_PARAMETER_COUNT] = {
    [DESTINATION] = {"destination-local-reference", 3},
    [SOURCE] = {"source-local-reference", 3},
    [CALLED] = {"called-party", 0},
    [CALLING] = {"calling-party", 0},
    [CLASS] = {"protocol-class", 1},
    [SCCP_SEGMENTING] = {"more-data", 1},
    [SCCP_RECEIVE_SEQUENCE] = {"receive-sequence-number", 1},
    [SCCP_SEQUENCING] = {"sequencing-segmenting", 2},
    [SCCP_CREDIT] = {"credit", 1},
    [SCCP_RELEASE_CAUSE] = {"release-cause", 1},
    [SCCP_RETURN_CAUSE] = {"return-cause", 1},
    [SCCP_RESET_CAUSE] = {"reset-cause", 1},
    [SCCP_ERROR_CAUSE] = {"error-cause", 1},
    [SCCP_REFUSAL_CAUSE] = {"refusal-cause", 1},
    [SCCP_DATA] = {"data", 0},
    [SCCP_SEGMENTATION] = {"segmentation", 4},
    [HOPS] = {"hop-counter", 1},
    [IMPORTANCE] = {"importance", 1},
    [SCCP_LONG_DATA] = {"long-data", 0},
};

const struct sccp_layout *sccp_layout(unsigned type)
{
    return type >= SCCP_CR && type < SCCP_TYPE_COUNT ? &layouts[type] : NULL;
}

const char *sccp_parameter_name(enum sccp_parameter name)
{
    return parameters[name].name;
}

bool sccp_allows_optional(const struct sccp_layout *layout, uint8_t name)
{
    return name != SCCP_END && memchr(layout->optional, name, sizeof(layout->optional));
}

void sccp_add_optional(struct sccp_message *message, enum sccp_parameter name)
{
    message->has_optional_part = true;
    if (message->optional_count < SCCP_MAX_OPTIONAL)
        message->optional[message->optional_count++] = (struct sccp_optional){.name = name};
}

bool sccp_has_optional(const struct sccp_message *message, enum sccp_parameter name)
{
    for (unsigned i = 0; i < message->optional_count; i++)
        if (message->optional[i].name == name)
            return true;
    return false;
}

struct sccp_address sccp_address_of(uint16_t point_code, uint8_t ssn)
{
    return (struct sccp_address){.has_point_code = true,
                                 .has_ssn = true,
                                 .route_on_ssn = true,
                                 .point_code = point_code,
                                 .ssn = ssn};
}

static size_t length_field_size(uint8_t name)
{
    return name == SCCP_LONG_DATA ? 2 : 1;
}

/* Decoding */

static uint32_t load(const uint8_t *at, size_t size)
{
    uint32_t value = 0;
    for (size_t i = 0; i < size; i++)
        value |= (uint32_t)at[i] << 8 * i;
    return value;
}

static const char *decode_address(struct sccp_octets value, struct sccp_address *address)
{
    if (value.length == 0)
        return "an SCCP address is empty";
    uint8_t indicator = value.octets[0];
    address->has_point_code = indicator & 0x01;
    address->has_ssn = indicator & 0x02;
    address->global_title_indicator = indicator >> 2 & 0x0f;
    address->route_on_ssn = indicator & 0x40;
    address->national = indicator & 0x80;

    size_t title_at = 1 + (address->has_point_code ? 2U : 0U) + (address->has_ssn ? 1U : 0U);
    if (value.length < title_at)
        return "an SCCP address is shorter than its indicator says";
    if (address->has_point_code) {
        address->point_code = load(value.octets + 1, 2) & 0x3fff;
        address->point_code_spare = value.octets[2] >> 6;
    }
    if (address->has_ssn)
        address->ssn = value.octets[title_at - 1];
    address->global_title = (struct sccp_octets){value.octets + title_at, value.length - title_at};
    return NULL;
}

static const char *decode_value(uint8_t name, struct sccp_octets value,
                                struct sccp_message *message)
{
    if (name == CALLED || name == CALLING)
        return decode_address(value, name == CALLED ? &message->called : &message->calling);
    if (name == SCCP_DATA || name == SCCP_LONG_DATA)
        message->data = value;
    else if (value.length == parameters[name].size)
        message->number[name] = load(value.octets, value.length);
    else
        return "an optional SCCP parameter has a wrong length";
    return NULL;
}

static bool view_at(struct sccp_octets pdu, size_t at, size_t field_size, struct sccp_octets *value)
{
    if (at + field_size > pdu.length)
        return false;
    *value = (struct sccp_octets){pdu.octets + at + field_size, load(pdu.octets + at, field_size)};
    return value->length <= pdu.length - at - field_size;
}

static void extend_to(struct sccp_message *message, const uint8_t *end)
{
    struct sccp_octets *trailer = &message->trailer;
    if (end > trailer->octets)
        *trailer = (struct sccp_octets){end, trailer->length - (size_t)(end - trailer->octets)};
}

static const char *decode_optional_part(struct sccp_octets pdu, size_t at,
                                        struct sccp_message *message)
{
    message->has_optional_part = true;
    if (at >= pdu.length)
        return "the pointer to the SCCP optional part leads outside the message";

    /* Some equipment leaves out the end marker, which the message's own end makes needless. */
    while (at < pdu.length && pdu.octets[at] != SCCP_END) {
        uint8_t name = pdu.octets[at];
        struct sccp_octets value;
        if (!view_at(pdu, at + 1, 1, &value))
            return "an optional SCCP parameter runs past the end of the message";
        if (message->optional_count == SCCP_MAX_OPTIONAL)
            return "more than 16 optional SCCP parameters";

        struct sccp_optional optional = {.name = name};
        const char *error = NULL;
        if (!sccp_allows_optional(&layouts[message->type], name))
            optional.unknown = value; /* Q.714 1.1.4.2: ignored */
        else if (sccp_has_optional(message, name))
            error = "an optional SCCP parameter is repeated";
        else
            error = decode_value(name, value, message);
        if (error)
            return error;
        message->optional[message->optional_count++] = optional;
        at += 2 + value.length;
    }
    extend_to(message, pdu.octets + (at < pdu.length ? at + 1 : at));
    return NULL;
}

static size_t pointer_count(const struct sccp_layout *layout)
{
    return strlen((const char *)layout->variable) + (layout->optional[0] != SCCP_END);
}

const char *sccp_decode(const uint8_t *pdu, size_t length, struct sccp_message *message)
{
    const struct sccp_layout *layout = length ? sccp_layout(pdu[0]) : NULL;
    if (!layout)
        return length ? "unknown SCCP message type" : "the SCCP message is empty";
    *message = (struct sccp_message){.type = pdu[0]};

    size_t at = 1;
    for (const uint8_t *name = layout->fixed; *name; at += parameters[*name++].size) {
        if (at + parameters[*name].size > length)
            return "the SCCP message ends within its fixed part";
        message->number[*name] = load(pdu + at, parameters[*name].size);
    }

    /* Q.713 2.3: a pointer counts from its own last octet. */
    size_t width = layout->long_pointers ? 2 : 1;
    size_t pointers_end = at + width * pointer_count(layout);
    if (pointers_end > length)
        return "the SCCP message ends within its pointers";

    struct sccp_octets whole = {pdu, length};
    message->trailer = (struct sccp_octets){pdu + pointers_end, length - pointers_end};
    for (const uint8_t *name = layout->variable; *name; name++, at += width) {
        size_t target = at + width - 1 + load(pdu + at, width);
        struct sccp_octets value;
        if (target < pointers_end || !view_at(whole, target, length_field_size(*name), &value))
            return "a mandatory SCCP parameter lies outside the message";
        extend_to(message, value.octets + value.length);
        const char *error = decode_value(*name, value, message);
        if (error)
            return error;
    }
    if (at < pointers_end && load(pdu + at, width) != 0)
        return decode_optional_part(whole, at + width - 1 + load(pdu + at, width), message);
    return NULL;
}

/* Encoding */

struct writer {
    uint8_t *out;
    size_t capacity, length;
    bool failed;
};

static void patch(struct writer *writer, size_t at, size_t size, uint64_t value)
{
    if (at + size > writer->capacity || value >> 8 * size)
        writer->failed = true;
    for (size_t i = 0; i < size && !writer->failed; i++)
        writer->out[at + i] = (uint8_t)(value >> 8 * i);
}

static void put(struct writer *writer, size_t size, uint64_t value)
{
    patch(writer, writer->length, size, value);
    writer->length += size;
}

static void put_octets(struct writer *writer, struct sccp_octets value)
{
    if (writer->length + value.length > writer->capacity)
        writer->failed = true;
    else if (value.length)
        memcpy(writer->out + writer->length, value.octets, value.length);
    writer->length += value.length;
}

static void put_address(struct writer *writer, const struct sccp_address *address)
{
    put(writer, 1,
        (unsigned)(address->has_point_code | address->has_ssn << 1 |
                   address->global_title_indicator << 2 | address->route_on_ssn << 6 |
                   address->national << 7));
    if (address->has_point_code)
        put(writer, 2, (unsigned)(address->point_code | address->point_code_spare << 14));
    if (address->has_ssn)
        put(writer, 1, address->ssn);
    put_octets(writer, address->global_title);
}

static void put_with_length(struct writer *writer, const struct sccp_message *message, uint8_t name)
{
    size_t at = writer->length, field_size = length_field_size(name);
    writer->length += field_size;
    if (name == CALLED || name == CALLING)
        put_address(writer, name == CALLED ? &message->called : &message->calling);
    else if (name == SCCP_DATA || name == SCCP_LONG_DATA)
        put_octets(writer, message->data);
    else
        put(writer, parameters[name].size, message->number[name]);
    patch(writer, at, field_size, writer->length - at - field_size);
}

static void put_optional_part(struct writer *writer, const struct sccp_message *message)
{
    for (unsigned i = 0; i < message->optional_count; i++) {
        const struct sccp_optional *optional = &message->optional[i];
        put(writer, 1, optional->name);
        if (sccp_allows_optional(&layouts[message->type], optional->name)) {
            put_with_length(writer, message, optional->name);
        } else {
            put(writer, 1, optional->unknown.length);
            put_octets(writer, optional->unknown);
        }
    }
    put(writer, 1, SCCP_END);
}

size_t sccp_encode(const struct sccp_message *message, uint8_t *out, size_t capacity)
{
    const struct sccp_layout *layout = sccp_layout(message->type);
    if (!layout)
        return 0;

    struct writer writer = {.out = out, .capacity = capacity};
    put(&writer, 1, message->type);
    for (const uint8_t *name = layout->fixed; *name; name++)
        put(&writer, parameters[*name].size, message->number[*name]);

    size_t width = layout->long_pointers ? 2 : 1;
    size_t pointer = writer.length;
    for (size_t i = pointer_count(layout); i > 0; i--)
        put(&writer, width, 0);
    for (const uint8_t *name = layout->variable; *name; name++, pointer += width) {
        patch(&writer, pointer, width, writer.length - (pointer + width - 1));
        put_with_length(&writer, message, *name);
    }
    if (message->has_optional_part && layout->optional[0] != SCCP_END) {
        patch(&writer, pointer, width, writer.length - (pointer + width - 1));
        put_optional_part(&writer, message);
    }
    put_octets(&writer, message->trailer);
    return writer.failed ? 0 : writer.length;
}
