/* One worker's thread, with its loop, its GTP-U and RTP sockets and its radio stream. */
#ifndef RNC_IO_WORKER_THREAD_H
#define RNC_IO_WORKER_THREAD_H

#include "rnc/io/radio_stream.h"
#include "rnc/io/trace.h"

enum ip_family {
    IP_FAMILY_V4,
    IP_FAMILY_V6,
    IP_FAMILIES,
};

struct worker_thread;

/* NULL: see errno. */
struct worker_thread *worker_thread_create(unsigned index, struct rnc_io *io, struct trace *trace);
/* Only after rnc_destroy(), which may close RTP sockets. */
void worker_thread_destroy(struct worker_thread *thread);

/* Before it starts. The socket is the thread's from here on, even if memory is short. */
bool worker_thread_add_gtpu(struct worker_thread *thread, const struct ip_endpoint *local, int fd,
                            bool joins_packets);

struct worker_io *worker_thread_io(struct worker_thread *thread);
struct radio_stream *worker_thread_radio(struct worker_thread *thread);

bool worker_thread_start(struct worker_thread *thread, struct worker *worker);
/* From any thread. */
void worker_thread_wake(struct worker_thread *thread);
/* Waits for it to send what it has, and end. */
void worker_thread_stop(struct worker_thread *thread);

#endif
