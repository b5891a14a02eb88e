/*
 * What the files of one seed's run share.
 *
 *     draw.c      the network and the subscribers
 *     actor.c     each UE's life: steps, and a checkpoint after every few
 *     steps.c     what a step does            traffic.c   the packets around it
 *     inject.c    the faults of one UE        outage.c    those of a node or a path
 *     exposure.c  which loss a fault excuses  judge.c     the other invariants
 */
#ifndef TOOLS_LAB_SOAK_SOAK_H
#define TOOLS_LAB_SOAK_SOAK_H

#include "tools/lab/radio/radio.h"
#include "tools/lab/soak/seed.h"

#define SOAK_RNCS    3
#define SOAK_MAX_UES 8
#define SOAK_AIMS    3

/* Longer than any chain of the RNC's, the core's and the UE's timers. */
#define SOAK_GRACE_US (45 * LAB_SECOND)

/* A harmless delay. A few of them together stay below every timer that guards packets. */
#define SOAK_BRIEF_US (120 * LAB_MS)

struct soak;

/* What the tunnels of a seed do to packets all the time. */
enum soak_tunnels {
    SOAK_TUNNELS_SOUND, /* the only kind on which a lossless RAB may go without delivery order */
    SOAK_TUNNELS_ROUGH, /* slow at times, reordering and duplicating */
    SOAK_TUNNELS_LOSSY,
};

/* What a seed has drawn. */
struct soak_draw {
    enum soak_tunnels tunnels;
    bool full_mesh;                    /* every two RNCs have Iur */
    bool gentle;                       /* only harmless faults */
    uint32_t aim_ppm;                  /* that a step meets a fault */
    uint32_t jitter_ppm;               /* that any message between nodes is a little late */
    uint32_t haste_ppm;                /* that a step follows the last with no pause */
    uint8_t weights[SOAK_FAULT_KINDS]; /* 0 for the kinds that this seed leaves out */
    unsigned steps;                    /* of each UE */
};

/* From a harmful fault to the checkpoint after it. */
struct soak_exposure {
    enum soak_harm harm;             /* SOAK_HARMLESS while there is none */
    enum soak_fault ending, tearing; /* the first fault that can do each */
    uint64_t until_us;               /* when the last of the faults is over */
    /* The first packet of each flow that was still under way at those two moments. */
    uint32_t ends_from[LAB_MAX_RABS][LAB_DIRECTIONS];
    uint32_t tears_from[LAB_MAX_RABS][LAB_DIRECTIONS];
    /* What was missing at the end of a RAB that the core has set up again since. */
    struct soak_span {
        uint32_t from, to;
    } former_tail[LAB_MAX_RABS][LAB_DIRECTIONS];
};

enum soak_phase {
    SOAK_CONNECTING,
    SOAK_RESTING,
    SOAK_DRIFTING, /* its radio link moves to the target, before an SRNS relocation */
    SOAK_ASKING,   /* an OAM request is open */
    SOAK_WATCHING, /* the UE or the core has begun something, which ends when both are quiet */
    SOAK_CALMING,  /* a checkpoint begins: the timers run out and the packets arrive */
    SOAK_PROBING,  /* each RAB that is left must carry a packet each way */
    SOAK_HANGING_UP,
    SOAK_FINISHED,
};

struct soak_traffic {
    struct lab_timer timer;
    uint64_t tick_us;
    uint32_t share_ppm; /* that a flow sends at a tick */
    unsigned ticks;     /* left at this pace */
    unsigned trickles;  /* left after those, at a slow one */
    uint16_t most_octets;
};

/* Something that strikes a moment after the message that it was aimed at. */
struct soak_blow {
    struct lab_timer timer;
    struct soak_ue *ue;
    unsigned countdown; /* messages of the step until then; 0 if it is not aimed */
    enum soak_fault fault;
};

struct soak_ue {
    struct soak *soak;
    struct lab_subscriber *subscriber;

    enum soak_phase phase;
    struct lab_timer timer;
    uint64_t phase_since_us;
    uint64_t call_since_us;
    unsigned steps_left, steps_to_checkpoint;
    const struct lab_node *source, *target; /* of the step; NULL at a checkpoint */
    const struct lab_node *previous;        /* the RNC that served it before this one */
    bool hard;                              /* the step is a hard handover */
    struct lab_request request, side_requests[SOAK_AIMS];

    struct soak_traffic traffic;
    uint32_t probed[LAB_MAX_RABS][LAB_DIRECTIONS]; /* the first probe's number */
    uint32_t judged[LAB_MAX_RABS][LAB_DIRECTIONS]; /* all packets before it are accounted for */

    struct soak_blow blows[SOAK_AIMS];
    unsigned setbacks; /* harmless faults since it last arrived, which together may not be */
    struct soak_exposure exposure;
    bool was_exposed;
};

/* The one fault of a node or a path that may last at a time. */
struct soak_outage {
    struct lab_timer timer; /* runs while it lasts */
    enum soak_fault fault;
    enum soak_harm harm;
    uint64_t until_us;
    const struct lab_node *node, *peer; /* `peer` is NULL unless a path is struck */
};

/* Messages that the cores have had from one RNC since it started. */
struct soak_wire {
    uint64_t required, complete;
};

