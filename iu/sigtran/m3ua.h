/* The M3UA message format: RFC 4666 section 3. */
#ifndef IU_SIGTRAN_M3UA_H
#define IU_SIGTRAN_M3UA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define M3UA_HEADER_SIZE    8
#define M3UA_MAX_MESSAGE    8192
#define M3UA_MAX_PARAMETERS 32
#define M3UA_SI_SCCP        3

/* The message class is the high octet. */
enum m3ua_type {
    M3UA_ERR = 0x0000,
    M3UA_NTFY = 0x0001,
    M3UA_DATA = 0x0101,
    M3UA_DUNA = 0x0201,
    M3UA_DAVA = 0x0202,
    M3UA_DAUD = 0x0203,
    M3UA_SCON = 0x0204,
    M3UA_DUPU = 0x0205,
    M3UA_DRST = 0x0206,
    M3UA_ASPUP = 0x0301,
    M3UA_ASPDN = 0x0302,
    M3UA_BEAT = 0x0303,
    M3UA_ASPUP_ACK = 0x0304,
    M3UA_ASPDN_ACK = 0x0305,
    M3UA_BEAT_ACK = 0x0306,
    M3UA_ASPAC = 0x0401,
    M3UA_ASPIA = 0x0402,
    M3UA_ASPAC_ACK = 0x0403,
    M3UA_ASPIA_ACK = 0x0404,
    M3UA_REG_REQ = 0x0901,
    M3UA_REG_RSP = 0x0902,
    M3UA_DEREG_REQ = 0x0903,
    M3UA_DEREG_RSP = 0x0904,
};

enum m3ua_tag {
    M3UA_TAG_INFO_STRING = 0x0004,
    M3UA_TAG_ROUTING_CONTEXT = 0x0006,
    M3UA_TAG_DIAGNOSTIC = 0x0007,
    M3UA_TAG_HEARTBEAT_DATA = 0x0009,
    M3UA_TAG_TRAFFIC_MODE = 0x000b,
    M3UA_TAG_ERROR_CODE = 0x000c,
    M3UA_TAG_STATUS = 0x000d,
    M3UA_TAG_ASP_IDENTIFIER = 0x0011,
    M3UA_TAG_AFFECTED_POINT_CODE = 0x0012,
    M3UA_TAG_CORRELATION_ID = 0x0013,
    M3UA_TAG_NETWORK_APPEARANCE = 0x0200,
    M3UA_TAG_USER_CAUSE = 0x0204,
    M3UA_TAG_CONGESTION = 0x0205,
    M3UA_TAG_CONCERNED_DESTINATION = 0x0206,
    M3UA_TAG_ROUTING_KEY = 0x0207,
    M3UA_TAG_REGISTRATION_RESULT = 0x0208,
    M3UA_TAG_DEREGISTRATION_RESULT = 0x0209,
    M3UA_TAG_PROTOCOL_DATA = 0x0210,
};

/* Section 3.8.1. */
enum m3ua_error {
    M3UA_OK = 0x00,
    M3UA_INVALID_VERSION = 0x01,
    M3UA_UNSUPPORTED_CLASS = 0x03,
    M3UA_UNSUPPORTED_TYPE = 0x04,
    M3UA_UNSUPPORTED_TRAFFIC_MODE = 0x05,
    M3UA_UNEXPECTED_MESSAGE = 0x06,
    M3UA_PROTOCOL_ERROR = 0x07,
    M3UA_PARAMETER_FIELD_ERROR = 0x12,
    M3UA_UNEXPECTED_PARAMETER = 0x13,
    M3UA_MISSING_PARAMETER = 0x16,
    M3UA_INVALID_ROUTING_CONTEXT = 0x19,
};

/* Section 3.8.2: the status type is the high half. */
enum m3ua_status {
    M3UA_AS_INACTIVE = 0x00010002,
    M3UA_AS_ACTIVE = 0x00010003,
    M3UA_AS_PENDING = 0x00010004,
    M3UA_ALTERNATE_ASP_ACTIVE = 0x00020002,
};

enum m3ua_format {
    M3UA_FORMAT_OCTETS,
    M3UA_FORMAT_WORD,
    M3UA_FORMAT_WORDS,
    M3UA_FORMAT_PROTOCOL_DATA,
};

struct m3ua_tag_info {
    uint16_t tag;
    enum m3ua_format format;
    const char *name;
};

struct m3ua_parameter {
    uint16_t tag;
    uint16_t length;
    const uint8_t *value;
};

struct m3ua_protocol_data {
    uint32_t opc, dpc;
    uint8_t si, ni, mp, sls;
    const uint8_t *payload;
    size_t length;
};

/* Points into the PDU that it was decoded from. */
struct m3ua_message {
    enum m3ua_type type;
    bool final_padding_omitted;
    unsigned parameter_count;
    struct m3ua_parameter parameters[M3UA_MAX_PARAMETERS];
};

/* Checks the size of each known parameter, and that the mandatory ones are there. */
enum m3ua_error m3ua_decode(const uint8_t *pdu, size_t length, struct m3ua_message *message);
const struct m3ua_parameter *m3ua_find(const struct m3ua_message *message, enum m3ua_tag tag);
/* `index` is below a quarter of the parameter's length. */
uint32_t m3ua_word(const struct m3ua_parameter *parameter, size_t index);
struct m3ua_protocol_data m3ua_protocol_data(const struct m3ua_parameter *parameter);

/* These give NULL for what RFC 4666 does not define. */
const char *m3ua_type_name(enum m3ua_type type);
const struct m3ua_tag_info *m3ua_tag_info(uint16_t tag);

const char *m3ua_error_text(enum m3ua_error error);

struct m3ua_writer {
    uint8_t *out;
    size_t capacity, length;
    bool overflow;
};

struct m3ua_writer m3ua_begin(uint8_t *out, size_t capacity, enum m3ua_type type);
void m3ua_put_octets(struct m3ua_writer *writer, uint16_t tag, const uint8_t *value, size_t length);
void m3ua_put_word(struct m3ua_writer *writer, uint16_t tag, uint32_t word);
void m3ua_put_words(struct m3ua_writer *writer, uint16_t tag, const uint32_t *words, size_t count);
void m3ua_put_protocol_data(struct m3ua_writer *writer, const struct m3ua_protocol_data *data);
/* Returns the message's length, or 0 if it did not fit. */
size_t m3ua_end(struct m3ua_writer *writer);

#endif
