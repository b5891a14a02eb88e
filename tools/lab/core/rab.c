/* RAB Assignment (TS 25.413 8.2), and the RAB parameters that the lab asks for. */
#include "iu/iuup.h"
#include "tools/lab/core/network.h"

#define AMR_BPS 12200

/* TS 26.102 table 5-1, for AMR 12.2 alone: speech, comfort noise and no data. */
static const struct ranap_rab_parameters amr_parameters = {
    .traffic_class = RANAP_CONVERSATIONAL,
    .max_bit_rate = {1, {AMR_BPS}},
    .guaranteed_bit_rate = {1, {AMR_BPS}},
    .delivery_order = true,
    .max_sdu_size_bits = 244,
    .has_transfer_delay = true,
    .transfer_delay_ms = 80,
    .has_source_statistics = true,
    .source_is_speech = true,
    .subflow_count = 3,
    .subflows =
        {
            {.has_sdu_error_ratio = true,
             .sdu_error_ratio = {7, 3},
             .residual_bit_error = {1, 6},
             .erroneous_sdus = RANAP_ERRONEOUS_DELIVER,
             .format_count = 2,
             .formats = {{.has_size = true, .size_bits = 81}, {.has_size = true, .size_bits = 39}}},
            {.residual_bit_error = {1, 3},
             .erroneous_sdus = RANAP_ERRONEOUS_NO_DETECTION,
             .format_count = 2,
             .formats = {{.has_size = true, .size_bits = 103}, {.has_size = true}}},
            {.residual_bit_error = {5, 3},
             .erroneous_sdus = RANAP_ERRONEOUS_NO_DETECTION,
             .format_count = 2,
             .formats = {{.has_size = true, .size_bits = 60}, {.has_size = true}}},
        },
};

static void describe_packet_service(const struct lab_rab *rab, struct ranap_rab_parameters *out)
{
    static const enum ranap_relocation_requirement requirements[LAB_RAB_CLASSES] = {
        [LAB_LOSSLESS] = RANAP_RELOCATION_LOSSLESS,
        [LAB_SEAMLESS] = RANAP_RELOCATION_REALTIME,
        [LAB_OTHER] = RANAP_RELOCATION_NONE,
    };
    bool real_time = rab->traffic_class <= LAB_STREAMING;

    *out = (struct ranap_rab_parameters){
        .traffic_class = (enum ranap_traffic_class)rab->traffic_class,
        .max_bit_rate = {1, {rab->max_bit_rate}},
        .guaranteed_bit_rate = {real_time, {rab->max_bit_rate}},
        .delivery_order = rab->delivery_order,
        .max_sdu_size_bits = LAB_MAX_PACKET * 8,
        .has_transfer_delay = real_time,
        .transfer_delay_ms = 100,
        .has_traffic_handling_priority = rab->traffic_class == LAB_INTERACTIVE,
        .traffic_handling_priority = 3,
        .has_source_statistics = real_time,
        .has_relocation_requirement = !rab->by_qos,
        .relocation_requirement = requirements[rab->rab_class],
        .subflow_count = 1,
        .subflows = {{.has_sdu_error_ratio = true,
                      .sdu_error_ratio = {1, rab->rab_class == LAB_LOSSLESS ? 4 : 3},
                      .residual_bit_error = {1, 5},
                      .erroneous_sdus = RANAP_ERRONEOUS_DISCARD}},
    };
}

struct ranap_transport core_transport(const struct core_tunnel *tunnel)
{
    return (struct ranap_transport){
        .address = {.form = RANAP_ADDRESS_BARE, .ip = tunnel->address},
        .association = {RANAP_GTP_TEI, tunnel->teid},
    };
}

