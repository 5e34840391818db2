# shellcheck shell=sh
# Every variant, policy and alignment: scenarios, random requests, and checkers against damage.
. "${root:?}/tests/harness.sh"

# passes PROGRAM VARIANT ALIGNMENT [FIT ORDER]
passes() {
    program=$1 source=variants/$2.c flags=-DMM_ALIGNMENT=$3 sizes='30000 300'
    [ $# = 3 ] || flags="$flags -DMM_FIT=FIT_$4 -DMM_ORDER=ORDER_$5"
    [ "$2" != segregated ] || flags="$flags -DTEST_SEGREGATED"
    if [ "$2" = tuned ]; then
        source=variants/tuned/tuned.c sizes='300000 8000'
        [ "${EFFORT:-}" != long ] || sizes='3000000 8000'
    fi
    # shellcheck disable=SC2086 # lists of words
    if [ "$program" = random ]; then
        compile random $flags "$root/$source" "$LIBRARY"
        relay ./random $sizes
    else
        compile "$program" $flags -DMM_VARIANT_SOURCE="\"$source\"" "$LIBRARY"
        relay "./$program"
    fi
}

# both PROGRAM VARIANT ALIGNMENT [FIT ORDER]: that program's scenarios, and random requests.
both() {
    check_c "programs/$1" passes "$@"
    shift
    check_c programs/random passes random "$@"
}

# The quick tests have each variant and each policy once.
quick_or_slow() {
    case "$3 ${4:-} ${5:-} $2" in
    '8   '* | '8 NEXT LIFO implicit' | '8 FIRST LIFO explicit' | '8 BEST ADDRESS segregated') both "$@" ;;
    *) slow both "$@" ;;
    esac
}

for alignment in 8 16; do
    for policy in FIRST NEXT BEST; do
        quick_or_slow textbook implicit $alignment $policy LIFO
        for list_order in LIFO ADDRESS; do
            quick_or_slow textbook explicit $alignment $policy $list_order
            [ $policy = NEXT ] || quick_or_slow textbook segregated $alignment $policy $list_order
        done
    done
    quick_or_slow tuned tuned $alignment
    for variant in first-fit buddy pool canary; do
        quick_or_slow adapters $variant $alignment
    done
done
