/* The verbs by which something stops reading or dies, and those that tell what that costs an RNC.
 */
#include <signal.h>

#include "tools/lab/core/core.h"
#include "tools/lab/script/script.h"
#include "tools/lab/world/real.h"

/* Null, after a violation, if there is no such process. */
static struct lab_daemon *daemon_for(const struct lab_step *step, unsigned argument)
{
    const struct lab_rnc *rnc = lab_step_rnc(step, argument);

    if (step->world->options.is_virtual) {
        step->world->misconfigured = true;
        lab_step_fail(step, "this needs a real rncd; leave out --virtual");
    } else if (!rnc->running) {
        lab_step_fail(step, "%s is not running; start it first", rnc->node->name);
    }
    return lab_failed(step->world) ? NULL : &lab_real_of(step->world)->daemons[rnc->node->index];
}

static void freeze(const struct lab_step *step)
{
    const struct lab_daemon *daemon = daemon_for(step, 1);

    if (daemon)
        kill(daemon->child.pid, step->arguments[0].number == 0 ? SIGSTOP : SIGCONT);
}

static void stall_radio_port(const struct lab_step *step)
{
    struct lab_daemon *daemon = daemon_for(step, 0);

    if (daemon)
        lab_daemon_read_radio(daemon, step->arguments[1].number == 1);
}

static void add_deaf_client(const struct lab_step *step)
{
    struct lab_daemon *daemon = daemon_for(step, 0);

    if (daemon && !lab_daemon_add_deaf_client(daemon))
        lab_step_fail(step, "cannot connect one more client to its OAM socket");
}

/* ---- A core node's own process ---- */

/* Null, after a violation, if it has none. */
static struct lab_core_process *core_process_for(const struct lab_step *step, unsigned argument)
{
    const struct lab_node *node = step->arguments[argument].node;
    struct lab_core_process *process = lab_core_process_of(step->world, node);

    step->world->misconfigured |= !process;
    if (step->world->options.is_virtual)
        lab_step_fail(step, "this needs a real process; leave out --virtual");
    else if (!process)
        lab_step_fail(step, "it runs inside the lab; write: %s has its own process", node->name);
    return process;
}

static void freeze_core(const struct lab_step *step)
{
    const struct lab_core_process *process = core_process_for(step, 1);

    if (process && process->running)
        kill(process->child.pid, step->arguments[0].number == 0 ? SIGSTOP : SIGCONT);
}

static void kill_core(const struct lab_step *step)
{
    struct lab_core_process *process = core_process_for(step, 0);

    if (!process)
        return;
    lab_core_process_kill(process);
    lab_core_crash(step->world->core, process->node);
}

static bool core_is_dead(const struct lab_step *step)
{
    const struct lab_core_process *process = core_process_for(step, 0);

    return !process || !process->running;
}

static void start_core(const struct lab_step *step)
{
    if (!core_process_for(step, 0))
        return;
    lab_core_process_start(step->world, step->arguments[0].node);
    lab_core_restart(step->world->core, step->arguments[0].node);
}

/* ---- Memory ---- */

static bool read_usage(const struct lab_step *step, struct lab_usage *usage)
{
    const json_t *memory = json_object_get(
        lab_poll(step->world->script, step->arguments[0].node, "show-memory"), "memory");

    usage->bytes = json_integer_value(json_object_get(memory, "heap_bytes")) +
                   json_integer_value(json_object_get(memory, "packet_bytes"));
    usage->descriptors = json_integer_value(json_object_get(memory, "descriptors"));
    return memory != NULL;
}

static void need_daemon(const struct lab_step *step)
{
    daemon_for(step, 0);
}

static bool usage_is_noted(const struct lab_step *step)
{
    struct lab_daemon *daemon = daemon_for(step, 0);

    return !daemon || read_usage(step, &daemon->noted);
}

static bool growth_fits(const struct lab_step *step)
{
    struct lab_script *script = step->world->script;
    const struct lab_daemon *daemon = daemon_for(step, 0);
    struct lab_usage now;

    if (!daemon || !read_usage(step, &now))
        return !daemon;
    const long long bytes = now.bytes - daemon->noted.bytes;
    const long long descriptors = now.descriptors - daemon->noted.descriptors;
    snprintf(script->seen, sizeof(script->seen), "it has grown by %lld bytes and %lld descriptors",
             bytes, descriptors);
    if (bytes > (long long)step->arguments[1].number ||
        descriptors > (long long)step->arguments[2].number)
        return false;
    lab_count(step->world, "memory.growth_bytes", bytes > 0 ? (uint64_t)bytes : 0);
    return true;
}

const struct lab_verb lab_stall_verbs[] = {
    {"<freeze|thaw> <rnc>", "SIGSTOP or SIGCONT: to its peers, a node that has stopped reading.",
     freeze, NULL},
    {"<freeze|thaw> <core>", "The same, for a node that has its own process.", freeze_core, NULL},
    {"kill <core>", "SIGKILL for that process, and the node forgets everything.", kill_core,
     core_is_dead},
    {"start <core>", "A new process. Its links come back, and it sends Reset.", start_core, NULL},
    {"layer 2 of <rnc> <stops|resumes> reading",
     "The radio port's output piles up. Layer 2 goes on writing.", stall_radio_port, NULL},
    {"a client of <rnc> asks and never reads",
     "It monitors the log, and sends thousands of requests.", add_deaf_client, NULL},
    {"note the memory of <rnc>", "The heap and the packet buffers in use, and the descriptors.",
     need_daemon, usage_is_noted},
    {"expect <rnc> has grown by at most <number> bytes and <number> descriptors",
     "Since that note. The figure `memory.growth_bytes` sums what these lines find.", need_daemon,
     growth_fits},
    {0},
};
