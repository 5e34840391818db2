#include "code.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/support/c_source.h"
#include "launch/support/files.h"

enum { MOST_INLINED = 8 };

/* The lines of one site, from the innermost inlined function out. */
struct frames {
    uint32_t lines[MOST_INLINED];
    unsigned count;
};

static uint32_t key_of(const struct study *study, uint32_t site)
{
    return site * STUDIES + study->skims;
}

uint32_t code_use_site(struct page_code *code, struct study *study, uint32_t site)
{
    code->studies[study->skims] = study;
    code->is_used[study->skims][site] = true;
    return key_of(study, site);
}

size_t code_use_file(struct page_code *code, const char *path)
{
    for (size_t i = 0; i < code->paths.count; i++)
        if (same_text(code->paths.items[i], path) || same_file(code->paths.items[i], path))
            return i;
    words_add(&code->paths, "%s", path);
    return code->paths.count - 1;
}

/* By site, for the caller to free. */
static struct frames *look_up_frames(struct code_map *map)
{
    uint32_t site_count = map->tape->site_count;
    struct frames *frames = new_array(site_count, sizeof *frames);
    struct code_places places = look_up_sites(map, NO_SITE + 1, true);
    uint32_t site = NO_SITE;
    for (struct code_place place; places_next(&places, &place);) {
        site += place.is_innermost;
        if (site < site_count && place.line > 0 && frames[site].count < MOST_INLINED)
            frames[site].lines[frames[site].count++] = intern_line(map, place);
    }
    places_free(&places);
    return frames;
}

/* A function that only stores a word for its caller says nothing of why, so it is not marked. */
static void print_stack(struct json *json, struct page_code *code, const struct code_map *map,
                        const struct frames *frames, uint32_t site)
{
    unsigned count = 0;
    unsigned accessors = 0;
    json_open(json, "frames", '[');
    for (; site != NO_SITE; site = caller_of(map, site)) {
        for (unsigned i = 0; i < frames[site].count; i++) {
            const struct code_line *line = &map->lines[frames[site].lines[i]];
            accessors += accessors == count && (!line->routine || is_accessor(line->routine));
            count++;
            json_open(json, NULL, '[');
            json_value(json, NULL, "%zu", code_use_file(code, line->file->path));
            json_value(json, NULL, "%u", line->number);
            json_text(json, NULL, line->routine ? line->routine->name->text : line->function);
            json_close(json, ']');
        }
    }
    json_close(json, ']');
    json_value(json, "marked", "%u", accessors < count ? accessors : 0);
}

void code_print(struct json *json, struct page_code *code)
{
    json_open(json, "stacks", '{');
    for (size_t i = 0; i < STUDIES; i++) {
        struct study *study = code->studies[i];
        struct frames *frames = study ? look_up_frames(&study->map) : NULL;
        for (uint32_t site = 0; study && site < study->session.tape->site_count; site++) {
            if (!code->is_used[i][site])
                continue;
            char key[16];
            snprintf(key, sizeof key, "%" PRIu32, key_of(study, site));
            json_open(json, key, '{');
            print_stack(json, code, &study->map, frames, site);
            json_close(json, '}');
        }
        free(frames);
    }
    json_close(json, '}');
    json_open(json, "sources", '[');
    for (size_t i = 0; i < code->paths.count; i++) {
        char *text = read_source(code->paths.items[i]);
        json_open(json, NULL, '{');
        json_text(json, "name", short_path(code->paths.items[i]));
        json_text(json, "text", text);
        json_close(json, '}');
        free(text);
    }
    json_close(json, ']');
    words_free(&code->paths);
}
