# shellcheck shell=sh
# libmm.so under a test of the whole malloc family, and under real programs.
. "${root:?}/tests/harness.sh"
INPUTS=$root/traces/inputs

setup() {
    needs can_preload
}

on_libmm() {
    LD_PRELOAD=$PWD/libmm.so "$@"
}

# with_library SETTING
with_library() {
    build libmm.so PURPOSE=preload "$1"
}

# serves_the_malloc_family SETTING [GROUP]. A library that does not load leaves only a line in err.
serves_the_malloc_family() {
    with_library "$1"
    compile malloc_family -fno-builtin -pthread
    limit=$([ "${2:-}" != exhaust ] || echo 'ulimit -v 100000 &&')
    relay sh -c "$limit LD_PRELOAD=./libmm.so exec ./malloc_family ${2:-}"
    lacks err preload
}

serves_as_a_course_file() {
    serves_the_malloc_family MM="$root/tests/allocators/sample$1.c"
}
check_c programs/malloc_family serves_the_malloc_family VARIANT=tuned
for group in exhaust resident; do
    slow check_c programs/malloc_family serves_the_malloc_family VARIANT=tuned $group
done
for variant in implicit explicit segregated first-fit buddy pool canary; do
    slow check_c programs/malloc_family serves_the_malloc_family VARIANT=$variant
done
for edition in 2002 2013 2016; do
    slow check_c programs/malloc_family serves_as_a_course_file $edition
done

an_allocator_may_print() {
    sed 's/^    size_t block_size = /    printf("malloc %zu\\n", size);\n&/' "$root/variants/starter.c" >chatty.c
    with_library MM=chatty.c
    exits 0 on_libmm ls /
    matches out 'malloc [0-9]+'
}
check an_allocator_may_print

survives_forks() {
    with_library VARIANT=tuned
    build_forks
    [ "$1" != library ] || export WITH_HANDLERS=yes
    exits 0 on_libmm ./forks "$1"
    lacks err preload
}
for way in stdio signal library; do
    slow check survives_forks $way
done

exports_the_malloc_family_alone() {
    with_library VARIANT=tuned
    equal "$(nm -D --defined-only libmm.so | awk '{ print $3 }' | LC_ALL=C sort | tr '\n' ' ')" \
        'aligned_alloc calloc free malloc malloc_usable_size memalign posix_memalign pvalloc realloc reallocarray valloc '
}
check exports_the_malloc_family_alone

same_output() {
    needs have "$1"
    with_library VARIANT=tuned
    "$@" >expected
    exits 0 on_libmm "$@"
    filled out
    lacks err .
    cmp expected out
}

runs() {
    case $1 in
    sqlite) same_output sqlite3 :memory: ".read '$INPUTS/library.sql'" ;;
    perl) same_output perl "$INPUTS/index.pl" 500 ;;
    python) same_output python3 "$INPUTS/editor.py" 20000 ;;
    gcc) same_output gcc -O2 -S -o - "$INPUTS/queue.c" ;;
    git)
        needs have git
        sh "$INPUTS/history.sh" history 50
        same_output git -C history log -p main
        ;;
    sort)
        cat "$root"/traces/*.rep >lines
        same_output sort --parallel=2 -S 8M lines
        ;;
    c++)
        needs have g++
        g++ -O1 "$root/tests/programs/containers.cpp" -o containers
        same_output ./containers
        ;;
    *) fail "no such program" ;;
    esac
}
for name in sqlite perl gcc sort; do check runs $name; done
for name in python git c++; do slow check runs $name; done
