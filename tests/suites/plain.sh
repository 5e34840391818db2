# shellcheck shell=sh
# Allocators that were written for no driver.
. "${root:?}/tests/harness.sh"

SBRK='static void *more(size_t bytes) { return sbrk(bytes); }'
PAIR='void *my_malloc(size_t size) { return take(size); } void my_free(void *block) { give(block); }'
BUMP='static void *more(size_t bytes) { return bytes <= size - used ? arena + (used += bytes) - bytes : NULL; }'

setup() {
    cp "$root/tests/allocators/plain.h" .
    # At most 1104 bytes are live. Three blocks are made, which take 1160 bytes with their headers.
    printf '%s\n' 'a 0 96' 'a 1 1000' 'f 0' 'a 2 88' 'a 3 16' 'f 1' 'f 2' 'f 3' >t.rep
}

# write LINE...: makes my.c.
write() {
    printf '%s\n' '#define _GNU_SOURCE' '#include <stdio.h>' '#include <stdlib.h>' '#include <sys/mman.h>' \
        '#include <unistd.h>' '#include "plain.h"' "$@" >my.c
}

# plain LINE...: builds it too.
plain() {
    write "$@"
    build_driver_around my.c
}

is_charged() {
    drive 0 --json -c t.rep
    equal "$(json course) $(json peak_payload) $(json heap_size)" "plain 1104 $1"
}

page_size() {
    printf '#include <stdio.h>\n#include <unistd.h>\nint main(void) { printf("%%d", getpagesize()); }\n' >page.c
    # shellcheck disable=SC2086 # a list of words
    $CC $FLAGS ${LDFLAGS:-} page.c -o page
    launch ./page
}

sbrk_is_simulated_and_statics_start_afresh() {
    plain "$SBRK" "$PAIR" 'int main(void) { return 3; }'
    is_charged 1160
    says err 'my.c, a plain allocator, alignment 8'
    says err 'Functions: my_malloc, my_free; a resize is a malloc and a free'
    lacks err '^Limit'
    drive 0 t.rep grow.rep
    matches out '^Perf index'
}
check sbrk_is_simulated_and_statics_start_afresh

libcs_own_names_and_a_constructor() {
    plain "$SBRK" 'static int starts = 7;' 'static void begin(void) __attribute__((constructor));' \
        'static void begin(void) { starts++; sbrk(40); }' '__attribute__((destructor)) void end(void) { puts("bye"); }' \
        'void *malloc(size_t size) { return starts == 8 ? take(size) : NULL; }' 'void free(void *block) { give(block); }' \
        'void *calloc(size_t count, size_t size) { return memset(malloc(count * size), 0, count * size); }'
    is_charged 1200
    says err 'Functions: malloc, free, calloc; set up by begin()'
    lacks out bye
}
check libcs_own_names_and_a_constructor

a_break_that_shrinks_is_charged_at_its_highest() {
    plain "$SBRK" 'void *MyAlloc(int size) { void *block = take(size); sbrk(5000); brk((char *)sbrk(0) - 5000); return block; }' \
        'void MyFree(void *block) { give(block); }'
    is_charged 6160
}
slow check a_break_that_shrinks_is_charged_at_its_highest

pages_and_the_break_share_the_heap() {
    plain 'static void *more(size_t bytes) { return bytes < 500 ? sbrk(bytes) : mmap(0, bytes, 3, MAP_PRIVATE | MAP_ANON, -1, 0); }' \
        'void *os_malloc(size_t size) { static char *end; if (end && end != sbrk(0)) abort(); void *block = take(size); end = sbrk(0); return block; }' \
        'void os_free(void *block) { struct chunk *c = (struct chunk *)block - 1; if (c->size < 484) give(block); else munmap(c, c->size + 16); }'
    is_charged $((144 + $(page_size)))
    drive 0 --explain t.rep
    says out "It held $((144 + $(page_size))) of these bytes at most"
    drive 0 -c phases.rep
}
slow check pages_and_the_break_share_the_heap

