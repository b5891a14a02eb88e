/*
 * A core node's own process, seen from the lab. It holds the node's SCTP associations and UDP
 * sockets, so the RNCs see it die or freeze as they would a real node. The calls stay in the lab,
 * where they are judged.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tools/lab/world/real.h"

#define STOP_LIMIT_US (30 * LAB_SECOND)

static void on_note(struct lab_channel *channel, const struct lab_note *note, const uint8_t *data)
{
    lab_real_take_note(LAB_OWNER(channel, struct lab_core_process, channel)->world, note, data);
}

/* Its exit status tells the rest. */
static void on_ended(struct lab_channel *channel)
{
    (void)channel;
}

static void on_child_exit(struct ev_loop *loop, ev_child *watcher, int events)
{
    struct lab_core_process *process = LAB_OWNER(watcher, struct lab_core_process, child);

    (void)events;
    ev_child_stop(loop, watcher);
    process->running = false;
    lab_real_judge_exit(process->world, process->node, watcher->rstatus, process->stop_signal);
}

/* The node's UDP ports outlive a crash in the lab, so a new process opens them again. */
static void reopen_ports(struct lab_core_process *process)
{
    const struct lab_port *port;

    for (unsigned i = 0; i < LAB_PORT_BUCKETS; i++)
        LIST_FOREACH (port, &process->world->network.ports[i], in_bucket)
            if (ip_address_equal(&port->socket->local.address, &process->node->address))
                lab_channel_send(
                    &process->channel,
                    &(struct lab_note){LAB_NOTE_OPEN_PORT, .local = port->socket->local}, NULL);
}

struct lab_core_process *lab_core_process_of(const struct lab_world *world,
                                             const struct lab_node *node)
{
    if (world->options.is_virtual || !node->has_own_process)
        return NULL;
    return &lab_real_of(world)->core_processes[node->index];
}

void lab_core_process_start(struct lab_world *world, const struct lab_node *node)
{
    struct lab_real *real = lab_real_of(world);
    struct lab_core_process *process = lab_core_process_of(world, node);
    char path[PATH_MAX], log_path[CONFIG_PATH_SIZE];
    const char *arguments[] = {path, LAB_WIRE_COMMAND, sctp_backend_name(world->options.sctp),
                               NULL};
    int ends[2] = {-1, -1};
    pid_t pid = -1;

    if (process->running)
        return;
    lab_rnc_path(world, node, "log", log_path);
    if (lab_sibling_program("rnc-lab", path, sizeof(path)) &&
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0)
        pid = lab_spawn(&real->sandbox, arguments, ends[1], log_path);
    if (pid < 0)
        lab_violation(world, NULL, "cannot start %s as %s: %s", path, node->name, strerror(errno));
    close(ends[1]);
    if (pid < 0) {
        close(ends[0]);
        return;
    }
    *process = (struct lab_core_process){.world = world,
                                         .node = node,
                                         .running = true,
                                         .channel = {.receive = on_note, .ended = on_ended}};
    fcntl(ends[0], F_SETFL, O_NONBLOCK); /* it may be frozen */
    lab_channel_open(&process->channel, real->loop, ends[0]);
    ev_child_init(&process->child, on_child_exit, pid, 0);
    ev_child_start(real->loop, &process->child);
    reopen_ports(process);
}

void lab_core_process_kill(struct lab_core_process *process)
{
    if (process->running) {
        process->stop_signal = SIGKILL;
        kill(process->child.pid, SIGKILL);
    }
    lab_channel_close(&process->channel);
}

void lab_core_process_stop(struct lab_core_process *process)
{
    struct lab_world *world = process->world;

    if (!world)
        return;
    if (process->running && process->stop_signal == 0) {
        process->stop_signal = SIGTERM; /* in effect */
        kill(process->child.pid, SIGCONT);
        lab_channel_send(&process->channel, &(struct lab_note){.kind = LAB_NOTE_STOP}, NULL);
    }
    const uint64_t limit_us = world->now_us + STOP_LIMIT_US;
    while ((process->running || process->channel.loop) && world->now_us < limit_us)
        world->backend->turn(world, limit_us);
    if (process->running)
        lab_violation(world, NULL, "%s did not end when told to", process->node->name);
    lab_core_process_kill(process);
    while (process->running)
        world->backend->turn(world, world->now_us + LAB_SECOND);
}
