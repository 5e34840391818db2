/* What a build reads: manifests, requests, C text, Makefiles, encodings and compilers' messages. */
#include <unistd.h>

#include "launch/build/build.h"
#include "tests/programs/expect.h"

static const char *joined(struct words words)
{
    return words_join(&words, " ");
}

static void a_manifest_keeps_any_text(void)
{
    uint64_t state = 1;
    for (int round = 0; round < 300; round++) {
        struct words manifest = {0};
        for (uint32_t lines = random_below(&state, 4); lines > 0; lines--) {
            char value[8] = "";
            for (uint32_t length = random_below(&state, sizeof value); length-- > 0;)
                value[length] = "\n\t\\=\r a\377"[random_below(&state, 8)];
            words_add(&manifest, "key=%s", value);
        }
        struct words parsed = manifest_parse(manifest_text(&manifest));
        EXPECT(parsed.count == manifest.count);
        EXPECT_TEXT(words_join(&parsed, "|"), words_join(&manifest, "|"));
    }
    EXPECT(manifest_parse("malloclab manifest 2\nkey=value\n").count == 0);
}

static void a_manifest_sees_what_appears_and_changes(void)
{
    struct words manifest = {0};
    EXPECT(make_folders("folder"));
    manifest_note(&manifest, "depends", "folder");
    manifest_note(&manifest, "source", "folder/a.txt");
    write_text("folder/notes.txt", "no source");
    EXPECT(!manifest_change(&manifest, "depends", false) &&
           !manifest_change(&manifest, "source", false));
    write_text("folder/a.txt", "");
    write_text("folder/new.h", "");
    EXPECT(manifest_change(&manifest, "depends", false) &&
           manifest_change(&manifest, "source", false));
}

static void a_source_that_is_gone_hides_no_change(void)
{
    struct words manifest = {0};
    write_text("gone.h", "");
    write_text("edited.h", "");
    manifest_note(&manifest, "source", "gone.h");
    manifest_note(&manifest, "source", "edited.h");
    EXPECT(remove("gone.h") == 0 && !manifest_change(&manifest, "source", true));
    write_text("edited.h", "new");
    EXPECT_TEXT(base_name(manifest_change(&manifest, "source", true)), "edited.h");
}

static const char *space_of(const char *macros)
{
    struct words manifest = words_of(
        "interface=2013 handout.course=2013 place.UTIL_WEIGHT=c.h:1 value.UTIL_WEIGHT=.5 %t",
        macros);
    struct ramp util = handout_of(&manifest).rules->util;
    return new_string("%g %g %g", util.points, util.low, util.high);
}

static void each_end_of_the_utilization_counts_alone(void)
{
    EXPECT_TEXT(space_of(""), "50 0 1");
    EXPECT_TEXT(space_of("place.MIN_SPACE=c.h:2 value.MIN_SPACE=.3"), "50 0.3 1");
    EXPECT_TEXT(space_of("place.MAX_SPACE=c.h:2 value.MAX_SPACE=.8"), "50 0 0.8");
    EXPECT_TEXT(space_of("place.MIN_SPACE=c.h:2 place.MAX_SPACE=c.h:3"), "50 0.6 0.92");
}

static void removing_a_tree_spares_what_it_links_to(void)
{
    EXPECT(make_folders("kept") && make_folders("gone/deep") &&
           symlink("../kept", "gone/link") == 0);
    write_text("kept/file", "");
    write_text("gone/deep/file", "");
    remove_tree("gone");
    EXPECT(!is_folder("gone") && is_file("kept/file"));
}

static void a_request_survives_its_manifest(void)
{
    struct build_request request = {0};
    struct words settings = split("LAB=/lab MM=a=b.c MM=c.c BITS=32 PURPOSE=watch CC= other=1");
    EXPECT(request_take(&request, &settings) == 1);
    struct build_request again = {0};
    settings = request_settings(&request);
    EXPECT(request_take(&again, &settings) == 0);
    EXPECT(again.bits == 32 && again.alignment == 0 && again.purpose == PURPOSE_WATCH && !again.cc);
    EXPECT_TEXT(joined(again.sources), "a=b.c c.c");
}

static struct outline outline_of(const char *code)
{
    struct outline outline = {0};
    outline_add(&outline, code, "/stand-ins/");
    return outline;
}

