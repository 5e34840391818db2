#include "outline.h"

#include <ctype.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/support/files.h"

struct scanner {
    struct outline *outline;
    const char *file;
    unsigned long line;
    bool is_system;
    unsigned braces, parentheses;
    bool in_attribute, in_initializer, in_function;
    bool declares_constructor;
    struct words declaration; /* the tokens so far, without bodies and attributes */
    struct words statics;
    struct words last_head; /* an old-style definition has declarations before its body */
};

static void take_marker(struct scanner *scanner, struct marker marker)
{
    const char *path = marker.path;
    scanner->line = marker.line - 1;
    scanner->file = starts_with(path, "<command") ? "the flags" : path;
    /* gcc also flags what a system macro expands to, in the middle of a file of the user's. */
    bool is_known = words_hold(&scanner->outline->files, path);
    scanner->is_system = (marker.is_system && !is_known) || same_text(path, "<built-in>");
    if (!scanner->is_system && !is_known && is_file(path))
        words_add(&scanner->outline->files, "%s", path);
}

static size_t index_of(const struct words *tokens, const char *token)
{
    size_t index = 0;
    while (index < tokens->count && !same_text(tokens->items[index], token))
        index++;
    return index;
}

static void add_function(struct scanner *scanner)
{
    struct outline *outline = scanner->outline;
    struct words head = scanner->last_head;
    size_t open = index_of(&head, "(");
    if (open == 0 || open == head.count)
        return;
    struct words before = {head.items, open - 1};
    size_t end = open + 1;
    for (int depth = 1; depth > 0 && end < head.count; end++)
        depth += (*head.items[end] == '(') - (*head.items[end] == ')');
    struct words list = {head.items + open + 1, end > open + 1 ? end - open - 2 : 0};
    struct function function = {head.items[open - 1], .head = {head.items, end}};
    function.is_static = words_hold(&scanner->statics, function.name);
    if (words_hold(&before, "*"))
        function.returned = RETURNS_POINTER;
    else if (words_hold(&before, "_Bool") || words_hold(&before, "bool"))
        function.returned = RETURNS_BOOL;
    else if (words_hold(&before, "void"))
        function.returned = RETURNS_VOID;
    if (words_hold(&list, ",") || words_hold(&list, "*") || words_hold(&list, "["))
        function.parameters = TAKES_MORE;
    else if (list.count > 0 && !words_hold(&list, "void"))
        function.parameters = TAKES_NUMBER;
    outline->functions =
        resize_array(outline->functions, outline->function_count + 1, sizeof function);
    outline->functions[outline->function_count++] = function;
    scanner->in_function = true;
}

static void add_constructor(struct outline *outline, const struct words *declaration)
{
    size_t open = index_of(declaration, "(");
    if (open > 0 && !words_hold(&outline->constructors, declaration->items[open - 1]))
        words_add(&outline->constructors, "%s", declaration->items[open - 1]);
}

/* The token follows a name, which it shows to be the one that is declared. */
static void take_declarator(struct scanner *scanner, char token, const char *name)
{
    struct outline *outline = scanner->outline;
    const struct words *declaration = &scanner->declaration;
    if (words_hold(declaration, "static"))
        words_add(&scanner->statics, "%s", name);
    else if (words_hold(declaration, "typedef"))
        words_add(&outline->types, "%s", name);
    else if (token != '(' && (token == '=' || !words_hold(declaration, "extern")))
        words_add(&outline->variables, "%s", name);
}

static void take_at_top(struct scanner *scanner, const char *token)
{
    struct words *declaration = &scanner->declaration;
    const char *last = declaration->count ? declaration->items[declaration->count - 1] : NULL;
    bool is_outside = scanner->parentheses == 0;
    if (is_outside && !scanner->in_initializer && last && is_identifier(last) &&
        strchr(",;=[(", *token))
        take_declarator(scanner, *token, last);
    if (is_outside && strchr(",;=", *token))
        scanner->in_initializer = *token == '=';
    bool opens_body = *token == '{' && !scanner->in_initializer && (!last || *last == ')');
    if (*token == ';' || opens_body) {
        if (words_hold(declaration, "("))
            scanner->last_head = *declaration;
        if (opens_body)
            add_function(scanner);
        if (scanner->declares_constructor)
            add_constructor(scanner->outline, declaration);
        scanner->declares_constructor = false;
        *declaration = (struct words){0};
    } else {
        words_add(declaration, "%s", token);
    }
}