void core_describe_rab(struct core_iu *iu, unsigned index, struct ranap_rab_setup *out)
{
    static const struct lab_rab extra = {
        .id = CORE_EXTRA_RAB_ID,
        .domain = DOMAIN_PS,
        .traffic_class = LAB_BACKGROUND,
        .max_bit_rate = 64000,
    };
    const struct lab_rab *rab = index == CORE_EXTRA_RAB ? &extra : &iu->session->ue->rabs[index];
    const struct core_options *options = &iu->node->core->options;

    *out = (struct ranap_rab_setup){
        .rab_id = rab->id,
        .has_nas_sync = options->has_nas_sync,
        .nas_sync = options->nas_sync,
        .has_parameters = true,
        .has_user_plane = true,
        .has_transport = true,
        .transport =
            core_transport(&(struct core_tunnel){iu->node->self->address, iu->handle | index}),
    };
    iu->requested |= rab_bit(index);
    if (rab->domain == DOMAIN_CS) {
        out->parameters = amr_parameters;
        out->user_plane =
            (struct ranap_user_plane){RANAP_UP_SUPPORT, IUUP_VERSION_BIT(1) | IUUP_VERSION_BIT(2)};
        out->transport.address.form = RANAP_ADDRESS_NSAP;
        out->transport.association =
            (struct ranap_association){RANAP_BINDING_ID, (uint32_t)core_speech_open(iu) << 16};
        return;
    }
    describe_packet_service(rab, &out->parameters);
    out->user_plane = (struct ranap_user_plane){RANAP_UP_TRANSPARENT, IUUP_VERSION_BIT(1)};
    out->has_volume_reporting = true;
    out->report_volume = rab->report_volume;
    out->pdp_type_count = 1;
    out->pdp_types[0] = RANAP_PDP_IPV4;
}

/* A preserved PDP context goes on counting where its last RAB stopped. */
static struct ranap_sequence_numbers first_numbers(const struct lab_rab *rab,
                                                   const struct core_pdp *pdp)
{
    bool has_gtp = rab->has_first_numbers || pdp->next_gtp_sn[LAB_DL] || pdp->next_gtp_sn[LAB_UL];

    return (struct ranap_sequence_numbers){
        .has_dl_gtp = has_gtp,
        .has_ul_gtp = has_gtp,
        .has_dl_pdcp = rab->has_first_numbers,
        .has_ul_pdcp = rab->has_first_numbers,
        .dl_gtp = pdp->next_gtp_sn[LAB_DL],
        .ul_gtp = pdp->next_gtp_sn[LAB_UL],
        .dl_pdcp = rab->first_pdcp_sn[LAB_DL],
        .ul_pdcp = rab->first_pdcp_sn[LAB_UL],
    };
}

void core_await_answer(struct core_iu *iu)
{
    if (iu->securing || iu->assignments > 0)
        lab_timer_start(iu->node->world, &iu->procedure_timer,
                        iu->node->core->options.timers_us[CORE_T_PROCEDURE]);
    else
        lab_timer_stop(iu->node->world, &iu->procedure_timer);
}

static void send_assignment(struct core_iu *iu, const struct ranap_message *message)
{
    iu->assignments++;
    core_await_answer(iu);
    core_iu_send(iu, message);
}

void core_assign(struct core_iu *iu, rab_set set_up, rab_set release)
{
    const struct core_session *session = iu->session;
    struct ranap_message message = {.type = RANAP_RAB_ASSIGNMENT_REQUEST};
    struct ranap_rab_assignment_request *request = &message.rab_assignment_request;

    for (unsigned i = 0; i < session->ue->rab_count; i++) {
        const struct lab_rab *rab = &session->ue->rabs[i];

        if (release & rab_bit(i)) {
            request->release.items[request->release.count++] =
                (struct ranap_rab_cause){rab->id, RANAP_CAUSE_NORMAL_RELEASE};
        } else if ((set_up & rab_bit(i)) && (rab->domain == DOMAIN_CS || rab->max_bit_rate > 0)) {
            struct ranap_rab_setup *setup = &request->setup.items[request->setup.count++];

            core_describe_rab(iu, i, setup);
            if (rab->domain == DOMAIN_PS)
                setup->numbers = first_numbers(rab, &session->pdps[i]);
        }
    }
    if (request->setup.count + request->release.count > 0)
        send_assignment(iu, &message);
}

