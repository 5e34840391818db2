# Reads a handout's Makefile as text. Prints the word size that it compiles for (32, 64 or -), and its
# -O option if it has one. What stands in a conditional or belongs to one target does not count.

function expand(text, depth,    name) {
    while (depth++ < 50 && match(text, /\$[({][A-Za-z0-9_]+[)}]/)) {
        name = substr(text, RSTART + 2, RLENGTH - 3)
        text = substr(text, 1, RSTART - 1) value[name] substr(text, RSTART + RLENGTH)
    }
    return text
}

{
    sub(/\r$/, "")
    while (/\\$/ && (getline more) > 0) {
        sub(/\r$/, "", more)
        $0 = substr($0, 1, length($0) - 1) " " more
    }
    sub(/#.*/, "")
    sub(/^ *(override|export) +/, "")
}

/^ *ifn?(eq|def)/ { nesting++ }
/^ *endif/ { nesting-- }
nesting > 0 { next }

/^ *[A-Za-z0-9_]+[ \t]*[:+?]?=/ {
    match($0, /[A-Za-z0-9_]+/)
    name = substr($0, RSTART, RLENGTH)
    if ($0 !~ /^[^=]*\?=/ || !(name in value))
        value[name] = ($0 ~ /^[^=]*\+=/ ? value[name] : "") " " expand(substr($0, index($0, "=") + 1), $0 ~ /^[^=]*:=/ ? 0 : 50)
}

/^\t/ && /(CC|gcc|clang).* -m32/ && /[ \t](mm\.[co]|-o mdriver)([ \t]|$)/ { in_recipe = " -m32" }

END {
    bits = "-"
    count = split(expand(value["CC"] " " value["CPPFLAGS"] " " value["CFLAGS"] in_recipe), flags, /[ \t]+/)
    for (i = 1; i <= count; i++) {
        if (flags[i] ~ /^-m(32|64)$/)
            bits = substr(flags[i], 3)
        if (flags[i] ~ /^-O([0-3gs]|fast)?$/)
            level = flags[i]
    }
    print bits, level
}
