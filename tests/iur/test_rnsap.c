/* Good messages: round trips, and what two readers that we did not write make of them. */
#include "iur/rnsap.h"

#include <string.h>

#include "iu/ranap/ranap.h"
#include "iur/inspect.h"
#include "tests/iur/samples.h"
#include "tests/support/damage.h"
#include "tests/support/dissection.h"
#include "tests/support/unit.h"
#include "tests/support/vectors.h"

#define PDU_MAX 8192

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
