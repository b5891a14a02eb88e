/* What a seed decides before its UEs begin. */
#include <stdarg.h>

#include "tools/lab/core/network.h"
#include "tools/lab/radio/model.h"
#include "tools/lab/soak/soak.h"

unsigned soak_below(const struct soak *soak, unsigned count)
{
    return lab_random(soak->world) % count;
}

bool soak_one_in(const struct soak *soak, unsigned count)
{
    return soak_below(soak, count) == 0;
}

static uint32_t between(const struct soak *soak, uint32_t least, uint32_t most)
{
    return least + soak_below(soak, most - least + 1);
}

/* ---- The network ---- */

__attribute__((format(printf, 4, 5))) static void
configure(const struct soak *soak, const char *section, const char *key, const char *format, ...)
{
    struct lab_setting setting = {.place = "the seed"};
    va_list arguments;

    snprintf(setting.section, sizeof(setting.section), "%s", section);
    snprintf(setting.key, sizeof(setting.key), "%s", key);
    va_start(arguments, format);
    vsnprintf(setting.value, sizeof(setting.value), format, arguments);
    va_end(arguments);
    lab_debug(soak->world, "[%s] %s = %s", section, key, setting.value);
    lab_overrides_add(&soak->world->overrides, &setting);
}

/* Each timer falls on both sides of those that it races with, so that each can be the first. */
static void draw_configuration(const struct soak *soak, bool keep_logs)
{
    configure(soak, "timers", "t-reloc-prep", "%ums", between(soak, 1500, 5000));
    configure(soak, "timers", "t-reloc-overall", "%ums",
              soak_one_in(soak, 4) ? 2500 : between(soak, 2500, 10000));
    configure(soak, "timers", "t-data-fwd", "%ums", between(soak, 1500, 4000));
    configure(soak, "timers", "t-target-prepare", "%ums", between(soak, 1000, 3000));
    configure(soak, "timers", "t-target-trigger", "%ums", between(soak, 8000, 15000));
    configure(soak, "user-plane", "pdcp-window", "%s", soak_one_in(soak, 3) ? "255" : "65535");
    configure(soak, "user-plane", "forward-rate", "%u", between(soak, 4000, 20000));
    configure(soak, "limits", "max-ues", "256");
    configure(soak, "limits", "max-rabs", "1024");
    if (soak_one_in(soak, 4)) {
        configure(soak, "neighbours", "relocate-on-drift", "yes");
        configure(soak, "timers", "t-drift", "%ums", between(soak, 5, 400));
    }
    if (!keep_logs)
        configure(soak, "oam", "log-level", "error");
}

static void draw_topology(struct soak *soak)
{
    static const char *const names[SOAK_RNCS] = {"rnc-a", "rnc-b", "rnc-c"};
    struct lab_topology *topology = &soak->world->topology;
    const bool two_sgsns = soak_one_in(soak, 4);
    const bool one_area = !two_sgsns && !soak_one_in(soak, 4);

    for (unsigned i = 0; i < SOAK_RNCS; i++) {
        struct lab_node *rnc = lab_topology_add(topology, LAB_NODE_RNC, names[i]);

        rnc->workers = (uint8_t)between(soak, 1, 2);
        soak->rncs[i] = rnc;
        for (unsigned j = 0; j < i; j++)
            lab_topology_join(topology, rnc, soak->rncs[j], true);
    }
    /* In one routeing area, no update follows a relocation, and the next can follow sooner. */
    for (unsigned i = 1; i < SOAK_RNCS && one_area; i++) {
        topology->nodes[soak->rncs[i]->index].lac = soak->rncs[0]->lac;
        topology->nodes[soak->rncs[i]->index].rac = soak->rncs[0]->rac;
    }
    soak->draw.full_mesh = !soak_one_in(soak, 5);
    lab_topology_join(topology, soak->rncs[0], soak->rncs[2], soak->draw.full_mesh);

    const struct lab_node *first = lab_topology_add(topology, LAB_NODE_SGSN, "sgsn-1");
    const struct lab_node *last =
        two_sgsns ? lab_topology_add(topology, LAB_NODE_SGSN, "sgsn-2") : first;
    lab_topology_add(topology, LAB_NODE_GGSN, "ggsn");
    soak->msc = lab_topology_add(topology, LAB_NODE_MSC, "msc");
    soak->bss = lab_topology_add(topology, LAB_NODE_BSS, "bss");
    for (unsigned i = 0; i < SOAK_RNCS; i++) {
        lab_topology_join(topology, i == SOAK_RNCS - 1 ? last : first, soak->rncs[i], true);
        lab_topology_join(topology, soak->msc, soak->rncs[i], true);
    }
    lab_topology_join(topology, first, soak->bss, true);
    lab_topology_join(topology, last, soak->bss, true);
    lab_topology_join(topology, soak->msc, soak->bss, true);
}

