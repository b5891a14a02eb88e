#ifndef RNC_BASE_EMBED_H
#define RNC_BASE_EMBED_H

#include <stddef.h>

/* The struct of which `pointer` is the named member. */
#define OWNER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

#ifndef COUNT_OF
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#endif

#endif
