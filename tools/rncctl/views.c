#include "tools/rncctl/views.h"

#include <string.h>

#include "tools/rncctl/table.h"

#define UNUSED __attribute__((unused))

/* `title` goes above the table, and neither shows if there are no rows. */
static bool print_list(const json_t *object, const char *member, const char *title,
                       const char *keys)
{
    const json_t *rows = json_object_get(object, member);

    if (json_array_size(rows) == 0)
        return false;
    fputs(title, stdout);
    ctl_table_print(&(struct ctl_table){.keys = keys}, rows, stdout);
    return true;
}

void ctl_print_status(UNUSED const struct ctl_call *call, const json_t *answer)
{
    const long long seconds = ctl_number(answer, "uptime_s");

    printf("%s: RNC %lld of %s-%s, rncd %s, up %lldd %02lld:%02lld:%02lld\n\n",
           ctl_text(answer, "name"), ctl_number(answer, "rnc_id"), ctl_text(answer, "mcc"),
           ctl_text(answer, "mnc"), ctl_text(answer, "version"), seconds / 86400,
           seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    ctl_print_pairs(answer, "ready draining links cores radio_streams log_level", stdout);
    putchar('\n');
    ctl_print_pairs(json_object_get(answer, "resources"),
                    "ues rabs teids sccp_connections buffers relocations", stdout);
}

void ctl_print_memory(UNUSED const struct ctl_call *call, const json_t *answer)
{
    ctl_print_pairs(json_object_get(answer, "memory"),
                    "heap_bytes packet_bytes sccp_bytes resident_bytes descriptors", stdout);
}

void ctl_print_links(UNUSED const struct ctl_call *call, const json_t *answer)
{
    if (!print_list(answer, "links", "",
                    "name role address transport state for_s sent received last_failure"))
        puts("There are no links.");
    print_list(answer, "cores", "\nCore nodes\n", "name domain point_code link state");
}

void ctl_print_neighbours(UNUSED const struct ctl_call *call, const json_t *answer)
{
    if (!print_list(answer, "neighbours", "",
                    "name kind rnc_id iur out_attempted out_completed in_attempted in_completed "
                    "cells"))
        puts("There are no neighbours.");
}

void ctl_print_cells(UNUSED const struct ctl_call *call, const json_t *answer)
{
    print_list(answer, "cells", "", "id lac rac sac ura scrambling_code uarfcn");
}

void ctl_print_ue(UNUSED const struct ctl_call *call, const json_t *answer)
{
    const json_t *ue = json_object_get(answer, "ue");

    ctl_print_pairs(ue, "imsi role rrc_state u_rnti cell_rnc cell secured worker relocating",
                    stdout);
    print_list(ue, "radio_links", "\nRadio links\n", "rnc cell scrambling_code");
    print_list(ue, "iu", "\nIu connections\n", "domain core state connection_id");
    print_list(ue, "rabs", "\nRABs\n", "domain id class ordered forwarding teid core core_teid");
    print_list(ue, "rabs", "\nNext sequence numbers, and packets held\n",
               "domain id dl_gtp ul_gtp dl_pdcp ul_pdcp unconfirmed queued");
    print_list(answer, "other_contexts", "\nOther contexts\n", CTL_UE_COLUMNS);
}

void ctl_print_relocations(UNUSED const struct ctl_call *call, const json_t *answer)
{
    printf("%lld in progress\n", ctl_number(answer, "in_progress_count"));
    print_list(answer, "in_progress", "", "imsi direction peer type domains state age_ms");
    print_list(answer, "recent", "\nEnded, the latest first\n",
               "imsi direction peer type outcome preparation_ms trigger_ms execution_ms "
               "duration_ms cause");
}

static void add_counters(json_t *rows, json_t *counters, const char *neighbour, bool all)
{
    const char *name;
    json_t *value;

    json_object_foreach (counters, name, value)
        if (all || json_integer_value(value))
            json_array_append_new(rows, json_pack("{ss? ss sO}", "neighbour", neighbour, "counter",
                                                  name, "value", value));
}

void ctl_print_counters(const struct ctl_call *call, const json_t *answer)
{
    const bool all = json_object_get(call->flags, "all");
    json_t *lists = json_pack("{s[] s[] s[]}", "total", "each", "phases");
    const char *name;
    json_t *value;
    size_t i;

    add_counters(json_object_get(lists, "total"), json_object_get(answer, "counters"), NULL, all);
    json_object_foreach (json_object_get(answer, "neighbours"), name, value)
        add_counters(json_object_get(lists, "each"), value, name, all);
    json_array_foreach (json_object_get(answer, "phases"), i, value)
        if (all || ctl_number(value, "count"))
            json_array_append(json_object_get(lists, "phases"), value);

    if (!print_list(lists, "total", "", "counter value"))
        puts("Every counter is 0.");
    print_list(lists, "each", "\n", "neighbour counter value");
    print_list(lists, "phases", "\n", "direction phase count mean_ms max_ms");
    json_decref(lists);
}

void ctl_print_timers(UNUSED const struct ctl_call *call, const json_t *answer)
{
    print_list(answer, "timers", "", "name ms limits");
}

void ctl_print_config(UNUSED const struct ctl_call *call, const json_t *answer)
{
    const char *heading, *key, *gap = "";
    json_t *section, *value;

    json_object_foreach (json_object_get(answer, "config"), heading, section) {
        printf("%s[%s]\n", gap, heading);
        gap = "\n";
        json_object_foreach (section, key, value)
            if (json_is_string(value))
                printf("%s = %s\n", key, json_string_value(value));
    }
}

void ctl_print_relocated(UNUSED const struct ctl_call *call, const json_t *answer)
{
    printf("Relocated %s to %s as %s in %.1f ms.\n", ctl_text(answer, "imsi"),
           ctl_text(answer, "peer"), ctl_text(answer, "type"),
           json_number_value(json_object_get(answer, "duration_ms")));
}

void ctl_print_cancelled(const struct ctl_call *call, UNUSED const json_t *answer)
{
    printf("Cancelling the relocation of %s.\n", ctl_text(call->request, "imsi"));
}

void ctl_print_released(const struct ctl_call *call, UNUSED const json_t *answer)
{
    printf("Releasing %s.\n", ctl_text(call->request, "imsi"));
}

void ctl_print_switched(const struct ctl_call *call, UNUSED const json_t *answer)
{
    printf("%s is in %s.\n", ctl_text(call->request, "imsi"), ctl_text(call->request, "state"));
}

void ctl_print_undrained(UNUSED const struct ctl_call *call, UNUSED const json_t *answer)
{
    puts("The RNC admits UEs.");
}

static size_t print_changes(const json_t *answer, const char *member, const char *title)
{
    const json_t *lines = json_object_get(answer, member);

    for (size_t i = 0; i < json_array_size(lines); i++)
        printf("%s  %s\n", i ? "" : title, json_string_value(json_array_get(lines, i)));
    return json_array_size(lines);
}

void ctl_print_reloaded(UNUSED const struct ctl_call *call, const json_t *answer)
{
    const size_t applied = print_changes(answer, "applied", "Applied:\n");

    if (print_changes(answer, "needs_restart", "Needs a restart:\n") + applied == 0)
        puts("Nothing has changed.");
}

void ctl_print_level(UNUSED const struct ctl_call *call, const json_t *answer)
{
    printf("The log level is %s.\n", ctl_text(answer, "level"));
}

void ctl_print_trace_started(UNUSED const struct ctl_call *call, const json_t *answer)
{
    printf("Tracing to %s.\n", ctl_text(answer, "file"));
}

void ctl_print_trace_stopped(UNUSED const struct ctl_call *call, const json_t *answer)
{
    printf("The trace holds %lld packets.\n", ctl_number(answer, "packets"));
}
