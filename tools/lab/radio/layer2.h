/* Layer 2 behind each RNC's radio port (docs/radio-port.md), which also checks the port's use. */
#ifndef TOOLS_LAB_RADIO_LAYER2_H
#define TOOLS_LAB_RADIO_LAYER2_H

#include "tools/lab/radio/model.h"

struct l2_stream {
    struct lab_stream stream;
    struct lab_radio *radio;
    const struct lab_node *rnc;
    bool greeted;
    LIST_HEAD(, l2_context) contexts;
};

struct l2_link {
    LIST_ENTRY(l2_link) of_context;
    struct lookup_entry entry; /* by l2_link_key() */
    struct l2_context *context;
    const struct lab_cell *cell;
    struct radio_link given;
    bool heard;
};

struct l2_bearer {
    struct rlc_entity rlc;
    struct l2_context *context;
    uint8_t domain;
    uint8_t round; /* how often it has been re-established */
    uint32_t credits;
    uint32_t credits_owed; /* to be granted once the bearer is not stopped */
    uint32_t planned_activation_sn;
    struct radio_hfn reported;
    struct lab_timer stop_timer;
    unsigned stops_unanswered;
};

struct l2_context {
    LIST_ENTRY(l2_context) of_stream;
    LIST_ENTRY(l2_context) of_ue;
    struct lookup_entry entry;
    struct l2_stream *stream;
    uint32_t id;     /* the engine's name for it */
    uint32_t serial; /* ours, which is never used again */
    bool released;   /* it lives on only to empty bearer 1 */
    struct lab_timer timer;

    LIST_HEAD(, l2_link) links;
    const struct lab_cell *common_cell; /* NULL without COMMON */
    struct radio_common common;
    struct lab_radio_ue *ue; /* once it has met one */
    bool in_reach;

    struct rlc_key keys[DOMAINS];
    struct rlc_key signalling_key;
    struct {
        bool under_way; /* from CIPHER_START to the engine's CIPHER_TIMES */
        bool signalling;
        struct rlc_key key;
        struct radio_cipher_start start;
    } change;
    struct l2_bearer *bearers[RADIO_MAX_RB + 1];
};

static inline uint64_t l2_link_key(const struct lab_cell *cell, uint32_t ul_scrambling_code)
{
    return (uint64_t)cell->id << 32 | ul_scrambling_code;
}

/* ---- layer2.c: streams and contexts ---- */

void l2_open(struct lab_radio *radio);
void l2_close(struct lab_radio *radio);

/* Sends a frame about the context. Nothing goes once the engine has released it. */
void l2_send(struct l2_context *context, struct radio_frame frame);
void l2_send_ccch(struct lab_radio *radio, const struct lab_cell *cell, const uint8_t *pdu,
                  size_t length);

/* The engine has misused the port. `what` completes "RNC ... ", and may be followed by the rb. */
void l2_complain(const struct l2_context *context, const struct radio_frame *frame,
                 const char *what);

/* Reports UE_LOST unless the UE is back in reach before long. */
void l2_set_in_reach(struct l2_context *context, bool in_reach);

/* ---- layer2_bearers.c: each takes the frame of its name ---- */

void l2_establish(struct l2_context *context, const struct radio_frame *frame);
void l2_release(struct l2_context *context, const struct radio_frame *frame);
void l2_key(struct l2_context *context, const struct radio_frame *frame);
void l2_cipher_start(struct l2_context *context, const struct radio_frame *frame);
void l2_cipher_times(struct l2_context *context, const struct radio_frame *frame);
void l2_reestablish(struct l2_context *context, const struct radio_frame *frame);
void l2_stop(struct l2_context *context, const struct radio_frame *frame);
void l2_continue(struct l2_context *context, const struct radio_frame *frame);
void l2_data(struct l2_context *context, const struct radio_frame *frame);
void l2_speech(struct l2_context *context, const struct radio_frame *frame);

void l2_free_bearer(struct l2_context *context, unsigned rb);
void l2_bearer_received(struct l2_bearer *bearer, const struct rlc_sdu *sdu);
void l2_bearer_sent(struct l2_bearer *bearer, uint32_t count);
/* Layer 2's half of an RLC reset. */
void l2_bearer_reset(struct l2_bearer *bearer, struct radio_hfn hfn);

#endif
