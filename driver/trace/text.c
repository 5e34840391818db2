#include "text.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* Whether it is all of the form 1,024 or 1.048.576. */
static bool has_thousands(const char *word)
{
    size_t length = strspn(word, DIGITS);
    if (length == 0 || length > 3 || *word == '0' || !word[length])
        return false;
    for (word += length; *word; word += 4)
        if (!strchr(",.'", *word) || strspn(word + 1, DIGITS) != 3)
            return false;
    return true;
}

/* The first separator shows which one the line uses. */
static bool uses_commas(const char *line)
{
    const char *first = line + strcspn(line, " ,;");
    return !strchr(line, ';') && first[*first == ' '] == ',' && !has_thousands(line);
}

/*
 * Takes out quotes, and puts one space for any commas and semicolons between words. A comma that is
 * part of a number stays. True if an empty cell stood between two words.
 */
static bool separate_cells(char *line)
{
    if (!strpbrk(line, ",;\""))
        return false;
    bool commas_separate = uses_commas(line);
    bool is_quoted = false;
    bool has_empty_cell = false;
    bool is_apart = false;
    int separators = 0;
    char *end = line;
    for (const char *next = line; *next; next++) {
        bool is_in_number = *next == ',' && (is_quoted || !commas_separate) && end > line &&
                            !is_apart && isdigit((unsigned char)end[-1]) &&
                            isdigit((unsigned char)next[1]);
        if (*next == '"') {
            is_quoted = !is_quoted;
        } else if (strchr(" ,;", *next) && !is_in_number) {
            is_apart = end > line;
            separators += is_apart && *next != ' ';
        } else {
            has_empty_cell |= separators > 1;
            if (is_apart)
                *end++ = ' ';
            *end++ = *next;
            is_apart = false;
            separators = 0;
        }
    }
    *end = '\0';
    return has_empty_cell;
}

static enum number_form parse_unsigned(const char *word, uint64_t *value)
{
    if (!isdigit((unsigned char)*word))
        return NUMBER_OTHER;
    if (has_thousands(word))
        return NUMBER_AMBIGUOUS;
    bool is_hex = word[0] == '0' && tolower((unsigned char)word[1]) == 'x';
    char *rest = NULL;
    errno = 0;
    *value = strtoull(word, &rest, is_hex ? 16 : 10);
    if (errno == ERANGE)
        return NUMBER_TOO_LARGE;
    if (!*rest)
        return NUMBER_WHOLE;
    bool has_point = !is_hex && (*rest == '.' || *rest == ',');
    if (has_point && !rest[1 + strspn(rest + 1, "0")])
        return NUMBER_WHOLE;
    rest += has_point ? 1 + strspn(rest + 1, DIGITS) : 0;
    return tolower((unsigned char)*rest) == 'e' && rest[1] ? NUMBER_ROUNDED : NUMBER_OTHER;
}

enum number_form parse_number(const char *word, uint64_t *value)
{
    if (!*word)
        return NUMBER_MISSING;
    enum number_form form = parse_unsigned(word + (*word == '-' || *word == '+'), value);
    return *word == '-' && form <= NUMBER_TOO_LARGE ? NUMBER_NEGATIVE : form;
}

enum {
    END = -1,
    CONTROL_Z = 0x1A, /* DOS tools end a file with it */
    NOT_A_CHARACTER = 0xFFFD,
};

static int peek_byte(struct text *text)
{
    if (text->next == text->end) {
        text->next = 0;
        text->end = fread(text->buffer, 1, sizeof text->buffer, text->file);
        if (ferror(text->file))
            text->error = strerror(errno);
    }
    return text->next < text->end ? text->buffer[text->next] : END;
}

static int next_byte(struct text *text)
{
    int byte = text->next < text->end ? text->buffer[text->next] : peek_byte(text);
    text->next += byte != END;
    return byte;
}

static const char *unpacker_for(const unsigned char *start)
{
    static const char *const FORMATS[][2] = {
        {"\x1F\x8B", "gzip -dc"},         {"\3757zXZ", "xz -dc"}, {"BZh", "bzip2 -dc"},
        {"\x28\xB5\x2F\xFD", "zstd -dc"}, {"PK\3\4", "unzip -p"},
    };
    for (size_t i = 0; i < sizeof FORMATS / sizeof *FORMATS; i++)
        if (memcmp(start, FORMATS[i][0], strlen(FORMATS[i][0])) == 0)
            return FORMATS[i][1];
    return NULL;
}

