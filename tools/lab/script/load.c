/* Reads a scenario's text into lines, and runs those that describe the network. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lab/script/script.h"
#include "tools/lab/script/stock.h"

#define MAX_FILE_BYTES    (1024 * 1024)
#define MAX_LINES         20000
#define MAX_INCLUDE_DEPTH 8
#define PLACE_SIZE        256
#define DEFAULT_NETWORK   "network rnc-a rnc-b sgsn ggsn"

static bool read_source(struct lab_script *script, const char *name, const char *asked_at,
                        unsigned depth);

const struct lab_stock *lab_stock_find(const char *name)
{
    for (const struct lab_stock *stock = lab_stock; stock->name; stock++)
        if (strcmp(stock->name, name) == 0)
            return stock;
    return NULL;
}

static bool starts_with(const char *text, const char *word)
{
    size_t length = strlen(word);
    return strncasecmp(text, word, length) == 0 && (text[length] == ' ' || text[length] == '\0');
}

/* Drops the comment and spare white space. Returns NULL, or what is wrong. */
static const char *tidy(const char *raw, size_t length, char text[LAB_MAX_LINE + 1])
{
    size_t used = 0;

    for (size_t i = 0; i < length && raw[i] != '#'; i++) {
        bool space = isspace((unsigned char)raw[i]);
        if (!space && iscntrl((unsigned char)raw[i]))
            return "this is not text; save the scenario as UTF-8";
        if (space && (used == 0 || text[used - 1] == ' '))
            continue;
        if (used == LAB_MAX_LINE)
            return "the line is longer than 400 characters";
        text[used++] = (char)(space ? ' ' : raw[i]);
    }
    text[used > 0 && text[used - 1] == ' ' ? used - 1 : used] = '\0';
    return NULL;
}

/* A file is looked for beside the file that includes it. */
static bool include(struct lab_script *script, const char *name, const char *place, unsigned depth)
{
    const char *slash = strrchr(place, '/');
    bool beside = slash && *name != '/' && !lab_stock_find(name);
    char path[PLACE_SIZE + LAB_MAX_LINE];

    if (depth == MAX_INCLUDE_DEPTH) {
        lab_violation(script->world, NULL, "%s: includes nest too deeply; does %s include itself?",
                      place, name);
        return false;
    }
    snprintf(path, sizeof(path), "%.*s%s", beside ? (int)(slash - place + 1) : 0, place, name);
    return read_source(script, path, place, depth + 1);
}

static bool add_line(struct lab_script *script, const char *place, const char *raw, size_t length,
                     unsigned depth)
{
    char text[LAB_MAX_LINE + 1] = "";
    const char *fault = script->line_count == MAX_LINES ? "the scenario has too many lines"
                                                        : tidy(raw, length, text);
    if (fault) {
        lab_violation(script->world, NULL, "%s: %s", place, fault);
        return false;
    }
    if (starts_with(text, "include") && strchr(text, ' '))
        return include(script, strchr(text, ' ') + 1, place, depth);
    if (*text != '\0') {
        script->lines = lab_grow(script->lines, script->line_count, sizeof(*script->lines));
        script->lines[script->line_count++] = lab_line_create(place, text);
    }
    return true;
}

static bool add_text(struct lab_script *script, const char *name, const char *text, size_t length,
                     unsigned depth)
{
    const char *end = text + length;

    if (length >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0)
        text += 3;
    for (unsigned number = 1; text < end; number++) {
        const char *newline = memchr(text, '\n', (size_t)(end - text));
        char place[PLACE_SIZE];
        snprintf(place, sizeof(place), "%.240s:%u", name, number);
        if (!add_line(script, place, text, (size_t)((newline ? newline : end) - text), depth))
            return false;
        text = newline ? newline + 1 : end;
    }
    return true;
}

static void report_unreadable(struct lab_script *script, const char *name, const char *asked_at)
{
    const char *cause = strerror(errno);
    const struct lab_stock *nearest = lab_stock;
    const char *colon = *asked_at ? ": " : "";

    for (const struct lab_stock *stock = lab_stock; stock->name; stock++)
        if (lab_edit_distance(name, stock->name) < lab_edit_distance(name, nearest->name))
            nearest = stock;
    if (errno != ENOENT)
        lab_violation(script->world, NULL, "%s%scannot read %s: %s", asked_at, colon, name, cause);
    else if (lab_edit_distance(name, nearest->name) <= 2)
        lab_violation(script->world, NULL, "%s%sno scenario or file is called %s; did you mean %s?",
                      asked_at, colon, name, nearest->name);
    else
        lab_violation(script->world, NULL,
                      "%s%sno scenario or file is called %s; `rnc-lab list` names the scenarios",
                      asked_at, colon, name);
}

