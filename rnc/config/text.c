#include "rnc/config/text.h"

#include <ctype.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define MAX_WORD 48

/* Without a byte-order mark, the zero half of the first character gives UTF-16 away. */
static const char *wide_encoding(const char *bytes, size_t length)
{
    if (length >= 4 && memcmp(bytes, "\xff\xfe\0\0", 4) == 0)
        return "UTF-32LE";
    if (length >= 4 && memcmp(bytes, "\0\0\xfe\xff", 4) == 0)
        return "UTF-32BE";
    if (length < 2)
        return NULL;
    if (memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] && !bytes[1]))
        return "UTF-16LE";
    if (memcmp(bytes, "\xfe\xff", 2) == 0 || (!bytes[0] && bytes[1]))
        return "UTF-16BE";
    return NULL;
}

static bool convert(const char *encoding, const char *bytes, size_t length, char *out, size_t *size)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;

    char *in = (char *)bytes; /* iconv() only reads it */
    size_t room = *size;
    const bool whole = iconv(converter, &in, &length, &out, &room) != (size_t)-1;
    iconv_close(converter);
    *size -= room;
    return whole;
}

/* What word processors, web pages and other systems put in place of plain characters. */
static const struct {
    const char *found, *meant;
} replacements[] = {
    {"\r\r\n", "\n"}, {"\r\n", "\n"},   {"\r", "\n"},    {"\t", " "},     {"\f", " "},
    {"\x1a", ""},     {"\ufeff", ""},   {"\u200b", ""},  {"\u00a0", " "}, {"\u202f", " "},
    {"\u201c", "\""}, {"\u201d", "\""}, {"\u2018", "'"}, {"\u2019", "'"}, {"\u2013", "-"},
};

static void replace_lookalikes(char *text)
{
    const size_t count = sizeof(replacements) / sizeof(replacements[0]);
    char *out = text;

    while (*text) {
        size_t i = *text >= ' ' && *text <= '~' ? count : 0;
        while (i < count &&
               strncmp(text, replacements[i].found, strlen(replacements[i].found)) != 0)
            i++;
        if (i == count) {
            *out++ = *text++;
            continue;
        }
        text += strlen(replacements[i].found);
        if (replacements[i].meant[0])
            *out++ = replacements[i].meant[0];
    }
    *out = '\0';
}

char *text_normalise(const char *bytes, size_t length, const char **fault)
{
    const char *encoding = wide_encoding(bytes, length);
    size_t size = encoding ? 2 * length : length;
    char *text = calloc(size + 1, 1);

    *fault = NULL;
    if (!text) {
        *fault = "there is not enough memory to read it";
        return NULL;
    }
    if (!encoding && length)
        memcpy(text, bytes, length);
    if (encoding && !convert(encoding, bytes, length, text, &size))
        *fault = "it begins like UTF-16 or UTF-32, but is damaged; save it as UTF-8";
    else if (strlen(text) != size)
        *fault = "it holds a zero byte, so it is not text; save it as UTF-8";
    if (*fault) {
        free(text);
        return NULL;
    }
    replace_lookalikes(text);
    return text;
}

char *text_trim(char *text)
{
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length && text[length - 1] == ' ')
        text[--length] = '\0';
    return text;
}

char *text_unquote(char *text)
{
    text = text_trim(text);
    if (*text != '"' && *text != '\'')
        return text;

    char *closing = strchr(text + 1, *text);
    if (!closing || closing[1])
        return text;
    *closing = '\0';
    return text_trim(text + 1);
}

void text_strip_comment(char *line)
{
    for (char *at = line; *at; at++) {
        const bool begins_word = at == line || strchr(" =,]\"'", at[-1]);
        char *closing = *at == '"' || *at == '\'' ? strchr(at + 1, *at) : NULL;

        if (begins_word && closing) {
            at = closing;
        } else if (begins_word && (*at == ';' || *at == '#')) {
            *at = '\0';
            return;
        }
    }
}

void text_make_printable(char *text)
{
    for (; *text; text++)
        if ((unsigned char)*text < ' ' || *text == 0x7f)
            *text = '?';
}

void text_make_ascii(char *text)
{
    for (; *text; text++)
        if ((unsigned char)*text > 0x7f)
            *text = '?';
}

static int fold(char c)
{
    return c == '_' ? '-' : tolower((unsigned char)c);
}

bool text_same_word(const char *a, const char *b)
{
    while (*a && fold(*a) == fold(*b))
        a++, b++;
    return !*a && !*b;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, substitutions and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[MAX_WORD + 1][MAX_WORD + 1];

    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1])));
            if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
                fold(a[i - 2]) == fold(b[j - 1]))
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

void text_suggest(struct text_suggestion *suggestion, const char *candidate)
{
    const char *typed = suggestion->typed;
    const size_t typed_length = strlen(typed);
    const size_t length = strlen(candidate);
    if (!length || length > MAX_WORD || typed_length > MAX_WORD)
        return;

    const size_t distance = edit_distance(typed, typed_length, candidate, length);
    const bool is_part = least(typed_length, length) >= 4 &&
                         (strcasestr(candidate, typed) || strcasestr(typed, candidate));
    if ((is_part || distance <= (length + 1) / 3) &&
        (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
