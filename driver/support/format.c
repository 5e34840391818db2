#include "format.h"

#include <string.h>

#include "support.h"

void print_plain(FILE *out, const char *text)
{
    for (; *text; text += larger(control_length(text), 1))
        fputc(control_length(text) ? '?' : *text, out);
}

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

void print_json_string(FILE *out, const char *text)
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

bool is_plain_word(const char *text)
{
    static const char SAFE[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./:+=-";
    return *text && text[strspn(text, SAFE)] == '\0';
}

void print_shell_word(FILE *out, const char *text)
{
    if (is_plain_word(text)) {
        fputs(text, out);
        return;
    }
    fputc('\'', out);
    for (; *text; text++) {
        if (*text == '\'')
            fputs("'\\''", out);
        else if (*text != '\n' && control_length(text))
            fprintf(out, "'\"$(printf '\\%03o')\"'", (unsigned char)*text);
        else
            fputc(*text, out);
    }
    fputc('\'', out);
}

struct size_text format_size(uint64_t bytes)
{
    static const char *const UNITS[] = {"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    struct size_text size;
    if (bytes < 1024) {
        snprintf(size.text, sizeof size.text, "%u byte%s", (unsigned)bytes, plural(bytes));
        return size;
    }
    size_t rank = 0;
    uint64_t unit = 1024;
    for (; bytes / unit >= 1024; unit *= 1024)
        rank++;
    snprintf(size.text, sizeof size.text, "%.*f %s", bytes % unit != 0,
             (double)bytes / (double)unit, UNITS[rank]);
    return size;
}
