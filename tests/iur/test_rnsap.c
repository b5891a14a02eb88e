/* Good messages: round trips, and what two readers that we did not write make of them. */
#include "iur/rnsap.h"

#include <string.h>

#include "iu/ranap/ranap.h"
#include "iur/inspect.h"
#include "tests/support/damage.h"
#include "tests/support/dissection.h"
#include "tests/support/unit.h"
#include "tests/support/vectors.h"

#define PDU_MAX 8192
#define PLMN                                                                                       \
    {                                                                                              \
        {                                                                                          \
            0x00, 0xf1, 0x10                                                                       \
        }                                                                                          \
    }

/* RANAP Relocation Information with no IEs, a URA Update, and an RRC Connection Release. */
static const uint8_t ranap_pdu[] = {0x00, 0x1c, 0x40, 0x03, 0x00, 0x00, 0x00};
static const uint8_t ura_update[] = {0x40, 0x02, 0x00, 0x05, 0x40};
static const uint8_t connection_release[] = {0x20, 0x00, 0x40, 0x00, 0xa8, 0x00};

static const struct sample {
    struct rnsap_message message;
    const char *shown[16]; /* by tshark, in this order */
} samples[] = {
    {{RNSAP_RADIO_LINK_SETUP_REQUEST, 127,
      .radio_link_setup_request =
          {.srnc_id = 4095,
           .s_rnti = RNSAP_MAX_RNTI,
           .has_d_rnti = true,
           .d_rnti = 70000,
           .ul_scrambling_code = 0xffffff,
           .dchs = {2, {31, 1}},
           .link = {31, 65535, {1, {{31, true, 0x13880000, {4, {192, 0, 2, 1}}}}}},
           .imsi = "001010000000001"}},
     {"shortTransActionId: 127", "RNC-ID: 4095", "S-RNTI: 1048575", "D-RNTI: 70000",
      "ul-ScramblingCodeNumber: 16777215", "innerLoopDLPCStatus: active", "dCH-ID: 31",
      "transportBlockSize: 148", "TrafficClass: interactive", "dCH-ID: 1", "rL-ID: 31",
      "c-ID: 65535", "bindingID: 13880000", "350001c0000201", "imsi: 00010100000000f1"}},
    {{RNSAP_RADIO_LINK_SETUP_RESPONSE, 128,
      .radio_link_setup_response =
          {.has_d_rnti = true,
           .d_rnti = 5,
           .has_ps_domain = true,
           .ps_domain = {{PLMN, 258}, 3},
           .has_cs_domain = true,
           .cs_domain = {PLMN, 259},
           .link = {.rl_id = 1,
                    .rl_set_id = 2,
                    .sai = {PLMN, 260, 261},
                    .has_ura = true,
                    .ura = {.ura_id = 9},
                    .has_primary_scrambling_code = true,
                    .primary_scrambling_code = 511,
                    .bearers = {2,
                                {{31, true, 0x13880000, {16, {0x20, 0x01, 0x0d, 0xb8, [15] = 1}}},
                                 {.dch_id = 1}}}}}},
     {"longTransActionId: 128", "D-RNTI: 5", "lAC: 258", "rAC: 3", "lAC: 259", "rL-ID: 1",
      "rL-Set-ID: 2", "uRA-ID: 9", "sAC: 261", "dCH-ID: 31", "35000020010db8", "dCH-ID: 1",
      "primaryScramblingCode: 511", "primaryCPICH-Power: 330", "sRB-Delay: 0"}},
    {{RNSAP_RADIO_LINK_SETUP_FAILURE, RNSAP_MAX_TRANSACTION_ID,
      .radio_link_setup_failure.reason = {RNSAP_CAUSE_UNKNOWN_C_ID, true, 4}},
     {"longTransActionId: 32767", "rLSpecificCause", "rL-ID: 4", "unknown-C-ID"}},
    {{RNSAP_RADIO_LINK_SETUP_FAILURE,
      .radio_link_setup_failure = {.has_d_rnti = true,
                                   .d_rnti = 6,
                                   .reason.cause = RNSAP_CAUSE_OM_INTERVENTION}},
     {"D-RNTI: 6", "generalCause", "om-intervention"}},
    {{RNSAP_RADIO_LINK_DELETION_REQUEST,
      .radio_link_deletion_request.links = {.count = 2, .items = {{.id = 3}, {.id = 31}}}},
     {"rL-ID: 3", "rL-ID: 31"}},
    {{.type = RNSAP_RADIO_LINK_DELETION_RESPONSE}, {"0 items"}},
    {{RNSAP_RADIO_LINK_FAILURE_INDICATION,
      .radio_link_failure_indication.links = {false,
                                              1,
                                              {{7, RNSAP_CAUSE_SYNCHRONISATION_FAILURE}}}},
     {"rL-ID: 7", "synchronisation-failure"}},
    {{RNSAP_RADIO_LINK_FAILURE_INDICATION,
      .radio_link_failure_indication.links = {true,
                                              1,
                                              {{8, RNSAP_CAUSE_TRANSPORT_RESOURCE_UNAVAILABLE}}}},
     {"rL-Set-ID: 8", "transport-resource-unavailable"}},
    {{RNSAP_RADIO_LINK_RESTORE_INDICATION,
      .radio_link_restore_indication.links = {false, 1, {{.id = 9}}}},
     {"rL-ID: 9"}},
    {{RNSAP_RADIO_LINK_RESTORE_INDICATION,
      .radio_link_restore_indication.links = {true, 1, {{.id = 10}}}},
     {"rL-Set-ID: 10"}},
    {{RNSAP_RELOCATION_COMMIT, .relocation_commit = {true, 4660, {ranap_pdu, sizeof(ranap_pdu)}}},
     {"D-RNTI: 4660", "id-RANAP-Relocation (28)"}},
    {{.type = RNSAP_RELOCATION_COMMIT}, {"0 items"}},
    {{RNSAP_UPLINK_SIGNALLING_TRANSFER,
      .uplink_signalling_transfer = {.uc_id = {2, 21},
                                     .sai = {PLMN, 2, 1},
                                     .c_rnti = 17,
                                     .s_rnti = 42,
                                     .has_d_rnti = true,
                                     .d_rnti = 43,
                                     .propagation_delay = 3,
                                     .sttd_supported = true,
                                     .l3_information = {ura_update, sizeof(ura_update)},
                                     .has_ps_domain = true,
                                     .ps_domain = {{PLMN, 2}, 7},
                                     .has_cs_domain = true,
                                     .cs_domain = {PLMN, 8},
                                     .has_ura = true,
                                     .ura = {300, true, 2, {11, 4095}}}},
     {"rNC-ID: 2", "c-ID: 21", "C-RNTI: 17", "S-RNTI: 42", "D-RNTI: 43", "PropagationDelay: 3",
      "sTTD-Supported", "Mode1-not-Supported", "uraUpdate", "rAC: 7", "lAC: 8", "uRA-ID: 300",
      "multiple-URAs-exist", "rNC-ID: 4095"}},
    {{RNSAP_DOWNLINK_SIGNALLING_TRANSFER,
      .downlink_signalling_transfer =
          {21, 43, {connection_release, sizeof(connection_release)}, true}},
     {"C-ID: 21", "D-RNTI: 43", "rrcConnectionRelease", ": release-D-RNTI"}},
    {{RNSAP_COMMON_RESOURCES_RELEASE, .common_resources_release.d_rnti = 44}, {"D-RNTI: 44"}},
    {{RNSAP_PAGING_REQUEST, .paging_request = {{true, 300},
                                               1,
                                               42,
                                               "00101000000001",
                                               9,
                                               true,
                                               {RANAP_PAGING_HIGH_PRIORITY_SIGNALLING,
                                                RNSAP_DOMAIN_PS, RNSAP_RECORD_P_TMSI}}},
     {"uRA-ID: 300", "RNC-ID: 1", "S-RNTI: 42", "IMSI: 00010100000010", "Coefficient: 9",
      "high-priority-signalling", "ps-domain", "p-tmsi"}},
    {{RNSAP_PAGING_REQUEST,
      .paging_request = {.area.id = 21, .imsi = "001010000000001", .drx_coefficient = 3}},
     {"c-ID: 21", "Coefficient: 3"}},
    {{RNSAP_ERROR_INDICATION,
      .error_indication = {RNSAP_CAUSE_UNKNOWN_RNTI,
                           true,
                           {true,
                            19,
                            RNSAP_MODE_FDD,
                            true,
                            PER_SUCCESSFUL_OUTCOME,
                            true,
                            PER_NOTIFY,
                            true,
                            200,
                            1,
                            {{PER_REJECT, PER_MISSING, 123, true, 0, 1, {{118, 1}}}}},
                           true,
                           42,
                           true,
                           43}},
     {"unknown-RNTI", "id-radioLinkSetup", "ddMode: fdd", "successful-outcome", "notify",
      "longTransActionId: 200", "iECriticality: reject", "(123)", "MessageStructure", "(118)",
      "TypeOfError: missing", "S-RNTI: 42", "D-RNTI: 43"}},
};

