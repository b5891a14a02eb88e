/* PDUs that other people's equipment and encoders made. */
#include <stdlib.h>
#include <string.h>

#include "iu/ranap/inspect.h"
#include "iu/ranap/ranap.h"
#include "tests/support/unit.h"
#include "tests/support/vectors.h"

static uint8_t pdu[32768], again[32768];
static struct ranap_decoded decoded;

static void assert_container_is_exact(struct per_octets encoded, struct per_arena *arena)
{
    struct ranap_source_container container;
    assert_int_equal(ranap_source_container_decode(encoded, arena, &container), RANAP_CAUSE_NONE);
    assert_int_equal(ranap_source_container_encode(&container, again, sizeof(again)),
                     encoded.length);
    assert_memory_equal(again, encoded.data, encoded.length);
}

static void check_row(const struct vectors *row)
{
    PER_ARENA(arena);
    const char *name = vectors_cell(row, "name");
    size_t length = unhex(vectors_cell(row, "hex"), pdu, sizeof(pdu));
    char *text;
    size_t text_length;
    struct ranap_inspection inspection = {.fields = open_memstream(&text, &text_length),
                                          .reencoded = again,
                                          .reencoded_capacity = sizeof(again)};
    if (!ranap_inspect(pdu, length, &inspection))
        fail_msg("%s: %s", name, inspection.error);
    fclose(inspection.fields);
    assert_null(strstr(text, "unknown IE"));
    free(text);
    assert_int_equal(strcspn(name, "_"), strlen(inspection.message_name));
    assert_memory_equal(name, inspection.message_name, strlen(inspection.message_name));
    if (strcmp(vectors_cell(row, "exact"), "yes") == 0) {
        assert_int_equal(inspection.reencoded_length, length);
        assert_memory_equal(again, pdu, length);
    }

    assert_int_equal(ranap_decode(pdu, length, &arena, &decoded), PER_PROCEED);
    assert_true(ranap_encode(&decoded.message, again, sizeof(again)) > 0);
    if (decoded.message.type == RANAP_RELOCATION_REQUEST)
        assert_container_is_exact(decoded.message.relocation_request.container, &arena);
}

static void check_file(const char *file)
{
    static struct vectors rows;
    size_t count = 0;
    vectors_open(&rows, file);
    while (vectors_next(&rows)) {
        if (strcmp(vectors_cell(&rows, "protocol"), "ranap") == 0) {
            check_row(&rows);
            count++;
        }
    }
    assert_true(count > 0);
}

TEST(captured_pdus_decode_and_encode_again)
{
    check_file("ranap.tsv");
}

TEST(relocation_pdus_decode_and_encode_again)
{
    check_file("relocation.tsv");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(captured_pdus_decode_and_encode_again),
        cmocka_unit_test(relocation_pdus_decode_and_encode_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
