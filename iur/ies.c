/* Identities, places and the IEs of the connectionless procedures, to and from plain values. */
#include <RnsapCellArea.h>
#include <RnsapCnPage.h>
#include <RnsapCsDomain.h>
#include <RnsapDrxCoefficient.h>
#include <RnsapL3Information.h>
#include <RnsapPagingArea.h>
#include <RnsapPermanentIdentity.h>
#include <RnsapPropagationDelay.h>
#include <RnsapPsDomain.h>
#include <RnsapRelease.h>
#include <RnsapRelocationInformation.h>
#include <RnsapRnti.h>
#include <RnsapSupport.h>
#include <RnsapUcId.h>
#include <RnsapUraRnc.h>
#include <RnsapUraRncs.h>

#include "iur/schema.h"

#define TBCD_FILLER 0xf

/* The functions for an INTEGER kept in a uintBITS_t. */
#define NUMBER(bits)                                                                               \
    static enum per_reading read_u##bits(const void *asn, void *plain)                             \
    {                                                                                              \
        *(uint##bits##_t *)plain = (uint##bits##_t) * (const long *)asn;                           \
        return PER_READ;                                                                           \
    }                                                                                              \
    static void write_u##bits(struct per_builder *builder, const void *plain, void *asn)           \
    {                                                                                              \
        (void)builder;                                                                             \
        *(long *)asn = *(const uint##bits##_t *)plain;                                             \
    }

NUMBER(8)
NUMBER(16)
NUMBER(32)

const struct per_ie_type rnsap_ie_rnc_id = {RNSAP_PLAIN(RnsapRncId, uint16_t, u16)};
const struct per_ie_type rnsap_ie_rnti = {RNSAP_PLAIN(RnsapRnti, uint32_t, u32)};
const struct per_ie_type rnsap_ie_id16 = {RNSAP_PLAIN(RnsapId16, uint16_t, u16)};
const struct per_ie_type rnsap_ie_drx_coefficient = {RNSAP_PLAIN(RnsapDrxCoefficient, uint8_t, u8)};
const struct per_ie_type rnsap_ie_propagation_delay = {
    RNSAP_PLAIN(RnsapPropagationDelay, uint8_t, u8)};
const struct per_ie_type rnsap_ie_cell_area = {.asn = &asn_DEF_RnsapCellArea};

/* An ENUMERATED of two values, of which the first means yes. */
static enum per_reading read_yes_no(const void *asn, void *plain)
{
    *(bool *)plain = *(const long *)asn == 0;
    return PER_READ;
}

static void write_yes_no(struct per_builder *builder, const void *plain, void *asn)
{
    (void)builder;
    *(long *)asn = *(const bool *)plain ? 0 : 1;
}

const struct per_ie_type rnsap_ie_support = {RNSAP_PLAIN(RnsapSupport, bool, yes_no)};
const struct per_ie_type rnsap_ie_release = {RNSAP_PLAIN(RnsapRelease, bool, yes_no)};

/* Another protocol's PDU. RNSAP counts its length in bits, but both RANAP and RRC pad to octets. */
static enum per_reading read_pdu(const void *asn, void *plain)
{
    const BIT_STRING_t *bits = asn;
    *(struct per_octets *)plain = (struct per_octets){bits->buf, (size_t)bits->size};
    return PER_READ;
}

static void write_pdu(struct per_builder *builder, const void *plain, void *asn)
{
    const struct per_octets *pdu = plain;
    (void)builder;
    per_set_bits(asn, pdu->data, pdu->length * 8);
}

static bool pdu_is_absent(const void *plain)
{
    return ((const struct per_octets *)plain)->length == 0;
}

const struct per_ie_type rnsap_ie_l3_information = {
    RNSAP_PLAIN(RnsapL3Information, struct per_octets, pdu)};
const struct per_ie_type rnsap_ie_relocation_information = {
    RNSAP_PLAIN(RnsapRelocationInformation, struct per_octets, pdu), .is_absent = pdu_is_absent};

/* Two digits to an octet, the low nibble first. An odd count ends with a filler. */
static enum per_reading read_imsi(const void *asn, void *plain)
{
    struct per_octets tbcd = per_octets_of(asn);
    char *digits = plain;
    size_t count = 0;
    for (; count < tbcd.length * 2; count++) {
        unsigned digit = tbcd.data[count / 2] >> (count % 2 * 4) & 0xfu;
        if (digit == TBCD_FILLER && count + 1 == tbcd.length * 2)
            break;
        if (digit > 9)
            return PER_READ_NOT_UNDERSTOOD;
        digits[count] = (char)('0' + digit);
    }
    digits[count] = '\0';
    return PER_READ;
}

static void write_imsi(struct per_builder *builder, const void *plain, void *asn)
{
    const char *digits = plain;
    size_t count = strnlen(digits, RANAP_IMSI_SIZE);
    uint8_t *tbcd = per_new(builder, RANAP_IMSI_SIZE / 2 + 1);
    for (size_t i = 0; i < count; i++) {
        if (digits[i] < '0' || digits[i] > '9')
            per_build_fail(builder);
        tbcd[i / 2] |= (uint8_t)((digits[i] - '0') << (i % 2 * 4));
    }
    if (count % 2)
        tbcd[count / 2] |= TBCD_FILLER << 4;
    per_set_octets(asn, tbcd, (count + 1) / 2);
}

static enum per_reading read_identity(const void *asn, void *plain)
{
    const RnsapPermanentIdentity_t *identity = asn;
    if (identity->present != RnsapPermanentIdentity_PR_imsi)
        return PER_READ_NOT_UNDERSTOOD;
    return read_imsi(&identity->choice.imsi, plain);
}

static void write_identity(struct per_builder *builder, const void *plain, void *asn)
{
    RnsapPermanentIdentity_t *identity = asn;
    identity->present = RnsapPermanentIdentity_PR_imsi;
    write_imsi(builder, plain, &identity->choice.imsi);
}

static bool imsi_is_absent(const void *plain)
{
    return *(const char *)plain == '\0';
}

const struct per_ie_type rnsap_ie_imsi = {RNSAP_PLAIN(RnsapImsi, char[RANAP_IMSI_SIZE], imsi)};
const struct per_ie_type rnsap_ie_permanent_identity = {
    RNSAP_PLAIN(RnsapPermanentIdentity, char[RANAP_IMSI_SIZE], identity),
    .is_absent = imsi_is_absent};

static enum per_reading read_uc_id(const void *asn, void *plain)
{
    const RnsapUcId_t *id = asn;
    *(struct rnsap_uc_id *)plain = (struct rnsap_uc_id){(uint16_t)id->rnc_ID, (uint16_t)id->c_ID};
    return PER_READ;
}

static void write_uc_id(struct per_builder *builder, const void *plain, void *asn)
{
    const struct rnsap_uc_id *id = plain;
    (void)builder;
    *(RnsapUcId_t *)asn = (RnsapUcId_t){.rnc_ID = id->rnc_id, .c_ID = id->c_id};
}

const struct per_ie_type rnsap_ie_uc_id = {RNSAP_PLAIN(RnsapUcId, struct rnsap_uc_id, uc_id)};

static struct ranap_lai lai_of(const RnsapPlmn_t *plmn, const RnsapAreaCode_t *lac)
{
    struct ranap_lai lai = {.lac = (uint16_t)per_octets_number(lac)};
    memcpy(lai.plmn.octets, plmn->buf, sizeof(lai.plmn.octets));
    return lai;
}

static void set_plmn(RnsapPlmn_t *asn, const struct ranap_plmn *plmn)
{
    per_set_octets(asn, plmn->octets, sizeof(plmn->octets));
}

static enum per_reading read_sai(const void *asn, void *plain)
{
    const RnsapSai_t *sai = asn;
    struct ranap_lai lai = lai_of(&sai->plmn, &sai->lac);
    *(struct ranap_sai *)plain =
        (struct ranap_sai){lai.plmn, lai.lac, (uint16_t)per_octets_number(&sai->sac)};
    return PER_READ;
}

static void write_sai(struct per_builder *builder, const void *plain, void *asn)
{
    const struct ranap_sai *sai = plain;
    RnsapSai_t *out = asn;
    set_plmn(&out->plmn, &sai->plmn);
    per_set_octets_number(builder, &out->lac, sai->lac, 2);
    per_set_octets_number(builder, &out->sac, sai->sac, 2);
}

const struct per_ie_type rnsap_ie_sai = {RNSAP_PLAIN(RnsapSai, struct ranap_sai, sai)};

static enum per_reading read_cs_domain(const void *asn, void *plain)
{
    const RnsapCsDomain_t *domain = asn;
    *(struct ranap_lai *)plain = lai_of(&domain->plmn, &domain->lac);
    return PER_READ;
}

static void write_cs_domain(struct per_builder *builder, const void *plain, void *asn)
{
    const struct ranap_lai *lai = plain;
    RnsapCsDomain_t *out = asn;
    set_plmn(&out->plmn, &lai->plmn);
    per_set_octets_number(builder, &out->lac, lai->lac, 2);
}

const struct per_ie_type rnsap_ie_cs_domain = {
    RNSAP_PLAIN(RnsapCsDomain, struct ranap_lai, cs_domain)};

static enum per_reading read_ps_domain(const void *asn, void *plain)
{
    const RnsapPsDomain_t *domain = asn;
    *(struct rnsap_ps_domain *)plain =
        (struct rnsap_ps_domain){lai_of(&domain->plmn, &domain->lac), domain->rac.buf[0]};
    return PER_READ;
}

static void write_ps_domain(struct per_builder *builder, const void *plain, void *asn)
{
    const struct rnsap_ps_domain *domain = plain;
    RnsapPsDomain_t *out = asn;
    set_plmn(&out->plmn, &domain->lai.plmn);
    per_set_octets_number(builder, &out->lac, domain->lai.lac, 2);
    per_set_octets(&out->rac, &domain->rac, 1);
}

const struct per_ie_type rnsap_ie_ps_domain = {
    RNSAP_PLAIN(RnsapPsDomain, struct rnsap_ps_domain, ps_domain)};

static enum per_reading read_ura(const void *asn, void *plain)
{
    const RnsapUra_t *in = asn;
    struct rnsap_ura *ura = plain;
    *ura = (struct rnsap_ura){.ura_id = (uint16_t)in->ura_ID,
                              .multiple_uras = in->multipleURAs == RnsapUraCount_multiple};
    for (int i = 0; in->rncs && i < in->rncs->list.count; i++)
        ura->rnc_ids[ura->rnc_count++] = (uint16_t)in->rncs->list.array[i]->rnc_ID;
    return PER_READ;
}

static void write_ura(struct per_builder *builder, const void *plain, void *asn)
{
    const struct rnsap_ura *ura = plain;
    RnsapUra_t *out = asn;
    if (ura->rnc_count > RNSAP_MAX_URA_RNCS)
        per_build_fail(builder);
    out->ura_ID = ura->ura_id;
    out->multipleURAs = ura->multiple_uras ? RnsapUraCount_multiple : RnsapUraCount_single;
    if (ura->rnc_count > 0)
        PER_NEW(builder, out->rncs);
    for (size_t i = 0; i < ura->rnc_count; i++)
        PER_APPEND(builder, out->rncs)->rnc_ID = ura->rnc_ids[i];
}

const struct per_ie_type rnsap_ie_ura = {RNSAP_PLAIN(RnsapUra, struct rnsap_ura, ura)};

static enum per_reading read_paging_area(const void *asn, void *plain)
{
    const RnsapPagingArea_t *in = asn;
    struct rnsap_paging_area *area = plain;
    if (in->present == RnsapPagingArea_PR_NOTHING)
        return PER_READ_NOT_UNDERSTOOD;
    area->is_ura = in->present == RnsapPagingArea_PR_ura;
    area->id = (uint16_t)(area->is_ura ? in->choice.ura.id : in->choice.cell.id);
    return PER_READ;
}

static void write_paging_area(struct per_builder *builder, const void *plain, void *asn)
{
    const struct rnsap_paging_area *area = plain;
    RnsapPagingArea_t *out = asn;
    (void)builder;
    out->present = area->is_ura ? RnsapPagingArea_PR_ura : RnsapPagingArea_PR_cell;
    (area->is_ura ? &out->choice.ura : &out->choice.cell)->id = area->id;
}

const struct per_ie_type rnsap_ie_paging_area = {
    RNSAP_PLAIN(RnsapPagingArea, struct rnsap_paging_area, paging_area)};

static enum per_reading read_cn_page(const void *asn, void *plain)
{
    const RnsapCnPage_t *in = asn;
    if (in->pagingCause > RnsapCnPage__pagingCause_unknown || in->cnDomainType > RNSAP_DOMAIN_ANY ||
        in->pagingRecordType > RNSAP_RECORD_TMSI_DS41)
        return PER_READ_NOT_UNDERSTOOD;
    *(struct rnsap_cn_page *)plain = (struct rnsap_cn_page){
        .cause = (enum ranap_paging_cause)in->pagingCause,
        .domain = (enum rnsap_domain)in->cnDomainType,
        .record = (enum rnsap_paging_record)in->pagingRecordType,
    };
    return PER_READ;
}

static void write_cn_page(struct per_builder *builder, const void *plain, void *asn)
{
    const struct rnsap_cn_page *page = plain;
    (void)builder;
    *(RnsapCnPage_t *)asn = (RnsapCnPage_t){
        .pagingCause = page->cause, .cnDomainType = page->domain, .pagingRecordType = page->record};
}

const struct per_ie_type rnsap_ie_cn_page = {
    RNSAP_PLAIN(RnsapCnPage, struct rnsap_cn_page, cn_page)};
