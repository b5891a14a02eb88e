/* The verbs that describe UEs and their RABs, and attach them. */
#include <string.h>
#include <strings.h>

#include "tools/lab/core/core.h"
#include "tools/lab/radio/radio.h"
#include "tools/lab/script/script.h"
#include "tools/lab/tun/tun.h"

#define FIRST_PACKET_RAB_ID 5
#define SPEECH_RAB_ID       1
#define SPEECH_BIT_RATE     12200

static int place_among(const char *word, const char *const *words, int count)
{
    while (--count >= 0 && strcasecmp(word, words[count]) != 0)
        continue;
    return count;
}

/* A traffic class brings the usual relocation class with it, and a later word may change that. */
static bool describe(struct lab_rab *rab, const char *word)
{
    static const char *const traffic[] = {"conversational", "streaming", "interactive",
                                          "background"};
    static const char *const classes[] = {"lossless", "seamless", "other", "speech"};
    int traffic_class = place_among(word, traffic, LAB_COUNT(traffic));
    int rab_class = place_among(word, classes, LAB_COUNT(classes));

    if (traffic_class >= 0) {
        rab->traffic_class = (enum lab_traffic_class)traffic_class;
        rab->rab_class = traffic_class <= LAB_STREAMING ? LAB_SEAMLESS : LAB_LOSSLESS;
    } else if (rab_class >= 0) {
        rab->rab_class = (enum lab_rab_class)rab_class;
    } else if (strcasecmp(word, "ordered") == 0 || strcasecmp(word, "unordered") == 0) {
        rab->delivery_order = strcasecmp(word, "ordered") == 0;
    } else if (strcasecmp(word, "by-qos") == 0) {
        rab->by_qos = true;
    } else if (strcasecmp(word, "zero-rate") == 0) {
        rab->max_bit_rate = 0;
    } else if (strcasecmp(word, "report-volume") == 0) {
        rab->report_volume = true;
    } else {
        return strcasecmp(word, "and") == 0;
    }
    return true;
}

static const char *number_rabs(struct lab_subscriber *ue)
{
    uint8_t next_id = FIRST_PACKET_RAB_ID;

    for (unsigned i = 0; i < ue->rab_count; i++) {
        struct lab_rab *rab = &ue->rabs[i];
        if (rab->rab_class == LAB_SPEECH && ue->uses[DOMAIN_CS])
            return "a list with one speech RAB at most";
        if (rab->rab_class == LAB_SPEECH)
            *rab = (struct lab_rab){.id = SPEECH_RAB_ID,
                                    .domain = DOMAIN_CS,
                                    .rab_class = LAB_SPEECH,
                                    .traffic_class = LAB_CONVERSATIONAL,
                                    .delivery_order = true,
                                    .max_bit_rate = SPEECH_BIT_RATE};
        else
            rab->id = next_id++;
        ue->uses[rab->domain] = true;
    }
    return NULL;
}

const char *lab_rabs_parse(const char *text, const struct lab_rab *defaults,
                           struct lab_subscriber *ue)
{
    struct lab_rab *rab = NULL;

    while (*text != '\0') {
        char word[32];
        size_t length = strcspn(text, " ");
        snprintf(word, sizeof(word), "%.*s", (int)length, text);
        text += length + (text[length] == ' ');

        if (strcasecmp(word, "rab") == 0 && ue->rab_count == LAB_MAX_RABS)
            return "a list of six RABs at most";
        if (strcasecmp(word, "rab") == 0) {
            rab = &ue->rabs[ue->rab_count++];
            *rab = *defaults;
            rab->domain = DOMAIN_PS;
            rab->traffic_class = LAB_INTERACTIVE;
        } else if (!rab || !describe(rab, word)) {
            return "a list such as \"rab interactive lossless and rab streaming seamless and rab "
                   "speech\"";
        }
    }
    return number_rabs(ue);
}

