# Reads a preprocessed allocator and prints: its edition, what its mm_checkheap returns (none, void,
# int or bool), and that return type if a prototype of the form TYPE mm_checkheap(int) is safe.
# Pass -v renames=1 if the source renames malloc to mm_malloc.

!/^#/ { text = text " " $0 }

# The return type and parameters of a definition, or "".
function definition(name,    start) {
    if (!match(text, "[^A-Za-z0-9_]" name "[ \t]*\\([^(){};]*\\)[ \t]*\\{"))
        return ""
    for (start = RSTART; start > 1 && substr(text, start - 1, 1) !~ /[;{}]/; start--)
        continue
    return " " substr(text, start, RSTART + RLENGTH - start)
}

function kind(head) {
    sub(/mm_[a-z]*[ \t]*\(.*/, "", head)
    if (head ~ /[ \t](_Bool|bool)[ \t]/)
        return "bool"
    return head ~ /[ \t]void[ \t]/ ? "void" : "int"
}

END {
    init = definition("mm_init")
    check = definition("mm_checkheap")
    checker = (check == "" || check ~ /[ \t]static[ \t]/) ? "none" : kind(check)
    own_bool = text ~ /[ \t}]bool[ \t]*;/
    has_calloc = definition("mm_calloc") != ""

    if (init != "" && kind(init) == "bool")
        edition = 2016
    else if (text ~ /team_t[ \t]+team[ \t]*=/)
        edition = 2002
    else if (renames || (has_calloc && checker == "void"))
        edition = 2013
    else if (checker == "bool" && !own_bool)
        edition = "lab"
    else
        edition = 2002

    type = ""
    if (checker != "none" && check ~ /\([ \t]*int[ \t]/ && check !~ /,/ &&
        match(check, /^[ \t]*(extern[ \t]+)?(void|int|_Bool|bool)[ \t]+mm_/))
        type = checker
    if (type == "bool")
        type = own_bool ? "" : "_Bool"
    print edition, checker, type
}
