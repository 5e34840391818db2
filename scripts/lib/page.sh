# shellcheck shell=sh disable=SC2154,SC2034 # variables are shared with the caller
# For compare --html: each driver writes its page of one trace, and their data go into one page.

# As in inspect/page/document.c.
PAGE_OPENING='<!doctype html><!-- malloclab -->'
DATA_TAG='<script type="application/json">'

check_page_path() {
    if [ -f "$page" ] && [ -s "$page" ] && [ "$(head -n 1 -- "$page" | tr -d '\000')" != "$PAGE_OPENING" ]; then
        die "--html would overwrite $page, which is not one of our pages; name another file"
    fi
    case $page in *.[ch] | *.rep) die "--html takes the name of the page to write, such as fits.html, not $page" ;; esac
    [ "$(absolute "$page")" != "$(absolute "$csv")" ] || die "--html and -o name the same file"
    need_place_for "$page"
}

page_step() {
    ! is_built || drive "$desk/mdriver" -c "$map_trace" --brief --html "$desk/page" >/dev/null 2>&1
    if [ -f "$desk/page" ] && ! grep -q '"recordings":\[\]' "$desk/page"; then
        printf '%s\n' "$name" | sed 's/&/\&amp;/g; s/</\&lt;/g; s|.*|<template>&</template>|' >"$desk/data"
        LC_ALL=C grep -a "^$DATA_TAG" "$desk/page" >>"$desk/data"
        return
    fi
    printf '%s: %s is not on the page, since it does not build or cannot run %s\n' "$program" "$name" "$map_trace" >&2
    [ "$status" != 0 ] || status=1
}

# One at a time, since a page gets only so long to watch its allocator.
write_page() {
    mv "$scratch/limits" "$scratch/options"
    frame='' entry=0
    : >"$scratch/data"
    while [ $((entry += 1)) -le "$total" ]; do
        show_progress "recording $entry of $total for the page"
        each_entry page_step "$entry"
        [ -f "$scratch/desk.$entry/data" ] || continue
        frame=$scratch/desk.$entry/page
        cat "$scratch/desk.$entry/data" >>"$scratch/data" || { need_room && die "$scratch/data: cannot write"; }
    done
    show_progress ''
    [ -n "$frame" ] || die "there is no page, since no allocator could run $map_trace"
    line=$(LC_ALL=C grep -an "^$DATA_TAG" "$frame" | cut -d : -f 1)
    { head -n $((line - 1)) "$frame" && cat "$scratch/data" && tail -n +$((line + 1)) "$frame"; } >"$scratch/page" ||
        { need_room && die "$scratch/page: cannot write"; }
    put_file "$scratch/page" "$page"
    printf 'Wrote %s\n' "$page"
}
