/* Samples and their medians, and the list of failures. */
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "tools/lab/bench/session.h"
#include "tools/lab/world/state.h"

struct ip_address bench_address(const struct bench *bench, unsigned host)
{
    struct ip_address address = bench->sandbox.network;

    address.octets[address.length - 1] = (uint8_t)host;
    return address;
}

void bench_fail(struct bench *bench, const char *format, ...)
{
    char sentence[LAB_SENTENCE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(sentence, sizeof(sentence), format, arguments);
    va_end(arguments);
    if (!bench_failed(bench))
        lab_violation(bench->world, NULL, "%s", sentence);
}

bool bench_failed(const struct bench *bench)
{
    return lab_failed(bench->world);
}

void bench_note(struct bench *bench, double value, const char *format, ...)
{
    char figure[64];
    va_list arguments;

    if (!isfinite(value) || bench_failed(bench))
        return;
    va_start(arguments, format);
    vsnprintf(figure, sizeof(figure), format, arguments);
    va_end(arguments);
    if (!json_object_get(bench->samples, figure))
        json_object_set_new(bench->samples, figure, json_array());
    json_array_append_new(json_object_get(bench->samples, figure), json_real(value));
}

static int ascending(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;

    return (a > b) - (a < b);
}

double bench_percentile(double *values, size_t count, unsigned percent)
{
    if (count == 0)
        return NAN;
    qsort(values, count, sizeof(*values), ascending);
    return values[(count * percent + 99) / 100 - 1];
}

double bench_median(const struct bench *bench, const char *figure)
{
    const json_t *samples = json_object_get(bench->samples, figure);
    const size_t count = json_array_size(samples);
    double *values = lab_alloc((count + 1) * sizeof(*values));

    for (size_t i = 0; i < count; i++)
        values[i] = json_real_value(json_array_get(samples, i));
    double median = bench_percentile(values, count, 50);
    if (count > 0 && count % 2 == 0)
        median = (median + values[count / 2]) / 2;
    free(values);
    return median;
}
