# shellcheck shell=sh disable=SC2016 # a $ in single quotes is for another shell, or for gdb
# The way of a build: its key, its manifest, its flags, and what a debugger gets.
. "${root:?}/tests/harness.sh"
SAMPLE=$root/tests/allocators/sample2002.c

setup() {
    build_driver variant implicit
    cp "$SAMPLE" mm.c
}

a_cached_run_starts_nothing_but_the_driver() {
    needs is_native
    needs is_unsanitized
    needs strace -f -o calls true
    drive 0 mm.c -c "$SHORT"
    exits 0 strace -f -e trace=execve -o calls ./mdriver mm.c -c "$SHORT"
    equal "$(grep -c 'execve(' calls)" 2
    lacks out debugger
}
check a_cached_run_starts_nothing_but_the_driver

another_compiler_of_the_same_name_rebuilds() {
    mkdir bin
    sed 's/^    return 0;/    return RESULT;/' "$SAMPLE" >mm.c
    printf '#!/bin/sh\nfor word; do [ "$word" != mm.c ] || set -- -DRESULT=%s "$@"; done\nexec %s "$@"\n' 0 "$CC" >first
    sed s/=0/=-1/ first >second
    chmod +x first second
    export PATH="$PWD/bin:$PATH" CC=my-cc
    ln -s ../first bin/my-cc
    drive 0 mm.c -c "$SHORT"
    ln -sf ../second bin/my-cc
    drive 1 mm.c --brief -c "$SHORT"
    says out 'mm_init failed'
}
check another_compiler_of_the_same_name_rebuilds

make_follows_cc_from_gcc_to_clang() {
    needs is_plain_build
    needs have gcc
    needs have clang
    mkdir bin
    for compiler in gcc clang; do
        ln -sf "$(command -v $compiler)" bin/cc
        PATH=$PWD/bin:$PATH lab_make -C "$root" MDRIVER="$PWD/$compiler" VARIANT=implicit
    done
    lacks gcc 'clang version'
    lacks clang 'GNU C11'
    says clang 'clang version'
}
slow check make_follows_cc_from_gcc_to_clang

