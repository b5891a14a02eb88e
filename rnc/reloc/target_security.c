/* The algorithms and keys of a UE that arrives (TS 25.413 8.7.2 to 8.7.5). */
#include <string.h>

#include "rnc/call/security.h"
#include "rnc/reloc/counts.h"
#include "rnc/reloc/target_machine.h"

#define ANY_ALGORITHM UINT16_MAX

struct source_security target_read_security(const struct ranap_source_container *container)
{
    struct source_security source = {
        .has_uia = container->has_chosen_integrity,
        .uia = (uint8_t)(container->chosen_integrity + RANAP_UIA_OFFSET),
        .has_ik = container->has_integrity_key,
        .has_uea = container->has_chosen_encryption_signalling,
        .uea = container->chosen_encryption_signalling,
        .has_ck = container->has_ciphering_key,
        .ciphers = {container->has_chosen_encryption_cs, container->has_chosen_encryption_ps},
        .domain_uea = {container->chosen_encryption_cs, container->chosen_encryption_ps},
    };

    memcpy(source.ik, container->integrity_key, sizeof source.ik);
    memcpy(source.ck, container->ciphering_key, sizeof source.ck);
    return source;
}

static bool allows(uint16_t set, uint8_t algorithm)
{
    return algorithm < 16 && (set >> algorithm & 1) != 0;
}

/* What the domains ask for, of one kind. */
struct wishes {
    const struct ranap_security *first; /* null if neither has this IE */
    uint16_t permitted;                 /* by all that have */
    unsigned offset;
};

static struct wishes wishes_of(const struct target *target, bool integrity)
{
    struct wishes wishes = {.permitted = ANY_ALGORITHM,
                            .offset = integrity ? RANAP_UIA_OFFSET : RANAP_UEA_OFFSET};

    for (enum domain domain = DOMAIN_CS; domain < DOMAINS; domain++) {
        const struct target_domain *asked = &target->domains[domain];
        const struct ranap_security *information =
            integrity ? &asked->integrity : &asked->encryption;
        if (!(integrity ? asked->has_integrity : asked->has_encryption))
            continue;
        wishes.permitted &= security_permitted(information, wishes.offset);
        if (wishes.first == NULL)
            wishes.first = information;
    }
    return wishes;
}

/* We keep the source's algorithm where we can, since a change has to be signalled to the UE. */
static enum ranap_cause choose(const struct wishes *wishes, uint16_t supported, bool has_current,
                               uint8_t current, uint8_t *chosen)
{
    const uint16_t usable = wishes->permitted & supported;

    if (usable == 0)
        return RANAP_CAUSE_ALGORITHMS_NOT_SUPPORTED; /* 8.7.3 */
    if (has_current && !allows(wishes->permitted, current))
        return RANAP_CAUSE_SECURITY_CONFLICT; /* 8.7.4 */
    if (has_current && allows(usable, current))
        *chosen = current;
    else if (wishes->first == NULL ||
             !security_choose(wishes->first, wishes->offset, usable, chosen))
        *chosen = (uint8_t)__builtin_ctz(usable);
    return RANAP_CAUSE_NONE;
}

static enum ranap_cause check_consistency(const struct target *target)
{
    const struct source_security *source = &target->source;
    const bool ciphers =
        source->has_uea || source->ciphers[DOMAIN_CS] || source->ciphers[DOMAIN_PS];

    /* 8.7.4: an algorithm without its key. 8.7.5: two domains that differ. */
    if ((source->has_uia && !source->has_ik) || (ciphers && !source->has_ck) ||
        (source->ciphers[DOMAIN_CS] && source->ciphers[DOMAIN_PS] &&
         source->domain_uea[DOMAIN_CS] != source->domain_uea[DOMAIN_PS]))
        return RANAP_CAUSE_SECURITY_CONFLICT;
    for (enum domain domain = DOMAIN_CS; domain < DOMAINS; domain++) {
        const struct target_domain *asked = &target->domains[domain];
        if (asked->has_encryption && source->ciphers[domain] &&
            !allows(security_permitted(&asked->encryption, RANAP_UEA_OFFSET),
                    source->domain_uea[domain]) &&
            (security_permitted(&asked->encryption, RANAP_UEA_OFFSET) &
             security_supported(target->relocation.ue).ciphering) != 0)
            return RANAP_CAUSE_SECURITY_CONFLICT;
    }
    return RANAP_CAUSE_NONE;
}

