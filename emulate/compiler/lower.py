"""From a routine's tree to its graph, with the tests and jumps of its FORTRAN IV listing.

A `while`, or a `for` that no DO can make, costs the IF and GO TO that stand for it there.
"""

from collections import defaultdict

from ..fortran.effects import changed, counts_from_one, has_call, is_one_expression
from ..fortran.expressions import opposite
from . import tree
from .graph import (
    RESULT,
    ZERO,
    Block,
    Expression,
    Graph,
    Kind,
    Operation,
    Step,
    Word,
    constant,
    new_word,
    simplified,
)

# A constant in this range, added to a subscript, goes into the instruction's displacement.
_DISPLACEMENTS = range(-4, 1000)


def word_of(name: tree.Scalar | tree.Array) -> Word:
    if isinstance(name, tree.Array):
        return Word(Kind.BASE if name.common else Kind.POINTER, name.name)
    return Word(Kind.COMMON if name.common else Kind.LOCAL, name.name)


def assigned_parameters(routine: tree.Routine) -> list[tree.Scalar | tree.Array]:
    nodes = list(tree.walk(routine.body))
    targets = {node.target for node in nodes if isinstance(node, tree.Assign)}
    targets |= {node.variable for node in nodes if isinstance(node, tree.For)}
    return [parameter for parameter in routine.parameters if parameter in targets]


