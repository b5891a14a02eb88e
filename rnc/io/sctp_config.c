/* The defaults of an SCTP link, and what makes its configuration wrong. */
#include <stdio.h>

#include "rnc/io/sctp_backend.h"

#define DEFAULT(field, value) ((field) = (field) ? (field) : (value))

struct sctp_link_config sctp_link_config_with_defaults(const struct sctp_link_config *config)
{
    struct sctp_link_config full = *config;
    DEFAULT(full.ppid, 3);
    DEFAULT(full.streams, 17);
    DEFAULT(full.local_udp_port, SCTP_DEFAULT_UDP_PORT);
    DEFAULT(full.remote_udp_port, SCTP_DEFAULT_UDP_PORT);
    DEFAULT(full.heartbeat_ms, 1000);
    DEFAULT(full.rto_min_ms, full.rto_max_ms && full.rto_max_ms < 250 ? full.rto_max_ms : 250);
    DEFAULT(full.rto_max_ms, full.rto_min_ms > 1000 ? full.rto_min_ms : 1000);
    DEFAULT(full.path_max_retransmits, 2);
    DEFAULT(full.max_retransmits, 10);
    DEFAULT(full.max_sent_message, SCTP_LINK_MAX_MESSAGE);
    DEFAULT(full.send_queue_bytes, 16 << 20);
    return full;
}

bool sctp_address_list_has(const struct sctp_address_list *list, const struct ip_address *address)
{
    for (unsigned i = 0; i < list->count; i++)
        if (ip_address_equal(&list->addresses[i], address))
            return true;
    return false;
}

static unsigned shared_addresses(const struct sctp_address_list *a,
                                 const struct sctp_address_list *b)
{
    unsigned count = 0;
    for (unsigned i = 0; i < a->count; i++)
        count += sctp_address_list_has(b, &a->addresses[i]);
    return count;
}

bool sctp_address_list_equal(const struct sctp_address_list *a, const struct sctp_address_list *b)
{
    return a->port == b->port && a->count == b->count && shared_addresses(a, b) == a->count;
}

static bool is_well_formed(const struct sctp_address_list *list)
{
    if (list->count > SCTP_LINK_MAX_ADDRESSES)
        return false;
    for (unsigned i = 0; i < list->count; i++)
        if (list->addresses[i].length != 4 && list->addresses[i].length != 16)
            return false;
    return true;
}

static const char *fault_in(const struct sctp_link_config *config)
{
    if (!is_well_formed(&config->local) || !is_well_formed(&config->remote))
        return "each end of a link has at most four addresses, IPv4 or IPv6";
    if (config->remote.count == 0)
        return "a link needs its peer's address";
    if (config->server && (config->local.count == 0 || config->local.port == 0))
        return "a server link needs a local address and port";
    if (!config->server && config->remote.port == 0)
        return "a client link needs its peer's port";
    if (config->local.count &&
        config->local.addresses[0].length != config->remote.addresses[0].length)
        return "the first local and remote addresses must both be IPv4 or both be IPv6";
    if (config->rto_max_ms && config->rto_min_ms > config->rto_max_ms)
        return "the least retransmission timeout is above the greatest";
    return NULL;
}

static bool is_ambiguous(const struct sctp_link_config *a, const struct sctp_link_config *b)
{
    return a->local.port && a->local.port == b->local.port && a->remote.port == b->remote.port &&
           shared_addresses(&a->local, &b->local) && shared_addresses(&a->remote, &b->remote);
}

bool sctp_link_config_check(const struct sctp_transport *transport,
                            const struct sctp_link_config *config, char error[SCTP_ERROR_SIZE])
{
    const char *fault = fault_in(config);
    for (unsigned i = 0; !fault && i < transport->links_end; i++) {
        const struct sctp_link *other = transport->links[i];
        if (other && other->in_use && is_ambiguous(config, &other->config))
            fault = "another link has the same local port and peer; give each its own port";
    }
    if (fault)
        snprintf(error, SCTP_ERROR_SIZE, "%s", fault);
    return !fault;
}
