#include "unrun.h"

#include <stdlib.h>

#include "inspect/source/places.h"
#include "inspect/source/source_text.h"
#include "launch/support/files.h"

enum { STRIDE = 3 }; /* bytes; no unoptimized statement has fewer */

struct sighting {
    struct code_place place;
    bool ran;
};

/* Of one line, any that ran comes first. */
static int by_place(const void *a, const void *b)
{
    const struct sighting *first = a;
    const struct sighting *second = b;
    int order = strcmp(first->place.file, second->place.file);
    if (order == 0)
        order = (first->place.line > second->place.line) - (first->place.line < second->place.line);
    return order ? order : second->ran - first->ran;
}

/* Whether the list of blocks accounts for all that was reached. If not, it proves nothing. */
static bool lists_all_blocks(const struct search *search)
{
    size_t listed = 0;
    size_t reached = 0;
    for (uint32_t i = 0; i < search->block_count; i++)
        listed += search->reached[search->blocks[i].mark % CODE_BYTES];
    for (size_t i = 0; i < CODE_BYTES; i++)
        reached += search->reached[i];
    return reached > 0 && listed == reached;
}

/* The places live as long as those that were looked up. */
static size_t look_up_blocks(const struct search *search, const char *program,
                             struct code_places *places, struct sighting *sightings)
{
    uintptr_t *addresses = new_array(CODE_BYTES, sizeof *addresses);
    size_t count = 0;
    for (const struct code_block *it = search->blocks; it < search->blocks + search->block_count;
         it++) {
        for (uint32_t address = it->start; address < it->end && count < CODE_BYTES;
             address += STRIDE) {
            sightings[count].ran = search->reached[it->mark % CODE_BYTES];
            addresses[count++] = address;
        }
    }
    *places = places_look_up(program, addresses, count, false);
    free(addresses);
    for (size_t i = 0; i < count; i++)
        if (!places_next(places, &sightings[i].place))
            return 0;
    return count;
}

/* A compiler may put the code for a brace or a bare jump behind any block, so that says nothing. */
static bool has_own_code(const struct source_text *file, unsigned line)
{
    for (const struct token *token = file->code.first; token < file->code.end; token++)
        if (token->line == line && !is_one_of(token, "{ } ; else do break continue return goto"))
            return !is_one_of(token - 1, "goto");
    return false;
}

static bool function_ran(const struct sighting *sightings, size_t count, const char *function)
{
    for (size_t i = 0; i < count; i++)
        if (sightings[i].ran && same_text(sightings[i].place.function, function))
            return true;
    return false;
}

struct unrun_lines find_unrun_lines(const struct search *search, const char *program)
{
    struct unrun_lines unrun = {.is_known = false};
    if (search->block_count >= MAX_CODE_BLOCKS || !lists_all_blocks(search))
        return unrun;
    struct sighting *all = new_array(CODE_BYTES, sizeof *all);
    struct code_places places;
    size_t count = look_up_blocks(search, program, &places, all);
    qsort(all, count, sizeof *all, by_place);
    char *folder = folder_of(program);
    struct source_text file = {.path = NULL};
    struct stretch *open = NULL;
    for (size_t i = 0; i < count; i++) {
        struct code_place place = all[i].place;
        if (place.line == 0 || (i > 0 && place.line == all[i - 1].place.line &&
                                same_text(place.file, all[i - 1].place.file)))
            continue;
        unrun.is_known = true;
        if (!file.path || !same_text(file.path, place.file)) {
            source_text_free(&file);
            file = source_text_read(place.file, folder);
        }
        if (all[i].ran || (open && !same_text(open->function, place.function)))
            open = NULL;
        if (all[i].ran || !has_own_code(&file, place.line) ||
            starts_with(place.function, "mdriver_"))
            continue;
        if (!open) {
            unrun.stretches = resize_array(unrun.stretches, unrun.count + 1, sizeof *open);
            open = &unrun.stretches[unrun.count++];
            *open = (struct stretch){
                new_string("%s", short_path(place.file)), new_string("%s", place.function),
                new_string("%s", source_line(&file, place.line)), place.line,
                .is_whole_function = !function_ran(all, count, place.function)};
        }
        open->last = place.line;
    }
    source_text_free(&file);
    free(folder);
    places_free(&places);
    free(all);
    return unrun;
}
