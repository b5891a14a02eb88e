#include "rnc/call/core.h"

#include <stdlib.h>
#include <string.h>

#include "rnc/call/paging.h"
#include "rnc/call/release.h"

/* TS 25.413 8.26.3 leaves the number to the operator. After it, calls are tried all the same. */
#define RESET_ATTEMPTS         5
#define ROUTING_PARAMETER_BITS 10

/* ---- Choosing ---- */

struct core *core_at(struct rnc *rnc, uint16_t point_code)
{
    for (unsigned i = 0; i < rnc->config.core_count; i++)
        if (rnc->config.cores[i].point_code == point_code)
            return &rnc->cores[i];
    return NULL;
}

struct core *core_named(struct core *sender, enum ranap_domain domain,
                        const struct ranap_global_cn_id *cn_id)
{
    struct rnc *rnc = sender->rnc;
    struct core *found = NULL;

    for (unsigned i = 0; i < rnc->config.core_count; i++) {
        const struct config_core *config = &rnc->config.cores[i];
        if (config->domain != (enum domain)domain)
            continue;
        if (cn_id != NULL && config->has_cn_id && config->cn_id == cn_id->cn_id)
            return &rnc->cores[i];
        if (found == NULL && config->point_code == sender->config->point_code)
            found = &rnc->cores[i];
    }
    return found;
}

static struct core *core_with_nri(struct rnc *rnc, enum domain domain, uint16_t routing_parameter)
{
    const unsigned bits = rnc->config.nri_bits[domain];
    const unsigned nri = (unsigned)routing_parameter >> (ROUTING_PARAMETER_BITS - bits);

    for (unsigned i = 0; bits > 0 && i < rnc->config.core_count; i++) {
        const struct config_core *config = &rnc->config.cores[i];
        for (unsigned j = 0; config->domain == domain && j < config->nri_count; j++)
            if (config->nris[j] == nri)
                return &rnc->cores[i];
    }
    return NULL;
}

static struct core *core_wanted(struct rnc *rnc, const struct rrc_direct_transfer *initial)
{
    const enum domain domain = (enum domain)initial->domain;

    if (initial->routing_basis == RRC_ROUTING_IMSI_PAGING_RESPONSE &&
        initial->routing_parameter < COUNT_OF(rnc->paged_by[0])) {
        const uint8_t noted = rnc->paged_by[domain][initial->routing_parameter];
        return noted != 0 ? &rnc->cores[noted - 1] : NULL;
    }
    if (initial->routing_basis == RRC_ROUTING_LOCAL_TMSI ||
        initial->routing_basis == RRC_ROUTING_TMSI_SAME_PLMN)
        return core_with_nri(rnc, domain, initial->routing_parameter);
    return NULL;
}

struct core *core_select(struct rnc *rnc, const struct rrc_direct_transfer *initial)
{
    const unsigned count = rnc->config.core_count;
    uint8_t *turn = &rnc->next_core[initial->domain];
    struct core *core = core_wanted(rnc, initial);

    if (core != NULL && core->ready)
        return core;
    for (unsigned tries = 0; tries < count; tries++) {
        core = &rnc->cores[*turn];
        *turn = (uint8_t)((*turn + 1U) % count);
        if (core->ready && core->config->domain == (enum domain)initial->domain)
            return core;
    }
    return NULL;
}

/* TS 25.331 10.3.1.6: the routing parameter of an IMSI is (IMSI div 10) mod 1000. */
void core_note_paging(struct core *core, const char *imsi)
{
    struct rnc *rnc = core->rnc;

    rnc->paged_by[core->config->domain][strtoull(imsi, NULL, 10) / 10 % 1000] =
        (uint8_t)(core - rnc->cores + 1);
}

/* ---- Reset ---- */

static void send_to(struct core *core, const struct ranap_message *message)
{
    struct rnc *rnc = core->rnc;
    const size_t length = ranap_encode(message, rnc->pdu, sizeof rnc->pdu);
    const bool sent = sigtran_send_unitdata(rnc->sigtran, core->config->point_code, SCCP_SSN_RANAP,
                                            rnc->pdu, length, rnc_now(rnc));

    counter_add(&rnc->counters, sent ? COUNTER_RANAP_SENT : COUNTER_SEND_FAILURES, 1);
}

