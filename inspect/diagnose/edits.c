#include "edits.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "driver/support/support.h"
#include "launch/support/words.h"

enum { MOST_OTHER_LOCALS = 3, MOST_INSERTIONS = 16, FIRST_RARE_PAIR = 14 };

static const char *const OPERATORS[][2] = {
    {"+", "-"},    {"-", "+"},     {"+=", "-= ="}, {"-=", "+="}, {"<", "> <="},
    {">", "< >="}, {"<=", ">= <"}, {">=", "<= >"}, {"==", "!="}, {"!=", "=="},
    {"&&", "||"},  {"||", "&&"},   {"&", "|"},     {"|", "&"},   {"&=", "|="},
    {"|=", "&="},  {"=", "+= =="}, {"<<", ">>"},   {">>", "<<"},
};

/* Parts of names that are easily taken for each other. */
static const char *const OPPOSITES[][2] = {
    {"next", "prev"},   {"nxt", "prv"},       {"succ", "pred"},    {"suc", "pre"},
    {"succ", "prev"},   {"after", "before"},  {"left", "right"},   {"hdr", "ftr"},
    {"head", "foot"},   {"head", "tail"},     {"old", "new"},      {"min", "max"},
    {"wsize", "dsize"}, {"w_size", "d_size"}, {"get", "get_size"},
};

char *tokens_as_text(struct range tokens, const struct edit *edit)
{
    struct transcript text;
    FILE *out = transcript_open(&text);
    for (const struct token *token = tokens.first; token < tokens.end; token++) {
        bool is_edited = edit && token == edit->old.first;
        bool follows_edit = edit && token == edit->old.end;
        /* A new operator must not run into the one beside it. */
        bool is_parted = (is_edited || follows_edit) && !is_name(edit->old.first);
        if (token > tokens.first &&
            (is_parted || token[-1].offset + strlen(token[-1].text) < token->offset))
            fputc(' ', out);
        fputs(is_edited ? edit->text : token->text, out);
        token = is_edited ? edit->old.end - 1 : token;
    }
    return transcript_close(&text);
}

struct editor {
    struct edits *edits;
    const struct code_map *map;
    const struct statement *statement;
    enum rarity rarity;
    enum edit_kind kind;
};

/* Takes over the text. */
static void offer(const struct editor *editor, struct range old, char *text)
{
    struct edits *edits = editor->edits;
    edits->list = resize_array(edits->list, edits->count + 1, sizeof *edits->list);
    edits->list[edits->count++] =
        (struct edit){editor->statement, editor->kind, old, text, editor->rarity};
}

static void offer_token(const struct editor *editor, const struct token *token, const char *text)
{
    offer(editor, (struct range){token, token + 1}, new_string("%s", text));
}

static void offer_around(const struct editor *editor, struct range old, const char *before,
                         const char *after)
{
    char *text = tokens_as_text(old, NULL);
    offer(editor, old, new_string("%s%s%s", before, text, after));
    free(text);
}

/* A name with its arguments, subscripts and fields. */
static struct range operand_at(const struct token *token)
{
    const struct token *end = token->closer + 1;
    while (is_one_of(end, "( [ . ->"))
        end = end->closer > end ? end->closer + 1 : end + 2;
    return (struct range){token, end};
}

static void offer_operators(const struct editor *editor, const struct token *token)
{
    bool is_binary = is_one_of(token - 1, ") ]") || is_name(token - 1) ||
                     isdigit((unsigned char)*token[-1].text);
    /* A mask that is turned into a constant would hide any mistake that it tests for. */
    bool is_mask = is_one_of(token, "&") &&
                   (is_one_of(token + 1, "~") || isdigit((unsigned char)*token[1].text));
    for (size_t i = 0; is_binary && !is_mask && i < sizeof OPERATORS / sizeof *OPERATORS; i++) {
        struct words others =
            words_of("%t", same_text(token->text, OPERATORS[i][0]) ? OPERATORS[i][1] : "");
        for (size_t j = 0; j < others.count; j++)
            if (!is_one_of(token, "=") ||
                (is_variable(token - 1) && is_control(editor->statement) == (j == 1)))
                offer_token(editor, token, others.items[j]);
        words_free(&others);
    }
    if (is_one_of(token, "! ~"))
        offer(editor, (struct range){token, operand_at(token + 1).end},
              tokens_as_text(operand_at(token + 1), NULL));
    bool starts_test = is_one_of(token - 1, "&& ||") ||
                       (token == editor->statement->tokens.first && is_control(editor->statement));
    struct range test = {token, operand_at(token + is_one_of(token, "*")).end};
    if (starts_test && (is_name(token) || is_one_of(token, "( *")) &&
        is_one_of(test.end, ") && ||"))
        offer_around(editor, test, "!", "");
}

