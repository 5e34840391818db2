/* No system has the headers of both formats, so the places of their fields are spelt out here. */
#include "object_file.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "files.h"
#include "output_file.h"

/* 0 past the end of the file. */
static uint64_t number_at(const struct object_file *object, uint64_t offset, size_t width)
{
    uint64_t value = 0;
    for (size_t i = width; i-- > 0 && offset < object->size && width <= object->size - offset;)
        value = value << 8 | object->bytes[offset + i];
    return value;
}

static uint64_t value_of(const struct object_file *object, struct field field)
{
    return number_at(object, field.offset, field.width);
}

/* What lies past the end of the file is left out. */
static void set_field(struct object_file *object, struct field field, uint64_t value)
{
    for (size_t i = 0;
         i < field.width && field.offset < object->size && i < object->size - field.offset; i++)
        object->bytes[field.offset + i] = (unsigned char)(value >> 8 * i);
}

static const char *text_at(const struct object_file *object, uint64_t offset)
{
    return (const char *)object->bytes + smaller(offset, object->size);
}

/* In both formats, an entry starts with the place of its name. */
static const char *name_of_entry(const struct object_file *object, size_t entry)
{
    return text_at(object, value_of(object, object->names_start) + number_at(object, entry, 4));
}

struct elf_section {
    const char *name;
    uint64_t type, flags, link;
    struct field start, size;
};

enum { ELF_SYMBOLS = 2, ELF_ZEROS = 8 };                      /* types of sections */
enum { ELF_WRITABLE = 1, ELF_CODE = 4, ELF_THREADS = 0x400 }; /* their flags */
enum { ELF_RESERVED = 0xFF00, ELF_COMMON = 0xFFF2 };          /* their numbers */
enum { ELF_SECTION_SYMBOL = 3, ELF_FILE_SYMBOL = 4 };

static size_t elf_word(const struct object_file *object)
{
    return object->bytes[4] == 2 ? 8 : 4;
}

static struct elf_section elf_section(const struct object_file *object, uint64_t number)
{
    size_t word = elf_word(object);
    size_t table = (size_t)number_at(object, 24 + 2 * word, word);
    size_t stride = (size_t)number_at(object, 34 + 3 * word, 2);
    size_t header = table + (size_t)number * stride;
    size_t names = table + (size_t)number_at(object, 38 + 3 * word, 2) * stride;
    return (struct elf_section){text_at(object, number_at(object, names + 8 + 2 * word, word) +
                                                    number_at(object, header, 4)),
                                number_at(object, header + 4, 4),
                                number_at(object, header + 8, word),
                                number_at(object, header + 8 + 4 * word, 4),
                                {header + 8 + 2 * word, word},
                                {header + 8 + 3 * word, word}};
}

static enum symbol_kind elf_kind(struct elf_section section)
{
    if (section.flags & ELF_CODE)
        return SYMBOL_FUNCTION;
    if (!(section.flags & ELF_WRITABLE) || strstr(section.name, ".rel.ro"))
        return SYMBOL_CONSTANT;
    return section.flags & ELF_THREADS ? SYMBOL_THREAD_VARIABLE : SYMBOL_VARIABLE;
}

static void add_elf_symbol(struct object_file *object, size_t entry)
{
    size_t word = elf_word(object);
    size_t details = entry + (word == 8 ? 4 : 12);
    uint64_t info = number_at(object, details, 1);
    uint64_t number = number_at(object, details + 2, 2);
    struct symbol symbol = {name_of_entry(object, entry),
                            number == 0 ? SYMBOL_UNDEFINED : SYMBOL_CONSTANT,
                            .is_global = info >> 4 != 0,
                            .address = number_at(object, entry + word, word),
                            .size = number_at(object, entry + 2 * word, word),
                            .entry = entry};
    if (number == ELF_COMMON) {
        symbol.kind = SYMBOL_VARIABLE;
    } else if (number > 0 && number < ELF_RESERVED) {
        struct elf_section section = elf_section(object, number);
        symbol.kind = elf_kind(section);
        symbol.starts_zeroed = section.type == ELF_ZEROS;
    }
    /* On ARM, names such as $d only tell code from data. */
    if (!strchr("$", *symbol.name) && (info & 15) != ELF_SECTION_SYMBOL &&
        (info & 15) != ELF_FILE_SYMBOL)
        object->symbols[object->count++] = symbol;
}

