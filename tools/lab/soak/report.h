/* What a soak shows when it is over. */
#ifndef TOOLS_LAB_SOAK_REPORT_H
#define TOOLS_LAB_SOAK_REPORT_H

#include "tools/lab/soak/seed.h"

struct soak_report {
    uint64_t first_seed;
    struct soak_totals totals;
    uint64_t violations;
    json_t *failures; /* of the first seeds that failed: {"seed", "violations"} */
};

/* Those that sent Relocation Required, whatever became of them. */
uint64_t soak_relocations(const struct soak_totals *totals);

void soak_report_text(const struct soak_report *report, FILE *out);
void soak_report_json(const struct soak_report *report, FILE *out);

#endif
