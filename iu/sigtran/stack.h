/* What the parts of the signalling stack share. Its users include sigtran.h instead. */
#ifndef IU_SIGTRAN_STACK_H
#define IU_SIGTRAN_STACK_H

#include "iu/sigtran/m3ua.h"
#include "iu/sigtran/sccp.h"
#include "iu/sigtran/sigtran.h"
#include "iu/sigtran/table.h"

#define SIGTRAN_NEVER            UINT64_MAX
#define SIGTRAN_MAX_REASSEMBLIES 64

struct sigtran_link {
    bool in_use;
    bool standby; /* another ASP has taken our traffic over */
    bool awaits_active_ack;
    uint8_t unanswered_beats;
    uint16_t number;
    struct sigtran_link_status status;
    uint64_t ack_deadline_us, beat_deadline_us, audit_deadline_us;
};

struct sigtran_route {
    bool in_use;
    bool removed;    /* kept only until the user has heard of its loss */
    bool prohibited; /* by DUNA */
    bool reachable;
    bool announced; /* the user believes it reachable */
    bool was_lost;  /* since it was announced */
    uint16_t point_code;
    uint16_t link;
    struct sccp_list connections;
};

struct sccp_buffer {
    size_t length, capacity;
    uint8_t octets[];
};

/* One segmented connectionless message on its way in. */
struct sccp_reassembly {
    struct sccp_buffer *buffer; /* NULL if the entry is free */
    uint64_t deadline_us;
    uint32_t reference;
    uint16_t point_code;
    uint8_t calling_ssn;
    uint8_t remaining;
};

struct sigtran {
    struct sigtran_config config;
    struct sigtran_user *user;
    uint64_t now_us;
    unsigned depth; /* of calls that may indicate; only the outermost settles */

    /* No link or reassembly timer is due before this. Those are few, and are then looked over. */
    uint64_t housekeeping_us;

    unsigned links_end, routes_end;
    bool routes_changed;
    struct sigtran_link links[SIGTRAN_MAX_LINKS];
    struct sigtran_route routes[SIGTRAN_MAX_ROUTES];
    uint16_t route_of[SIGTRAN_MAX_POINT_CODE + 1]; /* index plus one */

    struct sccp_table table;
    struct sccp_list in_state[SCCP_STATE_COUNT], idle;
    struct sccp_reassembly reassemblies[SIGTRAN_MAX_REASSEMBLIES];
    uint32_t segmentation_reference;
    size_t buffered_bytes;

    bool errors_changed;
    uint64_t errors[SIGTRAN_ERROR_COUNT], errors_indicated[SIGTRAN_ERROR_COUNT];
    uint64_t reply_window_end_us;
    uint32_t replies_in_window;
};

/* An SCCP message as it arrived. */
struct sccp_arrival {
    uint16_t point_code;
    uint8_t sls;
    struct sccp_message message;
};

/* sigtran.c */

void sigtran_set_time(struct sigtran *stack, uint64_t now_us);
uint64_t sigtran_deadline_after(const struct sigtran *stack, uint64_t duration_us);
/* The deadline of a link or reassembly timer that starts now. */
uint64_t sigtran_start_timer(struct sigtran *stack, uint64_t duration_us);
/* Whether such a timer has expired, which stops it. */
bool sigtran_timer_expired(struct sigtran *stack, uint64_t *deadline_us);
/* Counts now and tells the user later, so it is safe anywhere. */
void sigtran_count(struct sigtran *stack, enum sigtran_error error);
bool sigtran_may_send_error(struct sigtran *stack);
/* Gives the user the indications that were put off: lost connections, reachability, errors. */
void sigtran_settle(struct sigtran *stack);
bool sigtran_serves(const struct sigtran *stack, uint8_t ssn);
/* The local subsystem that a message is for, or 0. */
uint8_t sigtran_called_subsystem(const struct sigtran *stack, const struct sccp_message *message);

/* buffer.c: memory that counts against max_buffered_bytes. */

/* Makes room for `more` octets, creating the buffer if it is NULL. */
bool sccp_buffer_reserve(struct sigtran *stack, struct sccp_buffer **buffer, size_t more);
void sccp_buffer_put(struct sccp_buffer *buffer, const uint8_t *octets, size_t length);
void sccp_buffer_free(struct sigtran *stack, struct sccp_buffer **buffer);

/* asp.c and asp_input.c: the M3UA procedures on one link. */

void m3ua_link_start(struct sigtran *stack, struct sigtran_link *link, uint16_t streams);
void m3ua_link_stop(struct sigtran *stack, struct sigtran_link *link);
void m3ua_link_take_leave(struct sigtran *stack, struct sigtran_link *link);
void m3ua_link_receive(struct sigtran *stack, struct sigtran_link *link, const uint8_t *pdu,
                       size_t length);
void m3ua_link_tick(struct sigtran *stack, struct sigtran_link *link);
void m3ua_link_send_data(struct sigtran *stack, struct sigtran_link *link,
                         const struct m3ua_protocol_data *data);
/* Asks the gateway about one point code. Does nothing unless this is an active ASP. */
void m3ua_link_audit(struct sigtran *stack, struct sigtran_link *link, uint16_t point_code);

/* route.c: between M3UA and SCCP. */

struct sigtran_route *sigtran_route(struct sigtran *stack, uint32_t point_code);
bool sigtran_route_add(struct sigtran *stack, uint16_t point_code, struct sigtran_link *link);
void sigtran_route_remove(struct sigtran *stack, struct sigtran_route *route);
/* The link has become active, or has ceased to be. */
void sigtran_routes_follow_link(struct sigtran *stack, struct sigtran_link *link);
/* `affected` is one entry of an Affected Point Code parameter, with its mask. */
void sigtran_routes_prohibit(struct sigtran *stack, const struct sigtran_link *link,
                             uint32_t affected, bool prohibited);
/* Returns whether any route of the link is prohibited. */
bool sigtran_routes_audit(struct sigtran *stack, struct sigtran_link *link);
void sigtran_routes_announce(struct sigtran *stack);
void sigtran_route_receive(struct sigtran *stack, struct sigtran_link *link,
                           const struct m3ua_protocol_data *data);
/* Drops the message if the point code is unreachable. */
void sigtran_route_send(struct sigtran *stack, uint16_t point_code, uint32_t sls,
                        const struct sccp_message *message);

/* unitdata.c, connection.c and connection_input.c */

void sccp_unitdata_receive(struct sigtran *stack, const struct sccp_arrival *arrival);
void sccp_unitdata_tick(struct sigtran *stack);

void sccp_connection_receive(struct sigtran *stack, const struct sccp_arrival *arrival);
void sccp_connections_tick(struct sigtran *stack);
uint64_t sccp_connections_deadline(const struct sigtran *stack);
/* Takes every connection off a route; sccp_connections_indicate_lost() then tells the user. */
void sccp_connections_lose(struct sigtran *stack, struct sigtran_route *route);
void sccp_connections_indicate_lost(struct sigtran *stack);

#endif
