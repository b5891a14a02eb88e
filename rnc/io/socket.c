#include "rnc/io/socket.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#define FLAGS (SOCK_NONBLOCK | SOCK_CLOEXEC)

socklen_t socket_address_from_endpoint(union socket_address *address,
                                       const struct ip_endpoint *endpoint)
{
    memset(address, 0, sizeof(*address));
    if (endpoint->address.length == 4) {
        address->v4.sin_family = AF_INET;
        address->v4.sin_port = htons(endpoint->port);
        memcpy(&address->v4.sin_addr, endpoint->address.octets, 4);
        return sizeof(address->v4);
    }
    if (endpoint->address.length == 16) {
        address->v6.sin6_family = AF_INET6;
        address->v6.sin6_port = htons(endpoint->port);
        memcpy(&address->v6.sin6_addr, endpoint->address.octets, 16);
        return sizeof(address->v6);
    }
    return 0;
}

bool socket_address_to_endpoint(const union socket_address *address, struct ip_endpoint *endpoint)
{
    memset(endpoint, 0, sizeof(*endpoint));
    if (address->any.sa_family == AF_INET) {
        endpoint->port = ntohs(address->v4.sin_port);
        endpoint->address.length = 4;
        memcpy(endpoint->address.octets, &address->v4.sin_addr, 4);
        return true;
    }
    if (address->any.sa_family == AF_INET6) {
        uint8_t length = IN6_IS_ADDR_V4MAPPED(&address->v6.sin6_addr) ? 4 : 16;
        endpoint->port = ntohs(address->v6.sin6_port);
        endpoint->address.length = length;
        memcpy(endpoint->address.octets, address->v6.sin6_addr.s6_addr + 16 - length, length);
        return true;
    }
    return false;
}

const char *socket_endpoint_format(const struct ip_endpoint *endpoint,
                                   char text[SOCKET_ENDPOINT_TEXT_SIZE])
{
    char address[IP_ADDRESS_TEXT_SIZE];
    snprintf(text, SOCKET_ENDPOINT_TEXT_SIZE, endpoint->address.length == 16 ? "[%s]:%u" : "%s:%u",
             ip_address_format(&endpoint->address, address), endpoint->port);
    return text;
}

bool socket_local_endpoint(int fd, struct ip_endpoint *endpoint)
{
    union socket_address address = {0};
    socklen_t length = sizeof(address);
    return getsockname(fd, &address.any, &length) == 0 &&
           socket_address_to_endpoint(&address, endpoint);
}

bool socket_set_option(int fd, int level, int name, int value)
{
    return setsockopt(fd, level, name, &value, sizeof(value)) == 0;
}

static int close_keeping_errno(int fd)
{
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

static int open_for(const struct ip_address *address, int type)
{
    int fd = socket(address->length == 16 ? AF_INET6 : AF_INET, type | FLAGS, 0);
    if (fd >= 0 && address->length == 16 && !socket_set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 1))
        return close_keeping_errno(fd);
    return fd;
}

static bool bind_to(int fd, const struct ip_endpoint *local)
{
    union socket_address address;
    socklen_t length = socket_address_from_endpoint(&address, local);
    return bind(fd, &address.any, length) == 0;
}

int socket_bind_udp(const struct ip_endpoint *local, bool reuse_port)
{
    int fd = open_for(&local->address, SOCK_DGRAM);
    if (fd < 0)
        return -1;
    if ((reuse_port && !socket_set_option(fd, SOL_SOCKET, SO_REUSEPORT, 1)) || !bind_to(fd, local))
        return close_keeping_errno(fd);
    return fd;
}

int socket_listen_tcp(const struct ip_endpoint *local)
{
    int fd = open_for(&local->address, SOCK_STREAM);
    if (fd < 0)
        return -1;
    if (!socket_set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1) || !bind_to(fd, local) ||
        listen(fd, SOMAXCONN) != 0)
        return close_keeping_errno(fd);
    return fd;
}

int socket_connect_tcp(const struct ip_endpoint *remote, const struct ip_address *local)
{
    int fd = open_for(&remote->address, SOCK_STREAM);
    if (fd < 0)
        return -1;
    if (local && local->length && !bind_to(fd, &(struct ip_endpoint){.address = *local}))
        return close_keeping_errno(fd);
    socket_set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);

    union socket_address address;
    socklen_t length = socket_address_from_endpoint(&address, remote);
    if (connect(fd, &address.any, length) != 0 && errno != EINPROGRESS)
        return close_keeping_errno(fd);
    return fd;
}

static int open_unix(const char *path, struct sockaddr_un *address)
{
    size_t length = strlen(path);
    if (length == 0 || length >= sizeof(address->sun_path)) {
        errno = length ? ENAMETOOLONG : ENOENT;
        return -1;
    }
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    memcpy(address->sun_path, path, length);
    return socket(AF_UNIX, SOCK_STREAM | FLAGS, 0);
}

int socket_connect_unix(const char *path)
{
    struct sockaddr_un address;
    int fd = open_unix(path, &address);
    if (fd >= 0 && connect(fd, (struct sockaddr *)&address, sizeof(address)) != 0)
        return close_keeping_errno(fd);
    return fd;
}

static void remove_if_stale(const char *path)
{
    struct stat status;
    if (lstat(path, &status) != 0 || !S_ISSOCK(status.st_mode))
        return;
    int probe = socket_connect_unix(path);
    if (probe >= 0)
        close(probe);
    else if (errno == ECONNREFUSED)
        unlink(path);
}

int socket_listen_unix(const char *path, mode_t mode)
{
    struct sockaddr_un address;
    int fd = open_unix(path, &address);
    if (fd < 0)
        return -1;
    remove_if_stale(path);
    /* Nobody can connect before listen(), so the mode is in force from the first connection. */
    if (bind(fd, (struct sockaddr *)&address, sizeof(address)) != 0 || chmod(path, mode) != 0 ||
        listen(fd, SOMAXCONN) != 0)
        return close_keeping_errno(fd);
    return fd;
}

int socket_accept(int listener, struct ip_endpoint *peer)
{
    union socket_address address = {0};
    socklen_t length = sizeof(address);
    int fd = accept4(listener, &address.any, &length, FLAGS);
    if (fd < 0)
        return -1;

    struct ip_endpoint endpoint;
    if (socket_address_to_endpoint(&address, &endpoint))
        socket_set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
    if (peer)
        *peer = endpoint;
    return fd;
}

int socket_error(int fd)
{
    int error = 0;
    socklen_t length = sizeof(error);
    return getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &length) == 0 ? error : errno;
}

static int set_buffer(int fd, int forced_name, int name, int bytes)
{
    if (!socket_set_option(fd, SOL_SOCKET, forced_name, bytes))
        socket_set_option(fd, SOL_SOCKET, name, bytes);

    int granted = 0;
    socklen_t length = sizeof(granted);
    if (getsockopt(fd, SOL_SOCKET, name, &granted, &length) != 0)
        return -1;
    return granted / 2; /* Linux doubles it, for its own book-keeping */
}

int socket_set_receive_buffer(int fd, int bytes)
{
    return set_buffer(fd, SO_RCVBUFFORCE, SO_RCVBUF, bytes);
}

int socket_set_send_buffer(int fd, int bytes)
{
    return set_buffer(fd, SO_SNDBUFFORCE, SO_SNDBUF, bytes);
}
