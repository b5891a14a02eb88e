#include "iu/gtpu.h"

#include <stdlib.h>
#include <string.h>

#include "tests/support/damage.h"
#include "tests/support/dissection.h"
#include "tests/support/unit.h"
#include "tests/support/vectors.h"

#define PDU_MAX 2048

/* A UDP port, an extension that may be skipped, a PDCP number, and two octets of payload. */
#define CHAINED "37ff0016 00000001 0002 03 40 01086820 02aabbccddeeffc0 01123400 cafe"

static uint8_t pdu[PDU_MAX];
static struct gtpu_packet packet;

static enum gtpu_result decode(const char *hex)
{
    return gtpu_decode(pdu, unhex(hex, pdu, sizeof(pdu)), &packet);
}

static void assert_encoded(const uint8_t *octets, size_t length, const char *hex)
{
    uint8_t expected[PDU_MAX];
    assert_int_equal(length, unhex(hex, expected, sizeof(expected)));
    assert_memory_equal(octets, expected, length);
}

static void assert_reencodes(const uint8_t *octets, size_t length)
{
    uint8_t again[PDU_MAX];
    struct inspection inspection = {.reencoded = again, .capacity = sizeof(again)};
    assert_true(gtpu_inspect(octets, length, &inspection));
    assert_int_equal(inspection.reencoded_length, length);
    assert_memory_equal(again, octets, length);
}

static bool read_fully(const uint8_t *octets, size_t length)
{
    uint8_t again[PDU_MAX];
    struct inspection inspection = {.reencoded = again, .capacity = sizeof(again)};
    if (gtpu_inspect(octets, length, &inspection))
        assert_reencodes(again, inspection.reencoded_length);

    struct gtpu_packet read;
    struct gtpu_error_indication indication;
    if (gtpu_decode(octets, length, &read) != GTPU_OK)
        return false;
    assert_true(read.payload >= octets && read.payload + read.payload_length <= octets + length);
    gtpu_decode_error_indication(&read, &indication);
    return true;
}

TEST(every_mix_of_optional_fields_round_trips)
{
    for (unsigned mix = 0; mix < 16; mix++) {
        struct gtpu_packet sent = {
            .type = GTPU_G_PDU,
            .teid = 0xfedcba98,
            .sn = 65535,
            .n_pdu = 9,
            .pdcp_sn = 0x8001,
            .udp_port = 2152,
            .has_sn = mix & 1,
            .has_n_pdu = mix & 2,
            .has_pdcp_sn = mix & 4,
            .has_udp_port = mix & 8,
            .payload_length = 5,
        };
        size_t header = gtpu_encode_header(&sent, pdu);
        assert_int_equal(header, gtpu_header_length(&sent));
        assert_in_range(header, 8, GTPU_HEADER_MAX);
        assert_int_equal(gtpu_decode(pdu, header + 5, &packet), GTPU_OK);
        assert_int_equal(packet.teid, sent.teid);
        assert_int_equal(packet.has_sn | packet.has_n_pdu << 1 | packet.has_pdcp_sn << 2 |
                             packet.has_udp_port << 3,
                         mix);
        assert_int_equal(packet.sn, sent.has_sn ? sent.sn : 0);
        assert_int_equal(packet.n_pdu, sent.has_n_pdu ? sent.n_pdu : 0);
        assert_int_equal(packet.pdcp_sn, sent.has_pdcp_sn ? sent.pdcp_sn : 0);
        assert_ptr_equal(packet.payload, pdu + header);
        assert_int_equal(packet.payload_length, 5);
        assert_reencodes(pdu, header + 5);
    }
}

TEST(a_payload_too_long_for_the_length_field_is_refused)
{
    struct gtpu_packet sent = {.type = GTPU_G_PDU, .has_sn = true, .payload_length = 65531};
    assert_encoded(pdu, gtpu_encode_header(&sent, pdu), "32ffffff 00000000 00000000");
    sent.payload_length++;
    assert_int_equal(gtpu_encode_header(&sent, pdu), 0);
}

