#include "document.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "driver/support/support.h"
#include "launch/support/files.h"
#include "launch/support/output_file.h"
#include "launch/support/words.h"

/* scripts/lib/page.sh knows these two as well. */
static const char OPENING[] = "<!doctype html><!-- malloclab -->";
static const char DATA_TAG[] = "<script type=\"application/json\">";

static const char INCLUDE[] = "/* include ";

static char *read_part(const char *lab, const char *name)
{
    char *path = new_string("%s/inspect/page/web/%s", lab, name);
    char *text = read_file(path, NULL);
    if (!text)
        die("--html needs %s, which cannot be read; is the rest of the lab still there?", path);
    free(path);
    return text;
}

static bool is_our_page(const char *path)
{
    char start[sizeof OPENING] = "";
    FILE *file = fopen(path, "r");
    bool was_read = file && fgets(start, sizeof start, file);
    if (file)
        fclose(file);
    return was_read && same_text(start, OPENING);
}

void document_check(const char *path, const char *lab)
{
    free(read_part(lab, "page.html"));
    if (is_file(path) && !is_empty_file(path) && !is_our_page(path))
        die("--html would overwrite %s, which is not one of our pages; name another file", path);
    if (has_extension(path, ".c") || has_extension(path, ".h") || has_extension(path, ".rep"))
        die("--html takes the name of the page to write, such as heap.html, not %s", path);
    if (is_folder(path))
        die("%s: cannot write: %s", path, strerror(EISDIR));
    char *folder = folder_of(path);
    if (access(path, W_OK) != 0 && access(folder, W_OK) != 0)
        die("%s: cannot write: %s", path, strerror(errno));
    free(folder);
}

/* The scripts become one module, in which they see each other's names without importing them. */
static void print_part(FILE *out, const char *lab, const char *name)
{
    char *text = read_part(lab, name);
    bool is_import = false;
    for (char *rest = text, *line = NULL; (line = strsep(&rest, "\n"));) {
        is_import |= starts_with(line, "import ");
        if (!is_import)
            fprintf(out, "%s\n", line);
        is_import &= !strchr(line, ';');
    }
    free(text);
}

/* In JSON, "<" can only be in a string, and a line break only outside one. */
static void print_data(FILE *out, const char *data)
{
    fputs(DATA_TAG, out);
    for (const char *next = data; *next; next++) {
        if (*next == '<')
            fputs("\\u003c", out);
        else if (*next != '\n')
            putc_unlocked(*next, out);
    }
    fputs("</script>\n", out);
}

void document_write(const char *path, const char *lab, const char *data)
{
    struct transcript page;
    FILE *out = transcript_open(&page);
    char *frame = read_part(lab, "page.html");
    for (char *rest = frame, *line = NULL; (line = strsep(&rest, "\n")) && (*line || rest);) {
        if (starts_with(line, DATA_TAG)) {
            print_data(out, data);
        } else if (starts_with(line, INCLUDE)) {
            char *name = line + strlen(INCLUDE);
            print_part(out, lab, strsep(&name, " "));
        } else {
            fprintf(out, "%s\n", line);
        }
    }
    free(frame);
    char *text = transcript_close(&page);
    write_text(path, text);
    free(text);
}
