/* Layer 2's end of the radio port: frames to bytes, and back. */
#include "tools/lab/world/state.h"

void lab_stream_open(struct lab_world *world, struct lab_stream *stream, const struct lab_node *rnc)
{
    for (unsigned i = 0; i < rnc->workers; i++) {
        struct lab_stream_end *end = &world->rncs[rnc->index].streams[i];
        if (end->user)
            continue;
        end->rnc = &world->rncs[rnc->index];
        end->index = i;
        end->user = stream;
        stream->end = end;
        world->backend->stream_changed(end);
        return;
    }
    lab_violation(world, NULL, "layer 2 opens more streams than %s has workers", rnc->name);
}

void lab_stream_close(struct lab_world *world, struct lab_stream *stream)
{
    struct lab_stream_end *end = stream->end;
    if (!end)
        return;
    stream->end = NULL;
    end->user = NULL;
    lab_stream_set_state(end, false);
    world->backend->stream_changed(end);
}

void lab_stream_send(struct lab_world *world, struct lab_stream *stream,
                     const struct radio_frame *frame)
{
    struct lab_stream_end *end = stream->end;
    if (!end || !end->up)
        return;

    bool was_empty = end->output.length == 0;
    uint8_t *room = lab_bytes_reserve(&end->output, radio_encoded_limit(frame));
    end->output.length += radio_encode(frame, room);
    if (was_empty)
        world->backend->stream_filled(end);
}

void lab_stream_set_state(struct lab_stream_end *end, bool up)
{
    if (end->up == up)
        return;
    end->up = up;
    end->input.length = 0;
    end->output.length = 0;
    if (end->user && up)
        end->user->up(end->user);
    else if (end->user)
        end->user->down(end->user);
}

void lab_stream_dispatch(struct lab_stream_end *end)
{
    size_t offset = 0;

    while (end->user && offset < end->input.length) {
        struct radio_frame frame;
        size_t used = 0;
        enum radio_result result =
            radio_decode(end->input.data + offset, end->input.length - offset, &frame, &used);
        if (result == RADIO_INCOMPLETE)
            break;
        if (result != RADIO_OK) {
            lab_violation(end->rnc->world, NULL, "%s sent a bad frame on its radio port",
                          end->rnc->node->name);
            used = end->input.length - offset;
        } else {
            end->user->receive(end->user, &frame);
        }
        offset += used;
    }
    lab_bytes_consume(&end->input, offset);
}
