#include "edited_source.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/support/output_file.h"

struct writer {
    FILE *out;
    const struct code_map *map;
    const struct edits *edits;
    uint32_t first_number;
    const char *text;
    size_t written; /* of the text */
    const bool *has_run;
    bool *is_used; /* by index: the macros of the tokens at hand */
};

static void copy_until(struct writer *writer, const struct token *token)
{
    fwrite(writer->text + writer->written, 1, token->offset - writer->written, writer->out);
    writer->written = token->offset;
}

static void print_tokens(FILE *out, struct range tokens, const struct edit *edit, const char *after)
{
    char *text = tokens_as_text(tokens, edit);
    fprintf(out, "%s%s", text, after);
    free(text);
}

static void print_edited(FILE *out, const struct statement *statement, struct range tokens,
                         const struct edit *edit)
{
    if (edit->kind == EDIT_SWAP)
        tokens = (edit->statement == statement ? statement->next : edit->statement)->tokens;
    if (edit->kind == EDIT_BEFORE)
        fprintf(out, "%s;", edit->text);
    if (edit->kind != EDIT_REMOVE)
        print_tokens(out, tokens, edit, "");
    if (edit->kind == EDIT_AFTER)
        fprintf(out, ";%s", edit->text);
}

static void define(FILE *out, const struct routine *macro, const struct edit *edit)
{
    fputs("\n#define ", out);
    print_tokens(out, (struct range){macro->name, macro->body.first}, NULL, " ");
    print_tokens(out, macro->body, edit, "\n");
}

static void note_use(void *context, const struct statement *macro)
{
    ((bool *)context)[macro->index] = true;
}

/* A statement gets an if for each edit, and a value gets a ?:. */
static void write_choices(struct writer *writer, const struct statement *statement,
                          struct range tokens, bool is_value)
{
    FILE *out = writer->out;
    copy_until(writer, tokens.first);
    memset(writer->is_used, 0, writer->map->statement_count * sizeof(bool));
    if (writer->has_run[statement->index])
        visit_macros(writer->map, tokens, note_use, writer->is_used);
    fprintf(out, is_value ? "(mdriver_edit_at(%zu), " : "if (mdriver_edit_at(%zu), 0) {} else ",
            statement->index);
    for (size_t i = 0; i < writer->edits->count; i++) {
        const struct edit *edit = &writer->edits->list[i];
        const struct routine *macro =
            writer->is_used[edit->statement->index] ? edit->statement->routine : NULL;
        bool is_here = edit->kind == EDIT_REPLACE
                           ? edit->old.first >= tokens.first && edit->old.end <= tokens.end
                           : edit->statement == statement ||
                                 (edit->kind == EDIT_SWAP && edit->statement->next == statement);
        if (!macro && !is_here)
            continue;
        fprintf(out, "\n#ifndef MM_DROP_%zu\n#line 1 \"mdriver-edit-%zu\"\n", i, i);
        if (macro)
            define(out, macro, edit);
        fprintf(out, "%smdriver_edit_at(%zu) == %" PRIu32 "%s", is_value ? "" : "if (",
                statement->index, writer->first_number + (uint32_t)i, is_value ? " ? (" : ") {");
        print_edited(out, statement, tokens, edit);
        /* With the sum, an edit that has no value is an error here, and not in the choice around
         * it. */
        fputs(is_value ? ") + 0 :" : ";} else", out);
        if (macro)
            define(out, macro, NULL);
        fputs("\n#line 1 \"source\"\n#endif\n", out);
    }
    if (!is_value)
        return;
    fputc('(', out);
    copy_until(writer, tokens.end);
    fputs("))", out);
}

static void write_statement(struct writer *writer, const struct statement *statement)
{
    struct range tokens = statement->tokens;
    if (statement->kind == STATEMENT_PLAIN || statement->kind == STATEMENT_JUMP) {
        write_choices(writer, statement, tokens, false);
        return;
    }
    for (unsigned clause = 0; clause < 3; clause++) {
        struct range part = nth_part(tokens, ";", clause);
        bool declares = statement->kind == STATEMENT_DECLARATION ||
                        (clause == 0 && part.end < tokens.end && find_token(part, "="));
        if (declares && part.first < part.end)
            part = range_until((struct range){find_token(part, "=") + 1, part.end}, ",");
        if (part.first < part.end && *part.first->text != '"' && !is_one_of(part.first, "{") &&
            !is_one_of(tokens.first, "static"))
            write_choices(writer, statement, part, true);
    }
}

void write_edited_source(const char *path, const struct code_map *map, const struct edits *edits,
                         uint32_t first_number, const bool *is_wanted)
{
    const struct source_file *source = map->sources[0];
    struct output_file file = output_open(path, "");
    struct writer writer = {
        file.stream,       map, edits,     first_number,
        source->text.text, 0,   is_wanted, new_array(map->statement_count, sizeof(bool))};
    fputs("unsigned mdriver_edit_at(unsigned statement);\n", file.stream);
    for (const struct statement *it = source->statements;
         it < source->statements + source->statement_count; it++)
        if (it->kind != STATEMENT_MACRO)
            write_statement(&writer, it);
    copy_until(&writer, source->text.code.end);
    free(writer.is_used);
    output_commit(&file);
}
