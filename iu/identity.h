/* Two encodings that RANAP and RNSAP share: digits as TBCD, and an IP address as an NSAP. */
#ifndef IU_IDENTITY_H
#define IU_IDENTITY_H

#include <stddef.h>

#include "iu/address.h"

#define NSAP_OCTETS        20
#define NSAP_PREFIX_OCTETS 3

/* `digits` has room for 2 * `length` of them and a NUL. False if a half is no digit. */
bool tbcd_read(const uint8_t *octets, size_t length, char *digits);
/* Writes (`count` + 1) / 2 octets. False if a character is no digit. */
bool tbcd_write(const char *digits, size_t count, uint8_t *octets);

/* No address, unless the octets are IANA's prefix and at least a whole IP address. */
struct ip_address nsap_read(const uint8_t *octets, size_t length);
void nsap_write(const struct ip_address *address, uint8_t nsap[NSAP_OCTETS]);

#endif
