# Makes any bytes safe to show. Run it with LC_ALL=C.

function encoded(code) {
    if (code < 128)
        return sprintf("%c", code)
    if (code < 2048)
        return sprintf("%c%c", 192 + int(code / 64), 128 + code % 64)
    return sprintf("%c%c%c", 224 + int(code / 4096), 128 + int(code / 64) % 64, 128 + code % 64)
}

# A byte that is no part of a UTF-8 character is read as Latin-1, so that different names stay so.
function utf8(text,    result, code) {
    if (!(" " in code_of))
        for (code = 32; code < 256; code++)
            code_of[sprintf("%c", code)] = code
    while (match(text, /[\200-\377]/)) {
        result = result substr(text, 1, RSTART - 1)
        text = substr(text, RSTART)
        if (match(text, /^([\302-\337]|\340[\240-\277]|[\341-\354\356\357][\200-\277]|\355[\200-\237])[\200-\277]/) ||
            match(text, /^(\360[\220-\277]|[\361-\363][\200-\277]|\364[\200-\217])[\200-\277][\200-\277]/)) {
            result = result substr(text, 1, RLENGTH)
            text = substr(text, RLENGTH + 1)
        } else {
            result = result encoded(code_of[substr(text, 1, 1)])
            text = substr(text, 2)
        }
    }
    return result text
}

# On one line and in one cell.
function plain(text) {
    gsub(/[\001-\037\177]/, "?", text)
    return utf8(text)
}
