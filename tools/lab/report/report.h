/* What a run shows when it is over. */
#ifndef TOOLS_LAB_REPORT_REPORT_H
#define TOOLS_LAB_REPORT_REPORT_H

#include <stdio.h>

#include "tools/lab/script/script.h"

/* The message sequence chart, as text. Sorts the journal by time. */
void lab_report_ladder(struct lab_world *world, FILE *out);

/* The relocations and the packet ledger. */
void lab_report_text(const struct lab_script *script, FILE *out);
void lab_report_json(const struct lab_script *script, FILE *out);

/* A page with plots of the packets and the chart, or its first plot alone. Both sort the journal.
 */
void lab_report_html(const struct lab_script *script, FILE *out);
void lab_report_svg(const struct lab_script *script, FILE *out);

/* The verbs of the scenario language, as Markdown. */
void lab_report_language(FILE *out);

#endif
