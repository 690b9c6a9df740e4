"""From a routine's tree to its graph.

FORTRAN IV has no `while`, so that costs the IF and GO TO that a programmer would write for it.
"""

from collections import defaultdict
from itertools import count

from . import tree
from .graph import RESULT, Block, Expression, Graph, Kind, Loop, Operation, Step, Word, constant

# A constant in this range, added to a subscript, goes into the instruction's displacement.
_DISPLACEMENTS = range(-4, 1000)


def word_of(name: tree.Scalar | tree.Array) -> Word:
    if isinstance(name, tree.Array):
        return Word(Kind.BASE if name.common else Kind.POINTER, name.name)
    return Word(Kind.COMMON if name.common else Kind.LOCAL, name.name)


class Lowering:
    """`graph` is the result, and `counters` says in which blocks each counter stood."""

    def __init__(self, routine: tree.Routine, optimizes: bool) -> None:
        self._optimizes = optimizes
        self._place = routine.place
        self._numbers = count(1)
        self._temporaries: dict[Operation, Word] = {}
        self._scaled: dict[tree.Value, Word] = {}  # four times the variable of an open DO loop
        self._jumps: list[tuple[Block, Block]] = []  # where `continue` and `break` lead
        self.counters: dict[str, list[Block]] = defaultdict(list)

        entry, self._exit = Block(routine.place, ()), Block(routine.place, ())
        self.graph: Graph = [entry]
        self._loops: tuple[Loop, ...] = (Loop(routine.place, entry),)
        self._begin(self._block())
        self._statements(routine.body)
        self._begin(self._exit)

    def _block(self) -> Block:
        return Block(self._place, self._loops)

    def _begin(self, block: Block, *instead: Block) -> None:
        """Go on in this block. The one before it runs into it, unless it leads elsewhere."""
        self.graph[-1].successors = [*instead] or [block]
        self.graph.append(block)

    def _jump(self, target: Block) -> None:
        self.graph[-1].place = self._place
        self._begin(self._block(), target)

    def _step(self, target: Word | None, value: Expression) -> None:
        self.graph[-1].steps.append(Step(self._place, target, value))

    def _variable(self, value: Expression, purpose: str) -> Word:
        word = Word(Kind.LOCAL, f"({purpose} {next(self._numbers)})")
        self._step(word, value)
        return word

    def _operate(self, operator: str, *operands: Word, detail: int = 0) -> Word:
        operation = Operation(operator, operands, detail)
        if operation not in self._temporaries or not self._optimizes:
            self._temporaries[operation] = Word(Kind.TEMPORARY, f"(value {next(self._numbers)})")
        self._step(self._temporaries[operation], operation)
        return self._temporaries[operation]

    def _statements(self, block: tree.Block) -> None:
        for statement in block:
            self._place = statement.place
            self._statement(statement)

    def _statement(self, statement: tree.Statement) -> None:
        match statement:
            case tree.Assign(target=tree.Scalar() as target):
                self._step(word_of(target), self._value(statement.value))
            case tree.Assign(target=tree.Element() as target):
                value = self._before(statement.value, target)
                base, index, added = self._element(target)
                self._step(None, Operation("store", (value, base, index), added))
            case tree.Count():
                self.counters[statement.counter].append(self.graph[-1])
            case tree.Perform():
                self._step(None, self._call(statement.call))
            case tree.If():
                otherwise, after = self._block(), self._block()
                self._require(statement.test, otherwise)
                self._statements(statement.then)
                self._jump(after)
                self._begin(otherwise)
                self._statements(statement.otherwise)
                self._begin(after)
            case tree.While():
                self._while(statement)
            case tree.For():
                self._for(statement)
            case tree.Continue():
                self._jump(self._jumps[-1][0])
            case tree.Break():
                self._jump(self._jumps[-1][1])
            case tree.Return():
                if statement.value:
                    self._step(RESULT, self._value(statement.value))
                self._jump(self._exit)

    def _open_loop(self) -> Block:
        self._loops += (Loop(self._place, self.graph[-1]),)
        self._begin(self._block())
        return self.graph[-1]

    def _loop_body(self, body: tree.Block, again: Block, after: Block) -> None:
        self._jumps.append((again, after))
        self._statements(body)
        self._jumps.pop()
        self.graph[-1].place = self._place = self._loops[-1].place
        self._loops = self._loops[:-1]

    def _while(self, loop: tree.While) -> None:
        after = self._block()
        top = self._open_loop()
        if loop.test:
            self._require(loop.test, after)
        self._loop_body(loop.body, top, after)
        self._begin(after, top)

    def _for(self, loop: tree.For) -> None:
        after, variable = self._block(), word_of(loop.variable)
        bound = _plus(loop.stop, -1) if loop.step > 0 else loop.stop
        relation = "<=" if loop.step > 0 else ">"
        first, last = self._values(loop.start, bound)
        are_known = first.kind == last.kind == Kind.CONSTANT
        if not (are_known and range(int(first.name), int(last.name), loop.step)):
            # A DO loop runs at least once, so an IF must stand before it.
            self._step(None, Operation(relation, (first, last)))
            self._begin(block := self._block(), block, after)

        increment, scaled = loop.step, None
        is_subscript, is_needed = _uses(loop) if self._optimizes else (False, True)
        if is_subscript:
            scaled = self._variable(self._scale(first), f"4*{variable.name}")
            self._scaled[loop.variable] = scaled
        if scaled and not is_needed:
            variable, increment, last, scaled = scaled, 4 * increment, self._scale(last), None
        limit = self._variable(last, "limit")
        if variable == word_of(loop.variable):
            self._step(variable, first)

        top = self._open_loop()
        closing = self._block()
        self._loop_body(loop.body, closing, after)
        self._scaled.pop(loop.variable, None)
        self._begin(closing)
        if scaled:
            self._step(scaled, Operation("+", (scaled, constant(4 * increment))))
        self._step(variable, Operation("step", (variable, constant(increment), limit), relation))
        self._begin(after, top, after)

    def _require(self, test: tree.Test, otherwise: Block) -> None:
        """Go on if the test holds."""
        then = self._block()
        self._branch(test, then, otherwise, then)

    def _branch(self, test: tree.Test, yes: Block, no: Block, following: Block) -> None:
        match test:
            case tree.Compare(relation, left, right):
                self._step(None, Operation(relation, self._values(left, right)))
                self._begin(following, yes, no)
            case tree.Not(operand):
                self._branch(operand, no, yes, following)
            case tree.Logical(operator, left, right):
                rest = self._block()
                targets = (rest, no) if operator == "and" else (yes, rest)
                self._branch(left, *targets, rest)
                self._branch(right, yes, no, following)

    def _value(self, value: tree.Value | tree.Array) -> Word:
        match value:
            case tree.Constant(number):
                return constant(number)
            case tree.Element():
                base, index, added = self._element(value)
                return self._operate("load", base, index, detail=added)
            case tree.Unary(operator, operand):
                return self._operate("neg" if operator == "-" else "abs", self._value(operand))
            case tree.Binary("min" | "max" as operator, left, right):
                first, second = self._values(left, right)
                best, after = self._variable(first, operator), self._block()
                self._step(None, Operation(">" if operator == "min" else "<", (best, second)))
                self._begin(block := self._block(), block, after)
                self._step(best, second)
                self._begin(after)
                return best
            case tree.Binary("isign", left, right):
                size, sign = self._values(left, right)
                signed, after = self._variable(self._operate("abs", size), "isign"), self._block()
                self._step(None, Operation("<", (sign, constant(0))))
                self._begin(block := self._block(), block, after)
                self._step(signed, Operation("neg", (signed,)))
                self._begin(after)
                return signed
            case tree.Binary(operator, left, right):
                return self._operate(operator, *self._values(left, right))
            case tree.Call():
                return self._variable(self._call(value), value.routine)
        return word_of(value)

    def _values(self, *values: tree.Value | tree.Array) -> tuple[Word, ...]:
        return tuple(self._before(value, values[k + 1 :]) for k, value in enumerate(values))

    def _before(self, value: tree.Value | tree.Array, later: object) -> Word:
        """A value that no call in the later part of the statement can change."""
        word = self._value(value)
        if word.kind in (Kind.COMMON, Kind.TEMPORARY) and _holds(later, tree.Call):
            return self._variable(word, "kept")
        return word

    def _call(self, call: tree.Call) -> Operation:
        return Operation("call", self._values(*call.arguments), call.routine)

    def _element(self, element: tree.Element) -> tuple[Word, Word, int]:
        index, added = _split(element.index)
        scaled = self._scaled.get(index) or self._scale(self._value(index))
        return word_of(element.array), scaled, added

    def _scale(self, word: Word) -> Word:
        if word.kind == Kind.CONSTANT and 4 * int(word.name) in tree.WORD:
            return constant(4 * int(word.name))
        return self._operate("scale", word)


