# From two files of traces and their Kops, the quiet and the busy, prints the medians side by side.

function median(file, trace,    i, j, n, sorted) {
    n = count[file, trace]
    for (i = 1; i <= n; i++) {
        for (j = i; j > 1 && sorted[j - 1] > kops[file, trace, i]; j--)
            sorted[j] = sorted[j - 1]
        sorted[j] = kops[file, trace, i]
    }
    return sorted[int((n + 1) / 2)]
}

BEGIN { FS = "\t" }

FNR == 1 { file++ }

{
    if (file == 1 && !((1, $1) in count))
        traces[++trace_count] = $1
    kops[file, $1, ++count[file, $1]] = $2 + 0
}

END {
    printf "%-22s %9s %9s %7s\n", "trace", "quiet", "busy", "change"
    for (t = 1; t <= trace_count; t++) {
        change = 100 * (median(2, traces[t]) / median(1, traces[t]) - 1)
        printf "%-22s %9d %9d %+6.1f%%\n", traces[t], median(1, traces[t]), median(2, traces[t]), change
        if (change * change > worst * worst)
            worst = change
    }
    printf "%-42s %+6.1f%%\n", "largest change", worst
}
