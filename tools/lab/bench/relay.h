/* The baseline: a process that passes datagrams on, and does nothing else. */
#ifndef TOOLS_BENCH_RELAY_H
#define TOOLS_BENCH_RELAY_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/socket.h>
#include <sys/types.h>

#include "iu/address.h"

struct bench_relay {
    pid_t process;
    struct ip_endpoint endpoint;
};

/*
 * Takes a free port of `address`, and sends all that arrives to `sink`, with recvmmsg() and
 * sendmmsg() in batches of 32. With `offload` it uses UDP GSO and GRO. False: see errno.
 */
bool bench_relay_start(struct bench_relay *relay, const struct ip_address *address,
                       const struct ip_endpoint *sink, bool offload);
/* Harmless if it is not running. */
void bench_relay_stop(struct bench_relay *relay);

/* Room for the option that has the kernel cut a message into datagrams. */
struct bench_segmentation {
    _Alignas(struct cmsghdr) uint8_t control[CMSG_SPACE(sizeof(int))];
};

void bench_set_segment_size(struct msghdr *message, struct bench_segmentation *room, size_t size);

#endif
