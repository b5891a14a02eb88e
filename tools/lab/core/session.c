/* Mobility management: sessions, security, and the NAS dialogue. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/lab/core/network.h"

struct core_session *core_session_create(struct core_node *node, struct lab_subscriber *ue)
{
    struct core_session *session = lab_alloc(sizeof(*session));

    session->node = node;
    session->ue = ue;
    session->keys = ue->keys[node->domain];
    session->handle =
        core_handle_take(&node->core->handles, (struct core_owner){.session = session});
    STAILQ_INIT(&session->held);
    LIST_INSERT_HEAD(&ue->core->sessions, session, of_ue);
    return session;
}

void core_session_destroy(struct core_session *session)
{
    struct core_node *node = session->node;
    struct lab_core_ue *ue = session->ue->core;

    core_packets_clear(&session->held);
    while (!LIST_EMPTY(&session->connections))
        core_iu_close(LIST_FIRST(&session->connections));
    gn_abandon(session, 0);
    if (ue->current[node->domain] == session)
        ue->current[node->domain] = NULL;
    core_handle_drop(&node->core->handles, session->handle);
    LIST_REMOVE(session, of_ue);
    free(session->arrival.container);
    free(session);
}

struct core_session *core_session_find(const struct core_node *node, uint32_t teid)
{
    struct core_session *session = core_handle_find(&node->core->handles, teid).session;

    return session && session->node == node ? session : NULL;
}

static bool is_needed(const struct core_session *session)
{
    return session == session->ue->core->current[session->node->domain] ||
           !LIST_EMPTY(&session->connections) || !LIST_EMPTY(&session->requests);
}

void core_session_review(struct core_session *session)
{
    struct lab_core *core = session->node->core;

    if (is_needed(session))
        return;
    if (core->idle_count == core->idle_capacity) {
        core->idle_capacity = 2 * core->idle_capacity + 16;
        core->idle = lab_realloc(core->idle, core->idle_capacity * sizeof(*core->idle));
    }
    core->idle[core->idle_count++] = session->handle;
    lab_timer_start(core->world, &core->sweep_timer, 0);
}

void core_sweep(struct lab_timer *timer)
{
    struct lab_core *core = LAB_OWNER(timer, struct lab_core, sweep_timer);

    while (core->idle_count > 0) {
        uint32_t handle = core->idle[--core->idle_count];
        struct core_session *session = core_handle_find(&core->handles, handle).session;

        if (session && !is_needed(session))
            core_session_destroy(session);
    }
    for (struct core_iu *iu = LIST_FIRST(&core->closed), *next; iu; iu = next) {
        next = LIST_NEXT(iu, of_node);
        free(iu);
    }
    LIST_INIT(&core->closed);
}

void core_session_make_current(struct core_session *session)
{
    struct lab_core_ue *ue = session->ue->core;
    enum domain domain = session->node->domain;
    struct core_session *before = ue->current[domain];

    ue->current[domain] = session;
    ue->excused[domain] = false;
    if (before)
        core_session_review(before);
}

/* ---- Security ---- */

void core_fill_security(const struct core_algorithms *algorithms, const uint8_t *key,
                        struct ranap_security *out)
{
    out->algorithm_count = algorithms->count;
    memcpy(out->algorithms, algorithms->items, algorithms->count);
    memcpy(out->key, key, RANAP_KEY_OCTETS);
}

void core_start_security(struct core_iu *iu)
{
    const struct core_session *session = iu->session;
    struct ranap_message message = {.type = RANAP_SECURITY_MODE_COMMAND};
    struct ranap_security_mode_command *command = &message.security_mode_command;

    iu->offered = iu->node->core->options.security;
    core_fill_security(&iu->offered.integrity, session->keys.ik, &command->integrity);
    core_fill_security(&iu->offered.encryption, session->keys.ck, &command->encryption);
    command->has_encryption = iu->offered.encryption.count > 0;
    command->key_status =
        session->ue->core->keys_used[iu->node->domain] ? RANAP_KEY_OLD : RANAP_KEY_NEW;
    /* The UE may take them into use even if its answer never gets here. */
    session->ue->core->keys_used[iu->node->domain] = true;
    iu->securing = true;
    core_await_answer(iu);
    core_iu_send(iu, &message);
}

