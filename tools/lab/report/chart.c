/* The message sequence chart in HTML. A row unfolds into its decoded fields, with no script. */
#include <stdlib.h>
#include <string.h>

#include "tools/lab/report/page.h"

#define MAX_ROWS 1500

/* --n is the number of nodes; --a and --b are the columns at a row's left and right ends. */
const char lab_chart_style[] =
    ".chart{--w:calc(100%/var(--n));min-width:calc(var(--n)*120px)}\n"
    ".nodes{position:sticky;top:0;z-index:2;display:flex;padding:6px 0 6px 72px;background:#fff;"
    "border-bottom:1px solid #ccc}\n"
    ".nodes b{flex:1;text-align:center}\n"
    ".step{margin:0;padding:3px 8px;background:#f1f3f5;font:12px/1.5 monospace;"
    "overflow-wrap:anywhere}\n"
    ".row{display:flex;height:28px;font-size:12px;list-style:none}\n"
    "summary.row{cursor:pointer}summary.row:hover,[open]>.row{background:#fff8e1}\n"
    ".row time{flex:0 0 64px;padding:12px 8px 0 0;text-align:right;color:#666}\n"
    ".lanes{flex:1;position:relative;background:linear-gradient(90deg,#0000 calc(50% - 1px),"
    "#ccc 0 50%,#0000 0) 0 0/var(--w)}\n"
    ".arrow{position:absolute;top:3px;height:18px;left:calc((var(--a) + .5)*var(--w));"
    "width:calc((var(--b) - var(--a))*var(--w));border-bottom:1.5px solid;display:flex;"
    "justify-content:center;white-space:nowrap}\n"
    ".arrow span{background:#fffc;padding:0 3px;line-height:17px}.arrow i{color:#555}\n"
    ".arrow:after{content:'';position:absolute;bottom:-5px;border:4.5px solid #0000}\n"
    ".right:after{right:-4px;border-left:9px solid}.left:after{left:-4px;border-right:9px solid}\n"
    ".self span{border:1px solid;border-radius:4px;background:#fff;height:17px}\n"
    ".faulty{border-bottom-style:dashed}.arrow em{color:#d52b00;font-weight:bold}\n"
    ".RANAP{color:#00609a}.RNSAP{color:#a0417c}.RRC{color:#007a58}.GTP-C{color:#6a4fb3}\n"
    ".GTP-U,.Iu-UP{color:#9a6400}.note{color:#555}\n"
    ".chart pre{margin:0 0 6px 72px;border-left:3px solid #f0c040}\n";

static const char *const protocols[LAB_EVENT + 1] = {
    [LAB_RANAP] = "RANAP",     [LAB_RNSAP] = "RNSAP",     [LAB_RRC_UL_CCCH] = "RRC",
    [LAB_RRC_DL_CCCH] = "RRC", [LAB_RRC_UL_DCCH] = "RRC", [LAB_RRC_DL_DCCH] = "RRC",
    [LAB_RRC_PCCH] = "RRC",    [LAB_GTPC] = "GTP-C",      [LAB_GTPU] = "GTP-U",
    [LAB_IUUP] = "Iu-UP",      [LAB_EVENT] = "note",
};

static void print_label(const struct lab_world *world, const struct lab_event *event, FILE *out)
{
    const struct lab_message *message = &event->message;
    const enum ranap_cause cause = lab_message_cause(message);

    if (event->packets > 0)
        fprintf(out, "%u forwarded, %u with PDCP SN", event->packets, event->packets_with_pdcp_sn);
    else
        lab_markup_text(message->name, out);
    if (cause != RANAP_CAUSE_NONE)
        fprintf(out, " <i>%s</i>", ranap_cause_name(cause));
    if (message->detail && *message->detail) {
        fputs(" <i>", out);
        lab_markup_text(message->detail, out);
        fputs("</i>", out);
    }
    if (message->ue && world->subscriber_count > 1)
        fprintf(out, " <i>ue %u</i>", message->ue->number);
    if (event->fate)
        fprintf(out, " <em>%s</em>", event->fate);
}

