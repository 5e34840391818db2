#include "facts.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/build/manifest.h"
#include "launch/build/request.h"

enum { CHECKER = ENTRIES, ADAPTER };

/* Each is LINE:FILE/TEXT. */
static const struct warning *read_warnings(const struct words *manifest)
{
    static struct words lines;
    lines = manifest_values(manifest, "warning");
    struct warning *warnings = new_array(lines.count + 1, sizeof *warnings);
    for (size_t i = 0; i < lines.count; i++) {
        char *rest = NULL;
        warnings[i].line = (unsigned)strtoul(lines.items[i], &rest, 10);
        rest += *rest != '\0';
        warnings[i].file = strsep(&rest, "/");
        warnings[i].text = rest ? rest : "";
    }
    return warnings;
}

static void take_functions(struct facts *facts)
{
    struct entry_point *const points[] = {&facts->init, &facts->malloc, &facts->free,
                                          &facts->realloc, &facts->calloc};
    for (enum entry entry = ENTRY_INIT; entry < ENTRIES; entry++) {
        char key[16];
        snprintf(key, sizeof key, "function%d", (int)entry);
        *points[entry] =
            (struct entry_point){words_value(&facts->manifest, key), mdriver_functions[entry]};
    }
    if (!facts->init.name)
        facts->init.name = words_value(&facts->manifest, "constructor");
    if (!facts->init.name)
        facts->init.name = "the start";
    facts->checker =
        (struct entry_point){words_value(&facts->manifest, "checker"), mdriver_functions[CHECKER]};
    facts->adapt = (void (*)(struct subject *))mdriver_functions[ADAPTER];
    facts->init_returns_bool = words_value(&facts->manifest, "init-returns");
    const char *returned = words_value(&facts->manifest, "checker-returns");
    if (returned)
        facts->checker_kind = same_text(returned, "void")    ? CHECKER_VOID
                              : same_text(returned, "_Bool") ? CHECKER_BOOL
                                                             : CHECKER_INT;
}

static void take_memory_calls(struct facts *facts)
{
    struct words calls = manifest_values(&facts->manifest, "simulated");
    static const char *const BREAK[] = {"brk", "my_sbrk", "sbrk"};
    static const char *const PAGES[] = {"aligned_alloc", "posix_memalign", "calloc",
                                        "malloc",        "mmap64",         "mmap"};
    facts->grows_by = course_named(facts->interface)->grows_by;
    for (size_t i = 0; i < sizeof PAGES / sizeof *PAGES; i++) {
        facts->maps_pages |= words_hold(&calls, PAGES[i]);
        facts->grows_by = words_hold(&calls, PAGES[i]) ? PAGES[i] : facts->grows_by;
    }
    for (size_t i = 0; i < sizeof BREAK / sizeof *BREAK; i++) {
        facts->moves_break |= words_hold(&calls, BREAK[i]);
        facts->grows_by = words_hold(&calls, BREAK[i]) ? BREAK[i] : facts->grows_by;
    }
    words_free(&calls);
}

struct facts mdriver_facts(void)
{
    static struct facts facts;
    if (facts.name)
        return facts;
    struct words manifest = manifest_parse(mdriver_manifest);
    if (manifest.count == 0)
        die("the driver that built this one is older than the lab; run make again");
    struct build_request request = {0};
    request_take(&request, &manifest);
    const char *static_bytes = words_value(&manifest, "static-bytes");
    const char *room = words_value(&manifest, "room");
    facts = (struct facts){
        .room = room ? strtoull(room, NULL, 10) : 0,
        .name = request_label(&request),
        .interface = words_value(&manifest, "interface"),
        .course = words_value(&manifest, "chosen"),
        .declared_course = words_value(&manifest, "declared"),
        .alignment = (unsigned)strtoul(words_value(&manifest, "alignment"), NULL, 10),
        .team = mdriver_team,
        .counts_work = request.purpose == PURPOSE_COUNT,
        .knows_footprint = static_bytes,
        .static_bytes = static_bytes ? strtoull(static_bytes, NULL, 10) : 0,
        .libc_calls = words_value(&manifest, "libc-calls"),
        .handout = handout_of(&manifest),
        .notes = manifest_values(&manifest, "note"),
        .home = request.lab,
        .manifest = manifest,
        .warnings = read_warnings(&manifest),
    };
    take_functions(&facts);
    take_memory_calls(&facts);
    words_free(&request.sources);
    return facts;
}
