"""Seeded programs in the period subset. They end, and stay inside their arrays and words."""

import random

LENGTH = 8
HEAD = """\
from dtran.legacy.intrinsics import isign
from dtran.legacy.storage import OtherCount, VertexArray

class Counts:
    one: OtherCount
    two: OtherCount
    three: OtherCount

class Common:
    s: int
    t: int
    u: int
    p: VertexArray
    q: VertexArray
    count: Counts

"""


class Writer:
    """Routines f0, f1, ... each take (c, a, m, n), and may call the earlier ones."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.names = 0

    def program(self, routines=3):
        lines = []
        for self.callable in range(routines):
            self.variables = ["m", "n", *(f"v{k}" for k in range(self.rng.choice([1, 3, 12])))]
            self.indices = []
            self.calls_left = self.rng.choice([0, 2, 4])
            start = [f"{name} = {self.rng.randint(-9, 9)}" for name in self.variables[2:]]
            body = [*start, *self.block(3, False), f"return {self.stored()}"]
            lines += [f"def f{self.callable}(c: Common, a: list, m, n):", *indented(body), ""]
        return HEAD + "\n".join(lines)

    def array(self):
        return self.rng.choice(["a", "c.p", "c.q"])

    def scalar(self):
        return self.rng.choice([*self.variables, "c.s", "c.t", "c.u"])

    def element(self, depth):
        indices = [str(self.rng.randrange(LENGTH)), f"abs({self.value(depth - 1)}) % {LENGTH}"]
        indices += [f"abs({self.rng.choice(self.variables)}) % {LENGTH}"]
        indices += [f"{self.rng.choice('23')} * (abs({self.leaf()}) % 3) + 1"]
        indices += [name + added for name in self.indices for added in ("", "", " - 1", " + 2")]
        return f"{self.array()}[{self.rng.choice(indices)}]"

    def leaf(self):
        number = self.rng.choice([0, 1, 2, -3, 7, 5000])
        following = [f"({name} + 1)" for name in self.indices[-1:]]
        return self.rng.choice(
            [self.scalar(), self.scalar(), str(number), *self.indices, *following]
        )

    def value(self, depth):
        rng = self.rng
        if depth <= 0 or rng.random() < 0.25:
            return self.leaf()
        if self.callable and self.calls_left and rng.random() < 0.1:
            return self.call()
        if rng.random() < 0.35:
            return self.element(depth)
        x, y = self.value(depth - 1), self.value(depth - 1)
        return rng.choice(
            [
                *[f"({x} + {y})", f"({x} - {y})"] * 3,
                f"(abs({x}) % 50 * (abs({y}) % 50 - 9))",
                f"(abs({x}) // (1 + abs({y})))",
                f"(-{x})",
                f"isign({x}, {y})",
                f"({rng.choice([2, 3, 4, -5])} * {self.leaf()})",
                f"(-{self.leaf()} * (abs({y}) % 9))",
                f"min({x}, {y})",
                f"max({x}, {y}, {self.leaf()})",
            ]
        )

    def call(self):
        self.calls_left -= 1
        routine = self.rng.randrange(self.callable)
        return f"f{routine}(c, {self.array()}, {self.stored(1)}, {self.leaf()})"

    def stored(self, depth=3):
        """Small enough to be stored again and again."""
        value = self.value(depth)
        return self.rng.choice([self.leaf(), self.element(1), f"abs({value}) % 1000 - 300"])

    def test(self, depth=2):
        if depth and self.rng.random() < 0.3:
            operator = self.rng.choice(["and", "or", "and not"])
            return f"({self.test(depth - 1)} {operator} {self.test(depth - 1)})"
        relation = self.rng.choice(["==", "!=", "<", "<=", ">", ">="])
        depth = self.rng.choice([0, 2])
        return f"{self.value(depth)} {relation} {self.value(depth // 2)}"

    def block(self, depth, in_loop):
        size = self.rng.randint(1, 2 + depth)
        return [line for _ in range(size) for line in self.statement(depth, in_loop)]

    def statement(self, depth, in_loop):
        rng = self.rng
        kinds = (
            ["set"] * 4
            + ["add", "copy", "count", "call", "leave"]
            + ["if", "for", "while", "walk"] * depth
        )
        match rng.choice(kinds):
            case "add":
                target = rng.choice([self.scalar(), f"{self.array()}[{rng.randrange(LENGTH)}]"])
                return [f"{target} {rng.choice('+-')}= {rng.choice(['1', *self.indices])}"]
            case "count":
                return [f"c.count.{rng.choice(['one', 'two', 'three'])} += 1"]
            case "call" if self.callable and self.calls_left:
                return [self.call()]
            case "leave":
                way = rng.choice([f"return {self.stored()}", *["break", "continue"] * 3 * in_loop])
                return [
                    f"if {self.test()}:",
                    *indented(["c.count.one += 1", way][rng.randrange(2) :]),
                ]
            case "if":
                lines = [f"if {self.test()}:", *indented(self.block(depth - 1, in_loop))]
                other = ["else:", *indented(self.block(depth - 1, in_loop))]
                return lines + other * rng.randrange(2)
            case "for":
                return self.for_loop(depth)
            case "walk":
                return self.walk(depth)
            case "copy":
                target, other = self.scalar(), self.scalar()
                return [f"{target} = {rng.choice([other, other, f'abs({other}) % 9 - {target}'])}"]
            case "while":
                self.names += 1
                fuel = f"fuel{self.names}"
                head = rng.choice([f"while {self.test()}:", "while True:"])
                stop = [f"{fuel} -= 1", f"if {fuel} < 0:", "    break"]
                return [f"{fuel} = 3", head, *indented(stop + self.block(depth - 1, True))]
        return [f"{rng.choice([self.scalar(), self.element(2)])} = {self.stored()}"]

    def walk(self, depth):
        """A `while` on a subscript that moves in mid-trip, after a copy of it has been taken."""
        self.names += 1
        name, old = f"w{self.names}", f"old{self.names}"
        start, test, move = self.rng.choice([(1, "< 5", "+= 1"), (5, "> 2", "-= 2")])
        self.indices.append(name)
        first = self.block(depth - 1, False)
        self.indices.append(old)
        copy = [f"{old} = {name}", f"{self.scalar()} = {self.array()}[{old}]", f"{name} {move}"]
        body = [*first, *copy, *self.block(depth - 1, True)]
        del self.indices[-2:]
        return [f"{name} = {start}", f"while {name} {test}:", *indented(body)]

    def for_loop(self, depth):
        self.names += 1
        name, bound = f"i{self.names}", f"abs({self.value(1)}) % 6"
        ranges = [
            "1, 5",
            f"1, {bound} + 1",
            f"2, {bound}, 2",
            f"{bound}, 0, -1",
            "5, 0, -2",
            "3, 3",
            f"{bound} + 1, 6",
        ]
        self.indices.append(name)
        body = self.block(depth - 1, True)
        self.indices.pop()
        return [f"for {name} in range({self.rng.choice(ranges)}):", *indented(body)]


def indented(lines):
    return ["    " + line for line in lines]
