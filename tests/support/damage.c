#include "tests/support/damage.h"

#include <stdlib.h>
#include <string.h>

#define NO_BIT SIZE_MAX

static bool read_copy(const uint8_t *pdu, size_t length, size_t flipped_bit, damage_reader *reader)
{
    /* The spare octet in front gives an empty copy an address that cannot be read. */
    uint8_t *block = malloc(length + 1);
    if (!block)
        abort();
    uint8_t *copy = memcpy(block + 1, pdu, length);
    if (flipped_bit != NO_BIT)
        copy[flipped_bit / 8] ^= (uint8_t)(0x80 >> flipped_bit % 8);
    bool accepted = reader(copy, length);
    free(block);
    return accepted;
}

size_t damage_truncate(const uint8_t *pdu, size_t length, damage_reader *reader)
{
    size_t accepted = 0;
    for (size_t kept = 0; kept < length; kept++)
        accepted += read_copy(pdu, kept, NO_BIT, reader);
    return accepted;
}

size_t damage_flip_bits(const uint8_t *pdu, size_t length, damage_reader *reader)
{
    size_t accepted = 0;
    for (size_t bit = 0; bit < length * 8; bit++)
        accepted += read_copy(pdu, length, bit, reader);
    return accepted;
}
