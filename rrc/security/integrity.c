#include "rrc/security/integrity.h"

#include <string.h>

#include "rrc/security/hfn.h"

/* Integrity Check Info: a presence bit, MAC-I and SN. The message proper begins in the last 3 bits
 * of these 5 octets. */
#define CHECK_INFO_OCTETS 5
#define PRESENCE_BIT      0x80
#define SN_MODULUS        16u

struct check_info {
    uint32_t mac;
    uint32_t sn;
};

static struct check_info get_check_info(const uint8_t *message)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < CHECK_INFO_OCTETS; i++)
        bits = bits << 8 | message[i];
    return (struct check_info){.mac = (uint32_t)(bits >> 7), .sn = bits >> 3 & (SN_MODULUS - 1)};
}

static void put_check_info(uint8_t *message, struct check_info info)
{
    uint64_t bits = (uint64_t)(message[0] & PRESENCE_BIT) << 32 | (uint64_t)info.mac << 7 |
                    info.sn << 3 | (message[CHECK_INFO_OCTETS - 1] & 7u);
    for (size_t i = CHECK_INFO_OCTETS; i-- > 0; bits >>= 8)
        message[i] = (uint8_t)bits;
}

static bool is_usable(const struct rrc_integrity *integrity, unsigned srb)
{
    return (integrity->algorithm == F9_UIA1 || integrity->algorithm == F9_UIA2) &&
           srb < RRC_INTEGRITY_SRBS;
}

static enum rrc_integrity_result examine(const struct rrc_integrity *integrity, unsigned srb,
                                         const uint8_t *message, size_t length)
{
    if (!is_usable(integrity, srb) || length == 0)
        return RRC_INTEGRITY_INVALID;
    if (!(message[0] & PRESENCE_BIT))
        return RRC_INTEGRITY_MISSING;
    return length < CHECK_INFO_OCTETS ? RRC_INTEGRITY_INVALID : RRC_INTEGRITY_OK;
}

static void advance(struct rrc_integrity *integrity, unsigned srb, enum f9_direction direction,
                    uint32_t count_i)
{
    integrity->count_i[srb][direction] = count_i;
    integrity->unused[srb][direction] = false;
}

static void set_key(struct rrc_integrity *integrity, enum f9_algorithm algorithm,
                    const uint8_t ik[F9_KEY_LENGTH], uint32_t fresh)
{
    integrity->algorithm = algorithm;
    integrity->fresh = fresh;
    memmove(integrity->ik, ik, F9_KEY_LENGTH); /* `ik` may be the key that it already holds */
}

void rrc_integrity_start(struct rrc_integrity *integrity, enum f9_algorithm algorithm,
                         const uint8_t ik[F9_KEY_LENGTH], uint32_t fresh, uint32_t start)
{
    set_key(integrity, algorithm, ik, fresh);
    uint32_t first = rrc_count(RRC_HFN_INTEGRITY, rrc_hfn_from_start(RRC_HFN_INTEGRITY, start), 0);
    for (unsigned srb = 0; srb < RRC_INTEGRITY_SRBS; srb++) {
        integrity->count_i[srb][F9_UPLINK] = integrity->count_i[srb][F9_DOWNLINK] = first;
        integrity->unused[srb][F9_UPLINK] = integrity->unused[srb][F9_DOWNLINK] = true;
    }
}

void rrc_integrity_import(struct rrc_integrity *integrity, enum f9_algorithm algorithm,
                          const uint8_t ik[F9_KEY_LENGTH], uint32_t fresh,
                          const struct rrc_integrity_srb srbs[RRC_INTEGRITY_SRBS])
{
    set_key(integrity, algorithm, ik, fresh);
    for (unsigned srb = 0; srb < RRC_INTEGRITY_SRBS; srb++) {
        const struct rrc_integrity_srb *from = &srbs[srb];
        advance(integrity, srb, F9_UPLINK, rrc_count(RRC_HFN_INTEGRITY, from->ul_hfn, from->ul_sn));
        advance(integrity, srb, F9_DOWNLINK,
                rrc_count(RRC_HFN_INTEGRITY, from->dl_hfn, from->dl_sn));
    }
}

void rrc_integrity_export(const struct rrc_integrity *integrity,
                          struct rrc_integrity_srb srbs[RRC_INTEGRITY_SRBS])
{
    for (unsigned srb = 0; srb < RRC_INTEGRITY_SRBS; srb++) {
        const uint32_t *count_i = integrity->count_i[srb];
        srbs[srb] = (struct rrc_integrity_srb){
            .ul_hfn = rrc_count_hfn(RRC_HFN_INTEGRITY, count_i[F9_UPLINK]),
            .dl_hfn = rrc_count_hfn(RRC_HFN_INTEGRITY, count_i[F9_DOWNLINK]),
            .ul_sn = (uint8_t)rrc_count_sn(RRC_HFN_INTEGRITY, count_i[F9_UPLINK]),
            .dl_sn = (uint8_t)rrc_count_sn(RRC_HFN_INTEGRITY, count_i[F9_DOWNLINK]),
        };
    }
}

