/* What has to wait until a UE is free: it is busy, asleep or between two RNCs. */
#ifndef RNC_CALL_DEFERRED_H
#define RNC_CALL_DEFERRED_H

#include "rnc/call/ue.h"

enum deferred_kind {
    DEFERRED_RANAP,      /* `octets`, from the connection `sccp` */
    DEFERRED_NAS,        /* `octets`, `sapi` */
    DEFERRED_ACTIVE_SET, /* `change` */
    DEFERRED_SWITCH,     /* `state`, `ticket` */
};

struct deferred {
    STAILQ_ENTRY(deferred) link;
    enum deferred_kind kind;
    enum domain domain;
    uint32_t sccp;
    enum ranap_sapi sapi;
    struct active_set_change change;
    enum rrc_state state;
    uint64_t ticket;
    size_t length;
    uint8_t octets[];
};

/* Copies `item` and `item->length` octets. False, and counted, if too much waits already. */
bool deferred_add(struct ue *ue, const struct deferred *item, const uint8_t *octets);

/* Carries out the oldest. False if nothing waits. */
bool deferred_run_next(struct ue *ue);

/* A relocation has begun: turns down all but NAS messages, which can move with the UE. */
void deferred_refuse_procedures(struct ue *ue);

/* Sends the NAS messages of one domain ahead of all else, while the UE has that connection. */
void deferred_send_nas(struct ue *ue, enum domain domain);

/* The UE is gone: tells OAM of the switches that will not happen, and drops everything. */
void deferred_abandon(struct ue *ue);

/* Drops everything without a word. */
void deferred_clear(struct ue *ue);

#endif
