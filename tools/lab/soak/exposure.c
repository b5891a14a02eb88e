/*
 * The ledger's verdict. A packet of a lossless RAB may be missing only if a tunnel dropped that
 * very packet, or if it was under way while its UE was exposed to a fault that can do such harm.
 */
#include "tools/lab/core/core.h"
#include "tools/lab/soak/soak.h"

static bool is_lossless(const struct soak_ue *ue, unsigned rab)
{
    return ue->subscriber->rabs[rab].rab_class == LAB_LOSSLESS;
}

/* Delivery is in order, so a packet that a later one has passed was lost before now. */
static void mark(const struct soak_ue *ue, uint32_t from[LAB_MAX_RABS][LAB_DIRECTIONS])
{
    for (unsigned rab = 0; rab < ue->subscriber->rab_count; rab++)
        for (enum lab_direction direction = LAB_DL; direction <= LAB_UL; direction++)
            from[rab][direction] = soak_account(ue, rab, direction)->reached;
}

/*
 * The GGSN undoes disorder on the way to it by GTP number. A harmful fault can make those numbers
 * begin anew, and the disorder that then gets through is the tunnel's and not an RNC's.
 */
static void smooth_uplink_tunnels(struct soak *soak)
{
    for (unsigned i = 0; i < SOAK_RNCS; i++)
        for (unsigned to = 0; to < soak->world->topology.node_count; to++)
            if (soak->world->topology.nodes[to].kind == LAB_NODE_SGSN)
                soak->world->network.paths[soak->rncs[i]->index][to].jitter_us = 0;
}

void soak_expose(struct soak_ue *ue, enum soak_fault fault, enum soak_harm harm, uint64_t lasts_us)
{
    struct soak_exposure *exposure = &ue->exposure;
    const uint64_t until_us = ue->soak->world->now_us + lasts_us;

    if (harm == SOAK_HARMLESS || ue->phase == SOAK_FINISHED)
        return;
    if (exposure->harm == SOAK_HARMLESS) {
        exposure->ending = fault;
        mark(ue, exposure->ends_from);
    }
    if (harm == SOAK_TEARS && exposure->harm != SOAK_TEARS) {
        exposure->tearing = fault;
        mark(ue, exposure->tears_from);
    }
    if (harm > exposure->harm) {
        exposure->harm = harm;
        soak_note(ue->soak, ue, NULL, harm == SOAK_TEARS ? "may-lose-packets" : "may-lose-a-rab",
                  soak_fault_name(fault));
    }
    if (until_us > exposure->until_us)
        exposure->until_us = until_us;
    smooth_uplink_tunnels(ue->soak);
    ue->was_exposed = ue->soak->has_harmed = true;
    lab_core_tolerate_faults(ue->soak->world->core);
}

bool soak_awaits_packets(const struct soak_ue *ue)
{
    for (unsigned rab = 0; rab < ue->subscriber->rab_count; rab++) {
        if (!is_lossless(ue, rab) || !soak_rab_is_alive(ue, rab))
            continue;
        for (enum lab_direction direction = LAB_DL; direction <= LAB_UL; direction++) {
            const struct lab_account *account = soak_account(ue, rab, direction);
            const uint32_t judged = ue->judged[rab][direction];
            const uint32_t first = account->reached > judged ? account->reached : judged;

            if (lab_account_first_missing(account, first) < account->sent)
                return true;
        }
    }
    return false;
}

void soak_note_ended_rabs(struct soak_ue *ue)
{
    for (unsigned rab = 0; rab < ue->subscriber->rab_count; rab++) {
        if (ue->exposure.harm == SOAK_HARMLESS || soak_rab_is_alive(ue, rab))
            continue;
        for (enum lab_direction direction = LAB_DL; direction <= LAB_UL; direction++) {
            const struct lab_account *account = soak_account(ue, rab, direction);
            struct soak_span *tail = &ue->exposure.former_tail[rab][direction];

            *tail = (struct soak_span){tail->to > 0 ? tail->from : account->reached, account->sent};
        }
    }
}

/*
 * Whether the packet was among the last of a RAB that has ended. A tunnel that reorders lets later
 * ones reach the core before it forgets the RAB, so there the core's word counts.
 */
