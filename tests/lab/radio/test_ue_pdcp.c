#include <stdlib.h>

#include "tests/support/unit.h"
#include "tools/lab/radio/ue_pdcp.h"

/* SDUs 0 to 4 are with RLC, numbered 65534, 65535, 0, 1 and 2. SDU 5 waits. */
static struct ue_pdcp five_unconfirmed(void)
{
    struct ue_pdcp pdcp = {.has_header = true, .window = 255, .ul_send_sn = 65534};

    for (uint8_t i = 0; i < 6; i++)
        ue_pdcp_submit(&pdcp, &i, 1);
    for (unsigned i = 0; i < 5; i++)
        free(ue_pdcp_next_pdu(&pdcp));
    return pdcp;
}

static void assert_next_pdu(struct ue_pdcp *pdcp, const char *hex)
{
    uint8_t expected[8];
    size_t length = unhex(hex, expected, sizeof(expected));
    struct rlc_sdu *pdu = ue_pdcp_next_pdu(pdcp);

    assert_int_equal(pdu->length, length);
    assert_memory_equal(pdu->data, expected, length);
    free(pdu);
}

static enum ue_pdcp_verdict receive(struct ue_pdcp *pdcp, const char *hex)
{
    uint8_t pdu[8];

    return ue_pdcp_receive(pdcp, pdu, unhex(hex, pdu, sizeof(pdu)), 64).verdict;
}

TEST(resumes_from_pdcp_snu_or_else_synchronises)
{
    static const struct {
        uint16_t snu;
        bool valid;
        const char *first;
        const char *second;
    } cases[] = {
        {65534, true, "00 00", "00 01"},
        {1, true, "00 03", "00 04"},
        {3, true, "00 05", NULL},
        {4, false, "20 fffe 00", "00 01"},
        {65533, false, "20 fffe 00", "00 01"},
    };

    for (size_t i = 0; i < LAB_COUNT(cases); i++) {
        struct ue_pdcp pdcp = five_unconfirmed();

        assert_int_equal(ue_pdcp_relocate(&pdcp, cases[i].snu), cases[i].valid);
        assert_next_pdu(&pdcp, cases[i].first);
        if (cases[i].second)
            assert_next_pdu(&pdcp, cases[i].second);
        ue_pdcp_clear(&pdcp);
    }
}

TEST(an_rlc_reset_gives_up_the_unconfirmed)
{
    struct ue_pdcp pdcp = five_unconfirmed();

    ue_pdcp_resynchronise(&pdcp);
    assert_next_pdu(&pdcp, "20 0003 05");
    ue_pdcp_clear(&pdcp);
}

TEST(a_full_window_holds_the_next_sdu_back)
{
    struct ue_pdcp pdcp = {.has_header = true, .window = 255};

    for (unsigned i = 0; i < 256; i++)
        ue_pdcp_submit(&pdcp, &(uint8_t){(uint8_t)i}, 1);
    for (unsigned i = 0; i < 255; i++)
        free(ue_pdcp_next_pdu(&pdcp));
    assert_null(ue_pdcp_next_pdu(&pdcp));
    ue_pdcp_confirm(&pdcp, 1);
    assert_next_pdu(&pdcp, "00 ff");
    ue_pdcp_clear(&pdcp);
}

TEST(a_bearer_that_is_not_lossless_keeps_no_copy)
{
    struct ue_pdcp pdcp = {.has_header = true};

    ue_pdcp_submit(&pdcp, &(uint8_t){7}, 1);
    assert_next_pdu(&pdcp, "00 07");
    ue_pdcp_resynchronise(&pdcp);
    assert_null(ue_pdcp_next_pdu(&pdcp));
    assert_int_equal(receive(&pdcp, "20 0001 aa"), UE_PDCP_INVALID);
}

TEST(a_seqnum_pdu_sets_the_number_and_repeats_nothing)
{
    struct ue_pdcp pdcp = {.has_header = true, .window = 65535, .dl_receive_sn = 1};

    assert_int_equal(receive(&pdcp, "20 ffff aa"), UE_PDCP_REPEATED);
    assert_int_equal(ue_pdcp_snd(&pdcp), 1);
    assert_int_equal(receive(&pdcp, "00 aa"), UE_PDCP_REPEATED);
    assert_int_equal(receive(&pdcp, "00 aa"), UE_PDCP_DELIVER);
    assert_int_equal(receive(&pdcp, "20 1000 aa"), UE_PDCP_DELIVER);
    assert_int_equal(receive(&pdcp, "01 aa"), UE_PDCP_INVALID);
    assert_int_equal(receive(&pdcp, "60 aa"), UE_PDCP_INVALID);
    assert_int_equal(ue_pdcp_snd(&pdcp), 0x1001);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(resumes_from_pdcp_snu_or_else_synchronises),
        cmocka_unit_test(an_rlc_reset_gives_up_the_unconfirmed),
        cmocka_unit_test(a_full_window_holds_the_next_sdu_back),
        cmocka_unit_test(a_bearer_that_is_not_lossless_keeps_no_copy),
        cmocka_unit_test(a_seqnum_pdu_sets_the_number_and_repeats_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
