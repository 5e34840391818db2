#include "code_map.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/support/files.h"
#include "launch/support/object_file.h"

enum { DEEPEST_MACRO = 5 };

static void note_structs(struct code_map *map, struct range tokens)
{
    for (const struct token *token = tokens.first; token < tokens.end; token++) {
        const struct token *next = token + 1;
        for (int depth = 0; next < tokens.end && (depth > 0 || is_one_of(next, "[")); next++)
            depth += is_one_of(next, "[") - is_one_of(next, "]");
        if (!is_one_of(next, ".") || !is_variable(token))
            continue;
        for (size_t i = 0; i < map->variable_count; i++)
            map->variables[i].is_struct |= same_text(map->variables[i].name, token->text);
    }
}

static const struct source_file *source_named(struct code_map *map, const char *path)
{
    for (size_t i = 0; i < map->source_count; i++)
        if (same_text(map->sources[i]->text.path, path) ||
            same_file(map->sources[i]->text.path, path))
            return map->sources[i];
    char *folder = folder_of(map->program);
    struct source_file *source = source_read(path, folder, map->statement_count);
    free(folder);
    map->statement_count += source->statement_count;
    note_structs(map, source->text.code);
    map->sources = resize_array(map->sources, map->source_count + 1, sizeof(struct source_file *));
    return map->sources[map->source_count++] = source;
}

/* They may hold the macros. */
static void add_headers(struct code_map *map, const struct source_text *file)
{
    char *folder = folder_of(file->path);
    for (const struct token *token = file->directives.first; token < file->directives.end;
         token++) {
        if (*token->text != '"' || !is_one_of(token - 1, "include"))
            continue;
        char *path = new_string("%s/%.*s", folder, (int)strlen(token->text) - 2, token->text + 1);
        source_named(map, path);
        free(path);
    }
    free(folder);
}

static uint32_t append_line(struct code_map *map, struct code_line line)
{
    map->lines = resize_array(map->lines, map->line_count + 1, sizeof *map->lines);
    map->lines[map->line_count] = line;
    return map->line_count++;
}

uint32_t intern_line(struct code_map *map, struct code_place place)
{
    for (uint32_t i = map->line_count; i-- > NO_LINE + 1;)
        if (map->lines[i].number == place.line && same_text(map->lines[i].file->path, place.file))
            return i;
    size_t known = map->source_count;
    const struct source_file *source = source_named(map, place.file);
    if (map->source_count > known)
        add_headers(map, &source->text);
    return append_line(
        map, (struct code_line){&source->text, place.line, new_string("%s", place.function),
                                routine_at(source, place.line), statement_at(source, place.line)});
}

struct code_places look_up_sites(const struct code_map *map, uint32_t first, bool inlined)
{
    size_t count = map->tape->site_count - first;
    uintptr_t *addresses = new_array(count, sizeof *addresses);
    for (size_t i = 0; i < count; i++)
        addresses[i] = map->tape->sites[first + i].code;
    struct code_places places = places_look_up(map->program, addresses, count, inlined);
    free(addresses);
    return places;
}

void code_map_update(struct code_map *map)
{
    if (map->site_count >= map->tape->site_count)
        return;
    struct code_places places = look_up_sites(map, map->site_count, false);
    for (struct code_place place; map->site_count < map->tape->site_count; map->site_count++)
        map->site_lines[map->site_count] =
            places_next(&places, &place) && place.line > 0 ? intern_line(map, place) : NO_LINE;
    places_free(&places);
}

static int by_offset(const void *a, const void *b)
{
    const struct variable *first = a;
    const struct variable *second = b;
    return (first->offset > second->offset) - (first->offset < second->offset);
}

static void read_variables(struct code_map *map)
{
    struct object_file program = object_read(map->program);
    map->variables = new_array(program.count, sizeof *map->variables);
    for (const struct symbol *it = program.symbols; it < program.symbols + program.count; it++)
        if (it->kind == SYMBOL_VARIABLE && it->size > 0)
            map->variables[map->variable_count++] =
                (struct variable){it->address, it->size,
                                  new_string("%.*s", (int)strcspn(it->name, "."), it->name), false};
    qsort(map->variables, map->variable_count, sizeof *map->variables, by_offset);
    object_free(&program);
}

void code_map_open(struct code_map *map, const char *program, const struct tape *tape)
{
    *map = (struct code_map){new_string("%s", program), tape, .site_count = NO_SITE + 1};
    map->site_lines = new_array(MAX_SITES, sizeof *map->site_lines);
    append_line(map, (struct code_line){0});
    read_variables(map);
    code_map_update(map);
}

void code_map_close(struct code_map *map)
{
    for (uint32_t i = 0; i < map->line_count; i++)
        free(map->lines[i].function);
    for (size_t i = 0; i < map->source_count; i++)
        source_free(map->sources[i]);
    for (size_t i = 0; i < map->variable_count; i++)
        free(map->variables[i].name);
    free(map->program);
    free(map->site_lines);
    free(map->lines);
    free((void *)map->sources);
    free(map->variables);
    *map = (struct code_map){0};
}

const struct variable *variable_at(const struct code_map *map, uint64_t offset)
{
    for (size_t i = 0; i < map->variable_count; i++)
        if (offset - map->variables[i].offset < map->variables[i].size)
            return &map->variables[i];
    return NULL;
}

bool is_about(const struct warning *warning, const struct source_file *source)
{
    return same_text(base_name(source->text.path), warning->file);
}

const struct routine *macro_named(const struct code_map *map, const char *name)
{
    for (size_t i = 0; i < map->source_count; i++)
        if (is_macro(routine_named(map->sources[i], name)))
            return routine_named(map->sources[i], name);
    return NULL;
}

void visit_macros(const struct code_map *map, struct range tokens, macro_visitor *visit,
                  void *context)
{
    struct range stack[DEEPEST_MACRO] = {tokens};
    for (unsigned depth = 0; depth > 0 || stack[0].first < stack[0].end;) {
        if (stack[depth].first >= stack[depth].end) {
            depth--;
            continue;
        }
        const struct token *token = stack[depth].first++;
        const struct routine *macro = is_name(token) ? macro_named(map, token->text) : NULL;
        if (macro)
            visit(context, macro->first);
        if (macro && depth + 1 < DEEPEST_MACRO)
            stack[++depth] = macro->body;
    }
}

static void cross_off(void *context, const struct statement *macro)
{
    const struct routine **wanted = context;
    *wanted = *wanted == macro->routine ? NULL : *wanted;
}

bool uses_macro(const struct code_map *map, struct range tokens, const struct routine *macro)
{
    visit_macros(map, tokens, cross_off, (void *)&macro);
    return !macro;
}

uint32_t charged_line(const struct code_map *map, uint32_t site)
{
    for (; caller_of(map, site); site = caller_of(map, site)) {
        const struct routine *routine = map->lines[line_of(map, site)].routine;
        if (routine && !is_accessor(routine))
            break;
    }
    return line_of(map, site);
}

int print_place_briefly(FILE *out, const struct code_line *line)
{
    const char *name = base_name(line->file->path);
    print_plain(out, name);
    return (int)strlen(name) + fprintf(out, ":%u", line->number);
}
