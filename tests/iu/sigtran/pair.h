/* Two signalling stacks, A and B, back to back on a virtual clock. */
#ifndef TESTS_IU_SIGTRAN_PAIR_H
#define TESTS_IU_SIGTRAN_PAIR_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "iu/sigtran/inspect.h"
#include "iu/sigtran/m3ua.h"
#include "iu/sigtran/sccp.h"
#include "iu/sigtran/sigtran.h"
#include "tests/support/unit.h"

#define PC_A   0x101
#define PC_B   0x202
#define SECOND UINT64_C(1000000)
#define WIRE   2048

struct node {
    struct sigtran_user user;
    struct sigtran *stack;
    struct sigtran_config config;

    struct packet {
        uint16_t stream;
        size_t length;
        uint8_t octets[512];
    } wire[WIRE]; /* sent and not yet carried */
    unsigned sent, carried;

    char events[512];
    uint32_t connection;
    uint64_t tag;
    unsigned releases;
    uint64_t errors[SIGTRAN_ERROR_COUNT];
    uint8_t data[SIGTRAN_MAX_DATA];
    size_t length;
    bool accepts;
    void (*reaction)(struct node *node); /* runs inside each indication */
};

static struct node a, b;
static uint64_t now;
static uint8_t pattern[SIGTRAN_MAX_DATA + 1];

static inline void note(struct node *node, const char *word, size_t number)
{
    size_t used = strlen(node->events);
    snprintf(node->events + used, sizeof(node->events) - used, "%s%s:%zx", used ? " " : "", word,
             number);
    if (node->reaction)
        node->reaction(node);
}

static inline struct node *keep(struct sigtran_user *user, const uint8_t *data, size_t length)
{
    struct node *node = (struct node *)user;
    node->length = length;
    if (length)
        memcpy(node->data, data, length);
    return node;
}

static void on_send(struct sigtran_user *user, unsigned link, uint16_t stream,
                    const uint8_t *message, size_t length)
{
    (void)link;
    struct node *node = (struct node *)user;
    assert_true(node->sent - node->carried < WIRE);
    struct packet *packet = &node->wire[node->sent++ % WIRE];
    assert_true(length <= sizeof(packet->octets));
    packet->stream = stream;
    packet->length = length;
    memcpy(packet->octets, message, length);
}

static void on_abort(struct sigtran_user *user, unsigned link)
{
    note((struct node *)user, "abort", link);
}

static void on_reachable(struct sigtran_user *user, uint16_t point_code, bool reachable)
{
    note((struct node *)user, reachable ? "reachable" : "unreachable", point_code);
}

static void on_unitdata(struct sigtran_user *user, uint16_t point_code, uint8_t ssn,
                        const uint8_t *data, size_t length)
{
    (void)point_code;
    note(keep(user, data, length), "unitdata", ssn);
}

static void on_request(struct sigtran_user *user, uint32_t connection, uint16_t point_code,
                       uint8_t ssn, const uint8_t *data, size_t length)
{
    (void)point_code, (void)ssn;
    struct node *node = keep(user, data, length);
    node->connection = connection;
    if (node->accepts)
        assert_true(sigtran_accept(node->stack, connection, 0xb, now));
    note(node, "request", length);
}

static void on_confirm(struct sigtran_user *user, uint32_t connection, uint64_t tag)
{
    ((struct node *)user)->connection = connection;
    note((struct node *)user, "confirm", tag);
}

static void on_data(struct sigtran_user *user, uint32_t connection, uint64_t tag,
                    const uint8_t *data, size_t length)
{
    struct node *node = keep(user, data, length);
    node->connection = connection;
    node->tag = tag;
    note(node, "data", length);
}

static void on_released(struct sigtran_user *user, uint32_t connection, uint64_t tag,
                        enum sigtran_release_reason reason)
{
    static const char *const words[] = {"released", "refused", "timeout", "inactive",
                                        "lost",     "error",   "overload"};
    struct node *node = (struct node *)user;
    assert_false(sigtran_set_tag(node->stack, connection, 1));
    node->releases++;
    note(node, words[reason], tag);
}

static void on_error(struct sigtran_user *user, enum sigtran_error error)
{
    ((struct node *)user)->errors[error]++;
}

static inline struct packet *take(struct node *node)
{
    assert_true(node->carried < node->sent);
    return &node->wire[node->carried++ % WIRE];
}

static inline void carry_one(struct node *from)
{
    struct packet packet = *take(from);
    sigtran_receive((from == &a ? &b : &a)->stack, 0, packet.octets, packet.length, now);
}

static inline void carry(void)
{
    while (a.carried < a.sent || b.carried < b.sent)
        carry_one(a.carried < a.sent ? &a : &b);
}

static inline void forget(void)
{
    a.events[0] = b.events[0] = '\0';
    a.carried = a.sent;
    b.carried = b.sent;
}

