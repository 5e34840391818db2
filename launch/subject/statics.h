/* The allocator's static variables, which the build has marked among this program's symbols. */
#ifndef LAUNCH_STATICS_H
#define LAUNCH_STATICS_H

#include <stddef.h>
#include <stdint.h>

struct own_variable {
    char *name; /* the same in every build */
    unsigned char *start;
    size_t size;
    unsigned char *saved; /* NULL if it starts zeroed */
};

/* Call this before the allocator has run; only the first call counts. It dies if the program has no
 * symbols. */
void statics_save(void);
void statics_restore(void);

/* These need statics_save, and return NULL if there is none. */
const struct own_variable *own_variable_at(uintptr_t address);
const struct own_variable *own_variable_named(const char *name);

/* A constructor, or NULL. */
void (*own_function(const char *name))(void);

#endif
