# shellcheck shell=sh disable=SC2154,SC2034 # variables are shared with the caller
# What the bundles and the kit share: the driver without our allocators, the handout, and a trial run.
# The caller sets $handout, $traces, $hidden, $wanted_file and $options.

. "$root/scripts/lib/submission.sh"

# folder_setting NAME VALUE: prints the folder, or nothing if none is given.
folder_setting() {
    case $2 in \~/*) set -- "$1" "$HOME/${2#??}" ;; esac
    [ -z "$2" ] || [ -d "$2" ] || die "$1=$2 is not a folder"
    printf '%s\n' "$2"
}

# start_packing NAME: sets $stage, the folder that is packed.
start_packing() {
    handout=$(folder_setting HANDOUT "$handout") && traces=$(folder_setting TRACES "$traces") &&
        hidden=$(folder_setting HIDDEN "$hidden") || exit 2
    case $options$wanted_file in *"$NEWLINE"*) die "OPTIONS and FILE cannot hold a line break" ;; esac
    case " $options" in *' --hidden'*) die "HIDDEN=DIR names the hidden traces, and OPTIONS cannot" ;; esac
    make_scratch
    need_room
    need_scratch_to_run
    need_tools
    export MALLOCLAB_CACHE="$scratch/cache"
    stage=$scratch/$1
}

# copy_folder FROM TO: without hidden files, and with links followed.
copy_folder() {
    (cd -- "$1" && find -L . -name '.?*' -prune -o -type f -print) >"$scratch/files" || die "$1: cannot be read whole"
    mkdir "$2" || die "$2: cannot write"
    while IFS= read -r file; do
        { mkdir -p "$2/${file%/*}" && cat -- "$1/$file" >"$2/$file"; } || die "$1/${file#./}: cannot be copied"
    done <"$scratch/files"
}

# copy_driver SCRIPTS...: the starter is the only allocator that goes along.
copy_driver() {
    { mkdir -p "$stage/lab/variants" "$stage/lab/scripts" &&
        cp -R Makefile LICENSE config.h mdriver.c memlib.c memlib.h mm.h courses driver inspect launch "$stage/lab" &&
        cp -R "$@" "$stage/lab/scripts" && cp variants/starter.c "$stage/lab/variants" &&
        copy_own_traces "$stage/lab/traces" && rm -r "$stage/lab/traces/inputs" &&
        echo '#include MM_VARIANT_SOURCE' >"$stage/lab/mm.c"; } || die "$stage: cannot write"
}

# Sets COURSE too, unless that is given.
copy_handout() {
    copy_folder "$handout" "$stage/handout"
    [ -n "${COURSE:-}" ] || COURSE=$(builder courses HANDOUT="$stage/handout") || exit 2
    export COURSE
}

# A trace that is also in the handout or among the public ones would not be hidden.
refuse_public_copies() {
    [ -n "$hidden" ] || return 0
    for secret in "$hidden"/*; do
        case $secret in *README* | *.md) continue ;; esac
        [ -f "$secret" ] || continue
        find "$stage" -path "$stage/hidden" -prune -o -type f -size "$(($(wc -c <"$secret")))c" -print >"$scratch/public" ||
            die "find failed"
        while IFS= read -r public; do
            ! cmp -s "$secret" "$public" || die "$secret is not hidden, since students get it as ${public#"$stage"/}"
        done <"$scratch/public"
    done
}

# try_out ARGUMENT...: a bad option or a missing trace must show now, and not when a student runs into it.
try_out() {
    rules=${handout:+$stage/handout}
    emulator=$(builder copy="$scratch/mdriver" VARIANT=starter INSPECTS=yes HANDOUT="$rules") || exit 2
    rm -f "$scratch/table"
    (cd "$stage" && MDRIVER_OPTIONS=$options $emulator "$scratch/mdriver" --speed measured --brief -v 0 "$@" \
        --table "$scratch/table" --opening) >"$scratch/log" 2>&1
    trial_status=$?
    if [ -f "$scratch/table" ]; then
        cause=$(awk -F '\t' '$2 == "bad" || $2 == "skipped" && $7 ~ /^hidden\// { print $7 ": " $11; exit }' "$scratch/table")
        [ -z "$cause" ] || die "$cause"
    fi
    [ $trial_status -le 1 ] || die "$(tail -n 1 "$scratch/log" | sed 's/^mdriver: //; s/MDRIVER_//; s/-t DIR/TRACES=DIR/')"
    awk -F '\t' '$1 == "Folder" && $2 ~ /^\// { exit 1 }' "$scratch/table" ||
        die "the handout's TRACEDIR leads out of it, so its traces would stay behind; TRACES=DIR takes them along"
}

show_rules() {
    opening_lines 'build|width|rules|hints|traces|note|caveat' "$scratch/table" |
        sed "s|[^ ]*/malloclab\.[^/ ]*/${stage##*/}/||g; s/-t DIR/TRACES=DIR/"
}
