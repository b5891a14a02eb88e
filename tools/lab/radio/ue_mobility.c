/* The UE's measurement reports and active set, Cell and URA Update, and Paging Type 1. */
#include "tools/lab/radio/ue.h"

#define T302_US (2 * LAB_SECOND)
#define N302    5

/* CPICH Ec/N0, in steps of 0.5 dB from -24 dB. */
#define EC_N0_STRONG 40
#define EC_N0_FAIR   30
#define EC_N0_WEAK   8

/* ---- CELL_DCH ---- */

static void add_measured_cell(struct rrc_measurement_report *report, const struct lab_cell *cell,
                              uint8_t ec_n0)
{
    report->cells[report->cell_count++] = (struct rrc_measured_cell){
        .primary_scrambling_code = cell->code, .has_ec_n0 = true, .ec_n0 = ec_n0};
}

static void describe_utran_event(const struct lab_radio_ue *ue, const struct lab_cell *cell,
                                 struct rrc_measurement_report *report)
{
    report->event_cells[report->event_cell_count++] = cell->code;
    if (report->event == RRC_EVENT_1C)
        report->event_cells[report->event_cell_count++] = ue->channel.cells[0]->code;

    if (report->event != RRC_EVENT_1B)
        add_measured_cell(report, cell, EC_N0_STRONG);
    for (unsigned i = 0; i < ue->channel.cell_count; i++)
        if (ue->channel.cells[i] != cell)
            add_measured_cell(report, ue->channel.cells[i], EC_N0_FAIR);
    if (report->event == RRC_EVENT_1B)
        add_measured_cell(report, cell, EC_N0_WEAK);
}

void handset_report(struct lab_radio_ue *ue, enum lab_measurement event,
                    const struct lab_cell *cell)
{
    static const enum rrc_event events[] = {
        [LAB_EVENT_1A] = RRC_EVENT_1A, [LAB_EVENT_1B] = RRC_EVENT_1B, [LAB_EVENT_1C] = RRC_EVENT_1C,
        [LAB_EVENT_1D] = RRC_EVENT_1D, [LAB_EVENT_3A] = RRC_EVENT_3A,
    };
    struct rrc_message message = {.type = RRC_MEASUREMENT_REPORT};
    struct rrc_measurement_report *report = &message.measurement_report;

    if (ue->channel.state != LAB_UE_CELL_DCH)
        return;
    report->event = events[event];
    if (event == LAB_EVENT_3A) {
        report->measurement_id = 3;
        report->gsm_cells[report->gsm_cell_count++] = (struct rrc_gsm_cell){true, cell->code};
    } else {
        report->measurement_id = 1;
        describe_utran_event(ue, cell, report);
    }
    handset_send(ue, SRB_AM, &message);
}

static bool is_removed(const struct rrc_active_set_update *update, const struct lab_cell *cell)
{
    for (unsigned i = 0; i < update->remove_count; i++)
        if (update->remove[i] == cell->code)
            return true;
    return false;
}

/* TS 25.331 8.3.4.3. Returns what is wrong with the update, or NULL. */
static const char *update_active_set(const struct lab_radio_ue *ue,
                                     const struct rrc_active_set_update *update,
                                     struct handset_channel *next)
{
    next->cell_count = 0;
    for (unsigned i = 0; i < ue->channel.cell_count; i++)
        if (!is_removed(update, ue->channel.cells[i]))
            next->cells[next->cell_count++] = ue->channel.cells[i];
    if (next->cell_count + update->remove_count != ue->channel.cell_count)
        return "removes a cell that is not in the active set";

    for (unsigned i = 0; i < update->add_count; i++) {
        const struct lab_cell *cell = lab_cell_by_code(lab_topology(ue->world), update->add[i]);

        if (!cell || handset_has_cell(ue, cell) || next->cell_count == RRC_MAX_RADIO_LINKS)
            return "adds a cell that is unknown, or in the active set, or one too many";
        next->cells[next->cell_count++] = cell;
    }
    return next->cell_count == 0 ? "leaves the active set empty" : NULL;
}