mremap_keeps_the_data_and_is_charged_once() {
    plain 'static void *more(size_t bytes) { return mmap(0, bytes, 3, MAP_PRIVATE | MAP_ANON, -1, 0); }' \
        'void *hmalloc(size_t size) { return take(size); }' 'static struct chunk *head(void *block) { return (struct chunk *)block - 1; }' \
        'void hfree(void *block) { munmap(head(block), head(block)->size + 16); }' \
        'void *hrealloc(void *block, size_t size) { struct chunk *c = mremap(head(block), head(block)->size + 16, size + 16, MREMAP_MAYMOVE); c->size = size; return c + 1; }'
    printf '%s\n' 'a 0 65520' 'a 1 65520' 'r 0 131056' 'r 0 196592' 'r 0 8' 'f 1' >t.rep
    drive 0 --json t.rep
    equal "$(json heap_size)" 262144
}
slow check mremap_keeps_the_data_and_is_charged_once

an_array_is_charged_as_far_as_it_is_used() {
    plain 'static _Alignas(8) char arena[1 << 20]; static size_t used, size = sizeof arena;' "$BUMP" \
        'void *mymalloc(size_t size, char *file, int line) { return *file ? take(size) : NULL; }' \
        'void myfree(void *block, char *file, int line) { give(block); }'
    is_charged 1160
    says err 'Memory: its array arena of 1 MiB'
    drive 0 -V t.rep
    matches out '^Static data: [0-9]{1,2} bytes besides the array'
}
check an_array_is_charged_as_far_as_it_is_used

a_pool_comes_from_its_set_up_function() {
    plain 'static char *arena; static size_t used, size;' "$BUMP" "$PAIR" \
        'void create_pool(int bytes) { arena = malloc(size = bytes); malloc(40); }'
    is_charged 1200
    says err 'set up by create_pool(64 MiB)'
}
slow check a_pool_comes_from_its_set_up_function

limits_are_found_said_and_kept_to() {
    plain "$SBRK" 'void *my_malloc(size_t size) { return size > 777 ? NULL : (char *)take(size + 8) + 2; }' \
        'void my_free(void *block) { give((char *)block - 2); }'
    drive 0 --json t.rep
    says err 'it refuses a request of more than 777 bytes'
    says err 'aligned to 2 bytes'
    says err 'Only the requests that fit were run: 6 of 8'
    equal "$(json ops) $(json left_out) $(json peak_payload)" '6 2 104'
    drive 0 -T t.rep
    says out '2 requests beyond its limits left out'
    for rules in --strict --course=2002; do
        drive 1 --brief $rules t.rep
        says out misaligned
    done
}
check limits_are_found_said_and_kept_to

a_comparison_tells_of_shortened_traces() {
    needs is_plain_build
    exits 0 sh "$root/scripts/compare" -f t.rep -f "$root/traces/grow.rep" "$root/classroom/buddy/mymalloc.c" implicit
    equal "$(grep -c 'ran only the requests that fit its limits' out)" 1
}
slow check a_comparison_tells_of_shortened_traces

# classroom_file_runs FILE WORDS
classroom_file_runs() {
    build_driver_around "$root/classroom/$1"
    drive 0 -c grow.rep -c strings.rep
    says out "$2"
}
slow check classroom_file_runs first-fit/my_malloc.c 'set up by InitMyMalloc()'
slow check classroom_file_runs buddy/mymalloc.c 'more than 4092 bytes'
slow check classroom_file_runs pool/mallok.c 'aligned to 1 byte,'
check classroom_file_runs canary/my_malloc.c 'it is full with'

a_small_arena_that_never_frees_still_fails() {
    plain 'static _Alignas(8) char arena[4096]; static size_t used, size = sizeof arena;' "$BUMP" \
        'void *my_malloc(size_t size) { return take(size); } void my_free(void *block) {}'
    drive 1 --brief -c strings.rep
    says out 'my_malloc returned NULL'
}
slow check a_small_arena_that_never_frees_still_fails

