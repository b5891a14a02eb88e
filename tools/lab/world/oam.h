/* The lab as an operator: requests on each RNC's OAM socket. */
#ifndef TOOLS_LAB_WORLD_OAM_H
#define TOOLS_LAB_WORLD_OAM_H

#include <jansson.h>

#include "tools/lab/world.h"

struct lab_rnc;

/* Zeroed, it is ready for use. It holds one request at a time. */
struct lab_request {
    void (*answered)(struct lab_request *request); /* optional */
    json_t *answer;                                /* the last final answer, or NULL */
    uint64_t id;                                   /* 0 unless it is pending */
    const struct lab_rnc *rnc;
};

/* The pending requests, each at its id modulo the size. */
struct lab_requests {
    struct lab_request **slots;
    size_t size;
    size_t count;
    uint64_t last_id;
};

/* Takes over `command`, and forgets a request that is still pending. An answer always comes. */
void lab_request_send(struct lab_rnc *rnc, struct lab_request *request, json_t *command);
/* Forgets both the request and its answer. */
void lab_request_clear(struct lab_world *world, struct lab_request *request);

/* Waits for the answer, which the caller then owns. NULL after a violation, if it is not "ok". */
json_t *lab_ask(struct lab_rnc *rnc, json_t *command);

bool lab_answer_ok(const json_t *answer);
/* A member that is a string, or else "". */
const char *lab_answer_text(const json_t *answer, const char *key);

/* For the back ends: handles the whole lines of `oam_input`. */
void lab_oam_dispatch(struct lab_rnc *rnc);
/* The RNC has ended: its pending requests fail. */
void lab_oam_lost(struct lab_rnc *rnc);

#endif
