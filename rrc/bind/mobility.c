/* Cell and URA update, soft handover, and handover to and from GSM. */
#include "rrc/bind/bind.h"

void rrc_bind_cell_update(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_cell_update *update = &message->cell_update;
    struct rrc_node failure = rrc_optional(node, "failure", &update->has_failure);

    rrc_bind_u_rnti(rrc_at(node, "u-RNTI"), &update->u_rnti);
    rrc_bind_start_list(rrc_at(node, "startList"), &update->start);
    rrc_bind(node, "am-RLC-ErrorIndicationRb2-3or4", &update->srb_rlc_error);
    rrc_bind(node, "am-RLC-ErrorIndicationRb5orAbove", &update->user_rb_rlc_error);
    rrc_bind(node, "cellUpdateCause", &update->cause);
    rrc_bind_transaction(failure, message);
    rrc_bind_failure_cause(rrc_at(failure, "failureCause"), &update->failure);
    rrc_bind(node, "t314-expired", &update->t314_expired);
    rrc_bind(node, "t315-expired", &update->t315_expired);
}

void rrc_bind_ura_update(struct rrc_node node, struct rrc_message *message)
{
    rrc_bind_u_rnti(rrc_at(node, "u-RNTI"), &message->ura_update.u_rnti);
    rrc_bind(node, "ura-UpdateCause", &message->ura_update.cause);
    rrc_set(node, "protocolErrorIndicator.noError", 0);
}

void rrc_bind_active_set_update(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_active_set_update *update = &message->active_set_update;
    struct rrc_node ies = rrc_bind_r99_form(node, message);
    struct rrc_node additions =
        rrc_list(ies, "rl-AdditionInformationList", &update->add_count, RRC_MAX_RADIO_LINKS);
    struct rrc_node removals =
        rrc_list(ies, "rl-RemovalInformationList", &update->remove_count, RRC_MAX_RADIO_LINKS);

    for (size_t i = 0; i < update->add_count; i++) {
        rrc_bind(rrc_item(additions, i), "primaryScramblingCode", &update->add[i]);
        rrc_fill_downlink_dpch(rrc_at(rrc_item(additions, i), "dl-DPCH-InfoPerRL"));
    }
    for (size_t i = 0; i < update->remove_count; i++)
        rrc_bind_u16(rrc_item(removals, i), &update->remove[i]);
}

void rrc_bind_handover_from_utran(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_handover_from_utran *command = &message->handover_from_utran;
    struct rrc_node ies = rrc_bind_r99_form(node, message);
    struct rrc_node list =
        rrc_list(ies, "gsm-message.gsm-MessageList", &command->message_count, RRC_MAX_GSM_MESSAGES);

    rrc_bind_rab_info(rrc_optional(ies, "toHandoverRAB-Info", &command->has_rab), &command->rab);
    rrc_bind(ies, "frequencyBand", &command->pcs1900);
    for (size_t i = 0; i < command->message_count; i++) {
        struct rrc_gsm_message *gsm = &command->messages[i];

        gsm->length = (uint8_t)rrc_bind_octets(rrc_item(list, i), gsm->octets, gsm->length,
                                               sizeof(gsm->octets));
    }
}

void rrc_bind_handover_from_utran_failure(struct rrc_node node, struct rrc_message *message)
{
    enum rrc_inter_rat_failure_cause *cause = &message->handover_from_utran_failure.cause;

    rrc_bind_transaction(node, message);
    struct rrc_node detail = rrc_choice(rrc_at(node, "interRAT-HO-FailureCause"), cause);
    if (!rrc_present(detail))
        *cause = RRC_INTER_RAT_UNSPECIFIED;
    else if (*cause == RRC_INTER_RAT_RRC_PROTOCOL_ERROR)
        rrc_set(detail, "protocolErrorCause", RRC_ERROR_VALUE_NOT_COMPREHENDED);
}

void rrc_bind_handover_to_utran(struct rrc_node node, struct rrc_message *message)
{
    enum {
        POWER_CLASS_3_DBM = 24
    };
    struct rrc_handover_to_utran *command = &message->handover_to_utran;
    struct rrc_node ies = rrc_at(node, "r3.ies");
    struct rrc_node complete = rrc_at(ies, "specificationMode.complete");

    if (command->has_ciphering && command->ciphering == RRC_UEA2)
        rrc_fail(ies, RRC_UNSUPPORTED);
    rrc_bind_u_rnti(rrc_at(ies, "new-U-RNTI"), &command->u_rnti);
    rrc_bind_optional(ies, "cipheringAlgorithm", &command->has_ciphering, &command->ciphering);
    rrc_fill_srbs(complete);
    rrc_bind_rabs(complete, command->rabs, &command->rab_count);
    rrc_fill_transport_channels(complete, command->rabs, command->rab_count);
    rrc_bind_radio(complete, &command->radio, RRC_CELL_DCH);
    rrc_set(ies, "maxAllowedUL-TX-Power", POWER_CLASS_3_DBM);
}

void rrc_bind_handover_to_utran_complete(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_start_list *start = &message->handover_to_utran_complete.start;
    bool any = start->present[RRC_DOMAIN_CS] || start->present[RRC_DOMAIN_PS];

    rrc_bind_start_list(rrc_if(node, "startList", any), start);
}
