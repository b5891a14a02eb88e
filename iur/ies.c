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

#include "iu/identity.h"
#include "iur/schema.h"

/* The functions for an INTEGER kept in a uintBITS_t. */
#define NUMBER(bits)                                                                               \
    static enum per_reading read_u##bits(const long *asn, uint##bits##_t *plain)                   \
    {                                                                                              \
        *plain = (uint##bits##_t)asn[0];                                                           \
        return PER_READ;                                                                           \
    }                                                                                              \
    static void write_u##bits(struct per_builder *builder, const uint##bits##_t *plain, long *asn) \
    {                                                                                              \
        (void)builder;                                                                             \
        *asn = *plain;                                                                             \
    }

NUMBER(8)
NUMBER(16)
NUMBER(32)

RNSAP_TYPE(rnc_id, RnsapRncId, uint16_t, u16);
RNSAP_TYPE(rnti, RnsapRnti, uint32_t, u32);
RNSAP_TYPE(id16, RnsapId16, uint16_t, u16);
RNSAP_TYPE(drx_coefficient, RnsapDrxCoefficient, uint8_t, u8);
RNSAP_TYPE(propagation_delay, RnsapPropagationDelay, uint8_t, u8);
const struct per_ie_type rnsap_ie_cell_area = {.asn = &asn_DEF_RnsapCellArea};

/* An ENUMERATED of two values, of which the first means yes. */
static enum per_reading read_yes_no(const long *asn, bool *plain)
{
    *plain = *asn == 0;
    return PER_READ;
}

static void write_yes_no(struct per_builder *builder, const bool *plain, long *asn)
{
    (void)builder;
    *asn = *plain ? 0 : 1;
}

RNSAP_TYPE(support, RnsapSupport, bool, yes_no);
RNSAP_TYPE(release, RnsapRelease, bool, yes_no);

/* Another protocol's PDU. RNSAP counts its length in bits, but both RANAP and RRC pad to octets. */
static enum per_reading read_pdu(const BIT_STRING_t *bits, struct per_octets *plain)
{
    *plain = (struct per_octets){bits->buf, (size_t)bits->size};
    return PER_READ;
}

static void write_pdu(struct per_builder *builder, const struct per_octets *pdu, BIT_STRING_t *asn)
{
    (void)builder;
    per_set_bits(asn, pdu->data, pdu->length * 8);
}

static bool pdu_is_absent(const void *plain)
{
    return ((const struct per_octets *)plain)->length == 0;
}

RNSAP_TYPE(l3_information, RnsapL3Information, struct per_octets, pdu);
RNSAP_TYPE(relocation_information, RnsapRelocationInformation, struct per_octets, pdu,
           .is_absent = pdu_is_absent);

static enum per_reading read_imsi(const RnsapImsi_t *asn, char *digits)
{
    return tbcd_read(asn->buf, (size_t)asn->size, digits) ? PER_READ : PER_READ_NOT_UNDERSTOOD;
}

static void write_imsi(struct per_builder *builder, const char *digits, RnsapImsi_t *asn)
{
    size_t count = strnlen(digits, RANAP_IMSI_SIZE);
    uint8_t *tbcd = per_new(builder, RANAP_IMSI_SIZE / 2 + 1);
    if (!tbcd_write(digits, count, tbcd))
        per_build_fail(builder);
    per_set_octets(asn, tbcd, (count + 1) / 2);
}

static enum per_reading read_identity(const RnsapPermanentIdentity_t *identity, char *plain)
{
    if (identity->present != RnsapPermanentIdentity_PR_imsi)
        return PER_READ_NOT_UNDERSTOOD;
    return read_imsi(&identity->choice.imsi, plain);
}

static void write_identity(struct per_builder *builder, const char *plain,
                           RnsapPermanentIdentity_t *identity)
{
    identity->present = RnsapPermanentIdentity_PR_imsi;
    write_imsi(builder, plain, &identity->choice.imsi);
}

static bool imsi_is_absent(const void *plain)
{
    return *(const char *)plain == '\0';
}

RNSAP_TYPE(imsi, RnsapImsi, char[RANAP_IMSI_SIZE], imsi);
RNSAP_TYPE(permanent_identity, RnsapPermanentIdentity, char[RANAP_IMSI_SIZE], identity,
           .is_absent = imsi_is_absent);

static enum per_reading read_uc_id(const RnsapUcId_t *id, struct rnsap_uc_id *plain)
{
    *plain = (struct rnsap_uc_id){(uint16_t)id->rnc_ID, (uint16_t)id->c_ID};
    return PER_READ;
}

static void write_uc_id(struct per_builder *builder, const struct rnsap_uc_id *id, RnsapUcId_t *asn)
{
    (void)builder;
    *asn = (RnsapUcId_t){.rnc_ID = id->rnc_id, .c_ID = id->c_id};
}

RNSAP_TYPE(uc_id, RnsapUcId, struct rnsap_uc_id, uc_id);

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

static enum per_reading read_sai(const RnsapSai_t *sai, struct ranap_sai *plain)
{
    struct ranap_lai lai = lai_of(&sai->plmn, &sai->lac);
    *plain = (struct ranap_sai){lai.plmn, lai.lac, (uint16_t)per_octets_number(&sai->sac)};
    return PER_READ;
}

static void write_sai(struct per_builder *builder, const struct ranap_sai *sai, RnsapSai_t *out)
{
    set_plmn(&out->plmn, &sai->plmn);
    per_set_octets_number(builder, &out->lac, sai->lac, 2);
    per_set_octets_number(builder, &out->sac, sai->sac, 2);
}

RNSAP_TYPE(sai, RnsapSai, struct ranap_sai, sai);

static enum per_reading read_cs_domain(const RnsapCsDomain_t *domain, struct ranap_lai *plain)
{
    *plain = lai_of(&domain->plmn, &domain->lac);
    return PER_READ;
}

static void write_cs_domain(struct per_builder *builder, const struct ranap_lai *lai,
                            RnsapCsDomain_t *out)
{
    set_plmn(&out->plmn, &lai->plmn);
    per_set_octets_number(builder, &out->lac, lai->lac, 2);
}

RNSAP_TYPE(cs_domain, RnsapCsDomain, struct ranap_lai, cs_domain);

static enum per_reading read_ps_domain(const RnsapPsDomain_t *domain, struct rnsap_ps_domain *plain)
{
    *plain = (struct rnsap_ps_domain){lai_of(&domain->plmn, &domain->lac), domain->rac.buf[0]};
    return PER_READ;
}

static void write_ps_domain(struct per_builder *builder, const struct rnsap_ps_domain *domain,
                            RnsapPsDomain_t *out)
{
    set_plmn(&out->plmn, &domain->lai.plmn);
    per_set_octets_number(builder, &out->lac, domain->lai.lac, 2);
    per_set_octets(&out->rac, &domain->rac, 1);
}

RNSAP_TYPE(ps_domain, RnsapPsDomain, struct rnsap_ps_domain, ps_domain);

static enum per_reading read_ura(const RnsapUra_t *in, struct rnsap_ura *ura)
{
    *ura = (struct rnsap_ura){.ura_id = (uint16_t)in->ura_ID,
                              .multiple_uras = in->multipleURAs == RnsapUraCount_multiple};
    for (int i = 0; in->rncs && i < in->rncs->list.count; i++)
        ura->rnc_ids[ura->rnc_count++] = (uint16_t)in->rncs->list.array[i]->rnc_ID;
    return PER_READ;
}

static void write_ura(struct per_builder *builder, const struct rnsap_ura *ura, RnsapUra_t *out)
{
    if (ura->rnc_count > RNSAP_MAX_URA_RNCS)
        per_build_fail(builder);
    out->ura_ID = ura->ura_id;
    out->multipleURAs = ura->multiple_uras ? RnsapUraCount_multiple : RnsapUraCount_single;
    if (ura->rnc_count > 0)
        PER_NEW(builder, out->rncs);
    for (size_t i = 0; i < ura->rnc_count; i++)
        PER_APPEND(builder, out->rncs)->rnc_ID = ura->rnc_ids[i];
}

RNSAP_TYPE(ura, RnsapUra, struct rnsap_ura, ura);

static enum per_reading read_paging_area(const RnsapPagingArea_t *in,
                                         struct rnsap_paging_area *area)
{
    if (in->present == RnsapPagingArea_PR_NOTHING)
        return PER_READ_NOT_UNDERSTOOD;
    area->is_ura = in->present == RnsapPagingArea_PR_ura;
    area->id = (uint16_t)(area->is_ura ? in->choice.ura.id : in->choice.cell.id);
    return PER_READ;
}

static void write_paging_area(struct per_builder *builder, const struct rnsap_paging_area *area,
                              RnsapPagingArea_t *out)
{
    (void)builder;
    out->present = area->is_ura ? RnsapPagingArea_PR_ura : RnsapPagingArea_PR_cell;
    (area->is_ura ? &out->choice.ura : &out->choice.cell)->id = area->id;
}

RNSAP_TYPE(paging_area, RnsapPagingArea, struct rnsap_paging_area, paging_area);

static enum per_reading read_cn_page(const RnsapCnPage_t *in, struct rnsap_cn_page *plain)
{
    if (in->pagingCause > RnsapCnPage__pagingCause_unknown || in->cnDomainType > RNSAP_DOMAIN_ANY ||
        in->pagingRecordType > RNSAP_RECORD_TMSI_DS41)
        return PER_READ_NOT_UNDERSTOOD;
    *plain = (struct rnsap_cn_page){
        .cause = (enum ranap_paging_cause)in->pagingCause,
        .domain = (enum rnsap_domain)in->cnDomainType,
        .record = (enum rnsap_paging_record)in->pagingRecordType,
    };
    return PER_READ;
}

static void write_cn_page(struct per_builder *builder, const struct rnsap_cn_page *page,
                          RnsapCnPage_t *asn)
{
    (void)builder;
    *asn = (RnsapCnPage_t){
        .pagingCause = page->cause, .cnDomainType = page->domain, .pagingRecordType = page->record};
}

RNSAP_TYPE(cn_page, RnsapCnPage, struct rnsap_cn_page, cn_page);
