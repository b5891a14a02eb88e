/* The clocks, and a way to wake a loop on time: libev's own timers round up to a millisecond. */
#ifndef RNC_IO_ALARM_H
#define RNC_IO_ALARM_H

#include <ev.h>
#include <stdbool.h>
#include <stdint.h>

struct alarm {
    ev_io watcher;
    uint64_t armed_us;
};

uint64_t clock_monotonic_us(void);
uint64_t clock_realtime_us(void);

/* False: see errno. */
bool alarm_open(struct alarm *alarm, struct ev_loop *loop);
/* Does nothing to one that is still zeroed. */
void alarm_close(struct alarm *alarm, struct ev_loop *loop);

/* Runs one turn of the loop: until an event, or the deadline at the latest. It may end early. */
void alarm_run_until(struct alarm *alarm, struct ev_loop *loop, uint64_t deadline_us,
                     uint64_t now_us);

#endif
