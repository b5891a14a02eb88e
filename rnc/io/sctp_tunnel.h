/*
 * The UDP side of SCTP over UDP (RFC 6951), and libusrsctp's clock. Each link has a tunnel, whose
 * pointer is that link's address in the library (AF_CONN). Tunnels on one local address share a
 * UDP socket. Like the library's, this state belongs to the process.
 */
#ifndef RNC_IO_SCTP_TUNNEL_H
#define RNC_IO_SCTP_TUNNEL_H

#include "rnc/io/sctp_backend.h"

#define SCTP_TUNNEL_PACKET_SIZE 1232 /* what the least IPv6 MTU leaves */

struct socket;
struct sctp_udp_port;

struct sctp_tunnel {
    struct sctp_tunnel *next;
    struct sctp_udp_port *port; /* NULL while the tunnel is unused */
    struct sctp_transport *transport;
    struct sctp_link *link; /* NULL once it is removed and its association is shutting down */
    ev_tstamp give_up_at;   /* on that shutdown */

    struct ip_endpoint peer; /* its UDP endpoint */
    uint16_t local_port;     /* SCTP ports */
    uint16_t remote_port;    /* 0 for any */
    uint16_t reply_udp_port; /* the source of the packet being processed, or 0 */
    uint8_t last_header[8];  /* ports and verification tag last sent */

    struct socket *listener, *association;
    bool has_news;
    bool port_unreachable;

    size_t bundle_length;
    uint8_t bundle[SCTP_TUNNEL_PACKET_SIZE];
};

/* NULL, with the cause in `error`, if the UDP port cannot be had. */
struct sctp_tunnel *sctp_tunnel_open(struct sctp_link *link, char error[SCTP_ERROR_SIZE]);
/* Its libusrsctp sockets must be closed. The memory is kept, and `next` stays valid. */
void sctp_tunnel_close(struct sctp_tunnel *tunnel);
struct sctp_tunnel *sctp_tunnels(void);

/* An SCTP port that no other tunnel on the same UDP socket has. */
uint16_t sctp_tunnel_free_port(const struct sctp_tunnel *tunnel);
/* Call before asking the library for anything that may start one of its timers. */
void sctp_tunnels_update_clock(void);
/* Sends the packets that were held back for bundling. */
void sctp_tunnels_flush(void);
/* Moves packets for up to `timeout_ms` without the loop, and without calling any user. */
void sctp_tunnels_pump(int timeout_ms);

/* In sctp_udp.c: looks at the library's sockets after a packet or a timer. */
void sctp_udp_serve(struct sctp_tunnel *tunnel);

#endif
