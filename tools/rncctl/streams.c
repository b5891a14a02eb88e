/* The commands whose output comes in many messages. */
#include <limits.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "rnc/config/text.h"
#include "tools/rncctl/table.h"
#include "tools/rncctl/views.h"

#define BAR_WIDTH 30

static void print_json_items(const json_t *items, long long before)
{
    for (size_t i = 0; i < json_array_size(items); i++) {
        fputs(before || i ? ", " : "", stdout);
        json_dumpf(json_array_get(items, i), stdout, 0);
    }
}

/* The list is printed as it comes, so the verdict follows it. */
static enum ctl_status end_list(const struct ctl_call *call, json_t *last, long long count)
{
    const enum ctl_status status = ctl_is_ok(last) ? CTL_OK : CTL_FAILED;

    if (call->session->json) {
        json_object_del(last, "ues");
        fputs("], ", stdout);
        json_dumpf(last, stdout, JSON_EMBED);
        puts("}");
    } else if (status != CTL_OK) {
        return ctl_conclude(call, last);
    } else if (json_is_integer(json_object_get(last, "next"))) {
        printf("%lld shown; go on with --cursor %lld\n", count, ctl_number(last, "next"));
    } else {
        printf("%lld UE%s\n", count, count == 1 ? "" : "s");
    }
    json_decref(last);
    return status;
}

enum ctl_status ctl_list_ues(struct ctl_call *call)
{
    const bool is_limited = json_object_get(call->request, "limit");
    const long long limit = is_limited ? ctl_number(call->request, "limit") : LLONG_MAX;
    struct ctl_table table = {.keys = CTL_UE_COLUMNS};
    long long count = 0;

    if (call->session->json)
        fputs("{\"ues\": [", stdout);
    for (;;) {
        json_t *page = ctl_ask(&call->connection, call->request);
        const json_t *ues = json_object_get(page, "ues");
        json_t *next = json_object_get(page, "next");

        if (call->session->json)
            print_json_items(ues, count);
        else
            ctl_table_print(&table, ues, stdout);
        count += (long long)json_array_size(ues);
        if (!json_is_integer(next) || count >= limit)
            return end_list(call, page, count);

        json_object_set(call->request, "cursor", next);
        if (is_limited)
            json_object_set_new(call->request, "limit", json_integer(limit - count));
        json_decref(page);
    }
}

enum ctl_status ctl_show_ue(struct ctl_call *call)
{
    if (json_object_get(call->request, "imsi"))
        return ctl_conclude(call, ctl_ask(&call->connection, call->request));
    json_object_set_new(call->request, "command", json_string("show-ues"));
    return ctl_list_ues(call);
}

static void draw_progress(const json_t *event)
{
    const long long total = ctl_number(event, "total");
    const long long moved = ctl_number(event, "moved");
    char bar[BAR_WIDTH + 1] = "";

    for (long long i = 0; i < BAR_WIDTH; i++)
        bar[i] = (i + 1) * total <= moved * BAR_WIDTH && total ? '#' : '-';
    fprintf(stderr, "\r[%s] %lld of %lld moved, %lld moving, %lld stuck\033[K", bar, moved, total,
            ctl_number(event, "in_flight"), ctl_number(event, "stuck_count"));
}

static void print_drained(const json_t *answer)
{
    const json_t *stuck = json_object_get(answer, "stuck");
    const long long unlisted =
        ctl_number(answer, "stuck_count") - (long long)json_array_size(stuck);

    printf("Moved %lld of %lld UEs in %.1f s, with %lld retries.\n", ctl_number(answer, "moved"),
           ctl_number(answer, "total"),
           json_number_value(json_object_get(answer, "duration_ms")) / 1000,
           ctl_number(answer, "retries"));
    if (ctl_number(answer, "failed"))
        printf("%lld relocations failed, which may have ended their calls: see show relocations.\n",
               ctl_number(answer, "failed"));
    if (ctl_number(answer, "ended"))
        printf("%lld calls ended, or left without the drain.\n", ctl_number(answer, "ended"));
    if (ctl_number(answer, "drifting"))
        printf("%lld UEs that other RNCs serve still use our cells.\n",
               ctl_number(answer, "drifting"));
    ctl_table_print(&(struct ctl_table){.keys = "imsi reason"}, stuck, stdout);
    if (unlisted > 0)
        printf("and %lld more: see show ues\n", unlisted);
    if (ctl_is_ok(answer))
        puts("The RNC serves no UE, and admits none until undrain.");
}

enum ctl_status ctl_drain(struct ctl_call *call)
{
    const bool has_bar = !call->session->json && isatty(STDERR_FILENO);

    json_object_set_new(call->request, "progress", json_boolean(has_bar));
    json_t *message = ctl_ask(&call->connection, call->request);
    for (; json_object_get(message, "event"); message = ctl_receive(&call->connection)) {
        draw_progress(message);
        json_decref(message);
    }
    if (has_bar)
        fputs("\r\033[K", stderr);
    if (!call->session->json && json_object_get(message, "total"))
        print_drained(message);
    return ctl_conclude(call, message);
}

static void print_event(const json_t *event)
{
    struct timespec now;
    struct tm local;
    char clock[16], text[1024];

    clock_gettime(CLOCK_REALTIME, &now);
    strftime(clock, sizeof(clock), "%T", localtime_r(&now.tv_sec, &local));
    snprintf(text, sizeof(text), "%s", ctl_text(event, "text"));
    text_make_printable(text);
    printf("%s.%03ld %-7s %s\n", clock, now.tv_nsec / 1000000, ctl_text(event, "level"), text);
}

enum ctl_status ctl_monitor(struct ctl_call *call)
{
    ctl_catch_interrupts();
    json_t *message = ctl_ask(&call->connection, call->request);

    while (ctl_is_ok(message) || json_object_get(message, "event")) {
        if (call->session->json)
            ctl_print_json(message);
        else if (ctl_is_ok(message))
            fputs("Waiting for events. Ctrl-C ends it.\n", stderr);
        else
            print_event(message);
        json_decref(message);
        if (fflush(stdout) != 0)
            return CTL_FAILED;
        message = ctl_receive(&call->connection);
    }
    if (!json_object_get(message, "interrupted"))
        return ctl_conclude(call, message);
    json_decref(message);
    return CTL_OK;
}
