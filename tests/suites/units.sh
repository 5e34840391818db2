# shellcheck shell=sh
# The driver's modules, called from C. Each file in tests/units is a program of its own.
. "${root:?}/tests/harness.sh"

unit() {
    compile "units/$1" -O0 "$root/tests/programs/no_allocator.c" "$LIBRARY" -lm
    relay "./$1"
}
for file in "$root"/tests/units/*.c; do
    name=$(basename "$file" .c)
    check_c "units/$name" unit "$name"
done
