# Sorts what a folder of submissions holds into one entry for each student. It follows text.awk.
# It reads paths, a line each. ROSTER in ENVIRON names Gradescope's submission_metadata.yml, if any.
# An entry is printed as the lines
#   student NAME, id ID      empty where the export has none
#   item PATH, as NAME       for each of its files or folders, with the name that the student gave it
#   end LABEL                what to call the entry if it has no item
# Lines "say TEXT" account for each path that is not an entry of its own.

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
    sub(/^[ -]*:?[a-z_]+: */, "", line)
    if (line == "null" || line == "~")
        return ""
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

# In a group, the names and the ids keep the same order. One who has no id goes by the email.
function name_group(key, size, fields,    i, between) {
    for (i = 1; i <= size; i++) {
        student[key] = student[key] between fields[key, i, "name"]
        id[key] = id[key] between (fields[key, i, "sid"] != "" ? fields[key, i, "sid"] : fields[key, i, "email"])
        between = "; "
    }
    if (id[key] ~ /^[; ]*$/)
        id[key] = ""
}

# A group has several submitters. Those in a submission's history are indented further.
function read_roster(path,    line, key, is_submitter, size, field, fields) {
    while ((getline line < path) > 0) {
        sub(/[ \r]+$/, "", line)
        if (line ~ /^submission_[0-9]+:$/) {
            open_entry(key = substr(line, 1, length(line) - 1))
        } else if (line ~ /^  :?[a-z_]+:/) {
            is_submitter = line ~ /^  :?submitters:/
        } else if (is_submitter && match(line, /[a-z_]+:/)) {
            field = substr(line, RSTART, RLENGTH - 1)
            size[key] += line ~ /^ *- /
            fields[key, size[key], field] = yaml_value(line)
        }
    }
    for (key in size)
        name_group(key, size[key], fields)
}

function add(key, own_name) {
    open_entry(key)
    files[key] = files[key] (files[key] == "" ? "" : ", ") name
    file_count[key]++
    members[key] = members[key] "item " $0 "\nas " (own_name ~ /^\.*$/ ? "files" : own_name) "\n"
}

function add_named(who, number, own_name,    key) {
    key = who SUBSEP number
    student[key] = who
    id[key] = number
    add(key, own_name)
}

# The match is from the id, which the default group lacks, to where a file's own name starts.
function add_moodle(name,    middle, own_name, who) {
    who = substr(name, 1, RSTART - 1)
    middle = substr(name, RSTART + 1, RLENGTH - 1)
    own_name = substr(name, RSTART + RLENGTH)
    add_named(who, match(middle, /^[0-9]+/) ? substr(middle, 1, RLENGTH) : "", own_name == "" ? middle : own_name)
}

# The match is from the student's id to where the file's own name starts. Without a name, the
# id is five letters or digits after "anon".
function add_canvas(name,    who, number, own_name) {
    who = substr(name, 1, RSTART - 1)
    number = substr(name, RSTART, RLENGTH)
    own_name = substr(name, RSTART + RLENGTH)
    sub(/^(LATE_)?(anon)?_/, "", number)
    sub(/_.*/, "", number)
    sub(/_(LATE|late)$/, "", who)
    sub(/-[0-9]+\.h$/, ".h", own_name) # the mark of a second upload, which no #include has
    add_named(who == "" ? "anon_" number : who, number, own_name == "" ? "entry.html" : own_name)
}

# Only the latest version counts.
function add_autolab(email, version, own_name) {
    open_entry(email)
    if (version < latest[email]) {
        outdated = outdated ", " name
        return
    }
    if (version > latest[email] && file_count[email] > 0) {
        outdated = outdated ", " files[email]
        members[email] = files[email] = ""
        file_count[email] = 0
    }
    latest[email] = version
    student[email] = id[email] = email
    add(email, own_name)
}

# The version follows the email, or leads it if the handin's name has an underscore. No domain has one.
function took_from_autolab(name,    email, rest) {
    if (!match(name, /^[^@]+@[^_]+_/))
        return 0
    email = substr(name, 1, RLENGTH - 1)
    rest = substr(name, RLENGTH + 1)
    if (match(rest, /^[0-9]+_/))
        add_autolab(email, substr(rest, 1, RLENGTH - 1) + 0, substr(rest, RLENGTH + 1))
    else if (match(email, /^[0-9]+_/))
        add_autolab(substr(email, RLENGTH + 1), substr(email, 1, RLENGTH - 1) + 0, rest)
    else
        return 0
    return 1
}

BEGIN {
    if (ENVIRON["ROSTER"] != "")
        read_roster(ENVIRON["ROSTER"])
}

# Sets the match for add_canvas.
function is_from_canvas(name) {
    return match(name, /^(LATE_)?anon_[A-Za-z0-9]+_([0-9]+_|(text|link)\.html$)/) ||
        match(name, /_[0-9]+_([0-9]+_|(text|link)\.html$)/) && RSTART > 1
}

function last_part(path) {
    sub(/.*\//, "", path)
    return path
}

# Canvas numbers each upload. Files that agree up to that number, as lab_5_2024_ann.c and
# lab_5_2024_bo.c do, were named by someone else.
function upload_of(name) {
    return is_from_canvas(name) ? substr(name, 1, RSTART + RLENGTH - 1) : ""
}

function sort_in() {
    if (match(name, /(_[0-9]+)?_assignsubmission_[a-z]+_?/))
        add_moodle(name)
    else if (took_from_autolab(name))
        return
    else if (uploads[upload_of(name)] == 1 && is_from_canvas(name))
        add_canvas(name)
    else
        add(name, name)
}

{
    paths[NR] = $0
    uploads[upload_of(last_part($0))]++
}

END {
    for (row = 1; row in paths; row++) {
        name = last_part($0 = paths[row])
        sort_in()
    }
    if (outdated != "")
        print "say passed over for a later version: " plain(substr(outdated, 3))
    for (i = 1; i <= entries; i++) {
        key = order[i]
        if (file_count[key] > 1)
            print "say taken for one submission, by their names: " plain(files[key])
        printf "student %s\nid %s\n%send %s\n", plain(student[key]), plain(id[key]), members[key], plain(key)
    }
}
