/* Turns a source into UTF-8 with plain spaces, no byte-order mark and no Ctrl-Z. */
#include "build.h"
#include "driver/trace/text.h"
#include "launch/support/transcript.h"

char *c_string(const char *text)
{
    struct transcript literal;
    fputc('"', transcript_open(&literal));
    for (const unsigned char *next = (const unsigned char *)text; *next; next++) {
        bool is_plain = *next >= ' ' && *next < 0x7F && !strchr("\"\\?", *next);
        fprintf(literal.stream, is_plain ? "%c" : "\\%03o", *next);
    }
    fputc('"', literal.stream);
    return transcript_close(&literal);
}

static void put(FILE *out, uint32_t code)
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
        put(out, code);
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
        put(text.stream, code);
    }
    return transcript_close(&text);
}

char *read_repaired(const char *path)
{
    size_t size = 0;
    const char *bytes = read_file(path, &size);
    return repaired((const unsigned char *)(bytes ? bytes : ""), size);
}

bool needs_repair(const char *path)
{
    size_t size = 0;
    const char *bytes = read_file(path, &size);
    return bytes && (strlen(bytes) != size ||
                     !same_text(bytes, repaired((const unsigned char *)bytes, size)));
}

void write_repaired(const char *path, const char *copy)
{
    write_text(copy, new_string("#line 1 %s\n%s", c_string(short_path(path)), read_repaired(path)));
}
