/*
 * Numbered packets, counted where they enter and where they leave. Unlike the scenarios' ledger it
 * keeps nothing for each packet: it says whether a run was faultless, and not what went wrong.
 */
#ifndef TOOLS_BENCH_LEDGER_H
#define TOOLS_BENCH_LEDGER_H

#include "tools/lab/subscriber.h"
#include "tools/lab/world.h"

#define BENCH_MIN_PACKET 12

/* One direction of one RAB. */
struct bench_flow {
    uint32_t sent;
    uint32_t expected;
};

struct bench_ledger {
    uint64_t in_flight;
    uint64_t faults; /* arrivals that were damaged, misrouted, repeated or out of turn */
};

/* Writes the flow's next packet, of BENCH_MIN_PACKET to LAB_MAX_PACKET octets. */
void bench_ledger_issue(struct bench_ledger *ledger, struct bench_flow *flow, uint32_t ue,
                        uint8_t *packet, size_t length);

/* The UE that a packet says it is for, or UINT32_MAX. */
uint32_t bench_ledger_addressee(const uint8_t *packet, size_t length);

/* A packet has arrived at this UE's end of the flow. */
void bench_ledger_arrive(struct bench_ledger *ledger, struct bench_flow *flow, uint32_t ue,
                         const uint8_t *packet, size_t length);

static inline bool bench_ledger_is_clean(const struct bench_ledger *ledger)
{
    return ledger->in_flight == 0 && ledger->faults == 0;
}

#endif
