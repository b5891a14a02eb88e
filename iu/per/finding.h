/* What checking and reading IEs have in common. For iu/per/ only. */
#ifndef IU_PER_FINDING_H
#define IU_PER_FINDING_H

#include "iu/per/descriptor.h"
#include "iu/per/ie.h"

/* A PerField or a PerFieldPair. */
struct per_entry {
    uint16_t id;
    enum per_criticality criticality, second_criticality;
    OCTET_STRING_t *value, *second;
};

static inline struct per_entry per_entry_of(void *element, bool is_pair)
{
    if (is_pair) {
        PerFieldPair_t *pair = element;
        return (struct per_entry){(uint16_t)pair->id, (enum per_criticality)pair->firstCriticality,
                                  (enum per_criticality)pair->secondCriticality, &pair->firstValue,
                                  &pair->secondValue};
    }
    PerField_t *field = element;
    return (struct per_entry){(uint16_t)field->id, (enum per_criticality)field->criticality,
                              PER_IGNORE, &field->value, NULL};
}

/* The IE that holds the one at hand, for the Message Structure of the diagnostics. */
struct per_place {
    const struct per_place *parent;
    uint16_t id;
    size_t repetition;
};

/* Notes an IE at fault, as its criticality demands. */
void per_note(struct per_check *check, const struct per_place *ie, enum per_criticality criticality,
              enum per_error_type type);

#endif
