/* What the scenario's verbs do. Their patterns, and so their arguments, are in verbs.c. */
#ifndef TOOLS_LAB_CORE_VERBS_H
#define TOOLS_LAB_CORE_VERBS_H

#include "tools/lab/core/network.h"

/* actions.c: things that the core does at once */
void core_verb_page(const struct lab_step *step);
void core_verb_page_from(const struct lab_step *step);
void core_verb_send_nas(const struct lab_step *step);
void core_verb_secure(const struct lab_step *step);
void core_verb_set_up_rab(const struct lab_step *step);
void core_verb_modify_rab(const struct lab_step *step);
void core_verb_release_rab(const struct lab_step *step);
void core_verb_ask_volume(const struct lab_step *step);
void core_verb_ask_location(const struct lab_step *step);
void core_verb_ask_contexts(const struct lab_step *step);
void core_verb_release(const struct lab_step *step);
void core_verb_reset_resource(const struct lab_step *step);
void core_verb_drop_connection(const struct lab_step *step);
void core_verb_reset(const struct lab_step *step);
void core_verb_echo(const struct lab_step *step);
void core_verb_stray_packet(const struct lab_step *step);
void core_verb_raw_connectionless(const struct lab_step *step);
void core_verb_raw(const struct lab_step *step);
void core_verb_unknown_procedure(const struct lab_step *step);
void core_verb_crash(const struct lab_step *step);
void core_verb_restart(const struct lab_step *step);
void core_verb_expect_node(const struct lab_step *step);

/* And what they wait for. */
bool core_verb_reset_is_acknowledged(const struct lab_step *step);
bool core_verb_echo_is_answered(const struct lab_step *step);
bool core_verb_stray_is_answered(const struct lab_step *step);

#endif
