#include "iu/sigtran/m3ua.h"
#include "iu/sigtran/sccp.h"
#include "rnc/io/trace_filter.h"
#include "tests/support/unit.h"

enum {
    US = 101,
    PEER = 1,
    OURS = 0x111,
    THEIRS = 0x222
};

static bool fits(struct oam_trace_subject *subject, bool sent, enum sccp_type type,
                 uint32_t reference, uint32_t peer)
{
    struct sccp_message message = {.type = type, .called = sccp_address_of(US, 142)};
    uint8_t sccp[100], m3ua[200];

    message.number[type == SCCP_CR ? SCCP_SOURCE_REFERENCE : SCCP_DESTINATION_REFERENCE] =
        reference;
    message.number[SCCP_PROTOCOL_CLASS] = 2;
    message.data = (struct sccp_octets){(const uint8_t *)"x", 1};
    const struct m3ua_protocol_data data = {.opc = sent ? US : peer,
                                            .dpc = sent ? peer : US,
                                            .si = M3UA_SI_SCCP,
                                            .payload = sccp,
                                            .length = sccp_encode(&message, sccp, sizeof(sccp))};
    struct m3ua_writer writer = m3ua_begin(m3ua, sizeof(m3ua), M3UA_DATA);

    m3ua_put_protocol_data(&writer, &data);
    return trace_fits_m3ua(subject, sent, m3ua, m3ua_end(&writer));
}

TEST(a_connection_is_followed_to_its_last_message)
{
    struct oam_trace_subject subject = {0};

    trace_subject_update(
        &subject,
        &(struct oam_trace_subject){.connection_count = 1, .connections = {{OURS, THEIRS, PEER}}});
    assert_true(fits(&subject, true, SCCP_CR, OURS, PEER));
    assert_true(fits(&subject, false, SCCP_CR, THEIRS, PEER));
    assert_true(fits(&subject, true, SCCP_DT1, THEIRS, PEER));
    assert_true(fits(&subject, false, SCCP_DT1, OURS, PEER));
    assert_false(fits(&subject, true, SCCP_DT1, OURS, PEER));
    assert_false(fits(&subject, true, SCCP_DT1, THEIRS, PEER + 1));

    trace_subject_update(&subject, &(struct oam_trace_subject){0});
    assert_true(fits(&subject, false, SCCP_RLSD, OURS, PEER));
    assert_true(fits(&subject, true, SCCP_RLC, THEIRS, PEER));
    assert_false(fits(&subject, true, SCCP_DT1, THEIRS, PEER));
}

TEST(a_teid_counts_only_at_its_receiver)
{
    const struct ip_address core = {4, {127, 0, 0, 10}};
    const struct oam_trace_subject subject = {.tunnel_count = 2, .tunnels = {{{0}, 5}, {core, 6}}};
    uint8_t header[8] = {[7] = 5};
    struct datagram datagram = {.to.address = core, .header = header, .header_length = 8};

    assert_true(trace_fits_gtpu(&subject, false, &datagram));
    assert_false(trace_fits_gtpu(&subject, true, &datagram));
    header[7] = 6;
    assert_true(trace_fits_gtpu(&subject, true, &datagram));
    assert_false(trace_fits_gtpu(&subject, false, &datagram));
    datagram.header_length = 7;
    assert_false(trace_fits_gtpu(&subject, true, &datagram));
}

TEST(an_imsi_is_found_in_tbcd)
{
    uint8_t pdu[16];
    const size_t length = unhex("4009 50 00010100000000f1 00", pdu, sizeof(pdu));

    assert_true(trace_names_imsi("001010000000001", pdu, length));
    assert_false(trace_names_imsi("001010000000002", pdu, length));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_connection_is_followed_to_its_last_message),
        cmocka_unit_test(a_teid_counts_only_at_its_receiver),
        cmocka_unit_test(an_imsi_is_found_in_tbcd),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
