#include "tools/lab/world/interface.h"

#include <errno.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "rnc/io/socket.h"

static bool control(const char *name, unsigned long command, struct ifreq *request)
{
    int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

    if (fd < 0)
        return false;
    snprintf(request->ifr_name, sizeof(request->ifr_name), "%s", name);
    bool done = ioctl(fd, command, request) == 0;
    int cause = errno;
    close(fd);
    errno = cause;
    return done;
}

bool lab_interface_set_address(const char *name, unsigned long which,
                               const struct ip_address *address)
{
    union socket_address value;

    socket_address_from_endpoint(&value, &(struct ip_endpoint){*address, 0});
    return control(name, which, &(struct ifreq){.ifr_addr = value.any});
}

bool lab_interface_set_up(const char *name, bool up)
{
    return control(name, SIOCSIFFLAGS, &(struct ifreq){.ifr_flags = up ? IFF_UP : 0});
}
