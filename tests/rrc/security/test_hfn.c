#include "rrc/security/hfn.h"

#include "tests/support/unit.h"

TEST(a_count_splits_by_the_width_of_its_hfn)
{
    assert_int_equal(rrc_count(RRC_HFN_RLC_AM, 0xabcde, 0x123), 0xabcde123);
    assert_int_equal(rrc_count(RRC_HFN_RLC_UM, 1, 0xff), 0xff);
    assert_int_equal(rrc_count_hfn(RRC_HFN_RLC_TM, 0xabcde123), 0xabcde1);
    assert_int_equal(rrc_count_sn(RRC_HFN_RLC_TM, 0xabcde123), 0x23);
    assert_int_equal(rrc_count_hfn(RRC_HFN_INTEGRITY, 0xabcde123), 0xabcde12);
}

TEST(start_fills_the_top_of_an_hfn)
{
    assert_int_equal(rrc_hfn_from_start(RRC_HFN_RLC_AM, 0x80001), 0x80001);
    assert_int_equal(rrc_hfn_from_start(RRC_HFN_RLC_UM, 0x80001), 0x1000020);
    assert_int_equal(rrc_hfn_from_start(RRC_HFN_INTEGRITY, 0x80001), 0x8000100);
}

TEST(start_is_two_past_the_highest_count_and_neither_falls_nor_wraps)
{
    assert_int_equal(rrc_start_from_count(0, 0x00005fff), 7);
    assert_int_equal(rrc_start_from_count(9, 0x00005fff), 9);
    assert_int_equal(rrc_start_from_count(0, 0xffffe000), RRC_START_MAX);
}

TEST(srb2_goes_one_past_its_larger_hfn)
{
    assert_int_equal(rrc_hfn_srb2_after_relocation(3, 8), 9);
    assert_int_equal(rrc_hfn_srb2_after_relocation(8, 3), 9);
    assert_int_equal(rrc_hfn_srb2_after_relocation(0xfffff, 3), 0xfffff);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_count_splits_by_the_width_of_its_hfn),
        cmocka_unit_test(start_fills_the_top_of_an_hfn),
        cmocka_unit_test(start_is_two_past_the_highest_count_and_neither_falls_nor_wraps),
        cmocka_unit_test(srb2_goes_one_past_its_larger_hfn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
