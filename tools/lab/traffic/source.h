/* Offers one flow's packets at the far end: at a steady rate, and in paced bursts. */
#ifndef TOOLS_LAB_TRAFFIC_SOURCE_H
#define TOOLS_LAB_TRAFFIC_SOURCE_H

#include "tools/lab/world.h"

struct lab_source {
    struct lab_world *world;
    struct lab_subscriber *ue;
    uint8_t rab;
    enum lab_direction direction;

    struct lab_timer timer;
    uint64_t interval_us; /* 0 while it is stopped */
    uint64_t due_us;
    uint16_t length;

    struct lab_timer burst_timer;
    uint64_t burst_interval_us;
    uint64_t burst_due_us;
    uint32_t burst_left;
    uint16_t burst_length;
};

void lab_source_init(struct lab_source *source, struct lab_world *world, struct lab_subscriber *ue,
                     unsigned rab, enum lab_direction direction);
/* A rate of 0 stops it. Speech has its own rate and length, whatever is asked. */
void lab_source_set_rate(struct lab_source *source, uint32_t per_second, uint16_t length);
void lab_source_burst(struct lab_source *source, uint32_t count, uint16_t length,
                      uint64_t interval_us);
/* Stops both. */
void lab_source_stop(struct lab_source *source);

#endif
