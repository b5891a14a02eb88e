/*
 * Gathers one socket's outgoing datagrams, and sends them with few system calls: datagrams of one
 * size to one endpoint form a train, which the kernel segments (UDP GSO), and one sendmmsg() takes
 * all trains. Each endpoint's order is kept. What the socket has no room for waits in a backlog.
 */
#ifndef RNC_IO_UDP_SENDER_H
#define RNC_IO_UDP_SENDER_H

#include "rnc/engine.h"

#define UDP_SENDER_BACKLOG_BYTES ((size_t)4 << 20)

struct udp_sender;

/* The socket stays the caller's. With `segmentation` false, or once it fails, GSO is not used. */
struct udp_sender *udp_sender_create(int fd, bool segmentation);
void udp_sender_destroy(struct udp_sender *sender);

/* Copies the datagram. It leaves with the next flush, or sooner if the batch is full. */
void udp_sender_add(struct udp_sender *sender, const struct datagram *datagram);

/* False if there is a backlog: call udp_sender_resume() when the socket is writable. */
bool udp_sender_flush(struct udp_sender *sender);
void udp_sender_resume(struct udp_sender *sender);

/* Datagrams lost to an error or a full backlog, since the last call. */
uint64_t udp_sender_take_drops(struct udp_sender *sender);

#endif
