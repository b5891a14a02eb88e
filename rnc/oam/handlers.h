/* One function for each command in the table of commands.c. */
#ifndef RNC_OAM_HANDLERS_H
#define RNC_OAM_HANDLERS_H

#include "rnc/oam/state.h"

void oam_show_status(const struct oam_request *request);
void oam_show_memory(const struct oam_request *request);
void oam_show_links(const struct oam_request *request);
void oam_show_neighbours(const struct oam_request *request);
void oam_show_cells(const struct oam_request *request);
void oam_show_timers(const struct oam_request *request);
void oam_show_config(const struct oam_request *request);
void oam_show_counters(const struct oam_request *request);
void oam_show_relocations(const struct oam_request *request);
void oam_show_ues(const struct oam_request *request);
void oam_show_ue(const struct oam_request *request);

void oam_relocate(const struct oam_request *request);
void oam_cancel(const struct oam_request *request);
void oam_release(const struct oam_request *request);
void oam_switch(const struct oam_request *request);
void oam_drain(const struct oam_request *request);
void oam_undrain(const struct oam_request *request);

void oam_reload(const struct oam_request *request);
void oam_log_level(const struct oam_request *request);
void oam_trace_start(const struct oam_request *request);
void oam_trace_stop(const struct oam_request *request);
void oam_monitor(const struct oam_request *request);

/* All links are active, all Resets acknowledged and all radio streams up. */
bool oam_is_ready(const struct rnc *rnc);
bool oam_link_is_active(const struct rnc *rnc, unsigned link);

#endif
