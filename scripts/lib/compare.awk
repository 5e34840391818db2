# Prints the comparison. It follows results.awk.

function called(a) { return student[a] == "" ? allocator[a] : student[a] }

function column(a) {
    return length(called(a)) > 20 ? 20 : length(called(a)) < 7 ? 7 : length(called(a))
}

function cell(text, width) { printf " %" width "s", text }

function shown(value, format) { return value == "" ? "-" : sprintf(format, value) }

function table(title, reference_name, reference, values, format,    a, t, i) {
    printf "%-22s", title
    for (a = 1; a <= allocators; a++)
        cell(clipped(called(a), 20), column(a))
    cell(reference_name, 7)
    for (i = 1; i <= traces + 1; i++) {
        t = i % (traces + 1)
        printf "\n%-22s", t ? clipped(trace[t], 22) : "all"
        for (a = 1; a <= allocators; a++)
            cell(valid[a, t] == "no" ? "failed" : shown(values[a, t], format), column(a))
        cell(shown(reference[t], format), 7)
    }
    printf "\n\n"
}

END {
    limit[0] = mean_limit()
    # A class's worth of files would not fit side by side.
    if (allocators <= 10) {
        table("utilization, %", "limit", limit, util, "%.1f")
        table("throughput, Kops", "libc", libc, kops, "%.0f")
    }
    printf "%-34s %6s %8s %6s\n", "allocator", "util", "Kops", "index"
    for (a = 1; a <= allocators; a++)
        printf "%-34s %6s %8s %6s%s\n", clipped(called(a), 34), shown(util[a, 0], "%.1f"),
            shown(kops[a, 0], "%.0f"), shown(score[a], "%d"), (cause[a] == "" ? "" : "  " cause[a])
}
