#include "style.h"

#include <stdlib.h>
#include <unistd.h>

#include "driver/support/support.h"

void set_colour(FILE *out, enum colour colour)
{
    static const char *const CODES[] = {"0", "1", "2", "1;31", "32", "1;36"};
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    if (!(refusal && *refusal) && !(terminal && strcmp(terminal, "dumb") == 0) &&
        isatty(fileno(out)))
        fprintf(out, "\033[%sm", CODES[colour]);
}

void print_label(FILE *out, const char *name)
{
    fprintf(out, "  %-*s", LABEL_WIDTH - 2, name);
}

void print_wrapped(FILE *out, int column, const char *text)
{
    for (bool is_first = true; *text; is_first = false) {
        int length = (int)strcspn(text, " ");
        if (column + !is_first + length >= SCREEN_WIDTH && column > LABEL_WIDTH)
            column = fprintf(out, "\n%*s", LABEL_WIDTH, "") - 1;
        else if (!is_first)
            column += fprintf(out, " ");
        char *word = new_string("%.*s", length, text);
        print_plain(out, word);
        free(word);
        column += length;
        text += length + (int)strspn(text + length, " ");
    }
    fputc('\n', out);
}

void print_entry(FILE *out, const char *name, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = new_string_from(format, arguments);
    va_end(arguments);
    print_label(out, name);
    print_wrapped(out, LABEL_WIDTH, text);
    free(text);
}

void print_code(FILE *out, int indent, const char *text)
{
    int room = SCREEN_WIDTH - 1 - indent;
    bool is_cut = strlen(text) > (size_t)room;
    fprintf(out, "%*s%.*s%s\n", indent, "", is_cut ? room - 3 : room, text, is_cut ? "..." : "");
}
