# Makes one mistake: the line of that number becomes ENVIRON["TEXT"], or for SWAP moves down by one.
# With is_marked, the line first calls witness(); a macro's line counts as having run from the start.

function mark(text) {
    if (!is_marked || text ~ /^ *#/ || sub(/(if|while) \(/, "&witness(), ", text))
        return text
    return (previous ~ /[;{}\/] *$/ ? "witness(); " : "if (witness()) {} else ") text
}

NR == line && ENVIRON["TEXT"] == "SWAP" { moved = $0; getline; $0 = mark($0) "\n" moved }
NR == line { $0 = mark(ENVIRON["TEXT"]) }
{ print }
/[^ ]/ { previous = $0 }
