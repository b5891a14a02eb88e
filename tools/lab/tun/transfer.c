#include <errno.h>
#include <linux/tcp.h>
#include <string.h>
#include <unistd.h>

#include "rnc/io/socket.h"
#include "tools/lab/tun/parts.h"

#define TRANSFER_PORT     5001
#define OCTETS_PER_SECOND 500000 /* well within the radio's rate, so that no queue overflows */
#define SEND_BUFFER_BYTES (64 * 1024)
#define CHUNK_WORDS       4096

static struct ev_loop *loop_of(const struct tun_transfer *transfer)
{
    return lab_real_of(transfer->world)->loop;
}

static void fail(struct tun_transfer *transfer, const char *doing)
{
    lab_violation(transfer->world, NULL, "the TCP transfer cannot %s: %s", doing, strerror(errno));
}

static void count(struct tun_stream_end *end, const uint32_t *chunk, size_t length)
{
    sha256_process(&end->hash, (const uint8_t *)chunk, length);
    end->octets += length;
}

static void seal(struct ev_loop *loop, struct tun_stream_end *end)
{
    uint8_t digest[TUN_SHA256_OCTETS];

    ev_io_stop(loop, &end->socket);
    sha256_done(&end->hash, digest);
    for (size_t i = 0; i < sizeof(digest); i++)
        snprintf(end->sha256 + 2 * i, 3, "%02x", digest[i]);
}

static void on_writable(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct tun_transfer *transfer = LAB_OWNER(watcher, struct tun_transfer, sender.socket);
    uint32_t chunk[CHUNK_WORDS];

    (void)events;
    for (unsigned i = 0; i < CHUNK_WORDS; i++)
        chunk[i] = lab_random(transfer->world);
    ssize_t sent = send(watcher->fd, chunk, sizeof(chunk), MSG_NOSIGNAL);
    if (sent > 0) {
        count(&transfer->sender, chunk, (size_t)sent);
    } else if (errno != EAGAIN) {
        fail(transfer, "send");
        ev_io_stop(loop, watcher);
    }
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct tun_transfer *transfer = LAB_OWNER(watcher, struct tun_transfer, receiver.socket);
    uint32_t chunk[CHUNK_WORDS];
    ssize_t got = recv(watcher->fd, chunk, sizeof(chunk), 0);

    (void)events;
    if (got > 0) {
        count(&transfer->receiver, chunk, (size_t)got);
    } else if (got == 0) {
        seal(loop, &transfer->receiver);
    } else if (errno != EAGAIN) {
        fail(transfer, "receive");
        ev_io_stop(loop, watcher);
    }
}

static void on_connection(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct tun_transfer *transfer = LAB_OWNER(watcher, struct tun_transfer, listener);
    int fd = accept4(watcher->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

    (void)events;
    if (fd < 0)
        return;
    ev_io_stop(loop, watcher);
    ev_io_set(&transfer->receiver.socket, fd, EV_READ);
    ev_io_start(loop, &transfer->receiver.socket);
}

static int open_socket(const struct tun_device *device)
{
    tun_device_enter(device);
    int fd = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    tun_device_leave(device);
    return fd;
}

void tun_transfer_start(struct tun_transfer *transfer, struct lab_world *world,
                        const struct tun_device *from, const struct tun_device *to)
{
    union socket_address address;
    socklen_t size =
        socket_address_from_endpoint(&address, &(struct ip_endpoint){to->address, TRANSFER_PORT});
    int listener = open_socket(to), sender = open_socket(from);

    transfer->world = world;
    sha256_init(&transfer->sender.hash);
    sha256_init(&transfer->receiver.hash);
    ev_io_init(&transfer->listener, on_connection, listener, EV_READ);
    ev_io_init(&transfer->sender.socket, on_writable, sender, EV_WRITE);
    ev_io_init(&transfer->receiver.socket, on_readable, -1, EV_READ);

    if (listener < 0 || sender < 0 || bind(listener, &address.any, size) != 0 ||
        listen(listener, 1) != 0 ||
        !socket_set_option(sender, SOL_SOCKET, SO_SNDBUF, SEND_BUFFER_BYTES) ||
        !socket_set_option(sender, SOL_SOCKET, SO_MAX_PACING_RATE, OCTETS_PER_SECOND) ||
        (connect(sender, &address.any, size) != 0 && errno != EINPROGRESS)) {
        fail(transfer, "connect");
        return;
    }
    ev_io_start(loop_of(transfer), &transfer->listener);
    ev_io_start(loop_of(transfer), &transfer->sender.socket);
}

void tun_transfer_end(struct tun_transfer *transfer)
{
    seal(loop_of(transfer), &transfer->sender);
    shutdown(transfer->sender.socket.fd, SHUT_WR);
}

/* With a reset, as a lingering socket would keep its namespace alive. */
static void close_socket(struct ev_loop *loop, ev_io *watcher)
{
    const struct linger at_once = {.l_onoff = 1};

    ev_io_stop(loop, watcher);
    if (watcher->fd < 0)
        return;
    setsockopt(watcher->fd, SOL_SOCKET, SO_LINGER, &at_once, sizeof(at_once));
    close(watcher->fd);
}

void tun_transfer_close(struct tun_transfer *transfer)
{
    struct tcp_info info = {0};
    socklen_t size = sizeof(info);

    if (!transfer->world)
        return;
    getsockopt(transfer->sender.socket.fd, IPPROTO_TCP, TCP_INFO, &info, &size);
    transfer->segments = info.tcpi_data_segs_out;
    transfer->retransmissions = info.tcpi_total_retrans;
    close_socket(loop_of(transfer), &transfer->listener);
    close_socket(loop_of(transfer), &transfer->sender.socket);
    close_socket(loop_of(transfer), &transfer->receiver.socket);
    transfer->world = NULL;
}
