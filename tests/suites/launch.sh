# shellcheck shell=sh
# `mdriver FILE.c`: the cache, the handout beside the file, other compilers and failed builds.
. "${root:?}/tests/harness.sh"
SAMPLE=$root/tests/allocators/sample2002.c

setup() {
    build launcher VARIANT=implicit
    MDRIVER=$PWD/launcher
}

# run STATUS ARGUMENT...
run() {
    status=$1
    shift
    exits "$status" launch "$MDRIVER" "$@"
}

# Makes a folder with the sample as its mm.c, and goes there.
enter() {
    mkdir "$1"
    cp "$SAMPLE" "$1/mm.c"
    cd "$1"
}

it_compiles_once_and_writes_nothing_here() {
    mkdir "it's mine"
    cp "$SAMPLE" "it's mine/mm.c"
    run 0 -v "it's mine/mm.c" -c "$SHORT"
    says out "Allocator: it's mine/mm.c, 2002 edition"
    says err Compiling
    run 0 "it's mine/mm.c" --json - <"$SHORT"
    lacks err Compiling
    is_json
    equal "$(ls -A "it's mine")" mm.c
    run 2 nothing.c
    says err 'nothing.c: no such file'
    run 2 -f "it's mine/mm.c"
}
check it_compiles_once_and_writes_nothing_here

# Writes a file of that name which fails the trace coalesce.rep.
write_broken() {
    sed 's/take_out(next);//' "$root/bench/diagnosis/allocators/explicit_macros.c" >"./$1"
}

printed_commands_work_for_any_name() {
    needs can_preload
    needs can_debug
    write_broken "$1"
    run 1 -c coalesce.rep -- "$1"
    sed -n 's/^  shrink: *//p' out >shrink.sh
    sed -n 's/^  debug: *//p' out | sed 's/ --args/ -ex backtrace -batch&/' >debug.sh
    exits 1 sh shrink.sh
    filled small.rep
    exits 0 sh debug.sh
    matches out '^#0 +coalesce '
}
slow check printed_commands_work_for_any_name -x.c
slow check printed_commands_work_for_any_name "it's \"a\".c"

no_name_sends_an_escape() {
    needs can_preload
    odd=$(printf 'a\033[31m')
    mkdir "$odd"
    write_broken "$odd/$odd.c"
    echo 'static int unused;' >>"$odd/$odd.c"
    cp "$root/traces/coalesce.rep" "$odd/$odd.rep"
    run 1 "$odd/$odd.c" -V -c "$odd/$odd.rep"
    says out suspects
    cat out err >all
    run 2 "$odd/$odd.c" -c "$odd/no$odd.rep"
    cat out err >>all
    run 2 "no$odd.c"
    cat out err >>all
    lacks all "$(printf '\033')"
}
slow check no_name_sends_an_escape

the_lab_checks_a_free_of_null() {
    needs can_preload
    { cat "$root/bench/diagnosis/allocators/explicit_macros.c" && echo 'const char mm_course[] = "lab";'; } |
        sed 's/^    size_t size = SIZE_AT(HDR(bp));$/if (!bp) return mm_malloc(request); &/' |
        sed '/^void mm_free/,/^}/s/if (!bp) return mm_malloc(request);//; /^static char .coalesce/,/^}/s/if (!bp) return mm_malloc(request);//' >mm.c
    run 1 mm.c
    matches out '^ERROR.*mm_free'
    says out free-null.rep
    matches out '^  1\. mm.c:[0-9]+ in mm_free'
    sed '/^void mm_free/,/^}/s/^{/{ if (!bp) return;/' mm.c >mended.c
    run 0 mended.c -v
    lacks out free-null
}
slow check the_lab_checks_a_free_of_null

every_change_is_seen() {
    enter changes
    mkdir sub
    echo '#define RESULT 0' >sub/result.h
    sed 's/^    return 0;/#include "sub\/result.h"\n    return RESULT;/' "$SAMPLE" >mm.c
    run 0 mm.c -c "$SHORT"
    build_driver_around mm.c
    echo '#define RESULT -1' >sub/result.h
    touch -t 200001010000 sub/result.h
    run 1 mm.c --brief -c "$SHORT"
    drive 0 -c "$SHORT"
    says err 'WARNING: sub/result.h has changed since this driver was built'
    echo '#error a new header' >memlib.h
    run 1 mm.c
}
check every_change_is_seen

a_file_saved_during_the_build_is_built_again() {
    enter saved
    cat >saving-cc <<END
#!/bin/sh
$CC "\$@" || exit
case "\$*" in *' -c '*' -x c mm.c '*) sed 's/^    return 0;/    return -1;/' "$SAMPLE" >mm.c ;; esac
END
    chmod +x saving-cc
    CC=$PWD/saving-cc run 1 mm.c --brief -c "$SHORT"
    says out 'mm_init failed'
}
slow check a_file_saved_during_the_build_is_built_again

