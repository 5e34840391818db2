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

# keeps_its_utilization VARIANT FIGURE...: on our traces, in their order. Only a change of policy may move one.
keeps_its_utilization() {
    needs is_64_bit
    build_driver variant "$1"
    shift
    # shellcheck disable=SC2046 # a list of plain names
    drive 0 -T -d 0 -s 0 $(tr '"' '\n' <"$root/config.h" | sed -n 's/.*\.rep$/-c&/p')
    equal "$(awk -F '\t' '$1 ~ /^[0-9]+$/ { printf "%s ", $3 }' out)" "$* "
}
slow check keeps_its_utilization implicit 99.70 54.95 67.38 90.46 87.32 91.26 81.80 81.93 98.44 88.45 98.91 90.44 90.96 91.00
check keeps_its_utilization explicit 99.69 54.95 12.74 79.77 68.60 92.19 81.80 60.72 95.07 37.73 91.08 88.21 89.87 87.04
check keeps_its_utilization segregated 99.56 54.95 54.03 88.92 87.57 92.88 81.77 76.41 98.31 83.71 97.41 90.31 90.81 90.28
check keeps_its_utilization tuned 99.80 95.46 53.25 93.64 91.95 90.33 97.21 87.05 97.65 89.16 98.09 91.74 89.98 89.38
slow check keeps_its_utilization first-fit 99.11 50.01 44.65 88.86 82.44 91.05 52.92 52.84 94.59 78.28 96.57 74.95 73.36 91.99
slow check keeps_its_utilization buddy 64.14 69.35 44.97 74.83 72.64 57.63 74.95 60.02 53.90 60.30 77.46 63.51 64.36 49.79
slow check keeps_its_utilization pool 99.28 51.55 40.69 89.33 85.08 75.10 59.98 67.36 96.39 83.14 97.50 81.50 79.80 91.86
slow check keeps_its_utilization canary 94.40 49.72 36.55 92.50 83.24 88.02 38.43 48.06 92.38 74.47 94.69 67.56 63.95 80.51
