#include "code_map.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/addr2line.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

enum { ADDRESSES_A_CALL = 4000, LONGEST_RUN = 12 };

static const struct source_text *file_named(struct code_map *map, const char *path)
{
    for (size_t i = 0; i < map->file_count; i++)
        if (strcmp(map->files[i]->path, path) == 0)
            return map->files[i];
    map->files = resize_array(map->files, map->file_count + 1, sizeof(struct source_text *));
    return map->files[map->file_count++] = source_text_read(path);
}

uint32_t find_line(const struct code_map *map, const struct source_text *file, unsigned number)
{
    for (uint32_t i = map->line_count; i-- > NO_LINE + 1;)
        if (map->lines[i].number == number && map->lines[i].file == file)
            return i;
    return NO_LINE;
}

static uint32_t append_line(struct code_map *map, struct code_line line)
{
    map->lines = resize_array(map->lines, map->line_count + 1, sizeof *map->lines);
    map->lines[map->line_count] = line;
    return map->line_count++;
}

/* Plain arithmetic leaves no event, so the lines that must follow this one are added with it. */
static uint32_t intern_line(struct code_map *map, const struct source_text *file, unsigned number,
                            const char *function)
{
    uint32_t first = NO_LINE;
    uint32_t previous = NO_LINE;
    for (int i = 0; i < LONGEST_RUN && number > 0; i++, number = line_that_follows(file, number)) {
        uint32_t known = find_line(map, file, number);
        uint32_t line = known;
        if (!known)
            line =
                append_line(map, (struct code_line){file, number, new_string("%s", function), 0});
        if (previous)
            map->lines[previous].follower = line;
        first = first ? first : line;
        previous = line;
        if (known)
            break;
    }
    return first;
}

static void look_up_sites(struct code_map *map, uint32_t end)
{
    size_t count = end - map->site_count;
    uintptr_t *addresses = new_array(count, sizeof *addresses);
    for (size_t i = 0; i < count; i++)
        addresses[i] = map->tape->sites[map->site_count + i].code;
    struct code_places places = places_look_up(map->program, addresses, count, false);
    for (struct code_place place; map->site_count < end; map->site_count++)
        map->site_lines[map->site_count] =
            places_next(&places, &place) && place.line > 0
                ? intern_line(map, file_named(map, place.file), place.line, place.function)
                : NO_LINE;
    places_free(&places);
    free(addresses);
}

void code_map_update(struct code_map *map)
{
    while (map->site_count < map->tape->site_count)
        look_up_sites(map,
                      (uint32_t)smaller(map->tape->site_count, map->site_count + ADDRESSES_A_CALL));
}

/* nm -P gives a name, a kind, an address and a size on each line. */
static void read_variables(struct code_map *map)
{
    char *output = run_nm("nm", "-Pn", map->program);
    for (char *rest = output, *line = strsep(&rest, "\n"); line; line = strsep(&rest, "\n")) {
        char *name = strsep(&line, " ");
        if (!line || !*line || !strchr("bBdD", *line))
            continue;
        struct variable variable = {.offset = strtoull(line + 1, &line, 16)};
        variable.size = strtoull(line, NULL, 16);
        if (variable.size == 0)
            continue;
        variable.name = new_string("%.*s", (int)strcspn(name, "."), name);
        map->variables = resize_array(map->variables, map->variable_count + 1, sizeof variable);
        map->variables[map->variable_count++] = variable;
    }
    free(output);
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
    for (size_t i = 0; i < map->file_count; i++)
        source_text_free(map->files[i]);
    for (size_t i = 0; i < map->variable_count; i++)
        free(map->variables[i].name);
    free(map->program);
    free(map->site_lines);
    free(map->lines);
    free(map->files);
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

unsigned function_length(const struct code_map *map, uint32_t line)
{
    unsigned length = 0;
    for (uint32_t other = NO_LINE + 1; other < map->line_count; other++)
        length += strcmp(map->lines[other].function, map->lines[line].function) == 0;
    return length;
}
