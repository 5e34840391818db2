# shellcheck shell=sh
# The classroom allocators, through their assignments' own interfaces.
. "${root:?}/tests/harness.sh"

# assignment NAME SOURCE [FLAG]
assignment() {
    compile "$1" "$root/classroom/$1/$2" ${3:+"$3"}
    relay "./$1"
}
check_c programs/first-fit assignment first-fit my_malloc.c -DMAX_MALLOC_SIZE=1000
check_c programs/buddy assignment buddy mymalloc.c
check_c programs/pool assignment pool mallok.c
check_c programs/canary assignment canary my_malloc.c

first_fit_works_with_the_courses_header() {
    cp "$root/classroom/first-fit/my_malloc.c" "$root/classroom/first-fit/demo.c" .
    printf '%s\n' '#define MAX_MALLOC_SIZE (1024*1024*16)' 'void InitMyMalloc();' 'void *MyMalloc(int size);' \
        'void MyFree(void *buffer);' 'void PrintMyMallocFreeList();' >my_malloc.h
    # shellcheck disable=SC2086 # a list of words
    $CC $FLAGS ${LDFLAGS:-} my_malloc.c demo.c -o demo
    exits 0 launch ./demo
    says out "size: 16777184"
}
check first_fit_works_with_the_courses_header

canary_works_with_the_courses_header() {
    sed '/my_sbrk/d; /stdint/d' "$root/classroom/canary/my_malloc.h" >my_malloc.h
    cp "$root/classroom/canary/my_malloc.c" .
    # shellcheck disable=SC2086 # a list of words
    $CC $FLAGS -Werror=implicit-function-declaration -c my_malloc.c
}
check canary_works_with_the_courses_header

the_pool_has_the_assignments_makefile() {
    cp -R "$root/classroom/pool" assignment
    lab_make -C assignment
    exits 0 launch assignment/myheap
    equal "$(grep -c '^   passed$' out)" 5
    says out '100 blocks of 10 bytes fit'
}
check the_pool_has_the_assignments_makefile

demonstrations_print_their_lists() {
    lab_make -C "$root" classroom BUILD="$PWD/build"
    exits 0 launch build/classroom/first-fit
    says out "size: 128"
    exits 0 launch build/classroom/buddy
    says out "order 11 (2048 bytes): 2048"
    exits 0 launch build/classroom/myheap
    says out "[150 used][50 free]"
    exits 0 launch build/classroom/canary
    says out CANARY_CORRUPTED
}
check demonstrations_print_their_lists
