/* The plain forms of numbers, strings, causes, diagnostics and security information. */
#include "iu/ranap/types.h"

#include <RanapAlgorithm.h>
#include <RanapDRXCoefficient.h>
#include <RanapDiagnostics.h>
#include <RanapDomain.h>
#include <RanapKeyStatus.h>
#include <RanapMessageStructure.h>
#include <RanapNASItem.h>
#include <RanapNumberOfSteps.h>
#include <RanapPDCPContext.h>
#include <RanapPagingCause.h>
#include <RanapRATType.h>
#include <RanapRelocationType.h>
#include <RanapRequestType.h>
#include <RanapSearching.h>
#include <RanapSecurity.h>
#include <RanapSourceContainer.h>
#include <RanapTargetContainer.h>
#include <RanapTypeOfError.h>

/* An INTEGER or ENUMERATED that is understood up to `last`. */
#define NUMBER_TYPE(name, Asn, Plain, last)                                                        \
    static enum per_reading read_##name(const long *asn, __typeof__(Plain) *plain)                 \
    {                                                                                              \
        *plain = (Plain)asn[0];                                                                    \
        return ranap_understood_if(*asn <= (last));                                                \
    }                                                                                              \
    static void write_##name(struct per_builder *builder, const Plain *plain, long *asn)           \
    {                                                                                              \
        *asn = (long)ranap_bounded(builder, *plain, last);                                         \
    }                                                                                              \
    RANAP_TYPE(name, Asn, Plain)

NUMBER_TYPE(domain, RanapDomain, enum ranap_domain, RANAP_DOMAIN_PS);
NUMBER_TYPE(sapi, RanapSAPI, enum ranap_sapi, RANAP_SAPI_3);
NUMBER_TYPE(relocation_type, RanapRelocationType, enum ranap_relocation_type, RANAP_UE_INVOLVED);
NUMBER_TYPE(paging_cause, RanapPagingCause, enum ranap_paging_cause,
            RANAP_PAGING_HIGH_PRIORITY_SIGNALLING);
NUMBER_TYPE(searching, RanapSearching, enum ranap_searching, RANAP_SEARCHING);
NUMBER_TYPE(key_status, RanapKeyStatus, enum ranap_key_status, RANAP_KEY_NEW);
NUMBER_TYPE(rat_type, RanapRATType, enum ranap_rat_type, RANAP_RAT_GERAN);
NUMBER_TYPE(algorithm, RanapAlgorithm, uint8_t, 15);
NUMBER_TYPE(drx_coefficient, RanapDRXCoefficient, uint8_t, 9);
NUMBER_TYPE(steps, RanapNumberOfSteps, uint8_t, 16);

static enum per_reading read_string(const void *asn, void *plain)
{
    *(struct per_octets *)plain = per_octets_of(asn);
    return PER_READ;
}

static void write_string(struct per_builder *builder, const void *plain, void *asn)
{
    const struct per_octets *octets = plain;
    per_set_octets(asn, octets->data, ranap_bounded(builder, octets->length, INT_MAX));
}

/* An open type is never empty (X.691 11.2). */
static void write_encoded(struct per_builder *builder, const void *plain, void *asn)
{
    if (((const struct per_octets *)plain)->length == 0)
        per_build_fail(builder);
    write_string(builder, plain, asn);
}

#define STRING .plain_size = sizeof(struct per_octets), .read = read_string

const struct per_ie_type ranap_type_octets = {&asn_DEF_OCTET_STRING, STRING, .write = write_string};
const struct per_ie_type ranap_type_pdcp_context = {&asn_DEF_RanapPDCPContext, STRING,
                                                    .write = write_string};

/* 9.3.3 declares these as OCTET STRINGs in some messages, but the container is the IE's value. */
const struct per_ie_type ranap_type_source_container = {
    &asn_DEF_RanapSourceContainer, STRING, .write = write_encoded, .transparent = true};
const struct per_ie_type ranap_type_target_container = {
    &asn_DEF_RanapTargetContainer, STRING, .write = write_encoded, .transparent = true};

