/* Aligned PER (X.691) over the type descriptors and structs that asn1c generates. It only reads the
 * descriptors, so any number of threads may use it at once.
 *
 * It covers BOOLEAN, NULL, INTEGER (that fits a long), ENUMERATED, BIT STRING, OCTET STRING,
 * SEQUENCE, SEQUENCE OF and CHOICE, with AUTOMATIC TAGS and no DEFAULT. A schema must not merely
 * rename a type (A ::= B), since asn1c leaves such a descriptor empty; per_check_type() finds
 * these.
 *
 * Extensions that the schema does not know are kept, and encoded again. An unknown ENUMERATED
 * value reads as a number past the known ones, and an unknown alternative as `present` 0. */
#ifndef IU_PER_PER_H
#define IU_PER_PER_H

#include <stdbool.h>
#include <stdio.h>

#include <BIT_STRING.h>
#include <constr_TYPE.h>

#include "iu/per/arena.h"

#define PER_MAX_DEPTH 32

enum per_status {
    PER_OK,
    PER_TRUNCATED,
    PER_OUT_OF_RANGE,
    PER_TOO_DEEP,
    PER_NO_MEMORY,
    PER_NO_ROOM,
    PER_BAD_SCHEMA,
};

struct per_error {
    enum per_status status;
    const char *field; /* the innermost field or type that failed */
};

/* "ends too soon", "is out of range" and so on, to follow the field's name. */
const char *per_status_text(enum per_status status);

/* Returns the type's struct, or NULL with `error` (which may be NULL) set. Strings in it point
 * into the input or the arena, and must not be written to. Octets after the value are ignored. */
void *per_decode(const asn_TYPE_descriptor_t *type, struct per_octets input,
                 struct per_arena *arena, struct per_error *error);

/* Returns the length, or 0 with `error` (which may be NULL) set. */
size_t per_encode(const asn_TYPE_descriptor_t *type, const void *value, uint8_t *buffer,
                  size_t capacity, struct per_error *error);

/* Returns the name of a type under `type` that this codec cannot walk, or NULL. For tests. */
const char *per_check_type(const asn_TYPE_descriptor_t *type);

/* What an open type holds. The encoder and the printer use it in place of the string's octets. */
struct per_content {
    const char *name;
    const asn_TYPE_descriptor_t *type; /* NULL: only the name is known, and the octets stand */
    void *value;
};

/* Returns false if the arena is full. */
bool per_open_set(OCTET_STRING_t *open, struct per_content content, struct per_arena *arena);

/* Returns NULL if the open type is still only octets. */
const struct per_content *per_open_get(const OCTET_STRING_t *open);

/* Prints a value one field a line. Embed it to give `on_string` a context. */
struct per_printer {
    FILE *out; /* may be NULL, to only visit the strings */
    /* Optional. Returns a text to show in place of a value (a key, say), or NULL. The text for a
     * PerField is shown only if its value is still octets. */
    const char *(*describe)(struct per_printer *printer, const asn_TYPE_descriptor_t *type,
                            const void *value);
    /* Optional. Called after the line of each OCTET STRING or BIT STRING. */
    void (*on_string)(struct per_printer *printer, const asn_TYPE_descriptor_t *type,
                      struct per_octets octets, unsigned indent);
};

void per_print(struct per_printer *printer, const char *name, const asn_TYPE_descriptor_t *type,
               const void *value, unsigned indent);

#endif