static bool read_source(struct lab_script *script, const char *name, const char *asked_at,
                        unsigned depth)
{
    const struct lab_stock *stock = lab_stock_find(name);
    if (stock)
        return add_text(script, name, stock->text, strlen(stock->text), depth);

    char *text = lab_alloc(MAX_FILE_BYTES);
    FILE *file = fopen(name, "re");
    size_t length = file ? fread(text, 1, MAX_FILE_BYTES, file) : 0;
    bool ok = file && !ferror(file) && length < MAX_FILE_BYTES;

    if (length == MAX_FILE_BYTES)
        errno = EFBIG;
    if (!ok)
        report_unreadable(script, name, asked_at);
    if (file)
        fclose(file);
    ok = ok && add_text(script, name, text, length, depth);
    free(text);
    return ok;
}

static bool compile(struct lab_script *script, struct lab_line *line)
{
    if (lab_line_match(script, line) && line->chapter->stage == LAB_STAGE_SETUP)
        lab_line_start(script->world, line, NULL);
    return !lab_failed(script->world);
}

/* The other lines name its nodes, so it goes first, wherever it stands. The first one counts. */
static bool compile_network(struct lab_script *script)
{
    for (size_t i = 0; i < script->line_count; i++)
        if (starts_with(script->lines[i]->text, "network"))
            return compile(script, script->lines[i]);
    add_line(script, script->name, DEFAULT_NETWORK, strlen(DEFAULT_NETWORK), 0);
    return compile(script, script->lines[script->line_count - 1]);
}

static bool pair_repeats(struct lab_script *script)
{
    size_t open = SIZE_MAX; /* the innermost; each one's partner is the one around it, for now */

    for (size_t i = 0; i < script->line_count; i++) {
        struct lab_line *line = script->lines[i];
        if (starts_with(line->text, "repeat")) {
            script->says_repeat |= !line->arguments[0].given;
            line->partner = open;
            open = i;
        } else if (starts_with(line->text, "end") && open == SIZE_MAX) {
            lab_violation(script->world, NULL, "%s: this \"end\" has no \"repeat\"", line->place);
            return false;
        } else if (starts_with(line->text, "end")) {
            line->partner = open;
            open = script->lines[open]->partner;
            script->lines[line->partner]->partner = i;
        }
    }
    if (open != SIZE_MAX)
        lab_violation(script->world, NULL, "%s: this \"repeat\" has no \"end\"",
                      script->lines[open]->place);
    return open == SIZE_MAX;
}

static bool compile_all(struct lab_script *script)
{
    if (script->line_count == 0) {
        lab_violation(script->world, NULL, "%s has no step; `rnc-lab show srns` is an example",
                      script->name);
        return false;
    }
    if (!compile_network(script))
        return false;
    for (size_t i = 0; i < script->line_count; i++)
        if (!script->lines[i]->verb && !compile(script, script->lines[i]))
            return false;
    return pair_repeats(script) && lab_outside_check(script);
}

bool lab_script_load(struct lab_script *script, struct lab_world *world, const char *name,
                     const struct lab_choices *choices)
{
    const char *slash = strrchr(name, '/');
    bool ok = true;

    *script = (struct lab_script){
        .world = world,
        .ues = 1,
        .relocations = 1,
        .patience_us = 30 * LAB_SECOND,
        .rab_defaults = {.delivery_order = true, .max_bit_rate = 8000000},
    };
    snprintf(script->name, sizeof(script->name), "%s", slash ? slash + 1 : name);
    world->script = script;

    for (size_t i = 0; i < choices->extra_count && ok; i++)
        ok =
            add_line(script, "--with", choices->extra_lines[i], strlen(choices->extra_lines[i]), 0);
    ok = ok && read_source(script, name, "", 0) && compile_all(script);
    world->misconfigured = !ok;

    if (choices->ues != 0)
        script->ues = choices->ues;
    if (choices->relocations != 0)
        script->relocations = choices->relocations;
    if (!script->says_ues || script->ues < script->highest_ue)
        script->ues = script->highest_ue;
    return ok;
}

void lab_script_free(struct lab_script *script)
{
    for (size_t i = 0; i < script->line_count; i++)
        lab_line_free(script->lines[i]);
    free(script->lines);
    json_decref(script->counters);
}
