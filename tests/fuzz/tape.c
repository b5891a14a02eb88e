#include "tests/fuzz/tape.h"

#include <string.h>

#include "iu/octets.h"
#include "iu/sigtran/m3ua.h"

/* Kind, index, port, delay, length and the address's length; then the address and the data. */
#define HEADER_SIZE 11

bool tape_read(const uint8_t *tape, size_t length, size_t *at, struct tape_record *record)
{
    const uint8_t *in = tape + *at;

    if (length - *at < HEADER_SIZE)
        return false;
    *record = (struct tape_record){.kind = (enum tape_kind)(in[0] % TAPE_KINDS),
                                   .index = in[1],
                                   .port = octets_get16(in + 2),
                                   .delay_us = octets_get32(in + 4) & TAPE_MAX_DELAY_US,
                                   .length = octets_get16(in + 8),
                                   .from.length = in[10]};
    const size_t size = HEADER_SIZE + record->from.length + record->length;
    if (size > length - *at || record->length > TAPE_MAX_DATA ||
        (in[10] != 0 && in[10] != 4 && in[10] != 16))
        return false;
    memcpy(record->from.octets, in + HEADER_SIZE, record->from.length);
    record->data = in + HEADER_SIZE + record->from.length;
    *at += size;
    return true;
}

bool tape_write(uint8_t *tape, size_t capacity, size_t *at, const struct tape_record *record)
{
    const size_t size = HEADER_SIZE + record->from.length + record->length;
    uint8_t *out = tape + *at;

    if (size > capacity - *at || record->length > TAPE_MAX_DATA)
        return false;
    out[0] = (uint8_t)record->kind;
    out[1] = record->index;
    octets_put16(out + 2, record->port);
    octets_put32(out + 4, record->delay_us);
    octets_put16(out + 8, (uint16_t)record->length);
    out[10] = record->from.length;
    memcpy(out + HEADER_SIZE, record->from.octets, record->from.length);
    if (record->length > 0)
        memcpy(out + HEADER_SIZE + record->from.length, record->data, record->length);
    *at += size;
    return true;
}

bool tape_find_sccp(const uint8_t *m3ua, size_t length, struct sccp_octets *sccp)
{
    struct m3ua_message message;

    if (m3ua_decode(m3ua, length, &message) != M3UA_OK || message.type != M3UA_DATA)
        return false;
    const struct m3ua_protocol_data data =
        m3ua_protocol_data(m3ua_find(&message, M3UA_TAG_PROTOCOL_DATA));
    *sccp = (struct sccp_octets){data.payload, data.length};
    return true;
}
