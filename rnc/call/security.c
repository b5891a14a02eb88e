#include "rnc/call/security.h"

#include <stdlib.h>
#include <string.h>

#include "rnc/call/rab.h"
#include "rnc/call/release.h"
#include "rnc/call/uu.h"

#define SN_MASK        0xfU
#define START_TO_COUNT 12 /* START is the top 20 bits of a COUNT */

/* What will hold once the UE has agreed. */
struct security_change {
    enum domain domain;
    uint32_t sccp; /* of the connection that asked; none after a handover from GSM */
    bool new_keys;
    bool reloads; /* the COUNTs begin again from START */
    uint32_t start;
    enum rrc_uea uea;
    struct domain_keys keys;
    bool changes_cipher;
    uint8_t uia;
    uint8_t ik[RANAP_KEY_OCTETS];
    struct rrc_integrity integrity;
};

/* ---- Algorithms ---- */

struct algorithms security_supported(const struct ue *ue)
{
    const struct config_security *own = &ue->rnc->config.security;
    /* What every UE has, for one that has not said. */
    const struct rrc_security_capability least = {.uia = 1U << RRC_UIA1,
                                                  .uea = 1U << RRC_UEA0 | 1U << RRC_UEA1};
    const struct rrc_security_capability *its =
        ue->knows_capability ? &ue->capability.security : &least;

    return (struct algorithms){own->integrity & its->uia, own->ciphering & its->uea};
}

static uint16_t bit_of(uint8_t algorithm, unsigned offset)
{
    return (uint16_t)(algorithm + offset < 16 ? 1U << (algorithm + offset) : 0);
}

uint16_t security_permitted(const struct ranap_security *information, unsigned offset)
{
    uint16_t permitted = 0;

    for (size_t i = 0; i < information->algorithm_count; i++)
        permitted |= bit_of(information->algorithms[i], offset);
    return permitted;
}

bool security_choose(const struct ranap_security *information, unsigned offset, uint16_t usable,
                     uint8_t *chosen)
{
    for (size_t i = 0; i < information->algorithm_count; i++) {
        if ((bit_of(information->algorithms[i], offset) & usable) != 0) {
            *chosen = (uint8_t)(information->algorithms[i] + offset);
            return true;
        }
    }
    return false;
}

bool security_is_ciphered(const struct ue *ue, enum domain domain)
{
    return ue->security.keys[domain].has_cipher && ue->security.uea != RRC_UEA0;
}

/* 8.18.2: both domains use the same algorithms, so the first one's choice binds the second. */
static enum ranap_cause choose(const struct ue *ue,
                               const struct ranap_security_mode_command *command,
                               struct security_change *change)
{
    const struct ue_security *now = &ue->security;
    const enum domain other = change->domain == DOMAIN_CS ? DOMAIN_PS : DOMAIN_CS;
    const struct algorithms supported = security_supported(ue);
    uint8_t uea = RRC_UEA0;

    if (!security_choose(&command->integrity, RANAP_UIA_OFFSET, supported.integrity,
                         &change->uia) ||
        (command->has_encryption &&
         !security_choose(&command->encryption, RANAP_UEA_OFFSET, supported.ciphering, &uea)))
        return RANAP_CAUSE_ALGORITHMS_NOT_SUPPORTED;
    if (now->keys[other].configured && ue->iu[other] != NULL) {
        const uint16_t permitted = command->has_encryption
                                       ? security_permitted(&command->encryption, RANAP_UEA_OFFSET)
                                       : 1U << RRC_UEA0;
        if (!security_choose(&command->integrity, RANAP_UIA_OFFSET,
                             (uint16_t)(1U << now->integrity.algorithm), &change->uia) ||
            (permitted >> now->uea & 1) == 0)
            return RANAP_CAUSE_SECURITY_CONFLICT;
        uea = (uint8_t)now->uea;
    }
    change->uea = uea;
    return RANAP_CAUSE_NONE;
}

/* ---- The procedure ---- */

void security_discard_change(struct ue *ue)
{
    if (ue->procedure.security != NULL)
        explicit_bzero(ue->procedure.security, sizeof *ue->procedure.security);
    free(ue->procedure.security);
    ue->procedure.security = NULL;
}

