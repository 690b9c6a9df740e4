"""A routine's blocks, as statements and jumps. A block keeps its indentation."""

import linecache
from itertools import count

from ..compiler import tree
from .calls import Calls
from .effects import changed, counts_from_one, is_one_expression
from .expressions import Expressions, opposite
from .names import FunctionValue
from .tidy import CONTINUE, DO, GO_TO, RETURN, Line


class Flow:
    def __init__(self, program: tree.Program, routine: tree.Routine, text: Expressions) -> None:
        self._program = program
        self._routine = routine
        self._text = text
        self._calls = Calls(program, text, self._emit)
        self._lines: list[Line] = []
        self._next = Line("")  # gathers labels and comments
        self._depth = 0
        self._labels = count()
        self._loops: list[tuple[int, int]] = []  # where `continue` and `break` go

    def lines(self) -> list[Line]:
        for statement in self._routine.body:
            self._statement(statement)
        self._emit(RETURN)
        return self._lines

    def _emit(self, text: str, target: int | None = None, guard: tree.Test | None = None) -> None:
        marks, self._next = self._next, Line("")
        self._lines.append(Line(text, target, guard, self._depth, marks.labels, marks.comments))

    def _place(self, label: int) -> None:
        self._next.labels.add(label)

    def _block(self, block: tree.Block) -> None:
        self._depth += 1
        for statement in block:
            self._statement(statement)
        self._depth -= 1

    def _statement(self, statement: tree.Statement) -> None:
        file, line, _ = statement.place
        if statement.comments or linecache.getline(file, line - 1).isspace():  # a gap is kept too
            self._next.comments.append(" ".join(statement.comments))
        match statement:
            case tree.Assign():
                self._calls.assign(statement.target, statement.value)
            case tree.Perform():
                self._calls.perform(statement.call)
            case tree.If():
                self._if(statement)
            case tree.While():
                self._repeat(statement.test, statement.body)
            case tree.For() if statement.step > 0 and counts_from_one(statement):
                self._do(statement)
            case tree.For():
                self._count(statement)
            case tree.Continue():
                self._emit(GO_TO, self._loops[-1][0])
            case tree.Break():
                self._emit(GO_TO, self._loops[-1][1])
            case tree.Return():
                if statement.value:
                    self._calls.assign(FunctionValue(self._routine.name), statement.value)
                self._emit(RETURN)

    def _jump_if(self, test: tree.Test, label: int) -> None:
        match test:
            case _ if is_one_expression(test):
                self._emit(GO_TO, label, test)
            case tree.Not(operand):
                self._jump_if(opposite(operand), label)
            case tree.Compare(operator, left, right):
                self._emit(GO_TO, label, tree.Compare(operator, *self._calls.in_order(left, right)))
            case tree.Logical("or", left, right):
                self._jump_if(left, label)
                self._jump_if(right, label)
            case tree.Logical("and", left, right):
                past = next(self._labels)
                self._jump_if(opposite(left), past)
                self._jump_if(right, label)
                self._place(past)

    def _if(self, choice: tree.If) -> None:
        otherwise, end = next(self._labels), next(self._labels)
        match choice.then:
            case [tree.Break(comments=())]:
                self._jump_if(choice.test, self._loops[-1][1])
            case _:
                self._jump_if(opposite(choice.test), otherwise)
                self._block(choice.then)
                self._emit(GO_TO, end)
                self._lines[-1].depth += 1  # it belongs to the block
        self._place(otherwise)
        match choice.otherwise:
            case [tree.If() as alternative]:
                self._statement(alternative)
            case _:
                self._block(choice.otherwise)
        self._place(end)

    def _body(self, body: tree.Block, end: int) -> int:
        """A loop's. Returns the label of its foot."""
        foot = next(self._labels)
        self._loops.append((foot, end))
        self._block(body)
        self._loops.pop()
        self._place(foot)
        return foot

    def _repeat(self, test: tree.Test | None, body: tree.Block, step: tree.Block = ()) -> None:
        top, end = next(self._labels), next(self._labels)
        self._place(top)
        if test:
            self._jump_if(opposite(test), end)
        self._body(body, end)
        self._block(step)
        self._emit(GO_TO, top)
        self._place(end)

    def _do(self, loop: tree.For) -> None:
        """A DO runs at least once, so a loop that may be empty is jumped round."""
        start, stop = self._calls.in_order(loop.start, loop.stop)
        first, last = self._held(start, loop, "first"), self._held(_plus(stop, -1), loop, "last")
        end = next(self._labels)
        if isinstance(first, tree.Constant) and isinstance(last, tree.Constant):
            if last.value < first.value:
                return
        else:
            self._jump_if(tree.Compare("<", last, first), end)
        variable, lower, upper = map(self._text.value, (loop.variable, first, last))
        self._emit(f"{DO}{variable} = {lower}, {upper}" + f", {loop.step}" * (loop.step > 1))
        head = self._lines[-1]
        head.target = self._body(loop.body, end)
        self._emit(CONTINUE)
        self._place(end)

    def _count(self, loop: tree.For) -> None:
        """A loop that no DO can make, since it falls or may start below 1."""
        start, stop = self._calls.in_order(loop.start, loop.stop)
        relation = ">" if loop.step < 0 else "<"
        test = tree.Compare(relation, loop.variable, self._held(stop, loop, "stop"))
        self._calls.assign(loop.variable, start)
        step = tree.Assign(loop.place, (), loop.variable, _plus(loop.variable, loop.step))
        self._repeat(test, loop.body, (step,))

    def _held(self, bound: tree.Value, loop: tree.For, role: str) -> tree.Value:
        """The bound as a constant, or as a variable that the loop leaves alone."""
        if isinstance(bound, tree.Constant) or (
            isinstance(bound, tree.Scalar) and bound not in changed(self._program, loop)
        ):
            return bound
        return self._calls.copy(bound, loop.variable.name[0] + role)


def _plus(value: tree.Value, number: int) -> tree.Value:
    match value:
        case tree.Constant(known):
            return tree.Constant(known + number)
        case tree.Binary("+", rest, tree.Constant(known, None)):
            value, number = rest, known + number
    if number == 0:
        return value
    return tree.Binary("+" if number > 0 else "-", value, tree.Constant(abs(number)))
