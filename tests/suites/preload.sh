# shellcheck shell=sh
# libmm.so under a test of the whole malloc family, and under real programs.
. "${root:?}/tests/harness.sh"
can_preload || { skip "preloading: not in this configuration" && exit; }
compile malloc_family -fno-builtin -pthread
INPUTS=$root/traces/inputs

on_libmm() {
    LD_PRELOAD=$PWD/libmm.so "$@"
}

# with_library variant NAME, or with_library file PATH
with_library() {
    rm -f libmm.so
    sh "$root/scripts/build/preload" libmm.so "$@" 2>build.log || { echo "FAIL building $*" && cat build.log; }
    relay "${2##*/}" on_libmm ./malloc_family
}
for variant in implicit explicit segregated first-fit buddy pool canary; do
    with_library variant $variant
done
for edition in 2002 2013 2016; do
    with_library file "$root/tests/allocators/sample$edition.c"
done

an_allocator_may_print() {
    sed 's/^    size_t block_size = /    printf("malloc %zu\\n", size);\n&/' "$root/variants/starter.c" >chatty.c
    sh "$root/scripts/build/preload" libmm.so file chatty.c
    exits 0 on_libmm ls /
    matches out 'malloc [0-9]+'
}
check an_allocator_may_print

with_library variant tuned
relay tuned sh -c "ulimit -v 100000 && LD_PRELOAD=./libmm.so exec ./malloc_family exhaust"

relay tuned on_libmm ./malloc_family resident

build_forks
check on_libmm ./forks stdio
check on_libmm ./forks signal
check on_libmm env WITH_HANDLERS=yes ./forks library

exports_the_malloc_family_alone() {
    equal "$(nm -D --defined-only libmm.so | awk '{ print $3 }' | LC_ALL=C sort | tr '\n' ' ')" \
        'aligned_alloc calloc free malloc malloc_usable_size memalign posix_memalign pvalloc realloc reallocarray valloc '
}
check exports_the_malloc_family_alone

same_output() {
    "$@" >expected
    exits 0 on_libmm "$@"
    [ -s out ] && [ ! -s err ]
    cmp expected out
}

try() {
    if have "$1"; then check same_output "$@"; else skip "$1 on libmm.so: not installed"; fi
}
try sqlite3 :memory: ".read '$INPUTS/library.sql'"
try perl "$INPUTS/index.pl" 500
try python3 "$INPUTS/editor.py" 20000
try gcc -O2 -S -o - "$INPUTS/queue.c"
have git && sh "$INPUTS/history.sh" history 50
try git -C history log -p main
cat "$root"/traces/*.rep >lines
try sort --parallel=2 -S 8M lines
if have g++; then
    g++ -O1 "$root/tests/programs/containers.cpp" -o containers
    try ./containers
else
    skip "a C++ program on libmm.so: no g++"
fi
