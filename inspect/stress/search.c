#include "search.h"

#include "launch/subject/statics.h"

void learn_size(struct search *search, uint64_t size)
{
    uint32_t known = 0;
    while (known < search->size_count && search->sizes[known] != size)
        known++;
    if (known == search->size_count && known < MAX_SIZES && size <= search->scope.largest)
        search->sizes[search->size_count++] = size;
}

/* An allocator may waste much, and so may run out once a trace has asked for a part of its room. */
bool is_excused(const struct search *search, const struct failure *failure)
{
    enum { MOST_WASTE = 16, LEAST_POOL = 1 << 16 };
    bool may_be_full =
        search->conditions.traits.memory == MEMORY_POOL || search->conditions.traits.limits.blocks;
    bool says_no = failure->kind == FAILURE_NULL || failure->kind == FAILURE_EXIT ||
                   failure->kind == FAILURE_ABORT || failure->address == UINTPTR_MAX;
    /* After a refusal, a plain allocator may go on in an array of its own. */
    if (search->task.corner == CORNER_REFUSAL && search->conditions.starts_afresh &&
        failure->kind == FAILURE_OUTSIDE_HEAP)
        return own_variable_at(failure->address) != NULL;
    /* One that has never grown its heap may keep to what it took at the start. */
    if (!search->has_grown && failure->kind == FAILURE_NULL && !may_be_full)
        return search->trial.asked > failure->heap_size / MOST_WASTE &&
               failure->heap_size >= LEAST_POOL;
    return (failure->refused || (may_be_full && says_no)) &&
           search->trial.asked > search->scope.room / MOST_WASTE;
}
