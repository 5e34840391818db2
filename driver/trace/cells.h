/* The words of a line and the numbers in them, as people and spreadsheets write those. */
#ifndef DRIVER_CELLS_H
#define DRIVER_CELLS_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Takes out quotes, and puts one space for any commas and semicolons between words. A comma that is
 * part of a number stays. True if an empty cell stood between two words.
 */
bool separate_cells(char *line);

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

#endif
