#include "rnc/signalling.h"

#include "rnc/call/core.h"
#include "rnc/call/release.h"
#include "rnc/mobility/iur.h"

static struct rnc *rnc_of(struct sigtran_user *user)
{
    return OWNER_OF(user, struct rnc, sigtran_user);
}

static struct iu *iu_of(uint64_t tag)
{
    return (tag & 1) == 0 ? (struct iu *)(uintptr_t)tag : NULL;
}

static struct ue *iur_ue_of(const struct rnc *rnc, uint64_t tag)
{
    return (tag & 1) != 0 ? ue_by_id(rnc, (uint32_t)(tag >> 1)) : NULL;
}

static bool has_route(const struct config_neighbour *neighbour)
{
    return neighbour->name[0] != '\0' && neighbour->has_iur;
}

static uint8_t neighbour_at(const struct rnc *rnc, uint16_t point_code)
{
    for (uint8_t i = 0; i < rnc->config.neighbour_count; i++)
        if (has_route(&rnc->config.neighbours[i]) &&
            rnc->config.neighbours[i].point_code == point_code)
            return i;
    return NO_NEIGHBOUR;
}

static void on_send(struct sigtran_user *user, unsigned link, uint16_t stream,
                    const uint8_t *message, size_t length)
{
    struct rnc_io *io = rnc_of(user)->io;

    io->sctp_send(io, link, stream, message, length);
}

static void on_abort_link(struct sigtran_user *user, unsigned link)
{
    struct rnc *rnc = rnc_of(user);

    rnc_log(rnc, LOG_LEVEL_WARNING, "link %s: the peer does not answer",
            rnc->config.links[link].name);
    rnc->io->sctp_abort(rnc->io, link);
}

static void on_reachable(struct sigtran_user *user, uint16_t point_code, bool reachable)
{
    struct rnc *rnc = rnc_of(user);
    const uint8_t neighbour = neighbour_at(rnc, point_code);

    for (unsigned i = 0; i < rnc->config.core_count; i++)
        if (rnc->config.cores[i].point_code == point_code)
            core_set_reachable(&rnc->cores[i], reachable);
    if (neighbour != NO_NEIGHBOUR)
        rnc_log(rnc, reachable ? LOG_LEVEL_INFO : LOG_LEVEL_WARNING, "neighbour %s is %s",
                rnc->config.neighbours[neighbour].name, reachable ? "reachable" : "unreachable");
}

static void on_unitdata(struct sigtran_user *user, uint16_t point_code, uint8_t ssn,
                        const uint8_t *data, size_t length)
{
    struct rnc *rnc = rnc_of(user);
    struct core *core = core_at(rnc, point_code);
    const uint8_t neighbour = neighbour_at(rnc, point_code);

    if (ssn == SCCP_SSN_RANAP && core != NULL)
        core_receive_connectionless(core, data, length);
    else if (ssn == SCCP_SSN_RNSAP && neighbour != NO_NEIGHBOUR)
        iur_receive_connectionless(rnc, neighbour, data, length);
    else if (ssn == SCCP_SSN_RANAP)
        COUNT(rnc, RANAP_UNEXPECTED);
    else
        COUNT(rnc, RNSAP_UNEXPECTED);
}

static void on_connect_request(struct sigtran_user *user, uint32_t connection, uint16_t point_code,
                               uint8_t ssn, const uint8_t *data, size_t length)
{
    struct rnc *rnc = rnc_of(user);
    struct core *core = core_at(rnc, point_code);
    const uint8_t neighbour = neighbour_at(rnc, point_code);

    if (ssn == SCCP_SSN_RANAP && core != NULL) {
        struct iu *iu = iu_accept(core, connection);
        if (iu != NULL && length > 0)
            iu_receive(iu, data, length);
    } else if (ssn == SCCP_SSN_RNSAP && neighbour != NO_NEIGHBOUR) {
        struct ue *ue = iur_accept(rnc, neighbour, connection);
        if (ue != NULL && length > 0)
            iur_receive(ue, data, length);
    } else {
        sigtran_release(rnc->sigtran, connection, rnc_now(rnc));
    }
}

static void on_data(struct sigtran_user *user, uint32_t connection, uint64_t tag,
                    const uint8_t *data, size_t length)
{
    struct ue *ue = iur_ue_of(rnc_of(user), tag);

    if (iu_of(tag) != NULL)
        iu_receive(iu_of(tag), data, length);
    else if (ue != NULL && ue->iur.sccp == connection)
        iur_receive(ue, data, length);
}

static void on_released(struct sigtran_user *user, uint32_t connection, uint64_t tag,
                        enum sigtran_release_reason reason)
{
    struct iu *iu = iu_of(tag);
    struct ue *ue = iur_ue_of(rnc_of(user), tag);

    if (iu != NULL) {
        if (iu->ue != NULL && iu->state != IU_RELEASE_COMMANDED)
            ue_log(iu->ue, LOG_LEVEL_INFO, "its connection to %s has ended: %s",
                   iu->core->config->name, sigtran_release_reason_name(reason));
        release_lost_iu(iu);
    } else if (ue != NULL && ue->iur.sccp == connection) {
        iur_lost(ue);
    }
}

