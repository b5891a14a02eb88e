/* The calls of core.h, and small helpers for the whole core network. */
#include <stdlib.h>
#include <string.h>

#include "tools/lab/core/network.h"
#include "tools/lab/radio/radio.h"

static const struct core_options default_options = {
    .switching = SWITCH_AT_COMPLETE,
    .security = {.integrity = {1, {RANAP_UIA1}}, .encryption = {1, {RANAP_UEA1}}},
    .timers_us =
        {
            [CORE_T_RELOC_ALLOC] = 4 * LAB_SECOND,
            [CORE_T_RELOC_COMPLETE] = 8 * LAB_SECOND,
            [CORE_T_RELEASE] = 20 * LAB_SECOND,
            [CORE_T_PROCEDURE] = 12 * LAB_SECOND,
            [CORE_T3_RESPONSE] = 500 * LAB_MS,
            [CORE_T_OLD_CONTEXT] = 500 * LAB_MS,
            [CORE_T_REORDER] = 500 * LAB_MS,
        },
};

/* Then no node is played, and all that is known of a UE's state is what the UE knows. */
static bool is_outside(const struct lab_core *core)
{
    return lab_topology(core->world)->core_is_outside;
}

struct lab_core *lab_core_create(struct lab_world *world)
{
    const struct lab_topology *topology = lab_topology(world);
    struct lab_core *core = lab_alloc(sizeof(*core));

    core->world = world;
    core->options = default_options;
    core->sweep_timer.fire = core_sweep;
    core_iu_install(core);
    core_speech_install(core);
    core_gsm_install(core);
    gn_install(core);

    for (unsigned i = 0; i < topology->node_count && !is_outside(core); i++) {
        enum lab_node_kind kind = topology->nodes[i].kind;

        if (kind == LAB_NODE_SGSN || kind == LAB_NODE_MSC || kind == LAB_NODE_GGSN)
            core->nodes[i] = core_node_create(core, &topology->nodes[i]);
        if (kind == LAB_NODE_GGSN && !core->ggsn)
            core->ggsn = core->nodes[i];
    }
    return core;
}

void lab_core_destroy(struct lab_core *core)
{
    for (unsigned i = 0; i < LAB_MAX_NODES; i++)
        if (core->nodes[i])
            lab_core_crash(core, core->nodes[i]->self);
    core_sweep(&core->sweep_timer);
    lab_timer_stop(core->world, &core->sweep_timer);

    for (uint32_t number = 1; number <= lab_subscriber_count(core->world); number++) {
        struct lab_subscriber *ue = lab_subscriber(core->world, number);

        if (ue && ue->core) {
            if (!is_outside(core))
                ggsn_remove(ue);
            free(ue->core);
            ue->core = NULL;
        }
    }
    for (unsigned i = 0; i < LAB_MAX_NODES; i++)
        if (core->nodes[i])
            core_node_destroy(core->nodes[i]);
    core_handles_free(&core->handles);
    free(core->idle);
    free(core);
}

void lab_core_add(struct lab_core *core, struct lab_subscriber *ue)
{
    ue->core = lab_alloc(sizeof(*ue->core));
    if (is_outside(core))
        ue->address.length = 0; /* until Activate PDP Context Accept brings it */
    else
        ggsn_add(core, ue);
}

void lab_core_tolerate_faults(struct lab_core *core)
{
    core->options.tolerant = true;
}

static bool session_is_busy(const struct core_session *session)
{
    const struct core_iu *iu;

    LIST_FOREACH (iu, &session->connections, of_session) {
        if (iu->state == IU_RELEASING)
            continue;
        if (iu->state != IU_SERVING || iu->securing || iu->assignments > 0)
            return true;
    }
    return !LIST_EMPTY(&session->requests) || !STAILQ_EMPTY(&session->held);
}

bool lab_core_settled(const struct lab_core *core, const struct lab_subscriber *ue)
{
    const struct core_session *session;

    if (is_outside(core))
        return ue->rab_count == 0 || ue->address.length != 0;
    LIST_FOREACH (session, &ue->core->sessions, of_ue)
        if (session_is_busy(session))
            return false;
    if (lab_radio_status(lab_radio(core->world), ue).state == LAB_UE_GSM)
        return true;
    for (enum domain domain = 0; domain < DOMAINS; domain++)
        if (ue->uses[domain] && !ue->core->excused[domain] && !core_serving_iu(ue, domain))
            return false;
    return true;
}

