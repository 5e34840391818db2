/* The readers of objects and of LLVM text, on damaged input. The sanitizers see any overrun. */
#include "launch/build/build.h"
#include "launch/support/object_file.h"
#include "tests/programs/expect.h"

static void write_bytes(const char *path, const unsigned char *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    EXPECT(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

/* Changes a few bytes or fields, and may cut the end off. Returns the new size. */
static size_t spoil(unsigned char *bytes, size_t size, uint64_t *state)
{
    for (uint32_t changes = 1 + random_below(state, 4); changes > 0; changes--) {
        size_t at = random_below(state, (uint32_t)size);
        size_t length = random_below(state, 2) ? 1 : smaller(1 + random_below(state, 8), size - at);
        memset(bytes + at, random_below(state, 2) ? 0xFF : (int)random_below(state, 256), length);
    }
    return random_below(state, 4) ? size : random_below(state, (uint32_t)size);
}

/* Returns how many symbols it had. */
static size_t read_and_rename(const char *path)
{
    struct object_file object = object_read(path);
    size_t count = object.count;
    for (size_t i = 0; i < count; i++) {
        const char *name = object.symbols[i].name;
        EXPECT(name + strlen(name) <= (const char *)object.bytes + object.size);
        object.symbols[i].new_name = "renamed";
    }
    object_rename(&object, "renamed.o");
    object_free(&object);
    return count;
}

static void survives_damage(const unsigned char *whole, size_t size, size_t symbols)
{
    write_bytes("damaged.o", whole, size);
    EXPECT(read_and_rename("damaged.o") == symbols);
    EXPECT_TEXT(object_read("renamed.o").symbols[0].name, "renamed");
    uint64_t state = 1;
    unsigned char *bytes = new_array(size, 1);
    for (int round = 0; round < 3000; round++) {
        memcpy(bytes, whole, size);
        write_bytes("damaged.o", bytes, spoil(bytes, size, &state));
        read_and_rename("damaged.o");
    }
}

/* Each triple is the offset, the width and the value of a little-endian field. */
static unsigned char *file_of(size_t size, const uint64_t (*fields)[3], size_t count)
{
    unsigned char *bytes = new_array(size, 1);
    for (size_t i = 0; i < count; i++)
        for (uint64_t byte = 0; byte < fields[i][1]; byte++)
            bytes[fields[i][0] + byte] = (unsigned char)(fields[i][2] >> 8 * byte);
    return bytes;
}

/* The symbols come last, so that a cut leaves half of one. */
static void a_damaged_elf_object_is_survived(void)
{
    enum { SYMBOLS = 128, NAMES = 192, TEXT = 256, TABLE = 264, SIZE = TABLE + 48 };
    static const uint64_t FIELDS[][3] = {{0, 6, 0x0102464C457F},
                                         {40, 8, 64},
                                         {58, 2, 64},
                                         {60, 2, 3},
                                         {62, 2, 2},
                                         {SYMBOLS + 4, 4, 2},
                                         {SYMBOLS + 24, 8, TABLE},
                                         {SYMBOLS + 32, 8, 48},
                                         {SYMBOLS + 40, 4, 2},
                                         {NAMES + 24, 8, TEXT},
                                         {NAMES + 32, 8, 8},
                                         {TEXT, 5, 0x0062006100},
                                         {TABLE, 5, 0x1000000001},
                                         {TABLE + 24, 5, 0x1000000003},
                                         {TABLE + 30, 2, 1}};
    survives_damage(file_of(SIZE, FIELDS, sizeof FIELDS / sizeof *FIELDS), SIZE, 2);
}

static void a_damaged_mach_o_object_is_survived(void)
{
    enum { SEGMENT = 32, SYMBOLS = 184, TEXT = 208, TABLE = 216, SIZE = TABLE + 32 };
    static const uint64_t FIELDS[][3] = {{0, 4, 0xFEEDFACF},         {16, 4, 2},
                                         {SEGMENT, 4, 0x19},         {SEGMENT + 4, 4, 152},
                                         {SEGMENT + 64, 4, 1},       {SYMBOLS, 4, 2},
                                         {SYMBOLS + 4, 4, 24},       {SYMBOLS + 8, 4, TABLE},
                                         {SYMBOLS + 12, 4, 2},       {SYMBOLS + 16, 4, TEXT},
                                         {SYMBOLS + 20, 4, 8},       {TEXT, 7, 0x00625F00615F00},
                                         {TABLE, 6, 0x010F00000001}, {TABLE + 16, 5, 0x0100000004}};
    survives_damage(file_of(SIZE, FIELDS, sizeof FIELDS / sizeof *FIELDS), SIZE, 2);
}

static void damaged_llvm_text_is_survived(void)
{
    static const char CODE[] =
        "define void @f(ptr %0) {\n"
        "  %2 = alloca i64, align 8\n"
        "  %3 = load atomic volatile i64, ptr %0, align 8, !dbg !7\n"
        "  store { i8, i32 } %4, { i8, i32 }* %5, align 4\n"
        "  %6 = trunc i64 %3 to i32, !dbg !8\n"
        "  call void @llvm.memcpy.p0.p0.i64(ptr %0, ptr %2, i64 8, i1 false)\n"
        "}\n";
    write_text("whole.ll", CODE);
    translate_accesses("whole.ll");
    EXPECT(find_all(read_file("whole.ll", NULL), "call .*@mdriver_", 0).count == 4);
    uint64_t state = 1;
    for (size_t round = 0; round < 2 * sizeof CODE; round++) {
        unsigned char text[sizeof CODE];
        memcpy(text, CODE, sizeof CODE);
        write_bytes("damaged.ll", text,
                    round < sizeof CODE ? round : spoil(text, sizeof CODE, &state));
        translate_accesses("damaged.ll");
        EXPECT(strstr(read_file("damaged.ll", NULL), "declare void @mdriver_note_cut"));
    }
}

int main(void)
{
    RUN(a_damaged_elf_object_is_survived);
    RUN(a_damaged_mach_o_object_is_survived);
    RUN(damaged_llvm_text_is_survived);
    _Exit(EXIT_SUCCESS); /* a build frees nothing, and a leak checker would object */
}
