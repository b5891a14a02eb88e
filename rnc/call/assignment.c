#include "rnc/call/assignment.h"

#include <stdlib.h>

#include "rnc/call/uu.h"
#include "rnc/mobility/state.h"

/* The RABs that it is setting up are those of the UE that do not serve yet. */
struct assignment {
    enum domain domain;
    uint32_t sccp;
    struct ranap_rab_assignment_response response;
};

static void list_cause(struct ranap_rab_cause_list *list, uint8_t rab_id, enum ranap_cause cause)
{
    if (list->count < RANAP_MAX_RABS)
        list->items[list->count++] = (struct ranap_rab_cause){rab_id, cause};
}

static void list_endpoint(struct ranap_rab_endpoint_list *list, const struct rab *rab, bool is_new)
{
    if (list->count < RANAP_MAX_RABS)
        list->items[list->count++] = (struct ranap_rab_endpoint){
            .rab_id = rab->id, .has_transport = is_new, .transport = rab->local};
}

void assignment_refuse(struct iu *iu, const struct ranap_message *message, enum ranap_cause cause)
{
    const struct ranap_rab_assignment_request *request = &message->rab_assignment_request;
    struct ranap_message reply = {.type = RANAP_RAB_ASSIGNMENT_RESPONSE};

    for (size_t i = 0; i < request->setup.count; i++)
        list_cause(&reply.rab_assignment_response.failed, request->setup.items[i].rab_id, cause);
    for (size_t i = 0; i < request->release.count; i++)
        list_cause(&reply.rab_assignment_response.release_failed, request->release.items[i].rab_id,
                   cause);
    iu_send(iu, &reply);
}

static void take_release(struct ue *ue, struct assignment *assignment, uint8_t rab_id)
{
    struct ranap_rab_assignment_response *response = &assignment->response;
    struct rab *rab = rab_find(ue, assignment->domain, rab_id);

    if (rab == NULL) {
        list_cause(&response->release_failed, rab_id, RANAP_CAUSE_INVALID_RAB_ID);
        return;
    }
    struct ranap_rab_report *report = &response->released.items[response->released.count++];
    rab_report(rab, report);
    /* 8.2.2: the GTP numbers only where UTRAN has asked for the release. */
    if (!rab->release_requested)
        report->numbers = (struct ranap_sequence_numbers){0};
    rab_release(rab);
}

static void take_setup(struct ue *ue, struct assignment *assignment,
                       const struct ranap_rab_setup *setup)
{
    struct rab *rab = rab_find(ue, assignment->domain, setup->rab_id);
    enum ranap_cause cause;

    if (rab == NULL)
        cause = rab_create(ue, assignment->domain, setup, NULL, &rab);
    else if (!rab->serving)
        cause = RANAP_CAUSE_INVALID_RAB_ID; /* twice in one request */
    else if ((cause = rab_modify(rab, setup)) == RANAP_CAUSE_NONE)
        list_endpoint(&assignment->response.setup, rab, setup->has_transport);

    if (cause != RANAP_CAUSE_NONE) {
        ue_log(ue, LOG_LEVEL_INFO, "RAB %u is refused: %s", setup->rab_id, ranap_cause_name(cause));
        list_cause(&assignment->response.failed, setup->rab_id, cause);
    }
}

void assignment_request(struct iu *iu, const struct ranap_message *message)
{
    const struct ranap_rab_assignment_request *request = &message->rab_assignment_request;
    struct ue *ue = iu->ue;
    struct assignment *assignment = rnc_allocate(ue->rnc, sizeof *assignment);

    if (assignment == NULL) {
        assignment_refuse(iu, message, RANAP_CAUSE_NO_RESOURCE_AVAILABLE);
        return;
    }
    assignment->domain = iu_domain(iu);
    assignment->sccp = iu->sccp;
    ue->procedure.assignment = assignment;
    for (size_t i = 0; i < request->release.count; i++)
        take_release(ue, assignment, request->release.items[i].rab_id);
    for (size_t i = 0; i < request->setup.count; i++)
        take_setup(ue, assignment, &request->setup.items[i]);
    ue_touch(ue);
}

static void respond(struct ue *ue)
{
    struct assignment *assignment = ue->procedure.assignment;
    struct iu *iu = ue_same_iu(ue, assignment->domain, assignment->sccp);

    if (iu != NULL)
        iu_send(iu, &(struct ranap_message){.type = RANAP_RAB_ASSIGNMENT_RESPONSE,
                                            .rab_assignment_response = assignment->response});
    ue->procedure.assignment = NULL;
    free(assignment);
}

