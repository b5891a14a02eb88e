#include "tools/lab/core/handle.h"

#include <stdio.h>
#include <stdlib.h>

#include "tools/lab/world.h"

/* From the top: 8 bits of generation, 21 of slot, 3 for the user. */
#define SLOT_SHIFT       3
#define SLOT_BITS        21
#define GENERATION_SHIFT (SLOT_SHIFT + SLOT_BITS)
#define GENERATIONS      255
#define RESTING_SLOTS    256 /* kept free, so that a slot's generations wear slowly */

struct core_handle_slot {
    struct core_owner owner;
    uint32_t generation; /* 1..GENERATIONS */
    uint32_t next_free;
};

static uint32_t slot_of(uint32_t handle)
{
    return handle >> SLOT_SHIFT & ((1U << SLOT_BITS) - 1);
}

static uint32_t add_slot(struct core_handles *handles)
{
    if (handles->count == 1U << SLOT_BITS) {
        fputs("rnc-lab: the core network has run out of TEIDs; use fewer UEs\n", stderr);
        exit(EXIT_FAILURE);
    }
    if (handles->count == handles->capacity) {
        handles->capacity = handles->capacity ? handles->capacity * 2 : RESTING_SLOTS;
        handles->slots = lab_realloc(handles->slots, handles->capacity * sizeof(*handles->slots));
    }
    handles->slots[handles->count] = (struct core_handle_slot){.generation = 1};
    return handles->count++;
}

uint32_t core_handle_take(struct core_handles *handles, struct core_owner owner)
{
    uint32_t slot = handles->first_free;

    if (handles->free_count > RESTING_SLOTS) {
        handles->first_free = handles->slots[slot].next_free;
        handles->free_count--;
    } else {
        slot = add_slot(handles);
    }
    handles->slots[slot].owner = owner;
    return handles->slots[slot].generation << GENERATION_SHIFT | slot << SLOT_SHIFT;
}

void core_handle_drop(struct core_handles *handles, uint32_t handle)
{
    uint32_t slot = slot_of(handle);

    handles->slots[slot] = (struct core_handle_slot){
        .generation = handles->slots[slot].generation % GENERATIONS + 1,
    };
    if (handles->free_count++ == 0)
        handles->first_free = slot;
    else
        handles->slots[handles->last_free].next_free = slot;
    handles->last_free = slot;
}

struct core_owner core_handle_find(const struct core_handles *handles, uint32_t handle)
{
    uint32_t slot = slot_of(handle);

    if (slot >= handles->count || handles->slots[slot].generation != handle >> GENERATION_SHIFT)
        return (struct core_owner){0};
    return handles->slots[slot].owner;
}

uint32_t core_handle_short(uint32_t handle)
{
    return handle >> SLOT_SHIFT & ((1U << 23) - 1);
}

void core_handles_free(struct core_handles *handles)
{
    free(handles->slots);
    *handles = (struct core_handles){0};
}
