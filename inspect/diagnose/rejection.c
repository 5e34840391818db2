#include "rejection.h"

#include "driver/support/support.h"

static const struct statement *statement_of_site(const struct code_map *map, uint32_t site)
{
    return map->lines[line_of(map, site)].statement;
}

/* It prints, ends the process, or returns a constant that may mean no. */
static bool could_reject(const struct statement *statement)
{
    for (const struct token *token = statement->line.first; token < statement->line.end; token++)
        if (*token->text == '"' || is_one_of(token, "exit abort") ||
            (is_one_of(token, "return") && is_one_of(token + 1, "false 0 1 - (") &&
             is_one_of(token + 2, "; 1 false")))
            return statement->kind == STATEMENT_IF || statement->parent;
    return false;
}

/* A test and what it does may share a line. If its function went on, the test has passed. */
static bool went_on(const struct code_map *map, const struct checker_trail *trail, uint32_t index)
{
    const struct statement *test = statement_of_site(map, trail->new_sites[index]);
    for (uint32_t i = index + 1; test->kind == STATEMENT_IF && i < trail->count; i++) {
        const struct statement *later = statement_of_site(map, trail->new_sites[i]);
        if (later && later != test && later->routine == test->routine)
            return true;
    }
    return false;
}

/* The callers of the function that found something only pass its word on, so the first counts. */
static const struct statement *first_objection(const struct code_map *map,
                                               const struct checker_trail *trail)
{
    const struct statement *last = NULL;
    for (uint32_t i = 0; i < trail->count && trail->count <= MAX_TRAIL; i++) {
        const struct statement *statement = statement_of_site(map, trail->new_sites[i]);
        if (statement && could_reject(statement) && !went_on(map, trail, i))
            return statement;
        last = statement ? statement : last;
    }
    return last;
}

const struct statement *rejecting_statement(const struct code_map *map, const struct tape_run *run)
{
    enum failure_kind kind = run->record.failure.kind;
    const struct statement *last = statement_of_site(map, run->trail.last_site);
    const struct statement *found =
        kind == FAILURE_CHECKER ? first_objection(map, &run->trail) : NULL;
    found = found ? found : last;
    bool follows_test = found && found->kind != STATEMENT_IF && found->parent &&
                        found->parent->kind == STATEMENT_IF && !find_token(found->line, "assert");
    bool has_objected = kind == FAILURE_CHECKER || kind == FAILURE_EXIT || kind == FAILURE_ABORT;
    /* What a student can check is the test, and not the print or the return below it. */
    return has_objected && follows_test && (kind == FAILURE_CHECKER || could_reject(found))
               ? found->parent
               : found;
}
