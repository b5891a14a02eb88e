/* Damaged copies of a PDU. Each is in a heap block of its own size, so that ASan sees a decoder
 * read past its end. */
#ifndef TESTS_SUPPORT_DAMAGE_H
#define TESTS_SUPPORT_DAMAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Returns whether the decoder took the PDU for good. */
typedef bool damage_reader(const uint8_t *pdu, size_t length);

/* Each returns how many copies `reader` accepted: of every proper prefix, and of every copy with
 * one bit inverted. */
size_t damage_truncate(const uint8_t *pdu, size_t length, damage_reader *reader);
size_t damage_flip_bits(const uint8_t *pdu, size_t length, damage_reader *reader);

#endif
