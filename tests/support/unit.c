#include "tests/support/unit.h"

#include <ctype.h>
#include <stdlib.h>

size_t unhex(const char *hex, uint8_t *out, size_t capacity)
{
    size_t length = 0;

    while (*hex != '\0') {
        if (*hex == ' ') {
            hex++;
            continue;
        }
        assert_true(isxdigit((unsigned char)hex[0]) && isxdigit((unsigned char)hex[1]));
        assert_true(length < capacity);
        const char pair[] = {hex[0], hex[1], '\0'};
        out[length++] = (uint8_t)strtoul(pair, NULL, 16);
        hex += 2;
    }
    return length;
}
