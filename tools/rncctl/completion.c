#include <string.h>

#include "tools/rncctl/command.h"
#include "tools/rncctl/shell.h"

#define MAX_IMSIS 50
#define MAX_PAGES 70

struct offers {
    const struct ctl_session *session;
    const char *partial;
    json_t *words;
};

static void offer(struct offers *offers, const char *word)
{
    if (!*word || strncmp(word, offers->partial, strlen(offers->partial)) != 0)
        return;
    for (size_t i = 0; i < json_array_size(offers->words); i++)
        if (strcmp(json_string_value(json_array_get(offers->words, i)), word) == 0)
            return;
    json_array_append_new(offers->words, json_string(word));
}

/* Offers one member of each row of a list. Takes over `request`. */
static void offer_from_daemon(struct offers *offers, json_t *request, const char *list,
                              const char *member)
{
    struct ctl_connection connection = {.session = offers->session, .fd = -1};
    bool more = true;

    for (unsigned page = 0; more && page < MAX_PAGES; page++) {
        json_t *answer = ctl_ask(&connection, request);
        const json_t *rows = json_object_get(answer, list);

        for (size_t i = 0; i < json_array_size(rows); i++)
            offer(offers, ctl_text(json_array_get(rows, i), member));
        more = json_is_integer(json_object_get(answer, "next")) &&
               json_array_size(offers->words) < MAX_IMSIS;
        json_object_set(request, "cursor", json_object_get(answer, "next"));
        json_decref(answer);
    }
    json_decref(request);
    ctl_disconnect(&connection);
}

static void offer_values(struct offers *offers, const struct ctl_parameter *parameter)
{
    const char *choices = parameter->choices ? parameter->choices : "";
    char word[32];

    for (int used; sscanf(choices, "%31s%n", word, &used) == 1; choices += used)
        offer(offers, word);
    if (parameter->value == CTL_NEIGHBOUR)
        offer_from_daemon(offers, json_pack("{ss}", "command", "show-neighbours"), "neighbours",
                          "name");
    if (parameter->value != CTL_IMSI)
        return;
    offer_from_daemon(offers,
                      json_pack("{ss ss si}", "command", "show-ues", "prefix", offers->partial,
                                "limit", MAX_IMSIS),
                      "ues", "imsi");
    /* Some are left out, so what these few share is no completion. */
    if (json_array_size(offers->words) >= MAX_IMSIS)
        json_array_append_new(offers->words, json_string("..."));
}

static const struct ctl_parameter *option_named(const struct ctl_command *command, const char *word)
{
    for (const struct ctl_parameter *p = command->parameters; p->name; p++)
        if (strncmp(word, "--", 2) == 0 && strcmp(word + 2, p->name) == 0)
            return p;
    return NULL;
}

static void offer_arguments(struct offers *offers, const struct ctl_command *command, size_t count,
                            const char *const *words)
{
    const struct ctl_parameter *next = command->parameters;

    for (size_t i = 0; i < count; i++) {
        const struct ctl_parameter *option = option_named(command, words[i]);
        if (option && option->value != CTL_FLAG && ++i == count) {
            offer_values(offers, option);
            return;
        }
        if (next->name && (option ? option == next : words[i][0] != '-'))
            next++;
    }
    if (next->name && next->form != CTL_OPTION && offers->partial[0] != '-') {
        offer_values(offers, next);
        return;
    }
    for (const struct ctl_parameter *p = command->parameters; p->name; p++) {
        char option[32];
        snprintf(option, sizeof(option), "--%s", p->name);
        if (p->form == CTL_OPTION)
            offer(offers, option);
    }
    if (offers->partial[0] == '-')
        offer(offers, "--json");
}

json_t *ctl_completions(const struct ctl_session *session, size_t count, const char *const *words,
                        const char *partial)
{
    struct offers offers = {session, partial, json_array()};

    if (count && strcmp(words[0], "help") == 0)
        words++, count--;
    for (const struct ctl_command *command = ctl_commands; command->words; command++) {
        const size_t used = ctl_command_matches(command, count, words);
        char first[32], second[32] = "";

        sscanf(command->words, "%31s %31s", first, second);
        if (used)
            offer_arguments(&offers, command, count - used, words + used);
        else if (count == 0)
            offer(&offers, first);
        else if (count == 1 && strcmp(words[0], first) == 0)
            offer(&offers, second);
    }
    return offers.words;
}
