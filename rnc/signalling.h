/* The engine's use of the signalling stack: links, routes, and whom each indication is for. */
#ifndef RNC_SIGNALLING_H
#define RNC_SIGNALLING_H

#include "rnc/call/ue.h"

bool signalling_start(struct rnc *rnc);

/* Frees the stack and every Iu connection, and sends nothing. */
void signalling_stop(struct rnc *rnc);

/* A reload: removes the links and routes that `next` lacks, and then adds the new ones. */
void signalling_withdraw(struct rnc *rnc, const struct config *next);
void signalling_configure(struct rnc *rnc);

/* What an SCCP connection is tagged with. An Iu connection is never freed while SCCP has it. */
static inline uint64_t tag_of_iu(const struct iu *iu)
{
    return (uintptr_t)iu;
}

static inline uint64_t tag_of_iur(const struct ue *ue)
{
    return (uint64_t)ue->id << 1 | 1;
}

#endif
