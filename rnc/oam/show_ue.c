/* UE contexts. Nothing here reads a key. */
#include <string.h>

#include "rnc/call/iu.h"
#include "rnc/call/rab.h"
#include "rnc/oam/handlers.h"

/* One request does a bounded amount of work, and the client asks again with the cursor. */
#define PAGE_UES   200
#define PAGE_SLOTS 16384

struct filter {
    const char *prefix;
    unsigned role, state;
    uint32_t cell;
};

#define ANY UINT32_MAX

static const char *place_name(const struct rnc *rnc, uint8_t neighbour)
{
    return neighbour == NO_NEIGHBOUR ? rnc->config.name : rnc->config.neighbours[neighbour].name;
}

static struct ue_link place_of(const struct ue *ue)
{
    if (ue->state == RRC_CELL_DCH && ue->link_count)
        return ue->links[0];
    if (ue->state != RRC_CELL_DCH && ue->camp.neighbour != NO_NEIGHBOUR)
        return (struct ue_link){.neighbour = ue->camp.neighbour, .cell = ue->camp.cell};
    return (struct ue_link){.neighbour = NO_NEIGHBOUR, .cell = ue->cell ? ue->cell->id : 0};
}

static json_t *summary_of(const struct ue *ue)
{
    static const char *const domains[2][2] = {{NULL, "ps"}, {"cs", "cs+ps"}};
    const struct ue_link place = place_of(ue);
    const char *relocating = ue->incoming ? "in" : ue->outgoing ? "out" : NULL;
    int rab_count = 0;

    FOR_EACH_RAB (rab, ue)
        rab_count++;
    return json_pack("{so so ss ss so si ss? si ss?}", "imsi", oam_text(ue->imsi), "context",
                     oam_count(ue->id), "role", ue_role_name(ue->role), "rrc_state",
                     oam_state_names[ue->state], "cell_rnc",
                     oam_text(place_name(ue->rnc, place.neighbour)), "cell", place.cell, "domains",
                     domains[ue->iu[DOMAIN_CS] != NULL][ue->iu[DOMAIN_PS] != NULL], "rab_count",
                     rab_count, "relocating", relocating);
}

static bool passes(const struct ue *ue, const struct filter *filter)
{
    return (filter->role == ANY || ue->role == filter->role) &&
           (filter->state == ANY || ue->state == filter->state) &&
           (filter->cell == ANY || place_of(ue).cell == filter->cell) &&
           (!filter->prefix || strncmp(ue->imsi, filter->prefix, strlen(filter->prefix)) == 0);
}

void oam_show_ues(const struct oam_request *request)
{
    const struct rnc *rnc = request->rnc;
    const char *const roles[] = {ue_role_name(UE_SERVING), ue_role_name(UE_DRIFT),
                                 ue_role_name(UE_TARGET), ue_role_name(UE_GONE), NULL};
    struct filter filter = {oam_text_argument(request, "prefix"), ANY, ANY,
                            oam_number_argument(request, "cell", ANY)};
    const uint32_t wanted = oam_number_argument(request, "limit", PAGE_UES);
    const uint32_t limit = wanted < PAGE_UES ? wanted : PAGE_UES;
    uint32_t slot = oam_number_argument(request, "cursor", 0);

    if (!oam_word_argument(request, "role", roles, &filter.role) ||
        !oam_word_argument(request, "state", oam_state_names, &filter.state))
        return;

    json_t *ues = json_array();
    for (uint32_t seen = 0; slot < rnc->slots.count && seen < PAGE_SLOTS; seen++, slot++) {
        const struct ue *ue = ue_by_slot(rnc, slot);
        if (!ue || !passes(ue, &filter))
            continue;
        if (json_array_size(ues) == limit)
            break;
        json_array_append_new(ues, summary_of(ue));
    }
    oam_answer(request, json_pack("{so so}", "ues", ues, "next",
                                  slot < rnc->slots.count ? oam_count(slot) : json_null()));
}

static json_t *rab_to_json(const struct rab *rab)
{
    const struct tunnel *core = &rab->policy.core;
    struct bearer_status status = {0};
    char address[IP_ADDRESS_TEXT_SIZE];

    if (rab->bearer)
        bearer_read_status(rab->bearer, &status);
    return json_pack("{ss si ss sb sb so ss so si si si si si so}", "domain",
                     oam_domain_names[rab->domain], "id", rab->id, "class",
                     rab_class_name(rab->class), "ordered", rab->policy.ordered, "forwarding",
                     rab->forwarding, "teid", oam_count(rab->teid), "core",
                     ip_address_format(&core->endpoint.address, address), "core_teid",
                     oam_count(rab->domain == DOMAIN_CS ? core->endpoint.port : core->teid),
                     "dl_gtp", status.dl_gtp, "ul_gtp", status.ul_gtp, "dl_pdcp", status.dl_pdcp,
                     "ul_pdcp", status.ul_pdcp, "unconfirmed", status.unconfirmed, "queued",
                     oam_count(status.queued_packets));
}

static json_t *iu_to_json(const struct iu *iu)
{
    static const char *const states[] = {
        [IU_AWAITING_REQUEST] = "awaiting-request",
        [IU_OPEN] = "open",
        [IU_RELEASE_REQUESTED] = "release-requested",
        [IU_RELEASE_COMMANDED] = "release-commanded",
        [IU_CLOSING] = "closing",
    };

    return json_pack("{ss ss ss so}", "domain", oam_domain_names[iu_domain(iu)], "core",
                     iu->core->config->name, "state", states[iu->state], "connection_id",
                     oam_count(iu->connection_id));
}

static json_t *details_of(const struct ue *ue)
{
    json_t *details = summary_of(ue);
    json_t *links = json_array();
    json_t *connections = json_array();
    json_t *rabs = json_array();

    for (unsigned i = 0; i < ue->link_count; i++)
        json_array_append_new(
            links,
            json_pack("{so si si}", "rnc", oam_text(place_name(ue->rnc, ue->links[i].neighbour)),
                      "cell", ue->links[i].cell, "scrambling_code", ue->links[i].code));
    for (enum domain domain = 0; domain < DOMAINS; domain++)
        if (ue->iu[domain])
            json_array_append_new(connections, iu_to_json(ue->iu[domain]));
    FOR_EACH_RAB (rab, ue)
        json_array_append_new(rabs, rab_to_json(rab));

    json_object_update_new(details,
                           json_pack("{so si sb so so so}", "u_rnti", oam_count(ue->u_rnti),
                                     "worker", ue->worker, "secured",
                                     ue->security.keys[ue->security.signalling_domain].configured,
                                     "radio_links", links, "iu", connections, "rabs", rabs));
    return details;
}

void oam_show_ue(const struct oam_request *request)
{
    const char *imsi = oam_text_argument(request, "imsi");
    struct ue *first = ue_first_with_imsi(request->rnc, imsi);
    const struct ue *served = ue_serving_imsi(request->rnc, imsi);
    const struct ue *chosen = served ? served : first;

    if (!chosen) {
        oam_refuse(request, "%s knows no UE with IMSI %s", request->rnc->config.name, imsi);
        return;
    }
    json_t *others = json_array();
    for (struct ue *ue = first; ue; ue = ue_next_with_imsi(ue))
        if (ue != chosen)
            json_array_append_new(others, summary_of(ue));
    oam_answer(request, json_pack("{so so}", "ue", details_of(chosen), "other_contexts", others));
}
