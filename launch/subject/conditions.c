#include "conditions.h"

struct conditions conditions_of(const struct check_plan *plan)
{
    const struct subject *subject = subject_of(plan);
    struct conditions conditions = {.heap_limit = plan->heap_limit,
                                    .break_room = plan->break_room,
                                    .traits = subject->traits,
                                    .alignment = plan->allocator->alignment,
                                    .filling = plan->filling,
                                    .is_lenient = plan->is_lenient,
                                    .starts_afresh = subject->interface->starts_afresh};
    if (subject->origin == RULES_CHOSEN)
        snprintf(conditions.course, sizeof conditions.course, "%s", subject->course->name);
    return conditions;
}

struct subject subject_under(const struct conditions *conditions)
{
    struct subject subject = subject_describe(course_named(conditions->course));
    subject_take_traits(&subject, conditions->traits);
    subject.allocator.alignment = conditions->alignment;
    return subject;
}

struct check_plan plan_under(const struct conditions *conditions, const struct subject *subject)
{
    return (struct check_plan){.allocator = &subject->allocator,
                               .heap_limit = (size_t)conditions->heap_limit,
                               .break_room = (size_t)conditions->break_room,
                               .filling = conditions->filling,
                               .is_lenient = conditions->is_lenient,
                               .repeat_all = true};
}