struct soak {
    struct lab_world *world;
    struct soak_totals *totals;
    struct soak_draw draw;
    const struct lab_node *rncs[SOAK_RNCS];
    const struct lab_node *msc, *bss;
    struct soak_wire wires[LAB_MAX_NODES];

    unsigned ue_count, ues_finished;
    struct soak_ue ues[SOAK_MAX_UES];
    struct soak_outage outage;
    unsigned allocations_to_failure; /* at the outage's node */
    bool has_lost_messages;
    bool has_harmed;
};

/* ---- draw.c ---- */

bool soak_one_in(const struct soak *soak, unsigned count);
unsigned soak_below(const struct soak *soak, unsigned count);
/* Before the world starts, and after. */
void soak_draw_network(struct soak *soak, const struct soak_options *options);
void soak_draw_conditions(struct soak *soak);
void soak_draw_subscriber(struct soak *soak, struct lab_subscriber *subscriber);

/* ---- seed.c ---- */

struct soak *soak_of(const struct lab_world *world);
/* NULL while the RNC is down. */
struct rnc *soak_engine(const struct soak *soak, const struct lab_node *rnc);
void soak_digest(struct soak *soak, uint64_t value);
/* A line in the ladder. `name` is static, and `ue` may be NULL. */
void soak_note(struct soak *soak, const struct soak_ue *ue, const struct lab_node *node,
               const char *name, const char *detail);
/* Counts a fault, and shows it in the ladder. */
void soak_record(struct soak *soak, const struct soak_ue *ue, const struct lab_node *node,
                 enum soak_fault fault, const char *detail);

/* ---- actor.c ---- */

void soak_ue_start(struct soak_ue *ue);
void soak_ue_stop(struct soak_ue *ue);
void soak_ue_enter(struct soak_ue *ue, enum soak_phase phase, uint64_t delay_us);
struct lab_ue_status soak_ue_status(const struct soak_ue *ue);
/* Neither the UE nor the core is in a procedure. */
bool soak_ue_is_quiet(const struct soak_ue *ue);
/* Whether both the core and the UE have the RAB. */
bool soak_rab_is_alive(const struct soak_ue *ue, unsigned rab);

/* ---- steps.c ---- */

void soak_step_begin(struct soak_ue *ue);
void soak_step_drifted(struct soak_ue *ue);
/* Sends an OAM command about the UE to the RNC that serves it. NULL keys are left out. */
void soak_ask(struct soak_ue *ue, struct lab_request *request, const char *command, const char *key,
              const char *value, const char *type);
const struct lab_node *soak_other_rnc(const struct soak *soak, const struct lab_node *rnc);

/* ---- traffic.c ---- */

void soak_traffic_begin(struct soak_ue *ue);
/* A few ticks of dense traffic, as each message of a relocation passes. */
void soak_traffic_surge(struct soak_ue *ue);
void soak_traffic_stop(struct soak_ue *ue);
void soak_traffic_send(struct soak_ue *ue, unsigned rab, enum lab_direction direction);
struct lab_account *soak_account(const struct soak_ue *ue, unsigned rab,
                                 enum lab_direction direction);

/* ---- inject.c ---- */

/* Draws the faults of a step; and forgets those that have not struck. */
void soak_aim(struct soak_ue *ue);
void soak_disarm(struct soak_ue *ue);
/* Each signalling message, just before the world applies its faults. */
void soak_inject(struct soak *soak, const struct lab_message *message);

/* ---- outage.c ---- */

/* Strikes near the UE, unless an outage lasts already. */
void soak_outage_begin(struct soak_ue *ue, enum soak_fault fault);
/* Exposes the UE if the outage that lasts now can reach it. */
void soak_outage_reach(struct soak_ue *ue);
bool soak_ue_depends_on(const struct soak_ue *ue, const struct lab_node *node);

/* ---- exposure.c ---- */

void soak_expose(struct soak_ue *ue, enum soak_fault fault, enum soak_harm harm, uint64_t lasts_us);
/* Whether a packet of a lossless RAB may still arrive. */
bool soak_awaits_packets(const struct soak_ue *ue);
/* The core asks for RABs: those that are gone now have ended, though they may come back. */
void soak_note_ended_rabs(struct soak_ue *ue);
/* At a checkpoint: accounts for every packet and every RAB, and ends the exposure. */
void soak_settle_accounts(struct soak_ue *ue);
/* At any time: nothing has come twice or out of order. */
void soak_judge_order(const struct soak_ue *ue);

/* ---- judge.c ---- */

/* In any role. */
bool soak_has_context(const struct soak_ue *ue, const struct lab_node *rnc);
void soak_judge_message(struct soak *soak, const struct lab_message *message);
/* `at_rest` also demands that the one that serves it is the one that the UE and the core name. */
void soak_judge_servers(const struct soak_ue *ue, bool at_rest);
/* What an RNC still holds, as a name and a number; NULL if nothing. */
const char *soak_leftover(const struct soak *soak, const struct lab_node *rnc, uint64_t *amount);
/* Checks an engine's books and adds them to the totals: at the end, or before it crashes. */
void soak_collect(struct soak *soak, const struct lab_node *rnc, bool at_end);

#endif