static struct security_change *new_change(struct ue *ue, enum domain domain,
                                          const uint8_t ik[RANAP_KEY_OCTETS])
{
    struct security_change *change = rnc_allocate(ue->rnc, sizeof *change);

    ue->procedure.security = change;
    if (change != NULL) {
        change->domain = domain;
        memcpy(change->ik, ik, sizeof change->ik);
    }
    ue_touch(ue);
    return change;
}

void security_mode_command(struct iu *iu, const struct ranap_message *message)
{
    const struct ranap_security_mode_command *command = &message->security_mode_command;
    struct ue *ue = iu->ue;
    struct security_change *change = new_change(ue, iu_domain(iu), command->integrity.key);
    const enum ranap_cause cause =
        change != NULL ? choose(ue, command, change) : RANAP_CAUSE_NO_RESOURCE_AVAILABLE;

    if (change == NULL || cause != RANAP_CAUSE_NONE) {
        security_discard_change(ue);
        iu_send_cause(iu, RANAP_SECURITY_MODE_REJECT, cause);
        return;
    }
    change->sccp = iu->sccp;
    change->new_keys = command->key_status == RANAP_KEY_NEW;
    change->keys.has_cipher = command->has_encryption;
    if (command->has_encryption)
        memcpy(change->keys.ck, command->encryption.key, sizeof change->keys.ck);
    change->changes_cipher = change->uea != RRC_UEA0 || ue->security.uea != RRC_UEA0;
}

void security_plan_integrity(struct ue *ue, enum domain domain, uint8_t uia,
                             const uint8_t key[RANAP_KEY_OCTETS])
{
    struct security_change *change = new_change(ue, domain, key);

    if (change == NULL) {
        ue->broken = true;
        return;
    }
    change->uia = uia;
    change->uea = ue->security.uea;
    change->keys = ue->security.keys[domain];
}

static void send_key(struct ue *ue, enum domain domain, enum rrc_uea uea, const uint8_t *ck,
                     bool in_use)
{
    struct radio_frame frame = {
        .type = RADIO_KEY,
        .key = {.domain = (uint8_t)domain,
                .algorithm = (uint8_t)uea,
                .in_use = in_use,
                .signalling = !in_use || domain == ue->security.signalling_domain},
    };

    memcpy(frame.key.key, ck, sizeof frame.key.key);
    uu_frame(ue, &frame);
    explicit_bzero(&frame, sizeof frame);
}

void security_hand_down_keys(struct ue *ue)
{
    for (enum domain domain = DOMAIN_CS; domain < DOMAINS; domain++)
        if (security_is_ciphered(ue, domain))
            send_key(ue, domain, ue->security.uea, ue->security.keys[domain].ck, true);
}

/* TS 25.331 8.6.3.5.3: the SNs go on, and the HFNs begin again from START at the next of each. */
static void plan_modification(const struct ue *ue, struct security_change *change,
                              struct rrc_integrity_mode *mode)
{
    struct rrc_integrity *next = &change->integrity;

    *next = ue->security.integrity;
    next->algorithm = change->uia;
    memcpy(next->ik, change->ik, sizeof next->ik);
    mode->command = RRC_INTEGRITY_MODIFY;
    mode->activation.count = SRBS;
    for (unsigned srb = 0; srb < SRBS; srb++) {
        uint32_t *last = &next->count_i[srb][F9_DOWNLINK];
        /* SN 0 is passed over, since the last count before it would lie below START. */
        if (change->reloads)
            *last = change->start << START_TO_COUNT | (*last & SN_MASK) % SN_MASK;
        mode->activation.sn[srb] = (*last + 1) & SN_MASK;
    }
}

static void send_command(struct ue *ue, const struct radio_cipher_times *times)
{
    struct security_change *change = ue->procedure.security;
    struct rrc_message message = {.type = RRC_SECURITY_MODE_COMMAND,
                                  .transaction = ue_begin(ue, PROCEDURE_SECURITY_MODE)};
    struct rrc_security_mode_command *command = &message.security_mode_command;
    uint8_t pdu[RRC_MAX_PDU_OCTETS];

    *command = (struct rrc_security_mode_command){
        .domain = (enum rrc_domain)change->domain,
        .capability = ue->capability.security,
        .has_ciphering_mode = change->changes_cipher,
        .ciphering_mode = {.algorithm = change->uea, .activation.count = times->count},
        .has_integrity_mode = true,
        .integrity_mode = {.has_algorithm = true, .algorithm = change->uia},
    };
    for (unsigned i = 0; i < times->count; i++)
        command->ciphering_mode.activation.rbs[i] =
            (struct rrc_activation_time){times->items[i].rb, times->items[i].rlc_sn};

    if (ue->security.integrity.algorithm != F9_NONE) {
        plan_modification(ue, change, &command->integrity_mode);
    } else {
        command->integrity_mode.command = RRC_INTEGRITY_START;
        command->integrity_mode.fresh = ue->rnc->io->random(ue->rnc->io);
        rrc_integrity_start(&change->integrity, change->uia, change->ik,
                            command->integrity_mode.fresh, change->start);
    }
    uu_send_pdu(ue, SRB_AM, pdu,
                uu_encode_with(ue->rnc, &change->integrity, SRB_AM, &message, pdu));
}

