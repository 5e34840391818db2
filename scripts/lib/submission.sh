# shellcheck shell=sh disable=SC2154,SC2034 # variables are shared with the caller
# Finds the allocator in what one student handed in. $wanted_file is the name that was asked for.

# Prints the tool that opens the file, if it is an archive.
unpacker_of() {
    [ -f "$1" ] || return
    case ${1##*/} in
    *.[Zz][Ii][Pp]) echo unzip ;;
    *.[Tt][Aa][Rr] | *.[Tt][Gg][Zz] | *.[Tt][Aa][Rr].?? | *.tar.bz2 | *.tar\ \(*\).gz | *.tar-[0-9]*.gz) echo tar ;;
    *.*) return 1 ;;
    *)
        case $(od -An -N 262 -v -tx1 "$1" 2>/dev/null | tr -d ' \n') in
        504b0304*) echo unzip ;;
        1f8b* | *7573746172) echo tar ;;
        *) return 1 ;;
        esac
        ;;
    esac
}

# unpack ARCHIVE FOLDER: sets $problem if it cannot.
unpack() {
    tool=$(unpacker_of "$1")
    have "$tool" || { problem="${1##*/} needs $tool, which is not installed" && return 1; }
    mkdir -p "$2" || die "$2: cannot write"
    # Through a link, since both tools read more into a name than a path.
    rm -f "$scratch/archive" && ln -s "$(absolute "$1")" "$scratch/archive"
    if [ "$tool" = tar ]; then
        tar -xf "$scratch/archive" -C "$2"
    else
        # It warns with 1, as of the backslashes in an archive from Windows.
        unzip -qq -o -P '' "$scratch/archive" -d "$2" || [ $? = 1 ]
    fi </dev/null >/dev/null 2>&1
    unpacked=$?
    chmod -R u+rwX "$2"
    find "$2" ! -type f ! -type d -exec rm -f {} +
    need_room
    [ $unpacked = 0 ] || { problem="${1##*/} cannot be unpacked" && return 1; }
}

# The files below a folder, but for what tools leave there. Names with a line break are passed over.
files_in() {
    (cd -- "$1" && find . ! -name . \( -name '.*' -o -name __MACOSX -o -name "*$NEWLINE*" \) -prune -o ! -type d \
        \( -name '*.[cC]' -o -name '*.[tT][xX][tT]' -o -name '*.[zZ][iI][pP]' -o -name '*.[tT][aA][rR]*' \
        -o -name '*.[tT][gG][zZ]' -o ! -name '*.*' \) -print) 2>/dev/null | sed 's|^\./||' | LC_ALL=C sort
}

# Turns each archive in a folder of ours into a folder of the same name.
unpack_all() {
    files_in "$1" >"$scratch/archives"
    while IFS= read -r archive; do
        unpacker_of "$1/$archive" >/dev/null || continue
        rm -rf "$scratch/unpacked"
        unpack "$1/$archive" "$scratch/unpacked" || continue
        { rm -f "$1/$archive" && mv "$scratch/unpacked" "$1/$archive"; } || die "$1/$archive: cannot write"
    done <"$scratch/archives"
}

is_given() {
    [ -n "${handout:-}" ] && cmp -s "$1" "$handout/${1##*/}"
}

is_allocator() {
    case $1 in *.[cC]) ;; *) LC_ALL=C grep -Iqs '^[[:space:]]*#[[:space:]]*include' "$1" || return ;; esac
    [ -n "$(printf '%s\n' "$1" | builder courses)" ]
}

# The student's own file of the wanted name wins whatever the others hold, so they are not read then.
mark_candidates() {
    files_in "$1" >"$scratch/files"
    has_winner=
    while IFS= read -r file; do
        [ "${file##*/}" != "$wanted_file" ] || [ ! -f "$1/$file" ] || is_given "$1/$file" || has_winner=yes
    done <"$scratch/files"
    while IFS= read -r file; do
        [ -f "$1/$file" ] || continue
        defines=0 given=0
        [ -n "$has_winner" ] || ! is_allocator "$1/$file" || defines=1
        ! is_given "$1/$file" || given=1
        printf '%s\n' "$defines$given$file"
    done <"$scratch/files"
}

# pick_allocator FOLDER: sets $picked to a path within it, or else $problem.
pick_allocator() {
    mark_candidates "$1" | WANTED=$wanted_file lab_awk candidates >"$scratch/candidates" || die "awk failed"
    picked='' rivals=''
    while IFS= read -r candidate; do
        if [ -z "$picked" ]; then
            picked=$candidate
        elif ! cmp -s "$1/$picked" "$1/$candidate"; then
            rivals="$rivals, $candidate"
        fi
    done <"$scratch/candidates"
    if [ -n "$rivals" ]; then
        problem="several files could be the allocator: $picked$rivals" picked=''
    elif [ -n "$picked" ]; then
        problem=
    elif [ -z "$problem" ]; then
        problem="no $wanted_file, and no other file that defines an allocator"
    fi
}

holds_archive() {
    files_in "$1" | while IFS= read -r file; do
        unpacker_of "$1/$file"
    done | grep -q .
}

# copy_in FROM TO: sets $problem if it is the original that fails.
copy_in() {
    cp -RL -- "$1" "$2" 2>/dev/null || { need_room && problem="${1##*/} cannot be read whole"; }
    [ ! -e "$2" ] || chmod -R u+rwX "$2"
}

# The same as pick_allocator for a copy of ours, in which archives can be opened, two deep.
pick_from_copy() {
    unpack_all "$1"
    unpack_all "$1"
    pick_allocator "$1"
    # A class's traces and programs would fill the disk.
    find "$1" -type f \( -name '*.rep' -o -name '*.o' -o -size +2048 \) ! -name '*.[cChH]' ! -name '*.[cC].*' -exec rm -f {} +
}
