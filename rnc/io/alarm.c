#include "rnc/io/alarm.h"

#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>
#include <urcu/compiler.h>

static uint64_t read_clock_us(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

uint64_t clock_monotonic_us(void)
{
    return read_clock_us(CLOCK_MONOTONIC);
}

uint64_t clock_realtime_us(void)
{
    return read_clock_us(CLOCK_REALTIME);
}

static void on_expiry(struct ev_loop *loop, ev_io *watcher, int events)
{
    uint64_t expirations;

    (void)loop, (void)events;
    if (read(watcher->fd, &expirations, sizeof(expirations)) > 0)
        caa_container_of(watcher, struct alarm, watcher)->armed_us = UINT64_MAX;
}

bool alarm_open(struct alarm *alarm, struct ev_loop *loop)
{
    const int fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
    if (fd < 0)
        return false;
    alarm->armed_us = UINT64_MAX;
    ev_io_init(&alarm->watcher, on_expiry, fd, EV_READ);
    ev_io_start(loop, &alarm->watcher);
    return true;
}

void alarm_close(struct alarm *alarm, struct ev_loop *loop)
{
    if (!ev_is_active(&alarm->watcher))
        return;
    ev_io_stop(loop, &alarm->watcher);
    close(alarm->watcher.fd);
}

void alarm_run_until(struct alarm *alarm, struct ev_loop *loop, uint64_t deadline_us,
                     uint64_t now_us)
{
    if (deadline_us <= now_us) {
        ev_run(loop, EVRUN_NOWAIT);
        return;
    }
    /* Deadlines mostly move later. One early wake-up is cheaper than a system call each turn. */
    if (deadline_us < alarm->armed_us) {
        const struct itimerspec when = {
            .it_value = {(time_t)(deadline_us / 1000000), (long)(deadline_us % 1000000 * 1000)}};
        timerfd_settime(alarm->watcher.fd, TFD_TIMER_ABSTIME, &when, NULL);
        alarm->armed_us = deadline_us;
    }
    ev_run(loop, EVRUN_ONCE);
}
