/* Reads many datagrams with one system call, and takes apart those that GRO has joined. */
#ifndef RNC_IO_UDP_RECEIVER_H
#define RNC_IO_UDP_RECEIVER_H

#include <stddef.h>

#include "iu/address.h"

#define UDP_RECEIVER_BATCH 32

struct udp_receiver;

/* What came from one sender at once: datagrams of `segment_size`, the last of them maybe less. */
struct udp_arrival {
    struct ip_endpoint from;
    const uint8_t *data;
    size_t length;
    size_t segment_size; /* never 0 */
};

/* One serves any number of sockets. Release it with free(). */
struct udp_receiver *udp_receiver_create(void);

/* Returns how many arrivals there are. They stay valid until the next read. */
unsigned udp_receiver_read(struct udp_receiver *receiver, int fd,
                           struct udp_arrival arrivals[UDP_RECEIVER_BATCH]);

#endif
