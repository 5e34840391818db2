# shellcheck shell=sh disable=SC2086 # flags are lists of words
# What the suites share. tests/run sets $root, $LIBRARY, $CC and $FLAGS.
set -u
: "${root:?}" "${FLAGS:?}"
# shellcheck disable=SC2034 # for the suites
SHORT=$root/traces/short1-bal.rep
SKIPPED=77 test_number=0 is_slow='' c_source=''

have() {
    command -v "$1" >/dev/null 2>&1
}

# A suite may define this again. It runs before each test, in the test's folder.
setup() {
    :
}

is_wanted() {
    ONLY_TEST=''
    case "$* " in "$TEST "*) return 0 ;; esac
    [ -n "$TEST" ] || { [ -n "$WITH_SLOW" ] || [ -z "$is_slow" ]; return; }
    ONLY_TEST=$TEST
    [ -n "$c_source" ] && grep -qF "RUN($TEST)" "$root/tests/$c_source.c"
}

show_evidence() {
    for file in out err; do
        [ ! -f $file ] || tail -n 14 $file | sed "s/^/$file: /"
    done
}

# check FUNCTION [ARGUMENT]...: one test, in an empty folder. It fails at the first command that does.
check() {
    test_number=$((test_number + 1)) test_folder=$PWD/$test_number
    if ! is_wanted "$@" || ! mkdir "$test_folder" 2>/dev/null; then return 0; fi
    label=$SUITE:\ $(printf '%s\n' "$*" | head -n 1)
    (
        trap '[ $? = 0 ] || show_evidence' EXIT
        set -e
        cd "$test_folder"
        setup
        "$@"
    ) 3>&1 >"$test_folder.log" 2>&1
    result=$?
    if [ $result = 0 ] && [ ! -e "$test_folder.failed" ]; then
        [ -n "$c_source" ] || printf 'ok %s\n' "$label"
    elif [ $result = $SKIPPED ]; then
        printf 'skip %s: %s\n' "$label" "$(grep '^it needs' "$test_folder.log")"
    else
        printf 'FAIL %s\n%s\n' "$label" "$(tail -n 42 "$test_folder.log" | cut -c 1-200 | sed 's/^/    /')"
    fi
    rm -rf "${test_folder:?}"/*
}

# check_c SOURCE FUNCTION [ARGUMENT]...: the same for a function that relays tests/SOURCE.c.
check_c() {
    c_source=$1
    shift
    check "$@"
    c_source=''
}

# slow check ...: for `make test-all` only, unless it is asked for by name.
slow() {
    is_slow=yes
    "$@"
    is_slow=''
}

# needs COMMAND...: skips the test unless that succeeds.
needs() {
    "$@" || { echo "it needs: $*" && exit $SKIPPED; }
}

# It leaves a mark, since the exit alone would be lost inside $(...) or a pipeline.
fail() {
    echo "$*" >&2
    : >"$test_folder.failed"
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
    grep -qE -- "$2" "$1" || { [ $? = 1 ] && return; } || fail "$1 cannot be searched for: $2"
    fail "$1 should not match: $2"
}

equal() {
    [ "$1" = "$2" ] || fail "found '$1', wanted '$2'"
}

# Each of the files is there, and not empty.
filled() {
    for file; do [ -s "$file" ] || fail "$file is missing or empty"; done
}

absent() {
    for file; do [ ! -e "$file" ] || fail "$file should not be there"; done
}

# The first value of a key in the JSON in out.
json() {
    says out "\"$1\": "
    grep "\"$1\": " out | head -n 1 | sed "s/.*\"$1\": //; s/^\(\[[^]]*\]\).*/\1/; s/^\([^[][^,}]*\).*/\1/" | tr -d '"'
}

is_json() {
    if have perl && perl -MJSON::PP -e 1 2>/dev/null; then
        perl -MJSON::PP -0777 -ne 'decode_json($_)' out
    else
        equal "$(head -n 1 out)$(tail -n 1 out)" '{}'
    fi
}

builder() {
    "$LAB_BUILDER" "$root" "$@"
}

# build OUTPUT SETTING...: tests that ask for the same get it from the cache.
build() {
    output=$1
    shift
    usual=$FLAGS
    [ -n "$WITH_SLOW$is_slow" ] || ! is_plain_build || usual="$usual -include '$root/tests/data/one_width.h'"
    builder copy="$output" USUAL_CFLAGS="$usual" RUNS_UNAIDED=yes "$@" >/dev/null
}