one_pair_of_several_is_taken() {
    plain "$SBRK" 'void *any_malloc(size_t size) { return take(size); } void any_free(void *block) { give(block); }' \
        'void *ff_malloc(size_t size) { return any_malloc(size); } void ff_free(void *block) { give(block); }' \
        'void *bf_malloc(size_t size) { return take(size + 8); } void bf_free(void *block) { give(block); }'
    is_charged 1160
    says err 'Functions: ff_malloc, ff_free'
    says err 'also has bf_malloc; --malloc bf_malloc runs that one'
    lacks err 'also has any_malloc'
    drive 0 --json --malloc bf_malloc -c t.rep
    equal "$(json heap_size)" 1184
    drive 2 my.c --malloc nf_malloc
    says err 'the choices are ff_malloc, bf_malloc, any_malloc'
}
slow check one_pair_of_several_is_taken

a_project_is_put_together() {
    mkdir -p project/srcs/deep project/includes
    : >project/Makefile
    sed 's/^static //' plain.h >project/srcs/deep/core.c
    printf '#include <unistd.h>\nvoid *more(size_t bytes) { return sbrk(bytes); }\n' >>project/srcs/deep/core.c
    printf '#include <stddef.h>\nvoid *take(size_t);\nvoid give(void *);\n' >project/includes/ft.h
    echo '#include <ft.h>' >project/includes/malloc.h
    printf '#include "malloc.h"\nvoid *malloc(size_t size) { return take(size); }\n' >project/srcs/malloc.c
    printf '#include "ft.h"\nvoid free(void *block) { give(block); }\n' >project/srcs/free.c
    build_driver_around project/srcs/malloc.c
    is_charged 1160
    says err 'Build: with free.c, core.c'
}
slow check a_project_is_put_together

# a_mistake_gets_its_line LINE...: where the memory comes from.
a_mistake_gets_its_line() {
    needs have addr2line
    sed 's/^            \*link = chunk->next;$//' "$root/tests/allocators/plain.h" >plain.h
    plain "$@" "$PAIR"
    drive 1 --html page.html -c t.rep
    says out 'my_malloc returned a block that overlaps a live one'
    matches out '^  1\. .*plain.h:(2[0-9]) in take'
    says page.html '"origin":"shrunk"'
}
slow check a_mistake_gets_its_line "$SBRK"
slow check a_mistake_gets_its_line 'static _Alignas(8) char arena[1 << 20]; static size_t used, size = sizeof arena;' "$BUMP"

advice_is_given() {
    needs have addr2line
    plain "$SBRK" "$PAIR"
    drive 0 --explain --json random.rep
    says out '"change": "split+merge"'
}
slow check advice_is_given

# is_turned_away WORDS LINE...
is_turned_away() {
    words=$1
    shift
    write "$SBRK" "$@"
    build_driver variant implicit
    drive 1 my.c -A -c t.rep
    says err "$words"
    says out '"Autograded Score": 0.0'
    lacks out '^ERROR'
}
slow check is_turned_away "passes on a small block from libc's malloc" \
    'void *my_malloc(size_t size) { return malloc(size); } void my_free(void *block) { free(block); }'
slow check is_turned_away 'has no function that we can take for the free of my_malloc' 'void *my_malloc(size_t size) { return take(size); }'
slow check is_turned_away 'we do not know how to call its my_free' \
    'void *my_malloc(size_t size) { return take(size); } void my_free(void *block, size_t size) { give(block); }'
slow check is_turned_away "is for SNU's newer lab" 'void mm_init(int policy) { ds_heap_stat(0, 0, 0); ds_sbrk(8); }' \
    'void *mm_malloc(size_t size) { return 0; } void mm_free(void *block) {}'
slow check is_turned_away 'its mymalloc takes more than a size' 'int myinit(int *array, int size) { return 1; }' \
    'int *mymalloc(int *array, int size) { return 0; } int myfree(int *array, int *block) { return 1; }'
slow check is_turned_away 'its mm_init takes a value' 'void mm_init(int policy) { mem_sbrk(8); }' \
    'void *mm_malloc(size_t size) { return 0; } void mm_free(void *block) {}'

another_language_gets_no_score() {
    build_driver variant implicit
    echo 'void *m61_malloc(size_t size);' >m61.cc
    drive 2 m61.cc -f t.rep
    says err 'm61.cc: only allocators in C can be run'
    lacks out .
}
check another_language_gets_no_score
