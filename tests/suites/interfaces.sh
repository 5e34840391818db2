# shellcheck shell=sh
# Our way of running a plain allocator is never its fault.
. "${root:?}/tests/harness.sh"

SBRK='static void *more(size_t bytes) { return sbrk(bytes); }'
PAIR='void *my_malloc(size_t size) { return take(size); } void my_free(void *block) { give(block); }'
POOL='static char *next, *end; static void *more(size_t bytes) { return bytes <= (size_t)(end - next) ? (next += bytes) - bytes : NULL; }'

setup() {
    cp "$root/tests/allocators/plain.h" .
    printf '%s\n' 'a 0 96' 'a 1 1000' 'f 0' 'a 2 88' 'r 2 16' 'f 1' 'f 2' >t.rep
    build_driver variant implicit
}

# run STATUS LINE...: writes my.c and runs it, with any $options.
run() {
    status=$1
    shift
    printf '%s\n' '#define _GNU_SOURCE' '#include <assert.h>' '#include <fcntl.h>' '#include <pthread.h>' '#include <stdio.h>' \
        '#include <stdlib.h>' '#include <sys/mman.h>' '#include <unistd.h>' '#include "plain.h"' "$@" >my.c
    # shellcheck disable=SC2086 # a list of words
    CFLAGS="$FLAGS -fno-sanitize=all" drive "$status" my.c ${options:--c t.rep}
}

# is_called FUNCTIONS LINE...
is_called() {
    functions=$1
    shift
    run 0 "$@"
    says out "Functions: $functions"
}
check is_called 'alloc, free_block' "$SBRK" 'void *alloc(int size) { return take(size); } void *malloc(size_t size) { return NULL; }' \
    'void add_to_free_list(void *block) { abort(); } int free_block(void *block) { give(block); return 0; }'
slow check is_called 'grab, release_it' "$SBRK" 'typedef void *any;' \
    'any grab(size_t size) { return take(size); } void release_it(any block) { give(block); }'
slow check is_called 'Mem_Alloc, Mem_Free' "$SBRK" 'void *Mem_Alloc(int size, int style) { return take(size); }' \
    'int Mem_Free(void *block, int coalesce) { assert(coalesce); give(block); return 0; }'
slow check is_called 'my_malloc, my_free; set up by my_init(memory, its end, 4096, 16, 16)' "$POOL" "$PAIR" \
    'void my_init(void *from, void *to, size_t blocks, size_t split, size_t align) { next = from, end = to; assert(align == 16); }'
check is_called 'pool_malloc, pool_free; set up by pool_create(memory, 64 MiB)' "$POOL" 'typedef void *pool_t;' \
    'pool_t pool_create(void *memory, size_t bytes) { next = memory, end = next + bytes; return &next; }' \
    'void *pool_malloc(pool_t pool, size_t size) { assert(pool == &next); return take(size); }' \
    'void pool_free(pool_t pool, void *block) { assert(pool == &next); give(block); }'
slow check is_called 'heap_alloc, heap_free; set up by heap_init(the handle, memory, 64 MiB)' "$POOL" 'typedef struct { int mark; } heap_t;' \
    'void heap_init(heap_t *heap, char *memory, size_t bytes) { assert(!heap->mark++); next = memory, end = next + bytes; }' \
    'void *heap_alloc(heap_t *heap, size_t size) { assert(heap->mark); return take(size); }' \
    'void heap_free(heap_t *heap, void *block) { give(block); }'
slow check is_called 'my_malloc, my_free; set up by my_init(memory, 32 KiB)' "$POOL" "$PAIR" \
    'void my_init(void *memory, size_t bytes) { next = memory, end = next + (unsigned short)bytes; }'

functions_can_be_named() {
    set -- "$POOL" 'void *a(size_t size) { return take(size); } void b(void *block) { give(block); } void d(void *block) { abort(); }' \
        'void c(void *memory, size_t bytes) { next = memory, end = next + bytes; }'
    run 1 "$@"
    says err '--malloc NAME, --free NAME and --init NAME'
    options='--malloc a --free b --init c -c t.rep' run 0 "$@"
    says out 'Functions: a, b; set up by c('
    options='--malloc a --free e' run 2 "$@"
    says err '--free e: my.c has no such function'
}
slow check functions_can_be_named

