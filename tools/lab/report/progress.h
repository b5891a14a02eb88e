/* One line on a terminal that shows how far a long run has got. */
#ifndef TOOLS_LAB_REPORT_PROGRESS_H
#define TOOLS_LAB_REPORT_PROGRESS_H

#include "tools/lab/script/script.h"

struct lab_progress {
    struct lab_watcher watcher;
    const struct lab_script *script;
    uint64_t began_ms, next_ms; /* by the wall clock, in both worlds */
    bool on_screen;
};

/* It draws nothing unless standard error is a terminal and the run is not verbose. */
void lab_progress_start(struct lab_progress *progress, const struct lab_script *script);

#endif
