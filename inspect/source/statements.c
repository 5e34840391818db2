#include "statements.h"

#include <stdlib.h>

#include "driver/support/support.h"

struct parser {
    struct source_file *source;
    struct routine *routine;
    const struct token *at;
    size_t first_index;
};

/* Where the statements of one pair of braces go. */
struct block_end {
    const struct statement *parent;
    const struct statement **link;
};

static struct statement *add_statement(struct parser *parser, struct block_end *end,
                                       enum statement_kind kind, struct range tokens)
{
    struct source_file *source = parser->source;
    struct statement *statement = &source->statements[source->statement_count];
    *statement =
        (struct statement){kind,        tokens,
                           tokens,      tokens.first->line,
                           source,      parser->routine,
                           end->parent, .index = parser->first_index + source->statement_count};
    source->statement_count++;
    parser->routine->length++;
    *end->link = statement;
    end->link = &statement->next;
    return statement;
}

static bool starts_declaration(const struct token *token)
{
    const struct token *second = token + 1;
    while (is_one_of(second, "*"))
        second++;
    return is_name(token) && is_name(second);
}

static void parse_simple(struct parser *parser, struct block_end *end)
{
    struct range rest = {parser->at, parser->routine->body.end};
    struct range tokens = range_until(rest, "; } if for while else");
    parser->at = tokens.end + (is_one_of(tokens.end, ";") || tokens.first == tokens.end);
    if (tokens.first == tokens.end)
        return;
    if (is_one_of(tokens.first, "return break continue goto"))
        add_statement(parser, end, STATEMENT_JUMP, tokens);
    else if (!starts_declaration(tokens.first))
        add_statement(parser, end, STATEMENT_PLAIN, tokens);
    else if (find_token(tokens, "="))
        add_statement(parser, end, STATEMENT_DECLARATION, tokens);
}

/* NOLINTNEXTLINE(misc-no-recursion): statements nest */
static void parse_statement(struct parser *parser, struct block_end *end)
{
    const struct token *token = parser->at;
    const struct token *last = parser->routine->body.end;
    const struct statement *ignored = NULL;
    if (token >= last) {
        parser->at = last + 1;
    } else if (is_one_of(token, "{")) {
        for (parser->at++; parser->at < token->closer;)
            parse_statement(parser, end);
        parser->at = token->closer + 1;
    } else if (is_one_of(token, "if switch while for") && is_one_of(token + 1, "(")) {
        const struct statement *head = add_statement(
            parser, end, is_one_of(token, "if switch") ? STATEMENT_IF : STATEMENT_LOOP,
            inside(token + 1));
        parser->at = token[1].closer + 1;
        parse_statement(parser, &(struct block_end){head, &ignored});
        if (is_one_of(token, "if") && is_one_of(parser->at, "else") && parser->at++)
            parse_statement(parser, &(struct block_end){head, &ignored});
    } else if (is_one_of(token, "case default do") || is_one_of(token + 1, ":")) {
        /* The while of a do is taken for a loop of its own, with nothing in it. */
        parser->at =
            is_one_of(token, "do") ? token : range_until((struct range){token, last}, ":").end;
        parser->at++;
    } else {
        parse_simple(parser, end);
    }
}

static struct routine *add_routine(struct parser *parser, struct routine routine)
{
    parser->routine = &parser->source->routines[parser->source->routine_count++];
    *parser->routine = routine;
    return parser->routine;
}

static unsigned last_line(const struct statement *statement)
{
    return (unsigned)larger(statement->number, statement->tokens.end[-1].line);
}

/* Its address may be taken, it may be a struct, or a macro may set it. */
static bool may_be_set_unseen(const struct source_file *source, struct range body, const char *name)
{
    for (const struct token *it = body.first; it < body.end; it++) {
        if (same_text(it->text, name) && (is_one_of(it - 1, "&") || is_one_of(it + 1, ".")))
            return true;
        const struct routine *macro = is_name(it) ? routine_named(source, it->text) : NULL;
        if (!is_macro(macro))
            continue;
        bool sets_argument =
            holds_one_of(macro->body, "{ for while") ||
            (holds_one_of(macro->body, "= ++ --") && !holds_one_of(macro->body, "* ->"));
        if (find_token(macro->body, name) || (sets_argument && find_token(inside(it + 1), name)))
            return true;
    }
    return false;
}

static bool is_declared_unset(const struct routine *routine, const struct token *name)
{
    struct range before = {name, name};
    while (!is_one_of(before.first - 1, "; { }"))
        before.first--;
    return is_name(name) && is_one_of(name + 1, "; ,") && starts_declaration(before.first) &&
           !holds_one_of(before, "( = static extern") && declares(routine, name->text) == name;
}

/* A use counts only where it is sure to be evaluated, and not merely printed. */
static void note_unset_local(struct statement *statement, const struct token *name, uint32_t bit)
{
    const char *start = statement->tokens.first->text;
    bool is_sure = !holds_one_of(statement->tokens, "&& || ? sizeof ;") &&
                   !is_one_of(statement->tokens.first + 1, "void") && !strstr(start, "print") &&
                   !strstr(start, "dbg");
    for (const struct token *token = statement->tokens.first; token < statement->line.end;
         token++) {
        if (token <= name || !same_text(token->text, name->text) || !is_variable(token))
            continue;
        if (is_one_of(token + 1, "=") && value_assigned(token, statement).first)
            statement->sets |= bit;
        else if (is_sure && token < statement->tokens.end)
            statement->uses |= bit;
    }
}

