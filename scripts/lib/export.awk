# Sorts what a folder of submissions holds into one entry for each student. It follows text.awk.
# It reads paths, a line each. ROSTER in ENVIRON names Gradescope's submission_metadata.yml, if any.
# An entry is printed as the lines
#   student NAME, id ID      empty where the export has none
#   item PATH, as NAME       for each of its files or folders, with the name that the student gave it
#   end LABEL                what to call the entry if it has no item

function hex(digits,    i, value) {
    for (i = 1; i <= length(digits); i++)
        value = 16 * value + index("0123456789abcdef", tolower(substr(digits, i, 1))) - 1
    return value
}

function unescaped(text,    result, letter, digits) {
    while (match(text, /\\./)) {
        letter = substr(text, RSTART + 1, 1)
        digits = letter == "x" ? 2 : letter == "u" ? 4 : 0
        result = result substr(text, 1, RSTART - 1) (digits ? encoded(hex(substr(text, RSTART + 2, digits))) : letter)
        text = substr(text, RSTART + 2 + digits)
    }
    return result text
}

function yaml_value(line) {
    sub(/^[ -]*:?[a-z]+: */, "", line)
    if (line ~ /^".*"$/)
        return unescaped(substr(line, 2, length(line) - 2))
    if (line ~ /^'.*'$/) {
        line = substr(line, 2, length(line) - 2)
        gsub(/''/, "'", line)
    }
    return line
}

function open_entry(key) {
    if (!(key in members)) {
        order[++entries] = key
        members[key] = ""
    }
}

function joined(list, item) { return list == "" ? item : item == "" ? list : list "; " item }

# A group has several submitters. Those in a submission's history are indented further.
function read_roster(path,    line, key, is_submitter, email, k) {
    while ((getline line < path) > 0) {
        sub(/[ \r]+$/, "", line)
        if (line ~ /^submission_[0-9]+:$/)
            open_entry(key = substr(line, 1, length(line) - 1))
        else if (line ~ /^  :?[a-z_]+:/)
            is_submitter = line ~ /^  :?submitters:/
        else if (is_submitter && line ~ /^[ -]+:?name:/)
            student[key] = joined(student[key], yaml_value(line))
        else if (is_submitter && line ~ /^[ -]+:?sid:/)
            id[key] = joined(id[key], yaml_value(line))
        else if (is_submitter && line ~ /^[ -]+:?email:/)
            email[key] = joined(email[key], yaml_value(line))
    }
    for (k in email)
        if (id[k] == "")
            id[k] = email[k]
}

function add(key, own_name) {
    open_entry(key)
    members[key] = members[key] "item " $0 "\nas " (own_name ~ /^\.*$/ ? "files" : own_name) "\n"
}

# The match is the part between the student's name and the file's, and starts with the id.
function add_named(platform, name,    who, number, own_name) {
    who = substr(name, 1, RSTART - 1)
    number = substr(name, RSTART + 1, RLENGTH - 1)
    own_name = substr(name, RSTART + RLENGTH)
    if (own_name == "")
        own_name = number # a folder, of which a student may have several
    sub(/_.*/, "", number)
    if (platform == "Canvas") {
        sub(/_(LATE|late)$/, "", who)
        sub(/-[0-9]+\.h$/, ".h", own_name) # the mark of a second upload, which no #include has
    }
    student[platform, who, number] = who
    id[platform, who, number] = number
    add(platform SUBSEP who SUBSEP number, own_name)
}

# Only the latest version counts. The match is the version between its underscores.
function add_autolab(name,    email, version) {
    email = substr(name, 1, RSTART - 1)
    version = substr(name, RSTART + 1, RLENGTH - 2) + 0
    open_entry(email)
    if (version < latest[email])
        return
    if (version > latest[email])
        members[email] = ""
    latest[email] = version
    student[email] = id[email] = email
    add(email, substr(name, RSTART + RLENGTH))
}

function matches_after_email(name,    at) {
    at = index(name, "@")
    if (at < 2 || !match(substr(name, at), /_[0-9]+_/))
        return 0
    RSTART += at - 1
    return 1
}

BEGIN {
    if (ENVIRON["ROSTER"] != "")
        read_roster(ENVIRON["ROSTER"])
}

{
    name = $0
    sub(/.*\//, "", name)
    if (match(name, /_[0-9]+_assignsubmission_[a-z]+_?/))
        add_named("Moodle", name)
    else if (matches_after_email(name))
        add_autolab(name)
    else if (match(name, /_[0-9]+_[0-9]+_/) && RSTART > 1)
        add_named("Canvas", name)
    else if (match(name, /_[0-9]+_(text|link)\.html$/))
        add_named("Canvas", name)
    else
        add(name, name)
}

END {
    for (i = 1; i <= entries; i++) {
        key = order[i]
        printf "student %s\nid %s\n%send %s\n", plain(student[key]), plain(id[key]), members[key], plain(key)
    }
}
