/* Time runs right and packet numbers up. A packet is a bar from its sending to its arrival. */
#include <math.h>
#include <string.h>

#include "tools/lab/report/page.h"

/* In pixels */
#define WIDTH        960
#define LEFT         64
#define RIGHT        (WIDTH - 300)
#define LEGEND       (RIGHT + 18)
#define TITLE        62
#define PANEL_GAP    16
#define FOOT         48
#define LABEL_ROW    14
#define LABEL_LETTER 6.6

#define MAX_DRAWN       400 /* lines in a panel; of more packets, every Nth is drawn */
#define LEAST_MARGIN_US (25 * LAB_MS)
#define MOST_MARGIN_US  (2 * LAB_SECOND)

enum route {
    BY_SOURCE,
    BY_SOURCE_AND_COPIED,
    FORWARDED_WITH_SN,
    FORWARDED,
    BY_TARGET,
    UNDER_WAY,
    DUPLICATED,
    LOST,
    ROUTES,
};

/* Okabe and Ito's colours, which most colour-blind readers can tell apart. */
static const struct route_look {
    const char *name, *colour, *legend;
} routes[ROUTES] = {
    [BY_SOURCE] = {"source", "#0072b2", "through the source"},
    [BY_SOURCE_AND_COPIED] = {"copied", "#56b4e9", "through the source, also forwarded"},
    [FORWARDED_WITH_SN] = {"numbered", "#cc79a7", "forwarded with a PDCP SN"},
    [FORWARDED] = {"forwarded", "#e69f00", "forwarded without a PDCP SN"},
    [BY_TARGET] = {"target", "#009e73", "through the target"},
    [UNDER_WAY] = {"pending", "#999999", "left for the next relocation"},
    [DUPLICATED] = {"duplicated", "#000000", "delivered twice"},
    [LOST] = {"lost", "#d52b00", "lost"},
};

struct panel {
    enum lab_direction direction;
    const struct lab_journeys *flow;
    uint32_t first, end; /* the packets that are under way in the plot's time */
    int top, height;
};

struct plot {
    const struct lab_episode *episode;
    FILE *out;
    uint64_t zero_us, from_us, to_us;
    struct panel panels[LAB_DIRECTIONS];
    int label_rows[LAB_MAX_MILESTONES];
    int bottom;
};

/* How this episode's source forwarded the packet, or NULL. */
static const struct lab_hop *hop_of(const struct plot *plot, const struct lab_journey *journey)
{
    for (const struct lab_hop *hop = journey->hops; hop < journey->hops + LAB_FOLLOWED_HOPS; hop++)
        if (hop->from == plot->episode->source && hop->time_us >= plot->zero_us &&
            hop->time_us < plot->episode->next_us)
            return hop;
    return NULL;
}

static enum route route_of(const struct plot *plot, const struct lab_journey *journey)
{
    const struct lab_episode *episode = plot->episode;
    const struct lab_hop *hop = hop_of(plot, journey);
    const bool is_late = journey->arrived_us > episode->next_us;

    if (journey->arrivals != 1)
        return journey->arrivals == 0 ? LOST : DUPLICATED;
    if (hop &&
        (is_late ? strcmp(episode->outcome, "completed") == 0 : journey->via != episode->source))
        return hop->has_pdcp_sn ? FORWARDED_WITH_SN : FORWARDED;
    if (is_late)
        return UNDER_WAY;
    if (journey->via == episode->source)
        return hop ? BY_SOURCE_AND_COPIED : BY_SOURCE;
    return BY_TARGET;
}

static uint64_t last_seen_us(const struct lab_journey *journey)
{
    return journey->arrivals > 0 ? journey->arrived_us : journey->sent_us;
}

/* ---- Scales ---- */

static uint64_t earlier(uint64_t a_us, uint64_t b_us)
{
    return a_us < b_us ? a_us : b_us;
}

static uint64_t later(uint64_t a_us, uint64_t b_us)
{
    return a_us > b_us ? a_us : b_us;
}

