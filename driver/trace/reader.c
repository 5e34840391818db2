#include "reader.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "driver/support/support.h"
#include "ids.h"
#include "text.h"

enum header_field { HEADER_WEIGHT, HEADER_IDS, HEADER_REQUESTS, HEADER_PEAK, HEADER_FIELDS };

enum { MOST_TITLE_LINES = 8 };

struct reader {
    struct text text;
    const char *name;
    bool is_script; /* in a .script file every id starts out as NULL, and may be freed */
    char *rest;     /* of the current line */
    char *error;

    char *title_error; /* what the first title would be, if no trace follows it */
    uint32_t title_lines[MOST_TITLE_LINES];
    unsigned title_count;

    uint64_t header[HEADER_FIELDS];
    uint32_t header_lines[HEADER_FIELDS];
    unsigned header_length;

    struct trace *trace;
    size_t capacity;
    struct id_table ids;
    uint64_t largest_id;
    uint64_t last_size;
    bool has_last_size;
    uint64_t surplus_lines; /* beyond the header's count */
};

__attribute__((format(printf, 2, 3))) static bool refuse(struct reader *reader, const char *format,
                                                         ...)
{
    char cause[2 * TEXT_MAX_LINE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    reader->error = new_string("%s:%" PRIu32 ": %s", reader->name, reader->text.line_number, cause);
    return false;
}

/* The empty string when the line is used up. */
static const char *next_word(struct reader *reader)
{
    char *word = reader->rest;
    while (*reader->rest && *reader->rest != ' ')
        reader->rest++;
    if (*reader->rest)
        *reader->rest++ = '\0';
    return word;
}

static bool read_number(struct reader *reader, const char *word, const char *what, uint64_t *value)
{
    static const char *const FAULTS[] = {
        [NUMBER_TOO_LARGE] = "is too large: it overflows 64 bits",
        [NUMBER_NEGATIVE] = "is negative",
        [NUMBER_AMBIGUOUS] =
            "is ambiguous: its mark could separate thousands, decimals or cells; write digits only",
        [NUMBER_ROUNDED] =
            "has an exponent, as a spreadsheet rounds it; save it with all its digits",
    };
    if (parse_count(word, value))
        return true;
    enum number_form form = parse_number(word, value);
    if (form == NUMBER_MISSING)
        return refuse(reader, "the %s is missing", what);
    if (form == NUMBER_OTHER)
        return refuse(reader, "the %s '%s' is not a whole number", what, word);
    return form == NUMBER_WHOLE || refuse(reader, "the %s %s %s", what, word, FAULTS[form]);
}

static bool starts_with_number(const char *line)
{
    return isdigit((unsigned char)line[*line == '-' || *line == '+']);
}

static bool read_header_line(struct reader *reader)
{
    while (*reader->rest) {
        if (reader->header_length == HEADER_FIELDS)
            return refuse(reader, "the header has more than four numbers");
        reader->header_lines[reader->header_length] = reader->text.line_number;
        uint64_t *field = &reader->header[reader->header_length++];
        if (!read_number(reader, next_word(reader), "header field", field))
            return false;
    }
    return true;
}

static void append(struct reader *reader, enum request_kind kind, uint32_t block, uint64_t size)
{
    struct trace *trace = reader->trace;
    if (trace->request_count == reader->capacity) {
        reader->capacity = reader->capacity ? 2 * reader->capacity : 256;
        trace->requests = resize_array(trace->requests, reader->capacity, sizeof *trace->requests);
        trace->lines = resize_array(trace->lines, reader->capacity, sizeof *trace->lines);
    }
    trace->lines[trace->request_count] = reader->text.line_number;
    trace->requests[trace->request_count++] = (struct request){size, block, kind};
}

static bool refuse_dead(struct reader *reader, const struct id_entry *entry, const char *use)
{
    if (entry->state == ID_UNUSED)
        return refuse(reader, "%s id %" PRIu64 ", which was never allocated", use, entry->id);
    return refuse(reader, "%s%s id %" PRIu64 ", which line %" PRIu32 " already freed",
                  *use == 'f' ? "double " : "", use, entry->id, entry->line);
}

/* Checks the request against the life of its id so far, and adds it. */
static bool add_request(struct reader *reader, int letter, uint64_t id, uint64_t size)
{
    uint32_t block = ids_intern(&reader->ids, id);
    struct id_entry *entry = &reader->ids.entries[block];
    bool live = entry->state == ID_LIVE;
    reader->largest_id = larger(reader->largest_id, id);
    switch (letter) {
    case 'a':
        if (live)
            return refuse(reader, "id %" PRIu64 " is still in use since line %" PRIu32, id,
                          entry->line);
        append(reader, REQUEST_MALLOC, block, size);
        entry->state = ID_LIVE;
        break;
    case 'r':
        append(reader, live ? REQUEST_REALLOC : REQUEST_REALLOC_NULL, block, size);
        entry->state = size > 0 ? ID_LIVE : ID_NULL;
        break;
    case 'f':
        if (!live && entry->state != ID_NULL && !(entry->state == ID_UNUSED && reader->is_script))
            return refuse_dead(reader, entry, "free of");
        append(reader, REQUEST_FREE, live ? block : NULL_BLOCK, 0);
        entry->state = ID_FREED;
        break;
    default:
        if (!live)
            return refuse_dead(reader, entry, letter == 'w' ? "write to" : "try to enlarge");
        if (letter == 'w' ? size > entry->size : size <= entry->size)
            return refuse(reader, "%s %" PRIu64 " bytes %s id %" PRIu64 ", which has %" PRIu64,
                          letter == 'w' ? "write of" : "try of only", size,
                          letter == 'w' ? "to" : "for", id, entry->size);
        append(reader, letter == 'w' ? REQUEST_TOUCH : REQUEST_TRY, block, size);
        return true;
    }
    entry->size = size;
    entry->line = reader->text.line_number;
    return true;
}

/* A line without a size repeats the last one given. */
static bool read_size(struct reader *reader)
{
    if (!*reader->rest && reader->text.has_empty_cell)
        return refuse(reader, "a cell is empty, so it is not clear which number is missing");
    if (*reader->rest || !reader->has_last_size)
        reader->has_last_size = read_number(reader, next_word(reader), "size", &reader->last_size);
    return reader->has_last_size;
}

/* The first word, in lower case, if it is one of the REQUEST_LETTERS. Otherwise 0. */
static int request_letter(const char *line)
{
    int letter = tolower((unsigned char)line[0]);
    return letter && strchr(REQUEST_LETTERS, letter) && (line[1] == ' ' || line[1] == '\0') ? letter
                                                                                            : 0;
}

static bool refuse_first_word(struct reader *reader)
{
    return refuse(reader,
                  "unknown request '%s'; a request is a, r, f or w, or for a try t, c, s or i",
                  next_word(reader));
}

static bool read_request(struct reader *reader)
{
    int letter = request_letter(reader->rest);
    if (!letter)
        return refuse_first_word(reader);

    next_word(reader);
    const char *word = strchr("csi", letter) ? "-1" : next_word(reader);
    uint64_t id = 0;
    bool has_block = !(strchr("ftcsi", letter) && *word == '-' &&
                       parse_number(word, &id) == NUMBER_NEGATIVE && id == 1);
    if (has_block && !read_number(reader, word, "id", &id))
        return false;
    if (letter != 'f' && !read_size(reader))
        return false;
    if (*reader->rest)
        return refuse(reader, "unexpected '%s' after the request%s", reader->rest,
                      strspn(reader->rest, "0123456789") == 3
                          ? "; if it goes with the number before, write digits only"
                          : "");

    uint64_t size = letter == 'f' ? 0 : reader->last_size;
    if (has_block)
        return add_request(reader, letter, id, size);
    if (letter == 'i' && reader->trace->request_count > 0)
        return refuse(reader, "an i must be the first request");
    append(reader, (enum request_kind)(strchr(REQUEST_LETTERS, letter) - REQUEST_LETTERS),
           NULL_BLOCK, size);
    return true;
}

/* A header of two numbers has only the ids and the requests. */
static void widen_header(struct reader *reader)
{
    memmove(reader->header + HEADER_IDS, reader->header, 2 * sizeof *reader->header);
    memmove(reader->header_lines + HEADER_IDS, reader->header_lines, 2 * sizeof(uint32_t));
    reader->header[HEADER_WEIGHT] = WEIGHT_BOTH;
    reader->header_length = HEADER_FIELDS;
}

/* Words, and not what a slip would make of a header or a request. */
static bool is_title(const char *line)
{
    unsigned words = 0;
    unsigned numbers = 0;
    for (const char *word = line; *word; word += strcspn(word, " "), word += *word == ' ') {
        words++;
        numbers += starts_with_number(word);
    }
    if (request_letter(line) && strchr("arfw", request_letter(line)))
        return words > 3 ? !starts_with_number(line + 2) : words > 1 && numbers == 0;
    return numbers == 0 || words - numbers > 1 ||
           (words == 2 && !starts_with_number(line) && strcspn(line, " ") > 1);
}

static bool skip_title(struct reader *reader)
{
    if (reader->title_count == 0) {
        refuse_first_word(reader);
        reader->title_error = reader->error;
        reader->error = NULL;
    }
    if (reader->title_count == MOST_TITLE_LINES)
        return false;
    reader->title_lines[reader->title_count++] = reader->text.line_number;
    return true;
}

static bool take_line(struct reader *reader)
{
    uint32_t count = reader->trace->request_count;
    reader->rest = reader->text.line;
    if (count == 0 && reader->header_length % 2 == 0 && is_title(reader->rest))
        return skip_title(reader);
    if (count == 0 && starts_with_number(reader->rest))
        return read_header_line(reader);
    if (reader->header_length == 2)
        widen_header(reader);
    if (reader->header_length > 0 && reader->header_length < HEADER_FIELDS)
        return refuse(reader, "the header has %u number%s, but needs four, two or none",
                      reader->header_length, plural(reader->header_length));
    /* The courses stop at the stated count. A count of 0 can only be a placeholder. */
    if (count > 0 && count == reader->header[HEADER_REQUESTS]) {
        reader->surplus_lines++;
        return true;
    }
    return read_request(reader);
}

/* A failure that leaves no error has the first title for its cause. */
static bool read_lines(struct reader *reader)
{
    if (reader->text.unpacker) {
        reader->text.line_number = 1;
        return refuse(reader, "the file is compressed; this reads it: %s FILE | mdriver -f -",
                      reader->text.unpacker);
    }
    while (text_next_line(&reader->text))
        if (!take_line(reader))
            return false;
    if (reader->text.error)
        return refuse(reader, "%s", reader->text.error);
    if (reader->trace->request_count > 0)
        return true;
    if (reader->title_count > 0 && reader->header_length == 0)
        return false;
    if (reader->text.line_number == 1 && reader->header_length == 0)
        return refuse(reader, "the file is empty");
    reader->text.line_number--;
    return refuse(reader, "the file holds no requests");
}

/* Only the later editions start with a weight. The 2002 header starts with a heap size. */
static bool has_weighted_header(const struct reader *reader)
{
    return reader->header_length > 0 && reader->header[HEADER_WEIGHT] <= WEIGHT_SPEED;
}

static void warn(const struct reader *reader, FILE *out, enum header_field field, const char *what,
                 uint64_t found)
{
    print_message(out,
                  "%s:%" PRIu32 ": warning: the header says %" PRIu64
                  " %s, but the file has %" PRIu64 "; replayed %s %" PRIu32 " request%s\n",
                  reader->name, reader->header_lines[field], reader->header[field], what, found,
                  reader->surplus_lines ? "the first" : "all", reader->trace->request_count,
                  plural(reader->trace->request_count));
}

static void compare_header(const struct reader *reader, FILE *out)
{
    const uint64_t *header = reader->header;
    uint64_t requests = reader->trace->request_count + reader->surplus_lines;
    if (header[HEADER_REQUESTS] != requests)
        warn(reader, out, HEADER_REQUESTS, "requests", requests);
    if (header[HEADER_IDS] != reader->ids.count && header[HEADER_IDS] != reader->largest_id + 1)
        warn(reader, out, HEADER_IDS, "ids", reader->ids.count);
    /* In the 2013 header this field is a flag. */
    if (has_weighted_header(reader) && header[HEADER_PEAK] > 1) {
        uint64_t peak = trace_peak(reader->trace, 1).bytes;
        if (header[HEADER_PEAK] != peak)
            warn(reader, out, HEADER_PEAK, "bytes at the peak", peak);
    }
}

static void finish_trace(const struct reader *reader)
{
    struct trace *trace = reader->trace;
    trace->block_count = reader->ids.count + 1;
    trace->ids = new_array(trace->block_count, sizeof *trace->ids);
    for (uint32_t block = 1; block < trace->block_count; block++)
        trace->ids[block] = reader->ids.entries[block].id;
    trace->weight =
        has_weighted_header(reader) ? (enum weight)reader->header[HEADER_WEIGHT] : WEIGHT_BOTH;
}

char *trace_read(struct trace *trace, const char *path, FILE *warnings)
{
    *trace = (struct trace){0};
    bool is_stdin = strcmp(path, "-") == 0;
    FILE *file = is_stdin ? stdin : fopen(path, "rb");
    if (!file)
        return new_string("%s: cannot open: %s", path, strerror(errno));

    struct reader reader = {.name = is_stdin ? "stdin" : path, .trace = trace};
    reader.is_script = has_extension(path, ".script");
    text_open(&reader.text, file);
    if (read_lines(&reader)) {
        finish_trace(&reader);
        for (unsigned i = 0; i < reader.title_count; i++)
            print_message(warnings,
                          "%s:%" PRIu32 ": note: left out as a title or as column names\n",
                          reader.name, reader.title_lines[i]);
        if (reader.header_length > 0)
            compare_header(&reader, warnings);
    } else {
        trace_free(trace);
        if (!reader.error)
            reader.error = new_string("%s", reader.title_error);
    }
    free(reader.title_error);
    ids_free(&reader.ids);
    if (!is_stdin)
        fclose(file);
    return reader.error;
}

bool looks_like_trace(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    struct text text;
    text_open(&text, file);
    /* After a title it takes more to be sure, since a README may quote a request. */
    unsigned titles = 0;
    unsigned wanted = 1;
    unsigned found = 0;
    for (unsigned lines = 0; found < wanted && lines < 4 * HEADER_FIELDS && text_next_line(&text);
         lines++) {
        if (request_letter(text.line) && text.line[1] && starts_with_number(text.line + 2))
            found++;
        else if (found > 0 || (!starts_with_number(text.line) && ++titles > 2))
            break;
        wanted = titles > 0 ? 2 : 1;
    }
    fclose(file);
    return found >= wanted;
}
