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