/* The signalling, all that was sent during it, and a margin that holds a few packets more. */
static void choose_time(struct plot *plot)
{
    const struct lab_episode *episode = plot->episode;
    const uint64_t over_us = episode->milestones[episode->milestone_count - 1].event->sent_us;
    uint64_t margin_us = LEAST_MARGIN_US, settled_us = over_us;

    plot->zero_us = episode->milestones[0].event->sent_us;
    for (const struct panel *panel = plot->panels; panel < plot->panels + LAB_DIRECTIONS; panel++) {
        const struct lab_journey *all = panel->flow->of;
        uint32_t sent = 0;

        for (; sent < panel->flow->count && all[sent].sent_us <= over_us; sent++)
            settled_us = later(settled_us, last_seen_us(&all[sent]));
        if (sent >= 2)
            margin_us = later(margin_us, 3 * (all[sent - 1].sent_us - all[sent - 2].sent_us));
    }
    settled_us = earlier(settled_us, episode->next_us);
    margin_us = earlier(later(margin_us, (settled_us - plot->zero_us) / 8), MOST_MARGIN_US);
    plot->from_us = plot->zero_us - earlier(margin_us, plot->zero_us);
    plot->to_us = later(earlier(settled_us + margin_us, episode->next_us), over_us + 1);
}

static void choose_packets(const struct plot *plot, struct panel *panel)
{
    const struct lab_journeys *flow = panel->flow;

    while (panel->first < flow->count && last_seen_us(&flow->of[panel->first]) < plot->from_us)
        panel->first++;
    panel->end = panel->first;
    while (panel->end < flow->count && flow->of[panel->end].sent_us <= plot->to_us)
        panel->end++;
}

static double ms_of(const struct plot *plot, uint64_t time_us)
{
    return ((double)time_us - (double)plot->zero_us) / LAB_MS;
}

static double x_of_ms(const struct plot *plot, double ms)
{
    const double from = ms_of(plot, plot->from_us), to = ms_of(plot, plot->to_us);

    return LEFT + (RIGHT - LEFT) * (fmin(fmax(ms, from), to) - from) / (to - from);
}

static double x_of(const struct plot *plot, uint64_t time_us)
{
    return x_of_ms(plot, ms_of(plot, time_us));
}

static double y_of(const struct panel *panel, uint32_t number)
{
    return panel->top + panel->height -
           panel->height * (number - panel->first + 1.0) / (panel->end - panel->first + 1.0);
}

/* 1, 2 or 5 times a power of ten, such that the range has at most `most` steps. */
static uint32_t tick_step(double range, int most)
{
    for (uint32_t decade = 1;; decade *= 10)
        for (uint32_t digit = 1; digit <= 5; digit = digit * 5 / 2)
            if (range <= (double)digit * decade * most)
                return digit * decade;
}

/* ---- Drawing ---- */

static void draw_time_axis(const struct plot *plot)
{
    const double from = ms_of(plot, plot->from_us), to = ms_of(plot, plot->to_us);
    const long step = tick_step(to - from, 10);

    for (long ms = lround(ceil(from / (double)step)) * step; (double)ms <= to; ms += step) {
        const double x = x_of_ms(plot, (double)ms);
        fprintf(
            plot->out,
            "<path class='frame' d='M%.1f %dv5'/><text x='%.1f' y='%d' class='mid'>%ld</text>\n", x,
            plot->bottom, x, plot->bottom + 18, ms);
    }
    fprintf(plot->out,
            "<text x='%d' y='%d' class='mid'>milliseconds; 0 is %.1f ms into the run</text>\n",
            (LEFT + RIGHT) / 2, plot->bottom + 37, (double)plot->zero_us / LAB_MS);
}

/*
 * Each label takes the highest row from which its line crosses no earlier label. Returns how many
 * rows there are.
 */
static int place_labels(struct plot *plot)
{
    double free_from[LAB_MAX_MILESTONES] = {0};
    int rows = 0;

    for (unsigned i = 0; i < plot->episode->milestone_count; i++) {
        const struct lab_milestone *milestone = &plot->episode->milestones[i];
        const double x = x_of(plot, milestone->event->sent_us);
        int row = rows;

        while (row > 0 && free_from[row - 1] <= x)
            row--;
        free_from[row] = x + 8 + LABEL_LETTER * (double)strlen(milestone->label);
        plot->label_rows[i] = row;
        rows += row == rows;
    }
    return rows;
}

