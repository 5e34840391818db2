/* Inference, faults and rules, on tapes that are written out here. A site is its line's number. */
#include <signal.h>

#include "driver/support/support.h"
#include "inspect/diagnose/cause.h"
#include "inspect/diagnose/edits.h"
#include "inspect/diagnose/rules.h"
#include "launch/support/output_file.h"
#include "tests/programs/expect.h"

enum { HEAP = 0x10000000, IMAGE = 0x400000, LINES = 16, POINTER = sizeof(void *), BLOCKS = 8 };

static struct tape *tape;
static struct tape_run *run;
static struct code_map map;
static struct layout layout;
static struct scan scan;

static void start_run(void)
{
    run = &tape->runs[tape->run_count++];
    *run = (struct tape_run){
        tape->request_count, .block_count = BLOCKS + 1, .first_event = tape->event_count,
        .heap_start = HEAP,  .image_start = IMAGE,      .image_size = 64};
}

static void emit(enum event_kind kind, uint32_t line, uint64_t address, uint64_t value, size_t size)
{
    tape->events[tape->event_count++] =
        (struct event){address, value, line, (uint8_t)kind, (uint8_t)size};
    run->end_event = tape->event_count;
}

static void start(const char *text)
{
    FILE *file = fopen("tape.c", "w");
    EXPECT(file && fputs(text, file) >= 0 && fclose(file) == 0);
    tape = map_pages(sizeof *tape, PAGES_PRIVATE);
    tape->conditions.heap_limit = 1 << 20;
    struct source_file *source = source_read("tape.c", ".", 0);
    map = (struct code_map){NULL,
                            tape,
                            new_array(LINES, sizeof(uint32_t)),
                            LINES,
                            new_array(LINES, sizeof *map.lines),
                            LINES,
                            new_array(1, sizeof(struct source_file *)),
                            1,
                            source->statement_count,
                            .variables = NULL};
    map.sources[0] = source;
    for (uint32_t line = 1; line < LINES; line++) {
        map.site_lines[line] = line;
        map.lines[line] = (struct code_line){&source->text, line, NULL, routine_at(source, line),
                                             statement_at(source, line)};
    }
    layout = (struct layout){MEMORY_BREAK, 8, .header = 0};
    scan = (struct scan){0};
    start_run();
}

static void finish(void)
{
    scan_free(&scan);
    code_map_close(&map);
    unmap_pages(tape, sizeof *tape);
}

static void initialize(uint64_t heap_size)
{
    emit(EVENT_BEGIN, 0, 0, 0, PASS_FIRST);
    emit(EVENT_GROW, 0, 0, heap_size, 0);
    emit(EVENT_END, 0, 0, 0, 0);
}

static void begin(enum request_kind kind, uint32_t block, uint64_t size)
{
    tape->requests[tape->request_count++] = (struct request){size, block, kind};
    emit(EVENT_BEGIN, 0, 0, ++run->request_count, PASS_FIRST);
    emit(EVENT_ENTER, 2, 0, 0, 0);
}

static void store_tags(uint64_t payload, uint32_t header, uint32_t footer)
{
    emit(EVENT_STORE, 3, HEAP + payload - 4, header, 4);
    emit(EVENT_STORE, 4, HEAP + payload + (header & ~7U) - 8, footer, 4);
}

static const char TAGS[] = "\nvoid tag(char *p) {\n"
                           "    HEADER(p) = 1;\n"
                           "    FOOTER(p) = 1;\n"
                           "}\n";

/* Blocks of 32, 40, 48 and more bytes, from offset 8 on. Returns the last one's payload. */
static uint64_t fill_heap(void)
{
    uint64_t payload = 8;
    initialize(8);
    for (uint32_t block = 1, size = 32; block <= BLOCKS; block++, payload += size, size += 8) {
        begin(REQUEST_MALLOC, block, size - 8);
        emit(EVENT_GROW, 0, 0, payload + size, 0);
        store_tags(payload, size | 1, size | 1);
        emit(EVENT_STORE, 3, HEAP + payload + size - 4, 1, 4);
        emit(EVENT_END, 0, HEAP + payload, 0, 0);
    }
    return payload - (24 + 8 * BLOCKS);
}

