/* From words to a request, and from its answer to an exit status. */
#include "tools/rncctl/command.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "rnc/config/text.h"

#define DIGITS "0123456789"

size_t ctl_command_matches(const struct ctl_command *command, size_t count,
                           const char *const *words)
{
    const char *name = command->words;

    for (size_t i = 0; i < count; i++) {
        const size_t length = strcspn(name, " ");
        if (strlen(words[i]) != length || strncasecmp(words[i], name, length) != 0)
            return 0;
        if (!name[length])
            return i + 1;
        name += length + 1;
    }
    return 0;
}

static enum ctl_status unknown_command(const struct ctl_session *session, size_t count,
                                       const char *const *words)
{
    char typed[CTL_SYNOPSIS_SIZE];
    char sequels[CTL_SYNOPSIS_SIZE] = "";
    struct text_suggestion one = {.typed = words[0]}, two = {.typed = typed};
    const size_t length = strlen(words[0]);

    snprintf(typed, sizeof(typed), "%s %s", words[0], count > 1 ? words[1] : "");
    for (const struct ctl_command *command = ctl_commands; command->words; command++) {
        const char *space = strchr(command->words, ' ');
        text_suggest(&one, command->words);
        if (space && count > 1)
            text_suggest(&two, command->words);
        if (space && space == command->words + length &&
            strncasecmp(command->words, words[0], length) == 0)
            snprintf(sequels + strlen(sequels), sizeof(sequels) - strlen(sequels), "%s%s",
                     *sequels ? "," : "", space);
    }
    if (two.best)
        return ctl_fail(session, CTL_USAGE, "there is no command \"%s\"; did you mean %s?", typed,
                        two.best);
    if (*sequels)
        return ctl_fail(session, CTL_USAGE, "%s needs one of:%s", words[0], sequels);
    if (one.best)
        return ctl_fail(session, CTL_USAGE, "there is no command \"%s\"; did you mean %s?",
                        words[0], one.best);
    return ctl_fail(session, CTL_USAGE, "there is no command \"%s\"; try help", words[0]);
}

static bool misuse(const struct ctl_call *call, const char *subject, const char *fault)
{
    char synopsis[CTL_SYNOPSIS_SIZE];

    ctl_fail(call->session, CTL_USAGE, "%.80s %s; usage: %s", subject, fault,
             ctl_synopsis(call->command, synopsis));
    return false;
}

/* Spelled as in the list. NULL if it is not there. */
static json_t *choose(const char *choices, const char *text)
{
    char word[32];

    for (int used; sscanf(choices, "%31s%n", word, &used) == 1; choices += used)
        if (text_same_word(word, text))
            return json_string(word);
    return NULL;
}

/* The daemon has its own working directory. */
static json_t *absolute_path(const char *path)
{
    char folder[PATH_MAX];

    if (*path == '/' || !getcwd(folder, sizeof(folder)))
        return json_string(path);
    return json_sprintf("%s/%s", folder, path);
}

static bool set_value(struct ctl_call *call, const struct ctl_parameter *parameter,
                      const char *text)
{
    const size_t digits = strspn(text, DIGITS);
    const char *earlier = ctl_text(call->request, parameter->name);
    const char *wanted = "text in UTF-8";
    json_t *value;

    if (parameter->value != CTL_WORDS && json_object_get(call->request, parameter->name))
        return misuse(call, parameter->name, "is given twice");
    if (parameter->choices) {
        wanted = parameter->choices;
        value = choose(parameter->choices, text);
    } else if (parameter->value == CTL_NUMBER) {
        wanted = "a whole number";
        value =
            digits && digits < 10 && !text[digits] ? json_integer(strtol(text, NULL, 10)) : NULL;
    } else if (parameter->value == CTL_IMSI) {
        wanted = "up to 15 digits, with the leading zeros";
        value = digits >= 5 && digits <= 15 && !text[digits] ? json_string(text) : NULL;
    } else if (parameter->value == CTL_PATH) {
        value = absolute_path(text);
    } else {
        value = json_sprintf("%s%s%s", earlier, *earlier ? " " : "", text);
    }
    if (!value)
        ctl_fail(call->session, CTL_USAGE, "\"%.60s\" is no %s; give %s%s", text, parameter->name,
                 parameter->choices ? "one of: " : "", wanted);
    return value && json_object_set_new(call->request, parameter->name, value) == 0;
}

