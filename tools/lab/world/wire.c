#include "tools/lab/world/wire.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rnc/io/gtpu_socket.h"
#include "rnc/io/socket.h"
#include "tools/lab/world.h"

#define SOCKET_BUFFER_BYTES (32 * 1024 * 1024)
#define DATAGRAMS_PER_TURN  1024

struct lab_wire_port {
    ev_io watcher;
    struct lab_wire *wire;
    struct ip_endpoint local;
    LIST_ENTRY(lab_wire_port) in_bucket;
};

static void tell_text(struct lab_wire *wire, struct lab_note note, const char *text)
{
    note.length = (uint32_t)strlen(text) + 1;
    wire->tell(wire, &note, (const uint8_t *)text);
}

__attribute__((format(printf, 2, 3))) static bool trouble(struct lab_wire *wire, const char *format,
                                                          ...)
{
    char sentence[2 * SCTP_ERROR_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(sentence, sizeof(sentence), format, arguments);
    va_end(arguments);
    tell_text(wire, (struct lab_note){.kind = LAB_NOTE_TROUBLE}, sentence);
    return false;
}

/* ---- UDP ---- */

static unsigned bucket_of(const struct ip_endpoint *local)
{
    return local->port / 2 % LAB_WIRE_BUCKETS;
}

static struct lab_wire_port *find_port(const struct lab_wire *wire, const struct ip_endpoint *local)
{
    struct lab_wire_port *port;

    LIST_FOREACH (port, &wire->ports[bucket_of(local)], in_bucket)
        if (ip_endpoint_equal(&port->local, local))
            break;
    return port;
}

static void on_datagram(struct ev_loop *loop, ev_io *watcher, int events)
{
    const struct lab_wire_port *port = LAB_OWNER(watcher, struct lab_wire_port, watcher);
    struct lab_note note = {.kind = LAB_NOTE_DATAGRAM, .local = port->local};
    uint8_t data[RADIO_MAX_BODY];

    (void)loop, (void)events;
    for (unsigned i = 0; i < DATAGRAMS_PER_TURN; i++) {
        union socket_address address;
        socklen_t size = sizeof(address);
        const ssize_t got = recvfrom(watcher->fd, data, sizeof(data), 0, &address.any, &size);
        if (got < 0 || !socket_address_to_endpoint(&address, &note.remote))
            return;
        note.length = (uint32_t)got;
        port->wire->tell(port->wire, &note, data);
    }
}

static bool open_port(struct lab_wire *wire, const struct ip_endpoint *local)
{
    char text[SOCKET_ENDPOINT_TEXT_SIZE];
    const int fd = socket_bind_udp(local, false);

    if (fd < 0) {
        const char *cause = strerror(errno);
        return trouble(wire, "cannot bind %s: %s", socket_endpoint_format(local, text), cause);
    }
    socket_set_receive_buffer(fd, SOCKET_BUFFER_BYTES);
    socket_set_send_buffer(fd, SOCKET_BUFFER_BYTES);

    struct lab_wire_port *port = lab_alloc(sizeof(*port));
    port->wire = wire;
    port->local = *local;
    LIST_INSERT_HEAD(&wire->ports[bucket_of(local)], port, in_bucket);
    ev_io_init(&port->watcher, on_datagram, fd, EV_READ);
    ev_io_start(wire->loop, &port->watcher);
    return true;
}

/* A loss in the lab's own socket must not pass for the RNC's. */
static bool close_port(struct lab_wire *wire, struct lab_wire_port *port)
{
    const uint32_t drops = gtpu_socket_drops(port->watcher.fd);

    ev_io_stop(wire->loop, &port->watcher);
    close(port->watcher.fd);
    LIST_REMOVE(port, in_bucket);
    free(port);
    return drops == 0 ||
           trouble(
               wire,
               "the lab's own socket dropped %u datagrams; raise net.core.rmem_max, or send less",
               drops);
}

static bool send_datagram(struct lab_wire *wire, const struct lab_note *note, const uint8_t *data)
{
    const struct lab_wire_port *port = find_port(wire, &note->local);
    union socket_address address;
    const socklen_t size = socket_address_from_endpoint(&address, &note->remote);

    return !port || sendto(port->watcher.fd, data, note->length, 0, &address.any, size) >= 0 ||
           trouble(wire, "the lab cannot send a datagram: %s", strerror(errno));
}

/* ---- SCTP ---- */

static struct lab_wire *wire_of(struct sctp_user *user)
{
    return LAB_OWNER(user, struct lab_wire, user);
}

static void on_link_up(struct sctp_user *user, unsigned link, uint16_t streams)
{
    const struct lab_note note = {LAB_NOTE_LINK_UP, (uint16_t)link, .stream = streams};

    wire_of(user)->tell(wire_of(user), &note, NULL);
}

static void on_link_down(struct sctp_user *user, unsigned link, const char *reason)
{
    tell_text(wire_of(user), (struct lab_note){LAB_NOTE_LINK_DOWN, .link = (uint16_t)link}, reason);
}

static void on_link_message(struct sctp_user *user, unsigned link, uint16_t stream,
                            const uint8_t *message, size_t length)
{
    const struct lab_note note = {LAB_NOTE_MESSAGE, (uint16_t)link, stream,
                                  .length = (uint32_t)length};

    wire_of(user)->tell(wire_of(user), &note, message);
}

static bool add_link(struct lab_wire *wire, unsigned link, const uint8_t *data)
{
    struct sctp_link_config config;
    char error[SCTP_ERROR_SIZE];

    memcpy(&config, data, sizeof(config));
    return sctp_link_add(wire->sctp, link, &config, error) ||
           trouble(wire, "the lab cannot open a link: %s", error);
}

/* ---- Life ---- */

bool lab_wire_obey(struct lab_wire *wire, const struct lab_note *note, const uint8_t *data)
{
    struct lab_wire_port *port;

    switch (note->kind) {
    case LAB_NOTE_OPEN_PORT:
        return open_port(wire, &note->local);
    case LAB_NOTE_CLOSE_PORT:
        port = find_port(wire, &note->local);
        return !port || close_port(wire, port);
    case LAB_NOTE_DATAGRAM:
        return send_datagram(wire, note, data);
    case LAB_NOTE_ADD_LINK:
        return add_link(wire, note->link, data);
    case LAB_NOTE_REMOVE_LINK:
        sctp_link_remove(wire->sctp, note->link);
        return true;
    case LAB_NOTE_ABORT_LINK:
        sctp_link_abort(wire->sctp, note->link);
        return true;
    case LAB_NOTE_MESSAGE:
        sctp_link_send(wire->sctp, note->link, note->stream, data, note->length);
        return true;
    default:
        return true;
    }
}

bool lab_wire_open(struct lab_wire *wire, struct ev_loop *loop, enum sctp_backend backend)
{
    static const struct sctp_callbacks callbacks = {on_link_up, on_link_down, on_link_message,
                                                    NULL};
    char error[SCTP_ERROR_SIZE] = "no event loop";

    wire->loop = loop;
    wire->user.callbacks = &callbacks;
    wire->sctp = loop ? sctp_transport_create(loop, backend, &wire->user, error) : NULL;
    return wire->sctp || trouble(wire, "cannot use SCTP: %s", error);
}

void lab_wire_close(struct lab_wire *wire)
{
    for (unsigned i = 0; i < LAB_WIRE_BUCKETS; i++) {
        for (struct lab_wire_port *port = LIST_FIRST(&wire->ports[i]), *next; port; port = next) {
            next = LIST_NEXT(port, in_bucket);
            close_port(wire, port);
        }
    }
    sctp_transport_destroy(wire->sctp);
    wire->sctp = NULL;
}
