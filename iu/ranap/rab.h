/* What RANAP says about RABs. Nothing here points elsewhere, so any of it may be stored. */
#ifndef IU_RANAP_RAB_H
#define IU_RANAP_RAB_H

#include "iu/identity.h"
#include "iu/ranap/ies.h"

/* A message with more RABs or formats is refused with "no resource available". */
#define RANAP_MAX_RABS        16
#define RANAP_MAX_SDU_FORMATS 16
#define RANAP_MAX_SUBFLOWS    7
#define RANAP_MAX_VOLUMES     2

enum ranap_traffic_class {
    RANAP_CONVERSATIONAL,
    RANAP_STREAMING,
    RANAP_INTERACTIVE,
    RANAP_BACKGROUND,
};

enum ranap_asymmetry {
    RANAP_SYMMETRIC,
    RANAP_DOWNLINK_ONLY,
    RANAP_UPLINK_ONLY,
    RANAP_ASYMMETRIC,
};

enum ranap_relocation_requirement {
    RANAP_RELOCATION_LOSSLESS,
    RANAP_RELOCATION_NONE,
    RANAP_RELOCATION_REALTIME,
};

enum ranap_erroneous_sdus {
    RANAP_ERRONEOUS_DELIVER,
    RANAP_ERRONEOUS_DISCARD,
    RANAP_ERRONEOUS_NO_DETECTION,
};

/* One value, or for RANAP_ASYMMETRIC two: downlink, then uplink. Above 16 Mbit/s they travel in
 * the extended IEs. */
struct ranap_bit_rates {
    uint8_t count;
    uint32_t bps[2];
};

/* mantissa * 10^-exponent */
struct ranap_ratio {
    uint8_t mantissa;
    uint8_t exponent;
};

/* A subflow's part in one RAB subflow combination. */
struct ranap_sdu_format {
    bool has_size;
    bool has_bit_rate;
    uint16_t size_bits;
    uint32_t bit_rate_bps;
};

struct ranap_subflow {
    bool has_sdu_error_ratio;
    struct ranap_ratio sdu_error_ratio;    /* 1..9, 1..6 */
    struct ranap_ratio residual_bit_error; /* 1..9, 1..8 */
    uint8_t format_count;
    enum ranap_erroneous_sdus erroneous_sdus;
    struct ranap_sdu_format formats[RANAP_MAX_SDU_FORMATS];
};

struct ranap_allocation_priority {
    uint8_t level; /* 1 is the highest, 15 is none */
    bool may_pre_empt;
    bool pre_emptable;
    bool queuing_allowed;
};

/* 9.2.1.3. The conditions between its fields have causes of their own, and are the RNC's to check.
 */
struct ranap_rab_parameters {
    enum ranap_traffic_class traffic_class;
    enum ranap_asymmetry asymmetry;
    struct ranap_bit_rates max_bit_rate;
    struct ranap_bit_rates guaranteed_bit_rate; /* absent if its count is 0 */
    bool delivery_order;
    uint16_t max_sdu_size_bits;
    bool has_transfer_delay;
    uint16_t transfer_delay_ms;
    bool has_traffic_handling_priority;
    uint8_t traffic_handling_priority;
    bool has_allocation_priority;
    struct ranap_allocation_priority allocation_priority;
    bool has_source_statistics;
    bool source_is_speech;
    bool signalling; /* Signalling Indication */
    bool has_relocation_requirement;
    enum ranap_relocation_requirement relocation_requirement;
    uint8_t subflow_count; /* at least 1 */
    struct ranap_subflow subflows[RANAP_MAX_SUBFLOWS];
};

struct ranap_user_plane {
    enum ranap_user_plane_mode {
        RANAP_UP_TRANSPARENT,
        RANAP_UP_SUPPORT
    } mode;
    uint16_t versions; /* bit 0 is version 1 */
};

enum ranap_address_form {
    RANAP_ADDRESS_BARE,   /* 4 or 16 octets */
    RANAP_ADDRESS_NSAP,   /* 20 octets (X.213) */
    RANAP_ADDRESS_NSAP_7, /* an IPv4 NSAP with no padding */
    RANAP_ADDRESS_NOT_IP, /* an ATM address, say: `ip` is none, and `other` holds it */
};

