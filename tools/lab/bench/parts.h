/* The parts of the benchmark. Each opens its own rigs, and leaves its figures in the session. */
#ifndef TOOLS_BENCH_PARTS_H
#define TOOLS_BENCH_PARTS_H

#include "tools/lab/bench/rig.h"

/* Relocations that are ordered together: as many as the packets that the relay takes together. */
#define BENCH_BATCH 32

/* packets.c */
void bench_packets(struct bench *bench);
void bench_workers(struct bench *bench);
void bench_scale(struct bench *bench); /* and memory */

/* relocations.c */
void bench_relocation_cost(struct bench *bench);
void bench_gap(struct bench *bench);
void bench_drain(struct bench *bench);
bench_step bench_ue_hand_over;

#endif
