#include "rrc/security/f9.h"

#include <endian.h>
#include <string.h>
#include <tomcrypt.h>

#include "rrc/security/snow3g.h"

#define BLOCK_BITS        64
#define UIA1_KEY_MODIFIER 0xaa
#define UIA2_REDUCTION    0x1b /* x^64 + x^4 + x^3 + x + 1 */

static size_t message_bits(const struct f9_input *input)
{
    return input->head_length * 8 + input->body_bits;
}

/* The 64 bits of the message from bit `start` on, with zeros past its end. */
static uint64_t message_block(const struct f9_input *input, size_t start)
{
    size_t bits = message_bits(input);
    if (start >= bits)
        return 0;
    uint64_t block = 0;
    for (size_t i = start / 8; i < (start + BLOCK_BITS) / 8; i++) {
        block <<= 8;
        if (i < input->head_length)
            block |= input->head[i];
        else if (i * 8 < bits)
            block |= input->body[i - input->head_length];
    }
    return bits - start < BLOCK_BITS ? block & ~(UINT64_MAX >> (bits - start)) : block;
}

/* Bit `position` of the message, as seen in the block from bit `start` on. */
static uint64_t bit_in_block(size_t position, size_t start)
{
    if (position < start || position - start >= BLOCK_BITS)
        return 0;
    return UINT64_C(1) << (BLOCK_BITS - 1 - (position - start));
}

static uint64_t kasumi(symmetric_key *schedule, uint64_t block)
{
    uint64_t in = htobe64(block);
    uint64_t out = 0;
    kasumi_ecb_encrypt((const unsigned char *)&in, (unsigned char *)&out, schedule);
    return be64toh(out);
}

/* TS 35.201 4.4: chains over COUNT, FRESH, the message, DIRECTION, a one, and zeros. */
uint32_t f9_uia1(const struct f9_input *input)
{
    symmetric_key schedule;
    kasumi_setup(input->key, F9_KEY_LENGTH, 0, &schedule);
    uint64_t chain = kasumi(&schedule, (uint64_t)input->count << 32 | input->fresh);
    uint64_t sum = chain;
    size_t bits = message_bits(input);
    for (size_t start = 0; start < bits + 2; start += BLOCK_BITS) {
        uint64_t block = message_block(input, start) | bit_in_block(bits + 1, start);
        if (input->direction == F9_DOWNLINK)
            block |= bit_in_block(bits, start);
        chain = kasumi(&schedule, chain ^ block);
        sum ^= chain;
    }

    uint8_t modified_key[F9_KEY_LENGTH];
    for (size_t i = 0; i < F9_KEY_LENGTH; i++)
        modified_key[i] = input->key[i] ^ UIA1_KEY_MODIFIER;
    kasumi_setup(modified_key, F9_KEY_LENGTH, 0, &schedule);
    uint32_t mac = (uint32_t)(kasumi(&schedule, sum) >> 32);
    explicit_bzero(modified_key, sizeof(modified_key));
    explicit_bzero(&schedule.kasumi, sizeof(schedule.kasumi));
    return mac;
}

/* In GF(2^64). Masks stand in for branches, as both factors are secret. */
static uint64_t multiply(uint64_t a, uint64_t b)
{
    uint64_t product = 0;
    for (unsigned i = 0; i < BLOCK_BITS; i++) {
        product ^= a & -(b >> i & 1);
        a = a << 1 ^ (UIA2_REDUCTION & -(a >> 63));
    }
    return product;
}

static uint64_t next_64(struct snow3g *snow)
{
    uint64_t high = snow3g_next(snow);
    return high << 32 | snow3g_next(snow);
}

/* TS 35.215 4.4: the message is a polynomial, evaluated at a point taken from the keystream. */
uint32_t f9_uia2(const struct f9_input *input)
{
    uint32_t key[4];
    for (size_t i = 0; i < 4; i++) {
        memcpy(&key[i], input->key + 4 * (3 - i), sizeof(key[i]));
        key[i] = be32toh(key[i]);
    }
    uint32_t direction = input->direction == F9_DOWNLINK;
    const uint32_t iv[4] = {input->fresh ^ direction << 15, input->count ^ direction << 31,
                            input->fresh, input->count};
    struct snow3g snow;
    snow3g_init(&snow, key, iv);

    uint64_t point = next_64(&snow);
    uint64_t value = 0;
    size_t bits = message_bits(input);
    for (size_t start = 0; start < bits; start += BLOCK_BITS)
        value = multiply(value ^ message_block(input, start), point);
    value = multiply(value ^ bits, next_64(&snow));
    uint32_t mac = (uint32_t)(value >> 32) ^ snow3g_next(&snow);
    explicit_bzero(key, sizeof(key));
    explicit_bzero(&snow, sizeof(snow));
    return mac;
}