def _holds(nodes: object, *kinds: type) -> bool:
    return any(isinstance(node, kinds) for node in tree.walk(nodes))


def _split(index: tree.Value) -> tuple[tree.Value, int]:
    """A value, and a small constant that is added to it."""
    match index:
        case tree.Constant(added) if added in _DISPLACEMENTS:
            return tree.Constant(0), added
        case tree.Binary("+", rest, tree.Constant(added)) if added in _DISPLACEMENTS:
            return rest, added
        case tree.Binary("-", rest, tree.Constant(taken)) if -taken in _DISPLACEMENTS:
            return rest, -taken
    return index, 0


def _plus(value: tree.Value, number: int) -> tree.Value:
    if isinstance(value, tree.Constant) and value.value + number in tree.WORD:
        return tree.Constant(value.value + number)
    rest, added = _split(value)
    return tree.Binary("+", rest, tree.Constant(added + number)) if added + number else rest


def _uses(loop: tree.For) -> tuple[bool, bool]:
    """Whether the variable is worth stepping by four as a subscript, and whether it must stay."""
    nodes = list(tree.walk(loop.body))
    subscripts = [_split(node.index)[0] for node in nodes if isinstance(node, tree.Element)]
    uses = subscripts.count(loop.variable)
    # A loop that may end early may have a bound so large that four times it overflows.
    is_needed = nodes.count(loop.variable) > uses or _holds(loop.body, tree.Break, tree.Return)
    return uses > 0 and 4 * loop.step in tree.WORD, is_needed