what_we_cannot_call_is_not_blamed() {
    run 1 "$POOL" "$PAIR" 'struct region { char *start; size_t size; };' \
        'void my_init(struct region region) { next = region.start, end = next + region.size; }'
    says err 'we do not know how to call its my_init'
    lacks out ERROR
    # The manual's adapter, around this file.
    sed 's/my_/lib_/g' my.c >lib.c
    awk '/^```/ { is_wanted = $0 == "```c"; next } is_wanted' "$root/docs/plain-allocators.md" |
        sed 's/lib_free(block, 0)/lib_free(block)/' >adapter.c
    equal "$(($(wc -l <adapter.c)))" 5
    CFLAGS="$FLAGS -fno-sanitize=all" drive 0 adapter.c -c t.rep
}
slow check what_we_cannot_call_is_not_blamed

an_address_for_mmap_is_honoured() {
    needs is_64_bit
    needs is_native
    needs is_unsanitized
    run 0 "$POOL" "$PAIR" 'static char *map(char *place) { return mmap(place, 65536, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0); }' \
        'void my_init(void) { char *place = (char *)0x5000000000; next = map(place), end = next + 65536; assert(next == place);' \
        'assert(map(place + (1 << 20)) == place + (1 << 20)); assert(map(place + 65536) == place + 65536); assert(map(place) != place);' \
        'assert(map(place - (1L << 36)) == place - (1L << 36)); }'
    says out 'its mapping at 0x4000000000 is outside our heap'
}
check an_address_for_mmap_is_honoured

repeating_the_set_up_uses_nothing_up() {
    # shellcheck disable=SC3045 # every sh has it
    ulimit -n 64
    options=t.rep run 0 "$SBRK" "$PAIR" 'void my_init(void) { pthread_key_t key; assert(pthread_key_create(&key, NULL) == 0);' \
        'assert(open("/dev/zero", O_RDWR) >= 0 && fopen("/dev/null", "w")); close(open("/dev/zero", O_RDWR)); }'
}
check repeating_the_set_up_uses_nothing_up

# has_limit TEXT LINE...
has_limit() {
    text=$1
    shift
    awk 'BEGIN { for (i = 0; i < 30000; i++) print "a", i, (i % 100 ? 1 : 300 + i % 7) }' >many.rep
    options='-c many.rep' run 0 "$@"
    says out "Limit: $text"
}
slow check has_limit 'it is full with 12800 blocks' "$POOL" "$PAIR" 'void my_init(void) { next = sbrk(307200), end = next + 307200; }'
slow check has_limit 'it is full with 5000 blocks' "$SBRK" 'static int count;' \
    'void *my_malloc(size_t size) { assert(count++ < 5000); return take(size); } void my_free(void *block) { count--; give(block); }'
slow check has_limit 'its blocks are aligned to 4' "$SBRK" \
    'void *my_malloc(size_t size) { return more(size < 256 ? 256 : (size + 3) & ~3); } void my_free(void *block) {}'

only_the_helpers_that_are_needed_are_added() {
    mkdir -p top/user top/kernel
    echo 'CFLAGS = -I. -DEXTRA=8' >top/Makefile
    echo 'typedef unsigned long word; word round_up(word), tag(void);' >top/kernel/types.h
    echo 'unsigned long round_up(unsigned long size) { return 1; }' >top/user/one.c
    echo 'unsigned long round_up(unsigned long size) { return (size + 7) & ~7; } unsigned long tag(void) { return EXTRA; }' >top/user/two.c
    printf '%s\n' '#include <unistd.h>' '#include "kernel/types.h"' \
        'void *my_malloc(word size) { return sbrk(round_up(size) + tag()); } void my_free(void *block) {}' >top/user/a.c
    drive 0 top/user/a.c -c t.rep
    matches out '^Build: with two.c$'
    rm top/user/two.c
    drive 1 top/user/a.c -c t.rep
    equal "$(grep -v ^Compiling err)" 'top/user/a.c uses tag, which no file defines; if another .c file does, name that one too.'
}
slow check only_the_helpers_that_are_needed_are_added

an_undeclared_sbrk_is_the_cause() {
    needs is_64_bit
    echo 'void *my_malloc(unsigned long size) { long *block = sbrk(size + 8); *block = 1; return block + 1; } void my_free(void *block) {}' >my.c
    CFLAGS="$FLAGS -fno-sanitize=all" drive 1 my.c -c t.rep
    says out 'wrong:    sbrk is not declared where my.c:1 calls it'
}
slow check an_undeclared_sbrk_is_the_cause
