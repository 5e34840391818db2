# Prints one synthetic trace. Pass -v pattern=NAME -v seed=N -v scale=N.
# All arithmetic is on whole numbers below 2^53, so every awk gives the same bytes.

function below(limit) {
    state = state * 48271 % 2147483647
    return int(state / 16) % limit
}

function between(low, high) {
    return low + below(high - low + 1)
}

# Each doubling of the size is 2/3 as likely as the one before.
function power_law(low, high) {
    while (2 * low < high && below(3) < 2)
        low *= 2
    return between(low, 2 * low - 1)
}

function emit(letter, id, size) {
    line[requests++] = letter == "f" ? "f " id : letter " " id " " size
    live += size - size_of[id]
    size_of[id] = size
    if (live > peak)
        peak = live
    return id
}

function allocate(size) { return emit("a", ids++, size) }
function resize(id, size) { emit("r", id, size) }
function release(id) { emit("f", id, 0) }

# The pool holds the live blocks that die at random.
function keep(id) { pool[pooled++] = id }

function release_any(    slot) {
    slot = below(pooled)
    release(pool[slot])
    pool[slot] = pool[--pooled]
}

function coalesce(    round, count, i, size, total) {
    for (round = 0; round < 200 * scale; round++) {
        count = between(2, 24)
        for (i = total = 0; i < count; i++) {
            total += size = between(600, 6000)
            keep(allocate(size))
        }
        while (pooled)
            release_any()
        release(allocate(total))
    }
}

function alternate(    i, count, large) {
    count = 2500 * scale
    for (i = 0; i < count; i++) {
        allocate(40)
        large[i] = allocate(300)
    }
    for (i = 0; i < count; i++)
        release(large[i])
    for (i = 0; i < count; i++)
        allocate(360)
}

function grow(    step, buffer, which) {
    for (which = 0; which < 3; which++)
        buffer[which] = allocate(64)
    for (step = 0; step < 3000 * scale; step++) {
        which = buffer[below(3)]
        resize(which, size_of[which] + between(1, 96))
        keep(allocate(between(8, 80)))
        if (pooled > 40)
            release_any()
    }
}

function churn(steps, blocks, skewed,    step) {
    for (step = 0; step < steps; step++) {
        if (pooled && below(2 * blocks) < pooled)
            release_any()
        else
            keep(allocate(skewed ? power_law(8, 32768) : between(1, 8000)))
    }
}

function phases(    phase, i, low) {
    split("16 200 40 1500 90 600", low, " ")
    for (phase = 1; phase <= 6; phase++) {
        for (i = 0; i < scale * 300000 / (low[phase] + 50); i++)
            keep(allocate(between(low[phase], 2 * low[phase])))
        for (i = int(pooled * 0.98); i > 0; i--)
            release_any()
    }
}

function build_tree(depth,    node, left, right) {
    node = allocate(depth ? 48 : 24)
    if (depth) {
        left = build_tree(depth - 1)
        right = build_tree(below(4) ? depth - 1 : 0)
        children[node] = left " " right
    }
    return node
}

function release_tree(node,    child) {
    if (node in children) {
        split(children[node], child, " ")
        release_tree(child[1])
        release_tree(child[2])
    }
    release(node)
}

function tree(    round, slot, root) {
    for (round = 0; round < 60 * scale; round++) {
        slot = below(12)
        if (slot in root)
            release_tree(root[slot])
        root[slot] = build_tree(between(6, 11))
    }
}

# Each string is built in a doubling buffer, then copied at its exact length.
function strings(    i, wanted, capacity, buffer) {
    for (i = 0; i < 4000 * scale; i++) {
        wanted = power_law(3, 400)
        buffer = allocate(capacity = 16)
        while (capacity < wanted)
            resize(buffer, capacity *= 2)
        keep(allocate(wanted))
        release(buffer)
        if (below(3) == 0)
            release_any()
    }
}

BEGIN {
    ids = requests = pooled = 0
    state = seed % 2147483646 + 1
    if (pattern == "coalesce") coalesce()
    else if (pattern == "alternate") alternate()
    else if (pattern == "grow") grow()
    else if (pattern == "random") churn(10000 * scale, 800, 0)
    else if (pattern == "powerlaw") churn(20000 * scale, 3000, 1)
    else if (pattern == "phases") phases()
    else if (pattern == "tree") tree()
    else if (pattern == "strings") strings()
    else exit 2

    for (id = 0; id < ids; id++)
        if (size_of[id])
            release(id)
    printf "1\n%d\n%d\n%.0f\n", ids, requests, peak
    for (i = 0; i < requests; i++)
        print line[i]
}