static void note_unset_locals(const struct source_file *source, struct routine *routine,
                              struct statement *first)
{
    unsigned count = 0;
    for (const struct token *name = routine->body.first;
         name < routine->body.end && count < MAX_UNSET_LOCALS; name++) {
        if (!is_declared_unset(routine, name) ||
            may_be_set_unseen(source, routine->body, name->text))
            continue;
        for (unsigned i = 0; i < routine->length; i++)
            note_unset_local(first + i, name, 1U << count);
        routine->unset_locals[count++] = name;
    }
}

static void parse_function(struct parser *parser, const struct token *name)
{
    struct source_file *source = parser->source;
    struct statement *first = source->statements + source->statement_count;
    struct routine *routine =
        add_routine(parser, (struct routine){name, inside(name + 1), inside(name[1].closer + 1),
                                             .first = NULL});
    struct block_end end = {NULL, &routine->first};
    for (parser->at = routine->body.first; parser->at < routine->body.end;)
        parse_statement(parser, &end);
    for (struct statement *it = first + routine->length; it-- > first + 1;)
        if (it->number == last_line(it - 1))
            it[-1].line.end = it->line.end;
    note_unset_locals(source, routine, first);
}

static void parse_macro(struct parser *parser, const struct token *name)
{
    bool has_parameters =
        is_one_of(name + 1, "(") && name[1].offset == name->offset + strlen(name->text);
    struct range body = {has_parameters ? name[1].closer + 1 : name + 1, name};
    while (*body.end->text)
        body.end++;
    struct routine *macro = add_routine(
        parser, (struct routine){name, has_parameters ? inside(name + 1) : (struct range){0}, body,
                                 .first = NULL});
    add_statement(parser, &(struct block_end){NULL, &macro->first}, STATEMENT_MACRO, body)->number =
        name->line;
}

struct source_file *source_read(const char *path, const char *build_folder, size_t first_index)
{
    struct source_file *source = new_array(1, sizeof *source);
    const struct source_text *text = &source->text;
    source->text = source_text_read(path, build_folder);
    source->routines = new_array(text->spellings.count, sizeof *source->routines);
    source->statements = new_array(text->spellings.count, sizeof *source->statements);
    struct parser parser = {source, .first_index = first_index};
    for (const struct token *token = text->directives.first; token < text->directives.end; token++)
        if (is_one_of(token, "define") && is_name(token + 1))
            parse_macro(&parser, token + 1);
    for (const struct token *token = text->code.first; token < text->code.end;
         token = token->closer + 1)
        if (is_name(token) && is_one_of(token + 1, "(") && is_one_of(token[1].closer + 1, "{"))
            parse_function(&parser, token);
    return source;
}

void source_free(struct source_file *source)
{
    source_text_free(&source->text);
    free(source->routines);
    free(source->statements);
    free(source);
}

const struct routine *routine_at(const struct source_file *source, unsigned line)
{
    for (const struct routine *it = source->routines; it < source->routines + source->routine_count;
         it++)
        if (!is_macro(it) && it->name->line <= line && line <= it->body.end->line)
            return it;
    return NULL;
}

const struct statement *statement_at(const struct source_file *source, unsigned line)
{
    const struct routine *routine = routine_at(source, line);
    for (unsigned i = 0; routine && i < routine->length; i++)
        if (routine->first[i].number <= line && line <= last_line(&routine->first[i]))
            return &routine->first[i];
    return NULL;
}

const struct routine *routine_named(const struct source_file *source, const char *name)
{
    for (size_t i = source->routine_count; i-- > 0;)
        if (same_text(source->routines[i].name->text, name))
            return &source->routines[i];
    return NULL;
}

/* Whether the stars before a name belong to its type. */
static bool is_declared_at(const struct token *name)
{
    const struct token *before = name - 1;
    while (is_one_of(before, "* const"))
        before--;
    return is_name(before) || is_one_of(before, ",");
}

const struct token *declares(const struct routine *routine, const char *name)
{
    const struct token *first =
        find_token((struct range){routine->parameters.first, routine->body.end}, name);
    return first && is_declared_at(first) ? first : NULL;
}

bool declares_pointer(const struct routine *routine, const char *name)
{
    return declares(routine, name) && is_one_of(declares(routine, name) - 1, "* const");
}

struct range value_assigned(const struct token *name, const struct statement *statement)
{
    if (!is_variable(name) || (is_one_of(name - 1, "*") && !is_declared_at(name)))
        return (struct range){0};
    if (is_one_of(name + 1, "++ --") || is_one_of(name - 1, "++ --"))
        return (struct range){name, name + 1};
    if (!is_one_of(name + 1, "= += -= *= /= &= |= <<= >>="))
        return (struct range){0};
    const struct token *first = is_one_of(name + 1, "=") ? name + 2 : name;
    return range_until((struct range){first, statement->line.end}, ", ; )");
}
