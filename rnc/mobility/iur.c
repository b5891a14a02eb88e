#include "rnc/mobility/iur.h"

#include "rnc/call/paging.h"
#include "rnc/mobility/active_set.h"
#include "rnc/mobility/drift.h"
#include "rnc/mobility/update.h"
#include "rnc/reloc/target.h"
#include "rnc/signalling.h"

bool iur_is_reachable(const struct rnc *rnc, uint8_t neighbour)
{
    const struct config_neighbour *config = &rnc->config.neighbours[neighbour];

    return config->name[0] != '\0' && config->has_iur &&
           sigtran_is_reachable(rnc->sigtran, config->point_code);
}

uint16_t iur_new_transaction(struct rnc *rnc)
{
    return rnc->next_transaction++ % (RNSAP_MAX_TRANSACTION_ID + 1);
}

static bool count_sending(struct rnc *rnc, bool sent)
{
    counter_add(&rnc->counters, sent ? COUNTER_RNSAP_SENT : COUNTER_SEND_FAILURES, 1);
    return sent;
}

bool iur_connect(struct ue *ue, uint8_t neighbour, const struct rnsap_message *first)
{
    struct rnc *rnc = ue->rnc;
    const size_t length = rnsap_encode(first, rnc->pdu, sizeof rnc->pdu);
    const uint32_t sccp =
        length == 0
            ? SIGTRAN_NO_CONNECTION
            : sigtran_connect(rnc->sigtran, rnc->config.neighbours[neighbour].point_code,
                              SCCP_SSN_RNSAP, tag_of_iur(ue), rnc->pdu, length, rnc_now(rnc));

    if (sccp != SIGTRAN_NO_CONNECTION)
        ue->iur = (struct ue_iur){.neighbour = neighbour, .sccp = sccp};
    return count_sending(rnc, sccp != SIGTRAN_NO_CONNECTION);
}

struct ue *iur_accept(struct rnc *rnc, uint8_t neighbour, uint32_t sccp)
{
    struct ue *ue = ue_create(rnc, UE_DRIFT, false);

    if (ue == NULL) {
        sigtran_release(rnc->sigtran, sccp, rnc_now(rnc));
        return NULL;
    }
    ue->iur = (struct ue_iur){.neighbour = neighbour, .sccp = sccp};
    sigtran_accept(rnc->sigtran, sccp, tag_of_iur(ue), rnc_now(rnc));
    ue_guard(ue);
    return ue;
}

bool iur_send(struct ue *ue, const struct rnsap_message *message)
{
    struct rnc *rnc = ue->rnc;
    const size_t length = rnsap_encode(message, rnc->pdu, sizeof rnc->pdu);

    return count_sending(rnc,
                         sigtran_send(rnc->sigtran, ue->iur.sccp, rnc->pdu, length, rnc_now(rnc)));
}

bool iur_send_connectionless(struct rnc *rnc, uint8_t neighbour,
                             const struct rnsap_message *message)
{
    const size_t length = rnsap_encode(message, rnc->pdu, sizeof rnc->pdu);

    return count_sending(
        rnc, iur_is_reachable(rnc, neighbour) &&
                 sigtran_send_unitdata(rnc->sigtran, rnc->config.neighbours[neighbour].point_code,
                                       SCCP_SSN_RNSAP, rnc->pdu, length, rnc_now(rnc)));
}

void iur_close(struct ue *ue)
{
    struct rnc *rnc = ue->rnc;

    if (ue->iur.sccp != SIGTRAN_NO_CONNECTION)
        sigtran_release(rnc->sigtran, ue->iur.sccp, rnc_now(rnc));
    else if (ue->iur.has_d_rnti)
        iur_send_connectionless(
            rnc, ue->iur.neighbour,
            &(struct rnsap_message){.type = RNSAP_COMMON_RESOURCES_RELEASE,
                                    .transaction_id = iur_new_transaction(rnc),
                                    .common_resources_release.d_rnti = ue->iur.d_rnti});
    ue->iur = (struct ue_iur){.neighbour = NO_NEIGHBOUR};
}

void iur_lost(struct ue *ue)
{
    if (ue->role == UE_DRIFT)
        drift_release(ue);
    else
        active_set_drift_lost(ue);
}

/* Returns whether the message fits the context. */
static bool take_on_connection(struct ue *ue, const struct rnsap_decoded *in)
{
    const bool drift = ue->role == UE_DRIFT;

    switch (in->message.type) {
    case RNSAP_RADIO_LINK_SETUP_REQUEST:
        return drift && drift_link_setup(ue, in);
    case RNSAP_RADIO_LINK_DELETION_REQUEST:
        return drift && drift_link_deletion(ue, in);
    case RNSAP_RELOCATION_COMMIT:
        return drift && target_commit(ue, &in->message.relocation_commit);
    case RNSAP_RADIO_LINK_SETUP_RESPONSE:
    case RNSAP_RADIO_LINK_SETUP_FAILURE:
    case RNSAP_RADIO_LINK_DELETION_RESPONSE:
        return !drift && active_set_drift_answered(ue, &in->message);
    case RNSAP_RADIO_LINK_FAILURE_INDICATION:
        if (!drift)
            active_set_drift_link_failed(ue);
        return !drift;
    case RNSAP_RADIO_LINK_RESTORE_INDICATION:
        return !drift;
    default:
        return false;
    }
}

