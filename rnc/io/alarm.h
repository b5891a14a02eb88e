/*
 * The clocks, and a way to wake a loop on time: libev's own timers round up to a millisecond. It
 * also knows how far the loop has read, so that no timer gives up on what waits in a socket.
 */
#ifndef RNC_IO_ALARM_H
#define RNC_IO_ALARM_H

#include <ev.h>
#include <stdbool.h>
#include <stdint.h>

/* So many turns, each with its readers' full share, empty any socket's buffer. */
#define ALARM_CATCH_UP_TURNS 256

struct alarm {
    ev_io watcher;
    uint64_t armed_us;

    uint64_t heard_until_us; /* all that arrived before this has been read */
    ev_check check;
    bool is_idle;
    unsigned busy_turns;
    uint64_t busy_since_us;
};

uint64_t clock_monotonic_us(void);
uint64_t clock_realtime_us(void);

/* False: see errno. */
bool alarm_open(struct alarm *alarm, struct ev_loop *loop);
/* Does nothing to one that is still zeroed. */
void alarm_close(struct alarm *alarm, struct ev_loop *loop);

/*
 * Runs one turn of the loop: until an event, or the deadline at the latest. It may end early. A
 * deadline in the past makes it only look, and if it finds nothing, all until `now_us` is heard.
 */
void alarm_run_until(struct alarm *alarm, struct ev_loop *loop, uint64_t deadline_us,
                     uint64_t now_us);

#endif
