/* A scenario: its lines, and the state of its run. docs/lab.md describes the language. */
#ifndef TOOLS_LAB_SCRIPT_SCRIPT_H
#define TOOLS_LAB_SCRIPT_SCRIPT_H

#include "tools/lab/script/move.h"
#include "tools/lab/traffic/source.h"
#include "tools/lab/verb.h"
#include "tools/lab/world/state.h"

#define LAB_MAX_LINE  400
#define LAB_MAX_WORDS 48
#define LAB_ALL_UES   UINT32_MAX

#define LAB_VERB_RELOCATE 0 /* its place among lab_call_verbs */

enum lab_stage {
    LAB_STAGE_SETUP,    /* as the file is read, before anything starts */
    LAB_STAGE_ANY,      /* in its turn */
    LAB_STAGE_ATTACHED, /* in its turn, for UEs that have been placed */
};

struct lab_chapter {
    const char *title;
    const struct lab_verb *verbs;
    enum lab_stage stage;
};

struct lab_line {
    char *place; /* "FILE:LINE" */
    char *text;  /* with single spaces, and no comment */
    char *words; /* the same, cut at each space */

    const struct lab_chapter *chapter;
    const struct lab_verb *verb;
    uint32_t ue; /* a number, LAB_ALL_UES, or 0 for none */
    struct lab_argument arguments[LAB_MAX_ARGUMENTS];
    uint32_t rab_arguments; /* bit N: argument N is a RAB ID */
    uint8_t octets[LAB_MAX_LINE / 2];
    struct lab_line *inner; /* the step of "on ... do" */
    struct lab_trigger trigger;

    size_t partner; /* of "repeat", its "end", and the reverse */
    uint64_t rounds_left;
};

/* What the harness's own verbs are given: they find it from the step. */
struct lab_call {
    struct lab_step step;
    struct lab_line *line;
};

/* What the waiting steps remember about one UE, or about none. */
struct lab_ue_run {
    bool placed;
    bool stranded; /* its call has gone, but the UE may not have been told */
    struct lab_move move;
    struct lab_source sources[LAB_MAX_RABS][LAB_DIRECTIONS];
    uint32_t goals[LAB_MAX_RABS][LAB_DIRECTIONS];
    uint32_t checked[LAB_MAX_RABS][LAB_DIRECTIONS];
    struct lab_request request; /* of the last rncctl line */
    size_t scanned;             /* events that the current expectation has looked at */
    struct lab_event matched;   /* only its time and order */
};

struct lab_script {
    struct lab_world *world;
    char name[64];
    struct lab_line **lines;
    size_t line_count;
    size_t next_line;
    const char *doing; /* the line that is running, for the progress bar */
    bool stays_up;     /* for `rnc-lab up` */

    uint32_t ues;
    uint32_t relocations;
    uint32_t highest_ue;
    bool says_ues, says_repeat;
    uint64_t patience_us;
    bool loss_allowed;
    struct lab_rab rab_defaults;

    struct lab_ue_run nobody;
    uint64_t matched_before; /* the order of the last event but one that was expected */
    struct lab_request poll; /* see lab_poll() */
    bool poll_is_read;
    struct lab_timer poll_timer;
    struct lab_timer pause_timer;
    const struct lab_source *stuck;   /* the flow that the waiting step waits for */
    char seen[LAB_SENTENCE_SIZE / 2]; /* by the waiting step, for the message if it gives up */

    bool drained; /* the run got so far that no packet is under way */
    uint64_t ping_goal;
    struct lab_outcomes outcomes;
    json_t *counters; /* of all RNCs together, at the end */
};

struct lab_choices {
    uint32_t ues, relocations; /* 0 leaves it to the scenario */
    const char *const *extra_lines;
    size_t extra_count;
};

/* `name` is a stock scenario's or a file's. False after a violation; free it in either case. */
bool lab_script_load(struct lab_script *script, struct lab_world *world, const char *name,
                     const struct lab_choices *choices);
/* Starts the world, runs the lines, checks what is left, and stops the world. */
void lab_script_run(struct lab_script *script);
void lab_script_free(struct lab_script *script);

/* ---- Between the files of this folder ---- */

extern const struct lab_chapter lab_chapters[]; /* ends with a NULL title */
extern const struct lab_verb lab_setup_verbs[], lab_flow_verbs[], lab_subscriber_verbs[],
    lab_call_verbs[], lab_traffic_verbs[], lab_operator_verbs[], lab_fault_verbs[],
    lab_expect_verbs[], lab_field_verbs[];

/* Finds the verb of `line->text` and reads its arguments. False after a violation. */
bool lab_line_match(struct lab_script *script, struct lab_line *line);
/* Takes copies. */
struct lab_line *lab_line_create(const char *place, const char *text);
void lab_line_free(struct lab_line *line);
/* Runs the line for one UE, and does not wait. */
void lab_line_start(struct lab_world *world, struct lab_line *line, struct lab_subscriber *ue);

extern const struct lab_verb lab_stall_verbs[];
extern const struct lab_verb lab_outside_setup_verbs[], lab_outside_verbs[];
/* Once all lines are read: whether the options and the network go together. Else a violation. */
bool lab_outside_check(struct lab_script *script);
/* The lab's core releases the UE. If the core is outside, the serving RNC asks it to. */
void lab_release(struct lab_world *world, struct lab_subscriber *ue);

/* Says what to try with rncctl, and keeps the real world going until a signal comes. */
void lab_script_stay_up(struct lab_script *script);
/* Releases every UE, and sees that nothing is left anywhere. */
void lab_script_finish(struct lab_script *script);
/* Also after a failure, whose cause they may name. */
void lab_script_read_counters(struct lab_script *script);

/* Reads "rab interactive lossless and rab speech" into `ue`. Returns NULL, or what is wrong. */
const char *lab_rabs_parse(const char *text, const struct lab_rab *defaults,
                           struct lab_subscriber *ue);

/* The protocol of a message's name, or -1. Then `nearest` is the known name that is most like it.
 */
int lab_message_protocol(const char *name, const char **nearest);
unsigned lab_edit_distance(const char *a, const char *b);

/*
 * For a step that waits for a state of an RNC. Asks again and again, and returns each answer once;
 * otherwise NULL. The answer is valid until the next call.
 */
const json_t *lab_poll(struct lab_script *script, const struct lab_node *rnc, const char *command);
bool lab_rnc_is_ready(struct lab_script *script, const struct lab_node *rnc);
bool lab_rnc_is_empty(struct lab_script *script, const struct lab_node *rnc);

/* A violation at the step's line. */
__attribute__((format(printf, 2, 3))) void lab_step_fail(const struct lab_step *step,
                                                         const char *format, ...);

static inline struct lab_line *lab_step_line(const struct lab_step *step)
{
    return ((const struct lab_call *)step)->line;
}

static inline struct lab_ue_run *lab_step_run(const struct lab_step *step)
{
    return step->ue ? step->ue->run : &step->world->script->nobody;
}

static inline struct lab_rnc *lab_step_rnc(const struct lab_step *step, unsigned argument)
{
    return &step->world->rncs[step->arguments[argument].node->index];
}

#endif
