# shellcheck shell=sh disable=SC2154,SC2034 # variables are shared with the caller
# For plot: chooses the trace of the heap maps, gets their data, and calls gnuplot.

# Prints the number of the first entry that is a file and no variant, or 0.
own_entry() {
    number=0
    while IFS= read -r allocator; do
        number=$((number + 1))
        is_variant "${allocator%%:*}" || { echo $number && return; }
    done <"$scratch/allocators"
    echo 0
}

# Prints the name of the trace on which that entry's utilization is furthest below its limit.
worst_trace() {
    awk -F "$TAB" -v entry="$1" '$10 == "" { done++ }
        done + 1 == entry && $3 == "yes" && $10 != "" && $9 - $4 >= most { most = $9 - $4; name = $2 }
        END { print name }' "$scratch/results"
}

# The same for the one that sets the most entries apart. Beyond 8 points, two lines are apart enough.
most_telling_trace() {
    awk -F "$TAB" '$3 == "yes" && $10 != "" && $6 > 0 {
            for (i = 0; i < count[$2]; i++) {
                gap = ($4 - util[$2, i]) ^ 2
                apart[$2] += gap < 64 ? sqrt(gap) : 8
            }
            util[$2, count[$2]++] = $4
            if (apart[$2] > most) { most = apart[$2]; name = $2 }
        }
        END { print name }' "$scratch/results"
}

path_of_trace() {
    { sed -n '/^-t$/{n;p;}' "$scratch/options" && printf '%s\n' "$handout" "$root/traces"; } |
        while IFS= read -r place; do
            [ -z "$place" ] || find "$(absolute "$place")/." -type f
        done | WANTED=$1 awk -F / '$NF == ENVIRON["WANTED"] && !found++'
}

map_step() {
    is_built && drive "$desk/mdriver" -c "$map_trace" --plot-data "$desk/heap" >/dev/null 2>&1 && return
    printf 'plot: no heap map for %s: it does not get through %s\n' "$allocator" "$map_trace" >&2
    [ "$status" != 0 ] || status=1
}

# Sets $mapped and $stems: the number and the file stem of each allocator that has a heap map.
write_map_data() {
    mv "$scratch/limits" "$scratch/options"
    in_groups each_entry map_step
    mapped='' stems='' number=0
    while [ "$number" -lt "$total" ]; do
        choose_entry $((number + 1))
        stem=heapmap-$(basename -- "$allocator" .c | LC_ALL=C tr -c 'A-Za-z0-9\n-' _)
        case "$stems " in *" $stem "*) stem=$stem.$number ;; esac
        [ -f "$desk/heap.map.tsv" ] || continue
        mv "$desk/heap.map.tsv" "$work/$stem.map.tsv"
        mv "$desk/heap.timeline.tsv" "$work/$stem.timeline.tsv"
        mapped="$mapped $number" stems="$stems $stem"
    done
}

# draw PLOT STEM [SETTINGS]
draw() {
    (cd "$work" && gnuplot "$scratch/names.gp" -e "format = '$format'; own = $own; stem = '$2'; ${3:-}" \
        "$root/scripts/plots/style.gp" "$root/scripts/plots/$1.gp") ||
        { rm -f "$work/$2.$format" && printf ' %s' "$2.$format" >>"$scratch/undrawn"; }
}

draw_in_format() {
    format=$1
    ! grep -qv '^#' "$work/utilization.tsv" || draw utilization utilization
    ! grep -qv '^#' "$work/tradeoff.tsv" || draw tradeoff tradeoff
    [ -z "$mapped" ] || draw timeline timeline "mapped = '$mapped'; stems = '$stems'"
    # shellcheck disable=SC2086 # a list of safe words
    set -- $stems
    for number in $mapped; do
        draw heapmap "$1" "number = $number"
        shift
    done
}
