# Edits a buffer of lines and keeps an undo history. The argument is the number of edits.
import sys

state, lines, history = 1, ["line %d" % n for n in range(200)], []
for edit in range(int(sys.argv[1])):
    state = state * 48271 % 2147483647
    row = state % len(lines)
    history.append({"row": row, "text": lines[row], "words": lines[row].split()})
    lines[row] = (lines[row] + " word%d" % (state % 1000))[-(20 + state % 700):]
    del history[:-300]
print(len("\n".join(lines)), len(history))
