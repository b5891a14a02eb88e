#include <string.h>

#include "tools/rncctl/decode.h"
#include "tools/rncctl/views.h"

static enum ctl_status run_help(struct ctl_call *call);

#define STATES "cell-dch cell-fach cell-pch ura-pch"
#define LEVELS "error warning info debug"

/* clang-format off */
#define IMSI                  {"imsi", "IMSI", CTL_REQUIRED, CTL_IMSI, NULL}
#define NUMBER(name)          {name, "N", CTL_OPTION, CTL_NUMBER, NULL}
#define CHOICE(name, NAME, c) {name, NAME, CTL_OPTION, CTL_TEXT, c}

const struct ctl_command ctl_commands[] = {
    {"show status", "Whether the RNC is ready, and what it holds.", .print = ctl_print_status},
    {"show memory", "The memory and the descriptors in use.", .print = ctl_print_memory},
    {"show links", "The signalling links and the core nodes behind them.", .print = ctl_print_links},
    {"show neighbours", "The neighbours, their Iur, and relocations with each.",
     .print = ctl_print_neighbours},
    {"show cells", "Our cells.", .print = ctl_print_cells},
    {"show ues", "The UE contexts that pass every filter given.",
     {{"prefix", "DIGITS", CTL_OPTION, CTL_TEXT, NULL},
      CHOICE("role", "ROLE", "serving drift target gone"), CHOICE("state", "STATE", STATES),
      NUMBER("cell"), NUMBER("limit"), NUMBER("cursor")},
     .run = ctl_list_ues},
    {"show ue", "One UE, with its RABs, sequence numbers and queues. Without an IMSI, all UEs.",
     {{"imsi", "IMSI", CTL_OPTIONAL, CTL_IMSI, NULL}}, .print = ctl_print_ue, .run = ctl_show_ue},
    {"show relocations", "Relocations in progress, and the latest, with phase times and cause.",
     {NUMBER("limit")}, .print = ctl_print_relocations},
    {"show counters", "The counters that are not 0, or all of them, and the phase times.",
     {{"all", "", CTL_OPTION, CTL_FLAG, NULL}}, .print = ctl_print_counters},
    {"show timers", "The timers' durations.", .print = ctl_print_timers},
    {"show config", "The running configuration, as a file that rncd reads.",
     .print = ctl_print_config},
    {"relocate", "Move a UE to a neighbour, by name or RNC-ID, and wait for the outcome.",
     {IMSI, {"to", "RNC", CTL_REQUIRED, CTL_NEIGHBOUR, NULL},
      CHOICE("type", "TYPE", "srns hard-handover gsm"), NUMBER("cell")},
     .print = ctl_print_relocated, .waits = true},
    {"cancel", "Cancel a UE's relocation, if it has not been triggered.", {IMSI},
     .print = ctl_print_cancelled},
    {"release", "Ask the core network to release a UE.", {IMSI}, .print = ctl_print_released},
    {"switch", "Move a UE to another RRC state, and wait for it to confirm.",
     {IMSI, {"state", "STATE", CTL_REQUIRED, CTL_TEXT, STATES}}, .print = ctl_print_switched,
     .waits = true},
    {"drain", "Stop admission and move every UE away, N a second (100 unless given).",
     {{"to", "RNC", CTL_OPTION, CTL_NEIGHBOUR, NULL}, NUMBER("rate")}, .run = ctl_drain,
     .waits = true},
    {"undrain", "Stop a drain, and admit UEs again.", .print = ctl_print_undrained},
    {"reload", "Read the configuration file again, and name what needs a restart.",
     .print = ctl_print_reloaded},
    {"log level", "Show the log level, or set it until the next reload.",
     {{"level", "LEVEL", CTL_OPTIONAL, CTL_TEXT, LEVELS}}, .print = ctl_print_level},
    {"trace start", "Have rncd write its M3UA and GTP-U to a pcap file.",
     {{"file", "FILE", CTL_REQUIRED, CTL_PATH, NULL}, {"imsi", "IMSI", CTL_OPTION, CTL_IMSI, NULL}},
     .print = ctl_print_trace_started},
    {"trace stop", "Close that file.", .print = ctl_print_trace_stopped},
    {"monitor", "Print relocations and log lines as they happen, until Ctrl-C.",
     {CHOICE("level", "LEVEL", LEVELS)}, .run = ctl_monitor, .waits = true},
    {"decode", "Print a PDU's fields; without HEX, one PDU a line from standard input.",
     {{"protocol", "PROTOCOL", CTL_REQUIRED, CTL_TEXT, DECODE_PROTOCOLS},
      {"hex", "HEX", CTL_OPTIONAL, CTL_WORDS, NULL}},
     .run = ctl_decode},
    {"help", "Describe all commands, or some.",
     {{"topic", "COMMAND", CTL_OPTIONAL, CTL_WORDS, NULL}}, .run = run_help},
    {0},
};
/* clang-format on */

