/* The symbols of an object file or a program: ELF of either width, or 64-bit Mach-O. */
#ifndef LAUNCH_OBJECT_FILE_H
#define LAUNCH_OBJECT_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum symbol_kind {
    SYMBOL_UNDEFINED,
    SYMBOL_FUNCTION,
    SYMBOL_VARIABLE, /* that can be written to */
    SYMBOL_THREAD_VARIABLE,
    SYMBOL_CONSTANT,
};

struct symbol {
    const char *name; /* as in C, without Mach-O's underscore */
    enum symbol_kind kind;
    bool is_global, starts_zeroed;
    uint64_t address, size; /* in a program, the address counts from where it is loaded */
    const char *new_name;   /* for object_rename, or NULL */
    size_t entry;           /* its place in the file */
};

/* A little-endian number in the file. */
struct field {
    size_t offset, width;
};

struct object_file {
    unsigned char *bytes;
    size_t size;
    bool is_mach_o;
    struct field names_start, names_size;
    struct symbol *symbols;
    size_t count;
};

/* It has no symbols if the file is missing, stripped or of another kind. */
struct object_file object_read(const char *path);
void object_free(struct object_file *object);

/* Writes the file with each symbol's new name. Several symbols may get the same one. */
void object_rename(struct object_file *object, const char *path);

/* Ends the names that an allocator's files define, so that none clashes with ours or libc's. */
static const char OWN_SUFFIX[] = ".own";

#endif
