#include "iu/inspection.h"

#include <stdarg.h>
#include <string.h>

#define INDENT 2

void inspection_print(const struct inspection *inspection, unsigned depth, const char *format, ...)
{
    if (!inspection->fields)
        return;
    va_list arguments;
    va_start(arguments, format);
    fprintf(inspection->fields, "%*s", (int)(depth * INDENT), "");
    vfprintf(inspection->fields, format, arguments);
    fputc('\n', inspection->fields);
    va_end(arguments);
}

void inspection_print_octets(const struct inspection *inspection, unsigned depth, const char *name,
                             const uint8_t *octets, size_t length)
{
    if (!inspection->fields)
        return;
    fprintf(inspection->fields, "%*s%s: ", (int)(depth * INDENT), "", name);
    for (size_t i = 0; i < length; i++)
        fprintf(inspection->fields, "%02x", octets[i]);
    fputc('\n', inspection->fields);
}

bool inspection_fail(struct inspection *inspection, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(inspection->error, sizeof(inspection->error), format, arguments);
    va_end(arguments);
    return false;
}

bool inspection_append(struct inspection *inspection, const uint8_t *octets, size_t length)
{
    if (length > inspection->capacity - inspection->reencoded_length)
        return inspection_fail(inspection, "the encoding is longer than the limit of %zu octets",
                               inspection->capacity);
    if (length > 0)
        memcpy(inspection->reencoded + inspection->reencoded_length, octets, length);
    inspection->reencoded_length += length;
    return true;
}
