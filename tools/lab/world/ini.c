#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "tools/lab/world/state.h"

struct draft {
    struct lab_world *world;
    const struct lab_node *rnc;
    char section[64]; /* that set() writes to */
    struct lab_overrides lines;
    const char **places; /* by line of the text */
    size_t line_count;
    struct config_errors errors;
};

void lab_overrides_add(struct lab_overrides *overrides, const struct lab_setting *setting)
{
    overrides->settings = lab_grow(overrides->settings, overrides->count, sizeof(*setting));
    overrides->settings[overrides->count++] = *setting;
}

void lab_overrides_free(struct lab_overrides *overrides)
{
    free(overrides->settings);
    *overrides = (struct lab_overrides){0};
}

const char *lab_rnc_path(const struct lab_world *world, const struct lab_node *rnc,
                         const char *suffix, char path[CONFIG_PATH_SIZE])
{
    snprintf(path, CONFIG_PATH_SIZE, "%s/%s.%.8s", world->folder, rnc->name, suffix);
    return path;
}

static void section(struct draft *draft, const char *kind, const char *name)
{
    snprintf(draft->section, sizeof(draft->section), "%s%s%s", kind, *name ? " " : "", name);
}

__attribute__((format(printf, 3, 4))) static void set(struct draft *draft, const char *key,
                                                      const char *format, ...)
{
    struct lab_setting setting = {0};
    va_list arguments;

    memcpy(setting.section, draft->section, sizeof(setting.section));
    snprintf(setting.key, sizeof(setting.key), "%s", key);
    va_start(arguments, format);
    vsnprintf(setting.value, sizeof(setting.value), format, arguments);
    va_end(arguments);
    lab_overrides_add(&draft->lines, &setting);
}

static void set_address(struct draft *draft, const struct lab_node *node)
{
    char text[IP_ADDRESS_TEXT_SIZE];
    set(draft, "address", "%s", ip_address_format(&node->address, text));
}

static void set_signalling_address(struct draft *draft, const struct lab_node *node)
{
    char first[IP_ADDRESS_TEXT_SIZE], second[IP_ADDRESS_TEXT_SIZE];

    if (draft->world->topology.has_two_paths)
        set(draft, "address", "%s, %s", ip_address_format(&node->paths[0], first),
            ip_address_format(&node->paths[1], second));
    else
        set_address(draft, node);
}

static const struct lab_node *far_end(const struct draft *draft, int link)
{
    const struct lab_link_plan *plan = &draft->world->topology.links[link];
    return plan->client == draft->rnc ? plan->server : plan->client;
}

static void write_identity(struct draft *draft)
{
    const struct lab_node *rnc = draft->rnc;

    section(draft, "rnc", "");
    set(draft, "name", "%s", rnc->name);
    set(draft, "mcc", LAB_MCC);
    set(draft, "mnc", LAB_MNC);
    set(draft, "rnc-id", "%u", rnc->rnc_id);
    set(draft, "point-code", "%u", rnc->point_code);
    set(draft, "workers", "%u", rnc->workers);
    set(draft, "nri-bits-cs", "%u", LAB_NRI_BITS);
    set(draft, "nri-bits-ps", "%u", LAB_NRI_BITS);

    for (unsigned i = 0; i < LAB_CELLS_PER_NODE; i++) {
        const struct lab_cell *cell = &rnc->cells[i];
        snprintf(draft->section, sizeof(draft->section), "cell %u", cell->id);
        set(draft, "lac", "%u", rnc->lac);
        set(draft, "rac", "%u", rnc->rac);
        set(draft, "sac", "%u", cell->sac);
        set(draft, "ura", "%u", cell->ura);
        set(draft, "scrambling-code", "%u", cell->code);
        set(draft, "uarfcn", "%u", cell->uarfcn);
    }
}

static void write_links(struct draft *draft)
{
    const struct lab_topology *topology = &draft->world->topology;

    section(draft, "sctp", "");
    set(draft, "transport", "%s", sctp_backend_name(draft->world->options.sctp));
    set_signalling_address(draft, draft->rnc);

    for (int i = 0; i < topology->link_count; i++) {
        const struct lab_link_plan *plan = &topology->links[i];
        if (plan->client != draft->rnc && plan->server != draft->rnc)
            continue;
        const char *role = plan->server->kind == LAB_NODE_STP ? "asp" : "ipsp-client";
        section(draft, "link", far_end(draft, i)->name);
        set(draft, "role", "%s", plan->server == draft->rnc ? "ipsp-server" : role);
        set_signalling_address(draft, far_end(draft, i));
        if (plan->has_routing_context)
            set(draft, "routing-context", "%u", plan->routing_context);
    }
}

static void write_core(struct draft *draft, const struct lab_node *core, int link)
{
    section(draft, "core", core->name);
    set(draft, "domain", core->kind == LAB_NODE_MSC ? "cs" : "ps");
    set(draft, "point-code", "%u", core->point_code);
    set(draft, "link", "%s", far_end(draft, link)->name);
    set(draft, "cn-id", "%u", core->cn_id);
    set(draft, "nri", "%u", core->nri);
}

/* The scenario says when a drifted UE moves on, unless it turns that rule back on. */
static void write_neighbour(struct draft *draft, const struct lab_node *node, int link)
{
    const struct lab_cell *cells = node->cells;
    const char *kind = node->geran_iu ? "geran-iu" : "rnc";

    section(draft, "neighbour", node->name);
    set(draft, "kind", "%s", node->kind == LAB_NODE_BSS ? "gsm" : kind);
    set(draft, "lac", "%u", node->lac);
    set(draft, "rac", "%u", node->rac);
    set(draft, "cells", "%u:%u, %u:%u", cells[0].id, cells[0].code, cells[1].id, cells[1].code);
    if (node->kind == LAB_NODE_RNC)
        set(draft, "rnc-id", "%u", node->rnc_id);
    if (node->kind == LAB_NODE_RNC && link >= 0) {
        set(draft, "link", "%s", far_end(draft, link)->name);
        set(draft, "point-code", "%u", node->point_code);
        set(draft, "relocate-on-drift", "no");
    }
}