const char *ctl_synopsis(const struct ctl_command *command, char text[CTL_SYNOPSIS_SIZE])
{
    snprintf(text, CTL_SYNOPSIS_SIZE, "%s", command->words);
    for (const struct ctl_parameter *p = command->parameters; p->name; p++) {
        char *end = text + strlen(text);
        const size_t room = CTL_SYNOPSIS_SIZE - strlen(text);

        if (p->form == CTL_OPTION)
            snprintf(end, room, " [--%s%s%s]", p->name, *p->placeholder ? " " : "", p->placeholder);
        else
            snprintf(end, room, p->form == CTL_REQUIRED ? " %s" : " [%s]", p->placeholder);
    }
    return text;
}

static bool is_about(const struct ctl_command *command, const char *prefix)
{
    return strncmp(command->words, prefix, strlen(prefix)) == 0;
}

bool ctl_print_help(const char *prefix, FILE *out)
{
    char synopsis[CTL_SYNOPSIS_SIZE];
    bool found = false;

    for (const struct ctl_command *command = ctl_commands; command->words; command++) {
        if (!is_about(command, prefix))
            continue;
        found = true;
        if (strlen(ctl_synopsis(command, synopsis)) < 20)
            fprintf(out, "  %-20s%s\n", synopsis, command->summary);
        else
            fprintf(out, "  %s\n%22s%s\n", synopsis, "", command->summary);
        for (const struct ctl_parameter *p = command->parameters; *prefix && p->name; p++)
            if (p->choices)
                fprintf(out, "%22s%s: %s\n", "", p->placeholder, p->choices);
    }
    return found;
}

static enum ctl_status run_help(struct ctl_call *call)
{
    const char *topic = ctl_text(call->request, "topic");
    json_t *list = json_array();
    char synopsis[CTL_SYNOPSIS_SIZE];

    for (const struct ctl_command *command = ctl_commands; command->words; command++)
        if (is_about(command, topic))
            json_array_append_new(list,
                                  json_pack("{ss ss}", "usage", ctl_synopsis(command, synopsis),
                                            "summary", command->summary));
    if (json_array_size(list) == 0) {
        json_decref(list);
        return ctl_fail(call->session, CTL_USAGE, "there is no command \"%s\"; try help", topic);
    }
    if (!call->session->json)
        ctl_print_help(topic, stdout);
    return ctl_conclude(call, json_pack("{sb so}", "ok", true, "commands", list));
}

void ctl_print_reference(FILE *out)
{
    char synopsis[CTL_SYNOPSIS_SIZE];

    fputs("| Command | What it does |\n|---|---|\n", out);
    for (const struct ctl_command *command = ctl_commands; command->words; command++) {
        fprintf(out, "| `%s` | %s", ctl_synopsis(command, synopsis), command->summary);
        for (const struct ctl_parameter *p = command->parameters; p->name; p++)
            if (p->choices)
                fprintf(out, " %s is one of `%s`.", p->placeholder, p->choices);
        fputs(" |\n", out);
    }
}
