/* Socket helpers. Each descriptor is non-blocking and close-on-exec; -1 means see errno. */
#ifndef RNC_IO_SOCKET_H
#define RNC_IO_SOCKET_H

#include <netinet/in.h>
#include <stdbool.h>
#include <sys/socket.h>
#include <sys/types.h>

#include "iu/address.h"

#define SOCKET_ENDPOINT_TEXT_SIZE (IP_ADDRESS_TEXT_SIZE + 8)

union socket_address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

/* Returns the address's length, or 0 if the endpoint has no address. */
socklen_t socket_address_from_endpoint(union socket_address *address,
                                       const struct ip_endpoint *endpoint);
/* An IPv4-mapped address becomes IPv4. False for a family other than IP. */
bool socket_address_to_endpoint(const union socket_address *address, struct ip_endpoint *endpoint);
/* Writes "192.0.2.1:2905" or "[2001:db8::1]:2905", and returns `text`. */
const char *socket_endpoint_format(const struct ip_endpoint *endpoint,
                                   char text[SOCKET_ENDPOINT_TEXT_SIZE]);
bool socket_local_endpoint(int fd, struct ip_endpoint *endpoint);

/* `reuse_port` sets SO_REUSEPORT, for one socket per worker. */
int socket_bind_udp(const struct ip_endpoint *local, bool reuse_port);

int socket_listen_tcp(const struct ip_endpoint *local);
/* `local` may be NULL. Wait until it is writable, then ask socket_error(). Sets TCP_NODELAY. */
int socket_connect_tcp(const struct ip_endpoint *remote, const struct ip_address *local);

/* Replaces a stale socket file, but not a live one (EADDRINUSE) or any other file. */
int socket_listen_unix(const char *path, mode_t mode);
int socket_connect_unix(const char *path);

/* `peer` may be NULL; a Unix peer has no address. Sets TCP_NODELAY on TCP. */
int socket_accept(int listener, struct ip_endpoint *peer);
/* The pending error, such as the outcome of a connect; 0 for none. */
int socket_error(int fd);

bool socket_set_option(int fd, int level, int name, int value);
/* These pass the system's limit if the process may. They return the usable size that they got. */
int socket_set_receive_buffer(int fd, int bytes);
int socket_set_send_buffer(int fd, int bytes);

#endif
