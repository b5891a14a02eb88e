/* What rncd tells whoever started it: log lines on standard error, and its state for systemd. */
#ifndef RNC_IO_JOURNAL_H
#define RNC_IO_JOURNAL_H

#include "rnc/config/config.h"

void journal_set_level(enum log_level level);

/* From any thread. One whole line, with control characters made harmless. */
__attribute__((format(printf, 2, 3))) void journal_write(enum log_level level, const char *format,
                                                         ...);

/* No line waits for the reader: see outlet.h. False while some are left, to be flushed later. */
bool journal_flush(void);
uint64_t journal_dropped(void);
/* Gives the reader a second to take what is left. */
void journal_close(void);

/* For lines that a peer can provoke: true at most once a second. `*last_us` starts at 0. */
bool journal_is_due(uint64_t *last_us);

/* Sends a state such as "READY=1" to $NOTIFY_SOCKET, if that is set (see sd_notify(3)). */
void journal_notify(const char *state);

#endif