class Lowering:
    """`graph` is the result, and `counters` says in which blocks each counter stood."""

    def __init__(self, program: tree.Program, routine: tree.Routine, speculates: bool) -> None:
        self._speculates = speculates
        self._program = program
        self._place = routine.place
        self._jumps: list[tuple[Block, Block]] = []  # where `continue` and `break` lead
        self.counters: dict[str, list[Block]] = defaultdict(list)

        self._exit = self._block()
        self.graph: Graph = [self._block()]
        self._begin(self._block())
        self._statements(routine.body)
        self._begin(self._exit)

    def _block(self) -> Block:
        return Block(self._place)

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
        self._step(word := new_word(Kind.LOCAL, purpose), value)
        return word

    def _operate(self, operator: str, *operands: Word, detail: int | str = 0) -> Word:
        value = simplified(Operation(operator, operands, detail))
        if isinstance(value, Word):
            return value
        self._step(temporary := new_word(Kind.TEMPORARY, "value"), value)
        return temporary

    def _statements(self, block: tree.Block) -> None:
        for statement in block:
            self._place = statement.place
            self._statement(statement)

    def _statement(self, statement: tree.Statement) -> None:
        match statement:
            case tree.Assign(target=tree.Scalar() as target, value=tree.Call() as call):
                self._step(word_of(target), self._call(call))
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
                self._if(statement)
            case tree.While():
                self._while(statement)
            case tree.For() if _is_do(statement):
                self._do(statement)
            case tree.For():
                self._count(statement)
            case tree.Continue():
                self._jump(self._jumps[-1][0])
            case tree.Break():
                self._jump(self._jumps[-1][1])
            case tree.Return():
                if statement.value:
                    self._step(RESULT, self._value(statement.value))
                self._jump(self._exit)

    def _if(self, choice: tree.If) -> None:
        """A logical IF that fails goes on to the next statement, even if that is a GO TO."""
        then, otherwise, after = self._block(), self._block(), self._block()
        match _sole_statement(choice):
            case None:
                self._branch(opposite(choice.test), otherwise, then, then)
            case statement:
                self._branch(choice.test, then, otherwise, then)
                after.is_landing = not isinstance(statement, tree.Break | tree.Continue)
        self._statements(choice.then)
        self._jump(after)
        self._begin(otherwise)
        self._statements(choice.otherwise)
        self._begin(after)

    def _body(self, loop: tree.While | tree.For, again: Block, after: Block) -> None:
        self._jumps.append((again, after))
        self._statements(loop.body)
        self._jumps.pop()
        self.graph[-1].place = self._place = loop.place

    def _while(self, loop: tree.While) -> None:
        top, body, after = self._block(), self._block(), self._block()
        self._begin(top)
        if loop.test:
            self._branch(opposite(loop.test), after, body, body)
        self._body(loop, top, after)
        self._begin(after, top)

    def _do(self, loop: tree.For) -> None:
        top, closing, after = self._block(), self._block(), self._block()
        variable, bound = word_of(loop.variable), _plus(loop.stop, -1)
        first, last = self._values(loop.start, bound)
        if not (first.kind == last.kind == Kind.CONSTANT and int(first.name) <= int(last.name)):
            # A DO loop runs at least once, so an IF must stand before it.
            self._step(None, Operation("<", (last, first)))
            self._begin(block := self._block(), after, block)
        limit = self._fixed(bound, last, loop)
        self._step(variable, first)
        self._begin(top)
        self._body(loop, closing, after)
        self._begin(closing)
        self._step(variable, Operation("step", (variable, constant(loop.step), limit)))
        self._begin(after, top, after)

    def _count(self, loop: tree.For) -> None:
        top, body, closing, after = (self._block() for _ in range(4))
        variable, (first, stop) = word_of(loop.variable), self._values(loop.start, loop.stop)
        stop = self._fixed(loop.stop, stop, loop)
        self._step(variable, first)
        self._begin(top)
        self._step(None, Operation(">" if loop.step < 0 else "<", (variable, stop)))
        self._begin(body, body, after)
        self._body(loop, closing, after)
        self._begin(closing)
        self._step(variable, self._operate("+", variable, constant(loop.step)))
        self._begin(after, top)

    def _fixed(self, bound: tree.Value, word: Word, loop: tree.For) -> Word:
        """The bound's word, or a copy if the loop may change that."""
        is_changed = isinstance(bound, tree.Scalar) and bound in changed(self._program, loop)
        return self._variable(word, "limit") if is_changed else word

    def _branch(self, test: tree.Test, yes: Block, no: Block, following: Block) -> None:
        match test:
            case tree.Compare(relation, left, right):
                self._step(None, Operation(relation, self._values(left, right)))
                self._begin(following, yes, no)
            case tree.Not(operand):
                self._branch(opposite(operand), yes, no, following)
            case tree.Logical() if len(_connectives(test)) > 1 and is_one_expression(test):
                self._step(None, Operation("!=", (self._truth(test), ZERO)))
                self._begin(following, yes, no)
            case tree.Logical(operator, left, right):
                rest = self._block()
                targets = (rest, no) if operator == "and" else (yes, rest)
                self._branch(left, *targets, rest)
                self._branch(right, yes, no, following)

    def _truth(self, test: tree.Test) -> Word:
        """H evaluates a test that mixes .AND. and .OR. in full, as values of 0 and 1."""
        if isinstance(test, tree.Not):
            return self._truth(opposite(test.operand))
        if isinstance(test, tree.Compare):
            return self._operate(
                "truth", *self._values(test.left, test.right), detail=test.operator
            )
        left, right = self._truth(test.left), self._truth(test.right)
        return self._operate(test.operator, right, left)

    def _value(self, value: tree.Value | tree.Array) -> Word:
        match value:
            case tree.Constant(number):
                return constant(number)
            case tree.Element():
                base, index, added = self._element(value)
                return self._operate("load", base, index, detail=added)
            case tree.Unary(operator, operand):
                return self._operate("neg" if operator == "-" else "abs", self._value(operand))
            case tree.Binary("*", tree.Unary("-", left), right) if self._speculates:
                return self._operate(
                    "neg", self._value(tree.Binary("*", left, right))
                )  # as in FORTRAN
            case tree.Binary(operator, left, right):
                return self._binary(operator, *self._values(left, right))
            case tree.Call():
                return self._variable(self._call(value), value.routine)
        return word_of(value)

    def _binary(self, operator: str, left: Word, right: Word) -> Word:
        if operator in ("+", "*") and left.kind == Kind.CONSTANT:
            left, right = right, left
        factor = int(right.name) if operator == "*" and right.kind == Kind.CONSTANT else 0
        if factor > 1 and factor.bit_count() == 1:
            return self._operate("shift", left, detail=factor.bit_length() - 1)
        return self._operate(operator, left, right)

    def _values(self, *values: tree.Value | tree.Array) -> tuple[Word, ...]:
        return tuple(self._before(value, values[k + 1 :]) for k, value in enumerate(values))

    def _before(self, value: tree.Value | tree.Array, later: object) -> Word:
        """A value that no call in the later part of the statement can change."""
        word = self._value(value)
        if word.kind == Kind.COMMON and has_call(later):
            return self._variable(word, "kept")
        return word

    def _call(self, call: tree.Call) -> Operation:
        """A routine hands back each parameter that it assigns to, so that one is given a copy."""
        callee = self._program.routines[call.routine]
        pairs = zip(callee.parameters, self._values(*call.arguments), strict=True)
        assigned = assigned_parameters(callee)
        arguments = (self._variable(w, "argument") if p in assigned else w for p, w in pairs)
        return Operation("call", tuple(arguments), call.routine)

    def _element(self, element: tree.Element) -> tuple[Word, Word, int]:
        index, added = _split(element.index)
        factor = 4
        match index:
            case tree.Binary("*", tree.Constant(times), rest) if 4 * times in tree.WORD:
                index, factor = rest, 4 * times
        scaled = self._binary("*", self._value(index), constant(factor))
        return word_of(element.array), scaled, added


def _is_do(loop: tree.For) -> bool:
    """A loop from 0 is taken for the DO from 1 that a FORTRAN programmer would have written."""
    return loop.step > 0 and (isinstance(loop.start, tree.Constant) or counts_from_one(loop))


def _sole_statement(choice: tree.If) -> tree.Statement | None:
    """What stands after the test, if the choice is one logical IF."""
    then, otherwise = (
        [statement for statement in block if not isinstance(statement, tree.Count)]
        for block in (choice.then, choice.otherwise)
    )
    match then:
        case [
            tree.Assign()
            | tree.Perform()
            | tree.Break()
            | tree.Continue()
            | tree.Return(value=None)
        ]:
            return None if otherwise else then[0]
    return None


def _connectives(test: tree.Test) -> set[str]:
    if isinstance(test, tree.Not):
        return _connectives(opposite(test.operand))
    if isinstance(test, tree.Compare):
        return set()
    return {test.operator} | _connectives(test.left) | _connectives(test.right)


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