TEST(an_optional_field_counts_only_with_its_flag)
{
    assert_int_equal(decode("31ff0005 00000001 1234 56 c0 99"), GTPU_OK);
    assert_false(packet.has_sn || packet.has_pdcp_sn);
    assert_int_equal(packet.n_pdu, 0x56);
    assert_encoded(packet.payload, packet.payload_length, "99");
}

TEST(an_unknown_extension_is_skipped_unless_it_must_be_understood)
{
    assert_int_equal(decode(CHAINED), GTPU_OK);
    assert_int_equal(packet.udp_port, 2152);
    assert_int_equal(packet.pdcp_sn, 0x1234);
    assert_encoded(packet.payload, packet.payload_length, "cafe");

    assert_int_equal(decode("34ff0008 00000007 00000085 01000100"), GTPU_UNKNOWN_EXTENSION);
    assert_int_equal(packet.unknown_extension, 0x85);
    assert_int_equal(packet.teid, 7);
}

TEST(bad_headers_are_told_apart)
{
    assert_int_equal(decode("50ff0000 00000001"), GTPU_WRONG_VERSION);
    assert_int_equal(decode("20ff0000 00000001"), GTPU_WRONG_VERSION);
    assert_int_equal(decode("30ff0001 00000001"), GTPU_MALFORMED);
    assert_int_equal(decode("32ff0003 00000001 00000000"), GTPU_MALFORMED);
    assert_int_equal(decode("34ff0004 00000001 000000c0"), GTPU_MALFORMED);
    assert_int_equal(decode("34ff0008 00000001 000000c0 00000000"), GTPU_MALFORMED);
    assert_int_equal(decode("34ff0008 00000001 000000c0 02000000 00000000"), GTPU_MALFORMED);
    assert_int_equal(decode("30ff0001 00000001 aabb"), GTPU_OK);
    assert_int_equal(packet.payload_length, 1);
}

TEST(an_error_indication_names_its_tunnel)
{
    static const char *const peers[] = {"192.0.2.1", "2001:db8::1"};
    struct gtpu_error_indication sent = {.teid = 0x80000001};
    struct gtpu_error_indication read;
    assert_int_equal(gtpu_encode_error_indication(&sent, pdu), 0);
    for (size_t i = 0; i < 2; i++) {
        assert_true(ip_address_parse(peers[i], &sent.peer));
        size_t length = gtpu_encode_error_indication(&sent, pdu);
        assert_in_range(length, 1, GTPU_SIGNALLING_MAX);
        assert_int_equal(gtpu_decode(pdu, length, &packet), GTPU_OK);
        assert_true(gtpu_decode_error_indication(&packet, &read));
        assert_int_equal(read.teid, sent.teid);
        assert_true(ip_address_equal(&read.peer, &sent.peer));
        assert_int_equal(damage_truncate(pdu, length, read_fully), 0);
        damage_flip_bits(pdu, length, read_fully);
    }
}

TEST(a_faulty_error_indication_is_refused)
{
    static const char *const faulty[] = {
        "301a0007 00000000 850004c0000201",          /* no TEID */
        "301a000b 00000000 1000000001 850003c00002", /* an address of three octets */
        "301a0007 00000000 1000000001 1100",         /* an IE of unknown length */
        "301a0003 00000000 100000",
    };
    for (size_t i = 0; i < sizeof(faulty) / sizeof(*faulty); i++) {
        struct gtpu_error_indication read;
        assert_int_equal(decode(faulty[i]), GTPU_OK);
        assert_false(gtpu_decode_error_indication(&packet, &read));
    }
}

