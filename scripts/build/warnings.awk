# Picks from a compiler's messages those that a wrong or missing statement can cause, as C for facts.h.
# Of a variable that is used before it is set, the declaration counts: the use may be in another function.

/warning: .*-W(unused-(but-set-)?variable|unused-value|return-type|tautological)|note: .*(was declared here|initialize the variable)/ &&
match($0, /[^\/"\\]*:[0-9]+:[0-9]+: /) {
    split(substr($0, RSTART, RLENGTH), place, ":")
    name = match($0, /('|\230)[A-Za-z_][A-Za-z0-9_]*/) ? substr($0, RSTART + 1, RLENGTH - 1) : ""
    printf "    {\"%s\", %d, \"%s\"},\n", place[1], place[2], name
}
