#include "rnc/io/udp_receiver.h"

#include <netinet/udp.h>
#include <stdlib.h>
#include <string.h>

#include "rnc/io/socket.h"

/* The odd size keeps the slots' first bytes out of one another's cache sets. */
struct slot {
    union socket_address from;
    struct iovec part;
    _Alignas(struct cmsghdr) uint8_t control[CMSG_SPACE(sizeof(int))];
    uint8_t data[65536 + 1536];
};

struct udp_receiver {
    struct mmsghdr messages[UDP_RECEIVER_BATCH];
    struct slot slots[UDP_RECEIVER_BATCH];
};

static void prepare(struct udp_receiver *receiver, unsigned index)
{
    struct slot *slot = &receiver->slots[index];

    slot->part = (struct iovec){slot->data, sizeof(slot->data)};
    receiver->messages[index].msg_hdr = (struct msghdr){
        .msg_name = &slot->from,
        .msg_namelen = sizeof(slot->from),
        .msg_iov = &slot->part,
        .msg_iovlen = 1,
        .msg_control = slot->control,
        .msg_controllen = sizeof(slot->control),
    };
}

struct udp_receiver *udp_receiver_create(void)
{
    struct udp_receiver *receiver = malloc(sizeof(*receiver));

    for (unsigned i = 0; receiver && i < UDP_RECEIVER_BATCH; i++)
        prepare(receiver, i);
    return receiver;
}

static size_t segment_size_of(const struct msghdr *message)
{
    const struct cmsghdr *option = CMSG_FIRSTHDR(message);
    int size = 0;

    if (option && option->cmsg_level == SOL_UDP && option->cmsg_type == UDP_GRO)
        memcpy(&size, CMSG_DATA(option), sizeof(size));
    return size > 0 ? (size_t)size : UINT16_MAX;
}

unsigned udp_receiver_read(struct udp_receiver *receiver, int fd,
                           struct udp_arrival arrivals[UDP_RECEIVER_BATCH])
{
    const int result = recvmmsg(fd, receiver->messages, UDP_RECEIVER_BATCH, MSG_DONTWAIT, NULL);
    const unsigned count = result > 0 ? (unsigned)result : 0;

    for (unsigned i = 0; i < count; i++) {
        socket_address_to_endpoint(&receiver->slots[i].from, &arrivals[i].from);
        arrivals[i].data = receiver->slots[i].data;
        arrivals[i].length = receiver->messages[i].msg_len;
        arrivals[i].segment_size = segment_size_of(&receiver->messages[i].msg_hdr);
        prepare(receiver, i);
    }
    return count;
}
