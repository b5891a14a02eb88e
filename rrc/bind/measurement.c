/* MEASUREMENT REPORT. */
#include "rrc/bind/bind.h"

static void bind_cell(struct rrc_node node, struct rrc_measured_cell *cell)
{
    struct rrc_node fdd = rrc_at(node, "mode.fdd");

    rrc_bind(fdd, "primaryScramblingCode", &cell->primary_scrambling_code);
    rrc_bind_optional(fdd, "cpich-Ec-N0", &cell->has_ec_n0, &cell->ec_n0);
    rrc_bind_optional(fdd, "cpich-RSCP", &cell->has_rscp, &cell->rscp);
}

/* Inter-frequency results go in one list for each run of cells on the same frequency. */
static void write_results(struct rrc_node node, struct rrc_measurement_report *report)
{
    struct rrc_node results =
        rrc_list(node, "measuredResults", &report->cell_count, RRC_MAX_MEASURED_CELLS);
    struct rrc_node list = rrc_if(results, "intraFrequency", !report->cells[0].has_uarfcn);

    for (size_t i = 0; i < report->cell_count; i++) {
        struct rrc_measured_cell *cell = &report->cells[i];

        if (cell->has_uarfcn != report->cells[0].has_uarfcn)
            rrc_fail(node, RRC_INVALID);
        if (cell->has_uarfcn && (i == 0 || cell->uarfcn != cell[-1].uarfcn)) {
            struct rrc_node frequencies = rrc_at(results, "interFrequency");
            struct rrc_node frequency = rrc_item(frequencies, rrc_item_count(frequencies));

            rrc_set(frequency, "frequencyInfo.fdd.uarfcn-DL", cell->uarfcn);
            list = rrc_at(frequency, "cells");
        }
        bind_cell(rrc_item(list, rrc_item_count(list)), cell);
    }
}

static void read_cells(struct rrc_node list, struct rrc_node uarfcn,
                       struct rrc_measurement_report *report)
{
    for (size_t i = 0; i < rrc_item_count(list) && report->cell_count < RRC_MAX_MEASURED_CELLS;
         i++) {
        struct rrc_measured_cell *cell = &report->cells[report->cell_count++];

        bind_cell(rrc_item(list, i), cell);
        rrc_bind_optional(uarfcn, "", &cell->has_uarfcn, &cell->uarfcn);
    }
}

static void read_results(struct rrc_node node, struct rrc_measurement_report *report)
{
    struct rrc_node frequencies = rrc_at(node, "measuredResults.interFrequency");

    /* Intra-frequency results name no frequency: `frequencies` is absent then. */
    read_cells(rrc_at(node, "measuredResults.intraFrequency"), frequencies, report);
    for (size_t i = 0; i < rrc_item_count(frequencies); i++) {
        struct rrc_node frequency = rrc_item(frequencies, i);

        read_cells(rrc_at(frequency, "cells"), rrc_at(frequency, "frequencyInfo.fdd.uarfcn-DL"),
                   report);
    }
}

static void bind_event_cells(struct rrc_node node, struct rrc_measurement_report *report)
{
    struct rrc_node codes = rrc_list(node, "primaryScramblingCodes.fdd", &report->event_cell_count,
                                     RRC_MAX_MEASURED_CELLS);

    for (size_t i = 0; i < report->event_cell_count; i++)
        rrc_bind_u16(rrc_item(codes, i), &report->event_cells[i]);
}

static void bind_event_frequency(struct rrc_node node, struct rrc_measurement_report *report)
{
    struct rrc_node frequency = rrc_if(node, "frequencies.0", report->event_cell_count > 0);

    rrc_bind(frequency, "frequencyInfo.fdd.uarfcn-DL", &report->event_uarfcn);
    bind_event_cells(frequency, report);
}

static void bind_gsm_cells(struct rrc_node node, struct rrc_measurement_report *report)
{
    struct rrc_node list = rrc_list(node, "cells", &report->gsm_cell_count, RRC_MAX_MEASURED_CELLS);

    for (size_t i = 0; i < report->gsm_cell_count; i++) {
        struct rrc_gsm_cell *cell = &report->gsm_cells[i];
        uint32_t unverified = !cell->verified;

        rrc_bind_u16(rrc_choice(rrc_item(list, i), &unverified), &cell->id);
        cell->verified = !unverified;
    }
}

static const struct event_family {
    const char *path;
    enum rrc_event first;
    enum rrc_event last;
    void (*bind_cells)(struct rrc_node node, struct rrc_measurement_report *report);
} event_families[] = {
    {"eventResults.intraFrequency", RRC_EVENT_1A, RRC_EVENT_1F, bind_event_cells},
    {"eventResults.interFrequency", RRC_EVENT_2A, RRC_EVENT_2F, bind_event_frequency},
    {"eventResults.interRAT", RRC_EVENT_3A, RRC_EVENT_3D, bind_gsm_cells},
};

static void bind_event(struct rrc_node node, struct rrc_measurement_report *report)
{
    /* An event of no family is read as "other", and cannot be written: its choice stays empty. */
    if (rrc_present(rrc_if(node, "eventResults", report->event != RRC_EVENT_NONE)) &&
        !rrc_writing(node))
        report->event = RRC_EVENT_OTHER;

    for (size_t i = 0; i < RRC_LENGTH_OF(event_families); i++) {
        const struct event_family *family = &event_families[i];
        uint32_t id = report->event - family->first;
        struct rrc_node results = rrc_if(node, family->path, id <= family->last - family->first);

        if (!rrc_present(results))
            continue;
        rrc_bind(results, "eventID", &id);
        if (id <= family->last - family->first)
            report->event = family->first + id;
        family->bind_cells(results, report);
    }
}

void rrc_bind_measurement_report(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_measurement_report *report = &message->measurement_report;

    rrc_bind(node, "measurementIdentity", &report->measurement_id);
    if (rrc_writing(node))
        write_results(node, report);
    else
        read_results(node, report);
    bind_event(node, report);
}
