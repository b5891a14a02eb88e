#include "tools/lab/bench/ledger.h"

#include <string.h>

#define PATTERN_STARTS 251

struct heading {
    uint32_t ue, number, length;
};
_Static_assert(sizeof(struct heading) == BENCH_MIN_PACKET, "the heading is the least packet");

/* The rest of a packet is a stretch of noise that its heading chooses. */
static const uint8_t *filling_for(const struct heading *heading)
{
    static uint8_t noise[PATTERN_STARTS + LAB_MAX_PACKET];
    static uint32_t state;

    for (size_t i = state ? sizeof(noise) : 0; i < sizeof(noise); i++) {
        state = state * 1664525 + 1013904223;
        noise[i] = (uint8_t)(state >> 24);
    }
    return noise + (heading->ue * 31 + heading->number) % PATTERN_STARTS;
}

void bench_ledger_issue(struct bench_ledger *ledger, struct bench_flow *flow, uint32_t ue,
                        uint8_t *packet, size_t length)
{
    const struct heading heading = {ue, flow->sent++, (uint32_t)length};

    memcpy(packet, &heading, sizeof(heading));
    memcpy(packet + sizeof(heading), filling_for(&heading), length - sizeof(heading));
    ledger->in_flight++;
}

uint32_t bench_ledger_addressee(const uint8_t *packet, size_t length)
{
    struct heading heading = {.ue = UINT32_MAX};

    if (length >= sizeof(heading))
        memcpy(&heading, packet, sizeof(heading));
    return heading.ue;
}

void bench_ledger_arrive(struct bench_ledger *ledger, struct bench_flow *flow, uint32_t ue,
                         const uint8_t *packet, size_t length)
{
    const struct heading due = {ue, flow->expected, (uint32_t)length};

    if (flow->expected == flow->sent || length < sizeof(due) || length > LAB_MAX_PACKET ||
        memcmp(packet, &due, sizeof(due)) != 0 ||
        memcmp(packet + sizeof(due), filling_for(&due), length - sizeof(due)) != 0) {
        ledger->faults++;
        return;
    }
    flow->expected++;
    ledger->in_flight--;
}
