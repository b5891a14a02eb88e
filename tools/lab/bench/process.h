/* What the kernel says of a process, and where it lets the process run. */
#ifndef TOOLS_BENCH_PROCESS_H
#define TOOLS_BENCH_PROCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

enum bench_placement {
    /* The scheduler's choice: a process runs as soon as it has input, on any core. */
    BENCH_ANY_CORE,
    /*
     * All share one core, and none pre-empts another on waking. A burst is then whole in the socket
     * before its reader starts, however fast the reader is, as it is in a daemon at full load.
     */
    BENCH_IN_TURN,
};

uint64_t bench_now_ns(void);

/* User and system time, of all its threads. */
uint64_t bench_cpu_ns(pid_t process);
uint64_t bench_resident_bytes(pid_t process);

/* Applies to every thread that it has. False, with errno, if the kernel refuses. */
bool bench_place(pid_t process, enum bench_placement placement);

/* The model name, or "unknown". */
void bench_processor_name(char *name, size_t size);

#endif
