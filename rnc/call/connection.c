#include "rnc/call/connection.h"

#include "rnc/call/security.h"
#include "rnc/call/uu.h"
#include "rnc/reloc/source.h"

#define REJECT_WAIT_S 5

void connection_request(struct rnc *rnc, uint8_t worker, const struct config_cell *cell,
                        const struct rrc_connection_request *request)
{
    struct ue *ue = rnc->draining ? NULL : ue_create(rnc, UE_SERVING, false);

    if (ue == NULL) {
        COUNT(rnc, RRC_REJECTS);
        uu_broadcast(
            rnc, worker, cell->id,
            &(struct rrc_message){
                .type = RRC_CONNECTION_REJECT,
                .connection_reject = {request->identity, RRC_REJECT_CONGESTION, REJECT_WAIT_S},
            });
        return;
    }
    struct rrc_message setup = {
        .type = RRC_CONNECTION_SETUP,
        .transaction = ue_begin(ue, PROCEDURE_CONNECTION_SETUP),
        .connection_setup = {.identity = request->identity,
                             .u_rnti = ue->u_rnti,
                             .state = RRC_CELL_DCH},
    };
    ue->cell = cell;
    ue->state = RRC_CELL_DCH;
    ue->serving_since_us = rnc_now(rnc);
    uu_add_first_link(ue, &setup.connection_setup.radio);
    uu_establish_srbs(ue);
    uu_broadcast(rnc, ue->worker, cell->id, &setup);
    ue_guard(ue);
}

void connection_completed(struct ue *ue, const struct rrc_message *complete)
{
    const struct rrc_connection_setup_complete *body = &complete->connection_setup_complete;

    COUNT(ue->rnc, RRC_CONNECTIONS);
    security_note_start(ue, &body->start);
    ue->knows_capability = body->has_capability;
    ue->capability = body->capability;
    ue_end(ue);
}

void connection_ask_capability(struct ue *ue)
{
    uu_send(ue, SRB_AM,
            &(struct rrc_message){.type = RRC_UE_CAPABILITY_ENQUIRY,
                                  .transaction = ue_begin(ue, PROCEDURE_CAPABILITY),
                                  .capability_enquiry.gsm = true});
}

/* A UE may also send this unasked. */
void connection_take_capability(struct ue *ue, const struct rrc_message *information)
{
    const struct rrc_capability_information *body = &information->capability_information;

    if (ue->role != UE_SERVING)
        return;
    if (body->has_capability) {
        ue->capability = body->capability;
    } else if (body->capability.has_classmarks) {
        ue->capability.has_classmarks = true;
        ue->capability.classmarks = body->capability.classmarks;
    }
    ue->knows_capability = true;
    if (ue->procedure.kind == PROCEDURE_CAPABILITY)
        ue_end(ue);
    /* The next COUNT-I of this bearer belongs to a relocation's target, or to a change of key. */
    if (!source_is_under_way(ue) && ue->procedure.kind != PROCEDURE_SECURITY_MODE)
        uu_send(ue, SRB_AM,
                &(struct rrc_message){.type = RRC_UE_CAPABILITY_INFORMATION_CONFIRM,
                                      .transaction = information->transaction});
}
