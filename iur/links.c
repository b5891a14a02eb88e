/* The lists of radio links, to and from plain values. Each entry is an IE of its own. */
#include <RnsapCauseLevel.h>
#include <RnsapDlCode.h>
#include <RnsapEstablishedLink.h>
#include <RnsapFailedLink.h>
#include <RnsapReportingObject.h>
#include <RnsapRequestedLink.h>

#include "iur/schema.h"

/* The decoded value of an entry, or NULL if it is not the IE that belongs there. */
static const void *entry_at(const RnsapLinkList_t *list, int place, const struct per_ie_rule *rule)
{
    const PerField_t *field = list->list.array[place];
    const struct per_content *content = per_open_get(&field->value);
    return field->id == rule->id && content ? content->value : NULL;
}

static void *add_entry(struct per_builder *builder, RnsapLinkList_t *list,
                       const struct per_ie_rule *rule)
{
    return per_field_set(builder, PER_APPEND(builder, list), rule->id, rule->criticality,
                         rule->type->asn);
}

/* Radio Link Setup Request */

static const struct per_ie_type requested_link = {.asn = &asn_DEF_RnsapRequestedLink};
static const struct per_ie_rule requested[] = {
    {RNSAP_RULE(REQUESTED_LINK, "RL-InformationItem", NOTIFY, MANDATORY, &requested_link)},
};

static enum per_reading read_requested(const RnsapLinkList_t *list,
                                       struct rnsap_requested_link *link)
{
    const RnsapRequestedLink_t *in = entry_at(list, 0, requested);
    if (!in)
        return PER_READ_NOTHING;
    link->rl_id = (uint8_t)in->rl_ID;
    link->c_id = (uint16_t)in->c_ID;
    if (list->list.count > 1)
        return PER_READ_TOO_MANY;
    const void *bearers = per_extension_find(in->extensions, RNSAP_IE_RL_SPECIFIC_DCHS);
    return bearers ? rnsap_ie_bearers.read(bearers, &link->bearers) : PER_READ;
}

static void write_requested(struct per_builder *builder, const struct rnsap_requested_link *link,
                            RnsapLinkList_t *asn)
{
    RnsapRequestedLink_t *out = add_entry(builder, asn, requested);
    out->rl_ID = link->rl_id;
    out->c_ID = link->c_id;
    out->firstRLS = RnsapRequestedLink__firstRLS_not_first; /* it joins the serving RNC's links */
    if (link->bearers.count > 0)
        rnsap_ie_bearers.write(builder, &link->bearers,
                               per_extension_add(builder, &out->extensions,
                                                 RNSAP_IE_RL_SPECIFIC_DCHS, PER_IGNORE,
                                                 rnsap_ie_bearers.asn));
}

RNSAP_TYPE(requested_links, RnsapLinkList, struct rnsap_requested_link, requested,
           .items = PER_TABLE(requested));

/* Radio Link Setup Response */

static const struct per_ie_rule neighbours[] = {
    {RNSAP_RULE(UMTS_NEIGHBOURS, "Neighbouring-UMTS-CellInformationItem", IGNORE, OPTIONAL, NULL)},
    {RNSAP_RULE(GSM_NEIGHBOURS, "Neighbouring-GSM-CellInformation", IGNORE, OPTIONAL, NULL)},
};
static const struct per_ie_type established_link = {.asn = &asn_DEF_RnsapEstablishedLink,
                                                    .items = PER_TABLE(neighbours)};
static const struct per_ie_rule established[] = {
    {RNSAP_RULE(ESTABLISHED_LINK, "RL-InformationResponseItem", IGNORE, MANDATORY,
                &established_link)},
};

static enum per_reading read_established(const RnsapLinkList_t *list,
                                         struct rnsap_established_link *link)
{
    const RnsapEstablishedLink_t *in = entry_at(list, 0, established);
    if (!in)
        return PER_READ_NOTHING;
    link->rl_id = (uint8_t)in->rl_ID;
    link->rl_set_id = (uint8_t)in->rl_Set_ID;
    rnsap_ie_sai.read(&in->sai, &link->sai);
    link->has_ura = in->ura && rnsap_ie_ura.read(in->ura, &link->ura) == PER_READ;
    link->has_primary_scrambling_code = in->primaryScramblingCode != NULL;
    if (in->primaryScramblingCode)
        link->primary_scrambling_code = (uint16_t)*in->primaryScramblingCode;
    if (list->list.count > 1)
        return PER_READ_TOO_MANY;
    if (in->diversity.present != RnsapDiversity_PR_nonCombiningOrFirstRL)
        return PER_READ;
    return rnsap_ie_bearers.read(&in->diversity.choice.nonCombiningOrFirstRL.dchs, &link->bearers);
}