void core_on_security_complete(struct core_iu *iu, const struct ranap_message *message)
{
    (void)message;
    iu->securing = false;
    iu->session->secured = true;
    core_await_answer(iu);
    core_session_advance(iu->session);
}

void core_on_security_reject(struct core_iu *iu, const struct ranap_message *message)
{
    iu->securing = false;
    core_await_answer(iu);
    /* During a relocation the next core_session_advance() tries again. */
    if (iu->has_first_nas &&
        message->security_mode_reject.cause != RANAP_CAUSE_RELOCATION_TRIGGERED)
        core_iu_release(iu, RANAP_CAUSE_NORMAL_RELEASE);
}

/* ---- NAS ---- */

void core_send_nas(struct core_iu *iu, const struct nas_message *nas)
{
    uint8_t pdu[NAS_MAX_OCTETS];
    const struct ranap_message message = {
        .type = RANAP_DIRECT_TRANSFER,
        .direct_transfer = {.nas_pdu = {pdu, nas_encode(nas, pdu)}, .has_sapi = true},
    };

    core_iu_send(iu, &message);
}

static void send_registration(struct core_iu *iu, enum nas_type type)
{
    struct nas_message accept = {
        .type = type,
        .p_tmsi = nas_p_tmsi(iu->node->self->nri, LAB_NRI_BITS, iu->session->ue->number),
        .rai = {.lac = iu->ran->lac, .rac = iu->ran->rac},
    };

    memcpy(accept.rai.plmn, core_plmn().octets, sizeof(accept.rai.plmn));
    core_send_nas(iu, &accept);
}

/* TS 23.060 6.9.2.2: C2 comes before the Accept, and C3 after it. */
static void accept_routeing_area(struct core_iu *iu)
{
    struct core_session *session = iu->session;
    const struct lab_node *self = iu->node->self;

    session->rau_waits = false;
    if (iu->node->core->options.draft_order) {
        core_note(session, self, self, "C2", "CAMEL-GPRS-Routing-Area-Update");
        send_registration(iu, NAS_RAU_ACCEPT);
        return;
    }
    core_note(session, self, self, "C2", "CAMEL_GPRS_Routeing_Area_Update_Session");
    core_note(session, self, self, "C2", "CAMEL_PS_Notification");
    send_registration(iu, NAS_RAU_ACCEPT);
    for (unsigned rab = 0; rab < LAB_MAX_RABS; rab++)
        if (session->pdps[rab].state == PDP_ACTIVE)
            core_note(session, self, self, "C3", "CAMEL_GPRS_Routeing_Area_Update_Context");
}

/* To a Service Request or a Paging Response, starting security is answer enough. */
static void answer_first_nas(struct core_iu *iu)
{
    iu->has_first_nas = false;
    if (iu->first_nas == NAS_ATTACH_REQUEST)
        send_registration(iu, NAS_ATTACH_ACCEPT);
    else if (iu->first_nas == NAS_RAU_REQUEST)
        iu->session->rau_waits = true;
    else if (iu->first_nas == NAS_CM_SERVICE_REQUEST)
        core_send_nas(iu, &(struct nas_message){.type = NAS_CM_SERVICE_ACCEPT});
}

/* Creates the PDP contexts that are missing. True if the wanted RABs can be set up now. */
static bool contexts_are_ready(struct core_session *session)
{
    if (session->node->domain == DOMAIN_CS)
        return true;
    for (unsigned rab = 0; rab < session->ue->rab_count; rab++)
        if ((session->wanted & rab_bit(rab)) && session->pdps[rab].state == PDP_NONE)
            core_pdp_create(session, rab);
    return !gn_awaits(session, GTPC_CREATE_PDP_REQUEST);
}

void core_session_advance(struct core_session *session)
{
    struct core_iu *iu = session->serving;

    if (!iu || iu->state != IU_SERVING || iu->securing || iu->ran->kind != LAB_NODE_RNC)
        return;
    if (iu->has_first_nas && !session->secured &&
        session->node->core->options.security.integrity.count > 0) {
        core_start_security(iu);
        return;
    }
    if (iu->has_first_nas)
        answer_first_nas(iu);
    if (session->rau_waits && !gn_awaits(session, GTPC_UPDATE_PDP_REQUEST))
        accept_routeing_area(iu);
    if (session->wanted && contexts_are_ready(session)) {
        core_assign(iu, session->wanted & (rab_set)~iu->active, 0);
        session->wanted = 0;
    }
}