#define SAMPLE_COUNT (sizeof(samples) / sizeof(*samples))

static uint8_t pdu[PDU_MAX];

static size_t encode(const struct rnsap_message *message)
{
    return rnsap_encode(message, pdu, sizeof(pdu));
}

/* Both ways back to octets: by the plain struct, and by the inspector. */
static enum rnsap_message_type assert_reencodes(size_t length)
{
    PER_ARENA(arena);
    struct rnsap_decoded in;
    uint8_t again[PDU_MAX];
    assert_int_equal(rnsap_decode(pdu, length, &arena, &in), PER_PROCEED);
    assert_true(rnsap_is_complete(&in));
    assert_int_equal(rnsap_encode(&in.message, again, sizeof(again)), length);
    assert_memory_equal(again, pdu, length);

    memset(again, 0, length);
    struct rnsap_inspection inspection = {.reencoded = again, .reencoded_capacity = sizeof(again)};
    assert_true(rnsap_inspect(pdu, length, &inspection));
    assert_int_equal(inspection.reencoded_length, length);
    assert_memory_equal(again, pdu, length);
    assert_string_equal(inspection.message_name, rnsap_message_name(in.message.type));
    return in.message.type;
}

/* Whatever arrives, the answer that its verdict asks for can be sent. */
static bool is_acted_on(const uint8_t *octets, size_t length)
{
    PER_ARENA(arena);
    struct rnsap_decoded in;
    struct rnsap_message reply;
    uint8_t out[PDU_MAX];
    enum per_verdict verdict = rnsap_decode(octets, length, &arena, &in);
    if (verdict == PER_REFUSE || verdict == PER_ERROR_INDICATION ||
        verdict == PER_PROCEED_AND_REPORT) {
        (verdict == PER_REFUSE ? rnsap_refusal_for : rnsap_error_indication_for)(&in, &reply);
        assert_true(rnsap_encode(&reply, out, sizeof(out)) > 0);
    }
    struct rnsap_inspection inspection = {.reencoded = out, .reencoded_capacity = sizeof(out)};
    bool readable = rnsap_inspect(octets, length, &inspection);
    assert_true(readable || verdict != PER_PROCEED);
    return verdict == PER_PROCEED || verdict == PER_PROCEED_AND_REPORT;
}

