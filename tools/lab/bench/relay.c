#include "tools/lab/bench/relay.h"

#include <fcntl.h>
#include <netinet/udp.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "rnc/io/gtpu_socket.h"
#include "rnc/io/socket.h"
#include "tools/lab/world.h"

#define BATCH           32
#define DATAGRAM_BYTES  1600
#define MAX_SEGMENTS    64
#define MAX_TRAIN_BYTES 65507
#define TRAIN_SLOT      (65536 + DATAGRAM_BYTES) /* keeps the slots out of each other's cache sets */

struct relay {
    int fd;
    bool offload;
    union socket_address sink;
    socklen_t sink_length;
    struct mmsghdr in[BATCH], out[BATCH];
    struct iovec slots[BATCH], filled[BATCH];
    struct bench_segmentation received[BATCH], sent[BATCH];
    uint8_t memory[BATCH * TRAIN_SLOT];
};

void bench_set_segment_size(struct msghdr *message, struct bench_segmentation *room, size_t size)
{
    const uint16_t value = (uint16_t)size;

    message->msg_control = room->control;
    message->msg_controllen = CMSG_SPACE(sizeof(value));
    struct cmsghdr *option = CMSG_FIRSTHDR(message);
    option->cmsg_level = SOL_UDP;
    option->cmsg_type = UDP_SEGMENT;
    option->cmsg_len = CMSG_LEN(sizeof(value));
    memcpy(CMSG_DATA(option), &value, sizeof(value));
}

static size_t segment_size_of(const struct mmsghdr *message)
{
    const struct cmsghdr *option = CMSG_FIRSTHDR(&message->msg_hdr);
    int size = (int)message->msg_len;

    if (option && option->cmsg_type == UDP_GRO)
        memcpy(&size, CMSG_DATA(option), sizeof(size));
    return (size_t)size;
}

/* Has the message that starts at arrival `first` take along all that fit the same train. */
static void couple(struct relay *relay, unsigned first, unsigned count, struct msghdr *message)
{
    const size_t size = segment_size_of(&relay->in[first]);
    size_t bytes = relay->in[first].msg_len;

    for (unsigned i = first + 1; i < count && size > 0 && bytes % size == 0; i++) {
        bytes += relay->in[i].msg_len;
        if (segment_size_of(&relay->in[i]) != size || bytes > MAX_TRAIN_BYTES ||
            bytes > MAX_SEGMENTS * size)
            break;
        message->msg_iovlen++;
    }
    bench_set_segment_size(message, &relay->sent[first], size);
}

static void pass_on(struct relay *relay, unsigned count)
{
    unsigned messages = 0;

    for (unsigned i = 0; i < count; i++)
        relay->filled[i] = (struct iovec){relay->slots[i].iov_base, relay->in[i].msg_len};
    for (unsigned i = 0; i < count; messages++) {
        struct msghdr *message = &relay->out[messages].msg_hdr;

        *message = (struct msghdr){.msg_name = &relay->sink,
                                   .msg_namelen = relay->sink_length,
                                   .msg_iov = &relay->filled[i],
                                   .msg_iovlen = 1};
        if (relay->offload)
            couple(relay, i, count, message);
        i += (unsigned)message->msg_iovlen;
    }
    sendmmsg(relay->fd, relay->out, messages, 0);
}

static void prepare_slot(struct relay *relay, unsigned index)
{
    const size_t size = relay->offload ? TRAIN_SLOT : DATAGRAM_BYTES;

    relay->slots[index] = (struct iovec){relay->memory + index * size, size};
    relay->in[index].msg_hdr = (struct msghdr){
        .msg_iov = &relay->slots[index],
        .msg_iovlen = 1,
        .msg_control = relay->offload ? relay->received[index].control : NULL,
        .msg_controllen = relay->offload ? sizeof(relay->received[index].control) : 0,
    };
}

static _Noreturn void be_relay(int fd, const struct ip_endpoint *sink, bool offload, pid_t parent)
{
    struct relay *relay = lab_alloc(sizeof(*relay));

    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(1);
    prctl(PR_SET_NAME, offload ? "gso-relay" : "relay");
    relay->fd = fd;
    relay->offload = offload;
    relay->sink_length = socket_address_from_endpoint(&relay->sink, sink);
    for (int count = BATCH;;) {
        for (int i = 0; i < count; i++)
            prepare_slot(relay, (unsigned)i);
        count = recvmmsg(fd, relay->in, BATCH, MSG_WAITFORONE, NULL);
        if (count > 0)
            pass_on(relay, (unsigned)count);
    }
}

bool bench_relay_start(struct bench_relay *relay, const struct ip_address *address,
                       const struct ip_endpoint *sink, bool offload)
{
    const int fd = socket_bind_udp(&(struct ip_endpoint){*address, 0}, false);
    const pid_t parent = getpid();

    if (fd < 0)
        return false;
    socket_set_receive_buffer(fd, GTPU_SOCKET_BUFFER_BYTES);
    socket_set_send_buffer(fd, GTPU_SOCKET_BUFFER_BYTES / 4);
    if (socket_local_endpoint(fd, &relay->endpoint) && fcntl(fd, F_SETFL, 0) == 0 &&
        (!offload || socket_set_option(fd, SOL_UDP, UDP_GRO, 1))) {
        relay->process = fork();
        if (relay->process == 0)
            be_relay(fd, sink, offload, parent);
    }
    close(fd);
    return relay->process > 0;
}

void bench_relay_stop(struct bench_relay *relay)
{
    if (relay->process <= 0)
        return;
    kill(relay->process, SIGKILL);
    waitpid(relay->process, NULL, 0);
    relay->process = 0;
}
