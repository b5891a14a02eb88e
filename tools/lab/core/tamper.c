/* Spoils messages and containers in the ways that a scenario asks for. */
#include <string.h>

#include "iu/ranap/raw.h"
#include "tools/lab/core/network.h"

#define UNKNOWN_IE_ID 60000

static bool alter_ies(const struct core_tampering *tampering, struct ranap_raw_list *ies)
{
    static const uint8_t value[] = {0x00};

    switch (tampering->kind) {
    case TAMPER_UNKNOWN_IE:
        return ranap_raw_insert(
            ies, ies->count,
            (struct ranap_raw_ie){UNKNOWN_IE_ID, tampering->criticality, {value, sizeof(value)}});
    case TAMPER_OMIT_IE:
        return ranap_raw_drop(ies, ranap_raw_find(ies, tampering->ie));
    case TAMPER_REPEAT_IE:
        return ranap_raw_repeat(ies, ranap_raw_find(ies, tampering->ie));
    default:
        return ranap_raw_swap(ies, 0, 1);
    }
}

/* Returns the new length, or 0 if the message has nothing to change in that way. */
static size_t apply(const struct core_tampering *tampering, uint8_t pdu[CORE_MAX_PDU],
                    size_t length)
{
    uint8_t altered[CORE_MAX_PDU];
    struct ranap_raw raw;
    PER_ARENA(arena);

    if (tampering->kind == TAMPER_TRUNCATE)
        return length - 1;
    if (!ranap_raw_decode(pdu, length, &arena, &raw) || !alter_ies(tampering, &raw.ies))
        return 0;
    length = ranap_raw_encode(&raw, altered, sizeof(altered));
    memcpy(pdu, altered, length);
    return length;
}

size_t core_tamper_message(struct lab_core *core, enum ranap_message_type type,
                           uint8_t pdu[CORE_MAX_PDU], size_t length)
{
    for (size_t i = 0; i < CORE_MAX_TAMPERINGS; i++) {
        struct core_tampering *tampering = &core->options.tamperings[i];

        if (tampering->type != type)
            continue;
        tampering->type = RANAP_UNKNOWN_MESSAGE;
        size_t altered = apply(tampering, pdu, length);
        if (altered > 0)
            length = altered;
        else
            lab_violation(core->world, NULL, "the core cannot alter its %s: the IE is not there",
                          ranap_message_name(type));
    }
    return length;
}

static void alter_container(enum core_container_fault fault, struct ranap_source_container *c)
{
    switch (fault) {
    case CONTAINER_NO_INTEGRITY_KEY:
        c->has_integrity_key = false;
        break;
    case CONTAINER_NO_CIPHERING_KEY:
        c->has_ciphering_key = false;
        break;
    case CONTAINER_NO_SECURITY:
        c->has_integrity_key = c->has_chosen_integrity = c->has_ciphering_key = false;
        c->has_chosen_encryption_signalling = false;
        c->has_chosen_encryption_cs = c->has_chosen_encryption_ps = false;
        break;
    case CONTAINER_UNEQUAL_CIPHERING:
        c->has_chosen_encryption_cs = c->has_chosen_encryption_ps = true;
        c->chosen_encryption_cs = RANAP_UEA1;
        c->chosen_encryption_ps = RANAP_UEA2;
        break;
    case CONTAINER_TWO_INSTANCES:
        c->iu_instances = 2;
        break;
    case CONTAINER_WRONG_D_RNTI:
        c->d_rnti ^= 0x55555;
        break;
    case CONTAINER_WRONG_CELL:
        c->target_cell_id |= 0xffff;
        break;
    case CONTAINER_BAD_RRC:
        c->rrc_container.length = c->rrc_container.length > 0;
        break;
    case CONTAINER_CUT_SHORT:
        break;
    }
}

size_t core_tamper_container(struct lab_core *core, struct per_octets container,
                             uint8_t out[CORE_MAX_PDU])
{
    enum core_container_fault fault = core->options.container_fault;
    struct ranap_source_container decoded;
    PER_ARENA(arena);

    if (ranap_source_container_decode(container, &arena, &decoded) != RANAP_CAUSE_NONE)
        return 0;
    alter_container(fault, &decoded);
    size_t length = ranap_source_container_encode(&decoded, out, CORE_MAX_PDU);
    return fault == CONTAINER_CUT_SHORT ? length / 2 : length;
}
