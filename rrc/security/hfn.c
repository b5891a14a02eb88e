#include "rrc/security/hfn.h"

#define COUNT_BITS 32u
#define START_BITS 20u

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static uint32_t add_up_to_20_bits(uint32_t value, uint32_t step)
{
    return value > RRC_START_MAX - step ? RRC_START_MAX : value + step;
}

uint32_t rrc_count(enum rrc_hfn_kind kind, uint32_t hfn, uint32_t sn)
{
    return hfn << (COUNT_BITS - kind) | rrc_count_sn(kind, sn);
}

uint32_t rrc_count_hfn(enum rrc_hfn_kind kind, uint32_t count)
{
    return count >> (COUNT_BITS - kind);
}

uint32_t rrc_count_sn(enum rrc_hfn_kind kind, uint32_t count)
{
    return count & UINT32_MAX >> kind;
}

uint32_t rrc_hfn_from_start(enum rrc_hfn_kind kind, uint32_t start)
{
    return (start & RRC_START_MAX) << (kind - START_BITS);
}

uint32_t rrc_start_from_count(uint32_t current_start, uint32_t highest_count)
{
    return larger(current_start, add_up_to_20_bits(highest_count >> (COUNT_BITS - START_BITS), 2));
}

uint32_t rrc_hfn_srb2_after_relocation(uint32_t ul_hfn, uint32_t dl_hfn)
{
    return add_up_to_20_bits(larger(ul_hfn, dl_hfn), 1);
}