TEST(every_message_round_trips)
{
    unsigned types_seen = 1 << RNSAP_UNKNOWN_MESSAGE;
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        enum rnsap_message_type type = samples[i].message.type;
        size_t length = encode(&samples[i].message);
        assert_int_equal(assert_reencodes(length), type);
        assert_int_equal(rnsap_peek_type(pdu, length), type);
        assert_int_equal(rnsap_message_from_name(rnsap_message_name(type)), type);
        assert_int_equal(rnsap_encode(&samples[i].message, pdu, length - 1), 0);
        types_seen |= 1u << type;
    }
    assert_int_equal(types_seen, (1u << RNSAP_MESSAGE_TYPE_COUNT) - 1);
}

TEST(tshark_reads_every_message)
{
    static struct dissection tshark;
    dissection_begin(&tshark);
    for (size_t i = 0; i < SAMPLE_COUNT; i++)
        dissection_add(&tshark, pdu, encode(&samples[i].message));
    dissection_run(&tshark, "rnsap");
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        dissection_expect(&tshark, "RNSAP-PDU:");
        const char *start = tshark.place;
        dissection_expect(&tshark, rnsap_message_name(samples[i].message.type));
        tshark.place = start;
        for (const char *const *shown = samples[i].shown; *shown; shown++)
            dissection_expect(&tshark, *shown);
    }
}

