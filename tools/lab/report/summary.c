#include <inttypes.h>
#include <string.h>

#include "tools/lab/report/report.h"
#include "tools/lab/tun/tun.h"

static json_int_t counter(const struct lab_script *script, const char *name)
{
    return json_integer_value(json_object_get(script->counters, name));
}

static double interruption_ms(struct lab_world *world, unsigned percentile)
{
    return (double)lab_ledger_interruption_us(&world->ledger, percentile) / LAB_MS;
}

/* ---- For people ---- */

static void print_ledger(struct lab_world *world, FILE *out)
{
    bool headed = false;

    for (enum lab_rab_class rab_class = 0; rab_class < LAB_RAB_CLASSES; rab_class++) {
        for (enum lab_direction direction = LAB_DL; direction <= LAB_UL; direction++) {
            struct lab_tally tally;
            if (!lab_ledger_tally(world, rab_class, direction, &tally))
                continue;
            if (!headed)
                fprintf(out, "\n%-11s %10s %10s %10s %10s %10s\n", "packets", "sent", "delivered",
                        "lost", "duplicated", "reordered");
            headed = true;
            fprintf(out,
                    "%-8s %s %10" PRIu64 " %10" PRIu64 " %10" PRIu64 " %10" PRIu64 " %10" PRIu64,
                    lab_rab_class_name(rab_class), lab_direction_name(direction), tally.sent,
                    tally.delivered, tally.lost, tally.duplicated, tally.reordered);
            if (tally.destroyed > 0)
                fprintf(out, "  (%" PRIu64 " lost to faults)", tally.destroyed);
            fputc('\n', out);
        }
    }
    fputc('\n', out);
}

static void print_drops(const struct lab_script *script, FILE *out)
{
    const char *name;
    json_t *value;

    json_object_foreach (script->counters, name, value)
        if (strncmp(name, "drop.", strlen("drop.")) == 0)
            fprintf(out, "RNCs dropped  %lld as %s\n", json_integer_value(value), name);
}

void lab_report_text(const struct lab_script *script, FILE *out)
{
    struct lab_world *world = script->world;

    fprintf(out, "%s: %u UE%s, %s, seed %" PRIu64 ", %.1f s\n", script->name, script->ues,
            script->ues == 1 ? "" : "s",
            world->options.is_virtual ? "virtual clock" : "real processes", world->options.seed,
            (double)world->now_us / LAB_SECOND);
    print_ledger(world, out);

    fprintf(out, "relocations   %" PRIu64 " attempted", script->outcomes.attempted);
    for (enum lab_outcome outcome = 0; outcome < LAB_OUTCOMES; outcome++)
        if (outcome == LAB_COMPLETED || script->outcomes.of[outcome] > 0)
            fprintf(out, ", %" PRIu64 " %s", script->outcomes.of[outcome],
                    lab_outcome_name(outcome));
    fputc('\n', out);
    fprintf(out, "forwarded     %lld packets, %lld with a PDCP SN, %lld discarded as confirmed\n",
            counter(script, "user.forwarded"), counter(script, "user.forwarded_with_pdcp_sn"),
            counter(script, "user.discarded_as_confirmed"));
    if (lab_failed(world))
        print_drops(script, out);
    if (!script->drained)
        fputs("cut short     packets that were still under way count as lost\n", out);
    if (world->ledger.interruption_count > 0)
        fprintf(out, "interruption  %.1f ms median, %.1f ms p99, %.1f ms at most\n",
                interruption_ms(world, 50), interruption_ms(world, 99),
                interruption_ms(world, 100));
    lab_tun_print(world, out);
    fprintf(out, "result        %s\n", lab_failed(world) ? "FAILED" : "ok");
}

/* ---- For programs ---- */

static json_t *number(uint64_t value)
{
    return json_integer((json_int_t)value);
}

/* A file's name, or a word quoted from it, need not be UTF-8. */
static json_t *text(const char *bytes)
{
    char plain[LAB_SENTENCE_SIZE];
    json_t *string = json_string(bytes);

    if (string)
        return string;
    snprintf(plain, sizeof(plain), "%s", bytes);
    for (char *c = plain; *c != '\0'; c++)
        if ((unsigned char)*c > 127)
            *c = '?';
    return json_string(plain);
}

