/* The look of the reports that people read: labels, lines that fit a terminal, and colour. */
#ifndef LAUNCH_STYLE_H
#define LAUNCH_STYLE_H

#include <stdio.h>

enum { SCREEN_WIDTH = 80, LABEL_WIDTH = 12 };

enum colour { COLOUR_PLAIN, COLOUR_BOLD, COLOUR_FAINT, COLOUR_RED, COLOUR_GREEN, COLOUR_CYAN };

/* Does nothing unless out is a terminal that takes colour, and NO_COLOR is not set. */
void set_colour(FILE *out, enum colour colour);

/* Such as "  wrong:    ". The name may be empty. */
void print_label(FILE *out, const char *name);

/* Goes on from the column given, breaks at spaces, indents new lines by LABEL_WIDTH, and ends one.
 */
void print_wrapped(FILE *out, int column, const char *text);

/* A label and a wrapped paragraph. */
__attribute__((format(printf, 3, 4))) void print_entry(FILE *out, const char *name,
                                                       const char *format, ...);

/* One line of source, cut to what is left of the screen. */
void print_code(FILE *out, int indent, const char *text);

#endif
