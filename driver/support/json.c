#include "json.h"

#include <stdarg.h>
#include <stdint.h>

/* The length of the well-formed UTF-8 character at text, or 0. */
static size_t utf8_length(const unsigned char *text)
{
    static const uint32_t SMALLEST[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*text < 0x80)
        return 1;
    size_t length = *text >= 0xF8   ? 0
                    : *text >= 0xF0 ? 4
                    : *text >= 0xE0 ? 3
                    : *text >= 0xC0 ? 2
                                    : 0;
    uint32_t character = *text & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        character = character << 6 | (text[i] & 0x3FU);
    }
    bool surrogate = character >= 0xD800 && character <= 0xDFFF;
    return character < SMALLEST[length] || character > 0x10FFFF || surrogate ? 0 : length;
}

static void print_string(FILE *out, const char *text)
{
    fputc('"', out);
    for (const unsigned char *next = (const unsigned char *)text; *next;) {
        size_t length = utf8_length(next);
        if (length == 0)
            fputs("\\ufffd", out);
        else if (*next < ' ')
            fprintf(out, "\\u%04x", *next);
        else if (*next == '"' || *next == '\\')
            fprintf(out, "\\%c", *next);
        else
            fwrite(next, 1, length, out);
        next += length ? length : 1;
    }
    fputc('"', out);
}

static void begin_item(struct json *json, const char *key)
{
    int indent = json->indent == 0 && json->depth == 1 && !json->is_compact ? 2 : json->indent;
    if (json->needs_comma)
        fputs(indent > 0 || json->is_compact ? "," : ", ", json->out);
    if (indent > 0)
        fprintf(json->out, "\n%*s", indent, "");
    if (key) {
        print_string(json->out, key);
        fputs(json->is_compact ? ":" : ": ", json->out);
    }
    json->needs_comma = true;
    json->indent = 0;
}

void json_open(struct json *json, const char *key, char bracket)
{
    begin_item(json, key);
    fputc(bracket, json->out);
    json->needs_comma = false;
    json->depth++;
}

void json_close(struct json *json, char bracket)
{
    bool is_last = --json->depth == 0 && !json->is_compact;
    if (is_last || json->indent > 0)
        fprintf(json->out, "\n%*s", json->indent, "");
    fprintf(json->out, is_last ? "%c\n" : "%c", bracket);
    json->needs_comma = true;
    json->indent = 0;
}

void json_text(struct json *json, const char *key, const char *text)
{
    begin_item(json, key);
    print_string(json->out, text);
}

void json_flag(struct json *json, const char *key, bool flag)
{
    json_value(json, key, flag ? "true" : "false");
}

void json_value(struct json *json, const char *key, const char *format, ...)
{
    begin_item(json, key);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(json->out, format, arguments);
    va_end(arguments);
}
