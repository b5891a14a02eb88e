/* The verbs for runs with what the lab does not play: an STP, a core, the kernel's SCTP and IP. */
#include <errno.h>
#include <string.h>

#include "tools/lab/core/core.h"
#include "tools/lab/radio/radio.h"
#include "tools/lab/script/script.h"
#include "tools/lab/tun/tun.h"
#include "tools/lab/world/sandbox.h"

static bool parse_ipv4(const char *text, struct ip_address *address)
{
    return ip_address_parse(text, address) && address->length == 4;
}

static void fix_addresses(const struct lab_step *step)
{
    struct ip_address *network = &step->world->options.network;

    if (!parse_ipv4(step->arguments[0].text, network) || network->octets[0] != 127 ||
        network->octets[3] != 0)
        lab_step_fail(step, "the lab keeps to loopback; write a network such as 127.0.1.0");
}

static void put_core_outside(const struct lab_step *step)
{
    struct lab_world *world = step->world;

    world->topology.core_is_outside = true;
    if (step->arguments[0].given &&
        !parse_ipv4(step->arguments[0].text, &world->options.ping_address))
        lab_step_fail(step, "\"%s\" is not an IPv4 address", step->arguments[0].text);
}

static void use_two_paths(const struct lab_step *step)
{
    step->world->topology.has_two_paths = true;
}

const struct lab_verb lab_outside_setup_verbs[] = {
    {"addresses are in <word>",
     "A loopback network such as `127.0.1.0`, so that outside nodes can be told the addresses. The "
     "nodes of the `network` line count from `.2`.",
     fix_addresses, NULL},
    {"the core is outside [and answers ping at <word>]",
     "The lab plays no SGSN, GGSN or MSC: you run them, at their nodes' addresses. The only user "
     "data is the ping of `--tun`.",
     put_core_outside, NULL},
    {"signalling has two paths",
     "Every association is multi-homed, in a network namespace that the lab makes. It needs the "
     "kernel's SCTP.",
     use_two_paths, NULL},
    {0},
};

static void switch_path(const struct lab_step *step)
{
    if (!step->world->topology.has_two_paths)
        lab_step_fail(step, "there is one path; write: signalling has two paths");
    else if (!lab_sandbox_set_path((unsigned)step->arguments[0].number,
                                   step->arguments[1].number == 1))
        lab_step_fail(step, "cannot change the path: %s", strerror(errno));
}

static void note_pings(const struct lab_step *step)
{
    if (!step->world->tun)
        lab_step_fail(step, "nobody pings; run with --tun, and attach ue 1 first");
    step->world->script->ping_goal = lab_tun_pings(step->world) + step->arguments[0].number;
}

static bool pings_have_come(const struct lab_step *step)
{
    return lab_tun_pings(step->world) >= step->world->script->ping_goal;
}

const struct lab_verb lab_outside_verbs[] = {
    {"signalling path <first|second> <fails|returns>",
     "Every node loses that one of its two addresses, or has it back.", switch_path, NULL},
    {"wait for <number> pings", "Until that many more replies have come, with `--tun`.", note_pings,
     pings_have_come},
    {0},
};

/* ---- What does not go together ---- */

static const char *find_conflict(const struct lab_world *world)
{
    const struct lab_options *options = &world->options;
    const struct lab_topology *topology = &world->topology;
    const bool outside = topology->core_is_outside || lab_node_by_kind(topology, LAB_NODE_STP);

    if (options->is_virtual && (outside || options->tun || topology->has_two_paths))
        return "outside nodes, two paths and --tun need real processes; leave out --virtual";
    if (outside && (options->ipv6 || topology->has_two_paths))
        return "outside nodes cannot reach the namespace that IPv6 or two paths need";
    if (outside && options->network.length == 0)
        return "outside nodes must know the addresses; write: addresses are in 127.0.1.0";
    if (options->ipv6 && topology->has_two_paths)
        return "two paths are IPv4 only";
    if (topology->has_two_paths && options->sctp == SCTP_BACKEND_UDP)
        return "SCTP over UDP has one path; use --sctp kernel";
    if (topology->core_is_outside && lab_node_by_kind(topology, LAB_NODE_BSS))
        return "a BSS belongs to the lab's own core; take it out of the network";
    for (unsigned i = 0; topology->core_is_outside && i < topology->node_count; i++)
        if (topology->nodes[i].has_own_process)
            return "the lab starts no process for an outside core";
    if (topology->core_is_outside && options->tun && options->ping_address.length == 0)
        return "--tun needs an address; write: the core is outside and answers ping at 192.0.2.1";
    return NULL;
}

static bool needs_own_core(const struct lab_line *line)
{
    return line && (line->chapter->verbs == lab_core_verbs ||
                    line->chapter->verbs == lab_traffic_verbs || needs_own_core(line->inner));
}

bool lab_outside_check(struct lab_script *script)
{
    struct lab_world *world = script->world;
    const char *conflict = find_conflict(world);

    if (conflict)
        lab_violation(world, NULL, "%s: %s", script->name, conflict);
    if (world->topology.has_two_paths)
        world->options.sctp = SCTP_BACKEND_KERNEL;
    if (!world->topology.core_is_outside)
        return !conflict;

    world->options.watch_iur = true; /* the RNCs' traces are all that the lab sees of Iu */
    for (size_t i = 0; i < script->line_count && !lab_failed(world); i++)
        if (needs_own_core(script->lines[i]))
            lab_violation(world, NULL, "%s: this step needs the lab's core, and that is outside",
                          script->lines[i]->place);
    return !lab_failed(world);
}

void lab_release(struct lab_world *world, struct lab_subscriber *ue)
{
    const struct lab_node *serving = lab_radio_status(world->radio, ue).serving;

    if (!world->topology.core_is_outside)
        lab_core_release(world->core, ue);
    else if (serving)
        lab_request_send(&world->rncs[serving->index], &ue->run->request,
                         json_pack("{s:s,s:s}", "command", "release", "imsi", ue->imsi));
}
