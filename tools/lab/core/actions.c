/* What a scenario can have the core network do at a given moment. */
#include "iu/ranap/raw.h"
#include "tools/lab/core/verbs.h"

#define UNKNOWN_PROCEDURE 200
#define STRAY_TEID        0x0badbad0

static struct core_node *named_node(const struct lab_step *step)
{
    return lab_core(step->world)->nodes[step->arguments[0].node->index];
}

/* What the first node awaits from the second. NULL if they have no Iu interface. */
static struct core_peer *named_peer(const struct lab_step *step)
{
    struct core_peer *peer = &named_node(step)->peers[step->arguments[1].node->index];

    return peer->rnc ? peer : NULL;
}

static struct core_peer *required_peer(const struct lab_step *step)
{
    if (!named_peer(step))
        lab_violation(step->world, NULL, "%s has no Iu interface to %s",
                      step->arguments[0].node->name, step->arguments[1].node->name);
    return named_peer(step);
}

/* An optional <cs|ps>. */
static enum domain named_domain(const struct lab_step *step, unsigned place)
{
    if (step->arguments[place].given)
        return (enum domain)step->arguments[place].number;
    return step->ue->uses[DOMAIN_PS] ? DOMAIN_PS : DOMAIN_CS;
}

static struct core_iu *serving(const struct lab_step *step, enum domain domain)
{
    struct core_iu *iu = core_serving_iu(step->ue, domain);

    if (iu && iu->ran->kind == LAB_NODE_RNC)
        return iu;
    core_doubt(lab_core(step->world), step->ue, "it has no Iu connection in the %s domain",
               domain == DOMAIN_CS ? "CS" : "PS");
    return NULL;
}

/* An optional "at <rnc>" and an optional domain: the newest connection there, or the serving one.
 */
static struct core_iu *named_connection(const struct lab_step *step, unsigned place)
{
    const struct lab_argument *rnc = &step->arguments[place];
    enum domain domain = named_domain(step, place + 1);
    const struct core_session *session;
    struct core_iu *iu;

    if (!rnc->given)
        return serving(step, domain);
    LIST_FOREACH (session, &step->ue->core->sessions, of_ue)
        LIST_FOREACH (iu, &session->connections, of_session)
            if (iu->ran == rnc->node && iu->node->domain == domain)
                return iu;
    core_doubt(lab_core(step->world), step->ue, "it has no Iu connection at %s", rnc->node->name);
    return NULL;
}

void core_verb_page(const struct lab_step *step)
{
    struct lab_core *core = lab_core(step->world);
    enum domain domain = named_domain(step, 0);
    const struct core_session *session = step->ue->core->current[domain];

    for (unsigned i = 0; i < LAB_MAX_NODES; i++) {
        struct core_node *node = core->nodes[i];

        if (node && node->stack && node->domain == domain && (!session || session->node == node)) {
            core_page(node, step->ue, !session);
            return;
        }
    }
    core_doubt(core, step->ue, "no core node of that domain is there to page it");
}

void core_verb_page_from(const struct lab_step *step)
{
    core_page(named_node(step), step->ue, true);
}

void core_verb_send_nas(const struct lab_step *step)
{
    enum domain domain = named_domain(step, 1);
    struct core_iu *iu = serving(step, domain);

    for (uint64_t i = 0; iu && i < step->arguments[0].number; i++) {
        lab_count(step->world, "core.nas_sent", 1);
        core_send_nas(iu,
                      &(struct nas_message){
                          .type = domain == DOMAIN_CS ? NAS_MM_INFORMATION : NAS_GMM_INFORMATION,
                          .number = ++step->ue->core->nas_number[domain],
                      });
    }
}

void core_verb_secure(const struct lab_step *step)
{
    struct core_iu *iu = serving(step, named_domain(step, 0));

    if (iu)
        core_start_security(iu);
}

static struct core_iu *carrier_of_rab(const struct lab_step *step)
{
    return serving(step, step->ue->rabs[step->arguments[0].number].domain);
}

void core_verb_set_up_rab(const struct lab_step *step)
{
    unsigned rab = (unsigned)step->arguments[0].number;
    struct core_iu *iu = carrier_of_rab(step);

    if (!iu)
        return;
    if (iu->node->domain == DOMAIN_CS || iu->session->pdps[rab].state == PDP_ACTIVE) {
        core_assign(iu, rab_bit(rab), 0);
    } else {
        iu->session->wanted |= rab_bit(rab);
        core_session_advance(iu->session);
    }
}

void core_verb_modify_rab(const struct lab_step *step)
{
    unsigned rab = (unsigned)step->arguments[0].number;
    struct core_iu *iu = carrier_of_rab(step);

    step->ue->rabs[rab].max_bit_rate = (uint32_t)step->arguments[1].number * 1000;
    if (iu)
        core_modify_rab(iu, rab);
}

void core_verb_release_rab(const struct lab_step *step)
{
    struct core_iu *iu = carrier_of_rab(step);

    if (iu)
        core_assign(iu, 0, rab_bit((unsigned)step->arguments[0].number));
}

static void ask_about_rabs(const struct lab_step *step, struct ranap_message *message,
                           struct ranap_rab_id_list *list)
{
    struct core_iu *iu = serving(step, DOMAIN_PS);

    for (unsigned rab = 0; rab < step->ue->rab_count; rab++)
        if (step->ue->rabs[rab].domain == DOMAIN_PS)
            list->items[list->count++] = step->ue->rabs[rab].id;
    if (iu)
        core_iu_send(iu, message);
}