static void read_elf(struct object_file *object)
{
    size_t word = elf_word(object);
    size_t stride = 8 + 2 * word;
    for (uint64_t i = 0; i < number_at(object, 36 + 3 * word, 2) && !object->symbols; i++) {
        struct elf_section table = elf_section(object, i);
        if (table.type != ELF_SYMBOLS)
            continue;
        object->names_start = elf_section(object, table.link).start;
        object->names_size = elf_section(object, table.link).size;
        size_t count = (size_t)smaller(value_of(object, table.size), object->size) / stride;
        object->symbols = new_array(count, sizeof *object->symbols);
        for (size_t j = 0; j < count; j++)
            add_elf_symbol(object, (size_t)value_of(object, table.start) + j * stride);
    }
}

enum { MACH_SYMBOLS = 2, MACH_SEGMENT = 0x19 };                 /* load commands */
enum { MACH_DEBUG = 0xE0, MACH_PLACE = 0x0E, MACH_GLOBAL = 1 }; /* bits of a symbol's type */
enum { MACH_ZEROS = 1, MACH_THREAD_VARIABLES = 0x13 };          /* types of sections */
enum { MACH_SECTIONS = 256, MACH_SECTION_SIZE = 80, MACH_SYMBOL_SIZE = 16 };

struct mach_o {
    size_t sections[MACH_SECTIONS]; /* their headers, numbered from 1 */
    size_t section_count;
    uint64_t base; /* the address of a program's first byte */
    size_t table, symbol_count;
};

static void read_command(struct object_file *object, struct mach_o *file, size_t command)
{
    if (number_at(object, command, 4) == MACH_SYMBOLS) {
        file->table = (size_t)number_at(object, command + 8, 4);
        file->symbol_count =
            (size_t)smaller(number_at(object, command + 12, 4), object->size / MACH_SYMBOL_SIZE);
        object->names_start = (struct field){command + 16, 4};
        object->names_size = (struct field){command + 20, 4};
    } else if (number_at(object, command, 4) == MACH_SEGMENT) {
        if (same_text(text_at(object, command + 8), "__TEXT"))
            file->base = number_at(object, command + 24, 8);
        for (size_t i = 0;
             i < number_at(object, command + 64, 4) && file->section_count + 1 < MACH_SECTIONS; i++)
            file->sections[++file->section_count] = command + 72 + i * MACH_SECTION_SIZE;
    }
}

/* Mach-O has no sizes. A variable reaches to the next symbol, or to the end of its section. */
static uint64_t mach_size(const struct object_file *object, const struct mach_o *file,
                          size_t section, uint64_t address)
{
    uint64_t end = number_at(object, section + 32, 8) + number_at(object, section + 40, 8);
    for (size_t i = 0; i < file->symbol_count; i++) {
        size_t entry = file->table + i * MACH_SYMBOL_SIZE;
        uint64_t other = number_at(object, entry + 8, 8);
        if (other > address && number_at(object, entry + 4, 1) / 2 == MACH_PLACE / 2)
            end = smaller(end, other);
    }
    return end - address;
}

static enum symbol_kind mach_kind(const struct object_file *object, size_t section)
{
    const char *name = text_at(object, section);
    if (number_at(object, section + 64, 1) == MACH_THREAD_VARIABLES)
        return SYMBOL_THREAD_VARIABLE;
    if (same_text(name, "__text"))
        return SYMBOL_FUNCTION;
    bool is_writable =
        same_text(name, "__data") || number_at(object, section + 64, 1) == MACH_ZEROS;
    return is_writable ? SYMBOL_VARIABLE : SYMBOL_CONSTANT;
}