static void write_established(struct per_builder *builder,
                              const struct rnsap_established_link *link, RnsapLinkList_t *asn)
{
    RnsapEstablishedLink_t *out = add_entry(builder, asn, established);
    /* The power limits are those of an ordinary macro cell. */
    *out = (RnsapEstablishedLink_t){
        .rl_ID = link->rl_id,
        .rl_Set_ID = link->rl_set_id,
        .widebandPower = 70, /* -105 dBm */
        .diversity.present = RnsapDiversity_PR_nonCombiningOrFirstRL,
        .ssdt = RnsapEstablishedLink__ssdt_not_supported,
        .maxULSIR = 173,
        .minULSIR = -82,
        .maxULPower = 24,
        .maxDLPower = 0,
        .minDLPower = -250,
        .primaryScramblingCode =
            per_optional(builder, link->has_primary_scrambling_code, link->primary_scrambling_code),
        .cpichPower = 330,
    };
    PER_APPEND(builder, &out->dlCodes)->channelisationCode = 8; /* clear of the common channels */
    rnsap_ie_sai.write(builder, &link->sai, &out->sai);
    if (link->has_ura)
        rnsap_ie_ura.write(builder, &link->ura, PER_NEW(builder, out->ura));
    rnsap_ie_bearers.write(builder, &link->bearers,
                           &out->diversity.choice.nonCombiningOrFirstRL.dchs);
}

RNSAP_TYPE(established_links, RnsapLinkList, struct rnsap_established_link, established,
           .items = PER_TABLE(established));

/* Lists of ids, with or without a cause for each */

static const struct per_ie_type bare_link = {.asn = &asn_DEF_RnsapLink};
static const struct per_ie_type failed_link = {.asn = &asn_DEF_RnsapFailedLink};

static enum per_reading read_list(const RnsapLinkList_t *list, const struct per_ie_rule *rule,
                                  struct rnsap_links *links)
{
    for (int i = 0; i < list->list.count; i++) {
        const void *entry = entry_at(list, i, rule);
        if (!entry)
            continue;
        struct rnsap_link *link = &links->items[links->count++];
        if (rule->type == &failed_link) {
            const RnsapFailedLink_t *failed = entry;
            link->id = (uint8_t)failed->id;
            rnsap_ie_cause.read(&failed->cause, &link->cause);
        } else {
            link->id = (uint8_t)((const RnsapLink_t *)entry)->id;
        }
    }
    return links->count > 0 ? PER_READ : PER_READ_NOTHING;
}

static void write_list(struct per_builder *builder, const struct rnsap_links *links,
                       const struct per_ie_rule *rule, RnsapLinkList_t *list)
{
    if (links->count > RNSAP_MAX_LINKS)
        per_build_fail(builder);
    for (size_t i = 0; i < links->count; i++) {
        const struct rnsap_link *link = &links->items[i];
        void *entry = add_entry(builder, list, rule);
        if (rule->type == &failed_link) {
            RnsapFailedLink_t *failed = entry;
            failed->id = link->id;
            rnsap_ie_cause.write(builder, &link->cause, &failed->cause);
        } else {
            ((RnsapLink_t *)entry)->id = link->id;
        }
    }
}

/* Radio Link Setup Failure */

static const struct per_ie_rule outcomes[] = {
    {RNSAP_RULE(UNSUCCESSFUL_LINK, "UnsuccessfulRL-InformationResponse", IGNORE, MANDATORY,
                &failed_link)},
    {RNSAP_RULE(SUCCESSFUL_LINK, "SuccessfulRL-InformationResponse", IGNORE, OPTIONAL, NULL)},
};

static enum per_reading read_cause_level(const RnsapCauseLevel_t *in,
                                         struct rnsap_cause_level *reason)
{
    if (in->present == RnsapCauseLevel_PR_general)
        return rnsap_ie_cause.read(&in->choice.general.cause, &reason->cause);
    if (in->present != RnsapCauseLevel_PR_perLink)
        return PER_READ_NOT_UNDERSTOOD;
    struct rnsap_links links = {0};
    enum per_reading reading = read_list(&in->choice.perLink.unsuccessful, outcomes, &links);
    *reason = (struct rnsap_cause_level){links.items[0].cause, true, links.items[0].id};
    return reading;
}

