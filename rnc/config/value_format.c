#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "rnc/config/value.h"

/* `separator` goes first, unless the text is still empty. */
__attribute__((format(printf, 3, 4))) static void
append(char text[CONFIG_VALUE_SIZE], const char *separator, const char *format, ...)
{
    size_t used = strlen(text);
    va_list arguments;

    snprintf(text + used, CONFIG_VALUE_SIZE - used, "%s", used ? separator : "");
    used = strlen(text);
    va_start(arguments, format);
    vsnprintf(text + used, CONFIG_VALUE_SIZE - used, format, arguments);
    va_end(arguments);
}

static uint64_t load(const struct config_key *key, const uint8_t *field)
{
    if (key->size == sizeof(uint8_t))
        return *field;
    if (key->size == sizeof(uint16_t))
        return *(const uint16_t *)field;
    if (key->size == sizeof(uint32_t))
        return *(const uint32_t *)field;
    return *(const uint64_t *)field;
}

static void append_duration(char *text, const char *separator, uint64_t ms)
{
    if (ms % 3600000 == 0)
        append(text, separator, "%" PRIu64 "h", ms / 3600000);
    else if (ms % 60000 == 0)
        append(text, separator, "%" PRIu64 "min", ms / 60000);
    else if (ms % 1000 == 0)
        append(text, separator, "%" PRIu64 "s", ms / 1000);
    else
        append(text, separator, "%" PRIu64 "ms", ms);
}

static void append_size(char *text, const char *separator, uint64_t size)
{
    static const char *const units[] = {"B", "KiB", "MiB", "GiB"};
    unsigned unit = 0;

    for (; unit < 3 && size % 1024 == 0; unit++)
        size /= 1024;
    append(text, separator, "%" PRIu64 "%s", size, units[unit]);
}

static void append_address(char *text, const struct ip_address *address)
{
    char bare[IP_ADDRESS_TEXT_SIZE];
    if (address->length)
        append(text, ", ", "%s", ip_address_format(address, bare));
}

static void append_endpoint(char *text, const struct ip_endpoint *endpoint)
{
    char bare[IP_ADDRESS_TEXT_SIZE];
    if (endpoint->address.length)
        append(text, "", endpoint->address.length == 16 ? "[%s]:%u" : "%s:%u",
               ip_address_format(&endpoint->address, bare), endpoint->port);
}

static void append_path(char *text, const char *path)
{
    append(text, "", strpbrk(path, ";#") ? "\"%s\"" : "%s", path);
}

static void append_list(char *text, const struct config_key *key, const uint8_t *field)
{
    if (key->type == CONFIG_TYPE_SET) {
        for (unsigned i = 0; key->words[i]; i++)
            if (*field & 1U << i)
                append(text, ", ", "%s", key->words[i]);
    } else if (key->type == CONFIG_TYPE_ADDRESSES) {
        const struct config_addresses *list = (const struct config_addresses *)field;
        for (unsigned i = 0; i < list->count; i++)
            append_address(text, &list->items[i]);
    } else if (key->type == CONFIG_TYPE_NETWORKS) {
        const struct config_networks *list = (const struct config_networks *)field;
        for (unsigned i = 0; i < list->count; i++) {
            append_address(text, &list->items[i].address);
            append(text, "/", "%u", list->items[i].prefix_bits);
        }
    } else if (key->type == CONFIG_TYPE_NRIS) {
        const struct config_core *core = (const struct config_core *)field;
        for (unsigned i = 0; i < core->nri_count; i++)
            append(text, ", ", "%u", core->nris[i]);
    } else if (key->type == CONFIG_TYPE_NEIGHBOUR_CELLS) {
        const struct config_neighbour *neighbour = (const struct config_neighbour *)field;
        for (unsigned i = 0; i < neighbour->cell_count; i++)
            append(text, ", ", "%u:%u", neighbour->cells[i].id, neighbour->cells[i].code);
    } else {
        append_address(text, &((const struct config_user_plane *)field)->ipv4);
        append_address(text, &((const struct config_user_plane *)field)->ipv6);
    }
}

