#include "rnc/io/trace.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "iu/wipe.h"
#include "rnc/io/alarm.h"
#include "rnc/io/trace_filter.h"

struct undecided_message {
    STAILQ_ENTRY(undecided_message) next;
    struct capture_hop hop;
    bool sent;
    uint16_t stream;
    size_t length;
    uint8_t data[];
};

bool trace_start(struct trace *trace, const char *file, const char *imsi,
                 char error[OAM_ERROR_SIZE])
{
    if (trace->on) {
        snprintf(error, OAM_ERROR_SIZE, "a trace is running already; stop it first");
        return false;
    }
    struct capture *capture = capture_open(file);
    if (!capture) {
        snprintf(error, OAM_ERROR_SIZE, "rncd cannot write %.300s: %s", file, strerror(errno));
        return false;
    }
    pthread_mutex_lock(&trace->lock);
    trace->capture = capture;
    trace->packets = 0;
    snprintf(trace->imsi, sizeof(trace->imsi), "%s", imsi);
    memset(&trace->subject, 0, sizeof(trace->subject));
    STAILQ_INIT(&trace->undecided);
    trace->on = true;
    pthread_mutex_unlock(&trace->lock);
    return true;
}

static void decide(struct trace *trace)
{
    struct undecided_message *message;

    while ((message = STAILQ_FIRST(&trace->undecided))) {
        STAILQ_REMOVE_HEAD(&trace->undecided, next);
        if (trace_fits_m3ua(&trace->subject, message->sent, message->data, message->length) ||
            trace_names_imsi(trace->imsi, message->data, message->length)) {
            capture_m3ua(trace->capture, &message->hop, message->stream, message->data,
                         message->length);
            trace->packets++;
        }
        wipe_free(message, sizeof(*message) + message->length);
    }
}

bool trace_stop(struct trace *trace, uint64_t *packets, char error[OAM_ERROR_SIZE])
{
    if (!trace->on) {
        snprintf(error, OAM_ERROR_SIZE, "no trace is running");
        return false;
    }
    pthread_mutex_lock(&trace->lock);
    decide(trace);
    struct capture *capture = trace->capture;
    trace->capture = NULL;
    trace->on = false;
    *packets = trace->packets;
    pthread_mutex_unlock(&trace->lock);

    if (capture_close(capture))
        return true;
    snprintf(error, OAM_ERROR_SIZE, "the trace has stopped, but its file is incomplete: %s",
             strerror(errno));
    return false;
}

void trace_gtpu(struct trace *trace, const struct ip_endpoint *from, bool sent,
                const struct datagram *datagram)
{
    pthread_mutex_lock(&trace->lock);
    if (trace->capture && (!trace->imsi[0] || trace_fits_gtpu(&trace->subject, sent, datagram))) {
        const struct capture_hop hop = {clock_realtime_us(), *from, datagram->to};
        capture_udp(trace->capture, &hop, datagram->header, datagram->header_length,
                    datagram->payload, datagram->payload_length);
        trace->packets++;
    }
    pthread_mutex_unlock(&trace->lock);
}

void trace_m3ua(struct trace *trace, const struct capture_hop *hop, bool sent, uint16_t stream,
                const uint8_t *message, size_t length)
{
    struct capture_hop stamped = *hop;

    pthread_mutex_lock(&trace->lock);
    stamped.time_us = clock_realtime_us();
    if (!trace->imsi[0]) {
        capture_m3ua(trace->capture, &stamped, stream, message, length);
        trace->packets++;
    } else {
        struct undecided_message *copy = malloc(sizeof(*copy) + length);
        if (copy) {
            *copy = (struct undecided_message){
                .hop = stamped, .sent = sent, .stream = stream, .length = length};
            memcpy(copy->data, message, length);
            STAILQ_INSERT_TAIL(&trace->undecided, copy, next);
        }
    }
    pthread_mutex_unlock(&trace->lock);
}

void trace_follow(struct trace *trace, const struct oam_trace_subject *subject)
{
    pthread_mutex_lock(&trace->lock);
    trace_subject_update(&trace->subject, subject);
    decide(trace);
    pthread_mutex_unlock(&trace->lock);
}

void trace_flush(struct trace *trace)
{
    if (!trace_is_on(trace))
        return;
    pthread_mutex_lock(&trace->lock);
    if (trace->capture)
        capture_flush(trace->capture);
    pthread_mutex_unlock(&trace->lock);
}