static void draw_milestones(const struct plot *plot)
{
    for (unsigned i = 0; i < plot->episode->milestone_count; i++) {
        const struct lab_milestone *milestone = &plot->episode->milestones[i];
        const double x = x_of(plot, milestone->event->sent_us);
        const int y = TITLE + LABEL_ROW * plot->label_rows[i];

        fprintf(plot->out,
                "<path class='mark' d='M%.1f %dV%d'/>"
                "<text x='%.1f' y='%d' class='label'>%s</text>\n",
                x, y - 4, plot->bottom, x + 3, y + 6, milestone->label);
    }
}

static void describe_packet(const struct plot *plot, const struct lab_journey *journey,
                            uint32_t number)
{
    const struct lab_hop *hop = hop_of(plot, journey);
    FILE *out = plot->out;

    fprintf(out, "<title>%u: sent at %.1f", number, ms_of(plot, journey->sent_us));
    if (hop)
        fprintf(out, ", forwarded at %.1f", ms_of(plot, hop->time_us));
    if (hop && hop->has_pdcp_sn)
        fprintf(out, " with PDCP SN %u", hop->pdcp_sn);
    if (journey->arrivals > 0)
        fprintf(out, ", arrived at %.1f", ms_of(plot, journey->arrived_us));
    if (journey->via)
        fprintf(out, " by %s", journey->via->name);
    fputs("</title>", out);
}

static void draw_packet(const struct plot *plot, const struct panel *panel, uint32_t number)
{
    const struct lab_journey *journey = &panel->flow->of[number];
    const double x = x_of(plot, journey->sent_us), y = y_of(panel, number);
    const struct lab_hop *hop = hop_of(plot, journey);
    const double end_x = x_of(plot, last_seen_us(journey));
    FILE *out = plot->out;

    fprintf(out, "<g class='%s'>", routes[route_of(plot, journey)].name);
    describe_packet(plot, journey, number);
    if (journey->arrivals == 0)
        fprintf(out, "<path d='M%.1f %.1fl6 6m0-6l-6 6'/>", x - 3, y - 3);
    else
        fprintf(out, "<path d='M%.1f %.1fH%.1f'/>", x, y, end_x);
    if (journey->arrivals > 0 && journey->arrived_us <= plot->to_us)
        fprintf(out, "<circle cx='%.1f' cy='%.1f' r='1.5'/>", end_x, y);
    if (hop && hop->time_us <= plot->to_us)
        fprintf(out, "<path class='hop' d='M%.1f %.1fv4'/>", x_of(plot, hop->time_us), y - 2);
    fputs("</g>\n", out);
}

static void draw_legend(const struct plot *plot, const struct panel *panel,
                        const uint32_t counts[ROUTES], uint32_t stride)
{
    FILE *out = plot->out;
    int y = panel->top + 12;
    bool any_forwarded = false;

    fprintf(out, "<text x='%d' y='%d' class='head'>%s</text>\n", LEGEND, y,
            panel->direction == LAB_DL ? "Downlink, core to UE" : "Uplink, UE to core");
    for (enum route route = 0; route < ROUTES; route++) {
        if (counts[route] == 0 && route != LOST)
            continue;
        any_forwarded |= route > BY_SOURCE && route < BY_TARGET;
        y += 19;
        fprintf(out, "<g class='%s key'><path d='M%d %d%s'/></g>", routes[route].name, LEGEND + 1,
                y - 4, route == LOST ? "m3-4l8 8m0-8l-8 8" : "h14");
        fprintf(out, "<text x='%d' y='%d'><tspan class='head'>%u</tspan> %s</text>\n", LEGEND + 22,
                y, counts[route], routes[route].legend);
    }
    if (any_forwarded) {
        y += 26;
        fprintf(
            out,
            "<path class='hop' d='M%d %dv8'/><text x='%d' y='%d'>when it was forwarded</text>\n",
            LEGEND + 8, y - 8, LEGEND + 22, y);
    }
    if (stride > 1)
        fprintf(out, "<text x='%d' y='%d'>One packet in %u is drawn.</text>\n", LEGEND, y + 22,
                stride);
}