static void take_token(struct scanner *scanner, const char *token)
{
    bool is_at_top = scanner->braces == 0;
    scanner->in_attribute |=
        is_at_top && scanner->parentheses == 0 && same_text(token, "__attribute__");
    scanner->declares_constructor |=
        scanner->in_attribute && list_holds("constructor __constructor__", token);
    scanner->in_function &= !is_at_top;
    if (scanner->in_function && is_identifier(token)) {
        struct words *uses =
            &scanner->outline->functions[scanner->outline->function_count - 1].uses;
        if (!words_hold(uses, token))
            words_add(uses, "%s", token);
    }
    if (is_at_top && !scanner->in_attribute && *token != '}')
        take_at_top(scanner, token);
    scanner->braces += *token == '{';
    scanner->braces -= *token == '}' && !is_at_top;
    scanner->parentheses += is_at_top && *token == '(';
    scanner->parentheses -= is_at_top && *token == ')' && scanner->parentheses > 0;
    scanner->in_attribute &= *token != ')' || scanner->parentheses > 0;
}

void outline_add(struct outline *outline, const char *code, const char *stand_ins)
{
    struct scanner scanner = {outline, "", .line = 1};
    struct words tokens = {0};
    for (size_t length = 0; *code; code += length) {
        scanner.line += *code == '\n';
        bool is_marker = starts_with(code, "# ") && isdigit((unsigned char)code[2]);
        bool is_line = *code == '#' || (scanner.is_system && *code != '\n');
        length = is_line ? strcspn(code, "\n") : token_length(code);
        if (isspace((unsigned char)*code) || (*code == '/' && length > 1) ||
            (scanner.is_system && !is_marker))
            continue;
        char *token = memcpy(new_array(length + 1, 1), code, length);
        struct marker marker;
        if (read_marker(token, &marker)) {
            take_marker(&scanner, marker);
        } else if (starts_with(token, "#define ") || starts_with(token, "#undef ")) {
            words_add(&outline->directives, "%s", token);
            words_add(&outline->places, "%s:%lu", scanner.file, scanner.line);
        } else if (*token != '#') {
            for (char *space = strchr(token, ' '); space; space = strchr(space, ' '))
                *space = '~';
            take_token(&scanner, token);
            if (!starts_with(scanner.file, stand_ins))
                words_add(&tokens, "%s", token);
        }
    }
    outline->text =
        new_string("%s %s ", outline->text ? outline->text : "", words_join(&tokens, " "));
}

const struct function *function_named(const struct outline *outline, const char *name)
{
    for (size_t i = 0; name && i < outline->function_count; i++)
        if (same_text(outline->functions[i].name, name))
            return &outline->functions[i];
    return NULL;
}

bool defines(const struct outline *outline, const char *name)
{
    return function_named(outline, name) && !function_named(outline, name)->is_static;
}

bool returns(const struct outline *outline, const char *name, enum returned returned)
{
    return defines(outline, name) && function_named(outline, name)->returned == returned;
}

bool defines_variable(const struct outline *outline, const char *name)
{
    return words_hold(&outline->variables, name);
}

bool includes(const struct outline *outline, const char *header)
{
    for (size_t i = 0; i < outline->files.count; i++)
        if (same_text(base_name(outline->files.items[i]), header))
            return true;
    return false;
}

bool mentions(const struct outline *outline, const char *tokens)
{
    return outline->text && list_holds(outline->text, tokens);
}

const char *place_of_macro(const struct outline *outline, const char *name)
{
    for (size_t i = outline->directives.count; i-- > 0;) {
        const char *directive = outline->directives.items[i];
        const char *named = strchr(directive, ' ') + 1;
        if (starts_with(named, name) && !is_in_word(named[strlen(name)]))
            return starts_with(directive, "#define") ? outline->places.items[i] : NULL;
    }
    return NULL;
}
