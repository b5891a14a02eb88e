/* Integers in network byte order, at any alignment. */
#ifndef IU_OCTETS_H
#define IU_OCTETS_H

#include <stdint.h>

static inline uint16_t octets_get16(const uint8_t *in)
{
    return (uint16_t)(in[0] << 8 | in[1]);
}

static inline uint32_t octets_get32(const uint8_t *in)
{
    return (uint32_t)octets_get16(in) << 16 | octets_get16(in + 2);
}

static inline void octets_put16(uint8_t *out, uint16_t value)
{
    out[0] = (uint8_t)(value >> 8);
    out[1] = (uint8_t)value;
}

static inline void octets_put32(uint8_t *out, uint32_t value)
{
    octets_put16(out, (uint16_t)(value >> 16));
    octets_put16(out + 2, (uint16_t)value);
}

#endif
