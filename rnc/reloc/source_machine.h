/* What the files of the source share. */
#ifndef RNC_RELOC_SOURCE_MACHINE_H
#define RNC_RELOC_SOURCE_MACHINE_H

#include "rnc/reloc/source.h"

enum source_state {
    SOURCE_WAITING,    /* for the UE to be free */
    SOURCE_PREPARING,  /* for every Relocation Command */
    SOURCE_SUSPENDING, /* for RLC to stop */
    SOURCE_EXECUTING,  /* for Iu Release Command */
    SOURCE_CANCELLING, /* for every Relocation Cancel Acknowledge */
    SOURCE_DONE,
};

enum source_event {
    SOURCE_EV_NONE,
    SOURCE_EV_UE_FREE,
    SOURCE_EV_ALL_COMMANDS,
    SOURCE_EV_PREPARATION_FAILURE,
    SOURCE_EV_BEARERS_SUSPENDED,
    SOURCE_EV_UE_RETURNED,
    SOURCE_EV_RELOCATED,
    SOURCE_EV_IU_ENDED,
    SOURCE_EV_CANCEL,
    SOURCE_EV_ALL_CANCELLED,
    SOURCE_EV_T_RELOC_PREP,
    SOURCE_EV_T_RELOC_OVERALL,
    SOURCE_EV_T_RELOC_CANCEL,
};

/* Each set of domains has bit N for domain N. */
struct source {
    struct relocation relocation;
    struct reloc_request request;
    enum source_state state;
    struct timer timer;
    struct timer nas_timer;    /* runs while the trigger may wait for RLC to deliver NAS messages */
    uint8_t answered;          /* with a Command or a Failure */
    uint8_t prepared;          /* with a Command */
    uint8_t cancelling;        /* our Cancel is unanswered */
    uint8_t perhaps_cancelled; /* an Acknowledge has come, but an older attempt was owed one */
    uint8_t nas_room[SRBS];
    struct per_octets message; /* for the UE: the target's RRC container or L3 Information */
    uint8_t *message_memory;
    char refusal[RELOC_ERROR_SIZE];
};

/* source.c. `source` may be gone on return. */
void source_raise(struct source *source, enum source_event event);
void source_wait(struct source *source);

/* source_request.c */
/* Picks the type and the cell if they are open. False, with the reason, if it cannot be done. */
bool source_check(const struct ue *ue, struct reloc_request *request, char error[RELOC_ERROR_SIZE]);
/* The connections that take part. */
uint8_t source_domains(const struct ue *ue, enum reloc_type type);
/* False if one could not be built or sent. */
bool source_send_required(struct source *source);

/* source_trigger.c */
void source_suspend_bearers(struct source *source);
/* Whether the trigger can go; and its sending. */
bool source_can_trigger(const struct source *source);
void source_send_trigger(struct source *source);

#endif
