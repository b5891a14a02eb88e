#include "iu/address.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

bool ip_address_equal(const struct ip_address *a, const struct ip_address *b)
{
    if (a->length != b->length)
        return false;
    return a->length == 4 ? memcmp(a->octets, b->octets, 4) == 0
                          : memcmp(a->octets, b->octets, a->length) == 0;
}

bool ip_endpoint_equal(const struct ip_endpoint *a, const struct ip_endpoint *b)
{
    return a->port == b->port && ip_address_equal(&a->address, &b->address);
}

bool ip_network_contains(const struct ip_network *network, const struct ip_address *address)
{
    const unsigned whole = network->prefix_bits / 8U;
    const unsigned rest = network->prefix_bits % 8U;

    if (network->address.length != address->length)
        return false;
    for (unsigned i = 0; i < whole; i++)
        if (network->address.octets[i] != address->octets[i])
            return false;
    return rest == 0 ||
           (network->address.octets[whole] ^ address->octets[whole]) >> (8 - rest) == 0;
}

bool ip_address_parse(const char *text, struct ip_address *address)
{
    *address = (struct ip_address){0};
    if (inet_pton(AF_INET, text, address->octets) == 1)
        address->length = 4;
    else if (inet_pton(AF_INET6, text, address->octets) == 1)
        address->length = 16;
    return address->length != 0;
}

const char *ip_address_format(const struct ip_address *address, char text[IP_ADDRESS_TEXT_SIZE])
{
    if (address->length == 0)
        snprintf(text, IP_ADDRESS_TEXT_SIZE, "none");
    else
        inet_ntop(address->length == 4 ? AF_INET : AF_INET6, address->octets, text,
                  IP_ADDRESS_TEXT_SIZE);
    return text;
}