void security_begin(struct ue *ue)
{
    struct security_change *change = ue->procedure.security;

    change->start = change->new_keys ? 0 : ue->security.start[change->domain];
    change->reloads = change->new_keys || change->domain != ue->security.signalling_domain;
    /* To load START again under the key that is in use would repeat its COUNT-C values. */
    if (!change->reloads && ue->security.keys[change->domain].has_cipher &&
        change->uea == ue->security.uea)
        change->changes_cipher = false;
    if (!change->changes_cipher) {
        send_command(ue, &(struct radio_cipher_times){0});
        return;
    }
    ue_begin(ue, PROCEDURE_CIPHER_TIMES);
    send_key(ue, change->domain, change->uea, change->keys.ck, false);
    uu_frame(ue, &(struct radio_frame){.type = RADIO_CIPHER_START,
                                       .cipher_start = {(uint8_t)change->domain, change->start}});
}

void security_take_cipher_times(struct ue *ue, const struct radio_cipher_times *times)
{
    if (ue->procedure.kind == PROCEDURE_CIPHER_TIMES)
        send_command(ue, times);
}

static void send_uplink_times(struct ue *ue, const struct rrc_activation_times *times)
{
    struct radio_frame frame = {.type = RADIO_CIPHER_TIMES};
    struct radio_cipher_times *out = &frame.cipher_times;

    for (; out->count < times->count && out->count < COUNT_OF(out->items); out->count++) {
        out->items[out->count].rb = times->rbs[out->count].rb_id;
        out->items[out->count].rlc_sn = times->rbs[out->count].rlc_sn;
    }
    uu_frame(ue, &frame);
}

void security_abandon(struct ue *ue)
{
    const struct security_change *change = ue->procedure.security;
    const enum procedure_kind kind = ue->procedure.kind;

    if (change == NULL)
        return;
    if (change->changes_cipher && ue->role != UE_GONE &&
        (kind == PROCEDURE_CIPHER_TIMES || kind == PROCEDURE_SECURITY_MODE))
        send_uplink_times(ue, &(struct rrc_activation_times){0});
    if (kind == PROCEDURE_SECURITY_MODE && ue->security.integrity.algorithm != F9_NONE)
        rrc_integrity_skip(&ue->security.integrity, SRB_AM, F9_DOWNLINK, 1);

    struct iu *iu = ue_same_iu(ue, change->domain, change->sccp);
    if (iu != NULL)
        iu_send_cause(iu, RANAP_SECURITY_MODE_REJECT,
                      RANAP_CAUSE_FAILURE_IN_THE_RADIO_INTERFACE_PROCEDURE);
    else if (change->sccp == SIGTRAN_NO_CONNECTION)
        ue->broken = true; /* the core believes that this call is protected */
    security_discard_change(ue);
}

/* Layer 2 will report the same, but a relocation that has waited may begin before it has. */
static void note_reloaded_hfns(struct ue *ue, const struct security_change *change)
{
    for (enum srb srb = SRB_UM; srb < SRBS; srb++)
        ue->security.srb_hfn[srb].ul = ue->security.srb_hfn[srb].dl = change->start;
    FOR_EACH_RAB (rab, ue)
        if (rab->domain == change->domain)
            rab->hfn.ul = rab->hfn.dl = change->start;
}

/* A Cell Update Confirm may have gone meanwhile, and under the same key its COUNT-I is spent. */
static void adopt_integrity(struct ue_security *security, const struct security_change *change)
{
    struct rrc_integrity next = change->integrity;

    if (!change->reloads && security->integrity.algorithm != F9_NONE) {
        for (enum srb srb = SRB_CCCH; srb < SRB_AM; srb++) {
            next.count_i[srb][F9_DOWNLINK] = security->integrity.count_i[srb][F9_DOWNLINK];
            next.unused[srb][F9_DOWNLINK] = security->integrity.unused[srb][F9_DOWNLINK];
        }
    }
    security->integrity = next;
    rrc_integrity_wipe(&next);
}

