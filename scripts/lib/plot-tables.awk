# Writes utilization.tsv and tradeoff.tsv into the working directory, and prints the gnuplot
# settings that name their rows and columns. It follows text.awk and results.awk.

# Inside single quotes gnuplot expands nothing.
function quoted(text) {
    gsub(/'/, "''", text)
    return "'" (text ~ /^'/ ? " " : "") text "'"
}

# gnuplot takes the label of a tic for a format.
function tic(text) {
    gsub(/%/, "%%", text)
    return quoted(text)
}

function trace_label(t,    name) {
    name = t ? trace[t] : "all"
    sub(/\.rep$/, "", name)
    return clipped(name, 24)
}

function write_utilization(    a, t, i) {
    print "# column\trow\tutil\tallocator\ttrace" > "utilization.tsv"
    for (i = 1; i <= traces + 1; i++) {
        t = i % (traces + 1)
        for (a = 1; a <= allocators; a++)
            if (util[a, t] != "")
                print a "\t" i "\t" util[a, t] "\t" allocator[a] "\t" trace_label(t) > "utilization.tsv"
        print "trace_tics[" i "] = " tic(trace_label(t))
    }
}

function write_tradeoff(    a) {
    print "# number\tutil\tkops\tallocator" > "tradeoff.tsv"
    for (a = 1; a <= allocators; a++) {
        if (kops[a, 0] + 0 > 0)
            print a "\t" util[a, 0] "\t" kops[a, 0] "\t" allocator[a] > "tradeoff.tsv"
        print "names[" a "] = " quoted(clipped(allocator[a], 24))
        print "name_tics[" a "] = " tic(clipped(allocator[a], 24))
        if (length(allocator[a]) > longest)
            longest = length(allocator[a])
    }
}

END {
    print "allocators = " allocators "; array names[" allocators "]; array name_tics[" allocators "]"
    print "rows = " traces + 1 "; array trace_tics[" traces + 1 "]"
    write_utilization()
    write_tradeoff()
    print "longest_name = " longest "; libc_kops = " libc[0] + 0 "; util_limit = " mean_limit() + 0
    print "mapped_trace = " quoted(clipped(plain(ENVIRON["MAPPED_TRACE"]), 40))
}
