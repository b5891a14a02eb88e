/* A subscriber and its RABs, as the scenario describes them to the core network and the radio side.
 */
#ifndef TOOLS_LAB_SUBSCRIBER_H
#define TOOLS_LAB_SUBSCRIBER_H

#include <stdbool.h>
#include <stdint.h>

#include "rnc/config/config.h"

#define LAB_MAX_RABS   6
#define LAB_MAX_PACKET 1500
/* A speech frame: AMR 12.2 subflows of 81, 103 and 60 bits, back to back, and four zero bits. */
#define LAB_SPEECH_OCTETS 31

enum lab_direction {
    LAB_DL,
    LAB_UL,
};
#define LAB_DIRECTIONS 2

/* What a relocation owes the RAB. The core sends it as the Relocation Requirement. */
enum lab_rab_class {
    LAB_LOSSLESS,
    LAB_SEAMLESS,
    LAB_OTHER,
    LAB_SPEECH, /* the only one in the CS domain */
};
#define LAB_RAB_CLASSES 4

/* In RANAP's order. */
enum lab_traffic_class {
    LAB_CONVERSATIONAL,
    LAB_STREAMING,
    LAB_INTERACTIVE,
    LAB_BACKGROUND,
};

struct lab_rab {
    uint8_t id; /* RAB ID, and NSAPI: 1 for speech, else 5 up; unique within the subscriber */
    enum domain domain;
    enum lab_rab_class rab_class;
    enum lab_traffic_class traffic_class;
    bool delivery_order;
    bool by_qos;        /* send no Relocation Requirement: the RNC goes by the QoS */
    bool report_volume; /* ask for data volume reporting */
    uint32_t max_bit_rate;
    /* If set, RAB Assignment carries these, and both far ends count from them. */
    bool has_first_numbers;
    uint16_t first_gtp_sn[LAB_DIRECTIONS];
    uint16_t first_pdcp_sn[LAB_DIRECTIONS];
};

struct lab_capabilities {
    bool lossless;     /* supports lossless SRNS relocation */
    bool gsm;          /* dual mode */
    uint8_t integrity; /* bit N: UIA N */
    uint8_t ciphering; /* bit N: UEA N */
};

struct lab_keys {
    uint8_t ck[16];
    uint8_t ik[16];
};

/* It lives as long as the world. Steps may add RABs, and change it before the UE connects. */
struct lab_subscriber {
    uint32_t number; /* "ue 1" is 1 */
    char imsi[16];
    struct ip_address address; /* its PDP address, IPv4 */
    struct lab_keys keys[DOMAINS];
    struct lab_capabilities capabilities;
    bool uses[DOMAINS]; /* it opens a signalling connection to this domain */
    uint8_t rab_count;
    struct lab_rab rabs[LAB_MAX_RABS];

    /* Each part's own state for it. The part defines the struct, and makes and frees it. */
    struct lab_core_ue *core;
    struct lab_radio_ue *radio;
    struct lab_ue_run *run;
};

#endif
