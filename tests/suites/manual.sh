# shellcheck shell=sh
# The manual: its links lead somewhere, and what a newcomer types first does what it says.
. "${root:?}/tests/harness.sh"

# broken_links FILE...: prints each link whose file or heading does not exist.
broken_links() {
    for page; do
        grep -o '](\([^)]*\))' "$page" | sed 's/^](//; s/)$//' | while IFS= read -r link; do
            target=${page%/*}/${link%%#*}
            case $link in \#*) target=$page ;; esac
            [ -e "$target" ] || { echo "$page: $link" && continue; }
            case $link in *\#*) ;; *) continue ;; esac
            sed -n 's/^##* //p' "$target" | tr 'A-Z ' 'a-z-' | tr -cd 'a-z0-9_\n-' | grep -qxF -e "${link#*#}" || echo "$page: $link"
        done
    done
}

links_lead_somewhere() {
    printf '%s\n' "## It's here" '[a](#its-here) [b](#gone) [c](gone.md) [d](sample.md#its-here)' >sample.md
    equal "$(broken_links ./sample.md | tr '\n' ' ')" './sample.md: #gone ./sample.md: gone.md '
    equal "$(broken_links "$root"/*.md "$root"/docs/*.md "$root/traces/README.md")" ''
}
check links_lead_somewhere

# block PAGE KIND NUMBER: the text of that fenced block.
block() {
    awk -v kind="$2" -v wanted="$3" '/^```/ { is_open = !is_open; is_wanted = is_open && $0 == "```" kind && ++count == wanted; next }
        is_wanted' "$root/$1"
}

# shows PAGE NUMBER: out has what that block of output has, whatever the speed and where lines break.
shows() {
    without_speed='s/[0-9]* (thru) = [0-9]*//; s/about +[0-9.]* points//; s/^[0-9]\. \([a-z]*:\)/\1/'
    sed "$without_speed" out | tr -s ' \n' '  ' >flat
    block "$1" '' "$2" | sed "$without_speed" | tr -s ' \n' '  ' | awk '{ gsub(/ *\.\.\. */, "\n"); print }' >pieces
    filled pieces
    while read -r piece; do says flat "$piece"; done <pieces
}

# edit NUMBER: makes that change of the first steps in my_mm.c, at the one line that it names.
edit() {
    block docs/first-steps.md diff "$1" >change
    place=$(sed -n 's/^[- ]//p' change)
    equal "$(grep -cxF -e "$place" my_mm.c)" 1
    sed -n 's/^[+ ]//p' change >new
    PLACE=$place awk '$0 != ENVIRON["PLACE"] { print; next } { while ((getline line <"new") > 0) print line }' my_mm.c >edited.c
    mv edited.c my_mm.c
}

# step NUMBER STATUS
step() {
    block docs/first-steps.md sh "$1" >commands
    exits "$2" sh -e commands
}

the_first_steps_work_as_written() {
    needs is_plain_build
    needs is_64_bit
    needs have addr2line
    copy_lab .
    step 1 0
    shows docs/first-steps.md 1
    step 2 1
    shows docs/first-steps.md 2
    edit 1
    step 3 0
    shows docs/first-steps.md 3
    edit 2
    step 4 0
    shows docs/first-steps.md 4
    lacks out '^[0-9]\. realloc'
    exits 1 ./mdriver docs/first-steps.c
    shows README.md 1
}
slow check the_first_steps_work_as_written
