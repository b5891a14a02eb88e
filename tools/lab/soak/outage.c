/* Faults of a node or a path. They begin near one UE's step, and reach all who depend on them. */
#include "tools/lab/core/core.h"
#include "tools/lab/radio/ue.h"
#include "tools/lab/soak/soak.h"
#include "tools/lab/world/host.h"

#define LONGEST_US  (25 * LAB_SECOND)
#define RECOVERY_US (500 * LAB_MS) /* for associations to come back, and Reset to run */
#define SHORTAGE_US (100 * LAB_MS)
#define ALLOCATIONS 24

bool soak_ue_depends_on(const struct soak_ue *ue, const struct lab_node *node)
{
    const struct lab_radio_ue *handset = ue->subscriber->radio;

    if (node->kind != LAB_NODE_RNC)
        return ue->subscriber->uses[node->kind == LAB_NODE_MSC ? DOMAIN_CS : DOMAIN_PS];
    if (node == handset->serving || node == ue->source || node == ue->target)
        return true;
    for (unsigned i = 0; i < handset->channel.cell_count; i++)
        if (handset->channel.cells[i]->node == node)
            return true;
    return soak_has_context(ue, node);
}

static void reach(struct soak_ue *ue)
{
    const struct soak_outage *outage = &ue->soak->outage;

    if (soak_ue_depends_on(ue, outage->node) &&
        (!outage->peer || soak_ue_depends_on(ue, outage->peer)))
        soak_expose(ue, outage->fault, outage->harm, outage->until_us - ue->soak->world->now_us);
}

void soak_outage_reach(struct soak_ue *ue)
{
    const struct soak_outage *outage = &ue->soak->outage;

    /* A shortage reaches only those who are there when an allocation really fails. */
    if (lab_timer_running(&outage->timer) && outage->harm != SOAK_HARMLESS &&
        outage->fault != SOAK_ALLOCATION_FAILED)
        reach(ue);
}

/* ---- Allocations ---- */

static bool deny_allocation(struct rnc_io *io)
{
    const struct lab_rnc *rnc = LAB_OWNER(io, struct lab_host, io)->rnc;
    struct soak *soak = soak_of(rnc->world);
    const struct soak_outage *outage = &soak->outage;

    if (!lab_timer_running(&outage->timer) || outage->fault != SOAK_ALLOCATION_FAILED ||
        outage->node != rnc->node || --soak->allocations_to_failure > 0)
        return false;
    soak->allocations_to_failure = soak_one_in(soak, 2) ? 1 + soak_below(soak, 4) : UINT32_MAX;
    soak->has_lost_messages = true;
    soak_record(soak, NULL, rnc->node, SOAK_ALLOCATION_FAILED, NULL);
    for (unsigned i = 0; i < soak->ue_count; i++)
        reach(&soak->ues[i]);
    return true;
}

/* ---- Beginning and ending ---- */

static void end(struct lab_timer *timer)
{
    struct soak *soak = LAB_OWNER(timer, struct soak, outage.timer);
    struct lab_world *world = soak->world;
    const struct soak_outage *outage = &soak->outage;

    if (world->now_us >= outage->until_us)
        return;
    soak_note(soak, NULL, outage->node, "restarts", NULL);
    if (outage->fault == SOAK_RNC_CRASH) {
        soak->wires[outage->node->index] = (struct soak_wire){0};
        lab_rnc_start(&world->rncs[outage->node->index]);
    } else {
        lab_core_restart(world->core, outage->node);
    }
    lab_timer_start_at(world, timer, outage->until_us);
}

static struct lab_path *path_between(const struct soak *soak, const struct lab_node *from,
                                     const struct lab_node *to)
{
    return &soak->world->network.paths[from->index][to->index];
}

static void act(struct soak *soak, uint64_t lasts_us)
{
    struct lab_world *world = soak->world;
    const struct lab_node *node = soak->outage.node, *peer = soak->outage.peer;
    struct lab_rnc *rnc = &world->rncs[node->index];
    const uint64_t until_us = world->now_us + lasts_us;
    const unsigned ways = 1 + soak_below(soak, 3);

    switch (soak->outage.fault) {
    case SOAK_TUNNEL_SLOW:
    case SOAK_TUNNEL_BLOCKED:
        path_between(soak, peer, node)->tunnels_stalled_until_us = until_us;
        break;
    case SOAK_LINK_STALLED:
    case SOAK_LINK_STALLED_LONG:
        path_between(soak, node, peer)->sctp_stalled_until_us = ways & 1 ? until_us : 0;
        path_between(soak, peer, node)->sctp_stalled_until_us = ways & 2 ? until_us : 0;
        break;
    case SOAK_RADIO_PORT_STALLED:
    case SOAK_RADIO_PORT_STALLED_LONG:
        lab_virtual_host(rnc)->radio_stalled_until_us = until_us;
        break;
    case SOAK_SCTP_RESTART:
        world->backend->link_abort(
            &world->network.link_ends[lab_route(&world->topology, node, peer)][0]);
        break;
    case SOAK_RNC_CRASH:
        soak_collect(soak, node, false);
        lab_rnc_stop(rnc, true);
        break;
    case SOAK_CORE_CRASH:
        lab_core_crash(world->core, node);
        break;
    default:
        soak->allocations_to_failure = 1 + soak_below(soak, ALLOCATIONS >> soak_below(soak, 3));
        lab_virtual_host(rnc)->io.deny_allocation = deny_allocation;
        break;
    }
}

