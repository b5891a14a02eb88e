/* What the engine tells OAM. None of these may change a context: act in oam_run(). */
#ifndef RNC_OAM_OAM_H
#define RNC_OAM_OAM_H

#include "rnc/reloc/reloc.h"

/* Null if memory is short. */
struct oam *oam_create(struct rnc *rnc);
void oam_destroy(struct oam *oam);

/* Called from rnc_run(), for work that OAM does in slices. Returns its next deadline. */
uint64_t oam_run(struct oam *oam);

/* Once for every relocation, in either direction. The record is valid during the call alone. */
void oam_relocation_ended(struct oam *oam, const struct relocation *relocation);

/* The end of a state_switch(). `error` is null if the UE is in the new state. */
void oam_switch_ended(struct oam *oam, uint64_t ticket, const char *error);

/* Every log line, whatever the log level, while oam_is_monitored(). */
bool oam_is_monitored(const struct oam *oam, enum log_level level);
void oam_event(struct oam *oam, enum log_level level, const char *line);

#endif
