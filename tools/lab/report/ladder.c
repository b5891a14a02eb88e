/* One column for each node, one row for each message, and the message's name at the right. */
#include <string.h>

#include "tools/lab/report/report.h"

#define MIN_SPACING 8
#define MAX_WIDTH   (LAB_MAX_NODES * (LAB_NAME_SIZE + 1))

struct ladder {
    const struct lab_world *world;
    FILE *out;
    unsigned spacing;
    unsigned width;
};

static unsigned column_of(const struct ladder *ladder, const struct lab_node *node)
{
    return node->index * ladder->spacing;
}

static void print_names(const struct ladder *ladder)
{
    const struct lab_topology *topology = &ladder->world->topology;

    fprintf(ladder->out, "%9s ", "ms");
    for (unsigned i = 0; i < topology->node_count; i++)
        fprintf(ladder->out, "%-*s", i + 1 < topology->node_count ? (int)ladder->spacing : 0,
                topology->nodes[i].name);
    fputc('\n', ladder->out);
}

static void draw_arrow(const struct ladder *ladder, const struct lab_event *event, char *row)
{
    unsigned from = column_of(ladder, event->message.from),
             to = column_of(ladder, event->message.to);
    bool lost = event->fate && strcmp(event->fate, "dropped") == 0;

    memset(row, ' ', ladder->width);
    for (unsigned column = 0; column < ladder->width; column += ladder->spacing)
        row[column] = '|';
    row[ladder->width] = '\0';
    if (from == to) {
        row[from] = '*';
        return;
    }
    unsigned left = from < to ? from : to, right = from < to ? to : from;
    memset(row + left + 1, event->packets > 0 ? '=' : '-', right - left - 1);
    if (from < to)
        row[to - 1] = lost ? 'x' : '>';
    else
        row[to + 1] = lost ? 'x' : '<';
}

static void print_event(const struct ladder *ladder, const struct lab_event *event)
{
    static const char *const protocols[] = {"RANAP", "RNSAP", "RRC",   "RRC",   "RRC", "RRC",
                                            "RRC",   "GTP-C", "GTP-U", "Iu-UP", ""};
    const struct lab_message *message = &event->message;
    enum ranap_cause cause = lab_message_cause(message);
    char row[MAX_WIDTH + 1];

    draw_arrow(ladder, event, row);
    fprintf(ladder->out, "%9.1f  %s  %-5s ", (double)event->sent_us / LAB_MS, row,
            protocols[message->protocol]);
    if (event->packets > 0)
        fprintf(ladder->out, "%u forwarded, %u with PDCP SN", event->packets,
                event->packets_with_pdcp_sn);
    else
        fputs(message->name, ladder->out);
    if (cause != RANAP_CAUSE_NONE)
        fprintf(ladder->out, " (%s)", ranap_cause_name(cause));
    if (message->detail && *message->detail)
        fprintf(ladder->out, " (%s)", message->detail);
    if (message->ue && ladder->world->subscriber_count > 1)
        fprintf(ladder->out, ", ue %u", message->ue->number);
    if (event->fate)
        fprintf(ladder->out, ": %s", event->fate);
    fputc('\n', ladder->out);
}

void lab_report_ladder(struct lab_world *world, FILE *out)
{
    const struct lab_journal *journal = &world->journal;
    struct ladder ladder = {world, out, MIN_SPACING, 0};
    bool named = false;

    if (journal->count == 0)
        return;
    for (unsigned i = 0; i < world->topology.node_count; i++)
        if (strlen(world->topology.nodes[i].name) >= ladder.spacing)
            ladder.spacing = (unsigned)strlen(world->topology.nodes[i].name) + 1;
    ladder.width = (world->topology.node_count - 1U) * ladder.spacing + 1;
    lab_journal_sort(&world->journal);

    for (size_t i = 0; i < journal->count; i++) {
        const struct lab_event *event = journal->events[i];
        if (!event->message.from) {
            fprintf(out, "%s# %s\n", named ? "\n" : "", event->message.name);
            named = false;
            continue;
        }
        if (!named)
            print_names(&ladder);
        named = true;
        print_event(&ladder, event);
    }
    fputc('\n', out);
}
