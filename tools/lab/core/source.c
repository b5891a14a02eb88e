/* The core's dealings with the source RNC: Relocation Preparation and Cancel (TS 25.413 8.6, 8.10).
 */
#include "tools/lab/core/network.h"

/* FNV-1a. It only has to tell a repeated message from a new attempt. */
static uint32_t hash(struct per_octets octets)
{
    uint32_t value = 2166136261U;

    for (size_t i = 0; i < octets.length; i++)
        value = (value ^ octets.data[i]) * 16777619U;
    return value;
}

/* TS 23.060 6.9.2.2.1 step 3. Where a pool serves the target, its SGSNs take turns. */
static const struct lab_node *choose_node(struct core_node *node, const struct lab_node *rnc)
{
    const struct lab_topology *topology = lab_topology(node->world);
    const struct lab_node *own = lab_nodes_are_peers(node->self, rnc) ? node->self : NULL;
    const struct lab_node *pool[LAB_MAX_NODES];
    unsigned count = 0;

    if (node->domain == DOMAIN_CS || (own && !node->core->options.prefer_other_sgsn))
        return own;
    for (unsigned i = 0; i < topology->node_count; i++) {
        const struct lab_node *other = &topology->nodes[i];

        if (other->kind == LAB_NODE_SGSN && other != node->self && lab_nodes_are_peers(other, rnc))
            pool[count++] = other;
    }
    return count > 0 ? pool[node->pool_turn++ % count] : own;
}

static void prepare(struct core_iu *source, const struct ranap_relocation_required *required)
{
    struct core_node *node = source->node;
    const struct lab_node *rnc =
        lab_node_by_rnc_id(lab_topology(node->world), required->target.rnc_id);
    const struct lab_node *chosen =
        rnc && rnc->kind == LAB_NODE_RNC ? choose_node(node, rnc) : NULL;

    if (!chosen) {
        core_source_fail(source, RANAP_CAUSE_UNKNOWN_TARGET_RNC);
    } else if (chosen != node->self) {
        old_sgsn_start(source, chosen, required);
    } else {
        /* TR 25.936 6.2.3: with one SGSN, that SGSN is the anchor. */
        bool bicast = node->core->options.bicasting != BICAST_OFF;
        const struct core_request request = {
            .rnc = rnc,
            .cause = required->cause,
            .container = required->container,
            .rabs = source->active,
            .bicast = bicast ? core_seamless_rabs(source->session->ue, source->active) : 0,
        };

        core_target_start(source->session, source, &request);
    }
}

void core_on_required(struct core_iu *source, const struct ranap_message *message)
{
    const struct ranap_relocation_required *required = &message->relocation_required;
    struct core_options *options = &source->node->core->options;
    uint32_t container_hash = hash(required->container);

    if (source->state != IU_SERVING) {
        lab_count(source->node->world, "core.repeated_required", 1);
        if (container_hash == source->container_hash)
            return;
        core_source_abandon(source, RANAP_CAUSE_RELOCATION_CANCELLED); /* its Cancel was lost */
    }
    source->container_hash = container_hash;
    source->partner = 0;
    core_iu_enter(source, IU_PREPARING);

    if (core_fault_strikes(options, FAULT_REFUSE))
        core_source_fail(source, options->refusal_cause);
    else if (gn_awaits(source->session, GTPC_UPDATE_PDP_REQUEST))
        /* The next SGSN's update could overtake ours, and the GGSN would then send here. */
        core_source_fail(source, RANAP_CAUSE_INTERACTION_WITH_OTHER_PROCEDURE);
    else if (required->target.kind == RANAP_TARGET_CGI)
        core_gsm_prepare(source, required);
    else
        prepare(source, required);
}

static void list_rabs(struct core_iu *source, const struct core_allocation *allocation,
                      struct ranap_relocation_command *command)
{
    const struct lab_subscriber *ue = source->session->ue;
    struct core_options *options = &source->node->core->options;
    struct ranap_rab_endpoint_list *forwarding = &command->forwarding;

