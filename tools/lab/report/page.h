/* The parts of the page that --report writes. */
#ifndef TOOLS_LAB_REPORT_PAGE_H
#define TOOLS_LAB_REPORT_PAGE_H

#include "tools/lab/report/report.h"

#define LAB_MAX_MILESTONES 12

/* One attempt to relocate a UE, as its signalling shows it. */
struct lab_episode {
    const struct lab_subscriber *ue;
    const struct lab_node *source;
    const struct lab_node *target; /* NULL if it did not get so far */
    const char *kind;
    const char *outcome;
    uint64_t next_us; /* when this UE's next episode begins, or UINT64_MAX */
    unsigned milestone_count;
    struct lab_milestone {
        const char *label;
        const struct lab_event *event;
    } milestones[LAB_MAX_MILESTONES];
};

/*
 * Reads the next episode of a followed UE from the sorted journal. `*cursor` starts at 0.
 * False when there is none left.
 */
bool lab_episode_next(const struct lab_world *world, size_t *cursor, struct lab_episode *episode);

/* An <svg> element, also valid as a file: every packet of one RAB around the episode. */
void lab_plot_print(struct lab_world *world, const struct lab_episode *episode, unsigned rab,
                    FILE *out);

/* The message sequence chart of the sorted journal, and the style rules that it needs. */
void lab_chart_print(const struct lab_world *world, FILE *out);
extern const char lab_chart_style[];

/* Any bytes as the text of an element or attribute. What is not UTF-8 text becomes U+FFFD. */
void lab_markup_text(const char *text, FILE *out);

#endif
