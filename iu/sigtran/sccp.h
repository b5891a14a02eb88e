/* The SCCP message format: ITU-T Q.713, with 14-bit point codes. */
#ifndef IU_SIGTRAN_SCCP_H
#define IU_SIGTRAN_SCCP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SCCP_MAX_OPTIONAL      16
#define SCCP_MAX_OPTIONAL_DATA 128 /* in CR, CC, CREF and RLSD */
#define SCCP_MAX_DT1_DATA      255
#define SCCP_SSN_MANAGEMENT    1
#define SCCP_CLASS_MASK        0x0f
#define SCCP_RETURN_ON_ERROR   0x80
#define SCCP_MORE_DATA         0x01

enum sccp_type {
    SCCP_CR = 1,
    SCCP_CC,
    SCCP_CREF,
    SCCP_RLSD,
    SCCP_RLC,
    SCCP_DT1,
    SCCP_DT2,
    SCCP_AK,
    SCCP_UDT,
    SCCP_UDTS,
    SCCP_ED,
    SCCP_EA,
    SCCP_RSR,
    SCCP_RSC,
    SCCP_ERR,
    SCCP_IT,
    SCCP_XUDT,
    SCCP_XUDTS,
    SCCP_LUDT,
    SCCP_LUDTS,
    SCCP_TYPE_COUNT,
};

/* Q.713 table 2. */
enum sccp_parameter {
    SCCP_END,
    SCCP_DESTINATION_REFERENCE,
    SCCP_SOURCE_REFERENCE,
    SCCP_CALLED_ADDRESS,
    SCCP_CALLING_ADDRESS,
    SCCP_PROTOCOL_CLASS,
    SCCP_SEGMENTING,
    SCCP_RECEIVE_SEQUENCE,
    SCCP_SEQUENCING,
    SCCP_CREDIT,
    SCCP_RELEASE_CAUSE,
    SCCP_RETURN_CAUSE,
    SCCP_RESET_CAUSE,
    SCCP_ERROR_CAUSE,
    SCCP_REFUSAL_CAUSE,
    SCCP_DATA,
    SCCP_SEGMENTATION,
    SCCP_HOP_COUNTER,
    SCCP_IMPORTANCE,
    SCCP_LONG_DATA,
    SCCP_PARAMETER_COUNT,
};

/* Q.713 3.11, 3.12, 3.14 and 3.15: the causes that we send or act on. */
enum sccp_cause {
    SCCP_RELEASE_END_USER = 0x00,
    SCCP_RELEASE_PROCEDURE_ERROR = 0x04,
    SCCP_RELEASE_INCONSISTENT_DATA = 0x05,
    SCCP_RELEASE_CONGESTION = 0x0b,
    SCCP_RELEASE_INACTIVITY = 0x0d,
    SCCP_RETURN_UNEQUIPPED_USER = 0x04,
    SCCP_RETURN_SEGMENTATION_FAILURE = 0x0e,
    SCCP_ERROR_UNASSIGNED_REFERENCE = 0x00,
    SCCP_ERROR_INCONSISTENT_SOURCE = 0x01,
    SCCP_ERROR_POINT_CODE_MISMATCH = 0x02,
    SCCP_ERROR_CLASS_MISMATCH = 0x03,
    SCCP_REFUSAL_END_USER = 0x00,
    SCCP_REFUSAL_RESOURCES_LASTING = 0x06,
    SCCP_REFUSAL_RESOURCES_TRANSIENT = 0x07,
    SCCP_REFUSAL_TIMEOUT = 0x0c,
    SCCP_REFUSAL_UNEQUIPPED_USER = 0x13,
};

/* Q.713 3.17, read as a little-endian number like every other. */
#define SCCP_SEGMENT_FIRST           0x80u
#define SCCP_SEGMENT_REMAINING_MASK  0x0fu
#define SCCP_SEGMENT_REFERENCE_SHIFT 8

struct sccp_octets {
    const uint8_t *octets;
    size_t length;
};

/* Q.713 3.4. */
struct sccp_address {
    bool has_point_code, has_ssn, route_on_ssn, national;
    uint16_t point_code;
    uint8_t point_code_spare;
    uint8_t ssn;
    uint8_t global_title_indicator;
    struct sccp_octets global_title;
};

struct sccp_optional {
    uint8_t name;
    struct sccp_octets unknown; /* the value, if the name has no meaning in this message */
};

/* A decoded message points into its PDU. */
struct sccp_message {
    enum sccp_type type;
    uint32_t number[SCCP_PARAMETER_COUNT]; /* each fixed-size parameter, by name */
    struct sccp_address called, calling;
    struct sccp_octets data;
    bool has_optional_part; /* it may be there and empty */
    unsigned optional_count;
    struct sccp_optional optional[SCCP_MAX_OPTIONAL]; /* in the order sent */
    struct sccp_octets
        trailer; /* after the last part: some send an end marker that nothing points to */
};

/* Q.713 clause 4. The lists end with SCCP_END. */
struct sccp_layout {
    const char *name;
    uint8_t fixed[6];
    uint8_t variable[4];
    uint8_t optional[7];
    bool long_pointers;
};

/* NULL for an unknown type. */
const struct sccp_layout *sccp_layout(unsigned type);
const char *sccp_parameter_name(enum sccp_parameter name);
bool sccp_allows_optional(const struct sccp_layout *layout, uint8_t name);

/* Returns NULL, or what is wrong with the PDU. */
const char *sccp_decode(const uint8_t *pdu, size_t length, struct sccp_message *message);
/* Returns the length, or 0 if the message fits neither `capacity` nor its own pointers. */
size_t sccp_encode(const struct sccp_message *message, uint8_t *out, size_t capacity);

/* Has the encoder send an optional parameter, whose value is in its usual field. */
void sccp_add_optional(struct sccp_message *message, enum sccp_parameter name);
bool sccp_has_optional(const struct sccp_message *message, enum sccp_parameter name);
/* Route on SSN, with the point code included. */
struct sccp_address sccp_address_of(uint16_t point_code, uint8_t ssn);

#endif
