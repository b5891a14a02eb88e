/* rncd's control thread: opens the sockets, starts the workers, and runs the engine among them. */
#ifndef RNC_IO_DAEMON_H
#define RNC_IO_DAEMON_H

#include "rnc/config/config.h"

/* Runs until SIGTERM or SIGINT. False if it could not start, and the log says why. */
bool daemon_run(const struct config *config, const char *config_path);

#endif
