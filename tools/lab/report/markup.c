#include <string.h>

#include "tools/lab/report/page.h"

/* The length of the UTF-8 sequence of two or more bytes that starts here (RFC 3629), or 0. */
static size_t sequence_length(const uint8_t *at)
{
    static const uint32_t least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};

    if (*at < 0xc0 || *at > 0xf7)
        return 0;
    const size_t length = *at < 0xe0 ? 2 : *at < 0xf0 ? 3 : 4;
    uint32_t code = *at & (0x7fU >> length);

    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3fU);
    }
    const bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= least[length] && code <= 0x10ffff && !is_surrogate ? length : 0;
}

void lab_markup_text(const char *text, FILE *out)
{
    for (const uint8_t *at = (const uint8_t *)text; *at != '\0';) {
        const size_t length = sequence_length(at);

        if (length > 0)
            fwrite(at, 1, length, out);
        else if (strchr("<>&\"'", *at))
            fprintf(out, "&#%u;", *at);
        else if (*at == '\n' || (*at >= ' ' && *at <= '~'))
            fputc(*at, out);
        else
            fputs("&#xfffd;", out);
        at += length > 0 ? length : 1;
    }
}
