/* Prints an Iu-UP frame and builds it again. */
#include "iu/iuup.h"

#define PROCEDURES (IUUP_ERROR_EVENT + 1)

static const char *frame_name(const struct iuup_frame *frame)
{
    static const char *const control[PROCEDURES + 1][IUUP_NACK + 1] = {
        {"Initialisation", "InitialisationAck", "InitialisationNack"},
        {"RateControl", "RateControlAck", "RateControlNack"},
        {"TimeAlignment", "TimeAlignmentAck", "TimeAlignmentNack"},
        {"ErrorEvent", "ErrorEventAck", "ErrorEventNack"},
        {"ReservedProcedure", "ReservedProcedureAck", "ReservedProcedureNack"},
    };
    if (frame->type != IUUP_CONTROL)
        return frame->type == IUUP_DATA_WITH_CRC ? "DataWithCRC" : "DataWithoutCRC";
    return control[frame->procedure < PROCEDURES ? frame->procedure : PROCEDURES][frame->ack_nack];
}

static void print_header(const struct iuup_frame *frame, const struct inspection *inspection)
{
    static const char *const qualities[] = {"good", "bad", "bad-radio", "spare"};
    inspection_print(inspection, 0, "%s", inspection->message_name);
    inspection_print(inspection, 1, "pdu-type: %u", frame->type);
    inspection_print(inspection, 1, "frame-number: %u", frame->frame_number);
    if (frame->type == IUUP_CONTROL) {
        inspection_print(inspection, 1, "mode-version: %u", frame->version);
        inspection_print(inspection, 1, "procedure: %u", frame->procedure);
    } else {
        inspection_print(inspection, 1, "fqc: %s", qualities[frame->fqc]);
        inspection_print(inspection, 1, "rfci: %u", frame->rfci);
    }
}

static void print_initialisation(const struct iuup_initialisation *init,
                                 const struct inspection *inspection)
{
    inspection_print(inspection, 1, "chained: %s", init->chained ? "yes" : "no");
    for (unsigned i = 0; i < init->rfci_count; i++) {
        const struct iuup_rfci *rfci = &init->rfcis[i];
        inspection_print(inspection, 1, "rfci: %u", rfci->id);
        for (unsigned k = 0; k < init->subflow_count; k++)
            inspection_print(inspection, 2, "subflow-%u-bits: %u", k + 1, rfci->subflow_bits[k]);
        if (init->has_iptis)
            inspection_print(inspection, 2, "ipti: %u", rfci->ipti);
    }
    for (unsigned version = 1; version <= 16; version++)
        if (init->versions & IUUP_VERSION_BIT(version))
            inspection_print(inspection, 1, "supported-version: %u", version);
    inspection_print(inspection, 1, "data-pdu-type: %u", init->data_pdu_type);
}

static bool print_rate_control(const struct iuup_frame *frame, const struct inspection *inspection)
{
    unsigned count = frame->payload[0] & 0x3fu;
    if (1 + (count + 7) / 8 > frame->payload_length)
        return false;
    for (unsigned i = 0; i < count; i++) {
        bool barred = frame->payload[1 + i / 8] & 0x80 >> i % 8;
        inspection_print(inspection, 1, "rfci-%u: %s", i, barred ? "barred" : "allowed");
    }
    return true;
}

/* Values 1 to 80 delay, and 129 to 208 advance, in steps of 500 microseconds. */
static void print_time_alignment(unsigned value, const struct inspection *inspection)
{
    unsigned steps = value & 0x7f;
    if (steps < 1 || steps > 80)
        inspection_print(inspection, 1, "time-alignment: reserved (%u)", value);
    else
        inspection_print(inspection, 1, "%s-us: %u", value & 0x80 ? "advance" : "delay",
                         steps * 500);
}

/* Any control frame but an Initialisation. False if a field is missing. */
static bool print_control(const struct iuup_frame *frame, const struct inspection *inspection)
{
    uint8_t cause;
    if (frame->payload_length == 0)
        return frame->ack_nack == IUUP_ACK || frame->procedure >= PROCEDURES;
    if (iuup_decode_cause(frame, &cause)) {
        inspection_print(inspection, 1, "error-cause: %u", cause);
        if (frame->ack_nack == IUUP_REQUEST)
            inspection_print(inspection, 1, "error-distance: %u", frame->payload[0] >> 6);
    } else if (frame->procedure == IUUP_RATE_CONTROL) {
        return print_rate_control(frame, inspection);
    } else if (frame->procedure == IUUP_TIME_ALIGNMENT && frame->ack_nack == IUUP_REQUEST) {
        print_time_alignment(frame->payload[0], inspection);
    } else {
        inspection_print_octets(inspection, 1, "payload", frame->payload, frame->payload_length);
    }
    return true;
}

static bool append_frame(const struct iuup_frame *frame, struct inspection *inspection)
{
    uint8_t header[IUUP_HEADER_MAX];
    return inspection_append(inspection, header, iuup_encode_header(frame, header)) &&
           inspection_append(inspection, frame->payload, frame->payload_length);
}

static bool inspect_initialisation(const struct iuup_frame *frame, struct inspection *inspection)
{
    struct iuup_initialisation init;
    if (!iuup_decode_initialisation(frame, &init))
        return inspection_fail(inspection, "the Initialisation is cut short or out of range");
    print_initialisation(&init, inspection);

    uint8_t pdu[IUUP_CONTROL_MAX];
    size_t length = iuup_encode_initialisation(&init, frame->frame_number, pdu, sizeof(pdu));
    /* A later version may add octets: the spare extension. */
    size_t known = length - IUUP_HEADER_MAX;
    size_t spare = frame->payload_length - known;
    if (spare > 0)
        inspection_print_octets(inspection, 1, "spare-extension", frame->payload + known, spare);
    if (!inspection_append(inspection, pdu, length) ||
        !inspection_append(inspection, frame->payload + known, spare))
        return false;

    /* The header is written again, with the sender's version and a CRC over all of it. */
    struct iuup_frame whole = *frame;
    whole.payload = inspection->reencoded + IUUP_HEADER_MAX;
    return iuup_encode_header(&whole, inspection->reencoded) > 0;
}

bool iuup_inspect(const uint8_t *pdu, size_t length, struct inspection *inspection)
{
    static const char *const errors[] = {
        [IUUP_TOO_SHORT] = "the frame is shorter than its header",
        [IUUP_UNKNOWN_PDU_TYPE] = "the PDU type is not 0, 1 or 14",
        [IUUP_BAD_HEADER_CRC] = "the header CRC is wrong",
        [IUUP_RESERVED_VALUE] = "Ack/Nack has the reserved value 3",
        [IUUP_BAD_PAYLOAD_CRC] = "the payload CRC is wrong",
    };
    inspection->reencoded_length = 0;
    struct iuup_frame frame;
    enum iuup_result result = iuup_decode(pdu, length, &frame);
    if (result != IUUP_OK)
        return inspection_fail(inspection, "%s", errors[result]);
    inspection->message_name = frame_name(&frame);
    print_header(&frame, inspection);

    if (frame.type != IUUP_CONTROL)
        inspection_print_octets(inspection, 1, "payload", frame.payload, frame.payload_length);
    else if (frame.procedure == IUUP_INITIALISATION && frame.ack_nack == IUUP_REQUEST)
        return inspect_initialisation(&frame, inspection);
    else if (!print_control(&frame, inspection))
        return inspection_fail(inspection, "the %s is cut short", inspection->message_name);
    return append_frame(&frame, inspection);
}