void core_verb_ask_volume(const struct lab_step *step)
{
    struct ranap_message message = {.type = RANAP_DATA_VOLUME_REPORT_REQUEST};

    ask_about_rabs(step, &message, &message.data_volume_report_request.rabs);
}

void core_verb_ask_contexts(const struct lab_step *step)
{
    struct ranap_message message = {.type = RANAP_SRNS_CONTEXT_REQUEST};

    ask_about_rabs(step, &message, &message.srns_context_request.rabs);
}

void core_verb_ask_location(const struct lab_step *step)
{
    struct core_iu *iu = serving(step, named_domain(step, 0));

    if (iu)
        core_iu_send(iu, &(struct ranap_message){
                             .type = RANAP_LOCATION_REPORTING_CONTROL,
                             .location_reporting_control.request_type.event = RANAP_EVENT_DIRECT,
                         });
}

/* The scenario is ending this connection, so its absence is not to count as unsettled. */
static struct core_iu *doomed_connection(const struct lab_step *step)
{
    struct core_iu *iu = named_connection(step, 0);

    if (iu && iu == iu->session->serving)
        step->ue->core->excused[iu->node->domain] = true;
    return iu;
}

void core_verb_release(const struct lab_step *step)
{
    const struct lab_argument *cause = &step->arguments[2];
    struct core_iu *iu = doomed_connection(step);

    if (iu)
        core_iu_release(iu, cause->given ? (enum ranap_cause)cause->number
                                         : RANAP_CAUSE_NORMAL_RELEASE);
}

void core_verb_reset_resource(const struct lab_step *step)
{
    struct core_iu *iu = doomed_connection(step);

    if (iu)
        core_reset_resource(iu);
}

void core_verb_drop_connection(const struct lab_step *step)
{
    struct core_iu *iu = doomed_connection(step);

    if (iu)
        core_iu_close(iu);
}

void core_verb_reset(const struct lab_step *step)
{
    const struct lab_argument *cause = &step->arguments[2];
    struct core_peer *peer = required_peer(step);

    if (peer)
        core_reset_start(peer->node, peer->rnc,
                         cause->given ? (enum ranap_cause)cause->number
                                      : RANAP_CAUSE_OM_INTERVENTION);
}

bool core_verb_reset_is_acknowledged(const struct lab_step *step)
{
    return !named_peer(step) || named_peer(step)->resets_left == 0;
}

void core_verb_echo(const struct lab_step *step)
{
    struct core_peer *peer = required_peer(step);
    uint8_t pdu[GTPU_SIGNALLING_MAX];

    if (!peer)
        return;
    peer->awaits_echo = true;
    lab_socket_send(step->world, &peer->node->gtpu,
                    &(struct ip_endpoint){peer->rnc->address, GTPU_PORT}, pdu,
                    gtpu_encode_echo_request(++peer->echo_sn, pdu), NULL, 0);
}

bool core_verb_echo_is_answered(const struct lab_step *step)
{
    return !named_peer(step) || !named_peer(step)->awaits_echo;
}

void core_verb_stray_packet(const struct lab_step *step)
{
    /* An IPv4 header with nothing after it, between two addresses kept for documentation. */
    static const uint8_t packet[] = {0x45, 0,    0,   20, 0, 0, 0,   0, 64, 59,
                                     0xf6, 0xab, 192, 0,  2, 1, 192, 0, 2,  2};
    struct core_peer *peer = required_peer(step);

    if (!peer)
        return;
    peer->awaits_error_indication = true;
    core_gtpu_send(peer->node, &(struct core_tunnel){peer->rnc->address, STRAY_TEID},
                   &(struct gtpu_packet){
                       .type = GTPU_G_PDU, .payload = packet, .payload_length = sizeof(packet)});
}

bool core_verb_stray_is_answered(const struct lab_step *step)
{
    return !named_peer(step) || !named_peer(step)->awaits_error_indication;
}

void core_verb_raw_connectionless(const struct lab_step *step)
{
    const struct lab_argument *hex = &step->arguments[2];
    struct core_peer *peer = required_peer(step);

    if (peer)
        core_send_raw(peer->node, peer->rnc, NULL, "RawPdu", hex->octets, hex->number);
}

void core_verb_raw(const struct lab_step *step)
{
    const struct lab_argument *hex = &step->arguments[0];
    struct core_iu *iu = named_connection(step, 1);

    if (iu)
        core_send_raw(iu->node, iu->ran, iu, "RawPdu", hex->octets, hex->number);
}

void core_verb_unknown_procedure(const struct lab_step *step)
{
    const struct ranap_raw raw = {
        .kind = PER_INITIATING_MESSAGE,
        .procedure_code = UNKNOWN_PROCEDURE,
        .criticality = (enum per_criticality)step->arguments[0].number,
    };
    struct core_iu *iu = named_connection(step, 1);
    uint8_t pdu[32];

    if (iu)
        core_send_raw(iu->node, iu->ran, iu, "UnknownProcedure", pdu,
                      ranap_raw_encode(&raw, pdu, sizeof(pdu)));
}

void core_verb_crash(const struct lab_step *step)
{
    lab_core_crash(lab_core(step->world), step->arguments[0].node);
}

void core_verb_restart(const struct lab_step *step)
{
    lab_core_restart(lab_core(step->world), step->arguments[0].node);
}

void core_verb_expect_node(const struct lab_step *step)
{
    const struct core_node *node = named_node(step);
    const struct core_session *session = step->ue->core->current[node->domain];

    if (!session || session->node != node)
        lab_violation(step->world, step->ue, "it is registered at %s, not at %s",
                      session ? session->node->self->name : "no node", node->self->name);
}