static void functions_are_outlined(void)
{
    struct outline file =
        outline_of("static int hidden(int);\n"
                   "int hidden(int line) { if (line) { return '}'; } return \"{\"[0]; }\n"
                   "__attribute__((cold, noinline)) _Bool\nmm_init(void) { }\n"
                   "struct pair { int (*call)(void); } *make(struct pair *a) { }\n"
                   "void old(size) unsigned size; { }\n"
                   "int declared(void);\n");
    EXPECT(file.function_count == 4 && !defines(&file, "hidden") && !defines(&file, "declared"));
    EXPECT(function_named(&file, "hidden")->parameters == TAKES_NUMBER);
    EXPECT(returns(&file, "mm_init", RETURNS_BOOL) && returns(&file, "make", RETURNS_POINTER));
    EXPECT_TEXT(joined(function_named(&file, "mm_init")->head), "_Bool mm_init ( void )");
    EXPECT_TEXT(joined(function_named(&file, "old")->head), "void old ( size )");
}

static void variables_and_types_are_outlined(void)
{
    struct outline file =
        outline_of("typedef enum { no, yes } bool; extern team_t other;\n"
                   "team_t team = {a, b}; int x = y, *list[N], z; static int own;");
    EXPECT_TEXT(joined(file.types), "bool");
    EXPECT_TEXT(joined(file.variables), "team x list z");
}

static void only_the_files_own_code_is_mentioned(void)
{
    struct outline file =
        outline_of("# 1 \"/usr/include/x.h\" 1 3 4\nint in_system;\n#define S 1\n"
                   "# 1 \"/stand-ins/mm.h\" 1\nint in_ours;\n"
                   "# 7 \"a\\\\b.c\" 2\n/* in_comment */ char *s = \"a in_text b\";\n"
                   "#define KEPT 1\n#define GONE 1\n#undef GONE\nextern   inline");
    EXPECT(mentions(&file, "s") && mentions(&file, "extern inline") && !mentions(&file, "in"));
    EXPECT(!mentions(&file, "in_system") && !mentions(&file, "in_ours"));
    EXPECT(!mentions(&file, "in_comment") && !mentions(&file, "in_text"));
    EXPECT_TEXT(place_of_macro(&file, "KEPT"), "a\\b.c:8");
    EXPECT(!place_of_macro(&file, "GONE") && !place_of_macro(&file, "S") &&
           !place_of_macro(&file, "K"));
}

static const char *flags_of(const char *text)
{
    struct makefile makefile = makefile_read(text, ".", "src/mm.c");
    return new_string("%u %s [%s] [%s]", makefile.bits, makefile.level ? makefile.level : "-",
                      joined(makefile.folders), joined(makefile.macros));
}

static void a_makefiles_variables_are_expanded(void)
{
    EXPECT_TEXT(flags_of("CFLAGS = $(ARCH) \\\r\n -O1 # -O3\r\nARCH = -m32\r\n"), "32 -O1 [] []");
    EXPECT_TEXT(flags_of("A = -O1\nCFLAGS := ${A}\nA = -O3\nCFLAGS ?= -Og\n"), "0 -O1 [] []");
    EXPECT_TEXT(flags_of("CC = gcc -m64\nCPPFLAGS += -I inc -I$(CURDIR)/b -D 'N=\"a b\"' -UX\n"),
                "64 - [inc ./b] [-DN=\"a b\" -UX]");
    EXPECT_TEXT(flags_of("CFLAGS = $(CFLAGS) -DV=$(shell date) -I`pwd` -O0"), "0 -O0 [] []");
}

static void a_makefiles_conditions_are_followed(void)
{
    EXPECT_TEXT(flags_of("ifdef DEBUG\nCFLAGS = -O0\nifndef X\nCFLAGS += -DX\nendif\n"
                         "else\n  CFLAGS = -O3\nendif\n"),
                "0 -O3 [] []");
    EXPECT_TEXT(flags_of("M = b\nifeq ($(M),a)\nCFLAGS = -DA\nelse ifeq \"$(M)\" \"b\"\n"
                         "CFLAGS = -DB\nelse\nCFLAGS = -DC\nendif\n"),
                "0 - [] [-DB]");
    EXPECT_TEXT(flags_of("OS = $(shell uname)\nifeq ($(OS),Darwin)\nCFLAGS = -DA\nelse\n"
                         "CFLAGS = -m32\nendif\n"),
                "0 - [] []");
}