static void on_error(struct sigtran_user *user, enum sigtran_error error)
{
    limit_note_sigtran(rnc_of(user), error);
}

static const struct sigtran_callbacks callbacks = {
    .send = on_send,
    .abort_link = on_abort_link,
    .reachable = on_reachable,
    .unitdata = on_unitdata,
    .connect_request = on_connect_request,
    .data = on_data,
    .released = on_released,
    .error = on_error,
};

bool signalling_start(struct rnc *rnc)
{
    const struct config *config = &rnc->config;
    struct sigtran_config stack = sigtran_default_config(config->point_code);

    /* Two on Iu and one on Iur for each context, and some that are opening or closing. */
    stack.max_connections = 3 * config->limits.max_ues + 1024;
    stack.network_indicator = config->network_indicator;
    stack.max_error_replies_per_s = config->limits.error_replies_per_s;
    stack.reference_seed = rnc->io->random(rnc->io);
    stack.t_beat_us = (uint64_t)config->timer_ms[T_M3UA_HEARTBEAT] * 1000;
    stack.t_ias_us = (uint64_t)config->timer_ms[T_SCCP_IAS] * 1000;
    stack.t_iar_us = (uint64_t)config->timer_ms[T_SCCP_IAR] * 1000;

    for (unsigned i = 0; i < config->core_count; i++)
        rnc->cores[i] = (struct core){.rnc = rnc, .config = &config->cores[i]};
    rnc->sigtran_user.callbacks = &callbacks;
    rnc->sigtran = sigtran_create(&stack, &rnc->sigtran_user);
    if (rnc->sigtran == NULL)
        return false;
    signalling_configure(rnc);
    return true;
}

void signalling_stop(struct rnc *rnc)
{
    if (rnc->sigtran != NULL)
        sigtran_destroy(rnc->sigtran);
    rnc->sigtran = NULL;
    for (unsigned i = 0; i < rnc->config.core_count; i++)
        while (!LIST_EMPTY(&rnc->cores[i].connections))
            iu_free(LIST_FIRST(&rnc->cores[i].connections));
}

static enum sigtran_role role_of(const struct config_link *link)
{
    switch (link->role) {
    case CONFIG_LINK_IPSP_CLIENT:
        return SIGTRAN_IPSP_CLIENT;
    case CONFIG_LINK_IPSP_SERVER:
        return SIGTRAN_IPSP_SERVER;
    default:
        return SIGTRAN_ASP;
    }
}

/* Adding what is there already changes nothing. */
void signalling_configure(struct rnc *rnc)
{
    const struct config *config = &rnc->config;

    for (unsigned i = 0; i < config->link_count; i++) {
        const struct config_link *link = &config->links[i];
        if (link->name[0] != '\0')
            sigtran_add_link(rnc->sigtran, i,
                             &(struct sigtran_link_config){
                                 .role = role_of(link),
                                 .has_routing_context = link->has_routing_context,
                                 .routing_context = link->routing_context,
                             });
    }
    for (unsigned i = 0; i < config->core_count; i++)
        sigtran_add_route(rnc->sigtran, config->cores[i].point_code, config->cores[i].link,
                          rnc_now(rnc));
    for (unsigned i = 0; i < config->neighbour_count; i++) {
        const struct config_neighbour *neighbour = &config->neighbours[i];
        if (has_route(neighbour))
            sigtran_add_route(rnc->sigtran, neighbour->point_code, neighbour->link, rnc_now(rnc));
    }
}

void signalling_withdraw(struct rnc *rnc, const struct config *next)
{
    for (unsigned i = 0; i < rnc->config.neighbour_count; i++) {
        const struct config_neighbour *old = &rnc->config.neighbours[i],
                                      *new = &next->neighbours[i];
        if (has_route(old) &&
            (!has_route(new) || old->point_code != new->point_code || old->link != new->link))
            sigtran_remove_route(rnc->sigtran, old->point_code, rnc_now(rnc));
    }
    for (unsigned i = 0; i < rnc->config.link_count; i++) {
        const struct config_link *old = &rnc->config.links[i], *new = &next->links[i];
        if (old->name[0] != '\0' && (new->name[0] == '\0' || old->role != new->role ||
                                     old->has_routing_context != new->has_routing_context ||
                                     old->routing_context != new->routing_context))
            sigtran_remove_link(rnc->sigtran, i, rnc_now(rnc));
    }
}

void rnc_link_up(struct rnc *rnc, unsigned link, uint16_t streams, uint64_t now_us)
{
    rnc->timers.now_us = now_us;
    sigtran_link_up(rnc->sigtran, link, streams, now_us);
    rnc_settle(rnc);
}

void rnc_link_down(struct rnc *rnc, unsigned link, uint64_t now_us)
{
    rnc->timers.now_us = now_us;
    sigtran_link_down(rnc->sigtran, link, now_us);
    rnc_settle(rnc);
}

void rnc_link_receive(struct rnc *rnc, unsigned link, uint16_t stream, const uint8_t *data,
                      size_t length, uint64_t now_us)
{
    (void)stream; /* M3UA gives it no meaning on arrival */
    rnc->timers.now_us = now_us;
    sigtran_receive(rnc->sigtran, link, data, length, now_us);
    rnc_settle(rnc);
}
