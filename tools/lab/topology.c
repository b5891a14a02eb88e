#include "tools/lab/topology.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define UARFCN 10700

const struct lab_node *lab_node_by_name(const struct lab_topology *topology, const char *name)
{
    for (unsigned i = 0; i < topology->node_count; i++)
        if (strcasecmp(topology->nodes[i].name, name) == 0)
            return &topology->nodes[i];
    return NULL;
}

const struct lab_node *lab_node_by_kind(const struct lab_topology *topology,
                                        enum lab_node_kind kind)
{
    for (unsigned i = 0; i < topology->node_count; i++)
        if (topology->nodes[i].kind == kind)
            return &topology->nodes[i];
    return NULL;
}

const struct lab_node *lab_node_by_rnc_id(const struct lab_topology *topology, uint16_t rnc_id)
{
    for (unsigned i = 0; i < topology->node_count; i++)
        if (topology->nodes[i].kind == LAB_NODE_RNC && topology->nodes[i].rnc_id == rnc_id)
            return &topology->nodes[i];
    return NULL;
}

const struct lab_node *lab_node_by_point_code(const struct lab_topology *topology,
                                              uint16_t point_code)
{
    for (unsigned i = 0; i < topology->node_count && point_code != 0; i++)
        if (topology->nodes[i].point_code == point_code)
            return &topology->nodes[i];
    return NULL;
}

/* A node's address ends in its index plus one. */
const struct lab_node *lab_node_by_address(const struct lab_topology *topology,
                                           const struct ip_address *address)
{
    if (address->length == 0)
        return NULL;
    unsigned index = address->octets[address->length - 1] - 1U;
    if (index >= topology->node_count)
        return NULL;
    const struct lab_node *node = &topology->nodes[index];
    for (unsigned path = 0; path < LAB_PATHS; path++)
        if (ip_address_equal(&node->paths[path], address))
            return node;
    return ip_address_equal(&node->address, address) ? node : NULL;
}

struct ip_address lab_path_address(unsigned path, uint8_t last_octet)
{
    return path == 0 ? (struct ip_address){4, {198, 51, 100, last_octet}}
                     : (struct ip_address){4, {203, 0, 113, last_octet}};
}

const struct lab_cell *lab_cell_by_id(const struct lab_topology *topology, uint16_t id)
{
    for (unsigned i = 0; i < topology->node_count; i++)
        for (unsigned c = 0; c < LAB_CELLS_PER_NODE; c++)
            if (topology->nodes[i].cells[c].node && topology->nodes[i].cells[c].id == id)
                return &topology->nodes[i].cells[c];
    return NULL;
}

const struct lab_cell *lab_cell_by_code(const struct lab_topology *topology, uint16_t code)
{
    for (unsigned i = 0; i < topology->node_count; i++)
        for (unsigned c = 0; c < LAB_CELLS_PER_NODE; c++)
            if (topology->nodes[i].kind == LAB_NODE_RNC && topology->nodes[i].cells[c].code == code)
                return &topology->nodes[i].cells[c];
    return NULL;
}

int lab_route(const struct lab_topology *topology, const struct lab_node *from,
              const struct lab_node *to)
{
    if (!lab_nodes_are_peers(from, to))
        return -1;
    for (int i = 0; i < topology->link_count; i++) {
        const struct lab_link_plan *link = &topology->links[i];
        if (link->client == from && (link->server == to || link->server->kind == LAB_NODE_STP))
            return i;
        if (link->client == to && link->server == from)
            return i;
    }
    return -1;
}

void lab_topology_init(struct lab_topology *topology)
{
    memset(topology, 0, sizeof(*topology));
    lab_topology_add(topology, LAB_NODE_UE, "ue");
}

