#include "code.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/files.h"
#include "driver/support/format.h"
#include "driver/support/support.h"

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
static void print_stack(FILE *out, struct page_code *code, const struct code_map *map,
                        const struct frames *frames, uint32_t site)
{
    unsigned count = 0;
    unsigned accessors = 0;
    fputs("{\"frames\":[", out);
    for (; site != NO_SITE; site = caller_of(map, site)) {
        for (unsigned i = 0; i < frames[site].count; i++) {
            const struct code_line *line = &map->lines[frames[site].lines[i]];
            accessors += accessors == count && (!line->routine || is_accessor(line->routine));
            fprintf(out, "%s[%zu,%u,", count++ > 0 ? "," : "",
                    code_use_file(code, line->file->path), line->number);
            print_json_string(out, line->routine ? line->routine->name->text : line->function);
            fputc(']', out);
        }
    }
    fprintf(out, "],\"marked\":%u}", accessors < count ? accessors : 0);
}

void code_print(FILE *out, struct page_code *code)
{
    const char *separator = "";
    fputs(",\"stacks\":{", out);
    for (size_t i = 0; i < STUDIES; i++) {
        struct study *study = code->studies[i];
        struct frames *frames = study ? look_up_frames(&study->map) : NULL;
        for (uint32_t site = 0; study && site < study->session.tape->site_count; site++) {
            if (!code->is_used[i][site])
                continue;
            fprintf(out, "%s\"%" PRIu32 "\":", separator, key_of(study, site));
            print_stack(out, code, &study->map, frames, site);
            separator = ",";
        }
        free(frames);
    }
    fputs("},\"sources\":[", out);
    for (size_t i = 0; i < code->paths.count; i++) {
        char *text = read_file(code->paths.items[i], NULL);
        fputs(i > 0 ? ",{\"name\":" : "{\"name\":", out);
        print_json_string(out, short_path(code->paths.items[i]));
        fputs(",\"text\":", out);
        print_json_string(out, text ? text : "");
        fputc('}', out);
        free(text);
    }
    fputc(']', out);
    words_free(&code->paths);
}
