# Lists the one-line mistakes that can be planted in a C file, each as tab-separated fields:
# the line's number, the first and last line of its function, the kind, and the line's new text.

function plant(kind, text) {
    gsub(/\t/, " ", text)
    if (text != code)
        found[++count] = NR "\t" start "\t@\t" kind "\t" text
}

# Plants the first match of each word of a pair as the other.
function swap(kind, pairs,    words, i) {
    for (i = split(pairs, words, " "); i > 0; i--)
        if (match(code, words[i]))
            plant(kind, substr(code, 1, RSTART - 1) words[i + (i % 2 ? 1 : -1)] substr(code, RSTART + RLENGTH))
}

function replace(kind, pattern, old, new,    at) {
    if (!match(code, pattern))
        return
    at = RSTART + index(substr(code, RSTART), old) - 1
    plant(kind, substr(code, 1, at - 1) new substr(code, at + length(old)))
}

function without_comments(text) {
    if (in_comment && !sub(/^([^*]|\*+[^*\/])*\*+\//, "", text))
        return ""
    gsub(/\/\*([^*]|\*+[^*\/])*\*+\//, "", text)
    sub(/\/\/.*|\r$/, "", text)
    in_comment = sub(/\/\*.*/, "", text)
    return text
}

{
    was_in_comment = in_comment
    code = without_comments($0)
    gsub(/\t/, " ", code)
}

depth == 0 && code ~ /^[A-Za-z_].*\(/ { start = NR }

depth > 0 && !was_in_comment && !in_comment && code !~ /^ *#|print|assert|dbg_/ {
    if (code ~ /^ *[*(A-Za-z_][^ ]*( *[-+|&]?= |\().*; *$/ && code !~ /^ *(return|if|for|while)[ (]/ && previous ~ /([;{})]|else) *$/)
        plant("omitted", ";")
    swap("next-for-previous", "next prev NEXT PREV succ pred SUCC PRED")
    swap("header-for-footer", "HDRP FTRP HDR FTR header footer")
    swap("word-size", "WSIZE DSIZE wsize dsize")
    replace("flag", ", *0\\)", "0", "1")
    replace("flag", ", *1\\)", "1", "0")
    swap("flag", "true false")
    replace("flag", "(if|while) *\\(!", "!", "")
    replace("sign", "[A-Za-z0-9_)] *\\+[ =A-Za-z(]", "+", "-")
    replace("sign", "[A-Za-z0-9_)] *-[ =A-Za-z(]", "-", "+")
}

# With has_bounds, also those that seldom show.
has_bounds && depth > 0 && !was_in_comment && !in_comment && code ~ /(if|while|for) *\(|\?/ {
    replace("bound", " < ", "<", "<=")
    replace("bound", " <= ", "<=", "<= 8 +")
    replace("bound", " > ", ">", ">=")
    replace("bound", " >= ", ">=", "+ 8 >=")
    replace("condition", " && ", "&&", "||")
    replace("condition", "if \\(", "(", "(0 && ")
}

{
    if (code ~ /[^ ]/)
        previous = code
    depth += gsub(/\{/, "", code) - gsub(/\}/, "", code)
    while (depth == 0 && printed < count) {
        sub(/@/, NR, found[++printed])
        print found[printed]
    }
}
