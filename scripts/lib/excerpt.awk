# Copies a report, less the middle of one that a flood of output has made too long to hand on.
# It follows text.awk.

BEGIN {
    HEAD_BYTES = 200000
    TAIL_LINES = 500
    LINE_BYTES = 1000
}

# These commands name files that a student does not have.
/^  (shrink|debug):  / { next }

{ line = length($0) > LINE_BYTES ? substr($0, 1, LINE_BYTES) "..." : $0 }

bytes < HEAD_BYTES {
    print utf8(line)
    bytes += length(line) + 1
    next
}

{ tail[rest++ % TAIL_LINES] = line }

END {
    if (rest > TAIL_LINES)
        print "[" rest - TAIL_LINES " lines left out]"
    for (i = rest > TAIL_LINES ? rest - TAIL_LINES : 0; i < rest; i++)
        print utf8(tail[i % TAIL_LINES])
}
