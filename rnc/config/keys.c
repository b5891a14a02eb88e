#include "rnc/config/keys.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define WORDS(...)   ((const char *const[]){__VA_ARGS__, NULL})
#define KIB          UINT64_C(1024)
#define MIB          (1024 * KIB)
#define GIB          (1024 * MIB)

/* OWNER is the struct that the table in hand describes. */
#define FIELD(kind, member)                                                                        \
    CONFIG_TYPE_##kind, offsetof(OWNER, member), sizeof(((OWNER *)0)->member)
#define WHOLE(kind)      CONFIG_TYPE_##kind, 0, sizeof(OWNER)
#define RANGE(low, high) .min = (low), .max = (high)
#define GIVEN(member)    .given_offset = offsetof(OWNER, member)

/* clang-format off */
#define OWNER struct config
static const struct config_key rnc_keys[] = {
    {"name", FIELD(NAME, name), "What logs and `rncctl` call this RNC.", .fallback = "rnc"},
    {"mcc", FIELD(DIGITS, plmn.mcc), "Mobile country code.", RANGE(3, 3)},
    {"mnc", FIELD(DIGITS, plmn.mnc), "Mobile network code. 01 and 001 differ.", RANGE(2, 3)},
    {"rnc-id", FIELD(NUMBER, rnc_id), "RNC-ID, unique in the PLMN.", RANGE(0, 4095)},
    {"point-code", FIELD(POINT_CODE, point_code), "Our own signalling point code.",
     RANGE(0, 16383)},
    {"network-indicator", FIELD(NUMBER, network_indicator),
     "M3UA network indicator: 0 is international, 2 national.", RANGE(0, 3), .fallback = "2"},
    {"workers", FIELD(NUMBER, workers), "User-plane threads. Each has its own radio-port stream.",
     RANGE(1, CONFIG_MAX_WORKERS), .fallback = "1"},
    {"nri-bits-cs", FIELD(NUMBER, nri_bits[DOMAIN_CS]),
     "Length of the NRI in a pool of MSCs (TS 23.236); 0 for no pool.", RANGE(0, 10),
     .fallback = "0"},
    {"nri-bits-ps", FIELD(NUMBER, nri_bits[DOMAIN_PS]), "The same for a pool of SGSNs.",
     RANGE(0, 10), .fallback = "0"},
};