/* Every alternative is a long, so any of them names the value. */
enum ranap_cause ranap_cause_read(const RanapCause_t *asn)
{
    if (asn->present == RanapCause_PR_NOTHING)
        return RANAP_CAUSE_NONE;
    return (enum ranap_cause)asn->choice.radioNetwork;
}

void ranap_cause_write(enum ranap_cause cause, RanapCause_t *asn)
{
    static const unsigned group_ends[] = {64, 80, 96, 112, 128, 256};
    asn->present = RanapCause_PR_radioNetwork;
    for (size_t i = 0; i < sizeof(group_ends) / sizeof(*group_ends) && cause > group_ends[i]; i++)
        asn->present++;
    asn->choice.radioNetwork = cause;
}

static enum per_reading read_cause(const RanapCause_t *asn, enum ranap_cause *cause)
{
    *cause = ranap_cause_read(asn);
    return ranap_understood_if(*cause != RANAP_CAUSE_NONE);
}

static void write_cause(struct per_builder *builder, const enum ranap_cause *cause,
                        RanapCause_t *asn)
{
    (void)builder;
    ranap_cause_write(*cause, asn);
}

RANAP_TYPE(cause, RanapCause, enum ranap_cause);

#define MAX_PARENTS (sizeof(((struct per_ie_error *)0)->parents) / sizeof(struct per_ie_parent))

static void read_ie_error(const RanapIEDiagnostics_t *asn, struct per_ie_error *error)
{
    const long *type = per_extension_find(asn->iE_Extensions, RANAP_IE_TYPE_OF_ERROR);
    const RanapMessageStructure_t *structure =
        per_extension_find(asn->iE_Extensions, RANAP_IE_MESSAGE_STRUCTURE);
    error->criticality = (enum per_criticality)asn->iECriticality;
    error->id = (uint16_t)asn->iE_ID;
    error->type = type && *type == PER_MISSING ? PER_MISSING : PER_NOT_UNDERSTOOD;
    RANAP_GET(error, repetition, asn->repetitionNumber);
    for (int i = 0; structure && i < structure->list.count && i < (int)MAX_PARENTS; i++) {
        const RanapMessageLevel_t *level = structure->list.array[i];
        error->parents[error->parent_count++] = (struct per_ie_parent){
            (uint16_t)level->iE_ID,
            (uint16_t)(level->repetitionNumber ? *level->repetitionNumber : 0)};
    }
}

static void write_ie_error(struct per_builder *builder, const struct per_ie_error *error,
                           RanapIEDiagnostics_t *asn)
{
    asn->iECriticality = error->criticality;
    asn->iE_ID = error->id;
    asn->repetitionNumber = RANAP_PUT(builder, error, repetition);
    if (ranap_bounded(builder, error->parent_count, MAX_PARENTS) > 0) {
        RanapMessageStructure_t *structure =
            per_extension_add(builder, &asn->iE_Extensions, RANAP_IE_MESSAGE_STRUCTURE, PER_IGNORE,
                              &asn_DEF_RanapMessageStructure);
        for (size_t i = 0; i < error->parent_count; i++) {
            const struct per_ie_parent *parent = &error->parents[i];
            RanapMessageLevel_t *level = PER_APPEND(builder, structure);
            level->iE_ID = parent->id;
            level->repetitionNumber =
                per_optional(builder, parent->repetition > 0, parent->repetition);
        }
    }
    long *type = per_extension_add(builder, &asn->iE_Extensions, RANAP_IE_TYPE_OF_ERROR, PER_IGNORE,
                                   &asn_DEF_RanapTypeOfError);
    *type = error->type;
}

