# Prints the comparison. It follows results.awk and legend.awk.

function called(a) { return student[a] == "" ? allocator[a] : student[a] }

function column(a) {
    return length(called(a)) > 20 ? 20 : length(called(a)) < 6 ? 6 : length(called(a))
}

function cell(text, width) { printf " %" width "s", text }

function shown(value, format) { return value == "" ? "-" : sprintf(format, value) }

function panel(first, last, title, reference_name, reference, values, format,    a, t, i) {
    printf "%-" margin "s", title
    for (a = first; a <= last; a++)
        cell(clipped(called(a), 20), column(a))
    cell(reference_name, 6)
    for (i = 1; i <= traces + 1; i++) {
        t = i % (traces + 1)
        printf "\n%-" margin "s", t ? clipped(trace[t], margin) : "all"
        for (a = first; a <= last; a++)
            cell(valid[a, t] == "no" ? "failed" : shown(values[a, t], format), column(a))
        cell(shown(reference[t], format), 6)
    }
    printf "\n\n"
}

function width_of(first, last,    width) {
    for (width = margin + 7; first <= last; first++)
        width += 1 + column(first)
    return width
}

# Allocators that do not fit side by side are shared evenly among several panels.
function table(title, reference_name, reference, values, format,    first, last, share) {
    share = allocators / (1 + int((width_of(1, allocators) - margin - 8) / (WIDTH - margin - 7)))
    for (first = 1; first <= allocators; first = last + 1) {
        for (last = first; last < allocators && last - first + 1 < share && width_of(first, last + 1) <= WIDTH; )
            last++
        panel(first, last, title, reference_name, reference, values, format)
    }
}

# A few variables are in every allocator, and need no remark.
function outside_heap(a,    FEW_BYTES, text) {
    FEW_BYTES = 128
    if (static_bytes[a] > FEW_BYTES)
        text = "; " static_bytes[a] " bytes of static data" (deduction[a] > 0 ? " (" deduction[a] " points off)" : "")
    if (libc_calls[a] != "")
        text = text "; calls " libc_calls[a]
    return text == "" ? "" : "\n  outside the heap:" substr(text, 2)
}

END {
    WIDTH = 80
    margin = length("throughput, Kops")
    for (t = 1; t <= traces; t++)
        if (length(trace[t]) > margin)
            margin = length(trace[t]) > 22 ? 22 : length(trace[t])
    limit[0] = mean_limit()
    # A class's worth of files would not fit side by side.
    if (allocators <= 10) {
        table("utilization, %", "limit", limit, util, "%.1f")
        table("throughput, Kops", "libc", libc, kops, "%.0f")
        if (ENVIRON["IS_GRADING"] == "")
            legend()
    }
    printf "%-34s %6s %8s %6s\n", "allocator", "util", "Kops", "index"
    for (a = 1; a <= allocators; a++)
        printf "%-34s %6s %8s %6s%s\n", clipped(called(a), 34), shown(util[a, 0], "%.1f"),
            shown(kops[a, 0], "%.0f"), shown(score[a], "%g"), (cause[a] == "" ? "" : "\n  " cause[a]) outside_heap(a)
}