/* A D-RNTI that is gone is no error: messages for it cross its release all the time. */
static bool take_connectionless(struct rnc *rnc, uint8_t neighbour,
                                const struct rnsap_message *message)
{
    struct ue *ue;

    switch (message->type) {
    case RNSAP_UPLINK_SIGNALLING_TRANSFER:
        update_in_drift_cell(rnc, neighbour, &message->uplink_signalling_transfer);
        return true;
    case RNSAP_PAGING_REQUEST:
        paging_from_serving_rnc(rnc, &message->paging_request);
        return true;
    case RNSAP_DOWNLINK_SIGNALLING_TRANSFER:
        if ((ue = drift_find(rnc, neighbour, message->downlink_signalling_transfer.d_rnti)) != NULL)
            drift_downlink(ue, &message->downlink_signalling_transfer);
        return true;
    case RNSAP_COMMON_RESOURCES_RELEASE:
        if ((ue = drift_find(rnc, neighbour, message->common_resources_release.d_rnti)) != NULL)
            drift_release_common(ue);
        return true;
    case RNSAP_RELOCATION_COMMIT:
        ue = message->relocation_commit.has_d_rnti
                 ? drift_find(rnc, neighbour, message->relocation_commit.d_rnti)
                 : NULL;
        return ue != NULL && target_commit(ue, &message->relocation_commit);
    default:
        return false;
    }
}

/* `ue` is null for a connectionless message. */
static bool take(struct rnc *rnc, uint8_t neighbour, struct ue *ue, const struct rnsap_decoded *in)
{
    if (in->message.type == RNSAP_ERROR_INDICATION) {
        COUNT(rnc, RNSAP_ERRORS_RECEIVED);
        rnc_log(rnc, LOG_LEVEL_WARNING, "neighbour %s indicates an error: %s",
                rnc->config.neighbours[neighbour].name,
                rnsap_cause_name(in->message.error_indication.cause));
        return true;
    }
    if (!rnsap_is_complete(in))
        return false;
    return ue != NULL ? take_on_connection(ue, in)
                      : take_connectionless(rnc, neighbour, &in->message);
}

/* TS 25.423 clause 10. Returns whether there is a reply to send. */
static bool judge(struct rnc *rnc, uint8_t neighbour, struct ue *ue, const struct rnsap_decoded *in,
                  struct rnsap_message *reply)
{
    const bool has_own_reply = in->message.type == RNSAP_RADIO_LINK_SETUP_REQUEST ||
                               in->message.type == RNSAP_RADIO_LINK_DELETION_REQUEST;

    if (in->verdict == PER_FAIL_LOCALLY && ue != NULL && ue->role != UE_DRIFT)
        active_set_drift_lost(ue);
    if (in->verdict == PER_FAIL_LOCALLY || in->verdict == PER_IGNORE_SILENTLY)
        return false;
    if (in->verdict == PER_REFUSE) {
        rnsap_refusal_for(in, reply);
        return true;
    }
    if (in->verdict != PER_ERROR_INDICATION && !take(rnc, neighbour, ue, in)) {
        COUNT(rnc, RNSAP_UNEXPECTED);
        *reply = (struct rnsap_message){
            .type = RNSAP_ERROR_INDICATION,
            .transaction_id = iur_new_transaction(rnc),
            .error_indication = {.cause = RNSAP_CAUSE_MESSAGE_NOT_COMPATIBLE_WITH_RECEIVER_STATE,
                                 .has_diagnostics = true},
        };
        rnsap_diagnose_procedure(&in->message, &reply->error_indication.diagnostics);
        return true;
    }
    if (in->verdict == PER_PROCEED || (in->verdict == PER_PROCEED_AND_REPORT && has_own_reply))
        return false;
    rnsap_error_indication_for(in, reply);
    return true;
}

static void receive(struct rnc *rnc, uint8_t neighbour, struct ue *ue, struct per_octets pdu)
{
    PER_ARENA(arena);
    struct rnsap_decoded in;
    struct rnsap_message reply;

    COUNT(rnc, RNSAP_RECEIVED);
    if (rnsap_decode(pdu.data, pdu.length, &arena, &in) != PER_PROCEED) {
        limit_note_arena(rnc, &arena);
        counter_add(&rnc->counters,
                    in.cause == RNSAP_CAUSE_TRANSFER_SYNTAX_ERROR ? COUNTER_RNSAP_UNDECODABLE
                                                                  : COUNTER_RNSAP_FAULTY,
                    1);
        rnc_log(rnc, LOG_LEVEL_WARNING, "faulty RNSAP message %s: %s",
                rnsap_message_name(in.message.type), rnsap_cause_name(in.cause));
    }
    if (!judge(rnc, neighbour, ue, &in, &reply) || !rnc_may_reply_to_error(rnc))
        return;
    if (ue == NULL)
        iur_send_connectionless(rnc, neighbour, &reply);
    else if (ue->iur.sccp != SIGTRAN_NO_CONNECTION)
        iur_send(ue, &reply);
}

void iur_receive(struct ue *ue, const uint8_t *pdu, size_t length)
{
    receive(ue->rnc, ue->iur.neighbour, ue, (struct per_octets){pdu, length});
}

void iur_receive_connectionless(struct rnc *rnc, uint8_t neighbour, const uint8_t *pdu,
                                size_t length)
{
    receive(rnc, neighbour, NULL, (struct per_octets){pdu, length});
}
