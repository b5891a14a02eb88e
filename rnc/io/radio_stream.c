#include "rnc/io/radio_stream.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>
#include <urcu/compiler.h>

#include "rnc/io/alarm.h"
#include "rnc/io/journal.h"
#include "rnc/io/socket.h"

#define SEND_BUFFER_BYTES (2 << 20)

void radio_stream_close(struct radio_stream *stream)
{
    if (stream->fd < 0)
        return;
    ev_io_stop(stream->loop, &stream->reader);
    ev_io_stop(stream->loop, &stream->writer);
    close(stream->fd);
    stream->input_length = 0;
    stream->fd = -1;
}

static void lose(struct radio_stream *stream, const char *reason, uint64_t now_us)
{
    journal_write(LOG_LEVEL_WARNING, "radio stream %u is closed: %s", stream->index, reason);
    worker_radio_down(stream->worker, now_us);
    radio_stream_close(stream);
    stream->io->wake_control(stream->io);
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct radio_stream *stream = caa_container_of(watcher, struct radio_stream, reader);
    const ssize_t got = recv(watcher->fd, stream->input + stream->input_length,
                             sizeof(stream->input) - stream->input_length, 0);
    const uint64_t now_us = clock_monotonic_us();

    (void)loop, (void)events;
    if (got <= 0) {
        if (got == 0 || (errno != EAGAIN && errno != EINTR))
            lose(stream, got ? strerror(errno) : "layer 2 has left", now_us);
        return;
    }
    const size_t length = stream->input_length + (size_t)got;
    const size_t used = worker_radio_receive(stream->worker, stream->input, length, now_us);
    stream->input_length = length - used;
    memmove(stream->input, stream->input + used, stream->input_length);
}

/* The flush that ends this turn of the loop does the writing. */
static void on_writable(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)events;
    ev_io_stop(loop, watcher);
}

/* A layer 2 that has lost power must not keep its stream from the one that replaces it. */
static void detect_dead_peer(int fd)
{
    socket_set_option(fd, SOL_SOCKET, SO_KEEPALIVE, 1);
    socket_set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, 2);
    socket_set_option(fd, IPPROTO_TCP, TCP_KEEPINTVL, 1);
    socket_set_option(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, 10000);
}

void radio_stream_adopt(struct radio_stream *stream, uint64_t now_us)
{
    const int fd = stream->fd;

    if (fd < 0 || ev_is_active(&stream->reader))
        return;
    socket_set_send_buffer(fd, SEND_BUFFER_BYTES);
    detect_dead_peer(fd);
    ev_io_init(&stream->reader, on_readable, fd, EV_READ);
    /* Confirmations first: they free the buffers and bring the credits that new packets need. */
    ev_set_priority(&stream->reader, EV_MAXPRI);
    ev_io_init(&stream->writer, on_writable, fd, EV_WRITE);
    ev_io_start(stream->loop, &stream->reader);
    worker_radio_up(stream->worker, now_us);
}

bool radio_stream_flush(struct radio_stream *stream, uint64_t now_us)
{
    if (!ev_is_active(&stream->reader))
        return true;
    if (worker_radio_failed(stream->worker)) {
        lose(stream, "layer 2 broke the protocol, or left more than radio-queue unread", now_us);
        return false;
    }
    while (!ev_is_active(&stream->writer)) {
        size_t length;
        const uint8_t *output = worker_radio_output(stream->worker, &length);
        if (!length)
            break;

        const ssize_t sent = send(stream->writer.fd, output, length, MSG_NOSIGNAL);
        if (sent < 0 && errno != EAGAIN && errno != EINTR) {
            lose(stream, strerror(errno), now_us);
            return false;
        }
        if (sent > 0)
            worker_radio_written(stream->worker, (size_t)sent);
        if (sent < (ssize_t)length)
            ev_io_start(stream->loop, &stream->writer);
    }
    return true;
}