static void offer_numbers(const struct editor *editor, const struct token *token)
{
    unsigned long number = strtoul(token->text, NULL, 0);
    struct range old = {token, token + 1};
    bool is_factor = is_one_of(token + 1, "*"); /* to double a size would hide most mistakes */
    if (is_one_of(token, "true false"))
        offer_token(editor, token, is_one_of(token, "true") ? "false" : "true");
    if (!isdigit((unsigned char)*token->text) || number > 64 ||
        (is_one_of(token - 1, "<<") && is_one_of(token - 2, "1")))
        return;
    offer(editor, old,
          new_string("%lu", number < 2  ? 1 - number
                            : is_factor ? number + 2
                                        : 2 * number + number % 2));
    if (number >= 2)
        offer(editor, old, new_string("%lu", number % 2 ? number + 1 : number / 2));
}

/* As the sources spell it, in a place of the same sort as the token's; or NULL. */
static const char *known_name(const struct editor *editor, const char *name,
                              const struct token *like)
{
    for (size_t i = 0; i < editor->map->source_count; i++) {
        const struct source_text *text = &editor->map->sources[i]->text;
        for (const struct token *token = text->directives.first; token < text->code.end; token++)
            if (strcasecmp(token->text, name) == 0 &&
                !isupper((unsigned char)*token->text) == !isupper((unsigned char)*like->text) &&
                is_variable(token) == is_variable(like))
                return token->text;
    }
    return NULL;
}

/* The compiler lets a call of nothing pass, and a macro that comes round to itself makes one. */
static bool can_call(const struct editor *editor, const char *name)
{
    const struct routine *own = editor->statement->routine;
    const struct routine *macro = macro_named(editor->map, name);
    if (!macro)
        return routine_named(editor->statement->source, name);
    return macro->parameters.first && macro != own && !uses_macro(editor->map, macro->body, own);
}

static void offer_opposites(const struct editor *editor, const struct token *token)
{
    for (size_t i = 0; i < 2 * (sizeof OPPOSITES / sizeof *OPPOSITES); i++) {
        const char *part = OPPOSITES[i / 2][i % 2];
        for (const char *at = token->text; *at; at++) {
            if (strncasecmp(at, part, strlen(part)) != 0)
                continue;
            char *name = new_string("%.*s%s%s", (int)(at - token->text), token->text,
                                    OPPOSITES[i / 2][1 - i % 2], at + strlen(part));
            const char *known = known_name(editor, name, token);
            if (known && (!is_one_of(token + 1, "(") || can_call(editor, known)))
                offer_token(&(struct editor){editor->edits, editor->map, editor->statement,
                                             i / 2 < FIRST_RARE_PAIR ? SLIP_COMMON : SLIP_RARE,
                                             EDIT_REPLACE},
                            token, known);
            free(name);
        }
    }
}

/* The nearest others of its sort that the function has set or been given. */
static void offer_locals(const struct editor *editor, const struct token *token)
{
    const struct routine *routine = editor->statement->routine;
    struct words seen = words_of("%s", token->text);
    for (const struct token *other = editor->statement->tokens.first;
         other-- > routine->parameters.first && seen.count <= MOST_OTHER_LOCALS;) {
        bool is_set = other < routine->parameters.end ? is_one_of(other + 1, ", )")
                                                      : is_one_of(other + 1, "=");
        if (is_set && is_variable(other) && !words_hold(&seen, other->text) &&
            declares(routine, other->text) &&
            declares_pointer(routine, other->text) == declares_pointer(routine, token->text)) {
            words_add(&seen, "%s", other->text);
            offer_token(editor, token, other->text);
        }
    }
    words_free(&seen);
}

/* The call that most others of that name have around their first argument, or NULL. */
static const struct token *usual_inner_call(const struct range code, const struct token *call)
{
    const struct token *leader = NULL;
    int lead = 0;
    for (const struct token *it = code.first;
         (it = find_token((struct range){it, code.end}, call->text)); it++) {
        if (it + 3 >= code.end || !is_name(it + 2) || !is_one_of(it + 3, "("))
            continue;
        leader = lead == 0 ? it + 2 : leader;
        lead += same_text(leader->text, it[2].text) ? 1 : -1;
    }
    return leader;
}

static void offer_calls(const struct editor *editor, const struct token *call)
{
    struct range argument = nth_part(inside(call + 1), ",", 0);
    const struct token *usual = usual_inner_call(editor->statement->source->text.code, call);
    if (argument.first == argument.end)
        return;
    if (usual && !same_text(usual->text, argument.first->text)) {
        char *opening = new_string("%s(", usual->text);
        offer_around(editor, argument, opening, ")");
        free(opening);
    }
}

/* To change an assertion, or a test that ends the process, would only silence it. */
static bool is_assertion(const struct statement *statement)
{
    static const char WORDS[] =
        "assert ASSERT dbg_assert dbg_requires dbg_ensures REQUIRES ENSURES abort exit";
    const struct statement *end = statement->routine->first + statement->routine->length;
    for (const struct statement *it = statement; it < end; it++)
        if ((it == statement || it->parent == statement) && holds_one_of(it->tokens, WORDS))
            return true;
    return false;
}

