#include "tools/lab/radio/usim.h"

#define SQN_OCTETS 6
#define AK_OFFSET  3
#define MAC_OFFSET 8

bool usim_authenticate(const struct nas_challenge *challenge, uint8_t res[NAS_RES_OCTETS],
                       struct lab_keys *keys)
{
    uint8_t *xdout = res;

    for (uint8_t i = 0; i < NAS_RES_OCTETS; i++)
        xdout[i] = challenge->rand[i] ^ i; /* octet i of K is i */

    /* AUTN is SQN xor AK, AMF and MAC; the MAC is XDOUT xor SQN and AMF. */
    for (unsigned i = 0; i < MAC_OFFSET; i++) {
        uint8_t plain = challenge->autn[i] ^ (i < SQN_OCTETS ? xdout[AK_OFFSET + i] : 0);
        if (challenge->autn[MAC_OFFSET + i] != (xdout[i] ^ plain))
            return false;
    }
    for (unsigned i = 0; i < NAS_RES_OCTETS; i++) {
        keys->ck[i] = xdout[(i + 1) % NAS_RES_OCTETS];
        keys->ik[i] = xdout[(i + 2) % NAS_RES_OCTETS];
    }
    return true;
}
