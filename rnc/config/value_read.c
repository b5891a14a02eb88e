#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "rnc/config/text.h"
#include "rnc/config/value.h"

#define DIGITS  "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

struct reading {
    const struct config *config;
    const struct config_key *key;
    uint8_t *field;
    char *fault;
};

__attribute__((format(printf, 3, 4))) static bool refuse(const struct reading *reading,
                                                         const char *text, const char *format, ...)
{
    const int used = snprintf(reading->fault, CONFIG_FAULT_SIZE, "\"%.60s%s\" ", text,
                              strlen(text) > 60 ? "..." : "");
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reading->fault + used, CONFIG_FAULT_SIZE - (size_t)used, format, arguments);
    va_end(arguments);
    return false;
}

/* As in: "x" is not valid; write yes or no. */
static bool refuse_as(const struct reading *reading, const char *text, const char *cause)
{
    char wanted[CONFIG_VALUE_SIZE];
    return refuse(reading, text, "%s; write %s", cause,
                  config_value_describe(reading->key, wanted));
}

static bool store(const struct reading *reading, uint64_t value)
{
    if (reading->key->size == sizeof(uint8_t))
        *reading->field = (uint8_t)value;
    else if (reading->key->size == sizeof(uint16_t))
        *(uint16_t *)reading->field = (uint16_t)value;
    else if (reading->key->size == sizeof(uint32_t))
        *(uint32_t *)reading->field = (uint32_t)value;
    else
        *(uint64_t *)reading->field = value;
    return true;
}

static bool store_in_range(const struct reading *reading, const char *text, uint64_t value)
{
    if (value < reading->key->min || value > reading->key->max)
        return refuse_as(reading, text, "is out of range");
    return store(reading, value);
}

/* Decimal, even with leading zeros, or hexadecimal after 0x. Too large a one is UINT64_MAX. */
static bool scan_number(const char **text, uint64_t *value)
{
    const char *start = *text + strspn(*text, " ");
    char *end;

    if (!isdigit((unsigned char)*start))
        return false;
    *value = strtoull(start, &end, strncasecmp(start, "0x", 2) == 0 ? 16 : 10);
    *text = end + strspn(end, " ");
    return true;
}

/* Exactly `count` numbers with `separator` between them. */
static bool scan_numbers(const char *text, char separator, uint64_t *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!scan_number(&text, &values[i]) || *text++ != (i + 1 < count ? separator : '\0'))
            return false;
    return true;
}

static bool read_number(const struct reading *reading, char *text)
{
    uint64_t value;
    if (!scan_numbers(text + (*text == '+'), 0, &value, 1))
        return refuse_as(reading, text, "is not a whole number");
    return store_in_range(reading, text, value);
}

/* ITU-T Q.708 writes the 14 bits as 3, 8 and 3. */
static bool read_point_code(const struct reading *reading, char *text)
{
    uint64_t parts[3];
    if (scan_numbers(text, 0, parts, 1))
        return store_in_range(reading, text, parts[0]);
    if ((scan_numbers(text, '-', parts, 3) || scan_numbers(text, '.', parts, 3)) && parts[0] < 8 &&
        parts[1] < 256 && parts[2] < 8)
        return store(reading, parts[0] << 11 | parts[1] << 3 | parts[2]);
    return refuse_as(reading, text, "is not a point code");
}

struct unit {
    const char *name;
    uint64_t factor;
};

static bool scan_quantity(const char *text, const struct unit *units, uint64_t *value)
{
    const size_t whole_digits = strspn(text, DIGITS);
    const char *fraction = text + whole_digits + (text[whole_digits] == '.');
    const size_t fraction_digits = strspn(fraction, DIGITS);
    const char *unit = fraction + fraction_digits + strspn(fraction + fraction_digits, " ");
    uint64_t scale = 1;

    while (units->name && strcasecmp(units->name, unit) != 0)
        units++;
    if (!whole_digits || fraction_digits > 6 || !units->name)
        return false;
    for (size_t i = 0; i < fraction_digits; i++)
        scale *= 10;

    const uint64_t part = fraction_digits ? strtoull(fraction, NULL, 10) * units->factor : 0;
    if (__builtin_mul_overflow(strtoull(text, NULL, 10), units->factor, value) ||
        __builtin_add_overflow(*value, part / scale, value))
        *value = UINT64_MAX;
    return part % scale == 0;
}