void core_modify_rab(struct core_iu *iu, unsigned rab)
{
    struct ranap_message message = {.type = RANAP_RAB_ASSIGNMENT_REQUEST};
    struct ranap_rab_setup_list *list = &message.rab_assignment_request.setup;
    struct ranap_rab_setup full;

    core_describe_rab(iu, rab, &full);
    list->items[list->count++] = (struct ranap_rab_setup){
        .rab_id = full.rab_id,
        .has_parameters = true,
        .parameters = full.parameters,
        .has_user_plane = true,
        .user_plane = full.user_plane,
    };
    send_assignment(iu, &message);
}

void core_activate_rab(struct core_iu *iu, unsigned rab, const struct ranap_rab_endpoint *endpoint)
{
    if (iu->node->domain == DOMAIN_CS) {
        if (!iu->speech || !iu->speech->initialised)
            core_doubt(iu->node->core, iu->session->ue,
                       "%s reported RAB %u as set up before Iu-UP was initialised", iu->ran->name,
                       endpoint->rab_id);
    } else if (endpoint->has_transport) {
        iu->tunnels[rab] = (struct core_tunnel){endpoint->transport.address.ip,
                                                endpoint->transport.association.value};
    } else if (!(iu->active & rab_bit(rab))) {
        lab_violation(iu->node->world, iu->session->ue, "%s set up RAB %u with no address and TEID",
                      iu->ran->name, endpoint->rab_id);
        return;
    }
    iu->active |= rab_bit(rab);
}

void core_count_volumes(struct core_iu *iu, const struct ranap_rab_report_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        const struct ranap_volumes *volumes = &list->items[i].volumes;

        for (size_t k = 0; k < volumes->count; k++) {
            lab_count(iu->node->world, "core.volume_reports", 1);
            lab_count(iu->node->world, "core.undelivered_octets", volumes->items[k].octets);
        }
    }
}

static rab_set bit_of_id(const struct core_iu *iu, uint8_t rab_id)
{
    int rab = core_rab_index(iu->session->ue, rab_id);

    return rab < 0 ? 0 : rab_bit((unsigned)rab);
}

void core_on_assignment_response(struct core_iu *iu, const struct ranap_message *message)
{
    const struct ranap_rab_assignment_response *response = &message->rab_assignment_response;

    for (size_t i = 0; i < response->setup.count; i++) {
        const struct ranap_rab_endpoint *item = &response->setup.items[i];

        if (iu->requested & bit_of_id(iu, item->rab_id))
            core_activate_rab(iu, (unsigned)core_rab_index(iu->session->ue, item->rab_id), item);
    }
    for (size_t i = 0; i < response->released.count; i++) {
        rab_set kept = (rab_set)~bit_of_id(iu, response->released.items[i].rab_id);

        iu->active &= kept;
        iu->requested &= kept;
    }
    core_count_volumes(iu, &response->released);
    lab_count(iu->node->world, "core.rabs_failed", response->failed.count);
    if (response->queued.count == 0 && iu->assignments > 0)
        iu->assignments--;
    core_await_answer(iu);
}

void core_on_rab_release_request(struct core_iu *iu, const struct ranap_message *message)
{
    const struct ranap_rab_cause_list *list = &message->rab_release_request.release;
    rab_set release = 0;

    for (size_t i = 0; i < list->count; i++)
        release |= bit_of_id(iu, list->items[i].rab_id);
    core_assign(iu, 0, release);
}

void core_on_volume_report(struct core_iu *iu, const struct ranap_message *message)
{
    core_count_volumes(iu, &message->data_volume_report.volumes);
}