struct core_iu *core_serving_iu(const struct lab_subscriber *ue, enum domain domain)
{
    const struct core_session *session = ue->core->current[domain];

    return session ? session->serving : NULL;
}

const struct lab_node *lab_core_serving(const struct lab_core *core,
                                        const struct lab_subscriber *ue)
{
    const struct core_iu *iu = core_serving_iu(ue, DOMAIN_CS);

    if (is_outside(core))
        return lab_radio_status(lab_radio(core->world), ue).serving;
    if (!iu)
        iu = core_serving_iu(ue, DOMAIN_PS);
    return iu ? iu->ran : NULL;
}

bool lab_core_rab_active(const struct lab_core *core, const struct lab_subscriber *ue, unsigned rab)
{
    const struct core_iu *iu = core_serving_iu(ue, ue->rabs[rab].domain);

    (void)core;
    return iu && iu->ran->kind == LAB_NODE_RNC && iu->state != IU_TO_GPRS &&
           (iu->active & rab_bit(rab));
}

void lab_core_send(struct lab_core *core, struct lab_subscriber *ue, unsigned rab,
                   const uint8_t *data, size_t length)
{
    const struct core_session *call = ue->core->current[DOMAIN_CS];

    if (ue->rabs[rab].domain == DOMAIN_PS)
        ggsn_send(core, ue, rab, data, length);
    else if (call && call->downlink && (call->downlink->active & rab_bit(rab)))
        core_speech_send(call->downlink, data, length);
}

void lab_core_release(struct lab_core *core, struct lab_subscriber *ue)
{
    struct core_session *session;

    (void)core;
    LIST_FOREACH (session, &ue->core->sessions, of_ue) {
        /* Releasing one connection may close another, so look afresh each time. */
        for (struct core_iu *iu = LIST_FIRST(&session->connections); iu;) {
            if (iu->state == IU_RELEASING) {
                iu = LIST_NEXT(iu, of_session);
            } else {
                core_iu_release(iu, RANAP_CAUSE_NORMAL_RELEASE);
                iu = LIST_FIRST(&session->connections);
            }
        }
    }
}

unsigned lab_core_connections(const struct lab_core *core, const struct lab_subscriber *ue)
{
    const struct core_session *session;
    const struct core_iu *iu;
    unsigned count = 0;

    (void)core;
    LIST_FOREACH (session, &ue->core->sessions, of_ue)
        LIST_FOREACH (iu, &session->connections, of_session)
            count += iu->ran->kind == LAB_NODE_RNC;
    return count;
}

struct ranap_plmn core_plmn(void)
{
    struct ranap_plmn plmn;
    struct octet_writer out = octet_writer(plmn.octets, sizeof(plmn.octets));

    _Static_assert(sizeof(LAB_MNC) == 3, "a third digit would go in the filler's place");
    octet_put_digits(&out, LAB_MCC, 2);
    octet_put_digits(&out, LAB_MNC, 1);
    return plmn;
}

int core_rab_index(const struct lab_subscriber *ue, uint8_t rab_id)
{
    for (int rab = 0; rab < ue->rab_count; rab++)
        if (ue->rabs[rab].id == rab_id)
            return rab;
    return -1;
}

void core_note(const struct core_session *session, const struct lab_node *from,
               const struct lab_node *to, const char *name, const char *detail)
{
    const struct lab_message note = {
        .protocol = LAB_EVENT,
        .from = from,
        .to = to,
        .name = name,
        .detail = detail,
        .ue = session->ue,
    };

    lab_pass(session->node->world, &note, NULL);
}

struct core_packet *core_packet_copy(const struct gtpu_packet *packet, unsigned rab)
{
    struct core_packet *copy = lab_alloc(sizeof(*copy) + packet->payload_length);

    copy->sn = packet->sn;
    copy->rab = (uint8_t)rab;
    copy->length = packet->payload_length;
    memcpy(copy->data, packet->payload, copy->length);
    return copy;
}

void core_packets_clear(struct core_packets *packets)
{
    for (struct core_packet *packet = STAILQ_FIRST(packets), *next; packet; packet = next) {
        next = STAILQ_NEXT(packet, link);
        free(packet);
    }
    STAILQ_INIT(packets);
}