void security_answered(struct ue *ue, const struct rrc_message *answer)
{
    struct ue_security *security = &ue->security;
    const struct security_change *change = ue->procedure.security;
    struct iu *iu = ue_same_iu(ue, change->domain, change->sccp);

    if (answer->type != RRC_SECURITY_MODE_COMPLETE) {
        ue_abandon_procedure(ue);
        return;
    }
    adopt_integrity(security, change);
    security->signalling_domain = change->domain;
    security->uea = change->uea;
    security->keys[change->domain] = change->keys;
    security->keys[change->domain].configured = true;
    security->start[change->domain] = change->start;
    if (change->changes_cipher) {
        send_uplink_times(ue, &answer->security_mode_complete.ciphering_activation);
        note_reloaded_hfns(ue, change);
    }
    if (iu != NULL)
        iu_send(iu, &(struct ranap_message){
                        .type = RANAP_SECURITY_MODE_COMPLETE,
                        .security_mode_complete = {.chosen_integrity =
                                                       (uint8_t)(change->uia - RANAP_UIA_OFFSET),
                                                   .has_chosen_encryption = change->keys.has_cipher,
                                                   .chosen_encryption = (uint8_t)change->uea},
                    });
    security_discard_change(ue);
    ue_end(ue);
}

/* ---- Checking ---- */

/* The uplink half of a modification is known only from the Complete, which is its first message. */
static void expect_uplink(const struct ue *ue, struct security_change *change,
                          const struct rrc_message *complete)
{
    const struct rrc_integrity_activation *activation =
        &complete->security_mode_complete.integrity_activation;
    const struct rrc_integrity *old = &ue->security.integrity;

    for (unsigned srb = 0; old->algorithm != F9_NONE && srb < SRBS; srb++) {
        uint32_t last = old->count_i[srb][F9_UPLINK];
        bool unused = old->unused[srb][F9_UPLINK];
        if (change->reloads) {
            const uint32_t sn = srb == SRB_AM             ? complete->sn
                                : srb < activation->count ? activation->sn[srb]
                                                          : last + 1;
            const uint32_t first = change->start << START_TO_COUNT | (sn & SN_MASK);
            unused = first == 0;
            last = unused ? 0 : first - 1;
        }
        change->integrity.count_i[srb][F9_UPLINK] = last;
        change->integrity.unused[srb][F9_UPLINK] = unused;
    }
}

bool security_check(struct ue *ue, uint8_t srb, const struct rrc_message *message,
                    const uint8_t *pdu, size_t length)
{
    struct rrc_integrity *integrity = &ue->security.integrity;

    if (ue->procedure.kind == PROCEDURE_SECURITY_MODE &&
        message->type == RRC_SECURITY_MODE_COMPLETE) {
        expect_uplink(ue, ue->procedure.security, message);
        integrity = &ue->procedure.security->integrity;
    }
    if (integrity->algorithm == F9_NONE)
        return true;

    const enum rrc_integrity_result result =
        rrc_integrity_check(integrity, srb, F9_UPLINK, pdu, length);
    if (result == RRC_INTEGRITY_OK)
        return true;
    COUNT(ue->rnc, RRC_INTEGRITY_FAILURES);
    ue_log(ue, LOG_LEVEL_WARNING, "its %s fails the integrity check: %s",
           rrc_message_name(message->type), rrc_integrity_result_name(result));
    return false;
}

void security_note_start(struct ue *ue, const struct rrc_start_list *start)
{
    for (unsigned domain = 0; domain < DOMAINS; domain++)
        if (start->present[domain])
            ue->security.start[domain] = start->value[domain];
}

/* A UE that had begun to count from its START would have sent a higher one since (TS 25.331 8.5.9).
 */
struct radio_hfn security_srb2_hfn(const struct ue *ue)
{
    const struct ue_security *security = &ue->security;
    const struct radio_hfn *ours = &security->srb_hfn[SRB_AM];

    return security->srb2_is_restarting && security->start[security->signalling_domain] == ours->dl
               ? security->srb2_hfn_before
               : *ours;
}
