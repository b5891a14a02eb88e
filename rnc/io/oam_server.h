/* The OAM socket: lines in and out, for a bounded number of clients with bounded buffers. */
#ifndef RNC_IO_OAM_SERVER_H
#define RNC_IO_OAM_SERVER_H

#include "rnc/io/listener.h"

#define OAM_SERVER_MAX_CLIENTS 64
#define OAM_SERVER_MAX_REQUEST 8192 /* bytes in a line */
#define OAM_SERVER_MAX_UNREAD  ((size_t)8 << 20)

struct oam_client;

/* Embed it, zeroed, and set the callbacks. They may call oam_server_send(). */
struct oam_server {
    void (*request)(struct oam_server *server, uint32_t client, const char *line, size_t length);
    void (*closed)(struct oam_server *server, uint32_t client);
    /* Whether a client that has finished writing should be kept for more output. */
    bool (*owes)(struct oam_server *server, uint32_t client);

    struct listener listener;
    uint64_t limits_met;
    uint64_t limit_logged_us;
    uint32_t last_id;
    unsigned client_count;
    struct oam_client *clients[OAM_SERVER_MAX_CLIENTS];
};

/* Logs why it fails. */
bool oam_server_open(struct oam_server *server, struct ev_loop *loop, const char *path);
void oam_server_close(struct oam_server *server);

/* Queues a line, and adds its newline. A client that leaves too much unread is dropped. */
void oam_server_send(struct oam_server *server, uint32_t client, const char *line, size_t length);

/* Writes what is queued, and closes the clients that are done. Call it before the loop sleeps. */
void oam_server_flush(struct oam_server *server);

#endif
