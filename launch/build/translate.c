/*
 * Rewrites LLVM's text form of a file for the sparse heap. Each load and store first has its
 * address translated, and each place that narrows a number to 32 bits or fewer reports it.
 * Before version 15, a pointer's type names what it points to; since then all are "ptr".
 */
#include "build.h"

struct translator {
    FILE *out;
    const char *pointer; /* the type of a pointer to bytes */
    struct words locals; /* the addresses of the current function's variables */
    unsigned count;      /* of the values that were added */
};

/* Up to the first such character that is not within brackets. */
static char *up_to(const char *text, char end)
{
    int length = 0;
    for (int depth = 0; text[length] && (depth > 0 || text[length] != end); length++)
        depth += (strchr("([{<", text[length]) != NULL) - (strchr(")]}>", text[length]) != NULL);
    return new_string("%.*s", length, text);
}

/* So that what is added counts as the same line of the source. */
static const char *place_of(const char *line)
{
    const char *place = strstr(line, ", !dbg !");
    return place ? new_string(",%s", up_to(place + 1, ',')) : "";
}

/* The operands are "TYPE [VALUE], POINTER_TYPE ADDRESS". False if that is a variable's. */
static bool translate_access(struct translator *translator, const char *line, const char *operands)
{
    const char *comma = operands + strlen(up_to(operands, ','));
    if (!starts_with(comma, ", "))
        return false;
    const char *second = comma + strlen(", ");
    struct words parts = match(up_to(second, ','), "^(ptr|.*\\*) (%[-A-Za-z0-9_.$]+)");
    if (parts.count == 0 || words_hold(&translator->locals, parts.items[2]))
        return false;
    const char *bytes = translator->pointer;
    const char *pointer = parts.items[1];
    const char *type = same_text(pointer, "ptr")
                           ? up_to(up_to(operands, ','), ' ')
                           : new_string("%.*s", (int)strlen(pointer) - 1, pointer);
    unsigned id = translator->count++;
    fprintf(translator->out, "  %%sparse.a%u = bitcast %s to %s\n", id, parts.items[0], bytes);
    fprintf(translator->out,
            "  %%sparse.b%u = call %s @mdriver_sparse_at(%s %%sparse.a%u, i64 ptrtoint (%s "
            "getelementptr (%s, %s null, i32 1) to i64), i1 zeroext %s)%s\n",
            id, bytes, bytes, id, pointer, type, pointer,
            starts_with(line, "  store") ? "true" : "false", place_of(line));
    fprintf(translator->out, "  %%sparse.c%u = bitcast %s %%sparse.b%u to %s\n", id, bytes, id,
            pointer);
    fprintf(translator->out, "%.*s%s %%sparse.c%u%s\n", (int)(second - line), line, pointer, id,
            second + strlen(parts.items[0]));
    return true;
}

/* A mask such as ~7u clears the upper half, as a cast does. */
static void note_narrowing(struct translator *translator, const char *line)
{
    struct words cast = match(line, "= trunc[a-z ]* i64 (%[^ ]+) to i(32|16),");
    struct words mask = match(line, "= and i64 (%[^ ,]+), (429496[0-9]{4}),");
    if (cast.count > 0 || mask.count > 0)
        fprintf(translator->out, "  call void @mdriver_note_cut(i64 %s)%s\n",
                cast.count > 0 ? cast.items[1] : mask.items[1], place_of(line));
}

static void translate_line(struct translator *translator, const char *line)
{
    const char *equals = starts_with(line, "  %") ? strstr(line, " = ") : NULL;
    const char *operation = equals ? equals + strlen(" = ") : line + strspn(line, " ");
    if (starts_with(line, "define "))
        translator->locals.count = 0;
    if (equals && starts_with(operation, "alloca "))
        words_add(&translator->locals, "%s", up_to(line + 2, ' '));
    if (starts_with(operation, "trunc ") || starts_with(operation, "and "))
        note_narrowing(translator, line);
    if (starts_with(operation, "load ") || starts_with(operation, "store ")) {
        struct words start = match(operation, "^[a-z]+ (atomic )?(volatile )?");
        if (translate_access(translator, line, operation + strlen(start.items[0])))
            return;
    }
    struct words bulk = starts_with(operation, "call void @llvm.mem")
                            ? match(line, "^(.*)@llvm\\.mem(cpy|move|set)[^(]*(.*)")
                            : (struct words){0};
    if (bulk.count > 0)
        fprintf(translator->out, "%s@mdriver_watched_%s%s\n", bulk.items[1],
                same_text(bulk.items[2], "set") ? "fill" : "copy", bulk.items[3]);
    else
        fprintf(translator->out, "%s\n", line);
}

void translate_accesses(const char *path)
{
    const char *code = read_file(path, NULL);
    if (!code)
        die("%s: cannot read", path);
    const char *bytes = strstr(code, ", ptr %") ? "ptr" : "i8*";
    struct words lines = lines_of(code);
    struct output_file file = output_open(path, "");
    struct translator translator = {file.stream, bytes, .count = 0};
    for (size_t i = 0; i < lines.count; i++)
        translate_line(&translator, lines.items[i]);
    fprintf(file.stream,
            "declare %s @mdriver_sparse_at(%s, i64, i1 zeroext)\n"
            "declare void @mdriver_note_cut(i64)\n"
            "declare void @mdriver_watched_copy(%s, %s, i64, i1)\n"
            "declare void @mdriver_watched_fill(%s, i8, i64, i1)\n",
            bytes, bytes, bytes, bytes, bytes);
    output_commit(&file);
}
