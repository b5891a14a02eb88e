/*
 * Two rncd processes, and the least that keeps them at work: an SGSN, a radio with no delay and
 * no loss, and UEs with one lossless RAB each. The scenarios' models check far more, and would take
 * most of the two cores. These speak the same protocols, through the same sockets.
 */
#ifndef TOOLS_BENCH_RIG_H
#define TOOLS_BENCH_RIG_H

#include "iu/ranap/ranap.h"
#include "iu/sigtran/sigtran.h"
#include "rrc/security/integrity.h"
#include "tools/lab/bench/ledger.h"
#include "tools/lab/bench/process.h"
#include "tools/lab/bench/session.h"
#include "tools/lab/world/bytes.h"

#define BENCH_RNCS        2
#define BENCH_MAX_WORKERS 2
#define BENCH_RAB_ID      5
#define BENCH_BURST       128
#define BENCH_TEID_STEP                                                                            \
    16 /* as those of an rncd with one worker, to which we may stand in as target */
#define BENCH_CORE_CODE 1

/* RNC 0 is rnc-a. Each has one cell. */
#define BENCH_RNC_ID(rnc)          ((uint16_t)((rnc) + 1))
#define BENCH_POINT_CODE(rnc)      ((uint16_t)((rnc) + 101))
#define BENCH_CELL(rnc)            ((uint16_t)((rnc)*10 + 11))
#define BENCH_SCRAMBLING_CODE(rnc) ((uint16_t)((rnc)*100 + 101))

/* What a UE's present step still waits for. */
enum bench_awaited {
    BENCH_AWAIT_CORE = 1 << 0,    /* RAB Assignment Response, or Relocation Complete */
    BENCH_AWAIT_BEARER = 1 << 1,  /* the RAB's RLC entity at the serving RNC */
    BENCH_AWAIT_RELEASE = 1 << 2, /* the end of its context at the source */
    BENCH_AWAIT_DRIFT = 1 << 3,   /* the loss of its last link in the serving RNC's cell */
    BENCH_AWAIT_PACKET = 1 << 4,  /* the first packet through the target */
};

struct bench_ue {
    struct bench_flow flows[LAB_DIRECTIONS];
    uint8_t awaited;
    bool drifting; /* and then to be relocated */

    /* At the SGSN */
    uint8_t downlink_rnc;
    uint16_t gtp_sn;
    uint32_t teid, target_teid;
    uint32_t iu, target_iu;

    /* On the radio */
    uint8_t rnc; /* to which it sends */
    uint8_t rb;
    uint8_t last_via;
    uint16_t pdcp_sn; /* the next that it expects */
    uint32_t start;
    uint64_t last_packet_ns;
    struct bench_channel *channel;
    struct bench_answer *answer; /* that waits for the target's side of the channel */
    struct rrc_integrity integrity;
};

/* A connection to one of an rncd's Unix sockets. */
struct bench_pipe {
    struct bench_rnc *rnc;
    ev_io reader, writer;
    struct lab_bytes input, output;
    size_t (*take)(struct bench_pipe *pipe); /* returns how much of the input it has used */
};

struct bench_rnc {
    struct bench_rig *rig;
    uint8_t index;
    char name[16];
    pid_t process;
    struct ip_endpoint gtpu;
    struct bench_pipe oam;
    struct bench_pipe radio[BENCH_MAX_WORKERS];
};

struct bench_setup {
    uint32_t ues;
    uint8_t workers;
    uint8_t place;   /* 0, or 1 beside another rig. The relays send to the SGSN of place 0. */
    bool forwarding; /* a relocation's source forwards to the SGSN, and goes on for a long time */
    bool probing;    /* every relocation has its gap measured */
};

struct bench_rig {
    struct bench *bench;
    struct bench_setup setup;
    struct bench_rnc rncs[BENCH_RNCS];
    struct bench_ue *ues;
    ev_timer alarm;
    uint64_t progress; /* rises with everything that arrives */

    void (*step_done)(struct bench_rig *rig, struct bench_ue *ue); /* optional */
    uint32_t busy_ues;
    uint32_t unanswered;
    json_t *answer; /* the last on an OAM socket */

    /* sgsn.c */
    struct ip_address core_address;
    uint32_t next_connection_id;
    struct sctp_user sctp_user;
    struct sctp_transport *sctp;
    struct sigtran_user sigtran_user;
    struct sigtran *sigtran;
    uint64_t relocations; /* completed */

    /* layer2.c */
    struct bench_channels *channels;

    /* traffic.c */
    struct bench_traffic *traffic;
    struct bench_ledger ledger;
    double *gaps_ns;
    size_t gap_count;
};

static inline uint32_t bench_ue_number(const struct bench_rig *rig, const struct bench_ue *ue)
{
    return (uint32_t)(ue - rig->ues);
}

/* ---- rig.c ---- */

/* Starts everything, and attaches the UEs at rnc-a. Close the rig also if this fails. */
bool bench_rig_open(struct bench_rig *rig, struct bench *bench, const struct bench_setup *setup);
void bench_rig_close(struct bench_rig *rig);

