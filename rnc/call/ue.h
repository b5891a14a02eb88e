/*
 * A UE context, in any role. Handlers change it and call ue_touch(). It is freed in one place
 * only, ue_settle(), so no handler has to fear that a call has pulled the context from under it.
 */
#ifndef RNC_CALL_UE_H
#define RNC_CALL_UE_H

#include "rnc/rnc.h"
#include "rrc/rrc.h"
#include "rrc/security/integrity.h"

#define UE_MAX_LINKS    4
#define UE_MAX_DEFERRED 16
#define SRBS            5

enum srb {
    SRB_CCCH,
    SRB_UM,
    SRB_AM,
    SRB_NAS,
    SRB_NAS_LOW_PRIORITY,
};

enum ue_role {
    UE_SERVING,
    UE_DRIFT,  /* another RNC serves it through our cell */
    UE_TARGET, /* a relocation is bringing it here */
    UE_GONE,   /* it has left or is lost; the Iu connections and forwarding are winding up */
};

struct ue_link {
    uint8_t neighbour; /* NO_NEIGHBOUR for a cell of ours */
    uint16_t cell;
    uint16_t code; /* the cell's primary scrambling code */
};

/* The other RNC on Iur: the drift RNC of a UE that we serve, or the serving RNC of one we do not.
 */
struct ue_iur {
    uint8_t neighbour; /* or NO_NEIGHBOUR */
    uint32_t sccp;     /* or SIGTRAN_NO_CONNECTION */
    bool has_d_rnti;   /* that the drift RNC gave us */
    uint32_t d_rnti;
    uint8_t rl_id;
    uint32_t binding_id; /* with `address`, the drift RNC's end of the data bearer */
    struct ip_address address;
};

/* Where a UE on common channels was last heard, and why it spoke. */
struct ue_camp {
    uint8_t neighbour; /* NO_NEIGHBOUR for a cell of ours */
    uint16_t cell;
    uint16_t ura;
    bool awaits_confirm;
    bool ura_update; /* otherwise a Cell Update */
    bool wants_channel;
    /* Our last answer has released this D-RNTI, and until then an update may have crossed it. */
    uint32_t released_d_rnti;
    uint64_t crossing_until_us;
};

struct domain_keys {
    bool configured; /* Security Mode Control has succeeded in this domain */
    bool has_cipher; /* and an encryption algorithm was chosen, if only UEA0 */
    uint8_t ck[RANAP_KEY_OCTETS];
};

struct ue_security {
    struct rrc_integrity integrity;
    enum domain signalling_domain; /* the one most recently configured */
    enum rrc_uea uea;
    struct domain_keys keys[DOMAINS];
    uint32_t start[DOMAINS];
    struct radio_hfn srb_hfn[SRBS];
    bool heard_on_srb[SRBS]; /* RLC has confirmed a message since the counts were taken over from a
                                source */

    /* From a Cell Update Confirm that re-establishes bearer 2 until the UE's answer. */
    bool srb2_is_restarting;
    struct radio_hfn srb2_hfn_before;
};

/* The one exchange with the UE, its layer 2 or its drift RNC that may be open at a time. */
enum procedure_kind {
    PROCEDURE_NONE,
    PROCEDURE_CONNECTION_SETUP,
    PROCEDURE_CAPABILITY,
    PROCEDURE_CIPHER_TIMES,
    PROCEDURE_SECURITY_MODE,
    PROCEDURE_BEARER_RELEASE,
    PROCEDURE_USER_PLANE_INIT,
    PROCEDURE_BEARER_SETUP,
    PROCEDURE_LINK_SETUP,
    PROCEDURE_ACTIVE_SET_UPDATE,
    PROCEDURE_LINK_DELETION,
    PROCEDURE_STATE_SWITCH,
    PROCEDURE_UPDATE_CONFIRM,
    PROCEDURE_UPLINK_IN_DOUBT,
};

struct active_set_change {
    bool adds, removes;
    struct ue_link add, remove;
};

struct ue_procedure {
    enum procedure_kind kind;
    uint8_t transaction;
    struct timer timer;
    void (*timed_out)(struct ue *ue);
    struct active_set_change change;
    enum rrc_state new_state;
    uint64_t released_rbs;         /* those of `stale_rbs` that Radio Bearer Release has named */
    uint64_t ticket;               /* of the OAM request that waits for it, or 0 */
    struct assignment *assignment; /* spans several procedures */
    struct security_change *security;
};

struct ue {
    struct rnc *rnc;
    uint32_t id;
    enum ue_role role;
    uint8_t worker;
    bool on_radio;   /* layer 2 has a context under `id` */
    bool unsettled;  /* it is in the engine's list */
    bool broken;     /* the call cannot go on, and ue_settle() is to release it */
    bool cut_off;    /* an order or a frame was lost for want of memory, so no more may follow */
    uint32_t u_rnti; /* of a drift UE, the serving RNC's */
    struct posted_frame *farewell; /* reserved, so that layer 2 is sure to hear of the release */
    TAILQ_ENTRY(ue) unsettled_link;