void rrc_integrity_skip(struct rrc_integrity *integrity, unsigned srb, enum f9_direction direction,
                        uint32_t messages)
{
    if (srb >= RRC_INTEGRITY_SRBS || messages == 0)
        return;
    uint32_t last = integrity->count_i[srb][direction];
    advance(integrity, srb, direction, messages > UINT32_MAX - last ? UINT32_MAX : last + messages);
}

uint32_t rrc_integrity_mac(const struct rrc_integrity *integrity, unsigned srb,
                           enum f9_direction direction, uint32_t count_i, const uint8_t *message,
                           size_t length)
{
    if (!is_usable(integrity, srb) || length < CHECK_INFO_OCTETS)
        return 0;
    /* TS 25.331 8.5.10.3: the RB identity stands in the MAC field, and the SN is zero. */
    uint8_t head[CHECK_INFO_OCTETS];
    memcpy(head, message, sizeof(head));
    put_check_info(head, (struct check_info){.mac = srb, .sn = 0});
    const struct f9_input input = {
        .key = integrity->ik,
        .count = count_i,
        .fresh = integrity->fresh,
        .direction = direction,
        .head = head,
        .head_length = sizeof(head),
        .body = message + sizeof(head),
        .body_bits = (length - sizeof(head)) * 8,
    };
    return integrity->algorithm == F9_UIA1 ? f9_uia1(&input) : f9_uia2(&input);
}

enum rrc_integrity_result rrc_integrity_protect(struct rrc_integrity *integrity, unsigned srb,
                                                enum f9_direction direction, uint8_t *message,
                                                size_t length)
{
    enum rrc_integrity_result result = examine(integrity, srb, message, length);
    if (result != RRC_INTEGRITY_OK)
        return result;
    if (integrity->count_i[srb][direction] == UINT32_MAX)
        return RRC_INTEGRITY_EXHAUSTED;
    uint32_t count_i = integrity->count_i[srb][direction] + 1;
    uint32_t mac = rrc_integrity_mac(integrity, srb, direction, count_i, message, length);
    put_check_info(message, (struct check_info){.mac = mac, .sn = count_i % SN_MODULUS});
    advance(integrity, srb, direction, count_i);
    return RRC_INTEGRITY_OK;
}

enum rrc_integrity_result rrc_integrity_check(struct rrc_integrity *integrity, unsigned srb,
                                              enum f9_direction direction, const uint8_t *message,
                                              size_t length)
{
    enum rrc_integrity_result result = examine(integrity, srb, message, length);
    if (result != RRC_INTEGRITY_OK)
        return result;
    struct check_info info = get_check_info(message);
    uint32_t last = integrity->count_i[srb][direction];
    /* TS 25.331 8.5.10.1: going forward to a lower SN carries into the HFN. */
    uint32_t step = (info.sn - last) % SN_MODULUS;
    if (step == 0 && !integrity->unused[srb][direction])
        return RRC_INTEGRITY_DUPLICATE;
    if (step > UINT32_MAX - last)
        return RRC_INTEGRITY_EXHAUSTED;
    if (info.mac != rrc_integrity_mac(integrity, srb, direction, last + step, message, length))
        return RRC_INTEGRITY_BAD_MAC;
    advance(integrity, srb, direction, last + step);
    return RRC_INTEGRITY_OK;
}

uint32_t rrc_integrity_highest_count(const struct rrc_integrity *integrity)
{
    uint32_t highest = 0;
    for (unsigned srb = 0; srb < RRC_INTEGRITY_SRBS; srb++)
        for (unsigned direction = F9_UPLINK; direction <= F9_DOWNLINK; direction++)
            if (integrity->count_i[srb][direction] > highest)
                highest = integrity->count_i[srb][direction];
    return highest;
}

void rrc_integrity_wipe(struct rrc_integrity *integrity)
{
    explicit_bzero(integrity, sizeof(*integrity));
}

const char *rrc_integrity_result_name(enum rrc_integrity_result result)
{
    static const char *const names[] = {
        [RRC_INTEGRITY_OK] = "ok",
        [RRC_INTEGRITY_MISSING] = "missing",
        [RRC_INTEGRITY_DUPLICATE] = "duplicate",
        [RRC_INTEGRITY_BAD_MAC] = "bad-mac",
        [RRC_INTEGRITY_EXHAUSTED] = "count-exhausted",
        [RRC_INTEGRITY_INVALID] = "invalid",
    };
    return names[result];
}
