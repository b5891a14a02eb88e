/* The new SGSN of an inter-SGSN relocation, with bi-casting from the GGSN (TR 25.936 6.2.2). */
#include <stdlib.h>
#include <string.h>

#include "tools/lab/core/network.h"

static struct core_iu *target_of(const struct core_session *session)
{
    return core_iu_find(session->node->core, session->arrival.iu);
}

static bool is_cancellable(const struct core_session *session)
{
    return session->arrival.state == ARRIVAL_PREPARING ||
           session->arrival.state == ARRIVAL_PREPARED;
}

static void accept_request(struct core_session *session, const struct core_iu *target)
{
    struct core_arrival *arrival = &session->arrival;
    uint8_t buffer[GTPC_MAX_OCTETS];
    struct octet_writer out = gn_begin_response(buffer, &arrival->request, GTPC_ACCEPTED);

    arrival->state = ARRIVAL_PREPARED;
    gtpc_put_number(&out, GTPC_IE_TEID_CONTROL, session->handle | CORE_TEID_CONTROL);
    gtpc_put_ranap_cause(&out, RANAP_CAUSE_SUCCESSFUL_RELOCATION);
    gtpc_put_address(&out, &session->node->self->address);
    if (arrival->container)
        gtpc_put(&out, GTPC_IE_UTRAN_CONTAINER, arrival->container, arrival->container_length);
    for (unsigned rab = 0; rab < LAB_MAX_RABS; rab++) {
        const struct core_tunnel *tunnel = &target->tunnels[rab];

        if (session->pdps[rab].state == PDP_ACTIVE &&
            !(target->bicast & target->active & rab_bit(rab)))
            gtpc_put_rab_setup(&out, &(struct gtpc_rab_setup){session->ue->rabs[rab].id,
                                                              tunnel->teid, tunnel->address});
    }
    gn_respond(session->node, session->ue, &arrival->request, &out);
}

static void reject_request(struct core_session *session)
{
    struct core_arrival *arrival = &session->arrival;
    uint8_t buffer[GTPC_MAX_OCTETS];
    struct octet_writer out = gn_begin_response(buffer, &arrival->request, arrival->gtp_cause);

    gtpc_put_ranap_cause(&out, arrival->cause);
    if (arrival->gtp_cause == GTPC_SERVICE_NOT_SUPPORTED)
        gtpc_put_bicast(&out, GTPC_BICAST_NOT_SUPPORTED);
    gn_respond(session->node, session->ue, &arrival->request, &out);
}

static void report_completion(struct core_session *session)
{
    uint8_t buffer[GTPC_MAX_OCTETS];
    struct octet_writer out = gtpc_begin(buffer, sizeof(buffer), GTPC_FORWARD_RELOCATION_COMPLETE,
                                         session->arrival.old_teid);

    session->arrival.state = ARRIVAL_COMPLETE;
    gn_request(session, session->arrival.old_sgsn, &out, 0, NULL);
}

/* Whatever the old SGSN is told waits for the GGSN, so that its roll-back cannot be overtaken. */
static void proceed(struct core_session *session)
{
    struct core_arrival *arrival = &session->arrival;
    const struct core_iu *target = target_of(session);

    if (gn_awaits(session, GTPC_UPDATE_PDP_REQUEST))
        return;
    if (arrival->state == ARRIVAL_PREPARING && target && target->state == IU_ALLOCATED) {
        accept_request(session, target);
    } else if (arrival->state == ARRIVAL_COMPLETING) {
        report_completion(session);
    } else if (arrival->state == ARRIVAL_ABORTED) {
        if (arrival->request.peer)
            reject_request(session);
        gn_respond_cause(session->node, session->ue, &arrival->cancel, GTPC_ACCEPTED);
    }
}

void new_sgsn_abort(struct core_session *session, enum ranap_cause cause)
{
    if (!is_cancellable(session))
        return;
    session->arrival.state = ARRIVAL_ABORTED;
    session->arrival.cause = cause;
    proceed(session);
}

static void give_up(struct core_session *session, enum ranap_cause cause)
{
    struct core_iu *target = target_of(session);

    new_sgsn_abort(session, cause);
    if (target)
        core_iu_release(target, RANAP_CAUSE_RELOCATION_CANCELLED);
}

void new_sgsn_acknowledged(struct core_session *session, struct per_octets container)
{
    struct core_arrival *arrival = &session->arrival;

    if (container.length > 0) {
        arrival->container = memcpy(lab_alloc(container.length), container.data, container.length);
        arrival->container_length = container.length;
    }
    proceed(session);
}

void new_sgsn_updated(struct core_session *session, uint8_t gtp_cause)
{
    if (gtp_cause != GTPC_ACCEPTED && session->arrival.state == ARRIVAL_PREPARING) {
        session->arrival.gtp_cause = gtp_cause;
        give_up(session, RANAP_CAUSE_RELOCATION_NOT_SUPPORTED_IN_TARGET);
    } else {
        proceed(session);
    }
}

void new_sgsn_switch(struct core_session *session)
{
    rab_set bicast = target_of(session)->bicast;

    if (session->arrival.switched)
        return;
    session->arrival.switched = true;
    for (unsigned rab = 0; rab < LAB_MAX_RABS; rab++)
        if (session->pdps[rab].state == PDP_ACTIVE)
            core_pdp_update(session, rab,
                            bicast & rab_bit(rab) ? GTPC_BICAST_STOP : GTPC_BICAST_ABSENT);
}

void new_sgsn_completed(struct core_session *session)
{
    /* The draft's step 14, and TR 25.936 6.2.2.3, have the GGSN updated first. */
    bool ggsn_first = session->node->core->options.draft_order || target_of(session)->bicast;

    core_session_make_current(session);
    session->arrival.state = ARRIVAL_COMPLETING;
    if (!ggsn_first)
        report_completion(session);
    new_sgsn_switch(session);
    proceed(session);
}

