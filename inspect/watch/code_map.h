/* From the sites on a tape to source lines, and from addresses to the names of statics. */
#ifndef INSPECT_CODE_MAP_H
#define INSPECT_CODE_MAP_H

#include "inspect/source/places.h"
#include "inspect/source/statements.h"
#include "tape.h"

enum { NO_LINE = 0 };

struct code_line {
    const struct source_text *file;
    unsigned number;
    char *function;
    const struct routine *routine;     /* or NULL */
    const struct statement *statement; /* or NULL */
};

struct variable {
    uint64_t offset, size; /* in the executable */
    char *name;
    bool is_struct; /* the sources name a field of it, or of its elements */
};

struct code_map {
    char *program;
    const struct tape *tape;
    uint32_t *site_lines;
    uint32_t site_count;
    struct code_line *lines; /* the first stands for none */
    uint32_t line_count;
    struct source_file **sources; /* with code that ran, and the headers beside them */
    size_t source_count, statement_count;
    struct variable *variables; /* by offset */
    size_t variable_count;
    const struct warning *warnings; /* for whoever opens the map to set; or NULL */
};

void code_map_open(struct code_map *map, const char *program, const struct tape *tape);
void code_map_close(struct code_map *map);

/* Adds the sites that have come onto the tape since. */
void code_map_update(struct code_map *map);

/* The places of the tape's sites, from that one on. */
struct code_places look_up_sites(const struct code_map *map, uint32_t first, bool inlined);

/* Its index among the lines, which may move. The place has a line. */
uint32_t intern_line(struct code_map *map, struct code_place place);

bool is_about(const struct warning *warning, const struct source_file *source);

/* NULL if no source has one of that name. */
const struct routine *macro_named(const struct code_map *map, const char *name);

/* Calls for each macro that the tokens use, also through other macros. */
typedef void macro_visitor(void *context, const struct statement *macro);
void visit_macros(const struct code_map *map, struct range tokens, macro_visitor *visit,
                  void *context);
bool uses_macro(const struct code_map *map, struct range tokens, const struct routine *macro);

/* The variable at that offset in the executable, or NULL. */
const struct variable *variable_at(const struct code_map *map, uint64_t offset);

/* A line that only fetches a word for its caller says nothing of why, so the caller is charged. */
uint32_t charged_line(const struct code_map *map, uint32_t site);

static inline uint32_t line_of(const struct code_map *map, uint32_t site)
{
    return site < map->site_count ? map->site_lines[site] : NO_LINE;
}

static inline uint32_t caller_of(const struct code_map *map, uint32_t site)
{
    return map->tape->sites[site].caller;
}

/* Without comments or indentation. */
static inline const char *text_of(const struct code_line *line)
{
    return source_line(line->file, line->number);
}

/* "mm.c:12", without the folder. Returns its width. */
int print_place_briefly(FILE *out, const struct code_line *line);

#endif
