/* For heap blocks that signalling passes through: any message may hold a key. */
#ifndef IU_WIPE_H
#define IU_WIPE_H

#include <stdlib.h>
#include <string.h>

/* As free(), for a block of which the first `used` octets have been written. */
static inline void wipe_free(void *block, size_t used)
{
    if (block)
        explicit_bzero(block, used);
    free(block);
}

/* As realloc() to a larger size, but it leaves no copy behind. */
static inline void *wipe_grow(void *block, size_t used, size_t size)
{
    void *grown = malloc(size);

    if (grown && block) {
        memcpy(grown, block, used);
        wipe_free(block, used);
    }
    return grown;
}

#endif
