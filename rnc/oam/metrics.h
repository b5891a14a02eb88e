/* The Prometheus page itself comes from rnc_write_metrics(), in rnc/oam/host.h. */
#ifndef RNC_OAM_METRICS_H
#define RNC_OAM_METRICS_H

#include <stdio.h>

/* The manual's table of the metrics that are not plain counters, in Markdown. */
void metrics_print_reference(FILE *out);

#endif
