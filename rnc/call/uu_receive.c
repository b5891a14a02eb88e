/* What layer 2 sends to the control thread, and whom each RRC message is for. */
#include "rnc/call/assignment.h"
#include "rnc/call/connection.h"
#include "rnc/call/nas.h"
#include "rnc/call/release.h"
#include "rnc/call/security.h"
#include "rnc/call/uu.h"
#include "rnc/mobility/active_set.h"
#include "rnc/mobility/decide.h"
#include "rnc/mobility/drift.h"
#include "rnc/mobility/state.h"
#include "rnc/mobility/update.h"
#include "rnc/reloc/source.h"
#include "rnc/reloc/target.h"

static void switch_answered(struct ue *ue, const struct rrc_message *answer)
{
    state_switch_answered(ue, answer->type == RRC_PHYSICAL_CHANNEL_RECONFIGURATION_COMPLETE);
}

/* The two messages that end each procedure. */
static const struct answer {
    enum procedure_kind procedure;
    enum rrc_message_type complete, failure;
    void (*take)(struct ue *ue, const struct rrc_message *answer);
} answers[] = {
    {PROCEDURE_CONNECTION_SETUP, RRC_CONNECTION_SETUP_COMPLETE, RRC_UNKNOWN_MESSAGE,
     connection_completed},
    {PROCEDURE_SECURITY_MODE, RRC_SECURITY_MODE_COMPLETE, RRC_SECURITY_MODE_FAILURE,
     security_answered},
    {PROCEDURE_BEARER_SETUP, RRC_RADIO_BEARER_SETUP_COMPLETE, RRC_RADIO_BEARER_SETUP_FAILURE,
     assignment_setup_answered},
    {PROCEDURE_BEARER_RELEASE, RRC_RADIO_BEARER_RELEASE_COMPLETE, RRC_RADIO_BEARER_RELEASE_FAILURE,
     assignment_release_answered},
    {PROCEDURE_ACTIVE_SET_UPDATE, RRC_ACTIVE_SET_UPDATE_COMPLETE, RRC_ACTIVE_SET_UPDATE_FAILURE,
     active_set_answered},
    {PROCEDURE_STATE_SWITCH, RRC_PHYSICAL_CHANNEL_RECONFIGURATION_COMPLETE,
     RRC_PHYSICAL_CHANNEL_RECONFIGURATION_FAILURE, switch_answered},
    {PROCEDURE_UPDATE_CONFIRM, RRC_UTRAN_MOBILITY_INFORMATION_CONFIRM, RRC_UNKNOWN_MESSAGE,
     update_confirmed},
};

static bool take_answer(struct ue *ue, const struct rrc_message *message)
{
    for (size_t i = 0; i < COUNT_OF(answers); i++) {
        if (answers[i].procedure == ue->procedure.kind &&
            message->transaction == ue->procedure.transaction &&
            (message->type == answers[i].complete || message->type == answers[i].failure)) {
            answers[i].take(ue, message);
            return true;
        }
    }
    return target_rrc_answer(ue, message) || source_rrc_answer(ue, message);
}

static void take_dcch(struct ue *ue, const struct rrc_message *message)
{
    switch (message->type) {
    case RRC_INITIAL_DIRECT_TRANSFER:
    case RRC_UPLINK_DIRECT_TRANSFER:
        nas_from_ue(ue, message);
        break;
    case RRC_SIGNALLING_CONNECTION_RELEASE_INDICATION:
        nas_released_by_ue(ue, message->signalling_release.domain);
        break;
    case RRC_MEASUREMENT_REPORT:
        decide_on_measurement(ue, &message->measurement_report);
        break;
    case RRC_UE_CAPABILITY_INFORMATION:
        connection_take_capability(ue, message);
        break;
    case RRC_STATUS:
        ue_log(ue, LOG_LEVEL_WARNING, "it reports an RRC protocol error of kind %u",
               message->status.error);
        break;
    default:
        if (!take_answer(ue, message))
            COUNT(ue->rnc, RRC_UNEXPECTED);
        break;
    }
}

