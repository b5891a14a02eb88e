/* Notes between the lab and a core node's own process, over a socket pair. */
#ifndef TOOLS_LAB_WORLD_CHANNEL_H
#define TOOLS_LAB_WORLD_CHANNEL_H

#include <ev.h>

#include "iu/address.h"
#include "tools/lab/world/bytes.h"

enum lab_note_kind {
    /* To the process */
    LAB_NOTE_OPEN_PORT,  /* local */
    LAB_NOTE_CLOSE_PORT, /* local */
    LAB_NOTE_ADD_LINK,   /* link; the data is a struct sctp_link_config */
    LAB_NOTE_REMOVE_LINK,
    LAB_NOTE_ABORT_LINK,
    LAB_NOTE_STOP,
    /* Both ways */
    LAB_NOTE_DATAGRAM, /* local, remote */
    LAB_NOTE_MESSAGE,  /* link, stream */
    /* To the lab */
    LAB_NOTE_LINK_UP,   /* link; `stream` is how many there are */
    LAB_NOTE_LINK_DOWN, /* link; the data is the reason, with its NUL */
    LAB_NOTE_TROUBLE,   /* the data is a sentence, with its NUL */
};

/* Both ends are the same program, so it travels as it is. `length` octets of data follow it. */
struct lab_note {
    enum lab_note_kind kind;
    uint16_t link, stream;
    struct ip_endpoint local, remote;
    uint32_t length;
};

/* Embed it, and set the callbacks. They may send, but must not close the channel. */
struct lab_channel {
    void (*receive)(struct lab_channel *channel, const struct lab_note *note, const uint8_t *data);
    void (*ended)(struct lab_channel *channel); /* the other end has gone */
    struct ev_loop *loop;                       /* NULL while it is closed */
    ev_io reader, writer;
    struct lab_bytes input, output;
};

/* Takes over `fd`. Unless that is non-blocking, sending waits for the other end. */
void lab_channel_open(struct lab_channel *channel, struct ev_loop *loop, int fd);
/* Drops what has not been read or written. Harmless if it is closed. */
void lab_channel_close(struct lab_channel *channel);
/* Does nothing while the channel is closed. */
void lab_channel_send(struct lab_channel *channel, const struct lab_note *note,
                      const uint8_t *data);

#endif