/* Transport Layer Address (9.2.2.1). */
struct ranap_address {
    enum ranap_address_form form;
    struct ip_address ip;
    uint8_t other_bits;
    uint8_t other[NSAP_OCTETS];
};

/* Iu Transport Association (9.2.2.2). Over IP, a Binding ID is the UDP port << 16. */
struct ranap_association {
    enum ranap_association_kind {
        RANAP_GTP_TEI,
        RANAP_BINDING_ID
    } kind;
    uint32_t value;
};

struct ranap_transport {
    struct ranap_address address;
    struct ranap_association association;
};

enum ranap_service_handover {
    RANAP_HANDOVER_TO_GSM_SHOULD,
    RANAP_HANDOVER_TO_GSM_SHOULD_NOT,
    RANAP_HANDOVER_TO_GSM_SHALL_NOT,
};

enum ranap_pdp_type {
    RANAP_PDP_EMPTY,
    RANAP_PDP_PPP,
    RANAP_PDP_OSP_IHOSS,
    RANAP_PDP_IPV4,
    RANAP_PDP_IPV6,
};

/* Each is the next number, never the last. */
struct ranap_sequence_numbers {
    bool has_dl_gtp, has_ul_gtp, has_dl_pdcp, has_ul_pdcp;
    uint16_t dl_gtp, ul_gtp, dl_pdcp, ul_pdcp;
};

/* Downlink octets that were not delivered. Absent if the count is 0. */
struct ranap_volumes {
    uint8_t count;
    struct ranap_volume {
        uint32_t octets;
        bool has_reference;
        uint8_t reference;
    } items[RANAP_MAX_VOLUMES];
};

/* A RAB to set up or modify. A Relocation Request always has the parameters, the user plane and
 * the transport (the encoder does not look at those three flags), and never the numbers. */
struct ranap_rab_setup {
    uint8_t rab_id;
    bool has_nas_sync;
    uint8_t nas_sync; /* NAS Synchronisation Indicator, 4 bits */
    bool has_parameters;
    bool has_user_plane;
    bool has_transport;
    bool has_service_handover;
    bool has_volume_reporting;
    bool report_volume;
    uint8_t pdp_type_count;
    enum ranap_pdp_type pdp_types[2];
    enum ranap_service_handover service_handover;
    struct ranap_user_plane user_plane;
    struct ranap_transport transport;
    struct ranap_sequence_numbers numbers;
    struct ranap_rab_parameters parameters;
};

/* A RAB with the RNC's end of its bearer: set up, accepted by a target, or to be forwarded. */
struct ranap_rab_endpoint {
    uint8_t rab_id;
    bool has_transport; /* a forwarding list always has it; the encoder does not look there */
    struct ranap_transport transport;
    bool has_second_transport; /* Relocation Request Acknowledge and forwarding lists only */
    struct ranap_transport second_transport;
    struct ranap_volumes volumes; /* RAB Assignment Response only */
};

struct ranap_rab_cause {
    uint8_t rab_id;
    enum ranap_cause cause;
};

/* A RAB's final or present figures. Each list says which of them it carries. */
struct ranap_rab_report {
    uint8_t rab_id;
    struct ranap_volumes volumes;
    struct ranap_sequence_numbers numbers; /* the GTP ones only */
};

struct ranap_rab_context {
    uint8_t rab_id;
    struct ranap_sequence_numbers numbers;
};

/* A list with a count of 0 is absent from its message. Items past the count are undefined. */
#define RANAP_RAB_LIST(name, item)                                                                 \
    struct name {                                                                                  \
        size_t count;                                                                              \
        item items[RANAP_MAX_RABS];                                                                \
    }

RANAP_RAB_LIST(ranap_rab_id_list, uint8_t);
RANAP_RAB_LIST(ranap_rab_setup_list, struct ranap_rab_setup);
RANAP_RAB_LIST(ranap_rab_endpoint_list, struct ranap_rab_endpoint);
RANAP_RAB_LIST(ranap_rab_cause_list, struct ranap_rab_cause);
RANAP_RAB_LIST(ranap_rab_report_list, struct ranap_rab_report);
RANAP_RAB_LIST(ranap_rab_context_list, struct ranap_rab_context);

#endif
