/*
 * liburcu orders memory with instructions that ThreadSanitizer does not see. These tell it: what
 * came before TSAN_RELEASE happens before what follows a later TSAN_ACQUIRE of the same address.
 */
#ifndef PDCP_TSAN_H
#define PDCP_TSAN_H

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#define TSAN_RELEASE(address) __tsan_release(address)
#define TSAN_ACQUIRE(address) __tsan_acquire(address)
#else
#define TSAN_RELEASE(address) ((void)(address))
#define TSAN_ACQUIRE(address) ((void)(address))
#endif

#endif
