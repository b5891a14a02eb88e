/*
 * Every section and key of the configuration, once. The parser, the running configuration, the
 * reload and the manual's reference are all made from these tables.
 */
#ifndef RNC_CONFIG_KEYS_H
#define RNC_CONFIG_KEYS_H

#include "rnc/config/config.h"

#define CONFIG_MAX_SECTION_KEYS 48
#define CONFIG_DEFAULT_SOCKET   "/run/rncd/oam.sock"
#define CONFIG_M3UA_PORT        2905

enum config_type {
    CONFIG_TYPE_NAME,
    CONFIG_TYPE_DIGITS, /* `min` to `max` of them, kept as text */
    CONFIG_TYPE_NUMBER,
    CONFIG_TYPE_POINT_CODE,
    CONFIG_TYPE_BOOLEAN,
    CONFIG_TYPE_CHOICE, /* stored as the index into `words` */
    CONFIG_TYPE_SET,    /* bit N stands for words[N] */
    CONFIG_TYPE_DURATION,
    CONFIG_TYPE_SIZE,
    CONFIG_TYPE_PATH,
    CONFIG_TYPE_ENDPOINT,
    CONFIG_TYPE_ADDRESSES,
    CONFIG_TYPE_NETWORKS,
    CONFIG_TYPE_LINK,
    /* These fill several members, so their field is the enclosing struct. */
    CONFIG_TYPE_NRIS,
    CONFIG_TYPE_NEIGHBOUR_CELLS,
    CONFIG_TYPE_USER_ADDRESSES,
    CONFIG_TYPE_RTP_PORTS,
    CONFIG_TYPE_RADIO_LISTEN,
    CONFIG_TYPES
};

struct config_key {
    const char *name;
    enum config_type type;
    uint16_t offset, size; /* of the field, within the section's struct */
    const char *meaning;
    uint64_t min, max;
    const char *const *words; /* ends with NULL; "" is a value that cannot be chosen */
    const char *fallback;     /* the default, as a user would write it */
    const char *if_absent;    /* for the manual, where there is no fallback; neither: required */
    size_t given_offset;      /* of a bool that says whether the key was given; 0 for none */
    bool live;                /* a reload applies it */
};

enum config_section_kind {
    CONFIG_SECTION_RNC,
    CONFIG_SECTION_SCTP,
    CONFIG_SECTION_LINK,
    CONFIG_SECTION_CORE,
    CONFIG_SECTION_CELL,
    CONFIG_SECTION_NEIGHBOUR,
    CONFIG_SECTION_USER_PLANE,
    CONFIG_SECTION_RADIO,
    CONFIG_SECTION_OAM,
    CONFIG_SECTION_SECURITY,
    CONFIG_SECTION_TIMERS,
    CONFIG_SECTION_LIMITS,
    CONFIG_SECTIONS
};

struct config_section {
    const char *name;
    const char *meaning;
    const struct config_key *keys;
    size_t key_count;
    size_t offset; /* of its struct, or of the array of them, within struct config */
    /* For a section that may be repeated: what follows its name, as in [cell 17]. */
    const struct config_key *label;
    size_t stride;
    unsigned capacity;
};

extern const struct config_section config_sections[CONFIG_SECTIONS];

/* How many places the section has in this configuration, vacant ones included. */
unsigned config_section_count(const struct config *config, enum config_section_kind kind);
void config_section_set_count(struct config *config, enum config_section_kind kind, unsigned count);

/* Where the section's struct begins, in bytes from the start of struct config. */
static inline size_t config_section_offset(enum config_section_kind kind, unsigned index)
{
    return config_sections[kind].offset + index * config_sections[kind].stride;
}

#endif