static bool read_duration(const struct reading *reading, char *text)
{
    static const struct unit units[] = {
        {"ms", 1}, {"s", 1000}, {"min", 60000}, {"h", 3600000}, {NULL, 0}};
    uint64_t ms;

    if (!scan_quantity(text, units, &ms))
        return refuse(reading, text, "is not a duration; write 2s or 2000ms");
    return store_in_range(reading, text, ms);
}

static bool read_size(const struct reading *reading, char *text)
{
    static const struct unit units[] = {{"", 1},          {"B", 1},           {"KiB", 1 << 10},
                                        {"MiB", 1 << 20}, {"GiB", 1 << 30},   {"kB", 1000},
                                        {"MB", 1000000},  {"GB", 1000000000}, {NULL, 0}};
    uint64_t bytes;

    if (!scan_quantity(text, units, &bytes))
        return refuse(reading, text, "is not a size; write 512KiB, 8MiB or 1GiB");
    return store_in_range(reading, text, bytes);
}

static bool store_text(char *field, const char *text)
{
    memcpy(field, text, strlen(text) + 1);
    return true;
}

static bool read_name(const struct reading *reading, char *text)
{
    if (strlen(text) >= CONFIG_NAME_SIZE || text[strspn(text, LETTERS DIGITS "-_.")])
        return refuse_as(reading, text, "is not a name");
    return store_text((char *)reading->field, text);
}

static bool read_digits(const struct reading *reading, char *text)
{
    const size_t count = strspn(text, DIGITS);
    char wanted[CONFIG_VALUE_SIZE];

    if (text[count] || count < reading->key->min || count > reading->key->max)
        return refuse(reading, text, "is not %s; write it with its leading zeros",
                      config_value_describe(reading->key, wanted));
    return store_text((char *)reading->field, text);
}

static bool read_path(const struct reading *reading, char *text)
{
    if (strlen(text) >= CONFIG_PATH_SIZE)
        return refuse(reading, text, "is too long for a socket; keep it within %d bytes",
                      CONFIG_PATH_SIZE - 1);
    if (strchr(text, '"') || *text == '\'')
        return refuse(reading, text, "has a stray quote; close or remove it");
    return store_text((char *)reading->field, text);
}

static bool read_boolean(const struct reading *reading, char *text)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};

    for (size_t i = 0; i < sizeof(words) / sizeof(words[0]); i++)
        if (text_same_word(text, words[i]))
            return store(reading, i % 2);
    return refuse_as(reading, text, "is not known");
}

static bool find_word(const struct reading *reading, const char *text, unsigned *index)
{
    for (*index = 0; reading->key->words[*index]; ++*index)
        if (*text && text_same_word(text, reading->key->words[*index]))
            return true;
    return refuse_as(reading, text, "is not known");
}

static bool read_choice(const struct reading *reading, char *text)
{
    unsigned index;
    return find_word(reading, text, &index) && store(reading, index);
}

static bool read_set_item(const struct reading *reading, char *text)
{
    unsigned index;
    return find_word(reading, text, &index) && store(reading, *reading->field | 1U << index);
}

static bool read_link(const struct reading *reading, char *text)
{
    struct text_suggestion suggestion = {.typed = text};

    for (unsigned i = 0; i < reading->config->link_count; i++) {
        if (text_same_word(text, reading->config->links[i].name))
            return store(reading, i);
        text_suggest(&suggestion, reading->config->links[i].name);
    }
    if (suggestion.best)
        return refuse(reading, text, "is not a link; did you mean %s?", suggestion.best);
    return refuse(reading, text, "is not a link; add a [link] section of that name");
}

/* Reads the first `length` characters. IPv6 may stand in brackets. */
static bool scan_address(const char *text, size_t length, struct ip_address *address)
{
    char bare[IP_ADDRESS_TEXT_SIZE] = "";

    if (length >= 2 && text[0] == '[' && text[length - 1] == ']') {
        text++;
        length -= 2;
    }
    if (length >= sizeof(bare))
        return false;
    memcpy(bare, text, length);
    return ip_address_parse(text_trim(bare), address);
}

