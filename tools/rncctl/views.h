/* How each command's answer looks to a person. */
#ifndef TOOLS_RNCCTL_VIEWS_H
#define TOOLS_RNCCTL_VIEWS_H

#include "tools/rncctl/command.h"

#define CTL_UE_COLUMNS "imsi role rrc_state cell_rnc cell domains rab_count relocating"

void ctl_print_status(const struct ctl_call *call, const json_t *answer);
void ctl_print_memory(const struct ctl_call *call, const json_t *answer);
void ctl_print_links(const struct ctl_call *call, const json_t *answer);
void ctl_print_neighbours(const struct ctl_call *call, const json_t *answer);
void ctl_print_cells(const struct ctl_call *call, const json_t *answer);
void ctl_print_ue(const struct ctl_call *call, const json_t *answer);
void ctl_print_relocations(const struct ctl_call *call, const json_t *answer);
void ctl_print_counters(const struct ctl_call *call, const json_t *answer);
void ctl_print_timers(const struct ctl_call *call, const json_t *answer);
void ctl_print_config(const struct ctl_call *call, const json_t *answer);
void ctl_print_relocated(const struct ctl_call *call, const json_t *answer);
void ctl_print_cancelled(const struct ctl_call *call, const json_t *answer);
void ctl_print_released(const struct ctl_call *call, const json_t *answer);
void ctl_print_switched(const struct ctl_call *call, const json_t *answer);
void ctl_print_undrained(const struct ctl_call *call, const json_t *answer);
void ctl_print_reloaded(const struct ctl_call *call, const json_t *answer);
void ctl_print_level(const struct ctl_call *call, const json_t *answer);
void ctl_print_trace_started(const struct ctl_call *call, const json_t *answer);
void ctl_print_trace_stopped(const struct ctl_call *call, const json_t *answer);

/* These take more than one message from the daemon; they are in streams.c. */
enum ctl_status ctl_list_ues(struct ctl_call *call);
enum ctl_status ctl_show_ue(struct ctl_call *call);
enum ctl_status ctl_drain(struct ctl_call *call);
enum ctl_status ctl_monitor(struct ctl_call *call);

#endif
