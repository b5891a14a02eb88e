#include "iu/per/arena.h"

#include <stdlib.h>
#include <string.h>

#define BLOCK_BYTES 32768

struct per_arena_block {
    struct per_arena_block *older;
    size_t size;
    alignas(8) uint8_t memory[];
};

static void grow(struct per_arena *arena, size_t needed)
{
    size_t size = needed > BLOCK_BYTES ? needed : BLOCK_BYTES;
    if (size > PER_ARENA_HEAP_LIMIT_BYTES - arena->heap_bytes) {
        arena->exhausted = true;
        return;
    }
    struct per_arena_block *block = malloc(sizeof(*block) + size);
    if (!block)
        return;
    block->older = arena->blocks;
    block->size = size;
    arena->blocks = block;
    arena->heap_bytes += size;
    arena->next = block->memory;
    arena->left = size;
}

void *per_arena_alloc(struct per_arena *arena, size_t size)
{
    if (size > PER_ARENA_HEAP_LIMIT_BYTES) {
        arena->exhausted = true;
        return NULL;
    }
    size = size ? (size + 7) & ~(size_t)7 : 8;
    if (size > arena->left)
        grow(arena, size);
    if (size > arena->left)
        return NULL;
    uint8_t *memory = arena->next;
    arena->next += size;
    arena->left -= size;
    return memset(memory, 0, size);
}

void per_arena_release(struct per_arena *arena)
{
    while (arena->blocks) {
        struct per_arena_block *block = arena->blocks;
        arena->blocks = block->older;
        explicit_bzero(block->memory, block->size); /* a reassembled message may hold keys */
        free(block);
    }
    *arena = (struct per_arena){0};
}