static void add_ledger(struct lab_world *world, json_t *report)
{
    for (enum lab_rab_class rab_class = 0; rab_class < LAB_RAB_CLASSES; rab_class++) {
        json_t *directions = json_object();
        bool any = rab_class == LAB_LOSSLESS;
        for (enum lab_direction direction = LAB_DL; direction <= LAB_UL; direction++) {
            struct lab_tally tally;
            any |= lab_ledger_tally(world, rab_class, direction, &tally);
            json_t *entry =
                json_pack("{s:o,s:o,s:o,s:o,s:o}", "sent", number(tally.sent), "delivered",
                          number(tally.delivered), "lost", number(tally.lost), "duplicated",
                          number(tally.duplicated), "reordered", number(tally.reordered));
            if (tally.destroyed > 0)
                json_object_set_new(entry, "lost_to_faults", number(tally.destroyed));
            json_object_set_new(directions, lab_direction_name(direction), entry);
        }
        if (any)
            json_object_set(report, lab_rab_class_name(rab_class), directions);
        json_decref(directions);
    }
}

static json_t *interruptions(struct lab_world *world)
{
    bool any = world->ledger.interruption_count > 0;
    return json_pack("{s:f,s:f,s:f,s:o}", "p50", any ? interruption_ms(world, 50) : 0, "p99",
                     any ? interruption_ms(world, 99) : 0, "max",
                     any ? interruption_ms(world, 100) : 0, "samples",
                     number(world->ledger.interruption_count));
}

void lab_report_json(const struct lab_script *script, FILE *out)
{
    struct lab_world *world = script->world;
    json_t *relocations = json_pack("{s:o}", "attempted", number(script->outcomes.attempted));
    json_t *violations = json_array();
    json_t *figures = json_object();

    for (enum lab_outcome outcome = 0; outcome < LAB_OUTCOMES; outcome++)
        json_object_set_new(relocations, lab_outcome_name(outcome),
                            number(script->outcomes.of[outcome]));
    for (unsigned i = 0; i < world->violation_count; i++)
        json_array_append_new(violations, text(world->violations[i]));
    for (unsigned i = 0; i < world->figure_count; i++)
        json_object_set_new(figures, world->figures[i].name, number(world->figures[i].value));

    json_t *report = json_pack("{s:o,s:b,s:b,s:o,s:o,s:o}", "scenario", text(script->name), "ok",
                               !lab_failed(world), "virtual", world->options.is_virtual, "seed",
                               number(world->options.seed), "ues", number(script->ues),
                               "relocations", relocations);
    add_ledger(world, report);
    json_object_update_new(
        report,
        json_pack("{s:I,s:I,s:I,s:o,s:o,s:O*,s:o}", "forwarded", counter(script, "user.forwarded"),
                  "forwarded_with_pdcp_sn", counter(script, "user.forwarded_with_pdcp_sn"),
                  "discarded_as_confirmed", counter(script, "user.discarded_as_confirmed"),
                  "interruption_ms", interruptions(world), "violations", violations, "counters",
                  script->counters, "lab", figures));
    if (world->tun)
        json_object_set_new(report, "tun", lab_tun_json(world));
    json_dumpf(report, out, JSON_REAL_PRECISION(9));
    fputc('\n', out);
    json_decref(report);
}

/* ---- The language ---- */

void lab_report_language(FILE *out)
{
    fputs("# The steps of a scenario\n\n"
          "This is what `rnc-lab language` prints. [The lab](lab.md) explains the notation.\n",
          out);
    for (const struct lab_chapter *chapter = lab_chapters; chapter->title; chapter++) {
        fprintf(out, "\n## %s\n\n", chapter->title);
        for (const struct lab_verb *verb = chapter->verbs; verb->pattern; verb++)
            fprintf(out, "- `%s`\\\n  %s\n", verb->pattern, verb->help);
    }
}
