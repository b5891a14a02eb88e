/* One HTML file that needs nothing else: the verdict, the plots and the chart. */
#include "tools/lab/report/page.h"

#include <stdlib.h>

#define MAX_PLOTS 12

static const char style[] =
    "body{font:15px/1.45 Helvetica,Arial,sans-serif;color:#111;background:#fff;max-width:1100px;"
    "margin:24px auto;padding:0 16px}\n"
    "h1{font-size:24px;overflow-wrap:anywhere}h2{font-size:19px;margin:32px 0 8px}\n"
    "h1 span{font-size:15px;color:#fff;border-radius:4px;padding:3px 10px;vertical-align:3px}\n"
    ".passed{background:#007a58}.failed{background:#d52b00}.wrong{color:#b32400}\n"
    "pre{font-size:12.5px;background:#f8f9fa;padding:10px 14px;overflow-x:auto}\n"
    "svg{display:block;max-width:100%;height:auto;margin-bottom:12px}nav a{margin-right:16px}\n";

static void print_head(const struct lab_script *script, FILE *out)
{
    const bool failed = lab_failed(script->world);

    fputs("<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>\n"
          "<meta name='viewport' content='width=device-width'>\n"
          "<meta http-equiv='Content-Security-Policy' "
          "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n<title>rnc-lab: ",
          out);
    lab_markup_text(script->name, out);
    fprintf(out, "</title>\n<style>\n%s%s</style></head>\n<body>\n<h1>", style, lab_chart_style);
    lab_markup_text(script->name, out);
    fprintf(out, " <span class='%s'>%s</span></h1>\n", failed ? "failed" : "passed",
            failed ? "failed" : "passed");
    fputs("<nav><a href='#packets'>Packets</a><a href='#messages'>Messages</a>"
          "<a href='#scenario'>Scenario</a></nav>\n",
          out);
}

static void print_result(const struct lab_script *script, FILE *out)
{
    char *summary = NULL;
    size_t size = 0;
    FILE *text = open_memstream(&summary, &size);

    for (unsigned i = 0; i < script->world->violation_count; i++) {
        fputs("<p class='wrong'>", out);
        lab_markup_text(script->world->violations[i], out);
        fputs("</p>\n", out);
    }
    if (!text)
        return;
    lab_report_text(script, text);
    if (fclose(text) == 0) {
        fputs("<pre>", out);
        lab_markup_text(summary, out);
        fputs("</pre>\n", out);
    }
    free(summary);
}

static bool has_traffic(struct lab_world *world, const struct lab_subscriber *ue, unsigned rab)
{
    return lab_account(world, ue, rab, LAB_DL)->sent + lab_account(world, ue, rab, LAB_UL)->sent >
           0;
}

/* Returns how many it has printed, or more than `most` if there are more. */
static unsigned print_plots(struct lab_world *world, unsigned most, FILE *out)
{
    struct lab_episode episode;
    unsigned count = 0;

    for (size_t cursor = 0; count <= most && lab_episode_next(world, &cursor, &episode);)
        for (unsigned rab = 0; rab < episode.ue->rab_count; rab++)
            if (has_traffic(world, episode.ue, rab) && count++ < most)
                lab_plot_print(world, &episode, rab, out);
    return count;
}

static void print_scenario(const struct lab_script *script, FILE *out)
{
    fputs("<h2 id='scenario'>Scenario</h2>\n<pre>", out);
    for (size_t i = 0; i < script->line_count; i++) {
        lab_markup_text(script->lines[i]->text, out);
        fputc('\n', out);
    }
    fputs("</pre>\n", out);
}

void lab_report_html(const struct lab_script *script, FILE *out)
{
    struct lab_world *world = script->world;

    lab_journal_sort(&world->journal);
    print_head(script, out);
    print_result(script, out);

    fputs("<h2 id='packets'>Packets</h2>\n", out);
    const unsigned plots = print_plots(world, MAX_PLOTS, out);
    if (plots == 0)
        fputs("<p>There is no relocation under traffic to show.</p>\n", out);
    if (plots > MAX_PLOTS || world->subscriber_count > LAB_FOLLOWED_UES)
        fprintf(out, "<p>At most %d plots are drawn, of the first %d UEs.</p>\n", MAX_PLOTS,
                LAB_FOLLOWED_UES);

    fputs("<h2 id='messages'>Messages</h2>\n", out);
    lab_chart_print(world, out);
    print_scenario(script, out);
    fputs("<p>Made by rnc-lab " RNC_VERSION ". The core network, the radio and the UEs are "
          "models.</p>\n</body></html>\n",
          out);
}

void lab_report_svg(const struct lab_script *script, FILE *out)
{
    lab_journal_sort(&script->world->journal);
    if (print_plots(script->world, 1, out) == 0)
        fputs("<svg xmlns='http://www.w3.org/2000/svg' width='400' height='30'><text y='20'>"
              "There is no relocation under traffic to show.</text></svg>\n",
              out);
}
