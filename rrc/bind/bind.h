/*
 * How the structs of rrc.h and container.h map to the schema. Each function serves both encoding
 * and decoding (see rrc/tree/tree.h).
 */
#ifndef RRC_BIND_BIND_H
#define RRC_BIND_BIND_H

#include "rrc/container.h"
#include "rrc/tree/tree.h"

#define RRC_LENGTH_OF(array) (sizeof(array) / sizeof((array)[0]))

/* A paging cycle of 2^7 frames, for UTRAN and for the core. */
#define RRC_DRX_COEFFICIENT 7

/* ---- Information elements. `node` is the element; `ies` is the SEQUENCE that holds several ----
 */

/* identity.c */
void rrc_bind_u_rnti(struct rrc_node node, uint32_t *u_rnti);
void rrc_bind_initial_identity(struct rrc_node node, struct rrc_ue_identity *identity);
void rrc_bind_paged_identity(struct rrc_node node, struct rrc_ue_identity *identity);
void rrc_bind_cn_info(struct rrc_node ies, struct rrc_cn_info *info);

/* security.c */
void rrc_bind_start_list(struct rrc_node node, struct rrc_start_list *list);
void rrc_bind_security_capability(struct rrc_node node, struct rrc_security_capability *capability);
void rrc_bind_integrity_activation(struct rrc_node parent, const char *path,
                                   struct rrc_integrity_activation *activation);
void rrc_bind_integrity_mode(struct rrc_node ies, bool *present, struct rrc_integrity_mode *mode);
void rrc_bind_ciphering_mode(struct rrc_node ies, bool *present, struct rrc_ciphering_mode *mode);

/* Whether either mode, where it is not NULL, names an algorithm that R99 does not know. */
bool rrc_needs_release_7(const struct rrc_integrity_mode *integrity,
                         const struct rrc_ciphering_mode *ciphering);

/* capability.c */
void rrc_bind_radio_capability(struct rrc_node node, struct rrc_ue_capability *capability);
void rrc_bind_classmarks(struct rrc_node ies, struct rrc_ue_capability *capability);

/* bearer.c */
void rrc_fill_srbs(struct rrc_node ies);
void rrc_bind_rab_info(struct rrc_node node, struct rrc_rab *rab);
void rrc_bind_rabs(struct rrc_node ies, struct rrc_rab rabs[RRC_MAX_RABS], uint8_t *count);
void rrc_bind_pdcp_sns(struct rrc_node counter_sync, struct rrc_pdcp_sn_list *list);

/* transport.c: the DCHs of the SRBs and of these RABs, and their combinations. */
void rrc_fill_transport_channels(struct rrc_node ies, const struct rrc_rab *rabs, size_t count);

/* physical.c */
void rrc_bind_radio(struct rrc_node ies, struct rrc_radio *radio, enum rrc_state state);
void rrc_fill_downlink_dpch(struct rrc_node node);

/* form.c */
void rrc_bind_failure_cause(struct rrc_node node, struct rrc_failure *failure);
void rrc_bind_transaction(struct rrc_node ies, struct rrc_message *message);

/*
 * A downlink message is a choice of forms. These bind its transaction, and its U-RNTI where a CCCH
 * form has one, and return its IEs. Reading takes whichever form is there.
 */
struct rrc_node rrc_bind_form(struct rrc_node node, struct rrc_message *message, bool release_7,
                              uint32_t *u_rnti);
struct rrc_node rrc_bind_r99_form(struct rrc_node node, struct rrc_message *message);

/* ---- Messages ---- */

typedef void rrc_message_binder(struct rrc_node node, struct rrc_message *message);

/* connection.c */
rrc_message_binder rrc_bind_connection_request, rrc_bind_connection_setup,
    rrc_bind_connection_reject, rrc_bind_connection_setup_complete, rrc_bind_connection_release,
    rrc_bind_capability_enquiry, rrc_bind_capability_information, rrc_bind_capability_confirm,
    rrc_bind_status;

/* nas.c */
rrc_message_binder rrc_bind_initial_transfer, rrc_bind_uplink_transfer, rrc_bind_downlink_transfer,
    rrc_bind_signalling_release, rrc_bind_signalling_release_indication, rrc_bind_paging_type1,
    rrc_bind_paging_type2;

/* security.c */
rrc_message_binder rrc_bind_security_mode_command, rrc_bind_security_mode_complete;

/* reconfiguration.c */
rrc_message_binder rrc_bind_reconfiguration, rrc_bind_complete, rrc_bind_failure;

/* mobility.c */
rrc_message_binder rrc_bind_cell_update, rrc_bind_ura_update, rrc_bind_active_set_update,
    rrc_bind_handover_from_utran, rrc_bind_handover_from_utran_failure, rrc_bind_handover_to_utran,
    rrc_bind_handover_to_utran_complete;

/* measurement.c */
rrc_message_binder rrc_bind_measurement_report;

/* ---- Containers. `node` is the R99 form ---- */

void rrc_bind_relocation_info(struct rrc_node node, struct rrc_relocation_info *info);
void rrc_bind_inter_rat_info(struct rrc_node node, struct rrc_inter_rat_info *info);

/* ---- rrc.c ---- */

/* The type of the message that a channel's tree holds, even if decoding it failed. */
enum rrc_message_type rrc_message_type_in(const struct rrc_tree *tree, enum rrc_channel channel);

#endif