static void free_with_tags(uint32_t block, uint64_t payload, uint32_t header, uint32_t footer)
{
    begin(REQUEST_FREE, block, 0);
    store_tags(payload, header, footer);
    emit(EVENT_END, 0, 0, 0, 0);
}

static void play_healthy_runs(void)
{
    for (int i = 0; i < 4; i++, start_run()) {
        fill_heap();
        free_with_tags(1, 8, 32, 32);
        free_with_tags(3, 80, 48, 48);
    }
}

static void crash(void)
{
    run->record.failure =
        (struct failure){FAILURE_CRASH, {PASS_FIRST, run->request_count}, .code = SIGSEGV};
}

static enum fault_kind find_cause(void)
{
    scan_run(&scan, &map, run, &layout);
    choose_cause(&scan, (struct tendencies){0});
    return scan.cause ? scan.cause->kind : FAULT_NONE;
}

static void tags_are_inferred_and_a_sound_heap_has_no_fault(void)
{
    start(TAGS);
    play_healthy_runs();
    fill_heap();
    infer_layout(&layout, &map);
    EXPECT(layout.header == 4 && layout.overhead == 0 && layout.first == 8 && layout.footer == 8);
    EXPECT(layout.used.bit == 1 && layout.used.when_true && layout.used_have_footers);
    EXPECT(layout.link_count == 0 && size_in(&layout, 41) == 40);
    EXPECT(find_cause() == FAULT_NONE);
    finish();
}

static void a_stale_footer_counts_once_it_is_read(void)
{
    start(TAGS);
    play_healthy_runs();
    fill_heap();
    free_with_tags(1, 8, 32, 33);
    infer_layout(&layout, &map);
    EXPECT(find_cause() == FAULT_NONE && scan.first[FAULT_FOOTER].kind == FAULT_FOOTER);
    scan_free(&scan);
    begin(REQUEST_FREE, 2, 0);
    emit(EVENT_LOAD, 3, HEAP + 32, 33, 4);
    EXPECT(find_cause() == FAULT_FOOTER && scan.cause->step.at.step == BLOCKS + 1);
    EXPECT(scan.cause->block.start == 8 && scan.cause->block.header.size == 32);
    EXPECT(!scan.cause->block.header.is_used && scan.cause->block.footer.is_used);
    finish();
}

static void a_block_may_fill_the_heap_but_not_pass_its_end(void)
{
    for (uint32_t excess = 0; excess <= 8; excess += 8) {
        start(TAGS);
        play_healthy_runs();
        uint64_t last = fill_heap();
        begin(REQUEST_FREE, BLOCKS, 0);
        emit(EVENT_STORE, 3, HEAP + last - 4, 24 + 8 * BLOCKS + excess, 4);
        emit(EVENT_END, 0, 0, 0, 0);
        infer_layout(&layout, &map);
        EXPECT(find_cause() == (excess ? FAULT_PAST_END : FAULT_NONE));
        finish();
    }
}

/* Its lower half is just what a size would be, but for the heap's own address. */
static void a_pointer_is_no_header(void)
{
    start(TAGS);
    initialize(1024);
    for (uint32_t block = 1; block <= BLOCKS; block++) {
        begin(REQUEST_MALLOC, block, 24);
        emit(EVENT_STORE, 3, HEAP + 32 * block - POINTER, HEAP + 32, POINTER);
        emit(EVENT_END, 0, HEAP + 32 * block, 0, 0);
    }
    struct history history;
    history_open(&history, tape, run);
    EXPECT(history_seek(&history, (struct moment){PASS_FIRST, 1}));
    EXPECT(!is_tag(heap_word(&history, 28)) && !is_tag(heap_word(&history, 32 - POINTER)));
    history_close(&history);
    infer_layout(&layout, &map);
    EXPECT(layout.header == 0);
    finish();
}

