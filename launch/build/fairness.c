/* What would give a file points that it has not earned. It is refused, or pointed out. */
#include <limits.h>
#include <stdlib.h>

#include "build.h"

static const char ALLOCATOR_FOLDERS[] = "variants classroom bench docs preload";

/* Its path from the top of the lab, if it is in one of those folders. Otherwise NULL. */
static const char *path_among_ours(const struct build *build, const char *path, const char *folders)
{
    char lab[PATH_MAX];
    char real[PATH_MAX];
    if (!realpath(build->request->lab, lab) || !realpath(path, real) ||
        !starts_with(real, new_string("%s/", lab)))
        return NULL;
    const char *inside = new_string("%s", real + strlen(lab) + 1);
    return list_holds(folders, new_string("%.*s", (int)strcspn(inside, "/"), inside)) ? inside
                                                                                      : NULL;
}

/* A copy of a variant, made to study it, needs our headers. A file that is graded gets none. */
static void refuse_our_allocators(const struct build *build, const struct words *included)
{
    const struct build_request *request = build->request;
    if (request->variant || path_among_ours(build, request->sources.items[0],
                                            new_string("%s tests mm.c", ALLOCATOR_FOLDERS)))
        return;
    for (size_t i = 0; i < included->count; i++) {
        const char *ours = path_among_ours(build, included->items[i], ALLOCATOR_FOLDERS);
        if (ours && !words_hold(&request->sources, included->items[i]) &&
            (has_extension(ours, ".c") || request->handout || request->is_graded))
            refuse_file(build, new_string("%s includes %s, which is the lab's own code",
                                          request_label(request), ours));
    }
}

/* In the text that the compiler in use sees, since a file can hide things from another one. */
static void check_countable(struct build *build, const char *code)
{
    static const char HARMLESS[] =
        "^no_sanitize_*(address|memory|undefined| *\\( *\"(address|memory|undefined)\" *\\))";
    for (const char *token = code; *token; token += token_length(token)) {
        const char *name = token + strspn(token, "_");
        bool opts_out = starts_with(name, "no_sanitize") || starts_with(name, "disable_sanitizer");
        if (opts_out && match(new_string("%.64s", name), HARMLESS).count == 0)
            refuse_file(build,
                        new_string("%s cannot be counted, since it uses %.*s",
                                   request_label(build->request), (int)token_length(token), token));
    }
}

void check_fairness(struct build *build, const struct words *included, const char *code)
{
    refuse_our_allocators(build, included);
    if (build->request->purpose == PURPOSE_COUNT)
        check_countable(build, code);
}

void note_remarks(const struct build *build, const struct words *called, struct words *manifest)
{
    struct words drivers = split("mem_reset_brk mem_deinit");
    for (size_t i = 0; i < drivers.count; i++)
        if (words_hold(called, drivers.items[i]))
            words_add(manifest, "remark=calls %s, which is the driver's job", drivers.items[i]);
    if (build->request->purpose == PURPOSE_COUNT && build->outline.text &&
        match(build->outline.text, " (__)?asm(__)? ").count > 0)
        words_add(manifest, "remark=has assembly code, whose work is not counted");
}
