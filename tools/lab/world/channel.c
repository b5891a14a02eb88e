#include "tools/lab/world/channel.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tools/lab/world.h"

#define READ_SIZE (256 * 1024)

static void flush(struct lab_channel *channel)
{
    struct lab_bytes *output = &channel->output;
    const ssize_t sent = send(channel->writer.fd, output->data, output->length, MSG_NOSIGNAL);

    if (sent > 0)
        lab_bytes_consume(output, (size_t)sent);
    else if (errno != EAGAIN && errno != EINTR)
        output->length = 0; /* the reader will meet the end of the stream */
    (output->length > 0 ? ev_io_start : ev_io_stop)(channel->loop, &channel->writer);
}

static void on_writable(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)loop, (void)events;
    flush(LAB_OWNER(watcher, struct lab_channel, writer));
}

static void dispatch(struct lab_channel *channel)
{
    struct lab_bytes *input = &channel->input;
    struct lab_note note;
    size_t at = 0;

    for (; input->length - at >= sizeof(note); at += sizeof(note) + note.length) {
        memcpy(&note, input->data + at, sizeof(note));
        if (input->length - at - sizeof(note) < note.length)
            break;
        channel->receive(channel, &note, input->data + at + sizeof(note));
    }
    lab_bytes_consume(input, at);
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct lab_channel *channel = LAB_OWNER(watcher, struct lab_channel, reader);
    const ssize_t got =
        recv(watcher->fd, lab_bytes_reserve(&channel->input, READ_SIZE), READ_SIZE, MSG_DONTWAIT);

    (void)loop, (void)events;
    if (got > 0) {
        channel->input.length += (size_t)got;
        dispatch(channel);
    } else if (got == 0 || (errno != EAGAIN && errno != EINTR)) {
        lab_channel_close(channel);
        channel->ended(channel);
    }
}

void lab_channel_open(struct lab_channel *channel, struct ev_loop *loop, int fd)
{
    channel->loop = loop;
    ev_io_init(&channel->reader, on_readable, fd, EV_READ);
    ev_io_init(&channel->writer, on_writable, fd, EV_WRITE);
    ev_io_start(loop, &channel->reader);
}

void lab_channel_close(struct lab_channel *channel)
{
    if (!channel->loop)
        return;
    ev_io_stop(channel->loop, &channel->reader);
    ev_io_stop(channel->loop, &channel->writer);
    close(channel->reader.fd);
    lab_bytes_free(&channel->input);
    lab_bytes_free(&channel->output);
    channel->loop = NULL;
}

void lab_channel_send(struct lab_channel *channel, const struct lab_note *note, const uint8_t *data)
{
    if (!channel->loop)
        return;
    lab_bytes_append(&channel->output, (const uint8_t *)note, sizeof(*note));
    lab_bytes_append(&channel->output, data, note->length);
    if (!ev_is_active(&channel->writer))
        flush(channel);
}