/* Swarm testing: each seed has some kinds of fault only, so that none always masks another. */
static void draw_faults(struct soak *soak)
{
    static const uint8_t weights[SOAK_FAULT_KINDS] = {
        [SOAK_SIGNALLING_DELAYED] = 60, [SOAK_SIGNALLING_LATE] = 40,
        [SOAK_SIGNALLING_LOST] = 40,    [SOAK_CROSSING_CORE] = 40,
        [SOAK_CROSSING_OPERATOR] = 40,  [SOAK_CROSSING_UE] = 20,
        [SOAK_CROSSING_RELEASE] = 12,   [SOAK_REFUSAL] = 15,
        [SOAK_TUNNEL_SLOW] = 40,        [SOAK_TUNNEL_BLOCKED] = 3,
        [SOAK_LINK_STALLED] = 30,       [SOAK_LINK_STALLED_LONG] = 3,
        [SOAK_RADIO_PORT_STALLED] = 30, [SOAK_RADIO_PORT_STALLED_LONG] = 3,
        [SOAK_SCTP_RESTART] = 6,        [SOAK_RNC_CRASH] = 3,
        [SOAK_CORE_CRASH] = 2,          [SOAK_UE_VANISHES] = 8,
        [SOAK_UE_RETURNS] = 25,         [SOAK_UE_LOSES_LINK] = 6,
        [SOAK_UE_MISREPORTS] = 6,       [SOAK_ALLOCATION_FAILED] = 8,
    };
    struct soak_draw *draw = &soak->draw;

    draw->tunnels = soak_one_in(soak, 2)   ? SOAK_TUNNELS_SOUND
                    : soak_one_in(soak, 5) ? SOAK_TUNNELS_LOSSY
                                           : SOAK_TUNNELS_ROUGH;
    draw->gentle = soak_below(soak, 5) < 3;
    draw->aim_ppm = between(soak, 20000, 400000);
    draw->jitter_ppm = soak_one_in(soak, 2) ? between(soak, 0, 300000) : 0;
    draw->haste_ppm = between(soak, 0, 900000);
    draw->steps = between(soak, 20, 80);
    for (unsigned fault = 0; fault < SOAK_FAULT_KINDS; fault++)
        draw->weights[fault] = soak_one_in(soak, 3) ? 0 : weights[fault];
    if (draw->tunnels == SOAK_TUNNELS_SOUND)
        draw->weights[SOAK_TUNNEL_SLOW] = draw->weights[SOAK_TUNNEL_BLOCKED] = 0;
    /*
     * A lossy tunnel excuses only the very packets that it drops. A crashed SGSN marks packets in
     * the same way; and after an invalid PDCP-SND, a packet that is missing costs another one.
     */
    if (draw->tunnels == SOAK_TUNNELS_LOSSY)
        draw->weights[SOAK_CORE_CRASH] = draw->weights[SOAK_UE_MISREPORTS] = 0;
}

void soak_draw_network(struct soak *soak, const struct soak_options *options)
{
    soak->world->options.ipv6 = soak_one_in(soak, 8);
    draw_topology(soak);
    draw_configuration(soak, options->replay);
    draw_faults(soak);
    if (options->harsh) {
        soak->draw.gentle = false;
        soak->draw.aim_ppm = 900000;
    }
}

/* ---- Conditions ---- */

static void roughen(struct soak *soak, const struct lab_node *from, const struct lab_node *to)
{
    struct lab_path *path = &soak->world->network.paths[from->index][to->index];

    if (soak_one_in(soak, 2)) {
        path->jitter_us = between(soak, 1000, 30000);
        soak_record(soak, NULL, from, SOAK_TUNNEL_REORDERING, to->name);
    }
    /* What is duplicated or late on the way to the core has passed the RNC already. */
    if (to->kind == LAB_NODE_RNC && soak_one_in(soak, 2)) {
        path->duplication_per_million = between(soak, 10000, 200000);
        soak_record(soak, NULL, from, SOAK_TUNNEL_DUPLICATING, to->name);
    }
    if (soak->draw.tunnels == SOAK_TUNNELS_LOSSY && soak_one_in(soak, 2)) {
        path->loss_per_million = between(soak, 1000, 20000);
        soak_record(soak, NULL, from, SOAK_TUNNEL_LOSING, to->name);
        lab_core_tolerate_faults(soak->world->core);
    }
}

static bool carries_tunnels(const struct lab_node *node)
{
    return node->kind == LAB_NODE_RNC || node->kind == LAB_NODE_SGSN;
}

static void draw_paths(struct soak *soak)
{
    struct lab_world *world = soak->world;
    const struct lab_node *nodes = world->topology.nodes;

    world->network.delay_us[LAB_GN] = between(soak, 500, 4000);
    for (const struct lab_node *from = nodes; from < nodes + world->topology.node_count; from++) {
        for (const struct lab_node *to = nodes; to < nodes + world->topology.node_count; to++) {
            struct lab_path *path = &world->network.paths[from->index][to->index];

            if (from == to || (from->kind != LAB_NODE_RNC && to->kind != LAB_NODE_RNC))
                continue;
            path->has_delay = true;
            path->delay_us = between(soak, 200, 5000);
            if (soak->draw.tunnels != SOAK_TUNNELS_SOUND && carries_tunnels(from) &&
                carries_tunnels(to))
                roughen(soak, from, to);
        }
    }
}

