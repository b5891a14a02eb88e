/*
 * The messages that can order a relocation, and their answers. They draw on one set of IEs, and the
 * schema says which of them each message has.
 */
#include "rrc/bind/bind.h"

static void bind_identities(struct rrc_node ies, struct rrc_reconfiguration *change)
{
    rrc_bind_u_rnti(rrc_optional(ies, "new-U-RNTI", &change->has_new_u_rnti), &change->new_u_rnti);
    rrc_bind_optional(ies, "new-C-RNTI", &change->has_new_c_rnti, &change->new_c_rnti);
    rrc_bind_optional(ies, "ura-Identity", &change->has_ura_id, &change->ura_id);
    rrc_bind_cn_info(rrc_optional(ies, "cn-InformationInfo", &change->has_cn_info),
                     &change->cn_info);
}

static void bind_state(struct rrc_node ies, enum rrc_state *state)
{
    rrc_bind(ies, "rrc-StateIndicator", state);
    /* TS 25.331 8.2.2.3: a UE refuses to sleep with no paging cycle. */
    if (*state == RRC_CELL_PCH || *state == RRC_URA_PCH)
        rrc_set(rrc_knows(ies, "drx") ? rrc_at(ies, "drx") : ies, "utran-DRX-CycleLengthCoeff",
                RRC_DRX_COEFFICIENT);
}

static void bind_released_rbs(struct rrc_node ies, struct rrc_reconfiguration *change)
{
    struct rrc_node list =
        rrc_list(ies, "rb-InformationReleaseList", &change->released_rb_count, RRC_MAX_RBS);

    for (size_t i = 0; i < change->released_rb_count; i++)
        rrc_bind_u8(rrc_item(list, i), &change->released_rbs[i]);
}

/* RADIO BEARER RECONFIGURATION. Its list cannot be empty, so with nothing to say it names RB1. */
static void bind_sns_in_bearer_entries(struct rrc_node ies, struct rrc_reconfiguration *change)
{
    struct rrc_node entries = rrc_at(ies, "rb-InformationReconfigList");
    struct rrc_pdcp_sn_list *sns = &change->pdcp_sns;

    if (rrc_writing(ies)) {
        rrc_set(entries, "0.rb-Identity", 1);
        if (!change->has_counter_sync)
            return;
        rrc_list(entries, "", &sns->count, RRC_MAX_RBS);
        for (size_t i = 0; i < sns->count; i++) {
            rrc_set(rrc_item(entries, i), "rb-Identity", sns->rbs[i].rb_id);
            rrc_set(rrc_item(entries, i), "pdcp-SN-Info", sns->rbs[i].sn);
        }
        return;
    }
    for (size_t i = 0; i < rrc_item_count(entries); i++) {
        struct rrc_node entry = rrc_item(entries, i);

        if (rrc_present(rrc_at(entry, "pdcp-SN-Info")))
            sns->rbs[sns->count++] = (struct rrc_pdcp_sn){(uint8_t)rrc_get(entry, "rb-Identity"),
                                                          (uint16_t)rrc_get(entry, "pdcp-SN-Info")};
    }
    change->has_counter_sync = change->has_new_u_rnti || sns->count > 0;
}

/* All that this list can change is the NAS Synchronisation Indicator. */
static void bind_changed_rabs(struct rrc_node ies, struct rrc_reconfiguration *change)
{
    uint8_t count = 0;

    if (change->rab_count > RRC_MAX_RABS)
        rrc_fail(ies, RRC_INVALID);
    for (size_t i = 0; i < change->rab_count && rrc_present(ies); i++) {
        if (change->rabs[i].has_nas_sync)
            change->rabs[count++] = change->rabs[i];
    }

    struct rrc_node list = rrc_list(ies, "rab-InformationReconfigList", &count, RRC_MAX_RABS);
    for (size_t i = 0; i < count; i++)
        rrc_bind_rab_info(rrc_item(list, i), &change->rabs[i]);
    change->rab_count = count;
}

static void bind_bearers(struct rrc_node ies, struct rrc_reconfiguration *change)
{
    if (rrc_knows(ies, "dl-CounterSynchronisationInfo"))
        rrc_bind_pdcp_sns(
            rrc_optional(ies, "dl-CounterSynchronisationInfo", &change->has_counter_sync),
            &change->pdcp_sns);
    else
        bind_sns_in_bearer_entries(ies, change);
    if (rrc_knows(ies, "rb-InformationReleaseList"))
        bind_released_rbs(ies, change);
    if (rrc_knows(ies, "rab-InformationReconfigList"))
        bind_changed_rabs(ies, change);
    if (rrc_knows(ies, "rab-InformationSetupList")) {
        rrc_bind_rabs(ies, change->rabs, &change->rab_count);
        rrc_fill_transport_channels(ies, change->rabs, change->rab_count);
    }
    if (rrc_knows(ies, "rlc-Re-establishIndicatorRb2-3or4")) {
        rrc_bind(ies, "rlc-Re-establishIndicatorRb2-3or4", &change->reestablish_srbs);
        rrc_bind(ies, "rlc-Re-establishIndicatorRb5orAbove", &change->reestablish_user_rbs);
    }
    if (rrc_knows(ies, "modeSpecificTransChInfo"))
        rrc_set(ies, "modeSpecificTransChInfo.fdd", 0);
}

void rrc_bind_reconfiguration(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_reconfiguration *change = &message->reconfiguration;
    bool release_7 =
        rrc_needs_release_7(change->has_integrity_mode ? &change->integrity_mode : NULL,
                            change->has_ciphering_mode ? &change->ciphering_mode : NULL);
    struct rrc_node ies = rrc_bind_form(node, message, release_7, &change->u_rnti);

    rrc_bind_integrity_mode(ies, &change->has_integrity_mode, &change->integrity_mode);
    rrc_bind_ciphering_mode(ies, &change->has_ciphering_mode, &change->ciphering_mode);
    bind_identities(ies, change);
    if (rrc_knows(ies, "rrc-StateIndicator"))
        bind_state(ies, &change->state);
    bind_bearers(rrc_knows(ies, "specificationMode") ? rrc_at(ies, "specificationMode.complete")
                                                     : ies,
                 change);
    if (rrc_knows(ies, "frequencyInfo"))
        rrc_bind_radio(ies, &change->radio, change->state);
}

void rrc_bind_complete(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_complete *complete = &message->complete;
    struct rrc_node sync =
        rrc_optional(node, "ul-CounterSynchronisationInfo", &complete->has_counter_sync);

    rrc_bind_transaction(node, message);
    rrc_bind_pdcp_sns(sync, &complete->pdcp_sns);
    rrc_bind_start_list(rrc_at(sync, "startList"), &complete->start);
    rrc_bind_integrity_activation(node, "ul-IntegProtActivationInfo",
                                  &complete->integrity_activation);
    rrc_bind_optional(node, "count-C-ActivationTime", &complete->has_count_c_activation_cfn,
                      &complete->count_c_activation_cfn);
    if (rrc_knows(node, "start-Value"))
        rrc_bind_optional(node, "start-Value", &complete->has_start_value, &complete->start_value);
}

void rrc_bind_failure(struct rrc_node node, struct rrc_message *message)
{
    rrc_bind_transaction(node, message);
    rrc_bind_failure_cause(rrc_at(node, "failureCause"), &message->failure);
}
