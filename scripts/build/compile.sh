# shellcheck shell=sh disable=SC2046,SC2086,SC2154,SC2034 # flags are word lists; variables are shared
# The compiler and its flags, from the make settings, and how our own allocators are compiled.

. "$root/scripts/build/facts.sh"
. "$root/scripts/build/handout.sh"
. "$root/scripts/build/outline.sh"
. "$root/scripts/build/sources.sh"
. "$root/scripts/build/watch.sh"

CC_GIVEN=${CC:-}
CC=${CC:-cc}
CFLAGS=${LAB_CFLAGS:-${CFLAGS:--O2}$([ "${BITS:-}" != 32 ] || echo " -m32")}

# With DWARF 5, addr2line 2.40 can name the wrong file.
DEBUG_INFO="-g -gdwarf-4"

# Runs the version of a binutils program that goes with the compiler.
binutil() {
    tool=$($CC -print-prog-name="$1" 2>/dev/null) || tool=$1
    shift
    "$tool" "$@"
}

# list_symbols OPTION...: of the allocator. GNU nm would first load every compiler's plugin that is
# installed, which can take longer than the compilation.
list_symbols() {
    binutil nm --plugin /dev/null "$@" "$scratch/mm.o" 2>/dev/null || binutil nm "$@" "$scratch/mm.o" 2>/dev/null
}

# compile_variant NAME SOURCE OBJECT FLAG...; SOURCE is the variant's own, or one that includes it.
compile_variant() {
    is_variant "$1" || die "VARIANT=$1 is not one of $VARIANTS"
    load_course lab
    settle_alignment
    settle_policies "$1"
    label=$1$policy_label variant_path=$(variant_source "$1") source=$2 object=$3
    shift 3
    start_sources
    chosen=${COURSE:-} notes=''
    [ -z "${LAB_HANDOUT:-}" ] || impose_handout
    outline "$root/$variant_path"
    sed -n 's/^file //p' "$scratch/outline" | note_inputs
    $CC -std=c11 -Wall -Wextra $DEBUG_INFO $CFLAGS $(purpose_flags "$CC") -I"$root" -DMM_ALIGNMENT=$((alignment > 8 ? 16 : 8)) \
        $policy_flags -DMM_VARIANT_SOURCE="\"$variant_path\"" "$@" -c "$source" -o "$object"
}

# A file can keep a compiler busy for ever, and a grader must get past it.
limit_compilers() {
    # shellcheck disable=SC3045 # every sh has it, and POSIX since 2024
    ulimit -t 30 2>/dev/null || :
}
