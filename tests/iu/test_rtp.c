#include "iu/rtp.h"

#include "tests/support/damage.h"
#include "tests/support/dissection.h"
#include "tests/support/unit.h"

static uint8_t pdu[64];
static struct rtp_packet packet;

static const struct rtp_packet sample = {
    .marker = true, .payload_type = 96, .sn = 65535, .timestamp = 320, .ssrc = 0xfedcba98};

static bool decode(const char *hex)
{
    return rtp_decode(pdu, unhex(hex, pdu, sizeof(pdu)), &packet);
}

static bool read_fully(const uint8_t *octets, size_t length)
{
    struct rtp_packet read;
    if (!rtp_decode(octets, length, &read))
        return false;
    assert_true(read.payload_length <= length - RTP_HEADER_LENGTH);
    assert_true(read.payload + read.payload_length <= octets + length);
    return true;
}

TEST(the_header_round_trips)
{
    assert_true(rtp_decode(pdu, rtp_encode_header(&sample, pdu) + 3, &packet));
    assert_true(packet.marker);
    assert_int_equal(packet.payload_type, sample.payload_type);
    assert_int_equal(packet.sn, sample.sn);
    assert_int_equal(packet.timestamp, sample.timestamp);
    assert_int_equal(packet.ssrc, sample.ssrc);
    assert_int_equal(packet.payload_length, 3);
}

TEST(sources_extension_and_padding_are_not_payload)
{
    size_t length = unhex("b1600001 00000002 00000003 11111111 bede0001 22222222 cafe 000003", pdu,
                          sizeof(pdu));
    assert_true(rtp_decode(pdu, length, &packet));
    assert_int_equal(packet.payload_length, 2);
    assert_memory_equal(packet.payload, "\xca\xfe", 2);
    assert_int_equal(damage_truncate(pdu, length, read_fully), 0);
    damage_flip_bits(pdu, length, read_fully);
}

TEST(other_datagrams_are_refused)
{
    assert_false(decode("40600001 00000002 00000003"));    /* version 1 */
    assert_false(decode("80c80006 00000002 00000003"));    /* an RTCP sender report */
    assert_false(decode("a0600001 00000002 00000003 00")); /* padding of no length */
    assert_false(decode("a0600001 00000002 00000003 02"));
}

TEST(tshark_reads_what_we_send)
{
    static struct dissection tshark;
    dissection_begin(&tshark);
    dissection_add(&tshark, pdu, rtp_encode_header(&sample, pdu));
    dissection_run(&tshark, "rtp");
    dissection_expect(&tshark, "Marker: True");
    dissection_expect(&tshark, "(96)");
    dissection_expect(&tshark, "Sequence number: 65535");
    dissection_expect(&tshark, "Timestamp: 320");
    dissection_expect(&tshark, "0xfedcba98");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_header_round_trips),
        cmocka_unit_test(sources_extension_and_padding_are_not_payload),
        cmocka_unit_test(other_datagrams_are_refused),
        cmocka_unit_test(tshark_reads_what_we_send),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
