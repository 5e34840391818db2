# shellcheck shell=sh
# Every variant, policy and alignment: scenarios, random requests, and checkers against damage.
. "${root:?}/tests/harness.sh"

# with_variant PROGRAM SOURCE FLAG...
with_variant() {
    program=$1 source=variants/$2.c
    shift 2
    compile "$program" -DMM_ALIGNMENT="$alignment" -DMM_VARIANT_SOURCE="\"$source\"" "$@" "$LIBRARY"
}

# textbook VARIANT FIT ORDER [FLAG]
textbook() {
    label="$1 $2 $3 $alignment" variant=$1 fit=-DMM_FIT=FIT_$2 order=-DMM_ORDER=ORDER_$3
    shift 3
    with_variant textbook "$variant" "$fit" "$order" "$@" &
    with_variant random "$variant" "$fit" "$order" "$root/variants/$variant.c"
    wait
    relay "$label" launch ./textbook
    relay "$label" launch ./random 30000 300
}

tuned_requests=300000
[ "${EFFORT:-}" != long ] || tuned_requests=3000000

for alignment in 8 16; do
    for policy in FIRST NEXT BEST; do
        textbook implicit $policy LIFO
        for list_order in LIFO ADDRESS; do
            textbook explicit $policy $list_order
            [ $policy = NEXT ] || textbook segregated $policy $list_order -DTEST_SEGREGATED
        done
    done

    with_variant tuned tuned/tuned &
    with_variant random tuned/tuned "$root/variants/tuned/tuned.c"
    wait
    relay "tuned $alignment" launch ./tuned
    relay "tuned $alignment" launch ./random $tuned_requests 8000

    for variant in first-fit buddy pool canary; do
        with_variant adapters $variant &
        with_variant random $variant "$root/variants/$variant.c"
        wait
        relay "$variant $alignment" launch ./adapters
        relay "$variant $alignment" launch ./random 30000 300
    done
done
