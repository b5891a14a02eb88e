#include "tools/lab/report/progress.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define QUIET_MS    1000 /* a short run shows nothing */
#define INTERVAL_MS 200
#define BAR_WIDTH   16
#define ERASE_LINE  "\r\033[K"

static uint64_t wall_clock_ms(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

static uint64_t rounds_of(const struct lab_script *script, const struct lab_line *repeat)
{
    return repeat->arguments[0].given ? repeat->arguments[0].number : script->relocations;
}

/* The share of the lines that is done. Those of an outermost `repeat` count once a round. */
static double share_done(const struct lab_script *script)
{
    double done = 0, total = 0;

    for (size_t i = 0; i < script->line_count; i++) {
        const struct lab_line *line = script->lines[i];
        const size_t last = line->partner > i ? line->partner : i;
        const double length = (double)(last - i + 1);
        const double rounds = last > i ? (double)rounds_of(script, line) : 1;

        if (line->chapter->stage == LAB_STAGE_SETUP)
            continue;
        total += rounds * length;
        if (script->next_line > last + 1)
            done += rounds * length;
        else if (last > i && script->next_line > i)
            done +=
                (rounds - (double)line->rounds_left) * length + (double)(script->next_line - i - 1);
        i = last;
    }
    return total > 0 ? done / total : 0;
}

static void draw(const struct lab_progress *progress, uint64_t now_ms)
{
    const struct lab_script *script = progress->script;
    const int filled = (int)(share_done(script) * BAR_WIDTH + 0.5);
    struct winsize window = {0};
    char line[200];

    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    snprintf(line, sizeof(line), "[%-*.*s] %" PRIu64 " s, %" PRIu64 " relocated: %s", BAR_WIDTH,
             filled, "################", (now_ms - progress->began_ms) / 1000,
             script->outcomes.of[LAB_COMPLETED], script->doing ? script->doing : "");
    for (char *c = line; *c != '\0'; c++)
        if (*c < ' ' || *c > '~')
            *c = '?';
    fprintf(stderr, ERASE_LINE "%.*s", (window.ws_col > 0 ? window.ws_col : 80) - 1, line);
}

static void on_turn(struct lab_watcher *watcher)
{
    struct lab_progress *progress = LAB_OWNER(watcher, struct lab_progress, watcher);
    const uint64_t now_ms = wall_clock_ms();

    if (now_ms < progress->next_ms)
        return;
    progress->next_ms = now_ms + INTERVAL_MS;
    progress->on_screen = true;
    draw(progress, now_ms);
}

static void on_end(struct lab_watcher *watcher)
{
    if (LAB_OWNER(watcher, struct lab_progress, watcher)->on_screen)
        fputs(ERASE_LINE, stderr);
}

void lab_progress_start(struct lab_progress *progress, const struct lab_script *script)
{
    const char *terminal = getenv("TERM");
    const uint64_t now_ms = wall_clock_ms();

    *progress = (struct lab_progress){{on_turn, on_end}, script, now_ms, now_ms + QUIET_MS, false};
    if (isatty(STDERR_FILENO) && !script->world->options.verbose &&
        !(terminal && strcmp(terminal, "dumb") == 0))
        script->world->watcher = &progress->watcher;
}
