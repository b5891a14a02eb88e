/* The memory of one message: taken from the caller's stack, and given back all at once. */
#ifndef IU_PER_ARENA_H
#define IU_PER_ARENA_H

#include <stdalign.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PER_ARENA_STACK_BYTES 16384
/* What one arena may take from the heap once its first block is used up. */
#define PER_ARENA_HEAP_LIMIT_BYTES (4 * 1024 * 1024)

/* Octets that someone else owns: the input, or an arena. */
struct per_octets {
    const uint8_t *data;
    size_t length;
};

struct per_arena {
    uint8_t *next;
    size_t left;
    struct per_arena_block *blocks;
    size_t heap_bytes;
    bool exhausted, too_deep; /* the message has met that limit */
};

/* Declares an arena on the stack, which releases itself at the end of the scope. */
#define PER_ARENA(name)                                                                            \
    alignas(8) uint8_t name##_memory[PER_ARENA_STACK_BYTES];                                       \
    __attribute__((cleanup(per_arena_release))) struct per_arena name = {                          \
        .next = name##_memory, .left = sizeof(name##_memory)}

/* Returns zeroed memory aligned to 8 octets, or NULL past the limit. */
void *per_arena_alloc(struct per_arena *arena, size_t size);

/* Frees, and wipes, what came from the heap. */
void per_arena_release(struct per_arena *arena);

#endif