static void draw_panel(const struct plot *plot, const struct panel *panel)
{
    const uint32_t stride = 1 + (panel->end - panel->first) / MAX_DRAWN;
    const uint32_t step = tick_step(panel->end - panel->first, panel->height / 36);
    uint32_t counts[ROUTES] = {0};
    FILE *out = plot->out;

    if (panel->first == panel->end)
        fprintf(out, "<text x='%d' y='%d'>no packet</text>\n", LEFT + 10, panel->top + 20);
    fprintf(out, "<rect class='frame' x='%d' y='%d' width='%d' height='%d'/>\n", LEFT, panel->top,
            RIGHT - LEFT, panel->height);
    fprintf(out,
            "<text class='mid' transform='translate(18 %d) rotate(-90)'>packet number</text>\n",
            panel->top + panel->height / 2);
    for (uint32_t number = panel->first; number < panel->end; number++) {
        const double y = y_of(panel, number);
        if (number % step == 0)
            fprintf(out,
                    "<path class='frame' d='M%d %.1fh-4'/>"
                    "<text x='%d' y='%.1f' class='end'>%u</text>\n",
                    LEFT, y, LEFT - 7, y + 4, number);
        /* Counted by route, so that a rare one is never left out altogether. */
        if (counts[route_of(plot, &panel->flow->of[number])]++ % stride == 0)
            draw_packet(plot, panel, number);
    }
    draw_legend(plot, panel, counts, stride);
}

static void draw_head(const struct plot *plot, const struct lab_rab *rab)
{
    const struct lab_episode *episode = plot->episode;
    FILE *out = plot->out;

    fprintf(
        out,
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d'>\n"
        "<style>\n"
        "text{font:12px Helvetica,Arial,sans-serif;fill:#444}.mid{text-anchor:middle}\n"
        ".end{text-anchor:end}.head{font-weight:bold;fill:#111}.big{font-size:15px}\n"
        ".label{fill:#111}.frame{fill:none;stroke:#aaa}.mark{stroke:#999;stroke-dasharray:2 3}\n"
        "g{stroke-width:1.4}g:hover,.key{stroke-width:3}.hop{stroke:#111;stroke-width:1.4}\n",
        WIDTH, plot->bottom + FOOT, WIDTH, plot->bottom + FOOT);
    for (enum route route = 0; route < ROUTES; route++)
        fprintf(out, "g.%s{stroke:%s;fill:%s}\n", routes[route].name, routes[route].colour,
                routes[route].colour);
    fputs("</style>\n<rect width='100%' height='100%' fill='#fff'/>\n", out);
    fprintf(out, "<text x='%d' y='24' class='head big'>%s of ue %u from %s%s%s: %s</text>\n", LEFT,
            episode->kind, episode->ue->number, episode->source->name,
            episode->target ? " to " : "", episode->target ? episode->target->name : "",
            episode->outcome);
    fprintf(out,
            "<text x='%d' y='42'>RAB %u, %s. Each bar is one packet, from its sending to its "
            "arrival. Dotted lines are where messages were sent.</text>\n",
            LEFT, rab->id, lab_rab_class_name(rab->rab_class));
}

void lab_plot_print(struct lab_world *world, const struct lab_episode *episode, unsigned rab,
                    FILE *out)
{
    static const int heights[LAB_DIRECTIONS] = {[LAB_DL] = 260, [LAB_UL] = 120};
    struct plot plot = {.episode = episode, .out = out};

    for (enum lab_direction direction = LAB_DL; direction <= LAB_UL; direction++)
        plot.panels[direction] = (struct panel){
            .direction = direction,
            .flow = &lab_account(world, episode->ue, rab, direction)->journeys,
            .height = heights[direction],
        };
    choose_time(&plot);
    plot.panels[LAB_DL].top = TITLE + LABEL_ROW * place_labels(&plot);
    plot.panels[LAB_UL].top = plot.panels[LAB_DL].top + heights[LAB_DL] + PANEL_GAP;
    plot.bottom = plot.panels[LAB_UL].top + heights[LAB_UL];

    draw_head(&plot, &episode->ue->rabs[rab]);
    draw_milestones(&plot);
    for (struct panel *panel = plot.panels; panel < plot.panels + LAB_DIRECTIONS; panel++) {
        choose_packets(&plot, panel);
        draw_panel(&plot, panel);
    }
    draw_time_axis(&plot);
    fputs("</svg>\n", out);
}
