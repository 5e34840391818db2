# Sums up lines of: design, change, its place in the advice or 0, its estimate, and its real gain.

{
    last = $1
    if (!($1 in best) || $5 > best[$1]) {
        best[$1] = $5
        best_name[$1] = $2
    }
    if ($3 == 1) {
        first[$1] = $2
        estimate[$1] = $4
        real[$1] = $5
    }
    if ($3 > 0) {
        error = $4 > $5 ? $4 - $5 : $5 - $4
        estimates++
        if (error <= 2 || error <= 0.3 * $5)
            close_ones++
        else
            misses = misses sprintf("  design %d, %s: estimated %.1f, real %.1f\n", $1, $2, $4, $5)
    }
}

END {
    printf "%-6s %-24s %8s %6s   %-24s %6s\n", "design", "first advice", "estimate", "real", "best change", "real"
    for (d = 1; d <= last; d++) {
        if (!(d in best))
            continue
        designs++
        printf "%-6d %-24s %8.1f %6.1f   %-24s %6.1f\n", d, first[d], estimate[d], real[d], best_name[d], best[d]
        hits += real[d] >= best[d] - 1
    }
    printf "The first advice is within a point of the best change for %d of %d designs.\n", hits, designs
    printf "%d of %d estimates are within 2 points or 30%%.\n%s", close_ones, estimates, misses
}
