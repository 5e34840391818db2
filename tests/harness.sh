# shellcheck shell=sh disable=SC2086 # flags are lists of words
# What the suites share. Each runs in an empty folder, with $root, $LIBRARY, $CC and $LAB_CFLAGS set.
set -u
: "${root:?}"
# shellcheck disable=SC2034 # for the suites
SHORT=$root/traces/short1-bal.rep

have() {
    command -v "$1" >/dev/null 2>&1
}

skip() {
    echo "skip $*"
}

# check FUNCTION [ARGUMENT]...: one test, which fails at the first command in it that does.
check() {
    rm -f out err
    (
        set -e
        "$@"
    ) >check.log 2>&1
    # shellcheck disable=SC2181 # as the condition of an if, the subshell would ignore set -e
    if [ $? = 0 ]; then
        printf 'ok %s\n' "$*" | head -n 1
    else
        printf 'FAIL %s\n' "$*"
        for file in check.log out err; do
            [ ! -f $file ] || tail -n 14 $file | cut -c 1-200 | sed "s/^/    $file: /"
        done
    fi
}

fail() {
    echo "$*"
    exit 1
}

# Runs a program that $CC built.
launch() {
    ${EMULATOR:-} "$@"
}

# exits STATUS COMMAND...: runs it into the files out and err.
exits() {
    wanted=$1 found=0
    shift
    "$@" >out 2>err || found=$?
    [ "$found" = "$wanted" ] || fail "exit status $found, not $wanted: $*"
}

# drive STATUS ARGUMENT...
drive() {
    status=$1
    shift
    exits "$status" launch ./mdriver "$@"
}

says() {
    grep -qF -- "$2" "$1" || fail "$1 does not say: $2"
}

matches() {
    grep -qE -- "$2" "$1" || fail "$1 does not match: $2"
}

lacks() {
    if grep -qE -- "$2" "$1"; then fail "$1 should not match: $2"; fi
}

equal() {
    [ "$1" = "$2" ] || fail "found '$1', wanted '$2'"
}

# The first value of a key in the JSON in out.
json() {
    grep "\"$1\": " out | head -n 1 | sed "s/.*\"$1\": //; s/^\(\[[^]]*\]\).*/\1/; s/^\([^[][^,}]*\).*/\1/" | tr -d '"'
}

is_json() {
    if have perl && perl -MJSON::PP -e 1 2>/dev/null; then
        perl -MJSON::PP -0777 -ne 'decode_json($_)' out
    else
        equal "$(head -n 1 out)$(tail -n 1 out)" '{}'
    fi
}

# build_driver variant NAME, or build_driver file PATH: makes ./mdriver.
build_driver() {
    sh "$root/scripts/build/mdriver" "$LIBRARY" mdriver "$@"
}

# The same for student-style code, which is full of what sanitizers object to.
build_driver_around() {
    case $LAB_CFLAGS in
    *sanitize*)
        env LDFLAGS="$LAB_CFLAGS ${LDFLAGS:-}" LAB_CFLAGS="$LAB_CFLAGS -fno-sanitize=all" \
            sh "$root/scripts/build/mdriver" "$LIBRARY" mdriver file "$1"
        ;;
    *) build_driver file "$1" ;;
    esac
}

build_faulty() {
    printf '#define FAULT %s\n#include "%s"\n' "$1" "$root/tests/allocators/faulty.c" >"$1.c"
    build_driver_around "$1.c"
}

# compile PROGRAM ARGUMENT...: builds tests/programs/PROGRAM.c as ./PROGRAM.
compile() {
    name=$1
    shift
    rm -f "$name"
    $CC -std=c11 -D_DEFAULT_SOURCE -g $LAB_CFLAGS ${LDFLAGS:-} -I"$root" "$root/tests/programs/$name.c" "$@" -o "$name"
}

# relay LABEL COMMAND...: runs a C test program, and labels its tests.
relay() {
    label=$1
    shift
    "$@" >relay.log 2>&1 || grep -q '^FAIL ' relay.log || echo "FAIL it did not run to its end" >>relay.log
    sed "s/^ok /&$label: /; s/^FAIL /&$label: /" relay.log
}

# make, with the compiler and flags under test.
lab_make() {
    ${MAKE:-make} -s CC="$CC" CFLAGS="$LAB_CFLAGS" "$@"
}

# Copies the lab to a folder, with the objects that are built already.
copy_lab() {
    mkdir -p "$1/build/objects"
    (cd "$root" && tar -cf - ./*.[ch] Makefile LICENSE README.md .c* .git[ai]* .shellcheckrc bench classroom courses docs \
        driver preload record scripts tests traces variants) | (cd "$1" && tar -xf -)
    objects=$(dirname "$LIBRARY")
    case $objects in "$root"/build/objects/*) cp -Rp "$objects" "$1/build/objects" ;; esac
    grep -q MM_VARIANT_SOURCE "$1/mm.c" || echo '#include MM_VARIANT_SOURCE' >"$1/mm.c"
}

is_64_bit() {
    echo __SIZEOF_POINTER__ | $CC $LAB_CFLAGS -E -P - | grep -q 8
}

# Sets $EMULATOR_32 to what runs such programs, if they need anything.
can_run_32_bit() {
    printf '#include <errno.h>\nint main(void) { return errno * 0; }\n' >probe.c
    $CC $LAB_CFLAGS -m32 probe.c -o probe 2>/dev/null || return
    for EMULATOR_32 in '' qemu-i386; do
        $EMULATOR_32 ./probe 2>/dev/null && return
    done
    return 1
}

# The system's binutils only know the system's own kinds of program.
can_read_own_programs() {
    case $CC in *--target=*) return 1 ;; esac
}

can_debug() {
    have gdb && [ -z "${EMULATOR:-}" ] && gdb -batch -ex run true 2>&1 | grep -q 'exited normally'
}

# Makes a folder bin for PATH, with every command but those whose names start like this.
link_path_without() {
    mkdir bin
    for folder in $(echo "$PATH" | tr : ' '); do
        ln -s "$folder"/* bin 2>/dev/null || :
    done
    rm -f bin/"$1"*
}

# A library can only be preloaded into the system's programs if it is built as they are.
can_preload() {
    case $CC$LAB_CFLAGS in *sanitize* | *-m32* | *musl*) return 1 ;; esac
    [ "$(uname -s)" = Linux ] && [ -z "${EMULATOR:-}" ] && getconf GNU_LIBC_VERSION >/dev/null 2>&1
}

# Makes ./forks, with its library.
build_forks() {
    compile forks -DAS_LIBRARY -fno-builtin -shared -fPIC -pthread && mv forks libforks.so
    compile forks -fno-builtin -pthread "$PWD/libforks.so"
}