static void become_ready(struct core *core)
{
    timer_stop(&core->rnc->timers, &core->reset_timer);
    if (!core->ready)
        rnc_log(core->rnc, LOG_LEVEL_INFO, "core %s is ready", core->config->name);
    core->ready = true;
}

static void release_connections(struct core *core)
{
    while (!LIST_EMPTY(&core->connections))
        release_lost_iu(LIST_FIRST(&core->connections));
}

static void send_reset(struct timer *timer)
{
    struct core *core = OWNER_OF(timer, struct core, reset_timer);
    struct rnc *rnc = core->rnc;

    if (core->resets_sent++ == RESET_ATTEMPTS) {
        rnc_log(rnc, LOG_LEVEL_WARNING, "core %s does not acknowledge Reset", core->config->name);
        become_ready(core);
        return;
    }
    release_connections(core);
    send_to(core, &(struct ranap_message){
                      .type = RANAP_RESET,
                      .reset = {.cause = RANAP_CAUSE_SIGNALLING_TRANSPORT_RESOURCE_FAILURE,
                                .domain = (enum ranap_domain)core->config->domain,
                                .has_global_rnc_id = true,
                                .global_rnc_id = rnc_global_id(rnc)},
                  });
    timer_start(&rnc->timers, timer, T_RESET, send_reset);
}

/* Our connections went with the route, but the node may still hold its ends: hence the Reset. */
void core_set_reachable(struct core *core, bool reachable)
{
    if (core->reachable && !reachable)
        rnc_log(core->rnc, LOG_LEVEL_WARNING, "core %s is unreachable", core->config->name);
    core->reachable = reachable;
    core->ready = false;
    core->resets_sent = 0;
    timer_stop(&core->rnc->timers, &core->reset_timer);
    if (reachable)
        send_reset(&core->reset_timer);
}

/* 8.26.2.1; and 8.26.3.3, where it has crossed ours. */
static void take_reset(struct core *core, const struct ranap_decoded *in)
{
    struct ranap_message reply = {
        .type = RANAP_RESET_ACKNOWLEDGE,
        .reset_acknowledge = {.domain = in->message.reset.domain,
                              .has_global_rnc_id = true,
                              .global_rnc_id = rnc_global_id(core->rnc)},
    };

    COUNT(core->rnc, RANAP_RESETS);
    rnc_log(core->rnc, LOG_LEVEL_INFO, "core %s resets: %s", core->config->name,
            ranap_cause_name(in->message.reset.cause));
    release_connections(core);
    ranap_add_diagnostics(in, &reply);
    send_to(core, &reply);
    become_ready(core);
}

struct id_range {
    uint32_t first, last;
};

static int compare_ranges(const void *a, const void *b)
{
    const struct id_range *left = a, *right = b;

    return left->last < right->first ? -1 : left->first > right->last;
}

static int compare_starts(const void *a, const void *b)
{
    const struct id_range *left = a, *right = b;

    return (left->first > right->first) - (left->first < right->first);
}

/* The list as ranges that are in order and do not overlap. Returns how many. */
static size_t ranges_of(const struct ranap_connection_list *list, struct id_range *ranges)
{
    size_t count = 0;

    for (size_t i = 0; i < list->count; i++) {
        const struct ranap_connection *item = &list->items[i];
        ranges[i] = (struct id_range){item->id, item->has_range_end && item->range_end > item->id
                                                    ? item->range_end
                                                    : item->id};
    }
    qsort(ranges, list->count, sizeof *ranges, compare_starts);
    for (size_t i = 0; i < list->count; i++) {
        if (count == 0 || ranges[i].first > ranges[count - 1].last)
            ranges[count++] = ranges[i];
        else if (ranges[i].last > ranges[count - 1].last)
            ranges[count - 1].last = ranges[i].last;
    }
    return count;
}

/* By looking up each identifier, or by walking the connections once: whichever is less work. */
static void release_listed(struct core *core, const struct ranap_connection_list *list)
{
    struct id_range ranges[RANAP_MAX_CONNECTION_IDS];
    const size_t count = ranges_of(list, ranges);
    uint64_t identifiers = 0;
    struct iu *iu, *next;

    for (size_t i = 0; i < count; i++)
        identifiers += ranges[i].last - ranges[i].first + 1;
    if (identifiers <= count + core->rnc->ue_count) {
        for (size_t i = 0; i < count; i++)
            for (uint32_t id = ranges[i].first; id <= ranges[i].last; id++)
                while ((iu = iu_find(core, id)) != NULL)
                    release_lost_iu(iu);
        return;
    }
    for (iu = LIST_FIRST(&core->connections); iu != NULL; iu = next) {
        const struct id_range own = {iu->connection_id, iu->connection_id};
        next = LIST_NEXT(iu, link);
        if (iu->id_node.linked && bsearch(&own, ranges, count, sizeof own, compare_ranges) != NULL)
            release_lost_iu(iu);
    }
}