a_damaged_entry_is_built_again() {
    export MALLOCLAB_CACHE="$PWD/cache"
    drive 0 mm.c -c "$SHORT"
    manifest=$(echo cache/*/manifest)
    sed '1s/[0-9]*$/999/' "$manifest" >later
    mv later "$manifest"
    drive 0 mm.c -c "$SHORT"
    says err Compiling
    rm cache/*/mdriver
    mkdir cache/0123456789abcdef cache/mine
    touch cache/0123456789abcdef/lock cache/mine/lock
    touch -t 200001010000 cache/0123456789abcdef cache/mine
    drive 0 mm.c -c "$SHORT"
    says err Compiling
    absent cache/0123456789abcdef
    [ -e cache/mine/lock ]
    # On macOS the debug information stays in the object.
    filled cache/*/mm.o
}
slow check a_damaged_entry_is_built_again

# damage_is_repaired FILES COMMAND: the command spoils each file, whose date stays the same.
damage_is_repaired() {
    needs is_native
    copy_lab lab
    own_libraries lab
    export MALLOCLAB_CACHE="$PWD/cache"
    lab_make -C lab VARIANT=implicit
    exits 0 lab/mdriver mm.c -c "$SHORT"
    # shellcheck disable=SC2086 # a pattern
    for file in $1; do
        cp -p "$file" whole
        $2 <whole >"$file"
        touch -r whole "$file"
    done
    [ "$1" = 'cache/*/mdriver' ] || echo '/* edited */' >>mm.c
    lab_make -C lab VARIANT=explicit
    exits 0 lab/mdriver mm.c -c "$SHORT"
    says out 'correct on 1 trace'
    exits 0 lab/mdriver -c "$SHORT"
    says out 'Allocator: explicit'
}
check damage_is_repaired 'cache/*/mdriver' true
slow check damage_is_repaired 'cache/*/mdriver' 'tr a b'
slow check damage_is_repaired 'lab/build/libraries/*/*.[ao]' 'head -c 3000'
slow check damage_is_repaired lab/build/builder true

# Makes mm_init return RESULT, which those lines must define.
result_comes_from() {
    { printf '%s\n' "$@" && sed 's/^    return 0;/    return RESULT;/' "$SAMPLE"; } >mm.c
}

# result FILE VALUE
result() {
    mkdir -p "$(dirname "$1")"
    echo "#define RESULT $2" >"$1"
}

# is_noticed COMMAND...: the file passes before it, and fails after it.
is_noticed() {
    drive 0 mm.c -c "$SHORT"
    "$@"
    drive 1 mm.c --brief -c "$SHORT"
    says out 'mm_init failed'
}

a_header_under_a_condition_counts() {
    result parts/a.h 0
    result parts/b.h 0
    result_comes_from '#if MM_ALIGNMENT == 8' '#include "parts/a.h"' '#else' '#include "parts/b.h"' '#endif'
    is_noticed result parts/a.h -1
}
check a_header_under_a_condition_counts

a_header_for_the_other_compiler_counts() {
    needs is_plain_build
    needs cc_is_gcc
    needs have clang
    unset CC
    build_driver variant implicit
    result parts/a.h 0
    result_comes_from '#ifdef __clang__' '#include "parts/a.h"' '#endif'
    is_noticed result parts/a.h -1
    says out 'built with clang'
}
slow check a_header_for_the_other_compiler_counts

# a_header_elsewhere_counts SETTING
a_header_elsewhere_counts() {
    result far/a.h 0
    result_comes_from '#include <a.h>'
    export "${1?}"
    is_noticed result far/a.h -1
}
check a_header_elsewhere_counts "CFLAGS=$FLAGS -isystem far"
check a_header_elsewhere_counts C_INCLUDE_PATH=far

a_new_header_that_shadows_counts() {
    mkdir parts
    echo '#include "b.h"' >parts/a.h
    result b.h 0
    result_comes_from '#include "parts/a.h"'
    is_noticed result parts/b.h -1
}
check a_new_header_that_shadows_counts

another_search_path_counts() {
    result one/a.h 0
    result two/a.h -1
    result_comes_from '#include <a.h>'
    export CPATH=one
    is_noticed export CPATH=two
}
check another_search_path_counts

a_file_of_flags_counts() {
    result_comes_from
    echo -DRESULT=0 >flags
    export CFLAGS="$FLAGS @flags"
    is_noticed sh -c 'echo -DRESULT=-1 >flags'
}
check a_file_of_flags_counts

# make_object VALUE
make_object() {
    # shellcheck disable=SC2086 # a list of flags
    echo "int result(void) { return $1; }" | $CC $FLAGS -x c -c - -o result.o
}

an_object_in_the_flags_counts() {
    result_comes_from 'int result(void);' '#define RESULT result()'
    make_object 0
    export LDFLAGS="${LDFLAGS:-} result.o"
    is_noticed make_object -1
}
check an_object_in_the_flags_counts

the_makefiles_standard_and_includes_count() {
    result_comes_from '#define RESULT (__STDC_VERSION__ == 199901L ? 0 : -1)'
    echo 'include flags.mk' >Makefile
    echo 'CFLAGS = -std=gnu99' >flags.mk
    is_noticed sh -c 'echo "CFLAGS = -std=gnu11" >flags.mk'
}
check the_makefiles_standard_and_includes_count

the_makefiles_processor_counts() {
    needs is_plain_build
    needs [ "$(uname -m)" = x86_64 ]
    result_comes_from '#ifdef __SSE4_2__' '#define RESULT 0' '#else' '#define RESULT -1' '#endif'
    echo 'CFLAGS = -march=nehalem' >Makefile
    is_noticed sh -c 'echo "CFLAGS = -march=no-such-processor" >Makefile'
    says out 'does not compile with -std=gnu11 -march=no-such-processor'
}
check the_makefiles_processor_counts

a_file_in_c23_compiles() {
    result_comes_from "[[maybe_unused]] static int limit(void) { return 1'000; }" "#define RESULT (limit() - 1'000)"
    # shellcheck disable=SC2086 # a list of flags
    needs $CC $FLAGS -std=gnu2x -fsyntax-only -w -DMM_INTERFACE -DMM_PROTOTYPES= -I"$root" -I"$root/courses/2002/include" \
        -I"$root/courses/shared/include" mm.c
    drive 0 mm.c -c "$SHORT"
    says out '-std=gnu2x, since'
    echo 'int broken(void) { return missing; }' >>mm.c
    drive 1 mm.c -c "$SHORT"
    matches err '^First error: .*missing'
}
check a_file_in_c23_compiles

# Makes a lab that has nothing compiled, with a cc that lists in the file "compiled" what it is given.
start_afresh() {
    needs is_plain_build
    copy_lab lab
    rm -r lab/build
    mkdir bin
    printf '#!/bin/sh\ncase " $* " in *" -c "*) echo "$*" >>"%s" ;; esac\nexec %s "$@"\n' "$PWD/compiled" "$(command -v cc)" >bin/cc
    chmod +x bin/cc
    export PATH="$PWD/bin:$PATH" MALLOCLAB_CACHE="$PWD/cache"
}

only_what_is_needed_is_compiled() {
    start_afresh
    lab_make -C lab VARIANT=implicit
    exits 0 lab/mdriver -V -f "$SHORT"
    lacks compiled inspect/
    equal "$(grep -c 'build/plan\.c' compiled)" 1

    : >compiled
    sed 's/UTIL_POINTS 60/UTIL_POINTS 70/' "$root/config.h" >lab/config.h
    lab_make -C lab VARIANT=implicit
    exits 0 lab/mdriver -f "$SHORT"
    says out '70 points for utilization'
    equal "$(grep -oE '[a-z]*\.c( |"|$)' compiled | tr -d ' "' | sort -u | tr '\n' ' ')" 'bindings.c course.c implicit.c memlib.c mm.c options.c '
}
slow check only_what_is_needed_is_compiled