static const struct config_key timer_keys[] = {
#define X(identifier, key, default_ms, limits, expiry) \
    {key, FIELD(DURATION, timer_ms[identifier]), limits "; then " expiry ".", \
     RANGE(1, 86400000), .fallback = #default_ms "ms", .live = true},
    RNC_TIMERS(X)
#undef X
};
#undef OWNER

#define OWNER struct config_sctp
static const struct config_key sctp_keys[] = {
    {"transport", FIELD(CHOICE, transport),
     "The kernel's SCTP, or SCTP over UDP (RFC 6951). `auto` takes the kernel's if there is one.",
     .words = WORDS("auto", "kernel", "udp"), .fallback = "auto"},
    {"address", FIELD(ADDRESSES, addresses),
     "Our signalling addresses. Over UDP only the first is used.", .if_absent = "needed by links"},
    {"port", FIELD(NUMBER, port), "The SCTP port on which `ipsp-server` links listen.",
     RANGE(1, 65535), .fallback = "2905"},
    {"udp-port", FIELD(NUMBER, udp_port), "The UDP port of SCTP over UDP, at both ends.",
     RANGE(1, 65535), .fallback = "9899"},
};
#undef OWNER

#define OWNER struct config_link
static const struct config_key link_label = {"NAME", FIELD(NAME, name), .meaning = ""};
static const struct config_key link_keys[] = {
    {"role", FIELD(CHOICE, role),
     "`asp` connects to a gateway or core node. Of two IPSPs, the client connects.",
     .words = WORDS("asp", "ipsp-client", "ipsp-server")},
    {"address", FIELD(ADDRESSES, addresses),
     .meaning = "The peer's addresses. A server accepts no others."},
    {"port", FIELD(NUMBER, port), "The peer's SCTP port.", RANGE(0, 65535),
     .if_absent = "2905; any for a server"},
    {"local-port", FIELD(NUMBER, local_port), "The SCTP port that a client connects from; 0 for any.",
     RANGE(0, 65535), .fallback = "0"},
    {"routing-context", FIELD(NUMBER, routing_context), "M3UA routing context.",
     RANGE(0, UINT32_MAX), .if_absent = "none", GIVEN(has_routing_context)},
};
#undef OWNER

#define OWNER struct config_core
static const struct config_key core_label = {"NAME", FIELD(NAME, name), .meaning = ""};
static const struct config_key core_keys[] = {
    {"domain", FIELD(CHOICE, domain), "`cs` for an MSC, `ps` for an SGSN.",
     .words = WORDS("cs", "ps")},
    {"point-code", FIELD(POINT_CODE, point_code), "The node's point code.", RANGE(0, 16383)},
    {"link", FIELD(LINK, link), .meaning = "The link that reaches it."},
    {"cn-id", FIELD(NUMBER, cn_id), "Its CN-ID, in a pool.", RANGE(0, 4095), .if_absent = "none",
     GIVEN(has_cn_id)},
    {"nri", WHOLE(NRIS), "The NRIs that it serves, in a pool.", RANGE(0, 1023),
     .if_absent = "none"},
};
#undef OWNER

#define OWNER struct config_cell
static const struct config_key cell_label = {"C-ID", FIELD(NUMBER, id), "", RANGE(0, 65535)};
static const struct config_key cell_keys[] = {
    {"lac", FIELD(NUMBER, lac), "Location area code.", RANGE(1, 65535)},
    {"rac", FIELD(NUMBER, rac), "Routing area code.", RANGE(0, 255), .fallback = "0"},
    {"sac", FIELD(NUMBER, sac), "Service area code.", RANGE(0, 65535), .fallback = "1"},
    {"ura", FIELD(NUMBER, ura), "URA identity.", RANGE(0, 65535), .fallback = "1"},
    {"scrambling-code", FIELD(NUMBER, scrambling_code),
     "Primary scrambling code, by which a UE reports the cell.", RANGE(0, 511)},
    {"uarfcn", FIELD(NUMBER, uarfcn), "Downlink carrier.", RANGE(0, 16383), .fallback = "10700"},
};
#undef OWNER

#define OWNER struct config_neighbour
static const struct config_key neighbour_label = {"NAME", FIELD(NAME, name), .meaning = ""};
static const struct config_key neighbour_keys[] = {
    {"kind", FIELD(CHOICE, kind), "An RNC, a BSS in Iu mode, or a BSS in A/Gb mode.",
     .words = WORDS("rnc", "geran-iu", "gsm"), .fallback = "rnc", .live = true},
    {"mcc", FIELD(DIGITS, plmn.mcc), "Its mobile country code.", RANGE(3, 3), .if_absent = "ours",
     .live = true},
    {"mnc", FIELD(DIGITS, plmn.mnc), "Its mobile network code.", RANGE(2, 3), .if_absent = "ours",
     .live = true},
    {"rnc-id", FIELD(NUMBER, rnc_id), "Its RNC-ID.", RANGE(0, 4095),
     .if_absent = "needed, except for `gsm`", .live = true},
    {"lac", FIELD(NUMBER, lac), "The location area that the Target ID names.", RANGE(1, 65535),
     .live = true},
    {"rac", FIELD(NUMBER, rac), "The routing area that the Target ID names.", RANGE(0, 255),
     .fallback = "0", .live = true},
    {"link", FIELD(LINK, link), "The link that carries Iur.", .if_absent = "no Iur",
     GIVEN(has_iur), .live = true},
    {"point-code", FIELD(POINT_CODE, point_code), "Its point code, for Iur.", RANGE(0, 16383),
     .if_absent = "no Iur", GIVEN(has_iur), .live = true},
    {"cells", WHOLE(NEIGHBOUR_CELLS),
     "Its cells: C-ID and primary scrambling code, or for `gsm` CI and the index that a UE reports.",
     .if_absent = "none", .live = true},
    {"accept-relocations", FIELD(BOOLEAN, accept_relocations), "Take UEs from it.",
     .fallback = "yes", .live = true},
    {"relocate-on-measurement", FIELD(BOOLEAN, relocate_on_measurement),
     "Hand a UE over when it reports one of these cells and there is no Iur.", .fallback = "yes",
     .live = true},
    {"relocate-on-drift", FIELD(BOOLEAN, relocate_on_drift),
     "Relocate a UE whose radio links have all been there for `t-drift`.", .fallback = "yes",
     .live = true},
    {"relocate-on-update", FIELD(BOOLEAN, relocate_on_update),
     "Relocate a UE whose Cell or URA Update comes from there.", .fallback = "yes", .live = true},
};
#undef OWNER

#define OWNER struct config_user_plane
static const struct config_key user_plane_keys[] = {
    {"address", WHOLE(USER_ADDRESSES), .meaning = "Our address for GTP-U (port 2152) and RTP."},
    {"networks", FIELD(NETWORKS, networks),
     "The only networks that GTP-U and RTP are taken from and sent to.",
     .fallback = "127.0.0.0/8, ::1/128"},
    {"lossless", FIELD(BOOLEAN, lossless), "Offer lossless PDCP to the RABs that qualify.",
     .fallback = "yes"},
    {"pdcp-window", FIELD(NUMBER, pdcp_window), "PDCP window of a lossless RAB: 255 or 65535.",
     RANGE(255, 65535), .fallback = "65535"},
    {"forward-rate", FIELD(NUMBER, forward_rate_pps),
     "Packets a second at which each worker forwards a backlog; more if it would otherwise take over a third of `t-data-fwd`.", RANGE(100, 100000000),
     .fallback = "20000"},
    {"rtp-ports", WHOLE(RTP_PORTS), "UDP ports for speech, two for each RAB. The first is even.",
     RANGE(1024, 65535), .fallback = "16384-32767"},
};
#undef OWNER

#define OWNER struct config_radio
static const struct config_key radio_keys[] = {
    {"listen", WHOLE(RADIO_LISTEN), "A Unix socket or a TCP port.",
     .fallback = "/run/rncd/radio.sock"},
    {"peers", FIELD(NETWORKS, peers), "Who may connect over TCP.",
     .fallback = "127.0.0.0/8, ::1/128", .live = true},
};
#undef OWNER

#define OWNER struct config_oam
static const struct config_key oam_keys[] = {
    {"socket", FIELD(PATH, socket), "The Unix socket for `rncctl`, closed to other users.",
     .fallback = CONFIG_DEFAULT_SOCKET},
    {"metrics", FIELD(ENDPOINT, metrics),
     "Where Prometheus reads `/metrics`. A port alone means 127.0.0.1.", .if_absent = "off",
     GIVEN(has_metrics)},
    {"log-level", FIELD(CHOICE, log_level), "The least important lines that are logged.",
     .words = WORDS("error", "warning", "info", "debug"), .fallback = "info", .live = true},
};
#undef OWNER

#define OWNER struct config_security
static const struct config_key security_keys[] = {
    {"integrity", FIELD(SET, integrity), "The integrity algorithms that may be chosen.",
     .words = WORDS("", "uia1", "uia2"), .fallback = "uia1, uia2", .live = true},
    {"ciphering", FIELD(SET, ciphering), "The ciphering algorithms that may be chosen.",
     .words = WORDS("uea0", "uea1", "uea2"), .fallback = "uea0, uea1, uea2", .live = true},
};
#undef OWNER

#define OWNER struct config_limits
static const struct config_key limit_keys[] = {
    {"max-ues", FIELD(NUMBER, max_ues), "UE contexts, in any role.", RANGE(1, CONFIG_MAX_UES),
     .fallback = "131072", .live = true},
    {"max-rabs", FIELD(NUMBER, max_rabs), "RABs of all UEs.", RANGE(0, 16 * CONFIG_MAX_UES),
     .fallback = "262144", .live = true},
    {"max-relocations", FIELD(NUMBER, max_relocations),
     "Relocations in progress, in and out together.", RANGE(0, CONFIG_MAX_UES),
     .fallback = "10000", .live = true},
    {"max-bit-rate", FIELD(NUMBER, max_bit_rate), "The fastest RAB that is admitted, in bit/s.",
     RANGE(1, 1000000000), .fallback = "256000000", .live = true},
    {"rab-buffer", FIELD(SIZE, rab_buffer_bytes), "Packets held for one RAB.",
     RANGE(2 * KIB, GIB), .fallback = "8MiB", .live = true},
    {"buffer", FIELD(SIZE, buffer_bytes), "Packets held for all RABs, shared evenly by the workers.",
     RANGE(64 * KIB, 1024 * GIB), .fallback = "1GiB"},
    {"radio-queue", FIELD(SIZE, radio_queue_bytes), "Unread output of one radio-port stream.",
     RANGE(64 * KIB, GIB), .fallback = "16MiB"},
    {"send-queue", FIELD(SIZE, send_queue_bytes), "Unsent output of one signalling link.",
     RANGE(256 * KIB, GIB), .fallback = "16MiB"},
    {"error-replies", FIELD(NUMBER, error_replies_per_s),
     "Replies a second to faulty messages and unknown tunnels.", RANGE(0, 1000000),
     .fallback = "1000", .live = true},
    {"log-lines", FIELD(NUMBER, log_lines_per_s), "Log lines a second.", RANGE(1, 1000000),
     .fallback = "2000", .live = true},
};
#undef OWNER

#define KEYS(table) .keys = (table), .key_count = COUNT(table)
#define AT(member)  .offset = offsetof(struct config, member)
#define EACH(array, label_key) \
    AT(array), .label = &(label_key), .stride = sizeof(((struct config *)0)->array[0]), \
    .capacity = COUNT(((struct config *)0)->array)

const struct config_section config_sections[CONFIG_SECTIONS] = {
    [CONFIG_SECTION_RNC] = {"rnc", "Who this RNC is.", KEYS(rnc_keys)},
    [CONFIG_SECTION_SCTP] = {"sctp", "Our end of every link.", KEYS(sctp_keys), AT(sctp)},
    [CONFIG_SECTION_LINK] = {"link", "One SCTP association with M3UA on it.",
                             KEYS(link_keys), EACH(links, link_label)},
    [CONFIG_SECTION_CORE] = {"core", "An SGSN or an MSC. Several of one domain form a pool.",
                             KEYS(core_keys), EACH(cores, core_label)},
    [CONFIG_SECTION_CELL] = {"cell", "One of our cells.", KEYS(cell_keys), EACH(cells, cell_label)},
    [CONFIG_SECTION_NEIGHBOUR] = {"neighbour", "A node that UEs move to and from.",
                                  KEYS(neighbour_keys), EACH(neighbours, neighbour_label)},
    [CONFIG_SECTION_USER_PLANE] = {"user-plane", "GTP-U, RTP and PDCP.", KEYS(user_plane_keys),
                                   AT(user_plane)},
    [CONFIG_SECTION_RADIO] = {"radio", "Where layer 2 connects.", KEYS(radio_keys), AT(radio)},
    [CONFIG_SECTION_OAM] = {"oam", "Operation and monitoring.", KEYS(oam_keys), AT(oam)},
    [CONFIG_SECTION_SECURITY] = {"security", "What the core network may choose from.",
                                 KEYS(security_keys), AT(security)},
    [CONFIG_SECTION_TIMERS] = {"timers", "What each timer limits, and what follows its expiry.",
                               KEYS(timer_keys)},
    [CONFIG_SECTION_LIMITS] = {"limits", "Past a limit new work is refused, and calls go on.",
                               KEYS(limit_keys), AT(limits)},
};
/* clang-format on */

_Static_assert(TIMER_KINDS <= CONFIG_MAX_SECTION_KEYS, "raise CONFIG_MAX_SECTION_KEYS");

unsigned config_section_count(const struct config *config, enum config_section_kind kind)
{
    switch (kind) {
    case CONFIG_SECTION_LINK:
        return config->link_count;
    case CONFIG_SECTION_CORE:
        return config->core_count;
    case CONFIG_SECTION_CELL:
        return config->cell_count;
    case CONFIG_SECTION_NEIGHBOUR:
        return config->neighbour_count;
    default:
        return 1;
    }
}

void config_section_set_count(struct config *config, enum config_section_kind kind, unsigned count)
{
    if (kind == CONFIG_SECTION_LINK)
        config->link_count = (uint8_t)count;
    else if (kind == CONFIG_SECTION_CORE)
        config->core_count = (uint8_t)count;
    else if (kind == CONFIG_SECTION_CELL)
        config->cell_count = (uint16_t)count;
    else if (kind == CONFIG_SECTION_NEIGHBOUR)
        config->neighbour_count = (uint8_t)count;
}
