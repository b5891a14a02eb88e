/* The SNOW 3G keystream generator (TS 35.216). */
#ifndef RRC_SECURITY_SNOW3G_H
#define RRC_SECURITY_SNOW3G_H

#include <stdint.h>

/* As secret as the key: wipe it after use. */
struct snow3g {
    uint32_t lfsr[16]; /* a ring, with stage s0 at `first` */
    unsigned first;
    uint32_t r1, r2, r3;
};

/* The two S-boxes, visible so that a test can derive them from their definitions. */
extern const uint8_t snow3g_sr[256];
extern const uint8_t snow3g_sq[256];

/* `key` is k0 to k3, and `iv` is IV0 to IV3. */
void snow3g_init(struct snow3g *snow, const uint32_t key[4], const uint32_t iv[4]);

/* The next word of keystream. */
uint32_t snow3g_next(struct snow3g *snow);

#endif
