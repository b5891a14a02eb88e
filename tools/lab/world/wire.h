/*
 * The real sockets of the nodes that the lab plays. Notes drive it, so it serves both inside the
 * lab and in a core node's own process.
 */
#ifndef TOOLS_LAB_WORLD_WIRE_H
#define TOOLS_LAB_WORLD_WIRE_H

#include <sys/queue.h>

#include "rnc/io/sctp.h"
#include "tools/lab/world/channel.h"

#define LAB_WIRE_BUCKETS 256
#define LAB_WIRE_COMMAND "core-process" /* of rnc-lab; only the lab itself runs it */

/* Embed it zeroed, and set the callback. Only LAB_NOTE_TROUBLE comes from inside a call. */
struct lab_wire {
    void (*tell)(struct lab_wire *wire, const struct lab_note *note, const uint8_t *data);
    struct ev_loop *loop;
    struct sctp_user user;
    struct sctp_transport *sctp;
    LIST_HEAD(, lab_wire_port) ports[LAB_WIRE_BUCKETS];
};

/* Each is false after it has told of trouble. */
bool lab_wire_open(struct lab_wire *wire, struct ev_loop *loop, enum sctp_backend backend);
bool lab_wire_obey(struct lab_wire *wire, const struct lab_note *note, const uint8_t *data);

void lab_wire_close(struct lab_wire *wire);

/* A core node's own process: a wire, whose channel is standard input. Returns the exit status. */
int lab_wire_main(const char *backend_name);

#endif
