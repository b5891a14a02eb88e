/* The old SGSN of an inter-SGSN relocation (TS 23.060 6.9.2.2, TS 29.060 7.5.6 to 7.5.13). */
#include <string.h>

#include "tools/lab/core/network.h"

/* TR 25.936 6.2.2.1: the old SGSN has the GGSN stop bi-casting. The same undoes an early switch. */
static void roll_back(struct core_session *session)
{
    const struct core_iu *iu = session->serving;
    bool bicast = session->node->core->options.bicasting == BICAST_AT_GGSN;

    if (!session->departure.ggsn_in_doubt || !iu || iu->state != IU_SERVING)
        return;
    session->departure.ggsn_in_doubt = false;
    for (unsigned rab = 0; rab < LAB_MAX_RABS; rab++)
        if (session->pdps[rab].state == PDP_ACTIVE)
            core_pdp_update(session, rab, bicast ? GTPC_BICAST_STOP : GTPC_BICAST_ABSENT);
}

/* Figure 42 has C1 between steps 5 and 6. */
static void call_camel(const struct core_session *session)
{
    const struct lab_node *self = session->node->self;

    if (session->node->core->options.draft_order) {
        core_note(session, self, self, "C1", "CAMEL-GPRS-SGSN-Context-Acknowledge");
        return;
    }
    for (unsigned rab = 0; rab < LAB_MAX_RABS; rab++)
        if (session->pdps[rab].state == PDP_ACTIVE)
            core_note(session, self, self, "C1", "CAMEL_GPRS_PDP_Context_Disconnection");
    core_note(session, self, self, "C1", "CAMEL_GPRS_Detach");
    core_note(session, self, self, "C1", "CAMEL_PS_Notification");
}

/* A RAB with no RAB Setup Information is bi-cast; one with only its NSAPI is to be released. */
static struct core_allocation read_allocation(const struct core_iu *source,
                                              const struct gtpc_message *response)
{
    struct octet_reader container = gtpc_find(response, GTPC_IE_UTRAN_CONTAINER, 0);
    struct core_allocation allocation = {
        .container = {container.next, container.left},
        .accepted = source->active,
    };
    struct gtpc_rab_setup setup;

    for (size_t i = 0; gtpc_get_rab_setup(response, i, &setup); i++) {
        int rab = core_rab_index(source->session->ue, setup.nsapi);

        if (rab >= 0 && setup.address.length == 0)
            allocation.accepted &= (rab_set)~rab_bit((unsigned)rab);
        else if (rab >= 0)
            allocation.forwarding[rab] = (struct core_tunnel){setup.address, setup.teid};
    }
    return allocation;
}

static void on_response(struct core_session *session, unsigned rab,
                        const struct gtpc_message *response)
{
    struct core_departure *departure = &session->departure;
    struct core_iu *source = core_iu_find(session->node->core, departure->iu);

    (void)rab;
    if (!source || source->state != IU_PREPARING)
        return;
    if (!response) {
        old_sgsn_cancel(session);
        core_source_fail(source, RANAP_CAUSE_RELOCATION_FAILURE_IN_TARGET);
    } else if (gtpc_get_number(response, GTPC_IE_CAUSE) != GTPC_ACCEPTED) {
        enum ranap_cause cause = gtpc_get_number(response, GTPC_IE_RANAP_CAUSE);

        departure->new_sgsn = NULL;
        core_source_fail(source, cause ? cause : RANAP_CAUSE_RELOCATION_FAILURE_IN_TARGET);
        roll_back(session);
    } else {
        const struct core_allocation allocation = read_allocation(source, response);

        departure->new_teid = gtpc_get_number(response, GTPC_IE_TEID_CONTROL);
        call_camel(session);
        core_source_command(source, &allocation);
    }
}

static void put_pdp_context(struct octet_writer *out, const struct core_iu *source, unsigned rab)
{
    const struct lab_subscriber *ue = source->session->ue;
    const struct core_pdp *pdp = &source->session->pdps[rab];
    struct gtpc_pdp_context context = {
        .nsapi = ue->rabs[rab].id,
        .qos = pdp->qos,
        .next_dl_sn = pdp->next_gtp_sn[LAB_DL],
        .next_ul_sn = pdp->next_gtp_sn[LAB_UL],
        .teid_control = pdp->ggsn_control_teid,
        .teid_data = pdp->ggsn.teid,
        .ggsn_control = pdp->ggsn.address,
        .ggsn_user = pdp->ggsn.address,
    };

    /* TS 23.060 9.2.3.4: a real-time context is preserved with a maximum of 0 kbit/s. */
    if (!(source->active & rab_bit(rab)) && context.qos.traffic_class <= RANAP_STREAMING)
        context.qos.max_dl_kbps = context.qos.max_ul_kbps = 0;
    /* Once it has its RAB again, a context that came here preserved has its bit rate back. */
    if ((source->active & rab_bit(rab)) && context.qos.max_dl_kbps == 0)
        context.qos.max_dl_kbps = context.qos.max_ul_kbps = ue->rabs[rab].max_bit_rate / 1000;
    memcpy(context.pdp_address, ue->address.octets, sizeof(context.pdp_address));
    gtpc_put_pdp_context(out, &context);
}