/* Ticks at the deadlines that the stacks give, and only then. */
static inline void pass_time(uint64_t duration_us, bool connected)
{
    uint64_t end = now + duration_us;
    for (;;) {
        uint64_t at_a = sigtran_next_deadline(a.stack), at_b = sigtran_next_deadline(b.stack);
        uint64_t next = at_a < at_b ? at_a : at_b;
        if (next > end)
            break;
        now = next > now ? next : now;
        sigtran_tick(next == at_a ? a.stack : b.stack, now);
        if (connected)
            carry();
    }
    now = end;
}

static inline void inject(struct node *node, const char *hex)
{
    uint8_t pdu[512];
    sigtran_receive(node->stack, 0, pdu, unhex(hex, pdu, sizeof(pdu)), now);
}

static inline void inject_sccp_octets(struct node *node, uint32_t opc, const uint8_t *sccp,
                                      size_t length)
{
    uint8_t pdu[1024];
    struct m3ua_writer writer = m3ua_begin(pdu, sizeof(pdu), M3UA_DATA);
    m3ua_put_protocol_data(&writer,
                           &(struct m3ua_protocol_data){opc, node->config.point_code, M3UA_SI_SCCP,
                                                        0, 0, 0, sccp, length});
    sigtran_receive(node->stack, 0, pdu, m3ua_end(&writer), now);
}

static inline void inject_sccp(struct node *node, uint32_t opc, const char *hex)
{
    uint8_t sccp[512];
    inject_sccp_octets(node, opc, sccp, unhex(hex, sccp, sizeof(sccp)));
}

static inline void assert_octets(const uint8_t *octets, size_t length, const char *hex)
{
    uint8_t expected[512];
    assert_int_equal(length, unhex(hex, expected, sizeof(expected)));
    assert_memory_equal(octets, expected, length);
}

static inline void expect_m3ua(struct node *node, const char *hex)
{
    const struct packet *packet = take(node);
    assert_octets(packet->octets, packet->length, hex);
}

static inline struct m3ua_protocol_data data_in(const struct packet *packet)
{
    struct m3ua_message message;
    assert_int_equal(m3ua_decode(packet->octets, packet->length, &message), M3UA_OK);
    assert_int_equal(message.type, M3UA_DATA);
    return m3ua_protocol_data(m3ua_find(&message, M3UA_TAG_PROTOCOL_DATA));
}

static inline void expect_sccp(struct node *node, const char *hex)
{
    struct m3ua_protocol_data data = data_in(take(node));
    assert_octets(data.payload, data.length, hex);
}

#define expect_silence(node) assert_int_equal((node)->sent, (node)->carried)

#define expect_events(node, words)                                                                 \
    do {                                                                                           \
        assert_string_equal((node)->events, words);                                                \
        (node)->events[0] = '\0';                                                                  \
    } while (0)

/* A test may change the configurations before it calls create(). */
static int set_up(void **state)
{
    (void)state;
    static const struct sigtran_callbacks callbacks = {on_send,     on_abort,    on_reachable,
                                                       on_unitdata, on_request,  on_confirm,
                                                       on_data,     on_released, on_error};
    now = SECOND;
    for (size_t i = 0; i < sizeof(pattern); i++)
        pattern[i] = (uint8_t)(i % 251);
    memset(&a, 0, sizeof(a));
    memset(&b, 0, sizeof(b));
    a.user.callbacks = b.user.callbacks = &callbacks;
    a.config = sigtran_default_config(PC_A);
    b.config = sigtran_default_config(PC_B);
    a.config.t_beat_us = b.config.t_beat_us = 0;
    b.accepts = true;
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    sigtran_destroy(a.stack);
    sigtran_destroy(b.stack);
    return 0;
}

static inline void create(struct sigtran_link_config at_a, struct sigtran_link_config at_b)
{
    a.stack = sigtran_create(&a.config, &a.user);
    b.stack = sigtran_create(&b.config, &b.user);
    assert_true(sigtran_add_link(a.stack, 0, &at_a) && sigtran_add_link(b.stack, 0, &at_b));
    assert_true(sigtran_add_route(a.stack, PC_B, 0, now));
    assert_true(sigtran_add_route(b.stack, PC_A, 0, now));
    sigtran_link_up(a.stack, 0, 4, now);
    sigtran_link_up(b.stack, 0, 4, now);
}

static inline void create_pair(void)
{
    create((struct sigtran_link_config){.role = SIGTRAN_IPSP_CLIENT},
           (struct sigtran_link_config){.role = SIGTRAN_IPSP_SERVER});
}

static inline void bring_up(void)
{
    create_pair();
    carry();
    expect_events(&a, "reachable:202");
    expect_events(&b, "reachable:101");
}

static inline uint32_t connect_a(size_t length)
{
    return sigtran_connect(a.stack, PC_B, SCCP_SSN_RANAP, 0xa, pattern, length, now);
}

/* The first connection has the reference 1 at both ends. */
static inline void establish(void)
{
    bring_up();
    connect_a(0);
    carry();
    expect_events(&a, "confirm:a");
    expect_events(&b, "request:0");
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

#endif
