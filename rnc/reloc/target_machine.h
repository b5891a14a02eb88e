/* What the files of the target share. */
#ifndef RNC_RELOC_TARGET_MACHINE_H
#define RNC_RELOC_TARGET_MACHINE_H

#include "rnc/reloc/target.h"
#include "rrc/container.h"

/* Room for UTRAN Mobility Information or an update's confirm, with a PDCP SN for every RAB. */
#define TARGET_MESSAGE_OCTETS 256

enum target_state {
    TARGET_COLLECTING, /* the Relocation Request of every domain */
    TARGET_ALLOCATING, /* Iu-UP is being initialised */
    TARGET_PREPARED,   /* for the trigger */
    TARGET_DETECTED,   /* for the UE's answer */
    TARGET_COMPLETED,  /* for Forward SRNS Context, which the UE has overtaken */
    TARGET_DONE,
};

enum target_event {
    TARGET_EV_NONE,
    TARGET_EV_ALL_REQUESTS,
    TARGET_EV_ALLOCATED,
    TARGET_EV_REFUSE,
    TARGET_EV_TRIGGER,
    TARGET_EV_UE_ANSWERED,
    TARGET_EV_ALL_CONTEXTS,
    TARGET_EV_IU_ENDED,
    TARGET_EV_ABORT,
    TARGET_EV_T_TARGET_PREPARE,
    TARGET_EV_T_TARGET_TRIGGER,
    TARGET_EV_T_TARGET_COMPLETE,
    TARGET_EV_T_TARGET_CONTEXT,
};

/* What one domain has asked for. */
struct target_domain {
    bool has_integrity, has_encryption;
    struct ranap_security integrity, encryption;
    struct ranap_rab_cause_list failed;
};

/* The security IEs of the source's container. */
struct source_security {
    bool has_uia, has_ik, has_uea, has_ck;
    bool ciphers[DOMAINS];
    uint8_t uia, uea; /* by their own numbers */
    uint8_t domain_uea[DOMAINS];
    uint8_t ik[RANAP_KEY_OCTETS], ck[RANAP_KEY_OCTETS];
};

struct target {
    struct relocation relocation;
    enum target_state state;
    struct timer timer;
    uint64_t digest;   /* of the first container */
    uint8_t instances; /* of Iu, as the source has said */
    struct target_domain domains[DOMAINS];
    struct source_security source;
    struct rrc_relocation_info info; /* of a UE from GSM: its START and capability alone */

    uint8_t uia;         /* chosen; 0 for none */
    bool changes_cipher; /* to another algorithm than the source's */
    bool has_contexts;
    struct rrc_pdcp_sn_list told;     /* PDCP-SNU */
    struct rrc_pdcp_sn_list answered; /* PDCP-SND */
    enum rrc_state new_state;
    struct timer repeat_timer;
    size_t message_length;
    uint8_t message[TARGET_MESSAGE_OCTETS];
};

/* target.c. `target` may be gone on return. */
void target_raise(struct target *target, enum target_event event);
void target_begin(struct target *target);

/* target_request.c */
bool target_is_allocated(const struct target *target);
/* Returns the cause of a refusal instead, and then has sent nothing. */
enum ranap_cause target_acknowledge(struct target *target);

/* target_security.c */
struct source_security target_read_security(const struct ranap_source_container *container);
/* Chooses the algorithms and gives the UE context its keys, or returns the cause of a refusal. */
enum ranap_cause target_adopt_security(struct target *target);

/* target_radio.c */
/* UE involved: readies layer 2, and encodes the RRC container. Returns its length, or 0. */
size_t target_prepare_handover(struct target *target, uint8_t out[RRC_MAX_PDU_OCTETS]);
/* Begins to serve, and tells the UE so if it does not know. */
void target_take_over(struct target *target);
/* After the UE's answer: re-establishes the signalling bearers. */
void target_restart_signalling(struct target *target);
/* Starts each RAB that has all that it needs, or with `regardless` each. Returns whether all are.
 */
bool target_serve_rabs(struct target *target, bool regardless);

#endif
