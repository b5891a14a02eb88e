/* An intrusive hash table in which several entries may share a key. */
#ifndef TOOLS_LAB_RADIO_LOOKUP_H
#define TOOLS_LAB_RADIO_LOOKUP_H

#include <stddef.h>
#include <stdint.h>

/* Embed it, zeroed. */
struct lookup_entry {
    struct lookup_entry *next;
    struct lookup_entry **back; /* NULL while it is in no table */
    uint64_t key;
};

/* All zeros is an empty one. */
struct lookup {
    struct lookup_entry **buckets;
    size_t bucket_count;
    size_t count;
};

/* Files the entry under `key`, moving it if it is there already. */
void lookup_put(struct lookup *table, struct lookup_entry *entry, uint64_t key);
/* Harmless if the entry is not there. */
void lookup_remove(struct lookup *table, struct lookup_entry *entry);

/* The first entry with the key, and then the others. NULL when there is no more. */
struct lookup_entry *lookup_find(const struct lookup *table, uint64_t key);
struct lookup_entry *lookup_find_next(const struct lookup_entry *entry);

void lookup_free(struct lookup *table);

#endif
