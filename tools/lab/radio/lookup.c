#include "tools/lab/radio/lookup.h"

#include <stdlib.h>

#include "tools/lab/world.h"

#define FIRST_BUCKETS 16
#define GOLDEN_RATIO  UINT64_C(0x9e3779b97f4a7c15)

static struct lookup_entry **bucket_of(const struct lookup *table, uint64_t key)
{
    return &table->buckets[(key * GOLDEN_RATIO >> 32) & (table->bucket_count - 1)];
}

static void link_entry(struct lookup *table, struct lookup_entry *entry)
{
    entry->back = bucket_of(table, entry->key);
    entry->next = *entry->back;
    if (entry->next)
        entry->next->back = &entry->next;
    *entry->back = entry;
}

static void grow(struct lookup *table)
{
    struct lookup old = *table;

    table->bucket_count = old.bucket_count ? 2 * old.bucket_count : FIRST_BUCKETS;
    table->buckets = lab_alloc(table->bucket_count * sizeof(*table->buckets));
    for (size_t i = 0; i < old.bucket_count; i++) {
        for (struct lookup_entry *entry = old.buckets[i], *next; entry; entry = next) {
            next = entry->next;
            link_entry(table, entry);
        }
    }
    free(old.buckets);
}

void lookup_put(struct lookup *table, struct lookup_entry *entry, uint64_t key)
{
    lookup_remove(table, entry);
    if (table->count == table->bucket_count)
        grow(table);
    entry->key = key;
    link_entry(table, entry);
    table->count++;
}

void lookup_remove(struct lookup *table, struct lookup_entry *entry)
{
    if (!entry->back)
        return;
    *entry->back = entry->next;
    if (entry->next)
        entry->next->back = entry->back;
    *entry = (struct lookup_entry){0};
    table->count--;
}

static struct lookup_entry *search(struct lookup_entry *entry, uint64_t key)
{
    while (entry && entry->key != key)
        entry = entry->next;
    return entry;
}

struct lookup_entry *lookup_find(const struct lookup *table, uint64_t key)
{
    return table->count ? search(*bucket_of(table, key), key) : NULL;
}

struct lookup_entry *lookup_find_next(const struct lookup_entry *entry)
{
    return search(entry->next, entry->key);
}

void lookup_free(struct lookup *table)
{
    free(table->buckets);
    *table = (struct lookup){0};
}