const char *config_value_format(const struct config *config, const struct config_key *key,
                                const uint8_t *section, char text[CONFIG_VALUE_SIZE])
{
    const uint8_t *field = section + key->offset;

    text[0] = '\0';
    if (key->given_offset && !section[key->given_offset])
        return text;
    switch (key->type) {
    case CONFIG_TYPE_NAME:
    case CONFIG_TYPE_DIGITS:
    case CONFIG_TYPE_PATH:
        append_path(text, (const char *)field);
        break;
    case CONFIG_TYPE_NUMBER:
    case CONFIG_TYPE_POINT_CODE:
        append(text, "", "%" PRIu64, load(key, field));
        break;
    case CONFIG_TYPE_BOOLEAN:
        append(text, "", "%s", *field ? "yes" : "no");
        break;
    case CONFIG_TYPE_CHOICE:
        append(text, "", "%s", key->words[load(key, field)]);
        break;
    case CONFIG_TYPE_DURATION:
        append_duration(text, "", load(key, field));
        break;
    case CONFIG_TYPE_SIZE:
        append_size(text, "", load(key, field));
        break;
    case CONFIG_TYPE_ENDPOINT:
        append_endpoint(text, (const struct ip_endpoint *)field);
        break;
    case CONFIG_TYPE_LINK:
        append(text, "", "%s", config->links[*field].name);
        break;
    case CONFIG_TYPE_RTP_PORTS:
        append(text, "", "%u-%u", config->user_plane.rtp_first_port,
               config->user_plane.rtp_last_port);
        break;
    case CONFIG_TYPE_RADIO_LISTEN:
        append_path(text, config->radio.path);
        append_endpoint(text, &config->radio.endpoint);
        break;
    default:
        append_list(text, key, field);
    }
    return text;
}

const char *config_value_describe(const struct config_key *key, char text[CONFIG_VALUE_SIZE])
{
    static const char *const fixed[CONFIG_TYPES] = {
        [CONFIG_TYPE_NAME] = "up to 31 letters, digits, hyphens, dots and underscores",
        [CONFIG_TYPE_POINT_CODE] = "0 to 16383, or 0-0-0 to 7-255-7",
        [CONFIG_TYPE_BOOLEAN] = "yes or no",
        [CONFIG_TYPE_PATH] = "a path",
        [CONFIG_TYPE_ENDPOINT] = "ADDRESS:PORT",
        [CONFIG_TYPE_ADDRESSES] = "up to 4 IP addresses",
        [CONFIG_TYPE_NETWORKS] = "up to 16 of ADDRESS/BITS",
        [CONFIG_TYPE_LINK] = "a link's name",
        [CONFIG_TYPE_NRIS] = "up to 16 of 0 to 1023",
        [CONFIG_TYPE_NEIGHBOUR_CELLS] = "up to 64 of ID:CODE",
        [CONFIG_TYPE_USER_ADDRESSES] = "an IPv4 address, an IPv6 address, or one of each",
        [CONFIG_TYPE_RTP_PORTS] = "FIRST-LAST, within 1024-65535",
        [CONFIG_TYPE_RADIO_LISTEN] = "a path, or ADDRESS:PORT",
    };

    text[0] = '\0';
    if (fixed[key->type]) {
        append(text, "", "%s", fixed[key->type]);
    } else if (key->words) {
        const char *last = key->type == CONFIG_TYPE_SET ? " and/or " : " or ";
        for (unsigned i = 0; key->words[i]; i++)
            append(text, key->words[i + 1] ? ", " : last, "%s", key->words[i]);
    } else if (key->type == CONFIG_TYPE_DURATION) {
        append_duration(text, "", key->min);
        append_duration(text, " to ", key->max);
    } else if (key->type == CONFIG_TYPE_SIZE) {
        append_size(text, "", key->min);
        append_size(text, " to ", key->max);
    } else if (key->type == CONFIG_TYPE_DIGITS) {
        if (key->min != key->max)
            append(text, "", "%" PRIu64, key->min);
        append(text, " or ", "%" PRIu64 " digits", key->max);
    } else {
        append(text, "", "%" PRIu64 " to %" PRIu64, key->min, key->max);
    }
    return text;
}
