/* `rnc-lab bench`: real rncd processes against a bare UDP relay. See docs/performance.md. */
#ifndef TOOLS_BENCH_BENCH_H
#define TOOLS_BENCH_BENCH_H

#include <stdbool.h>
#include <stdint.h>

#include "rnc/io/sctp.h"

#define BENCH_MIN_UES 200
#define BENCH_MAX_UES 100000

struct bench_options {
    bool quick;
    bool json;
    bool lose;        /* the generator drops a packet of each run, so that none may count */
    uint32_t ues;     /* the large population, to which all else is scaled; 0 for the most */
    const char *only; /* the name of one part, or NULL */
    enum sctp_backend sctp;
};

/* Measures, prints, and returns the exit status. A target that is missed is no failure. */
int bench_run(const struct bench_options *options);

/* The same from a command line whose first word is "bench". */
int bench_main(int argc, char **argv);

#endif
