#include "c_source.h"

#include <ctype.h>
#include <stdlib.h>

#include "driver/trace/text.h"
#include "files.h"
#include "words.h"

static void put_character(FILE *out, uint32_t code)
{
    if (code == 0 || code == 0x1A || code == 0xFEFF || (code >= 0x200B && code <= 0x200D))
        return;
    if (code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x3000)
        fputc(' ', out);
    else if (code < 0x80)
        fputc((int)code, out);
    else if (code < 0x800)
        fprintf(out, "%c%c", 0xC0 | code >> 6, 0x80 | (code & 0x3F));
    else if (code < 0xD800 || (code > 0xDFFF && code <= 0xFFFF))
        fprintf(out, "%c%c%c", 0xE0 | code >> 12, 0x80 | (code >> 6 & 0x3F), 0x80 | (code & 0x3F));
    else
        fputc('?', out);
}

/* Returns how many bytes it took. Those of other code pages stay as they are. */
static size_t put_narrow(FILE *out, const unsigned char *at, unsigned char before)
{
    size_t length = *at >= 0xC2 && *at < 0xF0 ? 2 + (size_t)(*at >= 0xE0) : 1;
    uint32_t code = length > 1 ? *at & 0x7FU >> length : *at;
    size_t taken = 1;
    for (; taken < length && (at[taken] & 0xC0) == 0x80; taken++)
        code = code << 6 | (at[taken] & 0x3FU);
    bool is_latin_space = *at == 0xA0 && (before < 0x80 || before == 0xA0);
    if (taken == length && (length > 1 || *at < 0x80 || is_latin_space))
        put_character(out, code);
    else
        fwrite(at, 1, taken, out);
    return taken;
}

static char *repaired(const unsigned char *bytes, size_t size)
{
    struct encoding encoding = encoding_of(bytes, size);
    struct transcript text;
    transcript_open(&text);
    for (size_t at = 0; encoding.unit == 1 && at < size;)
        at += put_narrow(text.stream, bytes + at, at > 0 ? bytes[at - 1] : 0);
    for (size_t at = 0; encoding.unit > 1 && at + encoding.unit <= size; at += encoding.unit) {
        uint32_t code = 0;
        for (size_t i = 0; i < encoding.unit; i++)
            code = code << 8 | bytes[at + (encoding.big_endian ? i : encoding.unit - 1 - i)];
        put_character(text.stream, code);
    }
    char *result = transcript_close(&text);
    for (char *end = strchr(result, '\r'); end; end = strchr(end + 1, '\r'))
        *end = end[1] == '\n' ? '\r' : '\n';
    return result;
}

char *read_source(const char *path)
{
    size_t size = 0;
    char *bytes = read_file(path, &size);
    char *text = repaired((const unsigned char *)(bytes ? bytes : ""), size);
    free(bytes);
    return text;
}

bool needs_repair(const char *path)
{
    size_t size = 0;
    const char *bytes = read_file(path, &size);
    return bytes && (strlen(bytes) != size ||
                     !same_text(bytes, repaired((const unsigned char *)bytes, size)));
}

bool is_identifier(const char *token)
{
    return isalpha((unsigned char)*token) || *token == '_';
}

bool is_in_word(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

size_t token_length(const char *code)
{
    size_t length = 1;
    if (starts_with(code, "//"))
        return strcspn(code, "\n");
    if (starts_with(code, "/*"))
        return strstr(code + 2, "*/") ? (size_t)(strstr(code + 2, "*/") - code) + 2 : strlen(code);
    if (*code == '"' || *code == '\'') {
        while (code[length] && code[length] != *code && code[length] != '\n')
            length += code[length] == '\\' && code[length + 1] ? 2 : 1;
        return length + (code[length] == *code);
    }
    bool is_number = isdigit((unsigned char)*code); /* C23 lets ' group its digits */
    while (is_in_word(*code) && (is_in_word(code[length]) || (is_number && code[length] == '\'' &&
                                                              is_in_word(code[length + 1]))))
        length++;
    return length;
}

bool read_marker(char *line, struct marker *marker)
{
    if (!starts_with(line, "# ") || !isdigit((unsigned char)line[2]) || !strchr(line, '"'))
        return false;
    char *from = strchr(line, '"') + 1;
    char *to = from;
    *marker = (struct marker){from, .line = (unsigned)strtoul(line + 1, NULL, 10)};
    for (; *from && *from != '"'; from++) {
        bool is_escape = *from == '\\' && from[1];
        from += is_escape;
        if (is_escape && strspn(from, "01234567") >= 3) {
            *to++ = (char)((from[0] & 7) << 6 | (from[1] & 7) << 3 | (from[2] & 7));
            from += 2;
        } else {
            *to++ = (char)(is_escape && *from == 't' ? '\t' : *from);
        }
    }
    marker->is_system = strchr(from, '3');
    *to = '\0';
    return true;
}

char *preprocessed_path(const char *build_folder, size_t index)
{
    return new_string("%s/mm%zu.i", build_folder, index);
}