/* Places the generator, the daemons and the relays. */
void bench_rig_place(struct bench_rig *rig, enum bench_placement placement);
uint64_t bench_rig_cpu_ns(const struct bench_rig *rig);

/* Sends all that waits, and handles what arrives first, or nothing after `timeout_s`. */
void bench_rig_turn(struct bench_rig *rig, double timeout_s);

/* Turns until `done`. False if the benchmark has failed, or nothing has arrived for too long. */
bool bench_rig_wait(struct bench_rig *rig, bool (*done)(const struct bench_rig *rig));

/* As bench_rig_wait(), where a stall fails the benchmark. */
bool bench_rig_expect(struct bench_rig *rig, bool (*done)(const struct bench_rig *rig),
                      const char *what);

/* No UE is in a step, and no OAM request is open. */
bool bench_rig_is_idle(const struct bench_rig *rig);

typedef void bench_step(struct bench_rig *rig, struct bench_ue *ue);

/* Takes the first `count` UEs through a step, `together` at a time. */
bool bench_rig_each(struct bench_rig *rig, uint32_t count, uint32_t together, bench_step *step);

void bench_ue_await(struct bench_rig *rig, struct bench_ue *ue, unsigned awaited);
void bench_ue_reached(struct bench_rig *rig, struct bench_ue *ue, enum bench_awaited event);

/* ---- daemons.c ---- */

bool bench_rnc_start(struct bench_rnc *rnc);
void bench_rnc_stop(struct bench_rnc *rnc);
/* Connects to the sockets that are there by now. Returns whether all are. */
bool bench_rnc_connect(struct bench_rnc *rnc);
void bench_rnc_flush(struct bench_rnc *rnc);
/* An OAM request. An answer that is not "ok" fails the benchmark. */
__attribute__((format(printf, 2, 3))) void bench_rnc_ask(struct bench_rnc *rnc, const char *format,
                                                         ...);

/* ---- sgsn.c ---- */

bool bench_sgsn_open(struct bench_rig *rig);
void bench_sgsn_close(struct bench_rig *rig);
void bench_imsi(uint32_t ue, char imsi[RANAP_IMSI_SIZE]);
void bench_key(uint32_t ue, bool integrity, uint8_t key[RANAP_KEY_OCTETS]);

/* ---- layer2.c ---- */

void bench_layer2_open(struct bench_rig *rig);
void bench_layer2_close(struct bench_rig *rig);
size_t bench_layer2_take(struct bench_pipe *pipe);
/* Gives the UE the dedicated channel with this uplink scrambling code. */
void bench_layer2_tune(struct bench_rig *rig, struct bench_ue *ue, uint32_t code);
/* Whether its RNC is listening on its channel. */
bool bench_layer2_reaches(const struct bench_ue *ue);
/* From the UE to its RNC, or on that RNC's CCCH. */
void bench_layer2_send(struct bench_rig *rig, const struct bench_ue *ue, struct radio_frame *frame);

/* ---- ue.c ---- */

bench_step bench_ue_attach;
/* Soft handover into the other RNC's cell, after which an SRNS relocation can follow. */
bench_step bench_ue_drift;
void bench_ue_receive_ccch(struct bench_rig *rig, const uint8_t *pdu, size_t length);
void bench_ue_receive(struct bench_rnc *rnc, struct bench_ue *ue, const struct radio_frame *frame);
/* Its RNC has begun to listen. */
void bench_ue_heard(struct bench_rig *rig, struct bench_ue *ue);

/* ---- traffic.c ---- */

enum bench_path {
    BENCH_DOWNLINK, /* and forwarding, once the UE has left */
    BENCH_UPLINK,
    BENCH_RELAY,
    BENCH_GSO_RELAY,
};

struct bench_load {
    enum bench_path path;
    size_t size; /* of the user's packet */
    uint32_t packets;
    bool trains; /* the generator sends with UDP GSO */
};

/* NAN if the run does not count. */
struct bench_cost {
    double cpu_ns, wall_ns; /* for each packet */
};

bool bench_traffic_open(struct bench_rig *rig);
void bench_traffic_close(struct bench_rig *rig);
void bench_traffic_flush(struct bench_rig *rig);
/* One run: bursts of BENCH_BURST over all RABs, each once the one before has arrived. */
struct bench_cost bench_traffic_run(struct bench_rig *rig, const struct bench_load *load);
/* Sends a small downlink packet to this UE, or with NULL to the next in turn. */
void bench_traffic_send(struct bench_rig *rig, struct bench_ue *ue);
/*
 * From Relocation Command on: keeps a packet on its way to the UE until one comes through another
 * RNC, and notes the gap. If the source delivers none of them, the gap counts from this call.
 */
void bench_traffic_probe(struct bench_rig *rig, struct bench_ue *ue);
void bench_traffic_deliver(struct bench_rnc *rnc, struct bench_ue *ue, const uint8_t *packet,
                           size_t length);
/* Waits for what is in flight. Returns whether the run counts, and begins the next. */
bool bench_traffic_settle(struct bench_rig *rig);

#endif
