/* Filling in and reading asn1c's structs without a check at every step. When the arena is full
 * the builder leaves by longjmp, so a function that builds must hold no other resource. */
#ifndef IU_PER_BUILD_H
#define IU_PER_BUILD_H

#include <setjmp.h>

#include "iu/per/per.h"

/*     struct per_builder builder = {.arena = &arena};
 *     if (setjmp(builder.failed))
 *         return 0;
 */
struct per_builder {
    struct per_arena *arena;
    jmp_buf failed;
};

/* Gives up, as for a value that cannot be encoded. */
_Noreturn void per_build_fail(struct per_builder *builder);

/* Returns zeroed memory. */
void *per_new(struct per_builder *builder, size_t size);

/* Makes an OPTIONAL member present, and returns it. */
#define PER_NEW(builder, member) ((member) = per_new(builder, sizeof(*(member))))

/* An OPTIONAL INTEGER or ENUMERATED: NULL unless `present`. */
long *per_optional(struct per_builder *builder, bool present, long value);

/* Adds a zeroed element to a SEQUENCE OF, and returns it. */
#define PER_APPEND(builder, sequence)                                                              \
    ((__typeof__(*(sequence)->list.array))per_append(builder, &(sequence)->list,                   \
                                                     sizeof(**(sequence)->list.array)))
void *per_append(struct per_builder *builder, void *list, size_t element_size);

/* These two point at the octets, which must outlive the encoding. */
void per_set_octets(OCTET_STRING_t *string, const uint8_t *data, size_t length);
void per_set_bits(BIT_STRING_t *string, const uint8_t *data, size_t bits);

/* A number as a big-endian string of up to 32 bits. Fails if it does not fit. */
void per_set_octets_number(struct per_builder *builder, OCTET_STRING_t *string, uint32_t number,
                           size_t length);
void per_set_bits_number(struct per_builder *builder, BIT_STRING_t *string, uint32_t number,
                         size_t bits);

struct per_octets per_octets_of(const OCTET_STRING_t *string);
size_t per_bit_count(const BIT_STRING_t *string);
uint32_t per_octets_number(const OCTET_STRING_t *string);
uint32_t per_bits_number(const BIT_STRING_t *string);

#endif
