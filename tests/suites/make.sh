# shellcheck shell=sh
# The Makefile's settings and targets, in a copy of the lab.
. "${root:?}/tests/harness.sh"

enter_lab() {
    copy_lab "the lab"
    cd "the lab"
}

# For what changes nothing in the lab: the products come here.
make_here() {
    lab_make -C "$root" MDRIVER="$PWD/mdriver" "$@"
}

# builds OPENING SETTING...
builds() {
    opening=$1
    shift
    if [ -f Makefile ]; then lab_make "$@"; else make_here "$@"; fi
    drive 0 -c "$SHORT"
    says out "Allocator: $opening"
}
check builds 'tuned, alignment 8'
slow check builds 'tuned, alignment 16' ALIGNMENT=16
slow check builds 'explicit, alignment 8' VARIANT=explicit
check builds 'explicit FIT=best ORDER=address,' VARIANT=explicit FIT=best ORDER=address
slow check builds 'buddy, 2016 edition' VARIANT=buddy COURSE=2016

a_name_stays_text() {
    enter_lab
    cp tests/allocators/sample2016.c "my mm2(explicit) \$x's.c"
    builds "my mm2(explicit) \$x's.c, 2016" MM="my mm2(explicit) \$x's.c"
    builds 'implicit, alignment 8' VARIANT=implicit
}
slow check a_name_stays_text

builds_only_after_a_change() {
    enter_lab
    lab_make VARIANT=implicit
    exits 0 lab_make VARIANT=implicit
    lacks out Built
    echo >>variants/textbook/block.h
    drive 0 -c "$SHORT"
    says err 'variants/textbook/block.h has changed since'
    exits 0 lab_make VARIANT=implicit
    says out Built
}
check builds_only_after_a_change

a_replaced_allocator_is_named() {
    enter_lab
    mkdir -p mine/sub
    echo '#include "sub/all.h"' >mine/mm.c
    cp variants/starter.c mine/sub/all.h
    lab_make MM=mine/mm.c
    echo >>mine/sub/all.h
    exits 0 lab_make MM=mine/mm.c
    says out Built
    lacks err 'NO LONGER'
    exits 0 lab_make
    says err 'now holds tuned, and NO LONGER mine/mm.c'
}
slow check a_replaced_allocator_is_named

misspelt_settings_get_a_warning() {
    exits 0 make_here mm=mine.c VARIENT=explicit FIT= help
    says err 'mm is not a setting'
    says err 'VARIENT is not a setting'
    lacks err 'FIT is not'
    for target in starter compare bench-diagnosis single-file preload test install; do
        says out "$target"
    done
}
check misspelt_settings_get_a_warning

# refuses MESSAGE SETTING...
refuses() {
    message=$1
    shift
    exits 2 make_here "$@"
    says err "$message"
}
check refuses 'FIT=best does not apply to tuned' FIT=best
check refuses 'FIT=next does not apply to segregated' VARIANT=segregated FIT=next
check refuses 'ORDER=address does not apply to implicit' VARIANT=implicit ORDER=address
check refuses 'FIT=worst is not one of' VARIANT=implicit FIT=worst
check refuses 'VARIANT=slab is not one of' VARIANT=slab
check refuses 'ALIGNMENT=4 is not' ALIGNMENT=4
check refuses 'COURSE=2020 is not' COURSE=2020
check refuses 'BITS=16 is not' BITS=16
check refuses 'nothing.c: no such file' MM=nothing.c
check refuses gcc-multilib BITS=32 CC=false

# single_file VARIANT FLAG...: it must compile cleanly with the 2002 headers alone.
single_file() {
    mkdir -p build/single
    builder single-file=build/single/mm.c VARIANT="$1" ALIGNMENT=16
    shift
    cp "$root"/tests/data/headers2002/*.h build/single
    # shellcheck disable=SC2086 # a list of words
    $CC $FLAGS "$@" -Wall -Werror -c build/single/mm.c -o single.o
    ALIGNMENT=16 build_driver file build/single/mm.c
    drive 0 -D -c short2-bal.rep grow.rep
}
check single_file segregated
for variant in implicit explicit tuned first-fit buddy pool canary; do
    slow check single_file $variant
done

single_file_has_the_editions_interface() {
    enter_lab
    lab_make single-file VARIANT=explicit FIT=best COURSE="$1"
    builds "build/single/mm.c, $1 edition (detected)" MM=build/single/mm.c
}
slow check single_file_has_the_editions_interface 2013
check single_file_has_the_editions_interface 2016

bits_32_runs_4_byte_pointers() {
    needs is_64_bit
    needs can_preload
    needs can_run_32_bit
    enter_lab
    choose_fault LINKS_4_APART
    cp tests/allocators/faulty.c narrow.c
    lab_make MM=narrow.c BITS=32
    EMULATOR=$EMULATOR_32 drive 0 -c random.rep
    lab_make MM=narrow.c
    drive 1 -c random.rep
    says out BITS=32
}
slow check bits_32_runs_4_byte_pointers

single_file_at_32_bits() {
    needs can_preload
    needs can_run_32_bit
    single_file tuned -m32
}
slow check single_file_at_32_bits

the_starter_runs_and_overwrites_nothing() {
    enter_lab
    lab_make starter
    builds 'my_mm.c, alignment 8' MM=my_mm.c
    drive 0 -c traces
    echo mine >my_mm.c
    exits 2 lab_make starter
    equal "$(cat my_mm.c)" mine
}
check the_starter_runs_and_overwrites_nothing

mm_c_can_be_overwritten() {
    enter_lab
    cp -p tests/allocators/sample2013.c mm.c
    builds 'mm.c, 2013 edition'
    builds 'implicit,' VARIANT=implicit
    echo 'not C' >mm.c
    exits 2 lab_make
    [ ! -e mdriver ]
}
check mm_c_can_be_overwritten