/* Returns the contexts that are to have a RAB. */
static rab_set take_contexts(struct core_session *session, const struct gtpc_message *message)
{
    struct gtpc_pdp_context context;
    rab_set rabs = 0;

    for (size_t i = 0; gtpc_get_pdp_context(message, i, &context); i++) {
        int rab = core_rab_index(session->ue, context.nsapi);

        if (rab < 0)
            continue;
        session->pdps[rab] = (struct core_pdp){
            .state = PDP_ACTIVE,
            .qos = context.qos,
            .ggsn = {context.ggsn_user, context.teid_data},
            .ggsn_control_teid = context.teid_control,
            .next_gtp_sn = {context.next_dl_sn, context.next_ul_sn},
        };
        if (context.qos.max_dl_kbps > 0 || context.qos.max_ul_kbps > 0)
            rabs |= rab_bit((unsigned)rab);
    }
    return rabs;
}

static struct lab_subscriber *named_subscriber(const struct core_node *node,
                                               const struct gtpc_message *message)
{
    char imsi[RANAP_IMSI_SIZE];

    return gtpc_get_imsi(message, imsi) ? lab_subscriber_by_imsi(node->world, imsi) : NULL;
}

static struct core_session *find_arrival(const struct core_node *node,
                                         const struct lab_subscriber *ue,
                                         const struct lab_node *old_sgsn)
{
    struct core_session *session;

    LIST_FOREACH (session, &ue->core->sessions, of_ue)
        if (session->node == node && session->arrival.old_sgsn == old_sgsn &&
            is_cancellable(session))
            return session;
    return NULL;
}

static void start_arrival(struct core_session *session, struct core_request *request,
                          const struct gtpc_message *message)
{
    const struct core_options *options = &session->node->core->options;
    struct octet_reader container = gtpc_find(message, GTPC_IE_UTRAN_CONTAINER, 0);

    session->secured = options->security.integrity.count > 0;
    request->cause = gtpc_get_number(message, GTPC_IE_RANAP_CAUSE);
    request->container = (struct per_octets){container.next, container.left};
    request->rabs = take_contexts(session, message);
    if (options->bicasting == BICAST_AT_GGSN)
        request->bicast = core_seamless_rabs(session->ue, request->rabs);
    session->arrival.iu = core_target_start(session, NULL, request)->handle;
    for (unsigned rab = 0; rab < LAB_MAX_RABS; rab++)
        if (request->bicast & rab_bit(rab))
            core_pdp_update(session, rab, GTPC_BICAST_START);
}

void new_sgsn_on_request(struct core_node *node, struct gn_origin *origin,
                         const struct gtpc_message *message)
{
    struct lab_subscriber *ue = named_subscriber(node, message);
    struct core_request request = {0};
    struct ranap_target_id target;
    struct gtpc_mm_context mm;

    origin->teid = gtpc_get_number(message, GTPC_IE_TEID_CONTROL);
    if (gtpc_get_target(message, &target))
        request.rnc = lab_node_by_rnc_id(lab_topology(node->world), target.rnc_id);
    if (!ue || !request.rnc || !gtpc_get_mm_context(message, &mm)) {
        gn_respond_cause(node, ue, origin, GTPC_MANDATORY_IE_INCORRECT);
        return;
    }
    struct core_session *session = find_arrival(node, ue, origin->peer);
    if (session) /* its Cancel was lost */
        give_up(session, RANAP_CAUSE_RELOCATION_CANCELLED);

    session = core_session_create(node, ue);
    memcpy(session->keys.ck, mm.ck, sizeof(mm.ck));
    memcpy(session->keys.ik, mm.ik, sizeof(mm.ik));
    session->arrival = (struct core_arrival){
        .state = ARRIVAL_PREPARING,
        .old_sgsn = origin->peer,
        .old_teid = origin->teid,
        .request = *origin,
        .gtp_cause = GTPC_RELOCATION_FAILURE,
    };
    start_arrival(session, &request, message);
}

void new_sgsn_on_cancel(struct core_node *node, struct gn_origin *origin,
                        const struct gtpc_message *message)
{
    struct lab_subscriber *ue = named_subscriber(node, message);
    struct core_session *session = core_session_find(node, message->teid);

    if (message->teid == 0 && ue)
        session = find_arrival(node, ue, origin->peer);
    if (!session) {
        gn_respond_cause(node, ue, origin, GTPC_IMSI_NOT_KNOWN);
        return;
    }
    origin->teid = session->arrival.old_teid;
    if (session->arrival.state >= ARRIVAL_COMPLETING) {
        gn_respond_cause(node, ue, origin, GTPC_RELOCATION_FAILURE);
        return;
    }
    session->arrival.cancel = *origin;
    session->arrival.request.peer = NULL; /* nobody awaits that response now */
    give_up(session, RANAP_CAUSE_RELOCATION_CANCELLED);
    proceed(session);
}

void new_sgsn_on_contexts(struct core_node *node, struct gn_origin *origin,
                          const struct gtpc_message *message)
{
    struct core_session *session = core_session_find(node, message->teid);
    struct core_iu *target = session ? target_of(session) : NULL;
    struct ranap_rab_context_list list = {0};

    if (!target) {
        gn_respond_cause(node, NULL, origin, GTPC_NON_EXISTENT);
        return;
    }
    origin->teid = session->arrival.old_teid;
    gn_respond_cause(node, session->ue, origin, GTPC_ACCEPTED);
    while (list.count < RANAP_MAX_RABS &&
           gtpc_get_rab_context(message, list.count, &list.items[list.count]))
        list.count++;
    core_target_relay_contexts(target, &list);
}