struct encoding encoding_of(const unsigned char *start, size_t size)
{
    if (size < 2)
        return (struct encoding){1, false};
    bool little = (start[0] == 0xFF && start[1] == 0xFE) || (start[0] != 0 && start[1] == 0);
    bool big = (start[0] == 0xFE && start[1] == 0xFF) || start[0] == 0;
    if (size >= 4 && (little || big))
        return (struct encoding){(little ? start[2] | start[3] : start[0] | start[1]) ? 2 : 4, big};
    return (struct encoding){size == 2 && start[0] >= 0xFE ? 2 : 1, big};
}

void text_open(struct text *text, FILE *file)
{
    *text = (struct text){.file = file};
    peek_byte(text);
    text->unpacker = unpacker_for(text->buffer);
    text->encoding = encoding_of(text->buffer, text->end);
}

/* Lenient, since a comment may be in any legacy code page. */
static int32_t next_utf8(struct text *text)
{
    int32_t lead = next_byte(text);
    if (lead < 0xC0)
        return lead;
    int following = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    int32_t character = lead & (0x3F >> following);
    for (; following > 0; following--) {
        if ((peek_byte(text) & 0xC0) != 0x80)
            return NOT_A_CHARACTER;
        character = character << 6 | (next_byte(text) & 0x3F);
    }
    return character < 0x80 ? NOT_A_CHARACTER : character;
}

static int32_t next_wide(struct text *text)
{
    uint32_t character = 0;
    for (unsigned i = 0; i < text->encoding.unit; i++) {
        int byte = next_byte(text);
        if (byte == END)
            return i == 0 ? END : NOT_A_CHARACTER;
        character |= (uint32_t)byte
                     << 8 * (text->encoding.big_endian ? text->encoding.unit - 1 - i : i);
    }
    return character <= UINT16_MAX ? (int32_t)character : NOT_A_CHARACTER;
}

/* Unicode's spaces, and what takes no room at all. */
static bool is_blank(int32_t character)
{
    if (character < 0x80)
        return character == ' ' || character == '\t' || character == '\f' || character == '\v' ||
               character == CONTROL_Z;
    static const int32_t RANGES[][2] = {{0x85, 0x85},     {0xA0, 0xA0},     {0x1680, 0x1680},
                                        {0x180E, 0x180E}, {0x2000, 0x200F}, {0x2028, 0x202F},
                                        {0x205F, 0x2060}, {0x3000, 0x3000}, {0xFEFF, 0xFEFF}};
    for (size_t i = 0; i < sizeof RANGES / sizeof *RANGES; i++)
        if (character >= RANGES[i][0] && character <= RANGES[i][1])
            return true;
    return false;
}

/* Returns the line's length, or END if the file had ended before it. */
static int read_line(struct text *text)
{
    int length = 0;
    bool in_comment = false;
    bool after_blank = false;
    for (;;) {
        int32_t character = text->encoding.unit == 1 ? next_utf8(text) : next_wide(text);
        bool ends_crlf = text->after_cr && character == '\n';
        text->after_cr = character == '\r';
        if (ends_crlf)
            continue;
        if (character == END)
            return length > 0 ? length : END;
        if (character == '\n' || character == '\r')
            return length;

        if (!in_comment && character == '/' && length > 0 && !after_blank &&
            text->line[length - 1] == '/') {
            length -= 1 + (length > 1 && text->line[length - 2] == ' ');
            in_comment = true;
        }
        in_comment |= character == '#';
        if (is_blank(character)) {
            after_blank = length > 0;
        } else if (character < ' ') {
            text->error = "this is a binary file, not a trace";
            return END;
        } else if (!in_comment) {
            if (length + after_blank >= TEXT_MAX_LINE) {
                text->error = "the line is too long to be a request";
                return END;
            }
            if (after_blank)
                text->line[length++] = ' ';
            after_blank = false;
            text->line[length++] = (char)(character < 0x7F ? character : '?');
        }
    }
}

bool text_next_line(struct text *text)
{
    int length = 0;
    while (length == 0) {
        if (text->line_number == UINT32_MAX - 1) {
            text->error = "the file has too many lines";
            return false;
        }
        text->line_number++;
        length = read_line(text);
        if (length > 0) {
            text->line[length] = '\0';
            text->has_empty_cell = separate_cells(text->line);
            length = *text->line != '\0';
        }
    }
    return length != END && !text->error;
}
