/* Finding and making nodes. */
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

void rrc_fail(struct rrc_node node, enum rrc_result result)
{
    if (rrc_present(node))
        node.tree->result = result;
}

static inline int member_index(const struct rrc_type *type, const char *path, size_t length)
{
    for (int i = 0; i < type->member_count; i++) {
        const struct rrc_type *member = &type->members[i];

        if (member->name_length == length && member->name[0] == path[0] &&
            memcmp(member->name, path, length) == 0)
            return i;
    }
    return -1;
}

bool rrc_knows(struct rrc_node node, const char *name)
{
    return rrc_present(node) && member_index(node.value->type, name, strlen(name)) >= 0;
}

struct rrc_node rrc_node_child(struct rrc_node parent, size_t index)
{
    const struct rrc_value *value = parent.value;
    struct rrc_value *child = NULL;

    if (value->type->kind == RRC_KIND_LIST)
        child = index < value->count ? value->items[index] : NULL;
    else if (value->type->kind == RRC_KIND_CHOICE)
        child = value->count == index + 1 ? value->members : NULL;
    else if (value->members && value->members[index].type)
        child = &value->members[index];
    return (struct rrc_node){parent.tree, child};
}

static inline struct rrc_node member(struct rrc_node parent, size_t index)
{
    struct rrc_value *value = parent.value;
    bool choice = value->type->kind == RRC_KIND_CHOICE;

    if (!rrc_writing(parent))
        return rrc_node_child(parent, index);
    if (!value->members) {
        size_t count = choice ? 1 : value->type->member_count;

        value->members = rrc_tree_allocate(parent.tree, count * sizeof(*value->members));
        if (!value->members)
            return absent(parent);
        value->count = choice ? (uint32_t)index + 1 : 0;
    }
    if (choice && value->count != index + 1)
        return failed(parent, RRC_INVALID);

    struct rrc_value *child = &value->members[choice ? 0 : index];
    child->type = &value->type->members[index];
    return (struct rrc_node){parent.tree, child};
}

size_t rrc_item_count(struct rrc_node list)
{
    return rrc_present(list) ? list.value->count : 0;
}

struct rrc_node rrc_item(struct rrc_node list, size_t index)
{
    if (!rrc_present(list))
        return absent(list);
    while (rrc_writing(list) && list.value->count <= index) {
        if (!rrc_value_append(list.tree, list.value))
            return absent(list);
    }
    return rrc_node_child(list, index);
}

static size_t index_in(const char *digits, size_t length)
{
    size_t index = 0;

    for (size_t i = 0; i < length; i++)
        index = index * 10 + (size_t)(digits[i] - '0');
    return index;
}

struct rrc_node rrc_at(struct rrc_node node, const char *path)
{
    while (*path && rrc_present(node)) {
        size_t length = (size_t)(strchrnul(path, '.') - path);

        if (node.value->type->kind == RRC_KIND_LIST) {
            node = rrc_item(node, index_in(path, length));
        } else {
            int index = member_index(node.value->type, path, length);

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
        *index = node.value->count - 1;
    if (*index >= node.value->type->member_count)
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
    return (struct rrc_node){view, tree->root};
}

const char *rrc_tree_alternative(const struct rrc_tree *tree, const char *path)
{
    struct rrc_tree view;
    struct rrc_node choice = rrc_at(rrc_tree_view(tree, &view), path);

    return rrc_present(choice) && choice.value->count > 0 ? choice.value->members->type->name : "";
}
