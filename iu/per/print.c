/* Prints a decoded value as an indented tree. An IE takes one line, with its name. */
#include <stdarg.h>

#include "iu/per/descriptor.h"
#include "iu/per/ie.h"

#define INDENT     2
#define LABEL_SIZE 128

__attribute__((format(printf, 2, 3))) static void put(struct per_printer *printer,
                                                      const char *format, ...)
{
    if (!printer->out)
        return;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(printer->out, format, arguments);
    va_end(arguments);
}

static void put_hex(struct per_printer *printer, struct per_octets octets)
{
    for (size_t i = 0; printer->out && i < octets.length; i++)
        fprintf(printer->out, "%02x", octets.data[i]);
}

static void put_bits(struct per_printer *printer, const BIT_STRING_t *string)
{
    size_t bits = per_bit_count(string);
    if (bits <= 32) {
        put(printer, "%u", per_bits_number(string));
    } else {
        put_hex(printer, (struct per_octets){string->buf, (size_t)string->size - 1});
        put(printer, "%02x", string->buf[string->size - 1] & 0xff << string->bits_unused);
    }
    put(printer, " (%zu bits)", bits);
}

static void put_enumerated(struct per_printer *printer, asn_INTEGER_specifics_t *specifics,
                           long number)
{
    for (int i = 0; i < specifics->map_count; i++) {
        if (specifics->value2enum[i].nat_value == number) {
            put(printer, "%s", specifics->value2enum[i].enum_name);
            return;
        }
    }
    put(printer, "unknown value %ld", number);
}

static void put_primitive(struct per_printer *printer, const asn_TYPE_descriptor_t *type,
                          const void *value)
{
    switch (per_kind_of(type)) {
    case PER_KIND_BOOLEAN:
        put(printer, "%s", *(const int *)value ? "true" : "false");
        break;
    case PER_KIND_INTEGER:
        put(printer, "%ld", *(const long *)value);
        break;
    case PER_KIND_ENUMERATED:
        put_enumerated(printer, type->specifics, *(const long *)value);
        break;
    case PER_KIND_BIT_STRING:
        put_bits(printer, value);
        break;
    case PER_KIND_OCTET_STRING:
        put_hex(printer, per_octets_of(value));
        break;
    default:
        put(printer, "present");
    }
}

static void print_unknown(struct per_printer *printer, const char *what, size_t index,
                          struct per_octets octets, unsigned indent)
{
    put(printer, "%*sunknown %s %zu: ", (int)indent, "", what, index + 1);
    put_hex(printer, octets);
    put(printer, "\n");
}

/* `text`, if any, stands in for a value that is only octets. */
static void print_ie(struct per_printer *printer, long id, long criticality,
                     const OCTET_STRING_t *open, const char *part, const char *text,
                     unsigned indent)
{
    static const char *const criticalities[] = {"reject", "ignore", "notify"};
    const struct per_content *content = per_open_get(open);
    char label[LABEL_SIZE];
    snprintf(label, sizeof(label), "%s%s (id %ld, %s)",
             content && content->name ? content->name : "unknown IE", part, id,
             criticalities[(unsigned long)criticality % 3]);
    if (text && !(content && content->type))
        put(printer, "%*s%s: %s\n", (int)indent, "", label, text);
    else
        per_print(printer, label, &asn_DEF_OCTET_STRING, open, indent);
}

static bool holds_ies(const asn_TYPE_descriptor_t *type)
{
    return type == &asn_DEF_PerFields || type == &asn_DEF_PerFieldPairs;
}

static void print_sequence(struct per_printer *printer, const asn_TYPE_descriptor_t *type,
                           const void *value, unsigned indent)
{
    for (int i = 0; i < type->elements_count; i++) {
        const asn_TYPE_member_t *member = &type->elements[i];
        const void *field = per_member_value(member, value);
        if (field)
            per_print(printer, member->name, member->type, field, indent);
    }
    asn_SEQUENCE_specifics_t *specifics = type->specifics;
    const struct per_additions *kept = *per_kept(value, specifics->ctx_offset);
    for (size_t i = 0; kept && i < kept->count; i++)
        if (kept->items[i].data)
            print_unknown(printer, "extension", i, kept->items[i], indent);
}

static void print_list(struct per_printer *printer, const asn_TYPE_descriptor_t *type,
                       const asn_anonymous_set_ *list, unsigned indent)
{
    for (int i = 0; i < list->count; i++) {
        char label[LABEL_SIZE];
        snprintf(label, sizeof(label), "[%d]", i + 1);
        per_print(printer, label, type->elements->type, list->array[i], indent);
    }
}

static void print_choice(struct per_printer *printer, const asn_TYPE_descriptor_t *type,
                         const void *value, unsigned indent)
{
    asn_CHOICE_specifics_t *specifics = type->specifics;
    const struct per_alternative *kept = *per_kept(value, specifics->ctx_offset);
    unsigned present = *per_choice_present(type, value);
    if (present > 0) {
        const asn_TYPE_member_t *member = &type->elements[present - 1];
        per_print(printer, member->name, member->type, per_member_value(member, value), indent);
    } else if (kept) {
        print_unknown(printer, "alternative", kept->index, kept->value, indent);
    }
}

static void print_named(struct per_printer *printer, const char *name,
                        const asn_TYPE_descriptor_t *type, const void *value, unsigned indent)
{
    enum per_kind kind = per_kind_of(type);
    const char *text = printer->describe ? printer->describe(printer, type, value) : NULL;
    bool is_leaf = text || kind < PER_KIND_SEQUENCE;
    put(printer, "%*s%s%s", (int)indent, "", name, is_leaf ? ": " : "");
    if (text)
        put(printer, "%s", text);
    else if (is_leaf)
        put_primitive(printer, type, value);
    put(printer, "\n");

    indent += INDENT;
    if (kind == PER_KIND_OCTET_STRING && printer->on_string) {
        printer->on_string(printer, type, per_octets_of(value), indent);
    } else if (kind == PER_KIND_BIT_STRING && printer->on_string) {
        const BIT_STRING_t *bits = value;
        printer->on_string(printer, type, (struct per_octets){bits->buf, (size_t)bits->size},
                           indent);
    } else if (!is_leaf && kind == PER_KIND_SEQUENCE) {
        print_sequence(printer, type, value, indent);
    } else if (!is_leaf && kind == PER_KIND_SEQUENCE_OF) {
        print_list(printer, type, value, indent);
    } else if (!is_leaf) {
        print_choice(printer, type, value, indent);
    }
}

void per_print(struct per_printer *printer, const char *name, const asn_TYPE_descriptor_t *type,
               const void *value, unsigned indent)
{
    const struct per_content *content =
        per_kind_of(type) == PER_KIND_OCTET_STRING ? per_open_get(value) : NULL;
    if (content && content->type) {
        per_print(printer, name, content->type, content->value, indent);
    } else if (holds_ies(type)) {
        print_list(printer, type, value, indent);
    } else if (type == &asn_DEF_PerField) {
        const PerField_t *field = value;
        const char *text = printer->describe ? printer->describe(printer, type, value) : NULL;
        print_ie(printer, field->id, field->criticality, &field->value, "", text, indent);
    } else if (type == &asn_DEF_PerFieldPair) {
        const PerFieldPair_t *pair = value;
        print_ie(printer, pair->id, pair->firstCriticality, &pair->firstValue, "First", NULL,
                 indent);
        print_ie(printer, pair->id, pair->secondCriticality, &pair->secondValue, "Second", NULL,
                 indent);
    } else {
        print_named(printer, name, type, value, indent);
    }
}