static void write_peers(struct draft *draft)
{
    const struct lab_topology *topology = &draft->world->topology;

    for (unsigned i = 0; i < topology->node_count; i++) {
        const struct lab_node *node = &topology->nodes[i];
        int link = lab_route(topology, draft->rnc, node);
        if ((node->kind == LAB_NODE_SGSN || node->kind == LAB_NODE_MSC) && link >= 0)
            write_core(draft, node, link);
        if ((node->kind == LAB_NODE_RNC || node->kind == LAB_NODE_BSS) && node != draft->rnc)
            write_neighbour(draft, node, link);
    }
}

static void write_services(struct draft *draft)
{
    struct ip_address network = draft->rnc->address;
    char text[IP_ADDRESS_TEXT_SIZE];
    char path[CONFIG_PATH_SIZE];

    network.octets[network.length - 1] = 0;
    section(draft, "user-plane", "");
    set_address(draft, draft->rnc);
    set(draft, "networks", "%s/%u", ip_address_format(&network, text), 8U * network.length - 8);
    if (draft->world->small_buffers)
        set(draft, "forward-rate", "2000");

    section(draft, "radio", "");
    set(draft, "listen", "%s", lab_rnc_path(draft->world, draft->rnc, "radio", path));
    section(draft, "oam", "");
    set(draft, "socket", "%s", lab_rnc_path(draft->world, draft->rnc, "oam", path));
    set(draft, "log-level", draft->world->options.verbose ? "debug" : "info");

    /* Scenarios send a UE to and fro far faster than a radio network would. */
    section(draft, "timers", "");
    set(draft, "t-data-fwd", "1s");
    set(draft, "t-ping-pong", "1ms");
}

static void override(struct draft *draft, const struct lab_setting *setting)
{
    for (size_t i = 0; i < draft->lines.count; i++) {
        struct lab_setting *line = &draft->lines.settings[i];
        if (strcmp(line->section, setting->section) == 0 && strcmp(line->key, setting->key) == 0) {
            *line = *setting;
            return;
        }
    }
    lab_overrides_add(&draft->lines, setting);
}

static void apply_overrides(struct draft *draft)
{
    const struct lab_world *world = draft->world;

    for (size_t i = 0; i < world->overrides.count; i++) {
        struct lab_setting setting = world->overrides.settings[i];
        if (setting.rnc && setting.rnc != draft->rnc)
            continue;
        if (strcmp(setting.section, "neighbours") != 0) {
            override(draft, &setting);
            continue;
        }
        for (unsigned n = 0; n < world->topology.node_count; n++) {
            const struct lab_node *node = &world->topology.nodes[n];
            snprintf(setting.section, sizeof(setting.section), "neighbour %s", node->name);
            if (node->kind == LAB_NODE_RNC && node != draft->rnc)
                override(draft, &setting);
        }
    }
}

static void note_line(struct draft *draft, const char *place)
{
    draft->places = lab_grow(draft->places, draft->line_count, sizeof(place));
    draft->places[draft->line_count++] = place;
}

static void print_sections(struct draft *draft, FILE *out)
{
    const struct lab_setting *lines = draft->lines.settings;

    for (size_t i = 0; i < draft->lines.count; i++) {
        size_t first = 0;
        while (strcmp(lines[first].section, lines[i].section) != 0)
            first++;
        if (first < i)
            continue;
        fprintf(out, "[%s]\n", lines[i].section);
        note_line(draft, lines[i].place);
        for (size_t j = i; j < draft->lines.count; j++) {
            if (strcmp(lines[j].section, lines[i].section) == 0) {
                fprintf(out, "%s = %s\n", lines[j].key, lines[j].value);
                note_line(draft, lines[j].place);
            }
        }
    }
}

/* A fault in a line that the scenario set is reported at the scenario's line. */
static void report_error(struct config_errors *errors, const char *line)
{
    struct draft *draft = LAB_OWNER(errors, struct draft, errors);
    const char *colon = strchr(line, ':');
    char *rest = NULL;
    size_t number = colon ? strtoul(colon + 1, &rest, 10) : 0;

    draft->world->misconfigured = true;
    if (number >= 1 && number <= draft->line_count && draft->places[number - 1])
        lab_violation(draft->world, NULL, "%s%s", draft->places[number - 1], rest);
    else
        lab_violation(draft->world, NULL, "the configuration of %s", line);
}

bool lab_ini_make(struct lab_world *world, const struct lab_node *rnc, struct lab_ini *ini)
{
    struct draft draft = {.world = world, .rnc = rnc, .errors.report = report_error};

    write_identity(&draft);
    write_links(&draft);
    write_peers(&draft);
    write_services(&draft);
    apply_overrides(&draft);

    *ini = (struct lab_ini){.config = lab_alloc(sizeof(*ini->config))};
    FILE *out = open_memstream(&ini->text, &ini->length);
    if (out)
        print_sections(&draft, out);
    bool ok = out && fclose(out) == 0 &&
              config_parse(rnc->name, ini->text, ini->length, ini->config, &draft.errors);
    if (!ok && !lab_failed(world))
        lab_violation(world, NULL, "cannot write the configuration of %s", rnc->name);
    lab_overrides_free(&draft.lines);
    free(draft.places);
    return ok;
}

void lab_ini_free(struct lab_ini *ini)
{
    free(ini->text);
    free(ini->config);
}
