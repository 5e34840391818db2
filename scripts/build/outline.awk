# Reads a preprocessed C file and prints what it holds, one fact a line:
#   file PATH                                   a file that went into it, other than the system's
#   function NAME extern|static RESULT PARAMETERS     a definition; see result() and parameters()
#   head NAME TEXT                              the same definition, as written
#   variable NAME, declared NAME, type NAME     a global with an initializer; one without; a typedef
#   word NAME                                   a name that occurs outside the folder in STAND_INS
#   course NAME                                 the rules that the file declares

function unescape(text,    plain, digits) {
    for (plain = ""; match(text, /\\/); ) {
        plain = plain substr(text, 1, RSTART - 1)
        digits = substr(text, RSTART + 1, 3)
        if (digits ~ /^[0-7][0-7][0-7]$/) {
            plain = plain sprintf("%c", substr(digits, 1, 1) * 64 + substr(digits, 2, 1) * 8 + substr(digits, 3, 1))
            text = substr(text, RSTART + 4)
        } else {
            plain = plain (digits ~ /^t/ ? "\t" : substr(digits, 1, 1))
            text = substr(text, RSTART + 2)
        }
    }
    return plain text
}

function once(fact) {
    if (!(fact in printed))
        print fact
    printed[fact] = 1
}

function last_word(text) {
    sub(/[^A-Za-z0-9_]+$/, "", text)
    sub(/^.*[^A-Za-z0-9_]/, "", text)
    return text
}

function result(text) {
    if (text ~ /\*/)
        return "pointer"
    return text ~ / (_Bool|bool) / ? "bool" : text ~ / void / ? "void" : "int"
}

function parameters(text) {
    return text ~ /^ *(void)? *$/ ? "none" : text ~ /[,*[]/ ? "other" : "number"
}

function note_function(text,    name, before, list) {
    before = substr(text, 1, index(text, "(") - 1)
    list = substr(text, index(text, "(") + 1)
    sub(/\)[^)]*$/, "", list)
    name = last_word(before)
    sub(/[A-Za-z0-9_]+ *$/, "", before)
    print "function", name, (name in is_static ? "static" : "extern"), result(" " before), parameters(list)
    print "head", name, text
}

# text ends at the mark, which is ; or {
function note_declaration(text, mark) {
    gsub(/__attribute__ *\(\(([^()]|\([^()]*\))*\)\)/, "", text)
    gsub(/[ \t]+/, " ", text)
    if (text ~ /=/) {
        sub(/ *(\[.*\] *)?=.*/, "", text)
        if (text !~ /(^| )static /)
            print "variable", last_word(text)
        return
    }
    if (text ~ /(^| )typedef /)
        in_typedef = 1
    if (in_typedef) {
        if (mark == ";")
            print "type", last_word(text)
        in_typedef = mark != ";"
        return
    }
    if (mark == ";" && text !~ /\(|(^| )(static|extern) /) {
        sub(/\[.*/, "", text)
        print "declared", last_word(text)
    } else if (text ~ /\(/) {
        last_head = text
        if (text ~ /(^| )static /)
            is_static[last_word(substr(text, 1, index(text, "(") - 1))] = 1
    }
    # An old-style definition has its parameters' declarations before the brace.
    if (mark == "{" && text ~ /(^|\)) *$/)
        note_function(last_head)
}

/^# [0-9]+ "/ {
    path = flags = $0
    sub(/^# [0-9]+ "/, "", path)
    sub(/"[ 0-9]*$/, "", path)
    sub(/^.*"/, "", flags)
    path = unescape(path)
    if (flags ~ /1 3/ || path ~ /^<.*>$|\/\/$/)
        is_system[path] = 1
    else if (!(path in is_system))
        once("file " path)
    next
}

/^#/ || path in is_system { next }

{
    line = $0
    if (match(line, /mm_course *\[ *\] *= *"[A-Za-z0-9_-]+"/)) {
        split(substr(line, RSTART, RLENGTH), parts, "\"")
        print "course", parts[2]
    }
    gsub(/"([^"\\]|\\.)*"|'([^'\\]|\\.)*'/, "0", line)
    if (index(path, ENVIRON["STAND_INS"]) != 1)
        for (i = split(line, parts, /[^A-Za-z0-9_]+/); i > 0; i--)
            once("word " parts[i])
    for (; match(line, /[{};]/); pending = "") {
        mark = substr(line, RSTART, 1)
        pending = pending " " substr(line, 1, RSTART - 1)
        line = substr(line, RSTART + 1)
        if (depth == 0 && mark != "}")
            note_declaration(pending, mark)
        depth += (mark == "{") - (mark == "}" && depth > 0)
    }
    pending = pending " " line
}