static bool scan_own_address(const struct reading *reading, const char *text,
                             struct ip_address *address)
{
    static const uint8_t unspecified[16];

    if (!scan_address(text, strlen(text), address))
        return refuse(reading, text, "is not an IP address; write 192.0.2.1 or 2001:db8::1");
    if (memcmp(address->octets, unspecified, address->length) == 0)
        return refuse(reading, text, "names no single host; write the address itself");
    return true;
}

static bool scan_endpoint(const struct reading *reading, const char *text,
                          struct ip_endpoint *endpoint)
{
    const char *colon = strrchr(text, ':');
    uint64_t port;

    endpoint->address = (struct ip_address){4, {127, 0, 0, 1}};
    if (!scan_numbers(colon ? colon + 1 : text, 0, &port, 1) || port < 1 || port > UINT16_MAX ||
        (colon && !scan_address(text, (size_t)(colon - text), &endpoint->address)) ||
        (endpoint->address.length == 16 && *text != '['))
        return refuse(reading, text, "is not ADDRESS:PORT; write 127.0.0.1:9100 or [::1]:9100");
    endpoint->port = (uint16_t)port;
    return true;
}

static bool read_endpoint(const struct reading *reading, char *text)
{
    return scan_endpoint(reading, text, (struct ip_endpoint *)reading->field);
}

static bool read_radio_listen(const struct reading *reading, char *text)
{
    struct config_radio *radio = (struct config_radio *)reading->field;
    struct reading path = *reading;

    if (!strchr(text, '/') && (strchr(text, ':') || !text[strspn(text, DIGITS ".")]))
        return scan_endpoint(reading, text, &radio->endpoint);
    path.field = (uint8_t *)radio->path;
    return read_path(&path, text);
}

static bool has_room(const struct reading *reading, const char *text, unsigned count, unsigned max)
{
    return count < max || refuse(reading, text, "is one too many; the list holds %u", max);
}

static bool read_address_item(const struct reading *reading, char *text)
{
    struct config_addresses *list = (struct config_addresses *)reading->field;
    struct ip_address address = {0};

    if (!scan_own_address(reading, text, &address) ||
        !has_room(reading, text, list->count, CONFIG_MAX_ADDRESSES))
        return false;
    for (unsigned i = 0; i < list->count; i++)
        if (ip_address_equal(&list->items[i], &address))
            return refuse(reading, text, "is listed twice; remove one");
    list->items[list->count++] = address;
    return true;
}

static bool read_user_address_item(const struct reading *reading, char *text)
{
    struct config_user_plane *plane = (struct config_user_plane *)reading->field;
    struct ip_address address = {0};

    if (!scan_own_address(reading, text, &address))
        return false;
    struct ip_address *place = address.length == 4 ? &plane->ipv4 : &plane->ipv6;
    if (place->length)
        return refuse_as(reading, text, "is the second of its family");
    *place = address;
    return true;
}

static bool read_network_item(const struct reading *reading, char *text)
{
    struct config_networks *list = (struct config_networks *)reading->field;
    const size_t length = strcspn(text, "/");
    struct ip_address address = {0};
    const bool is_address = scan_address(text, length, &address);
    uint64_t bits = address.length * 8U;

    if (!is_address || (text[length] && !scan_numbers(text + length + 1, 0, &bits, 1)) ||
        bits > address.length * 8U)
        return refuse(reading, text, "is not a network; write 192.0.2.0/24 or 2001:db8::/32");
    if (!has_room(reading, text, list->count, CONFIG_MAX_NETWORKS))
        return false;
    list->items[list->count++] = (struct ip_network){address, (uint8_t)bits};
    return true;
}

static bool read_nri_item(const struct reading *reading, char *text)
{
    struct config_core *core = (struct config_core *)reading->field;
    uint64_t nri;

    if (!scan_numbers(text, 0, &nri, 1) || nri > reading->key->max)
        return refuse_as(reading, text, "is not an NRI");
    if (!has_room(reading, text, core->nri_count, CONFIG_MAX_NRIS))
        return false;
    core->nris[core->nri_count++] = (uint16_t)nri;
    return true;
}