    struct index_node foreign_node;
    struct index_node imsi_node;
    char imsi[RANAP_IMSI_SIZE]; /* empty until the core says */
    bool has_c_rnti;
    uint16_t c_rnti;
    struct rrc_ue_capability capability;
    bool knows_capability;

    bool has_stale_link;
    uint8_t link_count;
    struct ue_link links[UE_MAX_LINKS];
    struct ue_link stale_link; /* gone with its drift RNC, but still in the UE's active set */
    enum rrc_state state;
    uint32_t ul_scrambling_code;
    const struct config_cell *cell; /* the last of ours that it used */
    struct ue_camp camp;
    struct ue_iur iur;
    uint32_t former_iur; /* the connection that brought the Commit, until the source releases it */

    struct ue_security security;
    struct iu *iu[DOMAINS];
    struct rab *rabs;
    uint64_t stale_rbs;          /* bit N: the UE still has bearer N, whose RAB is gone */
    uint64_t stale_lossless_rbs; /* which of those are lossless */
    uint8_t stale_domains;       /* bit N: it still thinks that it has that signalling connection */
    bool had_iu;
    bool has_void_order; /* one that we have given up may still be in bearer 2's RLC */

    uint8_t failed_update_relocations; /* in a row */
    uint8_t deferred_count;
    uint16_t nas_unconfirmed; /* sent to the UE, and not yet acknowledged by RLC */
    STAILQ_HEAD(deferred_list, deferred) deferred;
    struct ue_procedure procedure;

    struct source *outgoing;
    struct target *incoming;
    struct context_transfer *context_transfer;
    uint64_t next_try_us; /* until then, a busy core's refusal does not count as a failed try */
    uint64_t serving_since_us;
    uint64_t calm_until_us; /* t-ping-pong */

    struct timer guard_timer; /* t-unused */
    struct timer drift_timer;
    struct timer paging_timer;
    uint64_t paging_until_us;
    struct timer data_fwd_timer;
};

/*
 * Null, with a counter and a log line, at a limit or with no radio-port stream. `short_id` asks for
 * an S-RNTI of 10 bits, which is all that Handover To UTRAN Command can carry.
 */
struct ue *ue_create(struct rnc *rnc, enum ue_role role, bool short_id);

/* For ue_settle() and the engine's end. Sends nothing to any peer. */
void ue_free(struct ue *ue);

bool ue_slots_init(struct slots *slots, uint32_t max_ues);

/* Each gives null if there is none. To walk all contexts, ask for every slot below slots.count. */
struct ue *ue_by_id(const struct rnc *rnc, uint32_t id);
struct ue *ue_by_slot(const struct rnc *rnc, uint32_t slot);

/* The contexts of one subscriber, of which there are several after it has come back. */
struct ue *ue_first_with_imsi(const struct rnc *rnc, const char *imsi);
struct ue *ue_next_with_imsi(struct ue *ue);

/* The one that we serve: if an old one is still leaving, the one that has come since. */
struct ue *ue_serving_imsi(const struct rnc *rnc, const char *imsi);

void ue_set_imsi(struct ue *ue, const char *imsi);

/* The context that we hold as drift RNC for another RNC's UE. */
struct ue *ue_by_foreign_u_rnti(const struct rnc *rnc, uint32_t u_rnti);

/* The U-RNTI that we give this context. */
uint32_t ue_own_u_rnti(const struct ue *ue);

/* Keeps the one that it has. False if all are taken. */
bool ue_take_c_rnti(struct ue *ue);
void ue_drop_c_rnti(struct ue *ue);

/* Has ue_settle() called before the engine next waits. */
void ue_touch(struct ue *ue);

/* Starts the next thing that waits for the UE, or frees the context if nothing is left of it. */
void ue_settle(struct ue *ue);

/*
 * Opens a procedure, and gives its RRC transaction identifier. A UE that does not answer within
 * t-rrc is lost; the second form is for procedures that can fail more gently.
 */
uint8_t ue_begin(struct ue *ue, enum procedure_kind kind);
uint8_t ue_begin_timed(struct ue *ue, enum procedure_kind kind, enum timer_kind timer,
                       void (*timed_out)(struct ue *ue));
void ue_end(struct ue *ue);

/* Ends the open procedure as failed, and answers whoever asked for it. */
void ue_abandon_procedure(struct ue *ue);

/* Starts t-unused, which releases a context that nothing else would. */
void ue_guard(struct ue *ue);

/* Whether a DCCH message would reach it. */
bool ue_is_awake(const struct ue *ue);

/* Whether a new procedure may begin: it is ours, awake, and neither busy nor relocating. */
bool ue_is_free(const struct ue *ue);

__attribute__((format(printf, 3, 4))) void ue_log(const struct ue *ue, enum log_level level,
                                                  const char *format, ...);

const char *ue_role_name(enum ue_role role);

#endif