/* ---- Choosing the place ---- */

static const struct lab_node *core_of(const struct soak_ue *ue, const struct lab_node *rnc,
                                      bool packets)
{
    const struct lab_node *node = ue->soak->world->topology.nodes;

    if (!packets && ue->subscriber->uses[DOMAIN_CS] && soak_one_in(ue->soak, 2))
        return ue->soak->msc;
    while (node->kind != LAB_NODE_SGSN || !lab_nodes_are_peers(node, rnc))
        node++;
    return node;
}

static struct soak_outage place(const struct soak_ue *ue, enum soak_fault fault)
{
    const struct soak *soak = ue->soak;
    const bool at_source = soak_one_in(soak, 2);
    const struct lab_node *node = at_source ? ue->source : ue->target;
    const struct lab_node *other = at_source ? ue->target : ue->source;
    const bool tunnel = fault == SOAK_TUNNEL_SLOW || fault == SOAK_TUNNEL_BLOCKED;
    struct soak_outage outage = {.timer.fire = end, .fault = fault, .harm = SOAK_TEARS};

    outage.node = node && node->kind == LAB_NODE_RNC ? node : soak_other_rnc(soak, NULL);
    if (fault == SOAK_CORE_CRASH) {
        outage.node = core_of(ue, outage.node, false);
    } else if (tunnel || fault == SOAK_LINK_STALLED || fault == SOAK_LINK_STALLED_LONG ||
               fault == SOAK_SCTP_RESTART) {
        const bool has_iur = other && other != outage.node && other->kind == LAB_NODE_RNC &&
                             (tunnel || lab_nodes_are_peers(outage.node, other));

        outage.peer = has_iur && soak_one_in(soak, 2) ? other : core_of(ue, outage.node, tunnel);
    }
    if (fault == SOAK_TUNNEL_SLOW || fault == SOAK_LINK_STALLED || fault == SOAK_RADIO_PORT_STALLED)
        outage.harm = SOAK_HARMLESS;
    return outage;
}

static uint64_t duration_us(const struct soak *soak, const struct soak_outage *outage)
{
    if (outage->fault == SOAK_SCTP_RESTART)
        return 0;
    if (outage->fault == SOAK_ALLOCATION_FAILED)
        return SHORTAGE_US;
    return lab_random_between(soak->world, 1,
                              outage->harm == SOAK_HARMLESS ? SOAK_BRIEF_US
                                                            : LONGEST_US >> soak_below(soak, 6));
}

void soak_outage_begin(struct soak_ue *ue, enum soak_fault fault)
{
    struct soak *soak = ue->soak;
    struct soak_outage *outage = &soak->outage;

    if (lab_timer_running(&outage->timer))
        return;
    *outage = place(ue, fault);
    if (outage->harm != SOAK_HARMLESS && soak->draw.gentle)
        return;
    const uint64_t lasts_us = duration_us(soak, outage);
    const bool crash = fault == SOAK_RNC_CRASH || fault == SOAK_CORE_CRASH;

    /* The pause also keeps harmless stalls from adding up to a harmful one. */
    outage->until_us = soak->world->now_us + lasts_us;
    if (fault != SOAK_ALLOCATION_FAILED) {
        outage->until_us += RECOVERY_US;
        soak_record(soak, NULL, outage->node, fault, outage->peer ? outage->peer->name : NULL);
    }
    if (outage->harm != SOAK_HARMLESS) {
        soak->has_harmed = true;
        lab_core_tolerate_faults(soak->world->core);
    }
    lab_timer_start_at(soak->world, &outage->timer,
                       crash ? soak->world->now_us + lasts_us : outage->until_us);
    for (unsigned i = 0; i < soak->ue_count; i++)
        soak_outage_reach(&soak->ues[i]);
    act(soak, lasts_us);
}