/* Signalling keeps the container's keys. The other domain's key can come only from its core. */
static void adopt_keys(struct target *target, uint8_t uea)
{
    struct ue *ue = target->relocation.ue;
    struct ue_security *security = &ue->security;
    const struct source_security *source = &target->source;

    security->signalling_domain = (enum domain)target->info.security_domain;
    security->uea = uea;
    target->changes_cipher = uea != (source->has_uea ? source->uea : RRC_UEA0);
    for (enum domain domain = DOMAIN_CS; domain < DOMAINS; domain++) {
        const struct target_domain *asked = &target->domains[domain];
        const bool signalling = domain == security->signalling_domain;
        struct domain_keys *keys = &security->keys[domain];

        keys->configured = source->has_ik && (signalling || asked->has_integrity);
        keys->has_cipher = signalling
                               ? source->has_ck && (asked->has_encryption || uea != RRC_UEA0)
                               : source->has_ck && source->ciphers[domain] && asked->has_encryption;
        if (keys->has_cipher)
            memcpy(keys->ck, signalling ? source->ck : asked->encryption.key, sizeof keys->ck);
    }
    if (target->uia != 0)
        rrc_integrity_import(&security->integrity, target->uia, source->ik,
                             ue->rnc->io->random(ue->rnc->io), target->info.integrity);
    counts_import_ciphering(&target->info, ue);
}

static enum ranap_cause adopt_from_rnc(struct target *target)
{
    const struct source_security *source = &target->source;
    const struct algorithms supported = security_supported(target->relocation.ue);
    const struct wishes integrity = wishes_of(target, true), ciphering = wishes_of(target, false);
    enum ranap_cause cause = check_consistency(target);
    uint8_t uea = RRC_UEA0;

    /* 8.7.2: what has no key in the container is not started, nor is ciphering that no core asks
     * for. */
    if (cause == RANAP_CAUSE_NONE && source->has_ik)
        cause = choose(&integrity, supported.integrity, source->has_uia, source->uia, &target->uia);
    if (cause == RANAP_CAUSE_NONE && source->has_ck && ciphering.first != NULL)
        cause = choose(&ciphering, supported.ciphering, source->has_uea, source->uea, &uea);
    /* The domain whose key ciphers the signalling may have no connection left to ask for it. */
    else if (cause == RANAP_CAUSE_NONE && source->has_ck && source->has_uea &&
             !reloc_has_domain(&target->relocation, (enum domain)target->info.security_domain) &&
             allows(supported.ciphering, source->uea))
        uea = source->uea;
    if (cause == RANAP_CAUSE_NONE)
        adopt_keys(target, uea);
    return cause;
}

/* 8.7.2: the Relocation Request alone counts. Handover To UTRAN Command cannot name UEA2. */
static enum ranap_cause adopt_from_gsm(struct target *target)
{
    struct ue *ue = target->relocation.ue;
    const struct target_domain *asked = &target->domains[DOMAIN_CS];
    const struct algorithms supported = security_supported(ue);
    const uint32_t start = ue->security.start[DOMAIN_CS];
    uint8_t uea = RRC_UEA0;

    if ((asked->has_integrity && !security_choose(&asked->integrity, RANAP_UIA_OFFSET,
                                                  supported.integrity, &target->uia)) ||
        (asked->has_encryption &&
         !security_choose(&asked->encryption, RANAP_UEA_OFFSET,
                          supported.ciphering & (uint16_t) ~(1U << RRC_UEA2), &uea)))
        return RANAP_CAUSE_ALGORITHMS_NOT_SUPPORTED;

    ue->security.signalling_domain = DOMAIN_CS;
    ue->security.uea = uea;
    ue->security.keys[DOMAIN_CS].has_cipher = asked->has_encryption;
    memcpy(ue->security.keys[DOMAIN_CS].ck, asked->encryption.key, RANAP_KEY_OCTETS);
    for (enum srb srb = SRB_UM; srb < SRBS; srb++)
        ue->security.srb_hfn[srb] = (struct radio_hfn){start, start, 0};
    FOR_EACH_RAB (rab, ue)
        rab->hfn = (struct radio_hfn){start, start, 0};
    return RANAP_CAUSE_NONE;
}

enum ranap_cause target_adopt_security(struct target *target)
{
    /* 8.7.2: Encryption Information may not come without Integrity Protection Information. */
    for (enum domain domain = DOMAIN_CS; domain < DOMAINS; domain++)
        if (target->domains[domain].has_encryption && !target->domains[domain].has_integrity)
            return RANAP_CAUSE_SEMANTIC_ERROR;
    return target->relocation.type == RELOC_GSM ? adopt_from_gsm(target) : adopt_from_rnc(target);
}
