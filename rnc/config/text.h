/* Text as people and their editors write it. */
#ifndef RNC_CONFIG_TEXT_H
#define RNC_CONFIG_TEXT_H

#include <stdbool.h>
#include <stddef.h>

/*
 * Returns a file's bytes as a string for the caller to free: UTF-8 with no byte-order mark, lines
 * that end in LF, and plain spaces and quotes. UTF-16 is converted. NULL, with a static `*fault`,
 * if it is not text.
 */
char *text_normalise(const char *bytes, size_t length, const char **fault);

/* Each of these works in place. */
char *text_trim(char *text);
char *text_unquote(char *text);      /* trims too */
void text_strip_comment(char *line); /* from a ; or # that begins a word, outside quotes */
void text_make_printable(char *text);
void text_make_ascii(char *text);

/* Equal but for letter case, and with `_` for `-`. */
bool text_same_word(const char *a, const char *b);

/* Finds the word that was meant. Set `typed`, offer each candidate, then read `best`. */
struct text_suggestion {
    const char *typed;
    const char *best; /* NULL while nothing is close */
    size_t distance;
};

void text_suggest(struct text_suggestion *suggestion, const char *candidate);

#endif
