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

/* How many packets the socket has had no room for. It wraps. */
uint32_t gtpu_socket_drops(int fd);

#endif
