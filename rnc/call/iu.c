/* The life of an Iu signalling connection (TS 25.410 4.5.1.1). */
#include "rnc/call/iu.h"

#include <stdlib.h>
#include <string.h>

#include "rnc/call/release.h"
#include "rnc/signalling.h"

static uint64_t id_key(const struct core *core, uint32_t connection_id)
{
    return (uint64_t)(core - core->rnc->cores) << 32 | connection_id;
}

struct iu *iu_find(const struct core *core, uint32_t connection_id)
{
    struct index_node *node = index_find(&core->rnc->by_connection_id, id_key(core, connection_id));

    return node != NULL ? OWNER_OF(node, struct iu, id_node) : NULL;
}

static struct iu *create(struct core *core)
{
    struct iu *iu = rnc_allocate(core->rnc, sizeof *iu);

    if (iu != NULL) {
        iu->core = core;
        LIST_INSERT_HEAD(&core->connections, iu, link);
    }
    return iu;
}

void iu_identify(struct iu *iu, struct core *core, uint32_t connection_id)
{
    LIST_REMOVE(iu, link);
    LIST_INSERT_HEAD(&core->connections, iu, link);
    iu->core = core;
    iu->connection_id = connection_id;
    index_add(&core->rnc->by_connection_id, &iu->id_node, id_key(core, connection_id));
}

/* TS 25.413 9.2.1.38: the top bit is 0 in those that the RNC chooses. */
static uint32_t new_connection_id(struct core *core)
{
    uint32_t id;

    do
        id = core->rnc->next_connection_id++ % RANAP_CONNECTION_ID_BY_CN;
    while (iu_find(core, id) != NULL);
    return id;
}

struct iu *iu_connect(struct core *core, struct ue *ue, struct ranap_message *initial)
{
    struct rnc *rnc = core->rnc;
    struct iu *iu = create(core);

    if (iu == NULL)
        return NULL;
    iu_identify(iu, core, new_connection_id(core));
    initial->initial_ue_message.connection_id = iu->connection_id;
    const size_t length = ranap_encode(initial, rnc->pdu, sizeof rnc->pdu);
    if (length > 0)
        iu->sccp = sigtran_connect(rnc->sigtran, core->config->point_code, SCCP_SSN_RANAP,
                                   tag_of_iu(iu), rnc->pdu, length, rnc_now(rnc));
    if (iu->sccp == SIGTRAN_NO_CONNECTION) {
        COUNT(rnc, SEND_FAILURES);
        iu_free(iu);
        return NULL;
    }
    COUNT(rnc, RANAP_SENT);
    iu_attach(iu, ue);
    return iu;
}

struct iu *iu_accept(struct core *core, uint32_t sccp)
{
    struct rnc *rnc = core->rnc;
    struct iu *iu = create(core);

    if (iu == NULL) {
        sigtran_release(rnc->sigtran, sccp, rnc_now(rnc));
        return NULL;
    }
    iu->sccp = sccp;
    sigtran_accept(rnc->sigtran, sccp, tag_of_iu(iu), rnc_now(rnc));
    iu_await_core(iu, IU_AWAITING_REQUEST);
    return iu;
}

void iu_attach(struct iu *iu, struct ue *ue)
{
    timer_stop(&ue->rnc->timers, &iu->timer);
    iu->state = IU_OPEN;
    iu->ue = ue;
    ue->iu[iu_domain(iu)] = iu;
    ue->had_iu = true;
}

static void core_is_silent(struct timer *timer)
{
    release_lost_iu(OWNER_OF(timer, struct iu, timer));
}

void iu_await_core(struct iu *iu, enum iu_state state)
{
    iu->state = state;
    timer_start(&iu->core->rnc->timers, &iu->timer, T_IU_RELEASE, core_is_silent);
}

static void part_from_ue(struct iu *iu)
{
    if (iu->ue == NULL)
        return;
    iu->ue->iu[iu_domain(iu)] = NULL;
    ue_touch(iu->ue);
    iu->ue = NULL;
}

void iu_detach(struct iu *iu, enum iu_state state)
{
    part_from_ue(iu);
    iu_await_core(iu, state);
}

void iu_free(struct iu *iu)
{
    struct rnc *rnc = iu->core->rnc;

    part_from_ue(iu);
    if (rnc->sigtran != NULL)
        sigtran_release(rnc->sigtran, iu->sccp, rnc_now(rnc));
    timer_stop(&rnc->timers, &iu->timer);
    index_remove(&rnc->by_connection_id, &iu->id_node);
    LIST_REMOVE(iu, link);
    free(iu->faults);
    free(iu);
}

bool iu_send(struct iu *iu, struct ranap_message *message)
{
    struct rnc *rnc = iu->core->rnc;

    if (iu->faults != NULL && message->type != RANAP_ERROR_INDICATION &&
        ranap_add_diagnostics(iu->faults, message)) {
        free(iu->faults);
        iu->faults = NULL;
    }
    const size_t length = ranap_encode(message, rnc->pdu, sizeof rnc->pdu);
    const bool sent =
        length > 0 && sigtran_send(rnc->sigtran, iu->sccp, rnc->pdu, length, rnc_now(rnc));

    explicit_bzero(rnc->pdu, length); /* a transparent container holds keys */
    counter_add(&rnc->counters, sent ? COUNTER_RANAP_SENT : COUNTER_SEND_FAILURES, 1);
    if (length == 0)
        rnc_log(rnc, LOG_LEVEL_ERROR, "cannot encode %s", ranap_message_name(message->type));
    return sent;
}

void iu_send_cause(struct iu *iu, enum ranap_message_type type, enum ranap_cause cause)
{
    struct ranap_message message = {.type = type};

    switch (type) {
    case RANAP_IU_RELEASE_REQUEST:
        message.iu_release_request.cause = cause;
        break;
    case RANAP_RELOCATION_CANCEL:
        message.relocation_cancel.cause = cause;
        break;
    case RANAP_RELOCATION_FAILURE:
        message.relocation_failure.cause = cause;
        break;
    case RANAP_SECURITY_MODE_REJECT:
        message.security_mode_reject.cause = cause;
        break;
    default:
        break;
    }
    iu_send(iu, &message);
}

struct iu *ue_open_iu(const struct ue *ue, enum domain domain)
{
    struct iu *iu = ue->iu[domain];

    return iu != NULL && iu->state == IU_OPEN ? iu : NULL;
}

struct iu *ue_same_iu(const struct ue *ue, enum domain domain, uint32_t sccp)
{
    struct iu *iu = ue_open_iu(ue, domain);

    return iu != NULL && iu->sccp == sccp ? iu : NULL;
}
