/* Who a UE is, and which core network area it is in. */
#include <string.h>

#include "rrc/bind/bind.h"

#define FILLER 0xf

void rrc_bind_u_rnti(struct rrc_node node, uint32_t *u_rnti)
{
    uint16_t srnc_id = RRC_SRNC_ID(*u_rnti);
    uint32_t s_rnti = RRC_S_RNTI(*u_rnti);

    rrc_bind(node, "srnc-Identity", &srnc_id);
    rrc_bind(node, "s-RNTI", &s_rnti);
    *u_rnti = RRC_U_RNTI(srnc_id, s_rnti);
}

static void bind_plmn(struct rrc_node node, struct rrc_plmn *plmn)
{
    const uint8_t *octets = plmn->octets;
    uint8_t mcc[] = {octets[0] & 0xf, octets[0] >> 4, octets[1] & 0xf};
    uint8_t mnc[] = {octets[2] & 0xf, octets[2] >> 4, octets[1] >> 4};
    uint8_t mnc_length = mnc[2] == FILLER ? 2 : 3;

    if (!rrc_present(node))
        return;
    for (size_t i = 0; i < RRC_LENGTH_OF(mcc); i++)
        rrc_bind_u8(rrc_item(rrc_at(node, "mcc"), i), &mcc[i]);
    struct rrc_node digits = rrc_list(node, "mnc", &mnc_length, RRC_LENGTH_OF(mnc));
    mnc[2] = mnc_length == 3 ? mnc[2] : FILLER;
    for (size_t i = 0; i < mnc_length && i < RRC_LENGTH_OF(mnc); i++)
        rrc_bind_u8(rrc_item(digits, i), &mnc[i]);
    *plmn = (struct rrc_plmn){{(uint8_t)(mcc[1] << 4 | mcc[0]), (uint8_t)(mnc[2] << 4 | mcc[2]),
                               (uint8_t)(mnc[1] << 4 | mnc[0])}};
}

/* An IMEI's digits may go up to 15. */
static void bind_digits(struct rrc_node node, char text[RRC_MAX_DIGITS + 1])
{
    static const char symbols[] = "0123456789abcdef";
    uint8_t count = (uint8_t)strnlen(text, RRC_MAX_DIGITS + 1);
    struct rrc_node list = rrc_list(node, "", &count, RRC_MAX_DIGITS);

    for (size_t i = 0; i < count; i++) {
        uint8_t digit = (uint8_t)(strchrnul(symbols, text[i]) - symbols);

        rrc_bind_u8(rrc_item(list, i), &digit);
        text[i] = symbols[digit];
    }
}

void rrc_bind_initial_identity(struct rrc_node node, struct rrc_ue_identity *identity)
{
    struct rrc_node chosen = rrc_choice(node, &identity->type);

    if (identity->type > RRC_IDENTITY_IMEI) {
        if (rrc_writing(node))
            rrc_fail(node, RRC_UNSUPPORTED);
        return;
    }
    if (identity->type == RRC_IDENTITY_IMSI || identity->type == RRC_IDENTITY_IMEI) {
        bind_digits(chosen, identity->digits);
        return;
    }
    rrc_bind(chosen, identity->type == RRC_IDENTITY_TMSI ? "tmsi" : "p-TMSI", &identity->tmsi);
    bind_plmn(rrc_at(chosen, "plmn-Identity"), &identity->plmn);
    rrc_bind(chosen, "lac", &identity->lac);
    if (identity->type == RRC_IDENTITY_P_TMSI)
        rrc_bind(chosen, "rac", &identity->rac);
}

void rrc_bind_paged_identity(struct rrc_node node, struct rrc_ue_identity *identity)
{
    if (identity->type >= RRC_IDENTITY_IMEI)
        rrc_fail(node, RRC_INVALID);

    struct rrc_node chosen = rrc_choice(node, &identity->type);
    if (identity->type == RRC_IDENTITY_IMSI)
        bind_digits(chosen, identity->digits);
    else
        rrc_bind_u32(chosen, &identity->tmsi);
}

/* TS 24.008 10.5.1.12.3: the RAC, then the network mode of operation. */
static void bind_ps_information(struct rrc_node entry, struct rrc_cn_info *info)
{
    enum {
        NETWORK_MODE_II = 1
    };
    uint8_t octets[8] = {info->rac, NETWORK_MODE_II};

    rrc_bind_octets(rrc_at(entry, "cn-DomainSpecificNAS-Info"), octets, 2, sizeof(octets));
    if (rrc_knows(entry, "cn-DRX-CycleLengthCoeff"))
        rrc_set(entry, "cn-DRX-CycleLengthCoeff", RRC_DRX_COEFFICIENT);
    info->has_rac = true;
    info->rac = octets[0];
}

void rrc_bind_cn_info(struct rrc_node ies, struct rrc_cn_info *info)
{
    /* TS 24.008 10.5.1.12.1: the common part is the LAC. */
    uint8_t common[8] = {(uint8_t)(info->lac >> 8), (uint8_t)info->lac};

    if (rrc_knows(ies, "plmn-Identity"))
        bind_plmn(rrc_optional(ies, "plmn-Identity", &info->has_plmn), &info->plmn);
    rrc_bind_octets(rrc_at(ies, "cn-CommonGSM-MAP-NAS-SysInfo"), common, 2, sizeof(common));
    info->lac = (uint16_t)(common[0] << 8 | common[1]);

    struct rrc_node domains = rrc_if(ies, "cn-DomainInformationList", info->has_rac);
    rrc_set(domains, "0.cn-DomainIdentity", RRC_DOMAIN_PS);
    for (size_t i = 0; i < rrc_item_count(domains); i++) {
        if (rrc_get(rrc_item(domains, i), "cn-DomainIdentity") == RRC_DOMAIN_PS)
            bind_ps_information(rrc_item(domains, i), info);
    }
}
