/* A RANAP PDU as a bare list of IEs, with no rule applied: the way to build a faulty message. */
#ifndef IU_RANAP_RAW_H
#define IU_RANAP_RAW_H

#include "iu/per/arena.h"
#include "iu/per/verdict.h"

#define RANAP_RAW_MAX_IES 32

struct ranap_raw_ie {
    uint16_t id;
    enum per_criticality criticality;
    struct per_octets value; /* encoded; at least one octet */
};

struct ranap_raw_list {
    size_t count;
    struct ranap_raw_ie items[RANAP_RAW_MAX_IES];
};

struct ranap_raw {
    enum per_message_kind kind;
    uint8_t procedure_code;
    enum per_criticality criticality;
    struct ranap_raw_list ies;
    struct ranap_raw_list extensions;
};

/* The values are valid as long as `pdu` and the arena. */
bool ranap_raw_decode(const uint8_t *pdu, size_t length, struct per_arena *arena,
                      struct ranap_raw *raw);

/* Returns the length, or 0. The buffer must not be the one that the values point into. */
size_t ranap_raw_encode(const struct ranap_raw *raw, uint8_t *buffer, size_t capacity);

/* The place of the first IE with this id, or the list's count if there is none. */
size_t ranap_raw_find(const struct ranap_raw_list *list, uint16_t id);

/* Each returns false, and changes nothing, if a place is outside the list or the list is full. */
bool ranap_raw_insert(struct ranap_raw_list *list, size_t place, struct ranap_raw_ie ie);
bool ranap_raw_drop(struct ranap_raw_list *list, size_t place);
bool ranap_raw_repeat(struct ranap_raw_list *list, size_t place);
bool ranap_raw_swap(struct ranap_raw_list *list, size_t a, size_t b);

#endif