static void add_cells(struct lab_node *node, unsigned ordinal)
{
    bool gsm = node->kind == LAB_NODE_BSS;
    unsigned area = gsm ? 50 + ordinal : ordinal;

    node->lac = (uint16_t)(100 + area);
    node->rac = (uint8_t)area;
    for (unsigned c = 0; c < LAB_CELLS_PER_NODE; c++) {
        uint16_t id = (uint16_t)(10 * area + c + 1);
        node->cells[c] = (struct lab_cell){
            .node = node,
            .id = id,
            .code = (uint16_t)(gsm ? (ordinal - 1) * LAB_CELLS_PER_NODE + c : 100U + id),
            .sac = id,
            .ura = (uint16_t)area,
            .uarfcn = UARFCN,
        };
    }
}

struct lab_node *lab_topology_add(struct lab_topology *topology, enum lab_node_kind kind,
                                  const char *name)
{
    static const uint16_t first_point_code[LAB_NODE_STP + 1] = {
        [LAB_NODE_RNC] = 100, [LAB_NODE_SGSN] = 200, [LAB_NODE_MSC] = 300, [LAB_NODE_STP] = 400};

    if (topology->node_count == LAB_MAX_NODES)
        return NULL;
    uint16_t ordinal = 1;
    for (unsigned i = 0; i < topology->node_count; i++)
        if (topology->nodes[i].kind == kind)
            ordinal++;

    struct lab_node *node = &topology->nodes[topology->node_count];
    *node = (struct lab_node){.kind = kind, .index = topology->node_count++};
    snprintf(node->name, sizeof(node->name), "%s", name);
    if (first_point_code[kind] != 0)
        node->point_code = (uint16_t)(first_point_code[kind] + ordinal);
    if (kind == LAB_NODE_RNC) {
        node->rnc_id = ordinal;
        node->workers = 1;
    }
    if (kind == LAB_NODE_RNC || kind == LAB_NODE_BSS)
        add_cells(node, ordinal);
    if (kind == LAB_NODE_SGSN || kind == LAB_NODE_MSC) {
        node->cn_id = node->point_code;
        node->nri = ordinal;
    }
    return node;
}

void lab_topology_join(struct lab_topology *topology, const struct lab_node *a,
                       const struct lab_node *b, bool joined)
{
    uint32_t *of_a = &topology->nodes[a->index].peers;
    uint32_t *of_b = &topology->nodes[b->index].peers;
    *of_a = joined ? *of_a | 1U << b->index : *of_a & ~(1U << b->index);
    *of_b = joined ? *of_b | 1U << a->index : *of_b & ~(1U << a->index);
}

static bool speaks_sccp(const struct lab_node *node)
{
    return node->kind == LAB_NODE_RNC || node->kind == LAB_NODE_SGSN || node->kind == LAB_NODE_MSC;
}

static void add_link(struct lab_topology *topology, const struct lab_node *client,
                     const struct lab_node *server)
{
    if (topology->link_count == LAB_MAX_LINKS)
        return;
    topology->links[topology->link_count++] = (struct lab_link_plan){
        .client = client,
        .server = server,
        .has_routing_context = server->kind == LAB_NODE_STP,
        .routing_context = client->point_code,
    };
}

void lab_topology_finish(struct lab_topology *topology, const struct ip_address *network)
{
    const struct lab_node *stp = lab_node_by_kind(topology, LAB_NODE_STP);

    topology->link_count = 0;
    for (unsigned i = 0; i < topology->node_count; i++) {
        struct lab_node *node = &topology->nodes[i];
        node->address = *network;
        node->address.octets[network->length - 1] = (uint8_t)(i + 1);
        for (unsigned path = 0; topology->has_two_paths && path < LAB_PATHS; path++)
            node->paths[path] = lab_path_address(path, (uint8_t)(i + 1));
        if (stp && speaks_sccp(node))
            add_link(topology, node, stp);
        if (stp || node->kind != LAB_NODE_RNC)
            continue;
        for (unsigned j = 0; j < topology->node_count; j++) {
            const struct lab_node *peer = &topology->nodes[j];
            if (speaks_sccp(peer) && lab_nodes_are_peers(node, peer) &&
                (peer->kind != LAB_NODE_RNC || j > i))
                add_link(topology, node, peer);
        }
    }
}
