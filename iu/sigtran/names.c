#include "iu/sigtran/sigtran.h"

#define NAME_IN(names, value)                                                                      \
    ((size_t)(value) < sizeof(names) / sizeof(*(names)) ? (names)[value] : "unknown")

const char *sigtran_role_name(enum sigtran_role role)
{
    static const char *const names[] = {
        [SIGTRAN_ASP] = "asp",
        [SIGTRAN_IPSP_CLIENT] = "ipsp-client",
        [SIGTRAN_IPSP_SERVER] = "ipsp-server",
    };
    return NAME_IN(names, role);
}

const char *sigtran_link_state_name(enum sigtran_link_state state)
{
    static const char *const names[] = {
        [SIGTRAN_LINK_DOWN] = "down",
        [SIGTRAN_LINK_ASP_DOWN] = "asp-down",
        [SIGTRAN_LINK_ASP_INACTIVE] = "asp-inactive",
        [SIGTRAN_LINK_ACTIVE] = "active",
    };
    return NAME_IN(names, state);
}

const char *sigtran_release_reason_name(enum sigtran_release_reason reason)
{
    static const char *const names[] = {
        [SIGTRAN_RELEASED_BY_PEER] = "released by the peer",
        [SIGTRAN_RELEASED_REFUSED] = "refused by the peer",
        [SIGTRAN_RELEASED_CONNECT_TIMEOUT] = "not confirmed in time",
        [SIGTRAN_RELEASED_INACTIVITY] = "the peer fell silent",
        [SIGTRAN_RELEASED_UNREACHABLE] = "the peer is unreachable",
        [SIGTRAN_RELEASED_PROTOCOL_ERROR] = "SCCP protocol error",
        [SIGTRAN_RELEASED_OVERLOAD] = "over the reassembly limit",
    };
    return NAME_IN(names, reason);
}

const char *sigtran_error_name(enum sigtran_error error)
{
    static const char *const names[SIGTRAN_ERROR_COUNT] = {
        [SIGTRAN_ERROR_M3UA_MALFORMED] = "m3ua_malformed",
        [SIGTRAN_ERROR_M3UA_UNSUPPORTED] = "m3ua_unsupported",
        [SIGTRAN_ERROR_M3UA_UNEXPECTED] = "m3ua_unexpected",
        [SIGTRAN_ERROR_M3UA_PEER_ERROR] = "m3ua_peer_error",
        [SIGTRAN_ERROR_ROUTING_CONTEXT] = "routing_context",
        [SIGTRAN_ERROR_HEARTBEAT_TIMEOUT] = "heartbeat_timeout",
        [SIGTRAN_ERROR_CONGESTION] = "congestion",
        [SIGTRAN_ERROR_USER_PART_UNAVAILABLE] = "user_part_unavailable",
        [SIGTRAN_ERROR_WRONG_DESTINATION] = "wrong_destination",
        [SIGTRAN_ERROR_UNKNOWN_ORIGIN] = "unknown_origin",
        [SIGTRAN_ERROR_SCCP_MALFORMED] = "sccp_malformed",
        [SIGTRAN_ERROR_SCCP_UNEXPECTED] = "sccp_unexpected",
        [SIGTRAN_ERROR_UNKNOWN_SUBSYSTEM] = "unknown_subsystem",
        [SIGTRAN_ERROR_UNKNOWN_REFERENCE] = "unknown_reference",
        [SIGTRAN_ERROR_WRONG_SOURCE] = "wrong_source",
        [SIGTRAN_ERROR_UNITDATA_RETURNED] = "unitdata_returned",
        [SIGTRAN_ERROR_REASSEMBLY] = "reassembly",
        [SIGTRAN_ERROR_CONNECTION_LIMIT] = "connection_limit",
        [SIGTRAN_ERROR_BUFFER_LIMIT] = "buffer_limit",
        [SIGTRAN_ERROR_REPLY_LIMIT] = "reply_limit",
        [SIGTRAN_ERROR_RELEASE_TIMEOUT] = "release_timeout",
    };
    return NAME_IN(names, error);
}