static void an_address_is_followed_through_two_loads(void)
{
    start("\nvoid take(void) {\n"
          "    char **first = head;\n"
          "    int idle = other;\n"
          "    char *next = *first;\n"
          "    *next = 0;\n"
          "}\n");
    initialize(64);
    begin(REQUEST_MALLOC, 1, 8);
    emit(EVENT_LOAD, 3, IMAGE, HEAP + 16, POINTER);
    emit(EVENT_LOAD, 4, IMAGE + 8, 0, POINTER);
    emit(EVENT_LOAD, 5, HEAP + 16, 0, POINTER);
    emit(EVENT_STORE, 6, 0, 0, 1);
    crash();
    EXPECT(find_cause() == FAULT_BAD_ACCESS);
    struct chain chain = chain_of(&scan, scan.cause);
    EXPECT(chain.count == 2 && chain.loads[0].address == HEAP + 16 && !chain.loads[0].store);
    EXPECT(chain.loads[0].load->statement->number == 5 && chain.loads[1].address == IMAGE);
    EXPECT(apply_rules(&scan, &layout).list[0].statement->number == 6);
    finish();
}

static void a_null_may_end_in_a_local(void)
{
    start("\nvoid take(void) {\n"
          "    char *block = NULL;\n"
          "    int idle = other;\n"
          "    *block = 0;\n"
          "}\n");
    initialize(64);
    begin(REQUEST_MALLOC, 1, 8);
    emit(EVENT_LOAD, 4, IMAGE, 0, POINTER);
    emit(EVENT_STORE, 5, 0, 0, 1);
    crash();
    EXPECT(find_cause() == FAULT_BAD_ACCESS && chain_of(&scan, scan.cause).count == 0);
    struct suspects suspects = apply_rules(&scan, &layout);
    EXPECT(suspects.count == 2 && suspects.list[0].statement->number == 5);
    EXPECT(suspects.list[1].statement->number == 3 && same_text(suspects.list[1].text, "block"));
    finish();
}

static void links_that_overlap_name_their_macro(void)
{
    start("#define NEXT(p) (*(char **)(p + 4))\n"
          "void push(char *p) {\n"
          "    NEXT(p) = 0;\n"
          "    *(char **)p = 0;\n"
          "    last = NEXT(p);\n"
          "}\n");
    initialize(64);
    begin(REQUEST_MALLOC, 1, 8);
    emit(EVENT_STORE, 3, HEAP + 20, 0, 8);
    emit(EVENT_STORE, 4, HEAP + 16, 0, 8);
    emit(EVENT_LOAD, 5, HEAP + 20, 0, 8);
    EXPECT(find_cause() == FAULT_STORES_OVERLAP);
    struct suspect first = apply_rules(&scan, &layout).list[0];
    EXPECT(first.statement->number == 1 && first.deed == DEED_ADDS);
    finish();
}

static struct edits edits_of(const char *text)
{
    struct edits edits = {0};
    start(text);
    add_edits(&edits, &map, map.lines[2].statement);
    finish();
    return edits;
}

static void spacing_changes_nothing(void)
{
    struct edits tight = edits_of("int f(int a,int b){\nreturn a-b*4;}");
    struct edits loose = edits_of("int f ( int a, int b ) {\n  return a - /* ; */ b * 4 ;\n}");
    EXPECT(tight.count > 2 && tight.count == loose.count);
    for (size_t i = 0; i < tight.count; i++)
        EXPECT(same_text(tight.list[i].text, loose.list[i].text));
    edits_free(&tight);
    edits_free(&loose);
}

static void a_guarded_header_has_its_functions(void)
{
    write_text("mm0.i", "# 2 \"tape.c\"\n#define TAGS_H\nint f(int a) { return a; }\n");
    start("#ifndef TAGS_H\n#define TAGS_H\nint f(int a) { return a; }\n"
          "#ifndef TAGS_H\nint g(int a) { return a; }\n#endif\n#endif\n");
    EXPECT(routine_named(map.sources[0], "f") && !routine_named(map.sources[0], "g"));
    remove("mm0.i");
    finish();
}

int main(void)
{
    RUN(tags_are_inferred_and_a_sound_heap_has_no_fault);
    RUN(a_stale_footer_counts_once_it_is_read);
    RUN(a_block_may_fill_the_heap_but_not_pass_its_end);
    RUN(a_pointer_is_no_header);
    RUN(an_address_is_followed_through_two_loads);
    RUN(a_null_may_end_in_a_local);
    RUN(links_that_overlap_name_their_macro);
    RUN(spacing_changes_nothing);
    RUN(a_guarded_header_has_its_functions);
    return 0;
}
