/* seed FOLDER: writes each target's first inputs to FOLDER/TARGET/. */
#include <limits.h>
#include <sys/stat.h>

#include "tests/fuzz/recorder.h"

static const char *folder;

static void write_seed(struct recorder *recorder, const struct fuzz_target *target,
                       const uint8_t *data, size_t length)
{
    static unsigned count;
    char path[PATH_MAX];

    (void)recorder;
    snprintf(path, sizeof(path), "%s/%s", folder, target->name);
    mkdir(path, 0777);
    snprintf(path, sizeof(path), "%s/%s/%04u", folder, target->name, count++);
    FILE *file = fopen(path, "wb");
    REQUIRE(file != NULL);
    REQUIRE(fwrite(data, 1, length, file) == length && fclose(file) == 0);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: seed FOLDER\n", stderr);
        return 2;
    }
    folder = argv[1];
    recorder_run(&(struct recorder){.add = write_seed});
    return 0;
}
