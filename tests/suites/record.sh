# shellcheck shell=sh
# The recorder.
. "${root:?}/tests/harness.sh"

setup() {
    needs can_preload
    compile recorded
    build_driver variant segregated
}

record() {
    sh "$root/scripts/record" "$@"
}

text_of() {
    tr '\n' ',' <"$1"
}

# The driver warns about a header that is not true.
all_replay() {
    drive 0 -c "$@"
    lacks err warning
}

KNOWN='1,2,4,5555,a 0 1111,a 1 2222,r 0 3333,f 1,'

# survives ENDING STATUS
survives() {
    exits "$2" record -o "my trace.rep" -- ./recorded "$1"
    equal "$(text_of "my trace.rep")" "$KNOWN"
    rm "my trace.rep"
}
check survives return 0
check survives _exit 7
check survives crash 139

a_killed_program_loses_nothing() {
    exits 137 record -o killed.rep -- ./recorded kill
    equal "$(sed -n '3p;$p' killed.rep | tr '\n' ,)" '100004,f 50001,'
    lacks killed.rep ' $'
    all_replay killed.rep
}
slow check a_killed_program_loses_nothing

each_process_gets_a_trace() {
    exits 0 record -o family.rep ./recorded fork
    equal "$(text_of family.rep)" "$KNOWN"
    equal "$(text_of family.1.recorded.rep)" '1,1,2,4444,a 0 4444,f 0,'
    equal "$(text_of family.2.recorded.rep)" "$KNOWN"
    says err 'record: family.2.recorded.rep: 4 requests'
    : >family.notes.rep
    exits 0 record -o family.rep ./recorded
    equal "$(echo family.*)" 'family.notes.rep family.rep'
}
check each_process_gets_a_trace

the_whole_family_is_recorded_across_threads() {
    compile malloc_family -fno-builtin -pthread
    mkdir threads
    exits 0 record -o threads/all.rep -- ./malloc_family
    equal "$(grep -c '^ok ' out)" 6
    [ "$(sed -n 3p threads/all.rep)" -gt 150000 ]
    all_replay threads
}
slow check the_whole_family_is_recorded_across_threads

input_and_output_are_untouched() {
    printf 'b\na\n' >letters
    exits 0 record -o sort.rep -- sort <letters
    equal "$(text_of out)$(cat err)" "a,b,record: sort.rep: $(sed -n 3p sort.rep) requests"
    all_replay sort.rep
}
check input_and_output_are_untouched

forks_are_recorded() {
    build_forks
    [ "$1" != library ] || export WITH_HANDLERS=yes
    exits 0 record -o forks.rep ./forks "$1"
    all_replay forks.rep
}
for way in stdio signal library; do
    slow check forks_are_recorded $way
done

# The least that glibc asks of an allocator. Its blocks have no size word where glibc's do.
write_tiny_allocator() {
    cat >tiny.c <<'END'
#include <string.h>
static _Alignas(16) char pool[64 << 20];
static size_t used;
void *malloc(size_t size) { char *p = memset(pool + used, 0x77, 16); used += 32 + size / 16 * 16; return p + 16; }
void free(void *p) { (void)p; }
void *calloc(size_t count, size_t size) { return malloc(count * size); }
void *realloc(void *p, size_t size) { return p ? memmove(malloc(size), p, size) : malloc(size); }
END
}

an_allocator_of_its_own_is_left_alone() {
    write_tiny_allocator
    $CC -shared -fPIC -fno-builtin tiny.c -o libtiny.so
    echo older >own.rep
    LD_PRELOAD=$PWD/libtiny.so exits 0 record -o own.rep -- ls "$root/traces"
    says out short1-bal.rep
    says err 'has a malloc of its own'
    [ ! -e own.rep ]
    compile recorded -fno-builtin "$PWD/libtiny.so"
    exits 7 record -o own.rep -- ./recorded _exit
    says err 'has a malloc of its own'
}
check an_allocator_of_its_own_is_left_alone

# This one cannot tell the size of its first block.
a_block_without_a_size_is_left_out() {
    write_tiny_allocator
    sed 's/return p + 16;/*(size_t *)p = p == pool ? 0 : size; &/' tiny.c >sized.c
    cat >>sized.c <<'END'
size_t malloc_usable_size(void *p) { return ((size_t *)p)[-2]; }
void *memalign(size_t alignment, size_t size) { return malloc(size); }
void *aligned_alloc(size_t alignment, size_t size) { return malloc(size); }
int posix_memalign(void **p, size_t alignment, size_t size) { return !(*p = malloc(size)); }
END
    $CC -shared -fPIC -fno-builtin sized.c -o libsized.so
    compile recorded -fno-builtin "$PWD/libsized.so"
    exits 0 record -o sized.rep -- ./recorded
    equal "$(text_of sized.rep)" '1,2,3,5555,a 0 2222,a 1 3333,f 0,'
}
slow check a_block_without_a_size_is_left_out

what_cannot_be_recorded_gets_a_message() {
    exits 127 record -o none.rep -- no-such-command
    exits 2 record -o nowhere/none.rep -- ./recorded
    says err 'cannot write'
    exits 2 record ./recorded
    compile recorded -static
    exits 2 record -o none.rep -- ./recorded
    says err 'statically linked'
    [ ! -e none.rep ]
}
check what_cannot_be_recorded_gets_a_message
