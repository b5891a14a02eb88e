/* Handles with a generation, so that a stale TEID or connection tag finds nothing. */
#ifndef TOOLS_LAB_CORE_HANDLE_H
#define TOOLS_LAB_CORE_HANDLE_H

#include <stdint.h>

/* A handle's low bits are zero. In a TEID they hold a RAB's index, or all ones for signalling. */
#define CORE_TEID_RAB_MASK 7U
#define CORE_TEID_CONTROL  7U

/* What a handle stands for: exactly one of these, or none if it is stale. */
struct core_owner {
    struct core_iu *iu;
    struct core_session *session;
    struct lab_subscriber *ggsn_ue;
};

struct core_handles {
    uint32_t count, capacity;
    uint32_t free_count, first_free, last_free;
    struct core_handle_slot *slots;
};

/* Never 0. Slots are used again oldest first. */
uint32_t core_handle_take(struct core_handles *handles, struct core_owner owner);
void core_handle_drop(struct core_handles *handles, uint32_t handle);
/* The low bits are ignored. */
struct core_owner core_handle_find(const struct core_handles *handles, uint32_t handle);
/* 23 bits that no other live handle has. */
uint32_t core_handle_short(uint32_t handle);
void core_handles_free(struct core_handles *handles);

#endif
