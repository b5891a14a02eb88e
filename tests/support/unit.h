/* What every unit test includes. */
#ifndef TESTS_SUPPORT_UNIT_H
#define TESTS_SUPPORT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Declares a test that needs no fixture. */
#define TEST(name) static void name(__attribute__((unused)) void **state)

/* Skips the running test, and says why. */
#define skip_because(reason)                                                                       \
    do {                                                                                           \
        print_message("# skipped: %s\n", reason);                                                  \
        skip();                                                                                    \
    } while (0)

/* Turns hex digits into octets and returns how many. Spaces are passed over. */
size_t unhex(const char *hex, uint8_t *out, size_t capacity);

#endif
