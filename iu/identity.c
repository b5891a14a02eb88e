#include "iu/identity.h"

#include <string.h>

#define TBCD_FILLER 0xf

/* X.213 A.5.2.1.2.7: the AFI of IANA, then two octets that say which IP. */
#define NSAP_AFI_IANA 0x35
#define NSAP_ICP_IPV6 0
#define NSAP_ICP_IPV4 1

/* Two digits to an octet, the first in the low half. An odd count ends with a filler. */
bool tbcd_read(const uint8_t *octets, size_t length, char *digits)
{
    size_t count = 0;

    for (; count < 2 * length; count++) {
        const int digit = octets[count / 2] >> (count % 2 * 4) & 0xf;
        if (digit == TBCD_FILLER && count + 1 == 2 * length)
            break;
        if (digit > 9)
            return false;
        digits[count] = (char)('0' + digit);
    }
    digits[count] = '\0';
    return true;
}

bool tbcd_write(const char *digits, size_t count, uint8_t *octets)
{
    for (size_t i = 0; i < count; i++)
        if (digits[i] < '0' || digits[i] > '9')
            return false;
    for (size_t i = 0; i < count; i += 2)
        octets[i / 2] =
            (uint8_t)((i + 1 < count ? digits[i + 1] - '0' : TBCD_FILLER) << 4 | (digits[i] - '0'));
    return true;
}

struct ip_address nsap_read(const uint8_t *octets, size_t length)
{
    struct ip_address address = {0};

    if (length < NSAP_PREFIX_OCTETS + 4 || octets[0] != NSAP_AFI_IANA || octets[1] != 0)
        return address;
    if (octets[2] == NSAP_ICP_IPV4)
        address.length = 4;
    else if (octets[2] == NSAP_ICP_IPV6 && length >= NSAP_PREFIX_OCTETS + 16)
        address.length = 16;
    memcpy(address.octets, octets + NSAP_PREFIX_OCTETS, address.length);
    return address;
}

void nsap_write(const struct ip_address *address, uint8_t nsap[NSAP_OCTETS])
{
    memset(nsap, 0, NSAP_OCTETS);
    nsap[0] = NSAP_AFI_IANA;
    nsap[2] = address->length == 4 ? NSAP_ICP_IPV4 : NSAP_ICP_IPV6;
    memcpy(nsap + NSAP_PREFIX_OCTETS, address->octets, address->length);
}