static bool is_in_tail(const struct soak_ue *ue, unsigned rab, enum lab_direction direction,
                       uint32_t number)
{
    const struct lab_account *account = soak_account(ue, rab, direction);
    const struct soak_span *former = &ue->exposure.former_tail[rab][direction];
    const bool turned_away =
        direction == LAB_UL && account->states.data[number] == LAB_PACKET_TURNED_AWAY;

    if (number < former->to && (number >= former->from || turned_away))
        return true;
    return !soak_rab_is_alive(ue, rab) && (number >= account->reached || turned_away);
}

/* SOAK_FAULT_KINDS if no fault can have destroyed it. */
static enum soak_fault culprit(const struct soak_ue *ue, unsigned rab, enum lab_direction direction,
                               uint32_t number)
{
    const struct lab_account *account = soak_account(ue, rab, direction);
    const struct soak_exposure *exposure = &ue->exposure;

    if (ue->soak->draw.tunnels == SOAK_TUNNELS_LOSSY &&
        account->states.data[number] == LAB_PACKET_DESTROYED)
        return SOAK_TUNNEL_LOSING;
    if (exposure->harm != SOAK_HARMLESS && number >= exposure->ends_from[rab][direction] &&
        is_in_tail(ue, rab, direction, number))
        return exposure->ending;
    if (exposure->harm == SOAK_TEARS && number >= exposure->tears_from[rab][direction])
        return exposure->tearing;
    return SOAK_FAULT_KINDS;
}

static void settle_flow(struct soak_ue *ue, unsigned rab, enum lab_direction direction)
{
    const struct lab_account *account = soak_account(ue, rab, direction);
    struct soak_totals *totals = ue->soak->totals;
    uint32_t unexplained = 0, first = 0;

    for (uint32_t number = ue->judged[rab][direction]; number < account->sent; number++) {
        totals->sent++;
        totals->sent_unexposed +=
            ue->exposure.harm == SOAK_HARMLESS || number < ue->exposure.ends_from[rab][direction];
        if (account->states.data[number] == LAB_PACKET_DELIVERED) {
            totals->delivered++;
            continue;
        }
        const enum soak_fault fault = culprit(ue, rab, direction, number);

        if (fault == SOAK_FAULT_KINDS) {
            first = unexplained++ == 0 ? number : first;
            continue;
        }
        totals->destroyed[fault]++;
        lab_debug(ue->soak->world, "ue %u, RAB %u, %s: packet %u was destroyed by %s",
                  ue->subscriber->number, ue->subscriber->rabs[rab].id,
                  lab_direction_name(direction), number, soak_fault_name(fault));
    }
    ue->judged[rab][direction] = account->sent;
    if (unexplained > 0)
        lab_violation(ue->soak->world, ue->subscriber,
                      "lossless RAB %u has lost %s packets that no fault destroyed: %u, from "
                      "number %u",
                      ue->subscriber->rabs[rab].id, lab_direction_name(direction), unexplained,
                      first);
}

void soak_settle_accounts(struct soak_ue *ue)
{
    const bool in_gsm = soak_ue_status(ue).state == LAB_UE_GSM;

    for (unsigned rab = 0; rab < ue->subscriber->rab_count; rab++) {
        if (ue->exposure.harm == SOAK_HARMLESS && !in_gsm && !soak_rab_is_alive(ue, rab))
            lab_violation(ue->soak->world, ue->subscriber,
                          "RAB %u is gone, and no fault can have ended it",
                          ue->subscriber->rabs[rab].id);
        for (enum lab_direction direction = LAB_DL; direction <= LAB_UL; direction++) {
            soak_digest(ue->soak, soak_account(ue, rab, direction)->delivered);
            if (is_lossless(ue, rab))
                settle_flow(ue, rab, direction);
        }
    }
    ue->exposure = (struct soak_exposure){0};
}

/* No fault excuses these. */
void soak_judge_order(const struct soak_ue *ue)
{
    for (unsigned rab = 0; rab < ue->subscriber->rab_count; rab++) {
        for (enum lab_direction direction = LAB_DL; direction <= LAB_UL; direction++) {
            const struct lab_account *account = soak_account(ue, rab, direction);

            if (is_lossless(ue, rab) && account->duplicated + account->reordered > 0)
                lab_violation(ue->soak->world, ue->subscriber,
                              "lossless RAB %u has delivered %s packets twice or out of order: "
                              "%u twice, %u late",
                              ue->subscriber->rabs[rab].id, lab_direction_name(direction),
                              account->duplicated, account->reordered);
        }
    }
}
