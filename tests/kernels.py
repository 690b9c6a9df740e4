"""Six routines whose executed instructions under IBM's FORTRAN IV H, level 21.8, are known."""

from dtran.legacy.storage import VertexArray

# The answer, and the instructions at OPT=0 and OPT=2. Each is run after `setup`.
FORTRAN_H = {
    "setup": (17281, 100028, 50031),
    "least": (901, 28084, 10047),
    "chain": (-64112, 68040, 40033),
    "climb": (382894, 447269, 195702),
    "sort": (-1391, 217608, 81114),
    "calls": (1001, 35023, 28023),
}
SIZE = 2000


class Data:
    n: int
    answer: int
    value: VertexArray
    link: VertexArray
    up: VertexArray
    total: VertexArray


def setup(c: Data):
    c.n = SIZE
    seed = 1
    for i in range(1, c.n + 1):
        seed = (seed * 1103 + 12345) % 65536
        c.value[i] = seed - 32768
        c.link[i] = (i + 776) % c.n + 1
        c.up[i] = i // 2
        c.total[i] = 0
    c.answer = seed


def least(c: Data):
    best = 99999
    at = 0
    for i in range(1, c.n + 1):
        if c.value[i] < best:
            best = c.value[i]
            at = i
    c.answer = at


def chain(c: Data):
    best = 999999
    e = 1
    while True:
        j = c.up[e] + 1
        if c.total[j] == 0:
            slack = c.value[e] - c.value[j]
            if slack < best:
                best = slack
        e = c.link[e]
        if e == 1:
            break
    c.answer = best


def climb(c: Data):
    for i in range(1, c.n + 1):
        v = i
        change = c.value[i]
        while True:
            c.total[v] += change
            change = -change
            v = c.up[v]
            if v == 0:
                break
    c.answer = c.total[1]


def sort(c: Data):
    for i in range(2, 201):
        key = c.value[i]
        j = i
        while c.value[j - 1] > key:
            c.value[j] = c.value[j - 1]
            j -= 1
            if j <= 1:
                break
        c.value[j] = key
    c.answer = c.value[100]


def calls(c: Data):
    c.answer = 1
    for _ in range(1, 1001):
        follow(c)


def follow(c: Data):
    c.answer = c.link[c.answer]


def price_arcs(c: Data):
    """A seventh, with a function in its test: the arcs of one group, which share a sign."""
    e = c.answer
    j = 1
    best = 0
    while True:
        level = c.value[j]
        tail = c.link[e]
        marker = c.n
        if tail < 0:
            marker = -marker
        while True:
            gain = c.value[abs(tail)] - level - c.up[e]
            if c.total[e] < 0:
                gain = -gain
            if gain > best:
                best = gain
                c.answer = e
                c.n = j
            e += 1
            tail = c.link[e]
            if agreement(tail, marker) <= 0:
                break
        if j == c.n:
            j = 0
            e = c.answer
        j += 1
        if best > 0 or j == c.n:
            break


def agreement(one, other):
    product = one * other
    if product == 0:
        product = one + other
    return product
