# shellcheck shell=sh disable=SC2086,SC2154,SC2034 # flags are word lists; variables are shared
# Compiles an allocator, ours or any course's, with $CC, $CFLAGS and the make settings.

. "$root/scripts/build/outline.sh"

CC=${CC:-cc}
CFLAGS=${LAB_CFLAGS:-${CFLAGS:--O2}$([ "${BITS:-}" != 32 ] || echo " -m32")}

# With DWARF 5, addr2line 2.40 can name the wrong file.
DEBUG_INFO="-g -gdwarf-4"

# What old student code needs of a new compiler.
LENIENT="-std=gnu11 -DDRIVER -fno-strict-aliasing -fno-common -Wall
    -Wno-error=implicit-function-declaration -Wno-error=implicit-int -Wno-error=int-conversion
    -Wno-error=incompatible-pointer-types -Wno-error=return-type"

# Runs the version of a binutils program that goes with the compiler.
binutil() {
    tool=$($CC -print-prog-name="$1" 2>/dev/null) || tool=$1
    shift
    "$tool" "$@"
}

# compile_variant NAME SOURCE OBJECT FLAG...; SOURCE is the variant's own, or one that includes it.
compile_variant() {
    load_course lab
    settle_alignment
    settle_policies "$1"
    label=$1$policy_label
    variant_path=$(variant_source "$1") source=$2 object=$3
    shift 3
    $CC -std=c11 -Wall -Wextra $DEBUG_INFO $CFLAGS -I"$root" -DMM_ALIGNMENT="$alignment" $policy_flags \
        -DMM_VARIANT_SOURCE="\"$variant_path\"" "$@" -c "$source" -o "$object"
}

# compile_file FILE OBJECT FLAG...
compile_file() {
    source=$1 object=$2 label=$1
    shift 2
    [ -f "$source" ] || die "$source: no such file"
    case $source in -*) source=./$source ;; esac
    settle_policies "a file of your own"
    : >"$scratch/outline"
    outline "$source"
    recognise_course
    [ -z "${COURSE:-}${ALIGNMENT:-}" ] || settle_alignment
    echo "#define MM_PROTOTYPES $(prototypes)" >"$scratch/prelude.h"
    [ "$course" = lab ] || set -- "$@" -DMM_INTERFACE -DMM_MAX_HEAP="$heap_limit" $cflags \
        -include "$scratch/prelude.h" -I"$root/courses/$course/include" -I"$root/courses/shared/include"
    # A plain "inline" function needs the old rules to get a body; "extern inline" the new.
    grep -q 'extern[[:space:]]\{1,\}inline' "$source" || set -- "$@" -fgnu89-inline
    set -- $LENIENT $DEBUG_INFO $CFLAGS -I"$root" -I"$root/variants" -DMM_ALIGNMENT="$alignment" \
        "$@" -c -x c "$source" -o "$object"
    $CC "$@" || return 1
    # The file's other global names must not clash with ours or libc's.
    # shellcheck disable=SC2046 # a list of flags
    hide_names "$object" || $CC -w $(renaming_flags "$object") "$@"
}

INTERFACE_NAMES="mm_init mm_malloc mm_free mm_realloc mm_calloc mm_checkheap team"

hide_names() {
    printf '%s\n' $INTERFACE_NAMES '__x86.get_pc_thunk.*' >"$1.names"
    binutil objcopy -w --keep-global-symbols="$1.names" "$1" 2>/dev/null
}

# The way without objcopy: a second compilation gives each of them a prefix.
renaming_flags() {
    binutil nm -gP "$1" 2>/dev/null | awk -v kept=" $INTERFACE_NAMES " -v os="$(uname -s)" '
        os == "Darwin" { sub(/^_/, "") }
        $2 !~ /[Uwv]/ && $1 ~ /^[A-Za-z][A-Za-z0-9_]*$/ && !index(kept, " " $1 " ") { print "-D" $1 "=user_" $1 }'
}
