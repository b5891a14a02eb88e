/* What the control thread sends to layer 2. */
#include "rnc/call/uu.h"

/* The top bits of our uplink scrambling codes keep them apart from those of nearby RNCs. */
#define SCRAMBLING_COUNTER_BITS 21
#define SCRAMBLING_PREFIXES     8

void uu_frame(struct ue *ue, struct radio_frame *frame)
{
    if (ue->cut_off || ue->role == UE_GONE)
        return;
    frame->ue = ue->id;
    ue->on_radio = true;
    if (user_plane_send_frame(&ue->rnc->plane, ue->worker, frame))
        return;
    COUNT(ue->rnc, SEND_FAILURES);
    ue->cut_off = true;
    ue_touch(ue);
}

static void send_link(struct ue *ue, enum radio_type type, const struct ue_link *link)
{
    const struct config *config = &ue->rnc->config;
    const bool remote = link->neighbour != NO_NEIGHBOUR;
    struct radio_frame frame = {
        .type = type,
        .link = {.role = ue->role == UE_DRIFT ? RADIO_LINK_DRIFTED
                         : remote             ? RADIO_LINK_REMOTE
                                              : RADIO_LINK_OWN,
                 .rnc_id = remote ? config->neighbours[link->neighbour].rnc_id : config->rnc_id,
                 .cell = link->cell,
                 .ul_scrambling_code = ue->ul_scrambling_code},
    };

    if (frame.link.role != RADIO_LINK_OWN) {
        frame.link.binding_id = ue->iur.binding_id;
        frame.link.address = ue->iur.address;
    }
    uu_frame(ue, &frame);
}

void uu_add_link(struct ue *ue, const struct ue_link *link)
{
    if (ue->link_count == UE_MAX_LINKS)
        return;
    ue->links[ue->link_count++] = *link;
    send_link(ue, RADIO_LINK_ADD, link);
}

void uu_remove_link(struct ue *ue, const struct ue_link *link)
{
    for (unsigned i = 0; i < ue->link_count; i++) {
        if (ue->links[i].neighbour != link->neighbour || ue->links[i].cell != link->cell)
            continue;
        send_link(ue, RADIO_LINK_REMOVE, link);
        ue->links[i] = ue->links[--ue->link_count];
        return;
    }
}

void uu_add_first_link(struct ue *ue, struct rrc_radio *radio)
{
    struct rnc *rnc = ue->rnc;

    ue->ul_scrambling_code = (uint32_t)(rnc->config.rnc_id % SCRAMBLING_PREFIXES)
                                 << SCRAMBLING_COUNTER_BITS |
                             rnc->next_scrambling_code++ % (1U << SCRAMBLING_COUNTER_BITS);
    uu_add_link(ue, &(struct ue_link){NO_NEIGHBOUR, ue->cell->id, ue->cell->scrambling_code});
    *radio = (struct rrc_radio){
        .has_ul_scrambling_code = true,
        .ul_scrambling_code = ue->ul_scrambling_code,
        .has_primary_scrambling_code = true,
        .primary_scrambling_code = ue->cell->scrambling_code,
        .has_uarfcn = true,
        .uarfcn = ue->cell->uarfcn,
    };
}

void uu_use_common_channels(struct ue *ue, uint32_t u_rnti)
{
    uu_frame(ue, &(struct radio_frame){.type = RADIO_COMMON,
                                       .common = {ue->cell->id, ue->c_rnti, u_rnti}});
}

static void establish_srb(struct ue *ue, enum radio_type type, enum srb srb)
{
    uu_frame(ue, &(struct radio_frame){
                     .type = type,
                     .rb = (uint8_t)srb,
                     .bearer = {.mode = srb == SRB_UM ? RADIO_RLC_UM : RADIO_RLC_AM,
                                .domain = (uint8_t)ue->security.signalling_domain,
                                .hfn = ue->security.srb_hfn[srb]},
                 });
}