static bool read_neighbour_cell_item(const struct reading *reading, char *text)
{
    struct config_neighbour *neighbour = (struct config_neighbour *)reading->field;
    uint64_t parts[2];

    if (!scan_numbers(text, ':', parts, 2) || parts[0] > UINT16_MAX || parts[1] > 511)
        return refuse(reading, text, "is not a cell; write ID:CODE, at most 65535:511");
    if (!has_room(reading, text, neighbour->cell_count, CONFIG_MAX_NEIGHBOUR_CELLS))
        return false;
    for (unsigned i = 0; i < neighbour->cell_count; i++)
        if (neighbour->cells[i].id == parts[0])
            return refuse(reading, text, "repeats cell %" PRIu64 "; remove one", parts[0]);
    neighbour->cells[neighbour->cell_count++] =
        (struct config_neighbour_cell){(uint16_t)parts[0], (uint16_t)parts[1]};
    return true;
}

/* TS 25.414 5.1.3: RTP takes an even port, and the next one is reserved. */
static bool read_rtp_ports(const struct reading *reading, char *text)
{
    struct config_user_plane *plane = (struct config_user_plane *)reading->field;
    uint64_t ports[2];

    if (!scan_numbers(text, '-', ports, 2) || ports[0] < reading->key->min ||
        ports[1] > reading->key->max || ports[0] >= ports[1])
        return refuse_as(reading, text, "is not a range of ports");
    if (ports[0] % 2)
        return refuse(reading, text, "begins with an odd port; begin at %" PRIu64, ports[0] + 1);
    plane->rtp_first_port = (uint16_t)ports[0];
    plane->rtp_last_port = (uint16_t)ports[1];
    return true;
}

static const struct {
    bool (*read)(const struct reading *reading, char *text);
    bool is_list; /* `read` takes one item at a time */
} readers[CONFIG_TYPES] = {
    [CONFIG_TYPE_NAME] = {read_name, false},
    [CONFIG_TYPE_DIGITS] = {read_digits, false},
    [CONFIG_TYPE_NUMBER] = {read_number, false},
    [CONFIG_TYPE_POINT_CODE] = {read_point_code, false},
    [CONFIG_TYPE_BOOLEAN] = {read_boolean, false},
    [CONFIG_TYPE_CHOICE] = {read_choice, false},
    [CONFIG_TYPE_SET] = {read_set_item, true},
    [CONFIG_TYPE_DURATION] = {read_duration, false},
    [CONFIG_TYPE_SIZE] = {read_size, false},
    [CONFIG_TYPE_PATH] = {read_path, false},
    [CONFIG_TYPE_ENDPOINT] = {read_endpoint, false},
    [CONFIG_TYPE_ADDRESSES] = {read_address_item, true},
    [CONFIG_TYPE_NETWORKS] = {read_network_item, true},
    [CONFIG_TYPE_LINK] = {read_link, false},
    [CONFIG_TYPE_NRIS] = {read_nri_item, true},
    [CONFIG_TYPE_NEIGHBOUR_CELLS] = {read_neighbour_cell_item, true},
    [CONFIG_TYPE_USER_ADDRESSES] = {read_user_address_item, true},
    [CONFIG_TYPE_RTP_PORTS] = {read_rtp_ports, false},
    [CONFIG_TYPE_RADIO_LISTEN] = {read_radio_listen, false},
};

bool config_value_read(const struct config *config, const struct config_key *key, char *text,
                       uint8_t *section, char fault[CONFIG_FAULT_SIZE])
{
    const struct reading reading = {config, key, section + key->offset, fault};

    text = text_unquote(text);
    if (!text[strspn(text, ", ")])
        return refuse_as(&reading, text, "is empty");
    if (key->given_offset)
        *(bool *)(section + key->given_offset) = true;
    if (!readers[key->type].is_list)
        return readers[key->type].read(&reading, text);

    while (text) {
        char *item = text_unquote(strsep(&text, ","));
        if (*item && !readers[key->type].read(&reading, item))
            return false;
    }
    return true;
}