static void draw_core(const struct soak *soak, struct core_options *options)
{
    static const struct core_security offers[] = {
        {{1, {RANAP_UIA1}}, {1, {RANAP_UEA1}}},
        {{2, {RANAP_UIA2, RANAP_UIA1}}, {2, {RANAP_UEA2, RANAP_UEA1}}},
        {{1, {RANAP_UIA1}}, {1, {RANAP_UEA0}}},
        {{1, {RANAP_UIA1}}, {0, {0}}},
    };

    options->switching = soak_one_in(soak, 2) ? SWITCH_AT_DETECT : SWITCH_AT_COMPLETE;
    options->ignore_detect = soak_one_in(soak, 10);
    options->no_gtp_numbers = soak_one_in(soak, 3);
    options->end_markers = soak_one_in(soak, 3);
    options->empty_cr = soak_one_in(soak, 4);
    if (soak_one_in(soak, 6))
        options->bicasting = soak_one_in(soak, 2) ? BICAST_AT_SGSN : BICAST_AT_GGSN;
    options->security = offers[soak_below(soak, LAB_COUNT(offers))];
}

static void draw_radio(const struct soak *soak, struct radio_settings *settings)
{
    settings->air.delay_us = between(soak, 2000, 10000);
    settings->air.ack_delay_us = between(soak, 2000, 25000);
    settings->air.bit_rate = between(soak, 2, 20) * UINT64_C(1000000);
    settings->air.loss_ppm = soak_one_in(soak, 3) ? between(soak, 0, 20000) : 0;
    settings->gap_us = between(soak, 10000, 60000);
    settings->buffer = soak_one_in(soak, 3) ? 300 : between(soak, RADIO_INITIAL_CREDITS, 64);
}

void soak_draw_conditions(struct soak *soak)
{
    draw_paths(soak);
    draw_core(soak, &soak->world->core->options);
    draw_radio(soak, &soak->world->radio->settings);
}

/* ---- Subscribers ---- */

/* Half of them wrap within the run. */
static uint16_t first_number(const struct soak *soak)
{
    return (uint16_t)(soak_one_in(soak, 2) ? 0 - soak_below(soak, 200) : lab_random(soak->world));
}

static struct lab_rab draw_packet_rab(const struct soak *soak, uint8_t id)
{
    static const enum lab_rab_class classes[] = {LAB_LOSSLESS, LAB_LOSSLESS, LAB_LOSSLESS,
                                                 LAB_SEAMLESS, LAB_OTHER};
    struct lab_rab rab = {.id = id, .domain = DOMAIN_PS, .max_bit_rate = 8000000};

    rab.rab_class = classes[soak_below(soak, LAB_COUNT(classes))];
    rab.traffic_class = rab.rab_class == LAB_SEAMLESS ? LAB_CONVERSATIONAL : LAB_INTERACTIVE;
    rab.traffic_class += soak_below(soak, 2);
    rab.by_qos = rab.rab_class != LAB_OTHER && soak_one_in(soak, 4);
    rab.report_volume = soak_one_in(soak, 4);
    /* Without delivery order, an RNC passes on what the tunnel has done to the order. */
    rab.delivery_order = soak_one_in(soak, 2) || (rab.rab_class == LAB_LOSSLESS &&
                                                  soak->draw.tunnels != SOAK_TUNNELS_SOUND);
    rab.has_first_numbers = true;
    for (unsigned direction = 0; direction < LAB_DIRECTIONS; direction++) {
        rab.first_gtp_sn[direction] = first_number(soak);
        rab.first_pdcp_sn[direction] = first_number(soak);
    }
    return rab;
}

void soak_draw_subscriber(struct soak *soak, struct lab_subscriber *subscriber)
{
    const bool speaks = soak_one_in(soak, 4);
    const unsigned packet_rabs = speaks                 ? soak_below(soak, 3)
                                 : soak_one_in(soak, 3) ? between(soak, 2, 3)
                                                        : 1;

    for (unsigned i = 0; i < packet_rabs; i++) {
        struct lab_rab *rab = &subscriber->rabs[subscriber->rab_count++];

        *rab = draw_packet_rab(soak, (uint8_t)(5 + i));
        lab_debug(soak->world, "ue %u: RAB %u is %s, %s delivery order", subscriber->number,
                  rab->id, lab_rab_class_name(rab->rab_class),
                  rab->delivery_order ? "with" : "without");
    }
    if (speaks)
        subscriber->rabs[subscriber->rab_count++] = (struct lab_rab){
            .id = 1,
            .domain = DOMAIN_CS,
            .rab_class = LAB_SPEECH,
            .traffic_class = LAB_CONVERSATIONAL,
            .delivery_order = true,
            .max_bit_rate = 12200,
        };
    subscriber->uses[DOMAIN_PS] = packet_rabs > 0;
    subscriber->uses[DOMAIN_CS] = speaks;
}