static bool has_core(const struct lab_topology *topology, const struct lab_node *ran,
                     enum lab_node_kind kind)
{
    for (unsigned i = 0; i < topology->node_count; i++)
        if (topology->nodes[i].kind == kind && lab_nodes_are_peers(ran, &topology->nodes[i]))
            return true;
    return false;
}

static void attach(const struct lab_step *step)
{
    struct lab_world *world = step->world;
    struct lab_subscriber *ue = step->ue;
    const struct lab_node *ran = step->arguments[0].node;

    if (ue->run->placed) {
        lab_step_fail(step, "it has been placed already; to bring it back, write: ue %u connects",
                      ue->number);
        return;
    }
    if (step->arguments[1].given)
        lab_rabs_parse(step->arguments[1].text, &world->script->rab_defaults, ue);
    else
        ue->uses[has_core(&world->topology, ran, LAB_NODE_SGSN) ? DOMAIN_PS : DOMAIN_CS] = true;

    if ((ue->uses[DOMAIN_CS] && !has_core(&world->topology, ran, LAB_NODE_MSC)) ||
        (ue->uses[DOMAIN_PS] && !has_core(&world->topology, ran, LAB_NODE_SGSN))) {
        lab_step_fail(step,
                      "%s has no core for these RABs; write: network rnc-a rnc-b sgsn ggsn msc",
                      ran->name);
        return;
    }
    ue->run->placed = true;
    lab_core_add(world->core, ue);
    lab_radio_add(world->radio, ue, &ran->cells[0]);
    lab_radio_connect(world->radio, ue);
}

static bool is_attached(const struct lab_step *step)
{
    return lab_radio_status(step->world->radio, step->ue).state != LAB_UE_IDLE &&
           lab_ue_is_quiet(step->world, step->ue) && lab_tun_join(step->world, step->ue);
}

static void set_first_numbers(const struct lab_step *step)
{
    struct lab_rab *defaults = &step->world->script->rab_defaults;

    if (step->arguments[0].number > UINT16_MAX || step->arguments[1].number > UINT16_MAX)
        lab_step_fail(step, "sequence numbers end at 65535");
    defaults->has_first_numbers = true;
    for (unsigned direction = 0; direction < LAB_DIRECTIONS; direction++) {
        defaults->first_pdcp_sn[direction] = (uint16_t)step->arguments[0].number;
        defaults->first_gtp_sn[direction] = (uint16_t)step->arguments[1].number;
    }
}

static void set_unordered(const struct lab_step *step)
{
    step->world->script->rab_defaults.delivery_order = false;
}

static void set_bit_rate(const struct lab_step *step)
{
    if (step->arguments[0].number > UINT32_MAX / 1000)
        lab_step_fail(step, "no RAB is that fast");
    step->world->script->rab_defaults.max_bit_rate = (uint32_t)step->arguments[0].number * 1000;
}

static void remove_capability(const struct lab_step *step)
{
    struct lab_capabilities *capabilities = &step->ue->capabilities;
    uint64_t choice = step->arguments[0].number;

    if (choice == 0)
        capabilities->lossless = false;
    else if (choice == 1)
        capabilities->gsm = false;
    else if (choice <= 3)
        capabilities->integrity &= (uint8_t) ~(1U << (choice - 1));
    else
        capabilities->ciphering &= (uint8_t) ~(1U << (choice - 3));
}

const struct lab_verb lab_subscriber_verbs[] = {
    {"<ue> at <ran> [with <rabs>]", "Attaches there by real signalling, and has its RABs set up.",
     attach, is_attached},
    {"<ue> lacks <lossless|gsm|uia1|uia2|uea1|uea2>",
     "Takes a capability away, before it attaches.", remove_capability, NULL},
    {"rabs start at pdcp <number> and gtp <number>",
     "The first sequence numbers of the RABs that later lines describe.", set_first_numbers, NULL},
    {"rabs have no delivery order", "For the RABs that later lines describe.", set_unordered, NULL},
    {"rabs have <number> kbit/s", "Their maximum bit rate; 8000 at first.", set_bit_rate, NULL},
    {0},
};