/* Reads --NAME, --NAME=VALUE or --NAME VALUE, and moves `*at` to the last word that it took. */
static bool read_option(struct ctl_call *call, size_t count, const char *const *words, size_t *at)
{
    const char *name = words[*at] + 2;
    const size_t length = strcspn(name, "=");
    const struct ctl_parameter *p = call->command->parameters;

    while (p->name && (strlen(p->name) != length || strncmp(p->name, name, length) != 0))
        p++;
    if (!p->name)
        return misuse(call, words[*at], "is not an option here");
    if (p->value == CTL_FLAG && name[length])
        return misuse(call, p->name, "takes no value");
    if (p->value == CTL_FLAG)
        return json_object_set_new(call->flags, p->name, json_true()) == 0;
    if (name[length])
        return set_value(call, p, name + length + 1);
    if (*at + 1 == count)
        return misuse(call, words[*at], "needs a value");
    return set_value(call, p, words[++*at]);
}

static bool read_positional(struct ctl_call *call, const char *word)
{
    for (const struct ctl_parameter *p = call->command->parameters; p->name; p++)
        if (p->form != CTL_OPTION &&
            (p->value == CTL_WORDS || !json_object_get(call->request, p->name)))
            return set_value(call, p, word);
    return misuse(call, word, "is one word too many");
}

static bool read_arguments(struct ctl_call *call, size_t count, const char *const *words)
{
    for (size_t i = 0; i < count; i++)
        if (strncmp(words[i], "--", 2) == 0 ? !read_option(call, count, words, &i)
                                            : !read_positional(call, words[i]))
            return false;
    for (const struct ctl_parameter *p = call->command->parameters; p->name; p++)
        if (p->form == CTL_REQUIRED && !json_object_get(call->request, p->name))
            return misuse(call, p->placeholder, "is missing");
    return true;
}

enum ctl_status ctl_conclude(const struct ctl_call *call, json_t *answer)
{
    const enum ctl_status status = ctl_is_ok(answer) ? CTL_OK : CTL_FAILED;
    const json_t *faults = json_object_get(answer, "faults");

    if (call->session->json) {
        ctl_print_json(answer);
    } else if (status != CTL_OK) {
        for (size_t i = 0; i < json_array_size(faults); i++)
            ctl_fail(call->session, status, "%s", json_string_value(json_array_get(faults, i)));
        ctl_fail(call->session, status, "%s", ctl_text(answer, "error"));
    } else if (call->command->print) {
        call->command->print(call, answer);
    }
    json_decref(answer);
    return status;
}

static enum ctl_status call_command(const struct ctl_session *session,
                                    const struct ctl_command *command, size_t count,
                                    const char *const *words)
{
    char name[32];

    snprintf(name, sizeof(name), "%s", command->words);
    for (char *space = name; (space = strchr(space, ' '));)
        *space = '-';

    struct ctl_call call = {
        session, command, json_pack("{ss}", "command", name), json_object(),
        .connection = {.session = session, .fd = -1, .patient = command->waits}};
    enum ctl_status status = CTL_USAGE;

    if (read_arguments(&call, count, words))
        status = command->run ? command->run(&call)
                              : ctl_conclude(&call, ctl_ask(&call.connection, call.request));
    ctl_disconnect(&call.connection);
    json_decref(call.request);
    json_decref(call.flags);
    return status;
}

static enum ctl_status run_words(const struct ctl_session *session, size_t count,
                                 const char *const *words)
{
    if (count == 0)
        return ctl_fail(session, CTL_USAGE, "no command is given; try help");
    for (const struct ctl_command *command = ctl_commands; command->words; command++) {
        const size_t used = ctl_command_matches(command, count, words);
        if (used)
            return call_command(session, command, count - used, words + used);
    }
    return unknown_command(session, count, words);
}

enum ctl_status ctl_run(const struct ctl_session *session, size_t count, const char *const *words)
{
    struct ctl_session own = *session;
    const char **rest = calloc(count + 1, sizeof(*rest));
    size_t kept = 0;

    if (!rest)
        return ctl_fail(session, CTL_FAILED, "there is not enough memory");
    for (size_t i = 0; i < count; i++) {
        if (strcmp(words[i], "--json") == 0)
            own.json = true;
        else
            rest[kept++] = words[i];
    }
    const enum ctl_status status = run_words(&own, kept, rest);
    free(rest);
    return status;
}
