#include <errno.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tools/lab/tun/parts.h"
#include "tools/lab/world/interface.h"

#define DEVICE_NAME   "tun0"
#define OWN_NAMESPACE "/proc/thread-self/ns/net"

/* To go on in the wrong namespace would send traffic where it does not belong. */
static void move_to(int namespace)
{
    if (setns(namespace, CLONE_NEWNET) == 0)
        return;
    perror("rnc-lab: cannot change the network namespace");
    exit(EXIT_FAILURE);
}

void tun_device_enter(const struct tun_device *device)
{
    move_to(device->namespace);
}

void tun_device_leave(const struct tun_device *device)
{
    move_to(device->home);
}

static bool furnish(struct tun_device *device, const struct ip_address *peer)
{
    struct ifreq request = {.ifr_name = DEVICE_NAME, .ifr_flags = IFF_TUN | IFF_NO_PI};

    device->namespace = open(OWN_NAMESPACE, O_RDONLY | O_CLOEXEC);
    if (device->namespace < 0)
        return false;
    device->fd = open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC);
    return device->fd >= 0 && ioctl(device->fd, TUNSETIFF, &request) == 0 &&
           lab_interface_set_address(DEVICE_NAME, SIOCSIFADDR, &device->address) &&
           lab_interface_set_address(DEVICE_NAME, SIOCSIFDSTADDR, peer) &&
           lab_interface_set_up(DEVICE_NAME, true) && lab_interface_set_up("lo", true);
}

bool tun_device_open(struct tun_device *device, const struct ip_address *address,
                     const struct ip_address *peer)
{
    *device = (struct tun_device){*address, open(OWN_NAMESPACE, O_RDONLY | O_CLOEXEC), -1, -1};

    /* Whoever may not come back must not leave. */
    if (device->home < 0 || setns(device->home, CLONE_NEWNET) != 0 || unshare(CLONE_NEWNET) != 0)
        return false;
    bool furnished = furnish(device, peer);
    int cause = errno;
    tun_device_leave(device);
    errno = cause;
    return furnished;
}

void tun_device_close(struct tun_device *device)
{
    const int descriptors[] = {device->fd, device->namespace, device->home};

    for (unsigned i = 0; i < LAB_COUNT(descriptors) && device->address.length != 0; i++)
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    *device = (struct tun_device){0};
}
