# Reads lines of the form "NAME" EXPANSION. Prints NAME and the value: a number if the expansion is
# plain arithmetic, and else its text. Macros that are not defined are left out.

function advance() {
    sub(/^ +/, "", rest)
    match(rest, /^(0[xX][0-9a-fA-F]+|[0-9.]+([eE][-+]?[0-9]+)?)[uUlLfF]*|^<<|^>>|^./)
    token = substr(rest, 1, RLENGTH)
    rest = substr(rest, RLENGTH + 1)
}

function number(text,    value, i) {
    if (text !~ /^0[xX]/) {
        has_fraction = has_fraction || text ~ /[.eE]/
        sub(/[uUlLfF]+$/, "", text)
        return text + 0
    }
    sub(/[uUlL]+$/, "", text)
    for (i = 3; i <= length(text); i++)
        value = value * 16 + index("0123456789abcdef", tolower(substr(text, i, 1))) - 1
    return value
}

function operand(    first, value) {
    first = token
    advance()
    if (first == "-")
        return -operand()
    if (first ~ /^[0-9.]/)
        return number(first)
    if (first == "(")
        value = expression(1)
    is_wrong = is_wrong || first != "(" || token != ")"
    advance()
    return value
}

function apply(left, operator, right) {
    if (operator == "/" && right == 0)
        return is_wrong = 1
    if (operator == "/")
        return has_fraction ? left / right : int(left / right)
    if (operator == "<<" || operator == ">>")
        return int(left * 2 ^ (operator == "<<" ? right : -right))
    return operator == "*" ? left * right : operator == "+" ? left + right : left - right
}

function expression(lowest,    value, operator) {
    for (value = operand(); token in RANK && RANK[token] >= lowest; ) {
        operator = token
        advance()
        value = apply(value, operator, expression(RANK[operator] + 1))
    }
    return value
}

BEGIN {
    RANK["<<"] = RANK[">>"] = 1
    RANK["+"] = RANK["-"] = 2
    RANK["*"] = RANK["/"] = 3
}

/^"[A-Z_]+" / {
    name = substr($1, 2, length($1) - 2)
    text = substr($0, length($1) + 2)
    gsub(/[ \t\r]+/, " ", text)
    if (text == name)
        next
    rest = text
    gsub(/\( *(unsigned|long|int|double|size_t|u?int[0-9]+_t)( (long|int))* *\)/, "", rest)
    is_wrong = has_fraction = 0
    advance()
    value = expression(1)
    if (is_wrong || token != "")
        print name, (text ~ /^"/ ? "" : "=") text
    else
        printf "%s " (value == int(value) ? "%.0f" : "%.10g") "\n", name, value
}
