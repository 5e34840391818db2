/* Reads lines and numbers however they were saved: in any Unicode, or by a spreadsheet. */
#ifndef DRIVER_TEXT_H
#define DRIVER_TEXT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum number_form {
    NUMBER_WHOLE, /* 1024, 0x400, 1024.0 */
    NUMBER_MISSING,
    NUMBER_TOO_LARGE,
    NUMBER_NEGATIVE,
    NUMBER_AMBIGUOUS, /* 1,024 or 1.024 */
    NUMBER_ROUNDED,   /* 1.05E+06 */
    NUMBER_OTHER,
};

/* value is set for NUMBER_WHOLE, and without the sign for NUMBER_NEGATIVE. */
enum number_form parse_number(const char *word, uint64_t *value);

enum { TEXT_MAX_LINE = 255 }; /* not counting comments and repeated blanks */

struct encoding {
    unsigned unit; /* bytes a character: 1, 2 or 4 */
    bool big_endian;
};

/* Text starts with a byte-order mark or with ASCII, and either gives the encoding away. */
struct encoding encoding_of(const unsigned char *start, size_t size);

struct text {
    FILE *file;
    unsigned char buffer[1 << 16];
    size_t next, end;
    struct encoding encoding;
    bool after_cr;

    uint32_t line_number;
    char line[TEXT_MAX_LINE + 1];
    bool has_empty_cell;  /* between two of its words */
    const char *unpacker; /* the command that reads it, if the file is compressed */
    const char *error;    /* why reading stopped early, or NULL */
};

void text_open(struct text *text, FILE *file);

/*
 * Advances to the next line that holds more than blanks, empty cells and a comment. Its words are
 * left in text->line with one space between them; what is not ASCII becomes '?'. False at the end.
 */
bool text_next_line(struct text *text);

#endif
