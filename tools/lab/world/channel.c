#include "tools/lab/world/channel.h"

#include <string.h>
#include <unistd.h>

#include "tools/lab/world.h"

#define READ_SIZE (256 * 1024)

static void flush(struct lab_channel *channel)
{
    lab_bytes_send(&channel->output, channel->writer.fd);
    (channel->output.length > 0 ? ev_io_start : ev_io_stop)(channel->loop, &channel->writer);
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
    const enum lab_received received = lab_bytes_receive(&channel->input, watcher->fd, READ_SIZE);

    (void)loop, (void)events;
    if (received == LAB_RECEIVED_SOME) {
        dispatch(channel);
    } else if (received == LAB_RECEIVED_END) {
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