struct lab_subscriber *core_identify(const struct lab_world *world, const struct nas_message *nas)
{
    if (nas->imsi[0] != '\0')
        return lab_subscriber_by_imsi(world, nas->imsi);
    return lab_subscriber(world, nas_p_tmsi_serial(nas->p_tmsi));
}

/* The UE has come in from idle mode, so what it had before is over. */
static struct core_session *register_ue(struct core_node *node, struct lab_subscriber *ue)
{
    struct core_session *session = ue->core->current[node->domain];

    if (session && session->serving)
        core_iu_release(session->serving, RANAP_CAUSE_NORMAL_RELEASE);
    if (!session || session->node != node || session->departure.ggsn_in_doubt)
        session = core_session_create(node, ue);
    core_session_make_current(session);
    core_gsm_deliver_held(session);
    session->bss = NULL;
    session->secured = false;
    session->wanted = 0;
    for (unsigned rab = 0; rab < ue->rab_count; rab++)
        if (ue->rabs[rab].domain == node->domain)
            session->wanted |= rab_bit(rab);
    return session;
}

void core_on_initial_ue(struct core_iu *iu, const struct ranap_message *message)
{
    const struct ranap_initial_ue_message *initial = &message->initial_ue_message;
    struct ranap_message common_id = {.type = RANAP_COMMON_ID};
    struct lab_subscriber *ue = NULL;
    struct nas_message nas;

    iu->connection_id = initial->connection_id;
    if (nas_decode(initial->nas_pdu.data, initial->nas_pdu.length, &nas))
        ue = core_identify(iu->node->world, &nas);
    if (!ue || !ue->core) {
        lab_violation(iu->node->world, NULL, "the InitialUE-Message from %s names no subscriber",
                      iu->ran->name);
        core_iu_release(iu, RANAP_CAUSE_NORMAL_RELEASE);
        return;
    }
    core_check_node_choice(iu, ue, &nas);

    struct core_session *session = register_ue(iu->node, ue);
    core_iu_join(iu, session);
    core_iu_enter(iu, IU_SERVING);
    session->serving = session->downlink = iu;
    iu->has_first_nas = true;
    iu->first_nas = nas.type;

    snprintf(common_id.common_id.imsi, sizeof(common_id.common_id.imsi), "%s", ue->imsi);
    core_iu_send(iu, &common_id);
    core_session_advance(session);
}

static void on_session_management(struct core_iu *iu, const struct nas_message *request)
{
    struct core_session *session = iu->session;
    int rab = core_rab_index(session->ue, request->nsapi);
    struct nas_message accept = {.type = NAS_ACTIVATE_PDP_ACCEPT, .nsapi = request->nsapi};

    if (rab < 0)
        return;
    if (request->type == NAS_ACTIVATE_PDP_REQUEST) {
        memcpy(accept.pdp_address, session->ue->address.octets, sizeof(accept.pdp_address));
        core_send_nas(iu, &accept);
        session->wanted |= rab_bit((unsigned)rab) & (rab_set)~iu->requested;
        return;
    }
    accept.type = NAS_DEACTIVATE_PDP_ACCEPT;
    core_send_nas(iu, &accept);
    core_assign(iu, 0, iu->active & rab_bit((unsigned)rab));
    core_pdp_delete(session, (unsigned)rab);
}

void core_on_direct_transfer(struct core_iu *iu, const struct ranap_message *message)
{
    struct per_octets pdu = message->direct_transfer.nas_pdu;
    struct nas_message nas;

    lab_count(iu->node->world, "core.nas_received", 1);
    if (!nas_decode(pdu.data, pdu.length, &nas))
        return;
    if (nas.type == NAS_RAU_REQUEST)
        iu->session->rau_waits = true;
    else if (nas.type == NAS_ACTIVATE_PDP_REQUEST || nas.type == NAS_DEACTIVATE_PDP_REQUEST)
        on_session_management(iu, &nas);
    core_session_advance(iu->session);
}
