/*
 * SCTP links on a libev loop, through the kernel or through libusrsctp over UDP (RFC 6951).
 * libusrsctp has global state, so all of a process's transports must run on one thread and loop.
 */
#ifndef RNC_IO_SCTP_H
#define RNC_IO_SCTP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "iu/address.h"

#define SCTP_LINK_MAX_ADDRESSES 4
#define SCTP_LINK_MAX_MESSAGE   8192 /* a longer one is dropped and counted */
#define SCTP_MAX_LINKS          256
#define SCTP_DEFAULT_UDP_PORT   9899
#define SCTP_ERROR_SIZE         200

struct ev_loop;
struct sctp_transport;

enum sctp_backend {
    SCTP_BACKEND_AUTO, /* the kernel if it has SCTP, else UDP */
    SCTP_BACKEND_KERNEL,
    SCTP_BACKEND_UDP, /* single-homed: uses the first local and the first remote address */
};

struct sctp_address_list {
    unsigned count;
    struct ip_address addresses[SCTP_LINK_MAX_ADDRESSES];
    uint16_t port;
};

/* A zero in any field after `remote` takes the default in its comment. */
struct sctp_link_config {
    bool server;
    struct sctp_address_list local;  /* a client may leave out the addresses, the port or both */
    struct sctp_address_list remote; /* a server's may be 0, for any */
    uint32_t ppid;                   /* 3, M3UA; in host order */
    uint16_t streams;              /* 17: one for management, and one for each of SCCP's 16 SLSs */
    uint16_t local_udp_port;       /* 9899; UDP back end only */
    uint16_t remote_udp_port;      /* 9899; a server answers to the port that it hears from */
    uint32_t heartbeat_ms;         /* 1000 */
    uint32_t rto_min_ms;           /* 250: just above a peer's usual SACK delay */
    uint32_t rto_max_ms;           /* 1000 */
    uint16_t path_max_retransmits; /* 2 */
    uint16_t max_retransmits;      /* 10 */
    uint16_t max_sent_message;     /* SCTP_LINK_MAX_MESSAGE; for a peer that takes more */
    size_t send_queue_bytes;       /* 16 MiB; past it the association is aborted */
};

struct sctp_link_status {
    bool up;
    uint16_t streams;        /* outbound */
    struct ip_endpoint peer; /* while up */
    size_t queued_bytes;
    const char *last_failure; /* static text: why it last went down or did not connect, or NULL */
    uint64_t associations, sent, received, oversize, wrong_ppid, queue_overflows, path_failures;
};

struct sctp_user;

/*
 * Callbacks come only from the loop, never from inside a function below. They may call any of
 * those but sctp_transport_destroy(). A peer's restart is `down`, then `up`.
 */
struct sctp_callbacks {
    void (*up)(struct sctp_user *user, unsigned link, uint16_t streams);
    void (*down)(struct sctp_user *user, unsigned link, const char *reason);
    void (*message)(struct sctp_user *user, unsigned link, uint16_t stream, const uint8_t *message,
                    size_t length);
    /* Optional: someone who is no configured peer was turned away. Not rate-limited. */
    void (*refused)(struct sctp_user *user, const struct ip_address *peer);
};

/* Embed this, and find your own struct from it in the callbacks. */
struct sctp_user {
    const struct sctp_callbacks *callbacks;
};

/* NULL, with the cause in `error`, if the back end is not available. */
struct sctp_transport *sctp_transport_create(struct ev_loop *loop, enum sctp_backend backend,
                                             struct sctp_user *user, char error[SCTP_ERROR_SIZE]);
/* Removes every link. Over UDP it waits up to 250 ms for the peers to agree, then aborts. */
void sctp_transport_destroy(struct sctp_transport *transport);
/* The one in use: never SCTP_BACKEND_AUTO. */
enum sctp_backend sctp_transport_backend(const struct sctp_transport *transport);
uint64_t sctp_transport_refused(const struct sctp_transport *transport);

/* How often its links, those that are gone included, have met their two limits. */
struct sctp_limits_met {
    uint64_t oversize, queue_overflows;
};

struct sctp_limits_met sctp_transport_limits_met(const struct sctp_transport *transport);

const char *sctp_backend_name(enum sctp_backend backend); /* "auto", "kernel", "udp" */
bool sctp_backend_parse(const char *text, enum sctp_backend *backend);

/*
 * The caller numbers links, below SCTP_MAX_LINKS. A client connects, and reconnects for ever.
 * Server links with the same local addresses and port share a listener, and are told apart by peer.
 */
bool sctp_link_add(struct sctp_transport *transport, unsigned link,
                   const struct sctp_link_config *config, char error[SCTP_ERROR_SIZE]);
/* Hands over what is queued and shuts the association down. No callback follows. */
void sctp_link_remove(struct sctp_transport *transport, unsigned link);
/* Aborts the association, if there is one. `down` follows; the link then connects again. */
void sctp_link_abort(struct sctp_transport *transport, unsigned link);
/*
 * Queues a copy, which leaves before the loop next sleeps, bundled with its neighbours. False if
 * the link is down, the message is empty or too long, or the queue is full (`down` then follows).
 */
bool sctp_link_send(struct sctp_transport *transport, unsigned link, uint16_t stream,
                    const uint8_t *message, size_t length);
/* Sends what is queued now, and not only before the loop sleeps. Not from inside a callback. */
void sctp_transport_flush(struct sctp_transport *transport);
bool sctp_link_status(const struct sctp_transport *transport, unsigned link,
                      struct sctp_link_status *status);

#endif
