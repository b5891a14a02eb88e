#include "tools/rncctl/shell.h"

#include <errno.h>
#include <histedit.h>
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rnc/config/text.h"
#include "tools/rncctl/command.h"

#define HISTORY_LINES 500

struct shell {
    const struct ctl_session *session;
    Tokenizer *tokenizer;
    char prompt[48];
    enum ctl_status worst;
};

static struct shell *shell_of(EditLine *editor)
{
    struct shell *shell = NULL;
    el_get(editor, EL_CLIENTDATA, &shell);
    return shell;
}

static char *prompt(EditLine *editor)
{
    return shell_of(editor)->prompt;
}

/* Returns false for the line that ends the shell. */
static bool run_line(struct shell *shell, const char *line)
{
    const char *fault;
    char *text = text_normalise(line, strlen(line), &fault);
    enum ctl_status status = CTL_OK;
    const char **words = NULL;
    int count = 0;
    bool goes_on = true;

    tok_reset(shell->tokenizer);
    if (text)
        text_strip_comment(text);
    if (!text)
        status = ctl_fail(shell->session, CTL_USAGE, "the input cannot be read: %s", fault);
    else if (tok_str(shell->tokenizer, text, &count, &words) != 0)
        status = ctl_fail(shell->session, CTL_USAGE, "a quote is not closed");
    else if (count && (text_same_word(words[0], "quit") || text_same_word(words[0], "exit")))
        goes_on = false;
    else if (count && strcmp(words[0], "?") == 0)
        ctl_print_help("", stdout);
    else if (count)
        status = ctl_run(shell->session, (size_t)count, words);
    if (status > shell->worst)
        shell->worst = status;
    fflush(stdout);
    free(text);
    return goes_on;
}

static size_t shared_length(const json_t *offers)
{
    const char *first = json_string_value(json_array_get(offers, 0));
    size_t length = strlen(first);

    for (size_t i = 1; i < json_array_size(offers); i++)
        while (strncmp(first, json_string_value(json_array_get(offers, i)), length) != 0)
            length--;
    return length;
}

static unsigned char insert_or_list(EditLine *editor, const json_t *offers, size_t typed)
{
    const size_t count = json_array_size(offers);
    char rest[64];

    if (count == 0)
        return CC_ERROR;
    const size_t shared = shared_length(offers);
    if (count == 1 || shared > typed) {
        snprintf(rest, sizeof(rest), "%.*s%s", (int)(shared - typed),
                 json_string_value(json_array_get(offers, 0)) + typed, count == 1 ? " " : "");
        el_insertstr(editor, rest);
        return CC_REFRESH;
    }
    for (size_t i = 0; i < count; i++)
        printf("%s%s", i ? "  " : "\n", json_string_value(json_array_get(offers, i)));
    putchar('\n');
    return CC_REDISPLAY;
}

static unsigned char complete(EditLine *editor, int key)
{
    struct shell *shell = shell_of(editor);
    const LineInfo *line = el_line(editor);
    char *before = strndup(line->buffer, (size_t)(line->cursor - line->buffer));
    const char **words = NULL;
    int count = 0;
    unsigned char result = CC_ERROR;

    (void)key;
    tok_reset(shell->tokenizer);
    if (before && tok_str(shell->tokenizer, before, &count, &words) == 0) {
        const char *partial = count && before[strlen(before) - 1] != ' ' ? words[--count] : "";
        json_t *offers = ctl_completions(shell->session, (size_t)count, words, partial);
        result = insert_or_list(editor, offers, strlen(partial));
        json_decref(offers);
    }
    free(before);
    return result;
}

static void greet(struct shell *shell)
{
    struct ctl_connection connection = {.session = shell->session, .fd = -1};
    json_t *request = json_pack("{ss}", "command", "show-status");
    json_t *status = ctl_ask(&connection, request);

    snprintf(shell->prompt, sizeof(shell->prompt), "%s> ",
             ctl_is_ok(status) ? ctl_text(status, "name") : "rncctl");
    if (!ctl_is_ok(status))
        ctl_fail(shell->session, CTL_FAILED, "%s", ctl_text(status, "error"));
    puts("Type help for the commands. Tab completes, and Ctrl-D leaves.");
    json_decref(request);
    json_decref(status);
    ctl_disconnect(&connection);
}

static void converse(struct shell *shell, EditLine *editor, History *past)
{
    const char *home = getenv("HOME");
    char path[PATH_MAX];
    HistEvent event;

    snprintf(path, sizeof(path), "%s/.rncctl_history", home ? home : ".");
    history(past, &event, H_SETSIZE, HISTORY_LINES);
    history(past, &event, H_SETUNIQUE, 1);
    history(past, &event, H_LOAD, path);
    el_set(editor, EL_CLIENTDATA, shell);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_SIGNAL, 1);
    el_set(editor, EL_PROMPT, prompt);
    el_set(editor, EL_HIST, history, past);
    el_set(editor, EL_ADDFN, "complete", "Complete a word", complete);
    el_set(editor, EL_BIND, "^I", "complete", NULL);
    el_set(editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_source(editor, NULL);

    for (bool goes_on = true; goes_on;) {
        int length;
        const char *line = el_gets(editor, &length);
        if (!line) {
            goes_on = length < 0 && errno == EINTR;
            putchar('\n');
            continue;
        }
        if (line[strspn(line, " \n")])
            history(past, &event, H_ENTER, line);
        goes_on = run_line(shell, line);
    }
    if (home)
        history(past, &event, H_SAVE, path);
}

static enum ctl_status run_on_terminal(struct shell *shell)
{
    setlocale(LC_CTYPE, "");
    EditLine *editor = el_init("rncctl", stdin, stdout, stderr);
    History *past = history_init();

    if (editor && past) {
        ctl_catch_interrupts();
        greet(shell);
        converse(shell, editor, past);
    }
    if (past)
        history_end(past);
    if (editor)
        el_end(editor);
    return editor && past ? CTL_OK
                          : ctl_fail(shell->session, CTL_FAILED, "cannot use the terminal");
}

static enum ctl_status run_script(struct shell *shell)
{
    char *line = NULL;
    size_t capacity = 0;

    while (getline(&line, &capacity, stdin) >= 0 && run_line(shell, line))
        continue;
    free(line);
    return shell->worst;
}

enum ctl_status ctl_shell(const struct ctl_session *session)
{
    struct shell shell = {.session = session, .tokenizer = tok_init(NULL)};

    if (!shell.tokenizer)
        return ctl_fail(session, CTL_FAILED, "there is not enough memory");
    const enum ctl_status status =
        isatty(STDIN_FILENO) ? run_on_terminal(&shell) : run_script(&shell);
    tok_end(shell.tokenizer);
    return status;
}