static enum per_reading read_diagnostics(const RanapDiagnostics_t *asn,
                                         struct ranap_diagnostics *diagnostics)
{
    RANAP_GET(diagnostics, procedure_code, asn->procedureCode);
    RANAP_GET(diagnostics, triggering_message, asn->triggeringMessage);
    RANAP_GET(diagnostics, procedure_criticality, asn->procedureCriticality);
    int count = asn->iEsCriticalityDiagnostics ? asn->iEsCriticalityDiagnostics->list.count : 0;
    for (int i = 0; i < count && i < PER_MAX_IE_ERRORS; i++)
        read_ie_error(asn->iEsCriticalityDiagnostics->list.array[i],
                      &diagnostics->ies[diagnostics->ie_count++]);
    return PER_READ;
}

static void write_diagnostics(struct per_builder *builder,
                              const struct ranap_diagnostics *diagnostics, RanapDiagnostics_t *asn)
{
    asn->procedureCode = RANAP_PUT(builder, diagnostics, procedure_code);
    asn->triggeringMessage = RANAP_PUT(builder, diagnostics, triggering_message);
    asn->procedureCriticality = RANAP_PUT(builder, diagnostics, procedure_criticality);
    if (ranap_bounded(builder, diagnostics->ie_count, PER_MAX_IE_ERRORS) > 0)
        PER_NEW(builder, asn->iEsCriticalityDiagnostics);
    for (size_t i = 0; i < diagnostics->ie_count; i++)
        write_ie_error(builder, &diagnostics->ies[i],
                       PER_APPEND(builder, asn->iEsCriticalityDiagnostics));
}

RANAP_TYPE(diagnostics, RanapDiagnostics, struct ranap_diagnostics);

static enum per_reading read_security(const RanapSecurity_t *asn, struct ranap_security *security)
{
    for (int i = 0; i < asn->permittedAlgorithms.list.count; i++)
        security->algorithms[security->algorithm_count++] =
            (uint8_t)*asn->permittedAlgorithms.list.array[i];
    memcpy(security->key, asn->key.buf, RANAP_KEY_OCTETS);
    return PER_READ;
}

static void write_security(struct per_builder *builder, const struct ranap_security *security,
                           RanapSecurity_t *asn)
{
    for (size_t i = 0; i < ranap_bounded(builder, security->algorithm_count, RANAP_MAX_ALGORITHMS);
         i++)
        *PER_APPEND(builder, &asn->permittedAlgorithms) = security->algorithms[i];
    per_set_bits(&asn->key, security->key, RANAP_KEY_OCTETS * 8);
}

RANAP_TYPE(security, RanapSecurity, struct ranap_security);

static enum per_reading read_request_type(const RanapRequestType_t *asn,
                                          struct ranap_request_type *request)
{
    request->event = (enum ranap_location_event)asn->event;
    request->area = (enum ranap_report_area)asn->reportArea;
    RANAP_GET(request, accuracy_code, asn->accuracyCode);
    return ranap_understood_if(asn->event <= RANAP_EVENT_STOP_PERIODIC &&
                               asn->reportArea <= RANAP_AREA_GEOGRAPHICAL);
}

static void write_request_type(struct per_builder *builder,
                               const struct ranap_request_type *request, RanapRequestType_t *asn)
{
    asn->event = request->event;
    asn->reportArea = request->area;
    asn->accuracyCode = RANAP_PUT(builder, request, accuracy_code);
}

RANAP_TYPE(request_type, RanapRequestType, struct ranap_request_type);

static enum per_reading read_nas_item(const RanapNASItem_t *asn, struct ranap_nas *nas)
{
    nas->nas_pdu = per_octets_of(&asn->nAS_PDU);
    read_domain(&asn->cN_DomainIndicator, &nas->domain);
    return read_sapi(&asn->sAPI, &nas->sapi);
}

static void write_nas_item(struct per_builder *builder, const struct ranap_nas *nas,
                           RanapNASItem_t *asn)
{
    write_string(builder, &nas->nas_pdu, &asn->nAS_PDU);
    write_sapi(builder, &nas->sapi, &asn->sAPI);
    write_domain(builder, &nas->domain, &asn->cN_DomainIndicator);
}

RANAP_TYPE(nas_item, RanapNASItem, struct ranap_nas);
