/* A tree's memory. */
#include <stdalign.h>
#include <stdlib.h>

#include "rrc/tree/type.h"

/* Most messages fit the first block. */
#define FIRST_BLOCK_BYTES 1000
#define BLOCK_BYTES       6000
#define FIRST_ITEMS       4

struct rrc_block {
    struct rrc_block *older;
    alignas(8) uint8_t memory[];
};

bool rrc_tree_grow(struct rrc_tree *tree, size_t bytes)
{
    size_t usual = tree->blocks ? BLOCK_BYTES : FIRST_BLOCK_BYTES;
    size_t size = bytes > usual ? bytes : usual;
    struct rrc_block *block = calloc(1, sizeof(*block) + size);

    if (!block) {
        tree->result = RRC_NO_MEMORY;
        return false;
    }
    block->older = tree->blocks;
    tree->blocks = block;
    tree->spare = block->memory;
    tree->spare_bytes = size;
    return true;
}

struct rrc_node rrc_tree_create(struct rrc_tree *tree, enum rrc_schema schema)
{
    const struct rrc_type *type = rrc_schema_type(schema);

    *tree = (struct rrc_tree){.writing = true, .result = type ? RRC_OK : RRC_NO_MEMORY};
    tree->root = type ? rrc_tree_allocate(tree, sizeof(*tree->root)) : NULL;
    if (tree->root)
        tree->root->type = type;
    return (struct rrc_node){tree, tree->root};
}

enum rrc_result rrc_tree_free(struct rrc_tree *tree)
{
    while (tree->blocks) {
        struct rrc_block *block = tree->blocks;

        tree->blocks = block->older;
        free(block);
    }
    tree->root = NULL;
    tree->spare_bytes = 0;
    return tree->result;
}

/* Items never move, since nodes point at them. Their index doubles when it is full. */
struct rrc_value *rrc_value_append(struct rrc_tree *tree, struct rrc_value *list)
{
    size_t count = list->count;

    if (count == 0 || (count >= FIRST_ITEMS && (count & (count - 1)) == 0)) {
        size_t room = count ? 2 * count : FIRST_ITEMS;
        struct rrc_value **items = rrc_tree_allocate(tree, room * sizeof(struct rrc_value *));

        if (!items)
            return NULL;
        for (size_t i = 0; i < count; i++)
            items[i] = list->items[i];
        list->items = items;
    }

    struct rrc_value *item = rrc_tree_allocate(tree, sizeof(*item));
    if (item) {
        item->type = list->type->members;
        list->items[list->count++] = item;
    }
    return item;
}