void old_sgsn_start(struct core_iu *source, const struct lab_node *new_sgsn,
                    const struct ranap_relocation_required *required)
{
    struct core_session *session = source->session;
    const struct core_options *options = &session->node->core->options;
    struct gtpc_mm_context mm;
    uint8_t buffer[GTPC_MAX_OCTETS];
    struct octet_writer out =
        gtpc_begin(buffer, sizeof(buffer), GTPC_FORWARD_RELOCATION_REQUEST, 0);

    /* Repeated now, an earlier attempt's Cancel would end this one. */
    gn_abandon(session, GTPC_RELOCATION_CANCEL_REQUEST);
    session->departure = (struct core_departure){
        .new_sgsn = new_sgsn,
        .iu = source->handle,
        .started_us = lab_now_us(session->node->world),
        .ggsn_in_doubt = session->departure.ggsn_in_doubt || options->bicasting == BICAST_AT_GGSN ||
                         options->switching == SWITCH_AT_DETECT,
    };
    memcpy(mm.ck, session->keys.ck, sizeof(mm.ck));
    memcpy(mm.ik, session->keys.ik, sizeof(mm.ik));

    gtpc_put_imsi(&out, session->ue->imsi);
    gtpc_put_number(&out, GTPC_IE_TEID_CONTROL, session->handle | CORE_TEID_CONTROL);
    gtpc_put_ranap_cause(&out, required->cause);
    gtpc_put_mm_context(&out, &mm);
    for (unsigned rab = 0; rab < LAB_MAX_RABS; rab++)
        if (session->pdps[rab].state == PDP_ACTIVE)
            put_pdp_context(&out, source, rab);
    gtpc_put_address(&out, &session->node->self->address);
    gtpc_put_target(&out, &required->target);
    gtpc_put(&out, GTPC_IE_UTRAN_CONTAINER, required->container.data, required->container.length);
    gn_request(session, new_sgsn, &out, 0, on_response);
}

static void on_cancelled(struct core_session *session, unsigned rab,
                         const struct gtpc_message *response)
{
    (void)rab;
    if (!response || gtpc_get_number(response, GTPC_IE_CAUSE) != GTPC_RELOCATION_FAILURE)
        roll_back(session);
}

void old_sgsn_cancel(struct core_session *session)
{
    struct core_departure *departure = &session->departure;
    uint8_t buffer[GTPC_MAX_OCTETS];
    struct octet_writer out =
        gtpc_begin(buffer, sizeof(buffer), GTPC_RELOCATION_CANCEL_REQUEST, departure->new_teid);

    gn_abandon(session, GTPC_FORWARD_RELOCATION_REQUEST);
    gn_abandon(session, GTPC_FORWARD_SRNS_CONTEXT);
    gtpc_put_imsi(&out, session->ue->imsi);
    gn_request(session, departure->new_sgsn, &out, 0, on_cancelled);
    departure->new_sgsn = NULL;
}

void old_sgsn_forward_contexts(struct core_session *session,
                               const struct ranap_rab_context_list *list)
{
    uint8_t buffer[GTPC_MAX_OCTETS];
    struct octet_writer out =
        gtpc_begin(buffer, sizeof(buffer), GTPC_FORWARD_SRNS_CONTEXT, session->departure.new_teid);

    for (size_t i = 0; i < list->count; i++)
        gtpc_put_rab_context(&out, &list->items[i]);
    gn_request(session, session->departure.new_sgsn, &out, 0, NULL);
}

void old_sgsn_on_complete(struct core_node *node, struct gn_origin *origin,
                          const struct gtpc_message *message)
{
    struct core_session *session = core_session_find(node, message->teid);
    const struct core_options *options = &node->core->options;

    if (!session) {
        gn_respond_cause(node, NULL, origin, GTPC_NON_EXISTENT);
        return;
    }
    struct core_iu *source = session->serving;
    origin->teid = session->departure.new_teid;
    gn_respond_cause(node, session->ue, origin, GTPC_ACCEPTED);
    if (session == session->ue->core->current[DOMAIN_PS])
        return; /* the UE has since come back here from idle mode */
    session->departure.completed = true;
    gn_abandon(session, GTPC_UPDATE_PDP_REQUEST);

    if (source && source->state == IU_COMMANDED && options->draft_order)
        lab_timer_start_at(node->world, &source->state_timer,
                           session->departure.started_us + options->timers_us[CORE_T_OLD_CONTEXT]);
    else if (source)
        core_iu_release(source, RANAP_CAUSE_SUCCESSFUL_RELOCATION);
}
