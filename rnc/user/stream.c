/* A worker's end of the radio port. */
#include <string.h>

#include "rnc/user/bearer.h"

#define FIRST_NAS_RB 3

/* RRC messages beyond this are dropped, so that the radio cannot outrun the control thread. */
#define MAX_REPORTS_WAITING 262144

static void fail(struct worker *worker)
{
    if (worker->stream.state == STREAM_FAILED)
        return;
    worker->stream.state = STREAM_FAILED;
    COUNT(worker, RADIO_FAILURES);
}

bool stream_has_room(const struct worker *worker)
{
    return worker->stream.filled - worker->stream.written < worker->stream.capacity / 2;
}

static uint8_t *reserve(struct worker *worker, size_t length)
{
    struct stream *stream = &worker->stream;

    if (length > stream->capacity - stream->filled) {
        stream->filled -= stream->written;
        memmove(stream->buffer, stream->buffer + stream->written, stream->filled);
        stream->written = 0;
    }
    if (length > stream->capacity - stream->filled) {
        fail(worker);
        return NULL;
    }
    return stream->buffer + stream->filled;
}

uint8_t *stream_append(struct worker *worker, size_t length)
{
    uint8_t *out = worker->stream.state == STREAM_UP ? reserve(worker, length) : NULL;

    if (out != NULL)
        worker->stream.filled += length;
    return out;
}

void stream_mark_secret(struct worker *worker)
{
    struct stream *stream = &worker->stream;

    if (stream->secret_end < stream->filled)
        stream->secret_end = stream->filled;
}

void stream_clear(struct worker *worker)
{
    struct stream *stream = &worker->stream;

    if (stream->secret_end > 0)
        explicit_bzero(stream->buffer, stream->secret_end);
    stream->written = stream->filled = stream->secret_end = 0;
}

static void write_frame(struct worker *worker, const struct radio_frame *frame)
{
    uint8_t *out = reserve(worker, radio_encoded_limit(frame));

    if (out != NULL)
        worker->stream.filled += radio_encode(frame, out);
}

void stream_send(struct worker *worker, const struct radio_frame *frame)
{
    if (worker->stream.state == STREAM_UP)
        write_frame(worker, frame);
}

void worker_radio_up(struct worker *worker, uint64_t now_us)
{
    worker->timers.now_us = now_us;
    worker->stream.state = STREAM_GREETING;
    write_frame(worker, &(struct radio_frame){
                            .type = RADIO_HELLO,
                            .hello = {.version = RADIO_VERSION,
                                      .rnc_id = worker->rnc_id,
                                      .stream = worker->index,
                                      .streams = (uint8_t)worker->plane->worker_count},
                        });
}

void worker_radio_down(struct worker *worker, uint64_t now_us)
{
    worker->timers.now_us = now_us;
    worker->stream.state = STREAM_DOWN;
    stream_clear(worker);
    worker_report(worker, &(struct report){.kind = REPORT_RADIO_DOWN}, NULL);
}

static void take_greeting(struct worker *worker, const struct radio_frame *frame)
{
    if (frame->type != RADIO_HELLO || frame->hello.version != RADIO_VERSION) {
        fail(worker);
        return;
    }
    worker->stream.state = STREAM_UP;
    worker_report(worker, &(struct report){.kind = REPORT_RADIO_UP}, NULL);
}

static void take_frame(struct worker *worker, const struct radio_frame *frame,
                       const uint8_t *octets, size_t length)
{
    if (frame->rb >= RADIO_FIRST_USER_RB && frame->type != RADIO_HFN) {
        struct bearer *bearer = worker_find_bearer(worker, frame->ue, frame->rb);
        if (bearer != NULL)
            bearer_receive_frame(bearer, frame);
        else
            COUNT(worker, RADIO_STRAY);
    } else if (frame->type == RADIO_CONFIRM && frame->rb < FIRST_NAS_RB) {
        /* RRC learns more from the UE's answer than from RLC's. NAS messages have none. */
    } else if (atomic_load_explicit(&worker->plane->reports_waiting, memory_order_relaxed) >=
               MAX_REPORTS_WAITING) {
        worker_meets_limit(worker, COUNTER_RADIO_OVERLOAD, 1);
    } else {
        worker_report(worker, &(struct report){.kind = REPORT_FRAME, .length = length}, octets);
    }
}

size_t worker_radio_receive(struct worker *worker, const uint8_t *data, size_t length,
                            uint64_t now_us)
{
    size_t taken = 0;
    size_t expected = 0;

    worker->timers.now_us = now_us;
    while (worker->stream.state == STREAM_UP || worker->stream.state == STREAM_GREETING) {
        struct radio_frame frame;
        size_t used = 0;

        if (taken >= expected)
            expected = taken + worker_expect_frames(worker, data + taken, length - taken);
        switch (radio_decode(data + taken, length - taken, &frame, &used)) {
        case RADIO_INCOMPLETE:
            return taken;
        case RADIO_MALFORMED:
            fail(worker);
            break;
        case RADIO_UNKNOWN:
            COUNT(worker, RADIO_STRAY);
            break;
        case RADIO_OK:
            if (worker->stream.state == STREAM_UP)
                take_frame(worker, &frame, data + taken, used);
            else
                take_greeting(worker, &frame);
            break;
        }
        taken += used;
    }
    return length;
}

const uint8_t *worker_radio_output(const struct worker *worker, size_t *length)
{
    *length = worker->stream.filled - worker->stream.written;
    return worker->stream.buffer + worker->stream.written;
}

bool worker_radio_failed(const struct worker *worker)
{
    return worker->stream.state == STREAM_FAILED;
}
