/* NAS transport, signalling connections and paging. */
#include "rrc/bind/bind.h"

static void bind_transfer(struct rrc_node ies, struct rrc_direct_transfer *transfer)
{
    rrc_bind(ies, "cn-DomainIdentity", &transfer->domain);
    transfer->nas_length = (uint16_t)rrc_bind_octets(rrc_at(ies, "nas-Message"), transfer->nas,
                                                     transfer->nas_length, sizeof(transfer->nas));
}

void rrc_bind_initial_transfer(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_direct_transfer *transfer = &message->direct_transfer;
    struct rrc_node selector = rrc_at(node, "intraDomainNasNodeSelector.release99.gsm-Map");

    bind_transfer(node, transfer);
    if (!rrc_present(selector))
        transfer->routing_basis = RRC_ROUTING_IMEI; /* like it, this says nothing of a CN node */
    rrc_bind(selector, "routingBasis", &transfer->routing_basis);
    rrc_bind(selector, "routingParameter", &transfer->routing_parameter);
    rrc_bind_optional(node, "v3a0.ies.start-Value", &transfer->has_start, &transfer->start);
}

void rrc_bind_uplink_transfer(struct rrc_node node, struct rrc_message *message)
{
    bind_transfer(node, &message->direct_transfer);
}

void rrc_bind_downlink_transfer(struct rrc_node node, struct rrc_message *message)
{
    bind_transfer(rrc_bind_r99_form(node, message), &message->direct_transfer);
}

void rrc_bind_signalling_release_indication(struct rrc_node node, struct rrc_message *message)
{
    rrc_bind(node, "cn-DomainIdentity", &message->signalling_release.domain);
}

void rrc_bind_signalling_release(struct rrc_node node, struct rrc_message *message)
{
    rrc_bind_signalling_release_indication(rrc_bind_r99_form(node, message), message);
}

static void bind_page(struct rrc_node node, struct rrc_cn_page *page)
{
    rrc_bind(node, "pagingCause", &page->cause);
    rrc_bind(node, "cn-DomainIdentity", &page->domain);
    if (rrc_knows(node, "pagingRecordTypeID"))
        rrc_bind(node, "pagingRecordTypeID", &page->by_tmsi);
}

static void bind_paging_record(struct rrc_node node, struct rrc_paging_record *record)
{
    struct rrc_node connected = rrc_optional(node, "utran-Identity", &record->by_u_rnti);
    struct rrc_node idle = rrc_if(node, "cn-Identity", !record->by_u_rnti);

    rrc_bind_u_rnti(rrc_at(connected, "u-RNTI"), &record->u_rnti);
    bind_page(rrc_optional(connected, "page", &record->from_cn), &record->page);
    bind_page(idle, &record->page);
    rrc_bind_paged_identity(rrc_at(idle, "cn-pagedUE-Identity"), &record->identity);
}

void rrc_bind_paging_type1(struct rrc_node node, struct rrc_message *message)
{
    struct rrc_paging_type1 *paging = &message->paging_type1;
    struct rrc_node records =
        rrc_list(node, "pagingRecordList", &paging->count, RRC_MAX_PAGING_RECORDS);

    for (size_t i = 0; i < paging->count; i++)
        bind_paging_record(rrc_item(records, i), &paging->records[i]);
}

void rrc_bind_paging_type2(struct rrc_node node, struct rrc_message *message)
{
    rrc_bind_transaction(node, message);
    bind_page(rrc_at(node, "page"), &message->paging_type2);
}
