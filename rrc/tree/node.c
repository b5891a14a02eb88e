/* Finding and making nodes. */
#include <stdlib.h>
#include <string.h>

#include "rrc/tree/type.h"

static struct rrc_node absent(struct rrc_node near)
{
    return (struct rrc_node){.tree = near.tree};
}

static struct rrc_node failed(struct rrc_node node, enum rrc_result result)
{
    rrc_fail(node, result);
    return absent(node);
}

bool rrc_present(struct rrc_node node)
{
    return node.value && node.tree->result == RRC_OK;
}

bool rrc_writing(struct rrc_node node)
{
    return node.tree->writing;
}

void rrc_fail(struct rrc_node node, enum rrc_result result)
{
    if (rrc_present(node))
        node.tree->result = result;
}

static int member_index(const asn_TYPE_descriptor_t *type, const char *name, size_t length)
{
    for (int i = 0; i < type->elements_count; i++) {
        const char *candidate = type->elements[i].name;

        if (candidate[0] == name[0] && strncmp(candidate, name, length) == 0 && !candidate[length])
            return i;
    }
    return -1;
}

bool rrc_knows(struct rrc_node node, const char *name)
{
    return rrc_present(node) && member_index(node.type, name, strlen(name)) >= 0;
}

static struct rrc_node member(struct rrc_node parent, size_t index)
{
    if (!rrc_writing(parent))
        return rrc_node_child(parent, index);
    if (rrc_type_kind(parent.type) == RRC_KIND_CHOICE) {
        int *selector = rrc_node_selector(parent);

        if (*selector != 0 && *selector != (int)index + 1)
            return failed(parent, RRC_INVALID);
        *selector = (int)index + 1;
    }

    struct rrc_node child = rrc_node_child(parent, index);
    if (!child.value) {
        child.value = rrc_type_allocate(child.type);
        *(void **)((char *)parent.value + parent.type->elements[index].memb_offset) = child.value;
    }
    return child.value ? child : failed(parent, RRC_NO_MEMORY);
}

size_t rrc_item_count(struct rrc_node list)
{
    return rrc_present(list) ? rrc_node_child_count(list) : 0;
}

struct rrc_node rrc_item(struct rrc_node list, size_t index)
{
    if (!rrc_present(list))
        return absent(list);
    while (rrc_writing(list) && rrc_item_count(list) <= index) {
        void *item = rrc_type_allocate(list.type->elements[0].type);

        if (!item || asn_sequence_add(list.value, item) != 0) {
            free(item);
            return failed(list, RRC_NO_MEMORY);
        }
    }
    return rrc_node_child(list, index);
}

struct rrc_node rrc_at(struct rrc_node node, const char *path)
{
    while (*path && rrc_present(node)) {
        size_t length = strcspn(path, ".");

        if (rrc_type_kind(node.type) == RRC_KIND_LIST) {
            node = rrc_item(node, strtoul(path, NULL, 10));
        } else {
            int index = member_index(node.type, path, length);

            node = index < 0 ? failed(node, RRC_INVALID) : member(node, (size_t)index);
        }
        path += length + (path[length] == '.');
    }
    return rrc_present(node) ? node : absent(node);
}

struct rrc_node rrc_if(struct rrc_node node, const char *path, bool wanted)
{
    return rrc_writing(node) && !wanted ? absent(node) : rrc_at(node, path);
}

struct rrc_node rrc_optional(struct rrc_node node, const char *path, bool *present)
{
    struct rrc_node found = rrc_if(node, path, *present);

    if (!rrc_writing(node))
        *present = rrc_present(found);
    return found;
}

struct rrc_node rrc_choice(struct rrc_node node, uint32_t *index)
{
    if (!rrc_present(node))
        return absent(node);
    if (!rrc_writing(node))
        *index = (uint32_t)*rrc_node_selector(node) - 1;
    if (*index >= rrc_node_child_count(node))
        return failed(node, RRC_INVALID);
    return member(node, *index);
}

struct rrc_node rrc_list(struct rrc_node node, const char *path, uint8_t *count, size_t capacity)
{
    struct rrc_node list = rrc_if(node, path, *count > 0);
    size_t wanted = rrc_writing(node) ? *count : rrc_item_count(list);

    if (wanted > capacity)
        list = failed(list, rrc_writing(node) ? RRC_INVALID : RRC_UNSUPPORTED);
    *count = rrc_present(list) ? (uint8_t)wanted : 0;
    return list;
}

struct rrc_node rrc_tree_view(const struct rrc_tree *tree, struct rrc_tree *view)
{
    *view = (struct rrc_tree){.writing = false};
    return (struct rrc_node){view, tree->type, tree->type->per_constraints, tree->value};
}

const char *rrc_tree_alternative(const struct rrc_tree *tree, const char *path)
{
    struct rrc_tree view;
    struct rrc_node choice = rrc_at(rrc_tree_view(tree, &view), path);
    int selector = rrc_present(choice) ? *rrc_node_selector(choice) : 0;

    return selector > 0 ? choice.type->elements[selector - 1].name : "";
}
