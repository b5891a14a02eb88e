#include "tests/support/dissection.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/unit.h"

#define LINK_TYPE_USER_0  147
#define COMMAND_NOT_FOUND 127

void dissection_begin(struct dissection *dissection)
{
    snprintf(dissection->path, sizeof(dissection->path), "/tmp/dissection-XXXXXX");
    dissection->capture = fdopen(mkstemp(dissection->path), "w");
    assert_non_null(dissection->capture);
    const uint32_t magic = 0xa1b2c3d4;
    const uint16_t version[] = {2, 4};
    const uint32_t rest[] = {0, 0, UINT16_MAX, LINK_TYPE_USER_0};
    fwrite(&magic, sizeof(magic), 1, dissection->capture);
    fwrite(version, sizeof(version), 1, dissection->capture);
    fwrite(rest, sizeof(rest), 1, dissection->capture);
}

void dissection_add(struct dissection *dissection, const uint8_t *pdu, size_t length)
{
    assert_true(length > 0);
    const uint32_t header[] = {0, 0, (uint32_t)length, (uint32_t)length};
    fwrite(header, sizeof(header), 1, dissection->capture);
    fwrite(pdu, 1, length, dissection->capture);
}

void dissection_run(struct dissection *dissection, const char *dissector)
{
    assert_int_equal(fclose(dissection->capture), 0);
    char command[256];
    snprintf(
        command, sizeof(command),
        "tshark -n -V -r %s -o 'uat:user_dlts:\"User 0 (DLT=147)\",\"%s\",\"0\",\"\",\"0\",\"\"'"
        " 2>&1",
        dissection->path, dissector);
    FILE *tshark = popen(command, "r");
    assert_non_null(tshark);
    size_t length = fread(dissection->text, 1, sizeof(dissection->text) - 1, tshark);
    dissection->text[length] = '\0';
    dissection->place = dissection->text;
    int status = pclose(tshark);
    unlink(dissection->path);
    if (WEXITSTATUS(status) == COMMAND_NOT_FOUND)
        skip_because("tshark is not installed");
    assert_int_equal(status, 0);

    /* Every negative answer is marked so, however well it is formed. */
    static const char refusal[] = "Expert Info (Error/Response)";
    static const char *const faults[] = {"Malformed", "Expert Info (Warn", "Expert Info (Error"};
    for (size_t i = 0; i < sizeof(faults) / sizeof(*faults); i++) {
        for (const char *at = dissection->text; (at = strstr(at, faults[i])); at++)
            if (strncmp(at, refusal, strlen(refusal)) != 0)
                fail_msg("tshark says: %.300s", at);
    }
}

void dissection_expect(struct dissection *dissection, const char *text)
{
    const char *match = strstr(dissection->place, text);
    if (match)
        dissection->place = match + strlen(text);
    else
        fail_msg("tshark does not show \"%s\" in or after: %.800s", text, dissection->place);
}
