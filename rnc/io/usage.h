/* What this process takes from the system. */
#ifndef RNC_IO_USAGE_H
#define RNC_IO_USAGE_H

#include "rnc/oam/host.h"

/* It walks the allocator's free lists and the descriptors, so it is not for every turn of a loop.
 */
struct oam_usage usage_read(void);

#endif
