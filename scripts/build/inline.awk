# Prints a C file with its "..." includes put in place, each once, but for mm.h and memlib.h.

function resolve(folder, name,    path, line) {
    path = folder "/" name
    while (sub(/[^\/.]+\/\.\.\//, "", path))
        continue
    if (path in done)
        return path
    if ((getline line < path) < 0)
        return name
    close(path)
    return path
}

function inline(path,    folder, line, part) {
    if (path in done)
        return
    done[path] = 1
    folder = path
    sub(/\/[^\/]*$/, "", folder)
    print "\n/* ---- " path " ---- */"
    while ((getline line < path) > 0) {
        split(line, part, "\"")
        if (line !~ /^#include "/)
            print line
        else if (part[2] != "mm.h" && part[2] != "memlib.h")
            inline(resolve(folder, part[2]))
    }
    close(path)
}

BEGIN { inline(ARGV[1]) }
