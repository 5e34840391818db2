# Picks the allocator among one student's files. Each line is two marks and a path within the
# submission: 1 or 0 for whether it defines an allocator, and for whether it is the handout's own.
# Prints the best path, then each that is as good. WANTED in ENVIRON is the name that was asked for.

# What browsers, platforms and editors make of a name: "mm (1).c", "mm-1.c", "ann-mm.c".
function is_form_of(name, wanted,    stem) {
    stem = substr(wanted, 1, length(wanted) - 2)
    sub(/\.c$/, "", name)
    sub(/( ?\([0-9]+\)|-[0-9]+|( -)? copy( [0-9]+)?)+$/, "", name)
    sub(/\.c$/, "", name)
    return substr(name, length(name) - length(stem) + 1) == stem &&
        substr(name, 1, length(name) - length(stem)) ~ /(^|[^a-z])$/
}

# Lower is better, and 0 is no candidate.
function rank_of(name, defines,    wanted, is_form) {
    wanted = ENVIRON["WANTED"]
    if (name == wanted)
        return 1
    name = tolower(name)
    wanted = tolower(wanted)
    sub(/\.txt$/, "", name)
    if (name == wanted)
        return 2
    is_form = name ~ /\.c$/ && is_form_of(name, wanted)
    if (defines)
        return is_form ? 3 : name ~ /\.c$/ ? 4 : 5
    return is_form ? 6 : 0
}

function folder_of(path) {
    sub(/[^\/]*$/, "", path)
    return path
}

{
    path = substr($0, 3)
    rank = rank_of(substr(path, length(folder_of(path)) + 1), /^1/)
    if (rank == 0)
        next
    rank += /^.1/ ? 10 : 0
    if (count == 0 || rank < best) {
        best = rank
        count = 0
    }
    if (rank == best)
        paths[++count] = path
}

# A file beats those in folders below its own, which tend to be backups.
END {
    for (i = 1; i <= count; i++) {
        is_below = 0
        for (j = 1; j <= count; j++) {
            top = folder_of(paths[j])
            is_below += top != folder_of(paths[i]) && substr(paths[i], 1, length(top)) == top
        }
        if (!is_below)
            print paths[i]
    }
}
