#include "rnc/io/outlet.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* O_NONBLOCK belongs to the open file, so setting it on a shell's terminal would upset the shell.
 */
void outlet_open(struct outlet *outlet, int fd)
{
    struct stat status = {0};
    char path[32];

    fstat(fd, &status);
    outlet->fd = fd;
    outlet->is_socket = S_ISSOCK(status.st_mode);
    if (!S_ISFIFO(status.st_mode) && !S_ISCHR(status.st_mode))
        return;
    snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
    const int own = open(path, O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    outlet->must_poll = own < 0;
    if (own >= 0)
        outlet->fd = own;
}

/* A pipe that polls as writable takes PIPE_BUF octets. What can never be written counts as done. */
static size_t offer(const struct outlet *outlet, const char *text, size_t length)
{
    if (outlet->must_poll && poll(&(struct pollfd){outlet->fd, POLLOUT, 0}, 1, 0) <= 0)
        return 0;
    const ssize_t taken = outlet->is_socket
                              ? send(outlet->fd, text, length, MSG_DONTWAIT | MSG_NOSIGNAL)
                              : write(outlet->fd, text, least(length, PIPE_BUF));
    if (taken >= 0)
        return (size_t)taken;
    return errno == EAGAIN || errno == EINTR ? 0 : length;
}

size_t outlet_flush(struct outlet *outlet)
{
    for (size_t taken = 1; outlet->length > 0 && taken > 0;) {
        taken = offer(outlet, outlet->backlog + outlet->head,
                      least(outlet->length, OUTLET_BACKLOG_BYTES - outlet->head));
        outlet->head = (outlet->head + taken) % OUTLET_BACKLOG_BYTES;
        outlet->length -= taken;
    }
    if (outlet->length == 0)
        outlet->head = 0; /* so that the rest of the ring is never resident */
    return outlet->length;
}

bool outlet_write(struct outlet *outlet, const char *line, size_t length)
{
    if (length > OUTLET_BACKLOG_BYTES - outlet_flush(outlet)) {
        outlet->dropped++;
        return false;
    }
    const size_t tail = (outlet->head + outlet->length) % OUTLET_BACKLOG_BYTES;
    const size_t before_wrap = least(length, OUTLET_BACKLOG_BYTES - tail);

    memcpy(outlet->backlog + tail, line, before_wrap);
    memcpy(outlet->backlog, line + before_wrap, length - before_wrap);
    outlet->length += length;
    outlet_flush(outlet);
    return true;
}