void add_edits(struct edits *edits, const struct code_map *map, const struct statement *statement)
{
    if (is_assertion(statement))
        return;
    const struct editor editor = {edits, map, statement, SLIP_COMMON, EDIT_REPLACE};
    const struct editor rare = {edits, map, statement, SLIP_RARE, EDIT_REPLACE};
    const struct routine *routine = statement->routine;
    struct range tokens = statement->tokens;
    if (statement->kind == STATEMENT_DECLARATION)
        tokens.first = find_token(tokens, "=") + 1;
    for (const struct token *token = tokens.first; token < tokens.end; token++) {
        offer_operators(&editor, token);
        offer_numbers(&editor, token);
        if (is_name(token))
            offer_opposites(&editor, token);
        if (is_name(token) && is_one_of(token + 1, "(") && !is_macro(routine))
            offer_calls(&rare, token);
        if (is_variable(token) && !is_macro(routine) && declares(routine, token->text))
            offer_locals(&rare, token);
    }
    if (statement->kind == STATEMENT_PLAIN && statement->next &&
        statement->next->kind == STATEMENT_PLAIN)
        offer(&(struct editor){edits, map, statement, SLIP_COMMON, EDIT_SWAP}, (struct range){0},
              NULL);
    if (statement->kind == STATEMENT_PLAIN && !value_assigned(tokens.first, statement).first)
        offer(&(struct editor){edits, map, statement, SLIP_RARE, EDIT_REMOVE}, (struct range){0},
              NULL);
}

void add_parentheses(struct edits *edits, const struct statement *macro)
{
    if (range_until(macro->tokens, "+ - * / << >> | & ?").end < macro->tokens.end)
        offer_around(&(struct editor){edits, NULL, macro, SLIP_COMMON, EDIT_REPLACE}, macro->tokens,
                     "(", ")");
}

/* Whether it changes something, and uses no variable that the function has not met by there. */
static bool fits_at(const struct statement *donor, const struct statement *place)
{
    /* Starting afresh would hide any mistake. */
    if (donor->kind != STATEMENT_PLAIN ||
        (donor->routine != place->routine && strstr(donor->routine->name->text, "init")))
        return false;
    struct range known = {place->routine->parameters.first, place->tokens.end};
    for (const struct token *token = donor->tokens.first; token < donor->tokens.end; token++)
        if (*token->text == '"' ||
            (is_variable(token) && islower((unsigned char)*token->text) &&
             !find_token(known, token->text) && declares(donor->routine, token->text)))
            return false;
    return !same_text(donor->tokens.first->text, place->routine->name->text);
}

/* Takes over the text. */
static void offer_insertion(struct editor editor, char *text, struct words *known)
{
    /* More heap would hide any block that is too short. */
    if (!words_hold(known, text) && known->count < MOST_INSERTIONS && !strstr(text, "sbrk")) {
        words_add(known, "%s", text);
        offer(&editor, (struct range){0}, new_string("%s", text));
        editor.kind = EDIT_AFTER;
        if (editor.statement->kind == STATEMENT_PLAIN)
            offer(&editor, (struct range){0}, new_string("%s", text));
    }
    free(text);
}

void add_insertions(struct edits *edits, const struct code_map *map,
                    const struct statement *statement)
{
    if (statement->kind != STATEMENT_PLAIN && statement->kind != STATEMENT_JUMP)
        return;
    struct edits mirrors = {0};
    struct words known = {0};
    struct range tokens = statement->tokens;
    for (const struct token *token = tokens.first; token < tokens.end; token++)
        if (is_name(token) && statement->kind == STATEMENT_PLAIN)
            offer_opposites(&(struct editor){&mirrors, map, statement, SLIP_COMMON, EDIT_REPLACE},
                            token);
    struct editor editor = {edits, map, statement, SLIP_MIRRORED, EDIT_BEFORE};
    for (size_t i = 0; i < mirrors.count; i++)
        offer_insertion(editor, tokens_as_text(tokens, &mirrors.list[i]), &known);
    editor.rarity = SLIP_RARE;
    const struct source_file *source = statement->source;
    size_t own = (size_t)(statement - source->statements);
    for (size_t turn = 2; turn < 2 * source->statement_count; turn++) {
        size_t other = turn % 2 ? own + turn / 2 : own - turn / 2; /* from the nearest outwards */
        if (other < source->statement_count && fits_at(&source->statements[other], statement))
            offer_insertion(editor, tokens_as_text(source->statements[other].tokens, NULL), &known);
    }
    words_free(&known);
    edits_free(&mirrors);
}

void edits_free(struct edits *edits)
{
    for (size_t i = 0; i < edits->count; i++)
        free(edits->list[i].text);
    free(edits->list);
}