TEST(inspection_names_the_fields_and_keeps_what_it_does_not_know)
{
    size_t length = unhex(CHAINED, pdu, sizeof(pdu));
    assert_reencodes(pdu, length);
    assert_int_equal(damage_truncate(pdu, length, read_fully), 0);
    damage_flip_bits(pdu, length, read_fully);

    char text[512];
    uint8_t again[PDU_MAX];
    struct inspection inspection = {
        .fields = fmemopen(text, sizeof(text), "w"), .reencoded = again, .capacity = length};
    assert_true(gtpu_inspect(pdu, length, &inspection));
    fclose(inspection.fields);
    assert_string_equal(inspection.message_name, "G-PDU");
    assert_non_null(strstr(text, "pdcp-pdu-number: 4660\n"));

    inspection = (struct inspection){.reencoded = again, .capacity = length - 1};
    assert_false(gtpu_inspect(pdu, length, &inspection));
    assert_non_null(strstr(inspection.error, "limit"));
}

TEST(tshark_reads_what_we_send)
{
    static struct dissection tshark;
    const struct gtpu_packet data = {.type = GTPU_G_PDU,
                                     .teid = 0x01020304,
                                     .has_sn = true,
                                     .sn = 513,
                                     .has_pdcp_sn = true,
                                     .pdcp_sn = 1027};
    struct gtpu_error_indication indication = {.teid = 0x0a0b0c0d};
    assert_true(ip_address_parse("2001:db8::1", &indication.peer));
    dissection_begin(&tshark);
    dissection_add(&tshark, pdu, gtpu_encode_header(&data, pdu));
    dissection_add(&tshark, pdu, gtpu_encode_echo_request(7, pdu));
    dissection_add(&tshark, pdu, gtpu_encode_echo_response(7, pdu));
    dissection_add(&tshark, pdu, gtpu_encode_error_indication(&indication, pdu));
    dissection_add(&tshark, pdu, gtpu_encode_supported_extensions(pdu));
    dissection_add(&tshark, pdu, gtpu_encode_end_marker(5, pdu));
    dissection_run(&tshark, "gtp");

    static const char *const shown[] = {
        "TEID: 0x01020304",
        "Sequence number: 0x0201",
        "PDCP Sequence Number: 1027",
        "Echo request",
        "Sequence number: 0x0007",
        "Echo response",
        "Recovery: 0",
        "Error indication",
        "TEID Data I: 0x0a0b0c0d",
        "2001:db8::1",
        "Supported extension header notification",
        "UDP Port",
        "PDCP PDU",
        "End Marker",
        "TEID: 0x00000005",
    };
    for (size_t i = 0; i < sizeof(shown) / sizeof(*shown); i++)
        dissection_expect(&tshark, shown[i]);
}

TEST(captured_packets_reencode_exactly)
{
    struct vectors vectors;
    size_t rows = 0;
    for (vectors_open(&vectors, "gtpu.tsv"); vectors_next(&vectors); rows++) {
        size_t length = unhex(vectors_cell(&vectors, "hex"), pdu, sizeof(pdu));
        assert_reencodes(pdu, length);
        assert_int_equal(damage_truncate(pdu, length, read_fully), 0);
        damage_flip_bits(pdu, length, read_fully);
    }
    assert_true(rows > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_mix_of_optional_fields_round_trips),
        cmocka_unit_test(a_payload_too_long_for_the_length_field_is_refused),
        cmocka_unit_test(an_optional_field_counts_only_with_its_flag),
        cmocka_unit_test(an_unknown_extension_is_skipped_unless_it_must_be_understood),
        cmocka_unit_test(bad_headers_are_told_apart),
        cmocka_unit_test(an_error_indication_names_its_tunnel),
        cmocka_unit_test(a_faulty_error_indication_is_refused),
        cmocka_unit_test(inspection_names_the_fields_and_keeps_what_it_does_not_know),
        cmocka_unit_test(tshark_reads_what_we_send),
        cmocka_unit_test(captured_packets_reencode_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
