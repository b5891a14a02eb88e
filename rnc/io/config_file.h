#ifndef RNC_IO_CONFIG_FILE_H
#define RNC_IO_CONFIG_FILE_H

#include "rnc/config/config.h"

/* config_parse() for a file. One that cannot be read is reported as a fault too. */
bool config_file_read(const char *path, struct config *config, struct config_errors *errors);

#endif
