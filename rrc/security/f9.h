/* The integrity function f9 (TS 33.102 6.5.3): UIA1 of TS 35.201 and UIA2 of TS 35.215. */
#ifndef RRC_SECURITY_F9_H
#define RRC_SECURITY_F9_H

#include <stddef.h>
#include <stdint.h>

#define F9_KEY_LENGTH 16

/* The number in the algorithm's name. RANAP and RRC both send one less. */
enum f9_algorithm {
    F9_NONE,
    F9_UIA1,
    F9_UIA2
};

/* The values are those of the DIRECTION input. */
enum f9_direction {
    F9_UPLINK,
    F9_DOWNLINK
};

struct f9_input {
    const uint8_t *key; /* F9_KEY_LENGTH octets */
    uint32_t count;
    uint32_t fresh;
    enum f9_direction direction;
    /* The message is `head`, which may be empty, and then `body`. So a caller can replace the
     * first octets of a message without copying the rest. */
    const uint8_t *head;
    size_t head_length;
    const uint8_t *body;
    size_t body_bits;
};

/* Each returns MAC-I, and wipes the key schedule that it made. */
uint32_t f9_uia1(const struct f9_input *input);
uint32_t f9_uia2(const struct f9_input *input);

#endif
