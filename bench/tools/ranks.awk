# From two CSVs of compare's, the measured and the counted, prints Spearman's rank correlations.

# Ties share the mean of their ranks.
function rank(set, file, i,    j, result) {
    for (j = 1; j <= size[set]; j++)
        result += (value[set, file, j] < value[set, file, i]) + (value[set, file, j] == value[set, file, i]) / 2
    return result - size[set] / 2
}

function correlation(set,    i, x, y, xx, xy, yy) {
    for (i = 1; i <= size[set]; i++) {
        x = rank(set, 1, i)
        y = rank(set, 2, i)
        xx += x * x
        xy += x * y
        yy += y * y
    }
    return xy / sqrt(xx * yy)
}

function add(set, measured, counted) {
    value[set, 1, ++size[set]] = measured + 0
    value[set, 2, size[set]] = counted + 0
}

BEGIN { FS = "," }

$3 != "yes" { next }

NR == FNR { measured[$1, $2] = $7; next }

!(($1, $2) in measured) { next }

$2 != "(all)" { add("traces", measured[$1, $2], $7) }

$2 == "(all)" {
    if (!size["totals"])
        printf "%-26s %9s %9s\n", "Kops", "measured", "counted"
    add("totals", measured[$1, $2], $7)
    printf "%-26s %9d %9d\n", $1, measured[$1, $2], $7
}

END {
    printf "rank correlation: %.3f over %d allocators, %.3f over their %d single traces\n",
        correlation("totals"), size["totals"], correlation("traces"), size["traces"]
}
