/* What the files of this folder share. */
#ifndef TOOLS_LAB_TUN_PARTS_H
#define TOOLS_LAB_TUN_PARTS_H

#include <tomcrypt.h>

#include "tools/lab/world/real.h"

#define TUN_SHA256_OCTETS 32

/* ---- device.c ---- */

struct tun_device {
    struct ip_address address;
    int home;      /* the lab's own network namespace */
    int namespace; /* the device's */
    int fd;
};

/* Makes the namespace and a point-to-point device in it. False: see errno. Close it either way. */
bool tun_device_open(struct tun_device *device, const struct ip_address *address,
                     const struct ip_address *peer);
/* Harmless if it was never opened. */
void tun_device_close(struct tun_device *device);
/* Sockets and processes that are made between these two calls belong to the device's namespace. */
void tun_device_enter(const struct tun_device *device);
void tun_device_leave(const struct tun_device *device);

/* ---- ping.c: the system's ping, judged by what it prints ---- */

struct tun_ping {
    struct lab_world *world;
    ev_child child;
    ev_io output;
    struct lab_bytes unread;
    char complaint[120]; /* its last line that was no reply */
    uint64_t highest;    /* icmp_seq, from 1 and unwrapped */
    uint64_t answered, duplicated, reordered;
    double longest_ms;
};

/* A failure, now or later, is a violation. */
void tun_ping_start(struct tun_ping *ping, struct lab_world *world, const struct tun_device *from,
                    const struct ip_address *to);
void tun_ping_stop(struct tun_ping *ping);
void tun_ping_read_line(struct tun_ping *ping, const char *line);

/* ---- transfer.c: an endless stream on a connection of the kernel's TCP ---- */

struct tun_stream_end {
    ev_io socket;
    hash_state hash;
    uint64_t octets;
    char sha256[2 * TUN_SHA256_OCTETS + 1]; /* empty until the stream has ended */
};

struct tun_transfer {
    struct lab_world *world;
    ev_io listener;
    struct tun_stream_end sender, receiver;
    uint32_t segments, retransmissions; /* the sender's kernel counts them; set on closing */
};

/* A failure, now or later, is a violation. */
void tun_transfer_start(struct tun_transfer *transfer, struct lab_world *world,
                        const struct tun_device *from, const struct tun_device *to);
/* The sender ends the stream. */
void tun_transfer_end(struct tun_transfer *transfer);
void tun_transfer_close(struct tun_transfer *transfer);

#endif