# build_driver variant NAME, or build_driver file PATH, and then any settings: makes ./mdriver.
build_driver() {
    if [ "$1" = variant ]; then what=VARIANT=$2; else what=MM=$2; fi
    shift 2
    case $what in
    MM=/*) (here=$PWD && cd "$root" && build "$here/mdriver" "$what" "$@") ;;
    *) build mdriver "$what" "$@" ;;
    esac
}

# The same for student-style code, which is full of what sanitizers object to.
build_driver_around() {
    if is_unsanitized; then build_driver file "$@"; else build_driver file "$@" USUAL_CFLAGS="$FLAGS -fno-sanitize=all"; fi
}

choose_fault() {
    FAULT_NUMBER=$(awk -v name="$1," '/^enum fault/ { start = NR } $0 == "    " name { print NR - start - 1 }' \
        "$root/tests/allocators/faulty.c")
    [ -n "$FAULT_NUMBER" ] || fail "faulty.c has no $1"
    export FAULT_NUMBER
}

# All the faults share one build, which looks at the environment.
build_faulty() {
    choose_fault "$1"
    build_driver_around "$root/tests/allocators/faulty.c"
}

# compile SOURCE ARGUMENT...: builds tests/SOURCE.c, or tests/programs/SOURCE.c, in this folder.
compile() {
    case $1 in */*) source=$1 ;; *) source=programs/$1 ;; esac
    shift
    $CC -std=c11 -D_DEFAULT_SOURCE $FLAGS ${LDFLAGS:-} -I"$root" "$root/tests/$source.c" "$@" -o "${source##*/}"
}

# relay COMMAND...: runs a C test program, each of whose tests counts as one.
relay() {
    exits 0 env ONLY_TEST="$ONLY_TEST" ${EMULATOR:-} "$@"
    [ -n "$ONLY_TEST" ] || matches out '^ok '
    LABEL=$label awk '/^ok / { print "ok", ENVIRON["LABEL"] ":", $2 }' out >&3
}

# make, with the compiler and flags under test.
lab_make() {
    ${MAKE:-make} -s CC="$CC" CFLAGS="$FLAGS" "$@"
}

# Copies the lab to a folder, with the builder and the libraries that are built already.
copy_lab() {
    mkdir -p "$1"
    (cd "$root" && tar -cf - ./*.[ch] ./*.md Makefile LICENSE .c* .git[ai]* .shellcheckrc bench classroom courses docs \
        driver inspect launch preload record scripts tests traces variants build/builder build/objects build/libraries) | (cd "$1" && tar -xf -)
}

# For a copy whose driver is to be changed, or damaged: it no longer shares the libraries of the others.
own_libraries() {
    rm "$1/build/libraries"
    mkdir "$1/build/libraries"
    cp -R "$(dirname "$LIBRARY")" "$1/build/libraries"
}

is_plain_build() {
    [ "$CC $FLAGS" = 'cc -O2' ]
}

is_native() {
    [ -z "${EMULATOR:-}" ]
}

is_unsanitized() {
    [ "${FLAGS#*sanitize}" = "$FLAGS" ]
}

cc_is_gcc() {
    ! cc --version | grep -q clang
}

is_64_bit() {
    echo __SIZEOF_POINTER__ | $CC $FLAGS -E -P - | grep -q 8
}

# Sets $EMULATOR_32 to what runs such programs, if they need anything.
can_run_32_bit() {
    printf '#include <errno.h>\nint main(void) { return errno * 0; }\n' >probe.c
    $CC $FLAGS -m32 probe.c -o probe 2>/dev/null || return
    for EMULATOR_32 in '' qemu-i386; do
        $EMULATOR_32 ./probe 2>/dev/null && return
    done
    return 1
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
    case $CC$FLAGS in *sanitize* | *-m32* | *musl*) return 1 ;; esac
    [ "$(uname -s)" = Linux ] && [ -z "${EMULATOR:-}" ] && getconf GNU_LIBC_VERSION >/dev/null 2>&1
}

# Makes ./forks, with its library.
build_forks() {
    compile forks -DAS_LIBRARY -fno-builtin -shared -fPIC -pthread
    mv forks libforks.so
    compile forks -fno-builtin -pthread "$PWD/libforks.so"
}
