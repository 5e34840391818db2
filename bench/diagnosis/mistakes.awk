# Usage: awk -v name=ALLOCATOR -f mistakes.awk FILE.c mistakes
# Lists that allocator's part of the mistakes, in the form of plant.awk.

function find(text, line) {
    while (line <= count && !index(lines[line], text))
        line++
    if (line <= count)
        return line
    printf "%s:%d: %s has no \"%s\"\n", FILENAME, FNR, name, text >"/dev/stderr"
    exit 2
}

NR == FNR { lines[++count] = $0; next }
/^@/ { is_wanted = split($0, field, "\t") && field[1] == "@" name; next }

is_wanted {
    split($0, field, "\t")
    line = find(field[3], field[2] == "-" ? 1 : find(field[2], 1))
    at = index(lines[line], field[3])
    text = substr(lines[line], 1, at - 1) field[4] substr(lines[line], at + length(field[3]))
    print line "\t" line "\t" line "\treal:" field[1] "\t" (field[4] == "SWAP" ? "SWAP" : text)
}