void handset_active_set_update(struct lab_radio_ue *ue, const struct handset_heard *heard)
{
    const struct rrc_message *message = heard->message;
    struct handset_channel next = ue->channel;
    const char *mistake = ue->channel.state == LAB_UE_CELL_DCH
                              ? update_active_set(ue, &message->active_set_update, &next)
                              : "reaches a UE that is not in CELL_DCH";
    struct rrc_message answer = {.type = RRC_ACTIVE_SET_UPDATE_COMPLETE,
                                 .transaction = message->transaction};

    /* 8.3.4.0: one that RLC still held when the UE lost its radio link is only refused. */
    if (mistake && (ue->channel.state == LAB_UE_CELL_DCH ||
                    ue->update_cause != RRC_CELL_UPDATE_RADIO_LINK_FAILURE))
        handset_complain(ue, "ActiveSetUpdate %s", mistake);
    if (mistake || handset_must_refuse(ue, message->type)) {
        handset_refuse(ue, message->type, message->transaction,
                       mistake ? RRC_FAILURE_INVALID_CONFIGURATION
                               : RRC_FAILURE_CONFIGURATION_UNSUPPORTED);
        return;
    }
    ue->channel = next;
    handset_retune(ue);
    handset_send(ue, SRB_AM, &answer);
}

/* ---- Cell and URA Update (8.3.1) ---- */

static void send_update(struct lab_timer *timer)
{
    struct lab_radio_ue *ue = handset_of_timer(timer);
    struct rrc_message message = {.type = ue->updates_ura ? RRC_URA_UPDATE : RRC_CELL_UPDATE};

    if (ue->attempts++ > N302) {
        handset_go_idle(ue);
        return;
    }
    if (ue->updates_ura)
        message.ura_update =
            (struct rrc_ura_update){ue->channel.u_rnti, RRC_URA_UPDATE_CHANGE_OF_URA};
    else
        message.cell_update = (struct rrc_cell_update){.u_rnti = ue->channel.u_rnti,
                                                       .start = handset_send_start_list(ue),
                                                       .cause = ue->update_cause};
    handset_begin(ue, HANDSET_UPDATING, send_update, T302_US);
    handset_retune(ue);
    handset_send(ue, SRB_CCCH, &message);
}

static void begin_update(struct lab_radio_ue *ue, bool of_ura)
{
    ue->updates_ura = of_ura;
    ue->attempts = 0;
    ue->channel.state = LAB_UE_CELL_FACH;
    ue->channel.cell_count = 1;
    ue->channel.has_c_rnti = false;
    send_update(&ue->timer);
}

void handset_cell_update(struct lab_radio_ue *ue, enum rrc_cell_update_cause cause)
{
    ue->update_cause = cause;
    begin_update(ue, false);
}

void handset_reselect(struct lab_radio_ue *ue, const struct lab_cell *cell)
{
    enum lab_ue_state state = ue->channel.state;

    /* 8.3.1.12: a UE that moves while it waits for the Confirm asks again from its new cell. */
    if (ue->procedure != HANDSET_AT_REST && ue->procedure != HANDSET_UPDATING) {
        ue->next_cell = cell;
        return;
    }
    if (state == LAB_UE_CELL_DCH || cell == ue->channel.cells[0])
        return;
    ue->channel.cells[0] = cell;
    if (ue->procedure == HANDSET_UPDATING)
        begin_update(ue, ue->updates_ura);
    else if (state == LAB_UE_URA_PCH && cell->ura != ue->channel.ura)
        begin_update(ue, true);
    else if (state == LAB_UE_CELL_FACH || state == LAB_UE_CELL_PCH)
        handset_cell_update(ue, RRC_CELL_UPDATE_RESELECTION);
}

/* ---- Paging Type 1 (8.1.2) ---- */

struct lab_radio_ue *handset_paged(const struct lab_radio *radio,
                                   const struct rrc_paging_record *record)
{
    if (record->by_u_rnti)
        return handset_by_u_rnti(radio, record->u_rnti);
    if (record->identity.type == RRC_IDENTITY_IMSI) {
        const struct lab_subscriber *subscriber =
            lab_subscriber_by_imsi(radio->world, record->identity.digits);

        return subscriber ? subscriber->radio : NULL;
    }
    struct lookup_entry *entry = lookup_find(&radio->by_p_tmsi, record->identity.tmsi);
    return entry ? LAB_OWNER(entry, struct lab_radio_ue, by_p_tmsi) : NULL;
}

void handset_paging_type1(struct lab_radio_ue *ue, const struct handset_heard *heard)
{
    const struct rrc_paging_type1 *paging = &heard->message->paging_type1;

    for (unsigned i = 0; i < paging->count; i++) {
        const struct rrc_paging_record *record = &paging->records[i];

        if (handset_paged(ue->radio, record) != ue || record->by_u_rnti != handset_is_asleep(ue))
            continue;
        if (record->by_u_rnti)
            handset_cell_update(ue, RRC_CELL_UPDATE_PAGING_RESPONSE);
        if (!record->by_u_rnti || record->from_cn)
            handset_nas_paged(ue, (uint8_t)record->page.domain);
        return;
    }
}
