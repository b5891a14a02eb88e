/* A listening stream socket on a loop. */
#ifndef RNC_IO_LISTENER_H
#define RNC_IO_LISTENER_H

#include <ev.h>

#include "rnc/config/config.h"

/* Embed it, zeroed, and set `accepted`, which owns the descriptor. A Unix peer has no address. */
struct listener {
    void (*accepted)(struct listener *listener, int fd, const struct ip_endpoint *peer);
    struct ev_loop *loop; /* NULL until it is open */
    ev_io watcher;
    ev_timer pause;
    bool suspended;
    char path[CONFIG_PATH_SIZE];
};

/* These log why they fail, under `key`, the setting's name. Only we can use the Unix socket. */
bool listener_open_unix(struct listener *listener, struct ev_loop *loop, const char *path,
                        const char *key);
bool listener_open_tcp(struct listener *listener, struct ev_loop *loop,
                       const struct ip_endpoint *local, const char *key);

/* While it is suspended, connections wait in the kernel's backlog. */
void listener_suspend(struct listener *listener, bool suspended);

/* Removes the socket's file too. */
void listener_close(struct listener *listener);

/* What to do about an error of bind(), beginning with "; ", or "". */
const char *listener_remedy(int error);

#endif
