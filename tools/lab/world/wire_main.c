/* The inside of a core node's own process. core_process.c starts it. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "rnc/io/socket.h"
#include "tools/lab/world.h"
#include "tools/lab/world/wire.h"

struct process {
    struct lab_wire wire;
    struct lab_channel channel;
};

static void tell_lab(struct lab_wire *wire, const struct lab_note *note, const uint8_t *data)
{
    lab_channel_send(&LAB_OWNER(wire, struct process, wire)->channel, note, data);
}

static void stop(struct lab_channel *channel)
{
    ev_break(LAB_OWNER(channel, struct process, channel)->wire.loop, EVBREAK_ALL);
}

static void obey(struct lab_channel *channel, const struct lab_note *note, const uint8_t *data)
{
    if (note->kind == LAB_NOTE_STOP)
        stop(channel);
    else
        lab_wire_obey(&LAB_OWNER(channel, struct process, channel)->wire, note, data);
}

int lab_wire_main(const char *backend_name)
{
    struct process process = {.wire.tell = tell_lab, .channel = {.receive = obey, .ended = stop}};
    enum sctp_backend backend;
    struct ev_loop *loop = NULL;

    if (socket_error(STDIN_FILENO) == 0 && sctp_backend_parse(backend_name, &backend))
        loop = ev_loop_new(EVFLAG_AUTO);
    if (!loop) {
        fputs("rnc-lab: " LAB_WIRE_COMMAND " is for the lab's own use\n", stderr);
        return 2;
    }
    lab_channel_open(&process.channel, loop, STDIN_FILENO);
    const bool opened = lab_wire_open(&process.wire, loop, backend);
    if (opened)
        ev_run(loop, 0);
    lab_wire_close(&process.wire);
    lab_channel_close(&process.channel);
    ev_loop_destroy(loop);
    return opened ? EXIT_SUCCESS : EXIT_FAILURE;
}