/* 8.29.2.2 */
static void take_reset_resource(struct core *core, const struct ranap_decoded *in)
{
    const struct ranap_connection_list *list = &in->message.reset_resource.connections;
    struct ranap_message reply = {
        .type = RANAP_RESET_RESOURCE_ACKNOWLEDGE,
        .reset_resource_acknowledge = {.domain = in->message.reset_resource.domain,
                                       .connections = *list,
                                       .has_global_rnc_id = true,
                                       .global_rnc_id = rnc_global_id(core->rnc)},
    };

    release_listed(core, list);
    ranap_add_diagnostics(in, &reply);
    send_to(core, &reply);
}

/* ---- Dispatch ---- */

/* 8.27.2: a connectionless one names the domain and its sender. */
static void send_error(struct core *core, struct ranap_message *reply)
{
    if (!rnc_may_reply_to_error(core->rnc))
        return;
    reply->error_indication.has_domain = true;
    reply->error_indication.domain = (enum ranap_domain)core->config->domain;
    reply->error_indication.has_global_rnc_id = true;
    reply->error_indication.global_rnc_id = rnc_global_id(core->rnc);
    send_to(core, reply);
}

#define NAMED_IN(sender, body)                                                                     \
    core_named(sender, (body).domain, (body).has_global_cn_id ? &(body).global_cn_id : NULL)

/* Returns whether the message fits. */
static bool dispatch(struct core *sender, const struct ranap_decoded *in)
{
    const struct ranap_message *message = &in->message;
    struct core *core = sender;

    switch (message->type) {
    case RANAP_RESET:
        if ((core = NAMED_IN(sender, message->reset)) != NULL)
            take_reset(core, in);
        break;
    case RANAP_RESET_ACKNOWLEDGE:
        if ((core = NAMED_IN(sender, message->reset_acknowledge)) != NULL && core->reachable) {
            COUNT(core->rnc, RANAP_RESETS_ACKNOWLEDGED);
            become_ready(core);
        }
        break;
    case RANAP_RESET_RESOURCE:
        if ((core = NAMED_IN(sender, message->reset_resource)) != NULL)
            take_reset_resource(core, in);
        break;
    case RANAP_PAGING:
        if ((core = NAMED_IN(sender, message->paging)) != NULL)
            paging_from_core(core, &message->paging);
        break;
    case RANAP_ERROR_INDICATION:
        COUNT(sender->rnc, RANAP_ERRORS_RECEIVED);
        rnc_log(sender->rnc, LOG_LEVEL_WARNING, "core %s indicates an error: %s",
                sender->config->name, ranap_cause_name(ranap_message_cause(message)));
        break;
    case RANAP_OVERLOAD:
        rnc_log(sender->rnc, LOG_LEVEL_WARNING, "core %s is overloaded", sender->config->name);
        break;
    default:
        return false;
    }
    return core != NULL;
}

void core_receive_connectionless(struct core *sender, const uint8_t *pdu, size_t length)
{
    PER_ARENA(arena);
    struct ranap_decoded in;
    struct ranap_message reply;
    const enum per_verdict verdict = ranap_read(sender->rnc, pdu, length, &arena, &in);
    const bool has_reply =
        in.message.type == RANAP_RESET || in.message.type == RANAP_RESET_RESOURCE;

    if ((verdict == PER_PROCEED || verdict == PER_PROCEED_AND_REPORT) && !dispatch(sender, &in)) {
        COUNT(sender->rnc, RANAP_UNEXPECTED);
        ranap_unexpected(in.message.type, &reply);
        send_error(sender, &reply);
    } else if (verdict == PER_ERROR_INDICATION || verdict == PER_REFUSE ||
               (verdict == PER_PROCEED_AND_REPORT && !has_reply)) {
        ranap_error_indication_for(&in, &reply);
        send_error(sender, &reply);
    }
}
