/* The workers' GTP-U sockets: all on one port, with the kernel choosing among them by TEID. */
#ifndef RNC_IO_GTPU_SOCKET_H
#define RNC_IO_GTPU_SOCKET_H

#include "iu/address.h"

#define GTPU_TEID_END            8 /* TS 29.281 5.1: the TEID is octets 5 to 8 */
#define GTPU_SOCKET_BUFFER_BYTES (16 << 20)
#define GTPU_SOCKET_SMALL_BYTES  (2 << 20) /* less may not take a forwarded backlog */

/*
 * Opens `count` sockets, so that fds[N] gets the packets whose TEID names worker N. Returns the
 * size of each one's receive buffer, or -1 with errno set and nothing open.
 */
int gtpu_sockets_open(const struct ip_endpoint *local, unsigned count, int *fds);

/* GRO joins packets of any TEID before they are steered, so it suits one worker alone. */
static inline bool gtpu_sockets_join_packets(unsigned count)
{
    return count == 1;
}

/* How many packets the socket has dropped. Those that GRO had joined count as one. It wraps. */
uint32_t gtpu_socket_drops(int fd);

/* Whether more than one in `parts` of its receive buffer is in use. */
bool gtpu_socket_is_filled(int fd, unsigned parts);

#endif