static void only_the_files_own_rules_count(void)
{
    EXPECT_TEXT(flags_of("all: CFLAGS += -O3\ndebug: CFLAGS += -O0 -DDEBUG\n"
                         "%.o: src/%.c\n\t$(CC) -Iyes -c $<\n%.o: driver/%.c\n\t$(CC) -Ino -c $<\n"
                         "mm-dbg.o: src/mm.c\n\t$(CC) -DDEBUG -c $<\n"
                         "mm.o: src/mm.c\n\techo -DNO\n\tgcc -m32 -c $<\n"),
                "32 -O3 [yes] []");
}

static const char *formula_of(const char *statement)
{
    struct outline driver = outline_of(new_string("int main() { %s }", statement));
    struct words manifest = {0};
    note_handout_driver(&manifest, &driver, "mdriver.c");
    struct words about_formula = {0};
    for (size_t i = 0; i < manifest.count; i++)
        if (match(manifest.items[i], "^handout\\.(full-marks|formula)=").count > 0)
            words_add(&about_formula, "%s", manifest.items[i]);
    return words_join(&about_formula, " ");
}

static void only_a_plain_formula_is_noted(void)
{
    EXPECT_TEXT(formula_of("perfindex = (p1 + p2)*80.0;"), "handout.full-marks=80");
    EXPECT_TEXT(formula_of("perfindex = 50 * (p1+p2);"), "handout.full-marks=50");
    EXPECT_TEXT(formula_of("perfindex = (p1 * .6 + p2 * (1.0 - .6)) * 100.0;"),
                "handout.full-marks=100");
    EXPECT_TEXT(formula_of("perfindex = p1 + p2;"), "");
    EXPECT_TEXT(formula_of("stats[i].perfindex = (int)((p1 + p2) * 100.0);"), "");
    EXPECT_TEXT(formula_of("perfindex = compute(secs_taken, util);"), "");
    EXPECT_TEXT(formula_of("perfindex = 100.0 * exp(log_p1 + log_p2);"), "handout.formula=other");
    EXPECT_TEXT(formula_of("perfindex = (p1 + p2) * 100.0 - late;"), "handout.formula=other");
    EXPECT_TEXT(formula_of("puts(\"done\");"), "handout.formula=none");
}

static const char *repaired(const char *bytes, size_t size)
{
    struct output_file file = output_open("saved.c", "");
    fwrite(bytes, 1, size, file.stream);
    output_commit(&file);
    return read_source("saved.c");
}

static void what_editors_save_is_repaired(void)
{
    EXPECT_TEXT(repaired("\357\273\277a\302\240b\343\200\200\032", 11), "a b ");
    EXPECT_TEXT(repaired("\377\376a\0\351\0", 6), "a\303\251");
    EXPECT_TEXT(repaired("\0\0\0a\0\0\0\240", 8), "a ");
    EXPECT_TEXT(repaired("a\240\240caf\351 \260\240", 10), "a  caf\351 \260\240");
    EXPECT_TEXT(repaired("\303\240 \343\201", 5), "\303\240 \343\201");
    EXPECT(!needs_repair("saved.c"));
}

static void each_linkers_messages_are_read(void)
{
    const char *log = "a.c:1:2: warning: no error here\n"
                      "/usr/bin/ld: a.c:(.text+0x5): undefined reference to `one'\n"
                      "ld.lld: error: undefined symbol: two\n"
                      "  \"_three\", referenced from:\n"
                      "a.c:9: undefined reference to `one'\n";
    EXPECT_TEXT(joined(undefined_names(log)), "one two three");
    EXPECT_TEXT(first_error(log), "a.c:(.text+0x5): undefined reference to `one'");
    EXPECT(!first_error("a.c:1:2: warning: error-prone\n"));
}

int main(void)
{
    RUN(a_manifest_keeps_any_text);
    RUN(a_manifest_sees_what_appears_and_changes);
    RUN(a_source_that_is_gone_hides_no_change);
    RUN(each_end_of_the_utilization_counts_alone);
    RUN(removing_a_tree_spares_what_it_links_to);
    RUN(a_request_survives_its_manifest);
    RUN(functions_are_outlined);
    RUN(variables_and_types_are_outlined);
    RUN(only_the_files_own_code_is_mentioned);
    RUN(a_makefiles_variables_are_expanded);
    RUN(a_makefiles_conditions_are_followed);
    RUN(only_the_files_own_rules_count);
    RUN(only_a_plain_formula_is_noted);
    RUN(what_editors_save_is_repaired);
    RUN(each_linkers_messages_are_read);
    _Exit(EXIT_SUCCESS); /* a build frees nothing, and a leak checker would object */
}
