/* What an SGSN asks of the GGSN (TS 29.060 7.3). */
#include <string.h>

#include "tools/lab/core/network.h"

#define SELECTION_SUBSCRIBED 0xfc
#define RAT_UTRAN            1

static void put_sgsn_teids(struct octet_writer *out, const struct core_session *session,
                           unsigned rab)
{
    gtpc_put_number(out, GTPC_IE_TEID_DATA, session->handle | rab);
    gtpc_put_number(out, GTPC_IE_TEID_CONTROL, session->handle | CORE_TEID_CONTROL);
    gtpc_put_number(out, GTPC_IE_NSAPI, session->ue->rabs[rab].id);
}

static void put_sgsn_addresses(struct octet_writer *out, const struct core_session *session,
                               unsigned rab)
{
    gtpc_put_address(out, &session->node->self->address); /* signalling */
    gtpc_put_address(out, &session->node->self->address); /* user traffic */
    gtpc_put_qos(out, &session->pdps[rab].qos);
    gtpc_put_number(out, GTPC_IE_RAT_TYPE, RAT_UTRAN);
}

static uint8_t take_response(struct core_pdp *pdp, const struct gtpc_message *response)
{
    uint8_t cause =
        response ? (uint8_t)gtpc_get_number(response, GTPC_IE_CAUSE) : GTPC_NO_RESOURCES;

    if (cause == GTPC_ACCEPTED) {
        pdp->ggsn.teid = gtpc_get_number(response, GTPC_IE_TEID_DATA);
        pdp->ggsn_control_teid = gtpc_get_number(response, GTPC_IE_TEID_CONTROL);
        gtpc_get_address(response, 1, &pdp->ggsn.address);
    }
    return cause;
}

static void on_created(struct core_session *session, unsigned rab,
                       const struct gtpc_message *response)
{
    struct core_pdp *pdp = &session->pdps[rab];

    if (take_response(pdp, response) == GTPC_ACCEPTED) {
        pdp->state = PDP_ACTIVE;
    } else {
        pdp->state = PDP_NONE;
        session->wanted &= (rab_set)~rab_bit(rab);
    }
    core_session_advance(session);
}

void core_pdp_create(struct core_session *session, unsigned rab)
{
    const struct lab_subscriber *ue = session->ue;
    const struct lab_rab *description = &ue->rabs[rab];
    const struct core_node *ggsn = session->node->core->ggsn;
    uint32_t kbps = (description->max_bit_rate + 999) / 1000;
    struct core_pdp *pdp = &session->pdps[rab];
    uint8_t buffer[GTPC_MAX_OCTETS];
    struct octet_writer out = gtpc_begin(buffer, sizeof(buffer), GTPC_CREATE_PDP_REQUEST, 0);

    if (!ggsn) {
        lab_violation(session->node->world, ue, "a PS RAB needs a GGSN; add one to the scenario");
        session->wanted = 0;
        return;
    }
    *pdp = (struct core_pdp){
        .state = PDP_CREATING,
        .qos = {(enum ranap_traffic_class)description->traffic_class, description->delivery_order,
                kbps, kbps},
    };
    if (description->has_first_numbers)
        memcpy(pdp->next_gtp_sn, description->first_gtp_sn, sizeof(pdp->next_gtp_sn));

    gtpc_put_imsi(&out, ue->imsi);
    gtpc_put_number(&out, GTPC_IE_RECOVERY, session->node->restarts);
    gtpc_put_number(&out, GTPC_IE_SELECTION_MODE, SELECTION_SUBSCRIBED);
    put_sgsn_teids(&out, session, rab);
    gtpc_put_end_user_address(&out, ue->address.octets);
    gtpc_put_apn(&out);
    put_sgsn_addresses(&out, session, rab);
    gn_request(session, ggsn->self, &out, rab, on_created);
}

static void on_updated(struct core_session *session, unsigned rab,
                       const struct gtpc_message *response)
{
    new_sgsn_updated(session, take_response(&session->pdps[rab], response));
    core_session_advance(session);
}

void core_pdp_update(struct core_session *session, unsigned rab, enum gtpc_bicast bicast)
{
    const struct core_iu *iu = LIST_FIRST(&session->connections);
    uint8_t buffer[GTPC_MAX_OCTETS];
    struct octet_writer out = gtpc_begin(buffer, sizeof(buffer), GTPC_UPDATE_PDP_REQUEST,
                                         session->pdps[rab].ggsn_control_teid);

    if (session->serving)
        iu = session->serving;
    if (iu) /* the serving network identity */
        gtpc_put_rai(&out, &(struct ranap_lai){core_plmn(), iu->ran->lac}, iu->ran->rac);
    put_sgsn_teids(&out, session, rab);
    put_sgsn_addresses(&out, session, rab);
    gtpc_put_bicast(&out, bicast);
    gn_request(session, session->node->core->ggsn->self, &out, rab, on_updated);
}

void core_pdp_delete(struct core_session *session, unsigned rab)
{
    struct core_pdp *pdp = &session->pdps[rab];
    uint8_t buffer[GTPC_MAX_OCTETS];
    struct octet_writer out =
        gtpc_begin(buffer, sizeof(buffer), GTPC_DELETE_PDP_REQUEST, pdp->ggsn_control_teid);

    if (pdp->state != PDP_ACTIVE)
        return;
    pdp->state = PDP_NONE;
    gtpc_put_number(&out, GTPC_IE_NSAPI, session->ue->rabs[rab].id);
    gn_request(session, session->node->core->ggsn->self, &out, rab, NULL);
}
