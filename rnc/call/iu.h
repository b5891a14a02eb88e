/* Iu signalling connections, and RANAP on them. */
#ifndef RNC_CALL_IU_H
#define RNC_CALL_IU_H

#include "iu/ranap/ranap.h"
#include "rnc/call/ue.h"

enum iu_state {
    IU_AWAITING_REQUEST, /* the core has opened it, and has not yet said what for */
    IU_OPEN,
    IU_RELEASE_REQUESTED, /* we wait for Iu Release Command */
    IU_RELEASE_COMMANDED, /* Iu Release Complete waits for TDATAfwd */
    IU_CLOSING,           /* we wait for the core to release SCCP */
};

struct iu {
    struct core *core;
    LIST_ENTRY(iu) link;
    struct ue *ue; /* null before and after it belongs to one */
    enum iu_state state;
    uint32_t sccp;
    uint32_t connection_id;
    struct index_node id_node;
    struct timer timer;
    struct ranap_decoded *faults; /* diagnostics that wait for a reply to carry them */
    bool utran_released;          /* we asked for the release */
    bool reports_service_area;
    /* What the core has yet to send for relocations that we have given up waiting for. */
    uint8_t owed_answers, owed_cancel_acknowledges;
};

static inline enum domain iu_domain(const struct iu *iu)
{
    return iu->core->config->domain;
}

/* Opens a connection with its first message, and fills in the connection's identifier there. */
struct iu *iu_connect(struct core *core, struct ue *ue, struct ranap_message *initial);

/* Takes a connection that the core opens. Null if it has been refused. */
struct iu *iu_accept(struct core *core, uint32_t sccp);

/* Notes what a Relocation Request says of the connection. */
void iu_identify(struct iu *iu, struct core *core, uint32_t connection_id);

/* Null if there is none. */
struct iu *iu_find(const struct core *core, uint32_t connection_id);

void iu_attach(struct iu *iu, struct ue *ue);

/* Parts it from its UE, and lets it wait in `state` for the core's next step, under a timer. */
void iu_detach(struct iu *iu, enum iu_state state);

/* Enters a state in which the core has the next step. If it takes none, the connection is lost. */
void iu_await_core(struct iu *iu, enum iu_state state);

/* Releases SCCP, if that is still there. The UE, if any, is not told. */
void iu_free(struct iu *iu);

bool iu_send(struct iu *iu, struct ranap_message *message);

/* For the messages that hold a cause and nothing else. */
void iu_send_cause(struct iu *iu, enum ranap_message_type type, enum ranap_cause cause);

/* The UE's connection in a domain, if it can still be used. */
struct iu *ue_open_iu(const struct ue *ue, enum domain domain);

/* The same, if it is still the one from which a request came. */
struct iu *ue_same_iu(const struct ue *ue, enum domain domain, uint32_t sccp);

/* A PDU from the core; and one that had to wait, which is not counted or judged again. */
void iu_receive(struct iu *iu, const uint8_t *pdu, size_t length);
void iu_replay(struct iu *iu, const uint8_t *pdu, size_t length);

/* Decodes and counts. */
enum per_verdict ranap_read(struct rnc *rnc, const uint8_t *pdu, size_t length,
                            struct per_arena *arena, struct ranap_decoded *decoded);

/* TS 25.413 10.4: the Error Indication for a message that does not fit the state. */
void ranap_unexpected(enum ranap_message_type type, struct ranap_message *reply);

#endif