static void print_arrow(const struct lab_world *world, const struct lab_event *event, FILE *out)
{
    const unsigned from = event->message.from->index, to = event->message.to->index;

    fprintf(out,
            "<time>%.1f</time><span class='lanes'><span class='arrow %s %s%s' "
            "style='--a:%u;--b:%u'><span>",
            (double)event->sent_us / LAB_MS, protocols[event->message.protocol],
            from == to  ? "self"
            : from < to ? "right"
                        : "left",
            event->fate ? " faulty" : "", from < to ? from : to, from < to ? to : from);
    print_label(world, event, out);
    fputs("</span></span></span>", out);
}

static void print_message(const struct lab_world *world, const struct lab_event *event, FILE *out)
{
    char *text = lab_message_fields(&event->message);
    const char *fields = text + strcspn(text, "\n"); /* past the detail */

    if (fields[0] == '\0' || fields[1] == '\0') {
        fputs("<div class='row'>", out);
        print_arrow(world, event, out);
        fputs("</div>\n", out);
    } else {
        fputs("<details><summary class='row'>", out);
        print_arrow(world, event, out);
        fputs("</summary><pre>", out);
        lab_markup_text(fields + 1, out);
        fputs("</pre></details>\n", out);
    }
    free(text);
}

static void print_step(const struct lab_event *event, FILE *out)
{
    fputs("<p class='step'>", out);
    lab_markup_text(event->message.name, out);
    fputs("</p>\n", out);
}

static void print_head(const struct lab_topology *topology, FILE *out)
{
    fputs(
        "<p>Click a message for its fields. Times are in milliseconds since the run began; RRC is "
        "timed at the UE.<br><b class='RANAP'>RANAP</b> &middot; <b class='RNSAP'>RNSAP</b> "
        "&middot; <b class='RRC'>RRC</b> &middot; <b class='GTP-C'>GTP-C</b> &middot; "
        "<b class='GTP-U'>GTP-U and Iu-UP</b></p>\n",
        out);
    fprintf(out, "<div class='chart' style='--n:%u'><div class='nodes'>", topology->node_count);
    for (unsigned i = 0; i < topology->node_count; i++)
        fprintf(out, "<b>%s</b>", topology->nodes[i].name);
    fputs("</div>\n", out);
}

/* The index of the step in which the first relocation begins, or 0 if none does. */
static size_t end_of_preamble(const struct lab_world *world)
{
    struct lab_episode episode;
    size_t index = 0;

    if (!lab_episode_next(world, &index, &episode))
        return 0;
    for (index--; index > 0 && world->journal.events[index]->message.from; index--)
        continue;
    return index;
}

void lab_chart_print(const struct lab_world *world, FILE *out)
{
    const struct lab_journal *journal = &world->journal;
    const bool one_ue = journal->count > MAX_ROWS && world->subscriber_count > 1;
    const size_t preamble = end_of_preamble(world);
    size_t rows = 0;

    if (one_ue)
        fputs("<p>The run is long, so only the messages that are known to be about ue 1 are "
              "shown.</p>\n",
              out);
    print_head(&world->topology, out);
    if (preamble > 0)
        fputs("<details><summary class='step'>before the first relocation</summary>\n", out);
    for (size_t i = 0; i < journal->count; i++) {
        const struct lab_event *event = journal->events[i];
        const struct lab_message *message = &event->message;

        if (preamble > 0 && i == preamble)
            fputs("</details>\n", out);
        if ((one_ue && message->from && (!message->ue || message->ue->number != 1)) ||
            ++rows > MAX_ROWS)
            continue;
        if (message->from)
            print_message(world, event, out);
        else
            print_step(event, out);
    }
    fputs("</div>\n", out);
    if (rows > MAX_ROWS)
        fprintf(out, "<p>%zu more rows are left out. <code>--ladder</code> prints all.</p>\n",
                rows - MAX_ROWS);
}
