/*
 * Rewrites LLVM's text form of a file for the sparse heap. Each load and store first has its
 * address translated, and each place that narrows a number to 32 bits or fewer reports it.
 * Before version 15, a pointer's type names what it points to; since then all are "ptr".
 */
#include "build.h"

enum sparse_use { USE_TO_LOAD, USE_TO_STORE, USE_AS_ARGUMENT };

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

/* The parts of an operand "POINTER_TYPE ADDRESS". None if that is a variable's or a constant. */
static struct words heap_pointer(const struct translator *translator, const char *operand)
{
    struct words parts = match(up_to(operand, ','), "^(ptr|.*\\*) (%[-A-Za-z0-9_.$]+)");
    return parts.count > 0 && !words_hold(&translator->locals, parts.items[2]) ? parts
                                                                               : (struct words){0};
}

/* Prints the code that finds a value of that type, and returns the name of where it is. */
static const char *translate_pointer(struct translator *translator, const char *line,
                                     const char *pointer, const char *address, const char *type,
                                     enum sparse_use use)
{
    const char *bytes = translator->pointer;
    unsigned id = translator->count++;
    fprintf(translator->out, "  %%sparse.a%u = bitcast %s %s to %s\n", id, pointer, address, bytes);
    fprintf(translator->out,
            "  %%sparse.b%u = call %s @mdriver_sparse_%s(%s %%sparse.a%u, i64 ptrtoint (%s "
            "getelementptr (%s, %s null, i32 1) to i64), i1 zeroext %s)%s\n",
            id, bytes, use == USE_AS_ARGUMENT ? "argument" : "at", bytes, id, pointer, type,
            pointer, use == USE_TO_STORE ? "true" : "false", place_of(line));
    fprintf(translator->out, "  %%sparse.c%u = bitcast %s %%sparse.b%u to %s\n", id, bytes, id,
            pointer);
    return new_string("%%sparse.c%u", id);
}

/* A load or a store has the type and then the address. An atomic update has them the other way. */
static const char *translate_access(struct translator *translator, const char *line,
                                    const char *operation)
{
    const char *first =
        operation + strlen(match(operation, "^[a-z]+ (atomic |weak )?(volatile )?").items[0]);
    if (starts_with(operation, "atomicrmw"))
        first = strchr(first, ' ') + 1;
    const char *comma = first + strlen(up_to(first, ','));
    if (!starts_with(comma, ", "))
        return line;
    bool is_update = !starts_with(operation, "load") && !starts_with(operation, "store");
    const char *address = is_update ? first : comma + strlen(", ");
    const char *value = is_update ? comma + strlen(", ") : first;
    struct words parts = heap_pointer(translator, address);
    if (parts.count == 0)
        return line;
    const char *pointer = parts.items[1];
    const char *type = same_text(pointer, "ptr")
                           ? up_to(up_to(value, ','), ' ')
                           : new_string("%.*s", (int)strlen(pointer) - 1, pointer);
    const char *place =
        translate_pointer(translator, line, pointer, parts.items[2], type,
                          starts_with(operation, "load") ? USE_TO_LOAD : USE_TO_STORE);
    return new_string("%.*s%s %s%s", (int)(address - line), line, pointer, place,
                      address + strlen(parts.items[0]));
}

/* The call itself copies a large struct that is passed by value. */
static const char *translate_arguments(struct translator *translator, const char *line)
{
    for (size_t done = 0; strstr(line + done, " byval(");) {
        const char *mark = strstr(line + done, " byval(");
        done = (size_t)(mark + 1 - line);
        const char *type = up_to(mark + strlen(" byval("), ')');
        struct words parts = match(mark + strlen(" byval(") + strlen(type),
                                   "^(\\)[a-z0-9 ]* )(%[-A-Za-z0-9_.$]+)(.*)");
        if (parts.count == 0 || words_hold(&translator->locals, parts.items[2]))
            continue;
        const char *pointer =
            same_text(translator->pointer, "ptr") ? "ptr" : new_string("%s*", type);
        line = new_string(
            "%.*s byval(%s%s%s%s", (int)(mark - line), line, type, parts.items[1],
            translate_pointer(translator, line, pointer, parts.items[2], type, USE_AS_ARGUMENT),
            parts.items[3]);
    }
    return line;
}

/* What would reach the heap past the translation, or NULL. */
static const char *untranslatable(const char *line)
{
    if (strstr(line, " asm ") && match(line, " asm .*\"[^\"]*\"\\(.*(\\*|ptr) ").count > 0)
        return "assembly code that takes a pointer";
    struct words call = strstr(line, "call ")
                            ? match(line, "@(llvm\\.(masked|x86|aarch64)[a-z0-9_.]*|__atomic_[a-z_]"
                                          "*)[^(]*\\(.*(\\*|ptr)[ >]")
                            : (struct words){0};
    return call.count > 0 ? call.items[1] : NULL;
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
    if (strchr(operation, ' ') && list_holds("load store atomicrmw cmpxchg", up_to(operation, ' ')))
        line = translate_access(translator, line, operation);
    else if (starts_with(line, "  "))
        line = translate_arguments(translator, line);
    struct words bulk = starts_with(operation, "call void @llvm.mem")
                            ? match(line, "^(.*)@llvm\\.mem(cpy|move|set)[^(]*(.*)")
                            : (struct words){0};
    if (bulk.count > 0)
        fprintf(translator->out, "%s@mdriver_watched_%s%s\n", bulk.items[1],
                same_text(bulk.items[2], "set") ? "fill" : "copy", bulk.items[3]);
    else
        fprintf(translator->out, "%s\n", line);
}

const char *translate_accesses(const char *path)
{
    const char *code = read_file(path, NULL);
    if (!code)
        die("%s: cannot read", path);
    const char *bytes = strstr(code, ", ptr %") ? "ptr" : "i8*";
    struct words lines = lines_of(code);
    for (size_t i = 0; i < lines.count; i++)
        if (starts_with(lines.items[i], "  ") && untranslatable(lines.items[i]))
            return untranslatable(lines.items[i]);
    struct output_file file = output_open(path, "");
    struct translator translator = {file.stream, bytes, .count = 0};
    for (size_t i = 0; i < lines.count; i++)
        translate_line(&translator, lines.items[i]);
    fprintf(file.stream,
            "declare %s @mdriver_sparse_at(%s, i64, i1 zeroext)\n"
            "declare %s @mdriver_sparse_argument(%s, i64, i1 zeroext)\n"
            "declare void @mdriver_note_cut(i64)\n"
            "declare void @mdriver_watched_copy(%s, %s, i64, i1)\n"
            "declare void @mdriver_watched_fill(%s, i8, i64, i1)\n",
            bytes, bytes, bytes, bytes, bytes, bytes, bytes);
    output_commit(&file);
    return NULL;
}
