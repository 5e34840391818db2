#include "places.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/support/files.h"
#include "launch/support/object_file.h"
#include "launch/support/process.h"
#include "launch/support/words.h"

enum { ADDRESSES_A_CALL = 4000 }; /* a command line has a limit */

static const uint64_t MACH_O_BASE = 0x100000000; /* where a program's file says that it starts */

/* On macOS the debug information stays in the objects, and only atos follows it there. */
static const char *find_tool(void)
{
    static const char *const TOOLS[] = {"atos", "addr2line", "llvm-symbolizer"};
    for (size_t i = 0; i < sizeof TOOLS / sizeof *TOOLS; i++)
        if (is_installed(TOOLS[i]))
            return TOOLS[i];
    return NULL;
}

const char *places_obstacle(void)
{
    return find_tool() ? NULL
                       : "none of addr2line (from binutils), llvm-symbolizer and atos is installed";
}

/*
 * atos gives "FUNCTION (in PROGRAM) (FILE:LINE)" for each place, or less where it knows less. With
 * inlined calls, an empty line follows each address. This puts it as addr2line does.
 */
static void convert_from_atos(FILE *out, char *text, bool inlined)
{
    bool is_first = true;
    for (char *line = strsep(&text, "\n"); text; line = strsep(&text, "\n")) {
        const char *program = strstr(line, " (in ");
        const char *file = program ? strstr(program, ") (") : NULL;
        if (*line && is_first && inlined)
            fputs("0x0\n", out);
        if (file)
            fprintf(out, "%.*s\n%.*s\n", (int)(program - line), line, (int)strlen(file) - 4,
                    file + 3);
        else if (*line)
            fputs("??\n??:0\n", out);
        is_first = !*line;
    }
}

static struct words command_for(const char *tool, const char *program, bool inlined)
{
    if (same_text(tool, "atos"))
        return words_of("atos -o %s -l 0x100000000 -fullPath %t", program, inlined ? "-i" : "");
    if (same_text(tool, "addr2line"))
        return words_of("addr2line %s %s", inlined ? "-aife" : "-fe", program);
    return words_of("%s --output-style=GNU %t --obj=%s", tool, inlined ? "-a" : "--no-inlines",
                    program);
}

struct code_places places_look_up(const char *program, const uintptr_t *addresses, size_t count,
                                  bool inlined)
{
    const char *tool = find_tool();
    bool is_atos = tool && same_text(tool, "atos");
    struct transcript all;
    transcript_open(&all);
    /* After a failure, later places would be taken for those that are missing. */
    int status = 0;
    for (size_t first = 0; tool && status == 0 && first < count; first += ADDRESSES_A_CALL) {
        struct words command = command_for(tool, program, inlined);
        for (size_t i = first; i < count && i < first + ADDRESSES_A_CALL; i++)
            words_add(&command, "0x%" PRIx64, addresses[i] + (is_atos ? MACH_O_BASE : 0));
        char *output = NULL;
        status = run_quietly(command, &output);
        if (is_atos)
            convert_from_atos(all.stream, output, inlined);
        else
            fputs(output, all.stream);
        free(output);
    }
    char *output = transcript_close(&all);
    return (struct code_places){output, output};
}

/* The second of its two lines is FILE:LINE, perhaps with a remark after it. */
bool places_next(struct code_places *places, struct code_place *place)
{
    char *function = strsep(&places->rest, "\n");
    bool is_innermost = function && starts_with(function, "0x");
    if (is_innermost)
        function = strsep(&places->rest, "\n");
    char *file = strsep(&places->rest, "\n");
    if (!function || !file)
        return false;
    if (has_extension(function, OWN_SUFFIX))
        *strrchr(function, '.') = '\0';
    char *remark = strstr(file, " (discriminator");
    if (remark)
        *remark = '\0';
    char *colon = strrchr(file, ':');
    uint64_t line = 0;
    if (colon && *file != '?' && parse_count(colon + 1, &line))
        *colon = '\0';
    *place = (struct code_place){function, file, (unsigned)line, is_innermost};
    return true;
}

void places_free(struct code_places *places)
{
    free(places->output);
}
