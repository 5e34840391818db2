#include "course.h"

#include <stdlib.h>
#include <string.h>

#include "driver/support/support.h"

const struct course *course_named(const char *name)
{
    for (const struct course *course = COURSES; course->name; course++)
        if (strcmp(course->name, name) == 0)
            return course;
    return NULL;
}

const struct course *lab_course(void)
{
    return course_named("lab");
}

char *course_names(void)
{
    char *names = new_string("%s", COURSES->name);
    for (const struct course *course = COURSES + 1; course->name; course++) {
        char *longer = new_string("%s%s%s", names, course[1].name ? ", " : " or ", course->name);
        free(names);
        names = longer;
    }
    return names;
}