TEST(damaged_messages_do_no_harm)
{
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        size_t length = encode(&samples[i].message);
        assert_int_equal(damage_truncate(pdu, length, is_acted_on), 0);
        assert_true(damage_flip_bits(pdu, length, is_acted_on) < length * 8);
    }
}

TEST(values_out_of_range_are_not_sent)
{
    static const struct rnsap_message bad[] = {
        {.type = RNSAP_UNKNOWN_MESSAGE},
        {.type = RNSAP_MESSAGE_TYPE_COUNT},
        {.type = RNSAP_RELOCATION_COMMIT, .transaction_id = RNSAP_MAX_TRANSACTION_ID + 1},
        {RNSAP_COMMON_RESOURCES_RELEASE, .common_resources_release.d_rnti = RNSAP_MAX_RNTI + 1},
        {.type = RNSAP_RADIO_LINK_SETUP_REQUEST},
        {RNSAP_RADIO_LINK_SETUP_REQUEST, .radio_link_setup_request.dchs.count = RNSAP_MAX_DCHS + 1},
        {.type = RNSAP_RADIO_LINK_SETUP_RESPONSE},
        {.type = RNSAP_RADIO_LINK_SETUP_FAILURE},
        {.type = RNSAP_RADIO_LINK_DELETION_REQUEST},
        {RNSAP_RADIO_LINK_DELETION_REQUEST,
         .radio_link_deletion_request.links.count = RNSAP_MAX_LINKS + 1},
        {RNSAP_PAGING_REQUEST, .paging_request = {.imsi = "00101x", .drx_coefficient = 3}},
        {RNSAP_PAGING_REQUEST, .paging_request = {.imsi = "0010", .drx_coefficient = 3}},
    };
    for (size_t i = 0; i < sizeof(bad) / sizeof(*bad); i++)
        assert_int_equal(encode(&bad[i]), 0);
}

TEST(a_request_may_name_every_dch)
{
    struct rnsap_message message = samples[0].message;
    message.radio_link_setup_request.dchs.count = RNSAP_MAX_DCHS;
    assert_reencodes(encode(&message));
}

/* From 16384 bits on, a length is sent in fragments. */
TEST(long_relocation_information_survives_fragmentation)
{
    static uint8_t information[5000];
    for (size_t i = 0; i < sizeof(information); i++)
        information[i] = (uint8_t)(i % 251);
    static const size_t lengths[] = {2047, 2048, 2049, sizeof(information)};
    for (size_t i = 0; i < sizeof(lengths) / sizeof(*lengths); i++) {
        PER_ARENA(arena);
        struct rnsap_decoded in;
        size_t length = encode(&(struct rnsap_message){
            RNSAP_RELOCATION_COMMIT,
            .relocation_commit.relocation_information = {information, lengths[i]}});
        assert_int_equal(rnsap_decode(pdu, length, &arena, &in), PER_PROCEED);
        struct per_octets read = in.message.relocation_commit.relocation_information;
        assert_int_equal(read.length, lengths[i]);
        assert_memory_equal(read.data, information, lengths[i]);
    }
}

