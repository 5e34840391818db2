# shellcheck shell=sh disable=SC2086,SC2154,SC2034 # flags are word lists; variables are shared
# For builds outside make: the user's cache, the word size, and a driver library to match.

key() {
    cksum | tr ' ' -
}

# Sets $cache. Programs are run from there, so a folder in a shared place must be the user's alone.
open_cache() {
    cache=${MALLOCLAB_CACHE:-${XDG_CACHE_HOME:-${HOME:-/dev/null}/.cache}/malloclab}
    case $cache in /*) ;; *) cache=$PWD/$cache ;; esac
    mkdir -p "$cache" 2>/dev/null && [ -w "$cache" ] && return
    cache=${TMPDIR:-/tmp}/malloclab-cache-$(id -u)
    mkdir -m 700 "$cache" 2>/dev/null
    [ -n "$(find "$cache" -prune -type d -user "$(id -u)" -perm 700 2>/dev/null)" ] ||
        die "there is no folder to build in; name one in MALLOCLAB_CACHE"
}

forget_old_entries() {
    (cd "$cache" && find . ! -name . -prune -type d -name '[0-9]*-[0-9]*' -mtime +30 -exec sh -c \
        'for old; do [ ! -f "$old/stamp" ] || rm -rf "$old"; done' sh {} +)
}

# What the user has not set is as it was for the driver that asks.
choose_toolchain() {
    CC=${CC:-${LAB_OWN_CC:-}} LDFLAGS=${LDFLAGS:-${LAB_OWN_LDFLAGS:-}}
    LAB_CFLAGS=${CFLAGS:-${LAB_OWN_CFLAGS:--O2}} LAB_NOTES='' LAB_FILE_CFLAGS=''
    export CC LDFLAGS LAB_CFLAGS LAB_NOTES LAB_FILE_CFLAGS
}

add_opening_note() {
    LAB_NOTES=$LAB_NOTES$1$NEWLINE
}

# Builds a small program with these flags and sets $emulator to what runs it. $obstacle says why not.
can_run() {
    emulator=${EMULATOR:-}
    probe=$cache/probe-$(printf '%s\n' "$CC" "$1" "$LDFLAGS" | key)
    if [ ! -f "$probe/probe" ]; then
        mkdir -p "$probe"
        obstacle="it needs an x86 machine and the 32-bit C library (gcc-multilib on Debian and Ubuntu)"
        LAB_CFLAGS=$1 sh "$root/scripts/build/check-compiler" "$probe" 2>/dev/null || return
    fi
    $emulator "$probe/probe" 2>/dev/null && return
    obstacle="this system does not run such programs, and AddressSanitizer hangs under qemu-user"
    case $1 in *-fsanitize=*address*) return 1 ;; esac
    emulator=qemu-i386 obstacle="this system does not run such programs, unless qemu-user is installed"
    $emulator "$probe/probe" 2>/dev/null
}

# Changes $LAB_CFLAGS to that word size, if programs of it can be built and run.
switch_to_bits() {
    flags=$(printf '%s\n' $LAB_CFLAGS | grep -vx -e -m32 -e -m64 | tr '\n' ' ')
    [ "$1" = 64 ] || flags="$flags-m32"
    case "$1: $LAB_CFLAGS " in
    32:*" -m32 "*) flags=$LAB_CFLAGS ;;
    64:*" -m32 "* | 32:*) ;;
    *) return 0 ;;
    esac
    can_run "$flags" || { emulator=${EMULATOR:-} && return 1; }
    LAB_CFLAGS=$flags
    [ "$emulator" = "${EMULATOR:-}" ] || add_opening_note "run by $emulator, since this system has no 32-bit mode; that lowers the speed"
}

choose_word_size() {
    emulator=${EMULATOR:-} wanted=- level=''
    makefile=${LAB_HANDOUT:-$(folder_of "$allocator")}/Makefile
    [ -f "$makefile" ] || makefile=${makefile%M*}makefile
    [ -n "${LAB_HANDOUT:-}" ] || { [ "$kind" = file ] && [ -z "${LAB_IGNORE_HANDOUT:-}" ]; } || makefile=
    if [ -f "$makefile" ] && ! cmp -s "$makefile" "$root/Makefile"; then
        read -r wanted level <<END
$(LC_ALL=C awk -f "$root/scripts/build/makefile.awk" <"$makefile")
END
    fi
    # Some files only work as their course compiles them, and the speed depends on it too.
    if [ -z "${CFLAGS:-}" ] && [ -n "$level" ] && [ "$level" != -O2 ]; then
        LAB_FILE_CFLAGS=$level
        add_opening_note "$level, as ${makefile#./} says"
    fi
    if [ -n "${BITS:-}" ]; then
        case $BITS in 32 | 64) ;; *) die "BITS=$BITS is not 32 or 64" ;; esac
        add_opening_note "$BITS bits, as chosen"
        switch_to_bits "$BITS" || die "cannot use $BITS bits: $obstacle"
    elif [ -n "${LAB_OWN_BITS:-}" ]; then
        switch_to_bits "$LAB_OWN_BITS" || die "cannot use $LAB_OWN_BITS bits: $obstacle"
    elif [ "$wanted" != - ]; then
        notes_before=$LAB_NOTES
        add_opening_note "$wanted bits, as ${makefile#./} says"
        switch_to_bits "$wanted" && return
        LAB_NOTES=$notes_before
        add_opening_note "not $wanted bits, although ${makefile#./} says so: $obstacle"
    else
        case " $LAB_CFLAGS " in *" -m32 "*) switch_to_bits 32 || die "cannot use 32 bits: $obstacle" ;; esac
    fi
}

# shellcheck disable=SC2116 # echo evens out the spaces
own_library_fits() {
    [ "${CC:-cc} $(echo $LAB_CFLAGS)" = "${LAB_OWN_CC:-cc} $(echo ${LAB_OWN_CFLAGS:-})" ] && [ -f "$library" ] || return
    is_installed || [ -z "$(find "$root/driver" "$root/courses" "$root"/m[de]*.[ch] "$root/config.h" -type f -newer "$library")" ]
}

compile_library() {
    make_scratch
    sh "$root/scripts/build/check-compiler" "$scratch" || exit
    sh "$root/scripts/build/course-table" >"$scratch/courses.c" || exit
    count=0
    for source in "$scratch/courses.c" "$root/mdriver.c" "$root/memlib.c" "$root"/driver/*.c "$root"/driver/*/*.c; do
        count=$((count + 1))
        ${CC:-cc} -std=c11 -D_DEFAULT_SOURCE -D_FILE_OFFSET_BITS=64 -g $LAB_CFLAGS -I"$root" -c "$source" -o "$scratch/$count.o" &
        [ $((count % 8)) != 0 ] || wait
    done
    wait
    set -- "$scratch"/*.o
    { [ $# = $count ] && ${AR:-ar} rcs "$scratch/library.a" "$@"; } || die "the driver itself does not compile"
    mkdir -p "${library%/*}" && : >"${library%/*}/stamp"
    put_file "$scratch/library.a" "$library"
}

# Sets $library.
choose_library() {
    case ${LAB_OWN_LIBRARY:-} in /*) library=$LAB_OWN_LIBRARY ;; *) library=$root/${LAB_OWN_LIBRARY:-} ;; esac
    own_library_fits && return
    library=${LAB_LIBRARY_CACHE:-$cache}/$({ echo "${CC:-cc}" $LAB_CFLAGS && driver_fingerprint; } | key)/libdriver.a
    if [ ! -f "$library" ]; then
        echo "Compiling the driver with ${CC:-cc}" $LAB_CFLAGS "(only this once)" >&2
        (compile_library) || exit 2
    fi
    touch "${library%/*}"
}
