# Turns a page of the manual into the kit's, which has neither our allocators nor the other pages.
# ENVIRON has the student's FILE and the PAGES that the kit has.

function is_in_kit(target) {
    sub(/#.*/, "", target)
    return target == "" || sub(/\.md$/, "", target) && index(" " ENVIRON["PAGES"] " ", " " target " ")
}

function without_dead_links(line,    done, link, middle) {
    while (match(line, /\[[^]]*\]\([^)]*\)/)) {
        link = substr(line, RSTART, RLENGTH)
        done = done substr(line, 1, RSTART - 1)
        line = substr(line, RSTART + RLENGTH)
        middle = index(link, "](")
        done = done (is_in_kit(substr(link, middle + 2, length(link) - middle - 2)) ? link : substr(link, 2, middle - 2))
    }
    return done line
}

/^<!-- not in the kit -->$/ { is_skipping = 1 }

!is_skipping && !/^!\[/ {
    gsub(/variants\/[a-z\/_]*\.[ch]/, ENVIRON["FILE"])
    gsub(/traces\/(checks|lecture)\//, "lab/&")
    text = text $0 "\n"
}

/^<!-- end -->$/ { is_skipping = 0 }

END { printf "%s", without_dead_links(text) }
