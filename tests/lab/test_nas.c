#include <string.h>

#include "tests/support/damage.h"
#include "tests/support/unit.h"
#include "tools/lab/nas.h"

#define AREA .rai = {{0x00, 0xf1, 0x10}, 1, 2}

/* Wireshark reads each of these, as the message that it is meant to be, with no warning. */
static const struct {
    struct nas_message message;
    const char *hex;
} samples[] = {
    {{.type = NAS_ATTACH_REQUEST, .imsi = "001010000000001", AREA},
     "080102e5e0710a0008091010000000001000f1100001020512d3430600"},
    {{.type = NAS_ATTACH_ACCEPT, .p_tmsi = 0xc0400001, AREA},
     "080201494400f1100001021805f4c0400001"},
    {{.type = NAS_ATTACH_COMPLETE}, "0803"},
    {{.type = NAS_SERVICE_REQUEST, .p_tmsi = 0xc0400001, .service = NAS_SERVICE_DATA},
     "080c1005f4c0400001"},
    {{.type = NAS_RAU_REQUEST, .p_tmsi = 0xc0400001, AREA},
     "08080000f1100001020512d34306001805f4c0400001"},
    {{.type = NAS_RAU_ACCEPT, .p_tmsi = 0xc0400001, AREA}, "0809004900f1100001021805f4c0400001"},
    {{.type = NAS_RAU_COMPLETE}, "080a"},
    {{.type = NAS_GMM_INFORMATION, .number = 1234}, "08214509900031003200330034"},
    {{.type = NAS_ACTIVATE_PDP_REQUEST, .nsapi = 5}, "0a4105000b0000000000000000000000020121"},
    {{.type = NAS_ACTIVATE_PDP_ACCEPT, .nsapi = 14, .pdp_address = {10, 0, 0, 1}},
     "fa8942000b23921f7396fefe7403ffff042b0601210a000001"},
    {{.type = NAS_DEACTIVATE_PDP_REQUEST, .nsapi = 5}, "0a4624"},
    {{.type = NAS_DEACTIVATE_PDP_ACCEPT, .nsapi = 14}, "fa8947"},
    {{.type = NAS_CM_SERVICE_REQUEST, .imsi = "001010000000001"},
     "052401035359a6080910100000000010"},
    {{.type = NAS_CM_SERVICE_ACCEPT}, "0521"},
    {{.type = NAS_PAGING_RESPONSE, .imsi = "00101000000001"}, "062700035359a60801101000000000f1"},
    {{.type = NAS_MM_INFORMATION, .number = 1234}, "05324509900031003200330034"},
    {{.type = NAS_IDENTITY_REQUEST, .identity = NAS_IDENTITY_IMEI}, "081502"},
    {{.type = NAS_IDENTITY_RESPONSE, .identity = NAS_IDENTITY_IMSI, .imsi = "001010000000001"},
     "0816080910100000000010"},
    {{.type = NAS_AUTHENTICATION_REQUEST, .reference = 9, .challenge = {{1}, {2}}},
     "08120090210100000000000000000000000000000080281002000000000000000000000000000000"},
    {{.type = NAS_AUTHENTICATION_RESPONSE,
      .reference = 9,
      .identity = NAS_IDENTITY_IMEISV,
      .res = {1, 2, 3, 4, 5}},
     "081309220102030423090310000000000000f0290c050000000000000000000000"},
};

static bool reads(const uint8_t *pdu, size_t length)
{
    struct nas_message message;

    return nas_decode(pdu, length, &message);
}

TEST(each_message_has_its_known_octets)
{
    assert_int_equal(sizeof(samples) / sizeof(samples[0]), NAS_TYPE_COUNT);
    for (size_t i = 0; i < NAS_TYPE_COUNT; i++) {
        const struct nas_message *sent = &samples[i].message;
        uint8_t expected[NAS_MAX_OCTETS], pdu[NAS_MAX_OCTETS];
        size_t length = unhex(samples[i].hex, expected, sizeof(expected));
        struct nas_message got;

        assert_int_equal(nas_encode(sent, pdu), length);
        assert_memory_equal(pdu, expected, length);
        assert_true(nas_decode(expected, length, &got));
        assert_int_equal(got.type, sent->type);
        assert_string_equal(got.imsi, sent->imsi);
        assert_int_equal(got.p_tmsi, sent->p_tmsi);
        assert_int_equal(got.rai.lac, sent->rai.lac);
        assert_int_equal(got.rai.rac, sent->rai.rac);
        assert_int_equal(got.service, sent->service);
        assert_int_equal(got.nsapi, sent->nsapi);
        assert_int_equal(got.number, sent->number);
        assert_int_equal(got.identity, sent->identity);
        assert_int_equal(got.reference, sent->reference);
        assert_memory_equal(&got.challenge, &sent->challenge, sizeof(got.challenge));
        assert_memory_equal(got.res, sent->res, sizeof(got.res));
        assert_memory_equal(got.pdp_address, sent->pdp_address, sizeof(got.pdp_address));
        damage_truncate(pdu, length, reads);
        damage_flip_bits(pdu, length, reads);
    }
}

TEST(a_message_that_is_cut_short_is_refused)
{
    uint8_t pdu[NAS_MAX_OCTETS];

    assert_int_equal(damage_truncate(pdu, nas_encode(&samples[0].message, pdu), reads), 0);
}

TEST(bad_values_are_not_encoded)
{
    uint8_t pdu[NAS_MAX_OCTETS];

    assert_int_equal(nas_encode(&(struct nas_message){.type = NAS_ATTACH_REQUEST}, pdu), 0);
    assert_int_equal(
        nas_encode(&(struct nas_message){.type = NAS_ATTACH_REQUEST, .imsi = "00x01"}, pdu), 0);
    assert_int_equal(
        nas_encode(&(struct nas_message){.type = NAS_ACTIVATE_PDP_REQUEST, .nsapi = 4}, pdu), 0);
}

TEST(a_p_tmsi_holds_the_nri_from_bit_23_down)
{
    assert_int_equal(nas_p_tmsi(2, 4, 1), 0xc0200001);
    assert_int_equal(nas_p_tmsi(0x3ff, 10, 0), 0xc0ffc000);
    assert_int_equal(nas_p_tmsi(7, 0, 0), 0xc0000000);
    assert_int_equal(nas_p_tmsi_serial(nas_p_tmsi(0x3ff, 10, 1000000)), 1000000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_message_has_its_known_octets),
        cmocka_unit_test(a_message_that_is_cut_short_is_refused),
        cmocka_unit_test(bad_values_are_not_encoded),
        cmocka_unit_test(a_p_tmsi_holds_the_nri_from_bit_23_down),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
