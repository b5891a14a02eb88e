#include "rnc/config/print.h"

bool config_heading(const struct config *config, enum config_section_kind kind, unsigned index,
                    char heading[CONFIG_VALUE_SIZE])
{
    const struct config_section *section = &config_sections[kind];
    const uint8_t *start = (const uint8_t *)config + config_section_offset(kind, index);
    char label[CONFIG_VALUE_SIZE] = "";

    if (section->label)
        config_value_format(config, section->label, start, label);
    snprintf(heading, CONFIG_VALUE_SIZE, "%s%s%.64s", section->name, *label ? " " : "", label);
    return !section->label || *label;
}

static void print_keys(const struct config *config, enum config_section_kind kind, unsigned index,
                       FILE *out)
{
    const struct config_section *section = &config_sections[kind];
    const uint8_t *start = (const uint8_t *)config + config_section_offset(kind, index);
    char value[CONFIG_VALUE_SIZE];

    for (size_t i = 0; i < section->key_count; i++)
        if (*config_value_format(config, &section->keys[i], start, value))
            fprintf(out, "%s = %s\n", section->keys[i].name, value);
}

void config_print(const struct config *config, FILE *out)
{
    for (enum config_section_kind kind = 0; kind < CONFIG_SECTIONS; kind++) {
        for (unsigned i = 0; i < config_section_count(config, kind); i++) {
            char heading[CONFIG_VALUE_SIZE];
            if (!config_heading(config, kind, i, heading))
                continue;
            fprintf(out, "%s[%s]\n", kind == CONFIG_SECTION_RNC ? "" : "\n", heading);
            print_keys(config, kind, i, out);
        }
    }
}

static void print_reference_row(const struct config_key *key, FILE *out)
{
    char values[CONFIG_VALUE_SIZE];

    fprintf(out, "| `%s` | %s | ", key->name, config_value_describe(key, values));
    if (key->fallback)
        fprintf(out, "`%s`", key->fallback);
    else
        fputs(key->if_absent ? key->if_absent : "required", out);
    fprintf(out, " | %s | %s |\n", key->live ? "yes" : "no", key->meaning);
}

void config_print_reference(FILE *out)
{
    for (size_t i = 0; i < CONFIG_SECTIONS; i++) {
        const struct config_section *section = &config_sections[i];

        fprintf(out, "%s### `[%s%s%s]`\n\n%s", i ? "\n" : "", section->name,
                section->label ? " " : "", section->label ? section->label->name : "",
                section->meaning);
        if (section->label)
            fprintf(out, " At most %u.", section->capacity);
        fputs("\n\n| Key | Values | Default | Reload | Meaning |\n|---|---|---|---|---|\n", out);
        for (size_t k = 0; k < section->key_count; k++)
            print_reference_row(&section->keys[k], out);
    }
}
