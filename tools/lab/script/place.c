#include "tools/lab/script/place.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define KIND(kind) (1U << LAB_NODE_##kind)

struct unit {
    const char *place;
    const char *suffix;
    double scale;
    double most; /* once scaled */
    bool whole;
};

static const struct unit units[] = {
    {"number", "", 1, UINT32_MAX, true},  {"rab", "", 1, UINT8_MAX, true},
    {"rate", "/s", 1, 1000000, true},     {"percent", "%", 10000, 1000000, false},
    {"duration", "us", 1, 864e8, true},   {"duration", "ms", 1e3, 864e8, false},
    {"duration", "s", 1e6, 864e8, false},
};

static const char *const examples[][2] = {
    {"number", "a whole number"},
    {"rab", "a RAB ID such as 5"},
    {"rate", "a rate such as 500/s"},
    {"percent", "a share such as 2%"},
    {"duration", "a duration such as 20ms or 2s"},
    {"cause", "a RANAP cause such as trelocprep-expiry"},
};

static const struct {
    const char *place;
    unsigned kinds;
} node_places[] = {
    {"node", ~0U},        {"rnc", KIND(RNC)},   {"core", KIND(SGSN) | KIND(MSC)},
    {"sgsn", KIND(SGSN)}, {"msc", KIND(MSC)},   {"ran", KIND(RNC) | KIND(BSS)},
    {"bss", KIND(BSS)},   {"ggsn", KIND(GGSN)},
};

static bool read_quantity(const char *place, const char *word, uint64_t *number)
{
    size_t digits = strspn(word, "0123456789.");
    char *end = NULL;
    double value = strtod(word, &end);

    for (size_t i = 0; i < LAB_COUNT(units) && digits > 0 && end == word + digits; i++) {
        const struct unit *unit = &units[i];
        if (strcmp(unit->place, place) != 0 || strcmp(unit->suffix, end) != 0)
            continue;
        if (value * unit->scale > unit->most || (unit->whole && strchr(word, '.')))
            return false;
        *number = (uint64_t)(value * unit->scale + 0.5); /* NOLINT: it is never negative */
        return true;
    }
    return false;
}

static bool read_choice(const char *place, const char *word, uint64_t *number)
{
    for (*number = 0; *place != '\0'; ++*number) {
        size_t length = strcspn(place, "|");
        if (strlen(word) == length && strncasecmp(place, word, length) == 0)
            return true;
        place += length + (place[length] == '|');
    }
    return false;
}

static bool read_node(const struct lab_topology *topology, unsigned kinds, const char *word,
                      struct lab_argument *argument, char wanted[LAB_WANTED_SIZE])
{
    const struct lab_node *node = lab_node_by_name(topology, word);

    if (node && kinds >> node->kind & 1) {
        argument->node = node;
        return true;
    }
    if (kinds & KIND(RNC) && read_choice("serving|next|source|target", word, &argument->number)) {
        argument->role = (enum lab_role)(LAB_ROLE_SERVING + argument->number);
        return true;
    }

    size_t used = 0;
    for (unsigned i = 0; i < topology->node_count && used < LAB_WANTED_SIZE; i++)
        if (kinds >> topology->nodes[i].kind & 1)
            used += (size_t)snprintf(wanted + used, LAB_WANTED_SIZE - used, "%s%s",
                                     used > 0 ? ", " : "one of ", topology->nodes[i].name);
    if (used == 0)
        snprintf(wanted, LAB_WANTED_SIZE, "a kind of node that the network line does not have");
    return false;
}

static bool read_message(struct lab_argument *argument, char wanted[LAB_WANTED_SIZE])
{
    const char *nearest = "RelocationRequired";
    int protocol = lab_message_protocol(argument->text, &nearest);

    argument->names_iur = protocol == LAB_RNSAP || lab_names_equal(argument->text, "G-PDU");
    if (protocol >= 0)
        return true;
    snprintf(wanted, LAB_WANTED_SIZE, "a message such as %s", nearest);
    return false;
}

bool lab_place_read(const struct lab_topology *topology, const char *place, const char *word,
                    struct lab_argument *argument, char wanted[LAB_WANTED_SIZE])
{
    *argument = (struct lab_argument){.given = true, .text = word};
    snprintf(wanted, LAB_WANTED_SIZE, "<%s>", place);
    for (size_t i = 0; i < LAB_COUNT(examples); i++)
        if (strcmp(examples[i][0], place) == 0)
            snprintf(wanted, LAB_WANTED_SIZE, "%s", examples[i][1]);

    for (size_t i = 0; i < LAB_COUNT(node_places); i++)
        if (strcmp(node_places[i].place, place) == 0)
            return read_node(topology, node_places[i].kinds, word, argument, wanted);
    if (strchr(place, '|'))
        return read_choice(place, word, &argument->number);
    if (strcmp(place, "word") == 0)
        return *word != '\0';
    if (strcmp(place, "message") == 0)
        return read_message(argument, wanted);
    if (strcmp(place, "cause") == 0) {
        enum ranap_cause cause = RANAP_CAUSE_NONE;
        bool known = ranap_cause_from_name(word, &cause);
        argument->number = cause;
        return known;
    }
    return read_quantity(place, word, &argument->number);
}
