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

function is_taken(x, y, width,    i) {
    for (i = 1; i <= boxes; i++)
        if (x < box_x[i] + box_width[i] && box_x[i] < x + width && (y - box_y[i]) ^ 2 < 18 ^ 2)
            return 1
    return x < 0 || x + width > 1150
}

function take(x, y, width) {
    box_x[++boxes] = x
    box_y[boxes] = y
    box_width[boxes] = width
}

# Each name goes to the first side of its point where there is room. The places are about in pixels.
function place_names(    a, low, slowest, fastest, x, y, side, width, left, up) {
    low = 100
    fastest = libc[0] + 0
    for (a = 1; a <= allocators; a++) {
        if (kops[a, 0] + 0 <= 0)
            continue
        low = util[a, 0] < low ? util[a, 0] : low
        slowest = slowest == "" || kops[a, 0] < slowest ? kops[a, 0] : slowest
        fastest = kops[a, 0] > fastest ? kops[a, 0] : fastest
    }
    low = int((low - 2 + 10) / 10) * 10 - 10
    for (a = 1; a <= allocators; a++) {
        if (kops[a, 0] + 0 <= 0)
            continue
        x[a] = (util[a, 0] - low) / (101 - low) * 1150
        y[a] = log(kops[a, 0] / slowest) / log(5 * fastest / slowest) * 570
        take(x[a] - 12, y[a], 24)
    }
    if (libc[0] > 0 && slowest != "")
        take(0, log(libc[0] / slowest) / log(5 * fastest / slowest) * 570, 1150)
    print "lowest_util = " low "; array sides[" allocators "]; array utils[" allocators "]; array speeds[" allocators "]"
    for (a = 1; a <= allocators; a++) {
        width = 11 * length(clipped(allocator[a], 24))
        for (side = 0; side <= 4 && a in x; side++) {
            left = x[a] + (side % 4 == 0 ? 16 : side == 1 ? -16 - width : -width / 2)
            up = y[a] + (side == 2 ? 24 : side == 3 ? -24 : 0)
            if (side == 4 || !is_taken(left, up, width))
                break
        }
        if (a in x)
            take(left, up, width)
        print "sides[" a "] = " (a in x ? side % 4 : 0) "; utils[" a "] = " util[a, 0] + 0 "; speeds[" a "] = " kops[a, 0] + 0
    }
}

END {
    print "allocators = " allocators "; array names[" allocators "]; array name_tics[" allocators "]"
    print "rows = " traces + 1 "; array trace_tics[" traces + 1 "]"
    write_utilization()
    write_tradeoff()
    place_names()
    print "longest_name = " longest "; libc_kops = " libc[0] + 0 "; util_limit = " mean_limit() + 0
    print "mapped_trace = " quoted(clipped(plain(ENVIRON["MAPPED_TRACE"]), 40))
}
