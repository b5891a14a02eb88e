/* Has tshark read PDUs, as a check that shares no code with our codecs. */
#ifndef TESTS_SUPPORT_DISSECTION_H
#define TESTS_SUPPORT_DISSECTION_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

struct dissection {
    char path[32];
    FILE *capture;
    char text[256 * 1024];
    const char *place; /* in `text`: the end of the last match */
};

void dissection_begin(struct dissection *dissection);
void dissection_add(struct dissection *dissection, const uint8_t *pdu, size_t length);

/* Runs tshark with a dissector ("gtp", say), and fails on a malformed packet, a warning or an
 * error. Skips the test if there is no tshark. */
void dissection_run(struct dissection *dissection, const char *dissector);

/* Fails unless the tree shows `text` somewhere after the last match. */
void dissection_expect(struct dissection *dissection, const char *text);

#endif