# The first trace passes, so the driver has printed some lines before it needs more of itself.
a_variant_that_fails_gets_its_report() {
    start_afresh
    { echo '#define mm_free sound_free' && cat "$root/variants/implicit.c" && echo '#undef mm_free' &&
        echo 'void mm_free(void *block) { if (block) sound_free(block); else *(volatile int *)block = 0; }'; } >lab/variants/implicit.c
    lab_make -C lab VARIANT=implicit
    set -- -V -c "$SHORT" -c "$root/traces/checks/free-null.rep"
    exits 1 lab/mdriver "$@"
    says err "Compiling the driver's part for reports"
    says out suspects
    mv out first
    exits 1 lab/mdriver "$@"
    cmp first out
    equal "$(grep -cE '^(Allocator:|Running) ' out)" 3
}
slow check a_variant_that_fails_gets_its_report

two_runs_at_once_share_one_build() {
    launch ./mdriver mm.c -c "$SHORT" >first 2>&1 &
    drive 0 mm.c -c "$SHORT"
    wait $!
    equal "$(cat first err | grep -c Compiling)" 1
}
slow check two_runs_at_once_share_one_build

flags_for_the_file_leave_the_driver_alone() {
    sed 's/^    return 0;/    return RESULT;/; s/^inline //' "$SAMPLE" >mm.c
    CFLAGS="$FLAGS -std=gnu89 -Werror=declaration-after-statement -Wno-error -DRESULT=0 -Dmain=other -Dwords=1 -fshort-enums -flto" \
        drive 0 mm.c -c "$SHORT"
    lacks err 'Compiling the driver'
    CFLAGS=-fno-such-flag drive 2 mm.c
    says err 'cannot build a C program'
}
check flags_for_the_file_leave_the_driver_alone

# inline_functions_are_watched TEXT
inline_functions_are_watched() {
    needs have addr2line
    echo "$1" >>mm.c
    drive 0 mm.c --steps -c "$SHORT"
    says out 'stores:'
}
check inline_functions_are_watched '/* not extern inline */ const char *words = "extern inline";'
slow check inline_functions_are_watched 'extern inline int one(void) { return 1; } int two(void) { return one() + 1; }'

a_comment_decides_nothing() {
    sed '/^team_t/d; s/^    return 0;/    return help();/' "$SAMPLE" >mm.c
    printf '/*\n#define malloc mm_malloc\n*/\n' >>mm.c
    printf '/* For mm_init(void)\n */\nint help(void) { return 0; }\n' >help.c
    printf '/* Unlike MALLOCLAB_VERSION */\n#define MAX_HEAP 4096\n' >config.h
    drive 0 mm.c -c "$SHORT"
    says out '2002 edition (detected), alignment 8, heap limit 4 KiB'
}
check a_comment_decides_nothing

# a_breakpoint_is_hit DRIVER_ARGUMENT...
a_breakpoint_is_hit() {
    needs can_debug
    needs is_unsanitized
    [ $# = 1 ] || build_driver file mm.c
    exits 0 gdb -batch -ex 'break mm_malloc' -ex run -ex next -ex 'print rank' -ex 'print CLASSES' -ex kill \
        --args ./mdriver "$@" -f "$SHORT"
    matches out '^Breakpoint 1, mm_malloc \(size=200\) at .*mm.c:'
    equal "$(grep '^\$' out | tr '\n' ' ')" '$1 = 8 $2 = 32 '
    says out 'for the debugger'
}
check a_breakpoint_is_hit mm.c
slow check a_breakpoint_is_hit