static void receive_dcch(struct ue *ue, const struct radio_frame *frame)
{
    struct rrc_message message;
    const enum rrc_result result =
        rrc_decode(RRC_UL_DCCH, frame->payload, frame->payload_length, &message);

    /* A message that we cannot read still takes a COUNT-I, which we must follow. */
    COUNT(ue->rnc, RRC_RECEIVED);
    if (!security_check(ue, frame->rb, &message, frame->payload, frame->payload_length))
        return;
    if (result == RRC_OK) {
        take_dcch(ue, &message);
        return;
    }
    COUNT(ue->rnc, RRC_UNDECODABLE);
    ue_log(ue, LOG_LEVEL_DEBUG, "its %s is %s", rrc_message_name(message.type),
           rrc_result_name(result));
}

static void receive_ccch(struct rnc *rnc, uint8_t worker, const struct radio_frame *frame)
{
    const struct config_cell *cell = rnc_find_cell(rnc, frame->cell);
    const struct per_octets pdu = {frame->payload, frame->payload_length};
    struct rrc_message message;

    COUNT(rnc, RRC_RECEIVED);
    if (cell == NULL)
        COUNT(rnc, RADIO_STRAY);
    else if (rrc_decode(RRC_UL_CCCH, pdu.data, pdu.length, &message) != RRC_OK)
        COUNT(rnc, RRC_UNDECODABLE);
    else if (message.type == RRC_CONNECTION_REQUEST)
        connection_request(rnc, worker, cell, &message.connection_request);
    else if (RRC_SRNC_ID(update_u_rnti(&message)) == rnc->config.rnc_id)
        update_in_own_cell(rnc, worker, cell, &message, pdu);
    else
        drift_relay_update(rnc, worker, cell, &message, pdu);
}

static void note_hfn(struct ue *ue, const struct radio_frame *frame)
{
    struct rab *rab = rab_by_rb(ue, frame->rb);

    if (frame->rb < SRBS)
        ue->security.srb_hfn[frame->rb] = frame->hfn;
    else if (rab != NULL)
        rab->hfn = frame->hfn;
}

void uu_lost(struct ue *ue)
{
    if (ue->role == UE_DRIFT)
        drift_link_failed(ue);
    else if (ue->role == UE_TARGET)
        target_abort(ue, RANAP_CAUSE_RADIO_CONNECTION_WITH_UE_LOST);
    else if (ue->role == UE_SERVING && !source_has_triggered(ue))
        release_lost_ue(ue);
}

/* Returns whether the frame makes sense. */
static bool take_frame(struct ue *ue, const struct radio_frame *frame)
{
    switch (frame->type) {
    case RADIO_DATA:
        if (frame->rb == SRB_CCCH || ue->role == UE_DRIFT)
            return false;
        receive_dcch(ue, frame);
        return true;
    case RADIO_CIPHER_TIMES:
        security_take_cipher_times(ue, &frame->cipher_times);
        return true;
    case RADIO_CONFIRM:
        if (frame->rb < SRBS && frame->confirm.sdus > 0)
            ue->security.heard_on_srb[frame->rb] = true;
        nas_confirmed(ue, frame->confirm.sdus);
        return true;
    case RADIO_HFN:
        note_hfn(ue, frame);
        return true;
    case RADIO_UE_DETECTED:
        if (ue->role == UE_DRIFT)
            drift_link_restored(ue);
        else
            target_ue_detected(ue);
        return true;
    case RADIO_UE_LOST:
        uu_lost(ue);
        return true;
    default:
        return false;
    }
}

void uu_receive(struct rnc *rnc, uint8_t worker, const uint8_t *octets, size_t length)
{
    struct radio_frame frame;
    size_t used;

    if (radio_decode(octets, length, &frame, &used) != RADIO_OK)
        return;
    if (frame.type == RADIO_CCCH) {
        receive_ccch(rnc, worker, &frame);
        return;
    }
    struct ue *ue = ue_by_id(rnc, frame.ue);
    if (ue == NULL || ue->worker != worker || ue->role == UE_GONE || !take_frame(ue, &frame))
        COUNT(rnc, RADIO_STRAY);
}
