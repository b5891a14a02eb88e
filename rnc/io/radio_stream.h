/* One worker's radio-port connection. Only radio_stream_offer() is for another thread. */
#ifndef RNC_IO_RADIO_STREAM_H
#define RNC_IO_RADIO_STREAM_H

#include <ev.h>
#include <stdatomic.h>

#include "rnc/engine.h"

#define RADIO_STREAM_INPUT_BYTES ((size_t)256 << 10)

struct radio_stream {
    struct ev_loop *loop;
    struct rnc_io *io; /* to tell the control thread that the stream is free */
    struct worker *worker;
    unsigned index;

    _Atomic int fd; /* -1 while it is free */
    ev_io reader, writer;
    size_t input_length;
    uint8_t input[RADIO_STREAM_INPUT_BYTES];
};

static inline bool radio_stream_is_free(const struct radio_stream *stream)
{
    return stream->fd < 0;
}

/* Gives a connection to a free stream. Wake its worker afterwards. */
static inline void radio_stream_offer(struct radio_stream *stream, int fd)
{
    stream->fd = fd;
}

/* Takes up a connection that was offered, if there is one. */
void radio_stream_adopt(struct radio_stream *stream, uint64_t now_us);

/* Writes the worker's output. False if that closed the stream, so the worker must run again. */
bool radio_stream_flush(struct radio_stream *stream, uint64_t now_us);

/* Tells the worker nothing. */
void radio_stream_close(struct radio_stream *stream);

#endif