static void add_mach_symbol(struct object_file *object, const struct mach_o *file, size_t entry)
{
    const char *name = name_of_entry(object, entry);
    uint64_t type = number_at(object, entry + 4, 1);
    uint64_t value = number_at(object, entry + 8, 8);
    if (*name != '_' || type & MACH_DEBUG)
        return;
    struct symbol symbol = {name + 1, SYMBOL_CONSTANT, type & MACH_GLOBAL, .entry = entry};
    size_t section = file->sections[number_at(object, entry + 5, 1)];
    if ((type & MACH_PLACE) == 0) { /* with a size, it is a variable that files share */
        symbol.kind = value ? SYMBOL_VARIABLE : SYMBOL_UNDEFINED;
        symbol.size = value;
    } else if (section) {
        symbol.kind = mach_kind(object, section);
        symbol.starts_zeroed = number_at(object, section + 64, 1) == MACH_ZEROS;
        symbol.address = value - file->base;
        symbol.size = symbol.kind == SYMBOL_FUNCTION ? 0 : mach_size(object, file, section, value);
    }
    object->symbols[object->count++] = symbol;
}

static void read_mach_o(struct object_file *object)
{
    struct mach_o file = {.base = 0};
    size_t command = 32;
    for (uint64_t i = 0; i < number_at(object, 16, 4) && command < object->size; i++) {
        read_command(object, &file, command);
        command += (size_t)larger(number_at(object, command + 4, 4), 8);
    }
    object->is_mach_o = true;
    object->symbols = new_array(file.symbol_count, sizeof *object->symbols);
    for (size_t i = 0; i < file.symbol_count; i++)
        add_mach_symbol(object, &file, file.table + i * MACH_SYMBOL_SIZE);
}

struct object_file object_read(const char *path)
{
    static const uint32_t ELF_MAGIC = 0x464C457F;
    static const uint32_t MACH_O_MAGIC = 0xFEEDFACF;
    struct object_file object = {0};
    object.bytes = (unsigned char *)read_file(path, &object.size);
    if (object.bytes && number_at(&object, 0, 4) == ELF_MAGIC && number_at(&object, 5, 1) == 1)
        read_elf(&object);
    else if (object.bytes && number_at(&object, 0, 4) == MACH_O_MAGIC)
        read_mach_o(&object);
    return object;
}

void object_free(struct object_file *object)
{
    free(object->bytes);
    free(object->symbols);
}

/* The new names follow the old ones, which are first copied to the end unless they are there. */
void object_rename(struct object_file *object, const char *path)
{
    const struct symbol *end = object->symbols + object->count;
    size_t start = (size_t)value_of(object, object->names_start);
    size_t old_size = (size_t)value_of(object, object->names_size);
    if (object->count == 0 || start > object->size || old_size > object->size - start)
        return;
    size_t size = old_size;
    for (const struct symbol *symbol = object->symbols; symbol < end; symbol++) {
        if (symbol->new_name) {
            set_field(object, (struct field){symbol->entry, 4}, size);
            size += object->is_mach_o + strlen(symbol->new_name) + 1;
        }
    }
    size_t kept = start + old_size == object->size ? start : object->size;
    set_field(object, object->names_start, kept);
    set_field(object, object->names_size, size);
    struct output_file file = output_open(path, "");
    fwrite(object->bytes, 1, kept, file.stream);
    fwrite(object->bytes + start, 1, old_size, file.stream);
    for (const struct symbol *symbol = object->symbols; symbol < end; symbol++)
        if (symbol->new_name)
            fprintf(file.stream, "%s%s%c", object->is_mach_o ? "_" : "", symbol->new_name, '\0');
    output_commit(&file);
}
