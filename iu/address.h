/* IP addresses as plain values, so that nothing above the sockets needs a socket header. */
#ifndef IU_ADDRESS_H
#define IU_ADDRESS_H

#include <stdbool.h>
#include <stdint.h>

#define IP_ADDRESS_TEXT_SIZE 46

struct ip_address {
    uint8_t length; /* 4, 16, or 0 for none */
    uint8_t octets[16];
};

struct ip_endpoint {
    struct ip_address address;
    uint16_t port;
};

struct ip_network {
    struct ip_address address;
    uint8_t prefix_bits;
};

bool ip_address_equal(const struct ip_address *a, const struct ip_address *b);
bool ip_endpoint_equal(const struct ip_endpoint *a, const struct ip_endpoint *b);
bool ip_network_contains(const struct ip_network *network, const struct ip_address *address);

/* Reads a numeric IPv4 or IPv6 address. */
bool ip_address_parse(const char *text, struct ip_address *address);

/* Returns `text`. No address reads as "none". */
const char *ip_address_format(const struct ip_address *address, char text[IP_ADDRESS_TEXT_SIZE]);

#endif
