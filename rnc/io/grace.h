/* RCU grace periods, waited for on liburcu's own thread. */
#ifndef RNC_IO_GRACE_H
#define RNC_IO_GRACE_H

#include "rnc/engine.h"

/* For `after_grace_period` of struct rnc_io. */
void grace_call_after(struct rnc_io *io, struct rcu_head *head,
                      void (*done)(struct rcu_head *head));

/* Returns once every call that has been asked for has been made. */
void grace_await_calls(void);

#endif