void uu_establish_srbs(struct ue *ue)
{
    for (enum srb srb = SRB_UM; srb < SRBS; srb++)
        establish_srb(ue, RADIO_ESTABLISH, srb);
}

void uu_restart_srb(struct ue *ue, enum srb srb)
{
    const uint32_t start = ue->security.start[ue->security.signalling_domain];

    ue->security.srb_hfn[srb] = (struct radio_hfn){start, start, 0};
    establish_srb(ue, RADIO_REESTABLISH, srb);
}

size_t uu_encode_with(struct rnc *rnc, struct rrc_integrity *integrity, enum srb srb,
                      struct rrc_message *message, uint8_t pdu[RRC_MAX_PDU_OCTETS])
{
    const char *failure = NULL;
    size_t length = 0;

    message->has_integrity = integrity != NULL && integrity->algorithm != F9_NONE;
    const enum rrc_result result = rrc_encode(message, pdu, RRC_MAX_PDU_OCTETS, &length);
    if (result != RRC_OK)
        failure = rrc_result_name(result);
    else if (message->has_integrity &&
             rrc_integrity_protect(integrity, srb, F9_DOWNLINK, pdu, length) != RRC_INTEGRITY_OK)
        failure = "COUNT-I is spent";
    if (failure == NULL)
        return length;
    COUNT(rnc, SEND_FAILURES);
    rnc_log(rnc, LOG_LEVEL_ERROR, "cannot encode %s: %s", rrc_message_name(message->type), failure);
    return 0;
}

size_t uu_encode(struct ue *ue, enum srb srb, struct rrc_message *message,
                 uint8_t pdu[RRC_MAX_PDU_OCTETS])
{
    return uu_encode_with(ue->rnc, &ue->security.integrity, srb, message, pdu);
}

void uu_send_pdu(struct ue *ue, enum srb srb, const uint8_t *pdu, size_t length)
{
    if (length == 0 || ue->role == UE_GONE)
        return;
    COUNT(ue->rnc, RRC_SENT);
    uu_frame(ue,
             &(struct radio_frame){
                 .type = RADIO_DATA, .rb = (uint8_t)srb, .payload = pdu, .payload_length = length});
}

void uu_send(struct ue *ue, enum srb srb, struct rrc_message *message)
{
    uint8_t pdu[RRC_MAX_PDU_OCTETS];

    uu_send_pdu(ue, srb, pdu, uu_encode(ue, srb, message, pdu));
}

void uu_broadcast_pdu(struct rnc *rnc, uint8_t worker, enum radio_type type, uint16_t cell,
                      const uint8_t *pdu, size_t length)
{
    const struct radio_frame frame = {
        .type = type, .cell = cell, .payload = pdu, .payload_length = length};

    for (unsigned tries = 1; !rnc->radio_up[worker] && tries < rnc->config.workers; tries++)
        worker = (uint8_t)((worker + 1U) % rnc->config.workers);
    if (length > 0 && user_plane_send_frame(&rnc->plane, worker, &frame))
        COUNT(rnc, RRC_SENT);
    else
        COUNT(rnc, SEND_FAILURES);
}

void uu_broadcast(struct rnc *rnc, uint8_t worker, uint16_t cell, struct rrc_message *message)
{
    uint8_t pdu[RRC_MAX_PDU_OCTETS];
    const size_t length = uu_encode_with(rnc, NULL, SRB_CCCH, message, pdu);

    uu_broadcast_pdu(rnc, worker, message->type == RRC_PAGING_TYPE1 ? RADIO_PCCH : RADIO_CCCH, cell,
                     pdu, length);
}

void uu_list_released_rbs(uint64_t mask, struct rrc_reconfiguration *message)
{
    for (uint8_t rb = RADIO_FIRST_USER_RB; rb <= RADIO_MAX_RB; rb++)
        if ((mask >> rb & 1) != 0)
            message->released_rbs[message->released_rb_count++] = rb;
}
