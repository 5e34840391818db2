# shellcheck shell=sh disable=SC2154,SC2034 # variables are shared with the caller
# Reads a folder of submissions, as a platform exports it or as it was put together by hand.
# The caller defines add_entry ALLOCATOR NAME STUDENT ID PROBLEM.

. "$root/scripts/lib/submission.sh"

ROSTER_FILE=submission_metadata.yml

is_same_file() {
    # shellcheck disable=SC3013 # every sh has it, and POSIX since 2024
    [ "$1" -ef "$2" ]
}

# Whether a platform has put the student's name or id into that of the file or folder.
is_exported() {
    case ${1##*/} in *_assignsubmission_* | *@*_* | *_[0-9]*_[0-9]*_* | anon_*_[0-9]*_* | LATE_anon_*_[0-9]*_*) return 0 ;; esac
    return 1
}

# What comes with a handout or an export, and what we write ourselves, is nobody's submission.
is_no_submission() {
    is_exported "$1" || case ${1##*/} in
    .* | mdriver.c | memlib.c | fsecs.c | fcyc.c | ftimer.c | clock.c | stree.c | mdriver | traces | __MACOSX | "$ROSTER_FILE" | \
        [Mm]akefile | README* | Thumbs.db | desktop.ini | *.[ho] | *.rep | *.csv | *.csv.progress | *~) return 0 ;;
    esac
    for ours in "${handout:-}" "${hidden:-}" "${feedback:-}" "${hidden_feedback:-}" "${csv:-}"; do
        ! is_same_file "$1" "$ours" || return 0
    done
    return 1
}

account_for() {
    printf '%s: %s: %s\n' "${program:-malloclab}" "$shown_folder" "$1" | tr -d '\000-\011\013-\037' >&2
}

# Prints the paths in a folder, and sets $passed_over. One with a line break gets a link that has none.
list_items() {
    passed_over=
    for item in "$1"/* "$1"/.[!.]* "$1"/..?*; do
        [ -e "$item" ] || [ -L "$item" ] || continue
        if is_no_submission "$item"; then
            [ "${item##*/}" = "$ROSTER_FILE" ] || passed_over="$passed_over, ${item##*/}"
            continue
        fi
        case $item in
        *"$NEWLINE"*)
            link=$(mktemp -d "$scratch/link.XXXXXX")/$(printf '%s' "${item##*/}" | tr '\n' '?')
            ln -s "$(absolute "$item")" "$link" || die "$link: cannot write"
            item=$link
            ;;
        esac
        printf '%s\n' "$item"
    done
}

# shown_path PATH: as the user knows it, also where we work on a copy.
shown_path() {
    printf '%s\n' "$shown_folder/${1##*/}"
}

resolve_in_place() {
    pick_allocator "$1"
    add_entry "${picked:+$1/$picked}" "$(shown_path "$1")${picked:+/$picked}" "$student" "$id" "$problem"
}

# The files get back the names that the student gave them, which their #include lines use.
resolve_in_copy() {
    copy=$(mktemp -d "$scratch/entry.XXXXXX") || die "cannot make a temporary folder"
    repeated=
    while IFS= read -r item && IFS= read -r own_name; do
        if [ -e "$copy/$own_name" ]; then
            cmp -s "$item" "$copy/$own_name" || repeated=$own_name
            continue
        fi
        copy_in "$item" "$copy/$own_name"
        printf '%s\n' "$item" "$own_name"
    done <"$scratch/members" >"$scratch/copied"
    pick_from_copy "$copy"
    [ -z "$repeated" ] || [ "${picked%%/*}" != "$repeated" ] || picked='' problem="several files are called $repeated"
    name=$(shown_path "$first_item")
    while IFS= read -r item && IFS= read -r own_name; do
        case $picked/ in "$own_name"/*) name=$(shown_path "$item")${picked#"$own_name"} ;; esac
    done <"$scratch/copied"
    add_entry "${picked:+$copy/$picked}" "$name" "$student" "$id" "$problem"
}

# resolve_entry LABEL
resolve_entry() {
    problem=
    if [ "$member_count" = 0 ]; then
        add_entry '' "$(shown_path "$1")" "$student" "$id" "the export has no files for it"
    elif [ "$member_count" -gt 1 ]; then
        resolve_in_copy
    elif [ -d "$first_item" ] && ! holds_archive "$first_item"; then
        resolve_in_place "$first_item"
    elif [ -z "$student" ] && [ -f "$first_item" ] && [ -r "$first_item" ] && [ "${first_item%.c}" != "$first_item" ]; then
        add_entry "$first_item" "$(shown_path "$first_item")" '' '' ''
    else
        resolve_in_copy
    fi
}

# An export may come in a folder of its own, which is not one student's.
is_wrapper() {
    [ $# = 1 ] && [ -d "$1" ] || return
    for item in "$1"/*; do
        [ "${item##*/}" != "$ROSTER_FILE" ] && ! is_exported "$item" || return 0
    done
    return 1
}

# read_export FOLDER_OR_ARCHIVE
read_export() {
    shown_folder=${1%/} export_folder=$(not_an_option "${1%/}")
    if [ ! -d "$1" ]; then
        export_folder=$(mktemp -d "$scratch/export.XXXXXX") || die "cannot make a temporary folder"
        unpack "$(not_an_option "$1")" "$export_folder" || die "$problem"
        rm -rf "$export_folder/__MACOSX"
    fi
    if is_wrapper "$export_folder"/*; then
        set -- "$export_folder"/*
        export_folder=$1 shown_folder=$(shown_path "$1")
    fi
    roster=$export_folder/$ROSTER_FILE
    [ -f "$roster" ] || roster=
    list_items "$export_folder" >"$scratch/items" || { need_room && die "$scratch/items: cannot write"; }
    [ -z "$passed_over" ] || account_for "taken for no submission: ${passed_over#, }"
    ROSTER=$roster lab_awk text export <"$scratch/items" >"$scratch/export" || die "awk failed"
    [ -s "$scratch/export" ] || die "$shown_folder: the folder holds no submissions"
    while IFS= read -r line <&4; do
        case $line in
        student\ *) student=${line#* } member_count=0 && : >"$scratch/members" ;;
        say\ *) account_for "${line#* }" ;;
        id\ *) id=${line#* } ;;
        item\ * | as\ *)
            [ -s "$scratch/members" ] || first_item=${line#* }
            [ "${line%% *}" = item ] || member_count=$((member_count + 1))
            printf '%s\n' "${line#* }" >>"$scratch/members"
            ;;
        end\ *) resolve_entry "${line#* }" ;;
        esac
    done 4<"$scratch/export"
}
