#include "statics.h"

#include <stdlib.h>

#include "driver/heap/memlib_control.h"
#include "driver/support/support.h"
#include "launch/support/files.h"
#include "launch/support/object_file.h"
#include "launch/support/process.h"
#include "memlib.h"

enum { LARGE_ARRAY = 1 << 17 }; /* from here on, new pages are cheaper than clearing */

static struct own_variable *variables;
static size_t variable_count;

static struct object_file read_program(void)
{
    struct object_file program = object_read(executable_path());
    if (program.count == 0)
        die("%s has no symbols, which this allocator needs; build it without -s",
            executable_path());
    return program;
}

/* Unchecked, since a sanitizer counts its own margin as part of a variable. from may be NULL. */
__attribute__((no_sanitize_address)) static void copy(volatile unsigned char *to,
                                                      const unsigned char *from, size_t size)
{
    for (size_t i = 0; i < size; i++)
        to[i] = from ? from[i] : 0;
}

/* gcc numbers the statics of functions, and not alike in every build. */
static char *steady_name(const char *symbol)
{
    char *name = new_string("%.*s", (int)(strlen(symbol) - strlen(OWN_SUFFIX)), symbol);
    char *dot = strrchr(name, '.');
    if (dot && !dot[1 + strspn(dot + 1, "0123456789")])
        *dot = '\0';
    return name;
}

void statics_save(void)
{
    if (variables)
        return;
    struct object_file program = read_program();
    variables = new_array(program.count, sizeof *variables);
    for (const struct symbol *it = program.symbols; it < program.symbols + program.count; it++) {
        if (it->kind != SYMBOL_VARIABLE || !has_extension(it->name, OWN_SUFFIX) ||
            starts_with(it->name, "__odr"))
            continue;
        struct own_variable *variable = &variables[variable_count++];
        *variable = (struct own_variable){
            steady_name(it->name),
            (unsigned char *)(executable_image().start + (uintptr_t)it->address), (size_t)it->size,
            it->starts_zeroed ? NULL : new_array((size_t)it->size, 1)};
        if (variable->saved)
            copy(variable->saved, variable->start, variable->size);
    }
    object_free(&program);
}

void statics_restore(void)
{
    for (const struct own_variable *it = variables; it < variables + variable_count; it++) {
        if (it->saved || it->size < LARGE_ARRAY) {
            copy(it->start, it->saved, it->size);
            continue;
        }
        size_t head = -(uintptr_t)it->start % mem_pagesize();
        size_t tail = (it->size - head) % mem_pagesize();
        copy(it->start, NULL, head);
        mem_replace_pages(it->start + head, it->size - head - tail, true);
        copy(it->start + it->size - tail, NULL, tail);
    }
}

const struct own_variable *own_variable_at(uintptr_t address)
{
    for (const struct own_variable *it = variables; it < variables + variable_count; it++)
        if (address - (uintptr_t)it->start < it->size)
            return it;
    return NULL;
}

const struct own_variable *own_variable_named(const char *name)
{
    for (const struct own_variable *it = variables; it < variables + variable_count; it++)
        if (same_text(it->name, name))
            return it;
    return NULL;
}

void (*own_function(const char *name))(void)
{
    struct object_file program = read_program();
    char *wanted = new_string("%s%s", name, OWN_SUFFIX);
    uintptr_t address = 0;
    for (const struct symbol *it = program.symbols; it < program.symbols + program.count; it++)
        if (it->kind == SYMBOL_FUNCTION && same_text(it->name, wanted))
            address = executable_image().start + (uintptr_t)it->address;
    free(wanted);
    object_free(&program);
    return (void (*)(void))address;
}