static void fail_rab(struct rab *rab, enum ranap_cause cause)
{
    list_cause(&rab->ue->procedure.assignment->response.failed, rab->id, cause);
    rab_free(rab);
}

static void fail_new_rabs(struct ue *ue, enum ranap_cause cause)
{
    for (struct rab *rab = ue->rabs, *next; rab != NULL; rab = next) {
        next = rab->next;
        if (!rab->serving)
            fail_rab(rab, cause);
    }
}

void assignment_abandon(struct ue *ue)
{
    if (ue->procedure.assignment == NULL)
        return;
    /* RLC may yet deliver Radio Bearer Setup, or may have done so. */
    FOR_EACH_RAB (rab, ue)
        if (!rab->serving && ue->procedure.kind == PROCEDURE_BEARER_SETUP)
            rab_mark_stale(ue, &rab->radio);
    fail_new_rabs(ue, RANAP_CAUSE_FAILURE_IN_THE_RADIO_INTERFACE_PROCEDURE);
    respond(ue);
}

static void user_plane_timed_out(struct ue *ue)
{
    fail_new_rabs(ue, RANAP_CAUSE_IU_UP_FAILURE);
    ue_end(ue);
}

void assignment_user_plane_result(struct rab *rab, bool ready)
{
    struct ue *ue = rab->ue;

    if (ue->procedure.assignment == NULL)
        return;
    if (!ready)
        fail_rab(rab, RANAP_CAUSE_RNC_UNABLE_TO_ESTABLISH_ALL_RFCS);
    if (ue->procedure.kind == PROCEDURE_USER_PLANE_INIT)
        ue_end(ue);
}

void assignment_continue(struct ue *ue)
{
    struct rrc_message message = {.type = RRC_RADIO_BEARER_SETUP};
    struct rrc_reconfiguration *setup = &message.reconfiguration;

    FOR_EACH_RAB (rab, ue) {
        if (rab->initialising) {
            ue_begin_timed(ue, PROCEDURE_USER_PLANE_INIT, T_RRC, user_plane_timed_out);
            return;
        }
        if (!rab->serving)
            setup->rabs[setup->rab_count++] = rab->radio;
    }
    if (setup->rab_count == 0) {
        respond(ue);
        return;
    }
    /* Speech needs a dedicated channel. */
    ue->procedure.new_state = ue_has_speech(ue) ? RRC_CELL_DCH : ue->state;
    state_prepare(ue, ue->procedure.new_state, setup);
    message.transaction = ue_begin(ue, PROCEDURE_BEARER_SETUP);
    uu_send(ue, SRB_AM, &message);
}

void assignment_setup_answered(struct ue *ue, const struct rrc_message *answer)
{
    struct assignment *assignment = ue->procedure.assignment;
    uint32_t *start = &ue->security.start[assignment->domain];

    ue_end(ue);
    if (answer->type != RRC_RADIO_BEARER_SETUP_COMPLETE) {
        fail_new_rabs(ue, RANAP_CAUSE_FAILURE_IN_THE_RADIO_INTERFACE_PROCEDURE);
        state_enter(ue, ue->state);
        return;
    }
    if (answer->complete.has_start_value)
        *start = answer->complete.start_value;
    if (ue->procedure.new_state != ue->state)
        state_enter(ue, ue->procedure.new_state);
    FOR_EACH_RAB (rab, ue) {
        if (rab->serving)
            continue;
        rab_serve(rab, &(struct bearer_start){.hfn = {*start, *start, 0}, .numbers = rab->numbers});
        list_endpoint(&assignment->response.setup, rab, true);
    }
}

void assignment_release_stale_bearers(struct ue *ue)
{
    struct rrc_message message = {.type = RRC_RADIO_BEARER_RELEASE};

    message.reconfiguration.state = ue->state;
    uu_list_released_rbs(ue->stale_rbs, &message.reconfiguration);
    ue->procedure.released_rbs = ue->stale_rbs;
    message.transaction = ue_begin(ue, PROCEDURE_BEARER_RELEASE);
    uu_send(ue, SRB_AM, &message);
}

/* Our side of those bearers is gone whatever the UE says. */
void assignment_release_answered(struct ue *ue, const struct rrc_message *answer)
{
    if (answer->type != RRC_RADIO_BEARER_RELEASE_COMPLETE)
        ue_log(ue, LOG_LEVEL_WARNING, "it will not release its radio bearers");
    ue->stale_rbs &= ~ue->procedure.released_rbs;
    ue_end(ue);
}