    for (unsigned rab = 0; rab < ue->rab_count; rab++) {
        if (!(source->active & rab_bit(rab)))
            continue;
        if (!(allocation->accepted & rab_bit(rab)))
            command->release.items[command->release.count++] = ue->rabs[rab].id;
        else if (allocation->forwarding[rab].address.length > 0)
            forwarding->items[forwarding->count++] = (struct ranap_rab_endpoint){
                .rab_id = ue->rabs[rab].id,
                .has_transport = true,
                .transport = core_transport(&allocation->forwarding[rab]),
            };
    }
    if (forwarding->count > 0 && core_fault_strikes(options, FAULT_PARTIAL_FORWARDING))
        forwarding->count--;
    if (forwarding->count > 0 && core_fault_strikes(options, FAULT_NO_FORWARDING))
        forwarding->count = 0;
}

void core_source_command(struct core_iu *source, const struct core_allocation *allocation)
{
    struct ranap_message message = {.type = RANAP_RELOCATION_COMMAND};
    struct ranap_relocation_command *command = &message.relocation_command;

    source->accepted = allocation->accepted;
    core_iu_enter(source, IU_COMMANDED);
    if (source->ran->kind == LAB_NODE_BSS) {
        core_gsm_command(source, allocation->container);
        return;
    }
    command->has_l3_information = allocation->from_bss;
    command->has_container = !allocation->from_bss && allocation->container.length > 0;
    command->l3_information = command->container = allocation->container;
    list_rabs(source, allocation, command);
    core_iu_send(source, &message);
}

void core_source_fail(struct core_iu *source, enum ranap_cause cause)
{
    source->partner = 0;
    core_iu_enter(source, IU_SERVING);
    if (source->ran->kind == LAB_NODE_BSS) {
        core_note(source->session, source->node->self, source->ran, "HandoverRequiredReject",
                  ranap_cause_name(cause));
        return;
    }
    core_iu_send(source, &(struct ranap_message){.type = RANAP_RELOCATION_PREPARATION_FAILURE,
                                                 .relocation_preparation_failure.cause = cause});
    core_session_advance(source->session);
}

static bool is_departing(const struct core_iu *source)
{
    const struct core_departure *departure = &source->session->departure;

    return departure->new_sgsn && departure->iu == source->handle;
}

void core_source_abandon(struct core_iu *source, enum ranap_cause cause)
{
    struct core_iu *target = core_iu_find(source->node->core, source->partner);

    source->partner = 0;
    if (target && !target->has_served) {
        target->partner = 0;
        core_iu_release(target, cause);
    } else if (is_departing(source)) {
        old_sgsn_cancel(source->session);
    }
}

void core_on_cancel(struct core_iu *source, const struct ranap_message *message)
{
    (void)message;
    if (source->session->departure.completed) { /* too late: the UE is with the new SGSN */
        core_iu_release(source, RANAP_CAUSE_SUCCESSFUL_RELOCATION);
        return;
    }
    core_iu_enter(source, IU_SERVING);
    core_source_abandon(source, RANAP_CAUSE_RELOCATION_CANCELLED);
    core_iu_send(source, &(struct ranap_message){.type = RANAP_RELOCATION_CANCEL_ACKNOWLEDGE});
    core_session_advance(source->session);
}

void core_on_forward_context(struct core_iu *source, const struct ranap_message *message)
{
    const struct ranap_rab_context_list *contexts = &message->forward_srns_context.contexts;
    struct core_iu *target = core_iu_find(source->node->core, source->partner);

    if (core_fault_strikes(&source->node->core->options, FAULT_NO_CONTEXT))
        return;
    if (target)
        core_target_relay_contexts(target, contexts);
    else if (source->session && is_departing(source))
        old_sgsn_forward_contexts(source->session, contexts);
}
