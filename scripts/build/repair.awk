# Turns `od -An -v -tu1` of a C file, as an editor saved it, into what compilers read: UTF-8 with
# plain spaces, no byte-order mark and no Ctrl-Z. Bytes of other code pages stay as they are.

{
    for (i = 1; i <= NF; i++)
        byte[count++] = $i + 0
}

function put(character) {
    if (character == 0 || character == 26 || character == 65279 || (character >= 8203 && character <= 8205))
        return
    if (character == 160 || (character >= 8192 && character <= 8202) || character == 8239 || character == 12288)
        printf " "
    else if (character < 128)
        printf "%c", character
    else if (character < 2048)
        printf "%c%c", 192 + int(character / 64), 128 + character % 64
    else if (character < 55296 || (character > 57343 && character < 65536))
        printf "%c%c%c", 224 + int(character / 4096), 128 + int(character / 64) % 64, 128 + character % 64
    else
        printf "?"
}

function read_wide(unit, big_endian,    at, i, character) {
    for (at = 0; at + unit <= count; at += unit) {
        for (i = character = 0; i < unit; i++)
            character = character * 256 + byte[at + (big_endian ? i : unit - 1 - i)]
        put(character)
    }
}

function continues(at) { return byte[at] >= 128 && byte[at] < 192 }

function read_narrow(    at, lead) {
    for (at = 0; at < count; at++) {
        lead = byte[at]
        if (lead >= 194 && lead < 224 && continues(at + 1)) {
            put(lead % 32 * 64 + byte[at + 1] % 64)
            at++
        } else if (lead >= 224 && lead < 240 && continues(at + 1) && continues(at + 2)) {
            put(lead % 16 * 4096 + byte[at + 1] % 64 * 64 + byte[at + 2] % 64)
            at += 2
        } else if (lead < 128 || (lead == 160 && (byte[at - 1] < 128 || byte[at - 1] == 160))) {
            put(lead)
        } else {
            printf "%c", lead
        }
    }
}

# A C file starts with a byte-order mark or with ASCII, and either gives the encoding away.
END {
    little = (byte[0] == 255 && byte[1] == 254) || (byte[0] != 0 && byte[1] == 0)
    big = (byte[0] == 254 && byte[1] == 255) || byte[0] == 0
    if (count >= 4 && (little || big))
        read_wide((little ? byte[2] + byte[3] : byte[0] + byte[1]) == 0 ? 4 : 2, big)
    else
        read_narrow()
}
