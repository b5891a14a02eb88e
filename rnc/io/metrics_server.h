/* GET /metrics for Prometheus, served from the control thread's loop. */
#ifndef RNC_IO_METRICS_SERVER_H
#define RNC_IO_METRICS_SERVER_H

#include <ev.h>
#include <stdio.h>

#include "iu/address.h"

/* Embed it, zeroed, and set `write_page`. */
struct metrics_server {
    void (*write_page)(struct metrics_server *server, FILE *out);

    struct ev_loop *loop;
    struct MHD_Daemon *http;
    ev_io watcher;
    ev_timer timer;
};

/* Logs why it fails. */
bool metrics_server_open(struct metrics_server *server, struct ev_loop *loop,
                         const struct ip_endpoint *local);
void metrics_server_close(struct metrics_server *server);

#endif
