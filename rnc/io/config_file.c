#include "rnc/io/config_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_FILE_SIZE ((size_t)4 << 20)

bool config_file_read(const char *path, struct config *config, struct config_errors *errors)
{
    char *text = malloc(MAX_FILE_SIZE + 1);
    FILE *file = text ? fopen(path, "re") : NULL;
    const size_t length = file ? fread(text, 1, MAX_FILE_SIZE + 1, file) : 0;
    const char *fault = !file || ferror(file) ? strerror(errno) : NULL;
    bool valid = false;

    if (length > MAX_FILE_SIZE)
        fault = "it is larger than 4 MiB; is it the right file?";
    if (fault) {
        char line[1024];
        snprintf(line, sizeof(line), "%s: cannot be read: %s", path, fault);
        errors->report(errors, line);
    } else {
        valid = config_parse(path, text, length, config, errors);
    }
    if (file)
        fclose(file);
    free(text);
    return valid;
}
