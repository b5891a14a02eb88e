/* A token bucket. */
#ifndef RNC_BASE_RATE_H
#define RNC_BASE_RATE_H

#include <stdbool.h>
#include <stdint.h>

/* All zeros is a full bucket. */
struct rate {
    uint64_t full_at_ns;
};

/* Takes a token if there is one. They come `per_s` a second, and `burst` may gather. */
static inline bool rate_allow(struct rate *rate, uint32_t per_s, uint32_t burst, uint64_t now_us)
{
    if (per_s == 0)
        return false;
    const uint64_t now_ns = now_us * 1000;
    const uint64_t cost_ns = 1000000000U / per_s;
    const uint64_t full_at_ns = (rate->full_at_ns > now_ns ? rate->full_at_ns : now_ns) + cost_ns;

    if (full_at_ns > now_ns + cost_ns * burst)
        return false;
    rate->full_at_ns = full_at_ns;
    return true;
}

#endif
