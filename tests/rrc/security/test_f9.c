#include "rrc/security/f9.h"

#include <jansson.h>
#include <stdlib.h>

#include "rrc/security/snow3g.h"
#include "tests/support/unit.h"
#include "tests/support/vectors.h"

struct test_set {
    uint32_t (*f9)(const struct f9_input *input);
    const char *key;
    uint32_t count, fresh;
    enum f9_direction direction;
    uint32_t bits;
    const char *message;
    uint32_t mac;
};

/* Sets 1 to 4 of TS 35.203 and of TS 35.217. */
static const struct test_set published[] = {
    {f9_uia1, "2bd6459f82c5b300952c49104881ff48", 0x38a6f056, 0x05d2ec49, 0, 189,
     "6b227737296f393c8079353edc87e2e805d2ec49a4f2d8e0", 0xf63bd72c},
    {f9_uia1, "d42f682428201cafcd9f97945e6de7b7", 0x3edc87e2, 0xa4f2d8e2, 1, 254,
     "b5924384328a4ae00b737109f8b6c8dd2b4db63dd533981ceb19aad52a5b2bc0", 0xa9daf1ff},
    {f9_uia1, "fdb9cfdf28936cc483a31869d81b8fab", 0x36af6144, 0x9838f03a, 1, 319,
     "5932bc0ace2b0aba33d8ac188ac54f346fad10bf9dee2920b43bd0c53a915cb7df6caa72053abff2",
     0x1537d316},
    {f9_uia1, "c736c6aab22bfff91e2698d2e22ad57e", 0x14793e41, 0x0397e8fd, 1, 384,
     "d0a7d463df9fb2b278833fa02e235aa172bd970c1473e12907fb648b6599aaa0b24a038665422b20a499276a50427"
     "009",
     0xdd7dfadd},
    {f9_uia2, "2bd6459f82c5b300952c49104881ff48", 0x38a6f056, 0x05d2ec49, 0, 189,
     "6b227737296f393c8079353edc87e2e805d2ec49a4f2d8e0", 0x2bce1820},
    {f9_uia2, "d42f682428201cafcd9f97945e6de7b7", 0x3edc87e2, 0xa4f2d8e2, 1, 254,
     "b5924384328a4ae00b737109f8b6c8dd2b4db63dd533981ceb19aad52a5b2bc0", 0xfc7b18bd},
    {f9_uia2, "fdb9cfdf28936cc483a31869d81b8fab", 0x36af6144, 0x9838f03a, 1, 319,
     "5932bc0ace2b0aba33d8ac188ac54f346fad10bf9dee2920b43bd0c53a915cb7df6caa72053abff2",
     0x02f1faaf},
    {f9_uia2, "c736c6aab22bfff91e2698d2e22ad57e", 0x14793e41, 0x0397e8fd, 1, 384,
     "d0a7d463df9fb2b278833fa02e235aa172bd970c1473e12907fb648b6599aaa0b24a038665422b20a499276a50427"
     "009",
     0x38b554c0},
};

/* The MAC depends neither on where `head` ends, nor on the bits after the message. */
static void assert_set(const struct test_set *set)
{
    uint8_t key[F9_KEY_LENGTH];
    uint8_t message[4096];
    unhex(set->key, key, sizeof(key));
    size_t length = unhex(set->message, message, sizeof(message));
    if (set->bits % 8 != 0)
        message[length - 1] |= (uint8_t)(0xff >> set->bits % 8);
    for (size_t head = 0; head <= 9; head++) {
        const struct f9_input input = {key,     set->count, set->fresh,     set->direction,
                                       message, head,       message + head, set->bits - head * 8};
        assert_int_equal(set->f9(&input), set->mac);
    }
}

TEST(the_published_sets_match)
{
    for (size_t i = 0; i < sizeof(published) / sizeof(*published); i++)
        assert_set(&published[i]);
}

static const char *text_of(const json_t *set, const char *name)
{
    return json_string_value(json_object_get(set, name));
}

static uint32_t word_of(const json_t *set, const char *name)
{
    return (uint32_t)strtoul(text_of(set, name), NULL, 16);
}

static void assert_sets(const json_t *sets, uint32_t (*f9)(const struct f9_input *input))
{
    assert_true(json_array_size(sets) > 0);
    for (size_t i = 0; i < json_array_size(sets); i++) {
        const json_t *set = json_array_get(sets, i);
        assert_set(&(struct test_set){
            f9, text_of(set, "key"), word_of(set, "count"), word_of(set, "fresh"),
            (enum f9_direction)json_integer_value(json_object_get(set, "direction")),
            (uint32_t)json_integer_value(json_object_get(set, "length_bits")),
            text_of(set, "message"), word_of(set, "mac")});
    }
}

TEST(every_set_of_the_vectors_matches)
{
    FILE *file = vectors_open_file("crypto.json");
    json_t *all = json_loadf(file, 0, NULL);
    fclose(file);
    assert_sets(json_object_get(all, "uia1_f9"), f9_uia1);
    assert_sets(json_object_get(all, "uia2_f9"), f9_uia2);
    json_decref(all);
}

/* Set 4 of TS 35.217, which is long enough to use every entry of every table. */
TEST(the_snow3g_keystream_matches)
{
    const uint32_t key[] = {0x0ded7263, 0x109cf92e, 0x3352255a, 0x140e0f76};
    const uint32_t iv[] = {0x6b68079a, 0x41a7c4c9, 0x1befd79f, 0x7fdcc233};
    struct snow3g snow;
    snow3g_init(&snow, key, iv);
    assert_int_equal(snow3g_next(&snow), 0xd712c05c);
    assert_int_equal(snow3g_next(&snow), 0xa937c2a6);
    for (unsigned word = 3; word < 2500; word++)
        snow3g_next(&snow);
    assert_int_equal(snow3g_next(&snow), 0x9c0db3aa);
}

/* In GF(2^8), modulo `polynomial`. */
static unsigned power(unsigned base, unsigned exponent, unsigned polynomial)
{
    unsigned result = 1;
    while (exponent-- > 0) {
        unsigned product = 0;
        for (unsigned bit = 8; bit-- > 0;)
            product = product << 1 ^ (product & 0x80 ? polynomial : 0) ^ (base >> bit & 1) * result;
        result = product;
    }
    return result;
}

TEST(the_s_boxes_follow_from_their_definitions)
{
    static const unsigned dickson[] = {1, 9, 13, 15, 33, 41, 45, 47, 49};
    for (unsigned x = 0; x < 256; x++) {
        unsigned inverse = power(x, 254, 0x11b);
        unsigned spread = inverse ^ inverse << 1 ^ inverse << 2 ^ inverse << 3 ^ inverse << 4;
        assert_int_equal(snow3g_sr[x], (spread ^ spread >> 8 ^ 0x63) & 0xff);

        unsigned sum = 0x25;
        for (size_t i = 0; i < sizeof(dickson) / sizeof(*dickson); i++)
            sum ^= power(x, dickson[i], 0x169);
        assert_int_equal(snow3g_sq[x], sum);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_published_sets_match),
        cmocka_unit_test(every_set_of_the_vectors_matches),
        cmocka_unit_test(the_snow3g_keystream_matches),
        cmocka_unit_test(the_s_boxes_follow_from_their_definitions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
