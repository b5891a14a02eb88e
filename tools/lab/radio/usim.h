/* The test USIM of TS 34.108 8.1.2, whose functions are XOR. Only an outside core challenges it. */
#ifndef TOOLS_LAB_RADIO_USIM_H
#define TOOLS_LAB_RADIO_USIM_H

#include "tools/lab/nas.h"
#include "tools/lab/subscriber.h"

/*
 * Every UE has K = 000102030405060708090a0b0c0d0e0f. False if AUTN was not made with that key.
 * The sequence number is not judged.
 */
bool usim_authenticate(const struct nas_challenge *challenge, uint8_t res[NAS_RES_OCTETS],
                       struct lab_keys *keys);

#endif
