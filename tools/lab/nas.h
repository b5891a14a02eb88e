/* The few TS 24.008 messages that the lab's UE and core exchange. The RNC only carries them. */
#ifndef TOOLS_LAB_NAS_H
#define TOOLS_LAB_NAS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NAS_MAX_OCTETS  64
#define NAS_IMSI_SIZE   16
#define NAS_RES_OCTETS  16
#define NAS_FIRST_NSAPI 5
#define NAS_LAST_NSAPI  15

/* Beside each type: the fields that it carries. */
enum nas_type {
    NAS_ATTACH_REQUEST,          /* imsi, rai (the old one) */
    NAS_ATTACH_ACCEPT,           /* rai, p_tmsi */
    NAS_ATTACH_COMPLETE,         /* none */
    NAS_SERVICE_REQUEST,         /* p_tmsi, service */
    NAS_RAU_REQUEST,             /* rai (the old one), p_tmsi */
    NAS_RAU_ACCEPT,              /* rai, p_tmsi */
    NAS_RAU_COMPLETE,            /* none */
    NAS_GMM_INFORMATION,         /* number */
    NAS_ACTIVATE_PDP_REQUEST,    /* nsapi */
    NAS_ACTIVATE_PDP_ACCEPT,     /* nsapi, pdp_address */
    NAS_DEACTIVATE_PDP_REQUEST,  /* nsapi; from the UE */
    NAS_DEACTIVATE_PDP_ACCEPT,   /* nsapi */
    NAS_CM_SERVICE_REQUEST,      /* imsi */
    NAS_CM_SERVICE_ACCEPT,       /* none */
    NAS_PAGING_RESPONSE,         /* imsi */
    NAS_MM_INFORMATION,          /* number */
    NAS_IDENTITY_REQUEST,        /* identity; only an outside core asks this, and the next */
    NAS_IDENTITY_RESPONSE,       /* identity, imsi (the IMEI is made from it) */
    NAS_AUTHENTICATION_REQUEST,  /* reference, challenge, identity (if the IMEISV is wanted) */
    NAS_AUTHENTICATION_RESPONSE, /* reference, res, identity */
    NAS_TYPE_COUNT,
};

enum nas_service {
    NAS_SERVICE_SIGNALLING,
    NAS_SERVICE_DATA,
    NAS_SERVICE_PAGING_RESPONSE,
};

struct nas_rai {
    uint8_t plmn[3];
    uint16_t lac;
    uint8_t rac;
};

/* 10.5.5.9 */
enum nas_identity {
    NAS_IDENTITY_IMSI = 1,
    NAS_IDENTITY_IMEI,
    NAS_IDENTITY_IMEISV,
};

struct nas_challenge {
    uint8_t rand[16];
    uint8_t autn[16];
};

struct nas_message {
    enum nas_type type;
    char imsi[NAS_IMSI_SIZE];
    uint32_t p_tmsi;
    struct nas_rai rai;
    enum nas_service service;
    uint8_t nsapi; /* also the RAB ID; the transaction identifier is NSAPI - 5 */
    uint8_t pdp_address[4];
    uint32_t number; /* travels as the network's short name, so that a lost message shows */
    enum nas_identity identity;
    uint8_t reference; /* of an authentication: 0 to 15 */
    struct nas_challenge challenge;
    uint8_t res[NAS_RES_OCTETS];
};

/* Returns the length, or 0 if the IMSI or the NSAPI is not valid. */
size_t nas_encode(const struct nas_message *message, uint8_t out[NAS_MAX_OCTETS]);

/* False for a message that is cut short or is none of the above. */
bool nas_decode(const uint8_t *pdu, size_t length, struct nas_message *message);

/* "AttachRequest" and so on. */
const char *nas_type_name(enum nas_type type);

/* TS 23.236 4.3: the NRI is `nri_bits` (0..10) wide and starts at bit 23. The serial number fills
 * the 14 bits below the widest NRI, then the 6 above it. */
uint32_t nas_p_tmsi(uint16_t nri, unsigned nri_bits, uint32_t serial);
uint32_t nas_p_tmsi_serial(uint32_t p_tmsi);

#endif