the_handout_is_the_authority() {
    enter handout
    mkdir mine
    cp "$SHORT" mine/one.rep
    cp "$SHORT" mine/two.rep
    cp "$SHORT" mine/unlisted.rep
    cat >config.h <<'END'
#define TRACEDIR "./mine/"
#define SECOND "two.rep"
#define DEFAULT_TRACEFILES \
    "one.rep", /* "old.rep", */ \
    SECOND
// #define MAX_HEAP 1
#define MAX_HEAP (3 * (size_t)(1UL << 20)) /* 3 MB */
#define UTIL_WEIGHT .80
#define AVG_LIBC_THRUPUT 1.5E3
#define ALIGNMENT 4
__attribute__((constructor)) static void never(void) { __builtin_trap(); }
END
    run 0 mm.c
    says out '2002 edition (detected), alignment 4, heap limit 3 MiB'
    says out 'Rules: from config.h: 80 points for utilization, 20 for 0-1.5 Kops'
    says out 'Traces: the 2 that the handout lists, in mine'
    lacks out "not the course's"
    matches out 'Perf index = 46 \(util\) \+ 20 \(thru\)'
    cd ..
    run 0 handout/mm.c --course 2013
    says out '2013 edition (chosen), alignment 8, heap limit 100 MiB'
    says out "the index is not the course's"
    COURSE=2013 run 0 handout/mm.c -c "$SHORT"
    says out '2013 edition (chosen)'
    rm handout/mine/two.rep
    sed 's/^#define MAX_HEAP.*/#define MAX_HEAP limit()/' handout/config.h >config && mv config handout/config.h
    run 0 handout/mm.c --max-heap 30K
    says out 'handout/config.h:7: MAX_HEAP is not a number that can be used'
    says out 'since handout/mine/ lacks two.rep'
    says out "the index is not the course's: these are our traces"
}
check the_handout_is_the_authority

helpers_are_found_or_named() {
    enter helpers
    sed 's/^    return 0;/    return first();/' "$SAMPLE" >mm.c
    run 1 mm.c
    equal "$(grep -v ^Compiling err)" 'mm.c uses first, which no file defines; if another .c file does, name that one too.'
    echo 'int shared; int second(void); int first(void) { return second() + shared; }' >list.c
    echo 'int shared; int second(void) { return shared; }' >tree.c
    echo 'int first(void) { return -1; } int main(void) { return 0; }' >a_test.c
    run 0 mm.c -c "$SHORT"
    says out 'Build: with list.c, tree.c'
    mkdir ../elsewhere
    mv list.c tree.c ../elsewhere
    run 0 mm.c ../elsewhere/list.c ../elsewhere/tree.c -c "$SHORT"
}
check helpers_are_found_or_named

# saved_as NAME COMMAND...: the command turns the sample into what an editor saved.
saved_as() {
    enter "$1"
    shift
    echo '#define RESULT 0' | "$@" >result.h
    { echo '#include "result.h"' && sed 's/^    return 0;/    return RESULT;/' "$SAMPLE"; } | "$@" >mm.c
    cp mm.c before
    run 0 mm.c -c "$SHORT"
    cmp mm.c before
}
with_ctrl_z() { sed 's/$/\r/' && printf '\032'; }
with_spaces() { LC_ALL=C sed "s/^    /$(printf "%b" "$1")/"; }
check saved_as dos with_ctrl_z
slow check saved_as utf8 with_spaces '\0302\0240\0343\0200\0200'
slow check saved_as latin1 with_spaces '\0240\0240'
check saved_as utf16 needs iconv -t UTF-16
slow check saved_as utf16be needs iconv -t UTF-16BE

# fails_with SOURCE LAST_LINE
fails_with() {
    echo "$1" >bad.c
    run 1 bad.c
    tail -n 1 err >last
    says last "$2"
    lacks err 'driver/|facts\.c'
}
check fails_with 'int mm_init(void) { oops; }' 'bad.c does not compile'
check fails_with 'int mm_init(void) { return 0; }' 'bad.c does not define mm_malloc or mm_free'

an_unknown_interface_is_told_the_names() {
    fails_with 'void *take(int size) { return 0; }' 'bad.c defines none of them'
    says err 'mm_init, mm_malloc, mm_free'
    says err 'uinit, umalloc, ufree'
}
check an_unknown_interface_is_told_the_names

the_other_compiler_is_tried() {
    needs is_plain_build
    needs have clang
    needs cc_is_gcc
    enter compilers
    printf '#ifndef __clang__\n#error only clang\n#endif\n' >>mm.c
    (unset CC && build_driver variant implicit)
    CC=gcc exits 1 ./mdriver mm.c
    unset CC
    drive 0 mm.c -c "$SHORT"
    matches out '^Build: built with clang, since gcc rejects it: mm.c:[0-9:]+ error: .*only clang'
    link_path_without clang
    echo >>mm.c
    PATH=$PWD/bin drive 1 mm.c
    says err 'need clang, which is not installed'
}
slow check the_other_compiler_is_tried

the_word_size_comes_from_the_makefile() {
    needs is_64_bit
    needs can_preload
    needs can_run_32_bit
    enter narrow
    sed 's/^    return bp;/    return (void *)(size_t)(unsigned)(size_t)bp;/' "$root/bench/diagnosis/allocators/explicit_macros.c" >mm.c
    run 1 mm.c -c "$SHORT"
    says out 'The file fails only at 64 bits'
    # shellcheck disable=SC1003,SC2016 # for make
    printf '%s\n' 'RAN := $(shell touch ran)' '# CFLAGS = -m64' 'ARCH = -m32' 'CFLAGS = -Wall \' ' $(ARCH) -O1' >Makefile
    run 0 mm.c -c "$SHORT"
    says out 'Build: 32 bits, as Makefile says'
    says out 'Build: -O1, as Makefile says'
    [ ! -e ran ]
    run 1 mm.c --bits 64 --brief -c "$SHORT"
    if can_debug; then
        exits 0 gdb -batch -ex 'break mm_init' -ex run -ex kill --args "$MDRIVER" mm.c -c "$SHORT"
        matches out '^Breakpoint 1, mm_init .* at mm.c:'
    fi
    write_broken broken.c
    run 1 broken.c -c coalesce.rep
    lacks out 'fails only at|--bits 64'
}
slow check the_word_size_comes_from_the_makefile