static void write_cause_level(struct per_builder *builder, const struct rnsap_cause_level *reason,
                              RnsapCauseLevel_t *out)
{
    if (reason->has_rl_id) {
        const struct rnsap_links links = {.count = 1, .items = {{reason->rl_id, reason->cause}}};
        out->present = RnsapCauseLevel_PR_perLink;
        write_list(builder, &links, outcomes, &out->choice.perLink.unsuccessful);
    } else {
        out->present = RnsapCauseLevel_PR_general;
        rnsap_ie_cause.write(builder, &reason->cause, &out->choice.general.cause);
    }
}

RNSAP_TYPE(cause_level, RnsapCauseLevel, struct rnsap_cause_level, cause_level,
           .items = PER_TABLE(outcomes));

/* Radio Link Deletion Request */

static const struct per_ie_rule deleted[] = {
    {RNSAP_RULE(DELETED_LINK, "RL-Information", NOTIFY, MANDATORY, &bare_link)},
};

static enum per_reading read_deleted(const RnsapLinkList_t *asn, struct rnsap_links *plain)
{
    return read_list(asn, deleted, plain);
}

static void write_deleted(struct per_builder *builder, const struct rnsap_links *plain,
                          RnsapLinkList_t *asn)
{
    if (plain->sets)
        per_build_fail(builder);
    write_list(builder, plain, deleted, asn);
}

RNSAP_TYPE(deleted_links, RnsapLinkList, struct rnsap_links, deleted, .items = PER_TABLE(deleted));

/* Radio Link Failure and Restore Indication. Each has a rule for links, then one for sets. */

static const struct per_ie_rule failed[] = {
    {RNSAP_RULE(FAILED_LINK, "RL-Information", IGNORE, OPTIONAL, &failed_link)},
    {RNSAP_RULE(FAILED_LINK_SET, "RL-Set-Information", IGNORE, OPTIONAL, &failed_link)},
};
static const struct per_ie_rule restored[] = {
    {RNSAP_RULE(RESTORED_LINK, "RL-Information", IGNORE, OPTIONAL, &bare_link)},
    {RNSAP_RULE(RESTORED_LINK_SET, "RL-Set-Information", IGNORE, OPTIONAL, &bare_link)},
};

static enum per_reading read_object(const RnsapReportingObject_t *object,
                                    const struct per_ie_rule rules[2], struct rnsap_links *links)
{
    if (object->present == RnsapReportingObject_PR_NOTHING)
        return PER_READ_NOT_UNDERSTOOD;
    links->sets = object->present == RnsapReportingObject_PR_rlSet;
    const RnsapReported_t *reported = links->sets ? &object->choice.rlSet : &object->choice.rl;
    return read_list(&reported->links, &rules[links->sets], links);
}

static void write_object(struct per_builder *builder, const struct rnsap_links *links,
                         const struct per_ie_rule rules[2], RnsapReportingObject_t *object)
{
    object->present = links->sets ? RnsapReportingObject_PR_rlSet : RnsapReportingObject_PR_rl;
    RnsapReported_t *reported = links->sets ? &object->choice.rlSet : &object->choice.rl;
    write_list(builder, links, &rules[links->sets], &reported->links);
}

static enum per_reading read_failed(const RnsapReportingObject_t *asn, struct rnsap_links *plain)
{
    return read_object(asn, failed, plain);
}

static void write_failed(struct per_builder *builder, const struct rnsap_links *plain,
                         RnsapReportingObject_t *asn)
{
    write_object(builder, plain, failed, asn);
}

static enum per_reading read_restored(const RnsapReportingObject_t *asn, struct rnsap_links *plain)
{
    return read_object(asn, restored, plain);
}

static void write_restored(struct per_builder *builder, const struct rnsap_links *plain,
                           RnsapReportingObject_t *asn)
{
    write_object(builder, plain, restored, asn);
}

RNSAP_TYPE(failed_object, RnsapReportingObject, struct rnsap_links, failed,
           .items = PER_TABLE(failed));
RNSAP_TYPE(restored_object, RnsapReportingObject, struct rnsap_links, restored,
           .items = PER_TABLE(restored));
