#include "heap_setup.h"

#include <errno.h>
#include <string.h>

#include "driver/heap/memlib_control.h"
#include "driver/heap/sparse.h"
#include "driver/subject/statics.h"
#include "driver/support/support.h"

void set_up_heap(const struct check_plan *plan)
{
    struct mem_settings settings = {plan->heap_limit, plan->heap_address,
                                    plan->subject->interface->int_steps, .is_kept = true};
    const struct own_variable *array = own_variable_named(plan->subject->traits.array);
    if (array)
        settings = (struct mem_settings){array->size, (uintptr_t)array->start, .is_kept = true,
                                         .is_borrowed = true};
    if (plan->is_sparse) {
        settings.address = (uintptr_t)SPARSE_START;
        settings.is_borrowed = true;
    }
    regions_leave_room(plan->break_room);
    if (!mem_init_with(settings))
        die("cannot reserve %zu bytes for the heap (%s); try a smaller --max-heap",
            plan->heap_limit, strerror(errno));
}
