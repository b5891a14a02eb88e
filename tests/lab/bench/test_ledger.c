#include "tests/support/unit.h"
#include "tools/lab/bench/ledger.h"

#define UE      7
#define LENGTH  100
#define PACKETS 3

static struct bench_ledger ledger;
static struct bench_flow flow;
static uint8_t packets[PACKETS][LENGTH];

static void send_all(void)
{
    ledger = (struct bench_ledger){0};
    flow = (struct bench_flow){0};
    for (size_t i = 0; i < PACKETS; i++)
        bench_ledger_issue(&ledger, &flow, UE, packets[i], LENGTH);
}

static bool is_clean_after(const char *arrivals, uint32_t at_ue, size_t length)
{
    for (; *arrivals; arrivals++)
        bench_ledger_arrive(&ledger, &flow, at_ue, packets[*arrivals - '0'], length);
    return bench_ledger_is_clean(&ledger);
}

static void only_each_once_and_in_order_is_clean(void **state)
{
    static const char *const faulty[] = {"", "01", "02", "021", "0112", "0122"};

    (void)state;
    send_all();
    assert_true(is_clean_after("012", UE, LENGTH));
    for (size_t i = 0; i < LAB_COUNT(faulty); i++) {
        send_all();
        assert_false(is_clean_after(faulty[i], UE, LENGTH));
    }
}

static void a_misrouted_short_or_damaged_packet_is_a_fault(void **state)
{
    (void)state;
    send_all();
    assert_false(is_clean_after("012", UE + 1, LENGTH));
    send_all();
    assert_false(is_clean_after("012", UE, LENGTH - 1));
    for (size_t i = 0; i < LENGTH; i++) {
        send_all();
        packets[1][i] ^= 1;
        assert_false(is_clean_after("012", UE, LENGTH));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_each_once_and_in_order_is_clean),
        cmocka_unit_test(a_misrouted_short_or_damaged_packet_is_a_fault),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