static void print_l3(struct rnsap_inspection *inspection, bool uplink, struct per_octets message,
                     unsigned indent)
{
    fprintf(inspection->fields, "%*s%s of %zu\n", (int)indent, "", uplink ? "up" : "down",
            message.length);
}

TEST(inspection_shows_what_a_message_carries)
{
    static char text[32768];
    struct rnsap_inspection inspection = {.fields = fmemopen(text, sizeof(text), "w"),
                                          .on_l3_information = print_l3};
    for (size_t i = 0; i < SAMPLE_COUNT; i++)
        assert_true(rnsap_inspect(pdu, encode(&samples[i].message), &inspection));
    fclose(inspection.fields);
    assert_non_null(strstr(text, "D-RNTI (id 21, ignore): 4660\n"));
    assert_non_null(strstr(text, " up of 5\n"));
    assert_non_null(strstr(text, " down of 6\n"));
    assert_null(strstr(text, "unknown IE"));
    assert_null(strstr(text, "not RANAP"));
    const char *outer = strstr(text, "RANAP-RelocationInformation (id 109");
    assert_non_null(outer);
    assert_non_null(strstr(outer + 1, ranap_message_name(RANAP_RELOCATION_INFORMATION)));
}

TEST(names_are_forgiving_and_causes_always_have_one)
{
    assert_int_equal(rnsap_message_from_name("radiolinksetuprequest"),
                     RNSAP_RADIO_LINK_SETUP_REQUEST);
    assert_int_equal(rnsap_message_from_name("RadioLinkSetup"), RNSAP_UNKNOWN_MESSAGE);
    assert_int_equal(rnsap_message_from_name(""), RNSAP_UNKNOWN_MESSAGE);
    assert_string_equal(rnsap_cause_name(RNSAP_CAUSE_UNKNOWN_RNTI), "unknown-rnti");
    assert_string_equal(rnsap_cause_name(RNSAP_CAUSE_RL_ALREADY_ALLOCATED), "rl-already-allocated");
    assert_string_equal(rnsap_cause_name(RNSAP_CAUSE_SEMANTIC_ERROR), "semantic-error");
    assert_string_equal(rnsap_cause_name(RNSAP_CAUSE_RADIO_NETWORK + 100), "radio-network");
    assert_string_equal(rnsap_cause_name(RNSAP_CAUSE_NONE), "none");
}

TEST(the_rows_of_another_encoder_reencode_exactly)
{
    struct vectors vectors;
    size_t rows = 0;
    for (vectors_open(&vectors, "relocation.tsv"); vectors_next(&vectors);) {
        if (strcmp(vectors_cell(&vectors, "protocol"), "rnsap") != 0)
            continue;
        size_t length = unhex(vectors_cell(&vectors, "hex"), pdu, sizeof(pdu));
        const char *name = rnsap_message_name(assert_reencodes(length));
        assert_memory_equal(vectors_cell(&vectors, "name"), name, strlen(name));
        damage_flip_bits(pdu, length, is_acted_on);
        rows++;
    }
    assert_true(rows > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_message_round_trips),
        cmocka_unit_test(tshark_reads_every_message),
        cmocka_unit_test(damaged_messages_do_no_harm),
        cmocka_unit_test(values_out_of_range_are_not_sent),
        cmocka_unit_test(a_request_may_name_every_dch),
        cmocka_unit_test(long_relocation_information_survives_fragmentation),
        cmocka_unit_test(inspection_shows_what_a_message_carries),
        cmocka_unit_test(names_are_forgiving_and_causes_always_have_one),
        cmocka_unit_test(the_rows_of_another_encoder_reencode_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
