# Loads the rows that measure.sh describes, for the awk programs that show them.
# Cells are indexed by [allocator, trace]; trace 0 is the total.

BEGIN { FS = "\t" }

{
    if (allocators == 0 || finished) {
        allocator[++allocators] = $1
        student[allocators] = $13
        row = 0
    }
    finished = $10 == ""
    t = finished ? 0 : ++row
    if (finished) {
        $7 = $15
        $8 = $16
    }
    if (t > traces)
        traces = t
    if (t > 0 && !(t in trace))
        trace[t] = $2
    if ($9 != "" && !(t in limit)) {
        limit[t] = $9
        weight[t] = $10
    }
    if ($8 != "" && (!(t in libc) || $8 + 0 > libc[t] + 0))
        libc[t] = $8
    valid[allocators, t] = $3
    util[allocators, t] = $4
    kops[allocators, t] = t > 0 && $6 != "" && $6 == 0 ? "" : $7 # a sparse heap is not timed
    if (finished) {
        score[allocators] = $11
        cause[allocators] = $12
        static_bytes[allocators] = $17
        libc_calls[allocators] = $18
        deduction[allocators] = $19
    }
}

# The mean of the limits over the traces that count, or over all if none does.
function mean_limit(    t, sum, count, all_sum, all_count) {
    for (t = 1; t <= traces; t++) {
        if (!(t in limit))
            continue
        all_sum += limit[t]
        all_count++
        if (weight[t] == 1 || weight[t] == 2) {
            sum += limit[t]
            count++
        }
    }
    return count ? sum / count : all_count ? all_sum / all_count : ""
}

# A name of at most width characters that keeps its end, where paths differ.
function clipped(name, width) {
    if (length(name) <= width)
        return name
    name = substr(name, length(name) - width + 3)
    sub(/^[\200-\277]+/, "", name)
    return ".." name
}
