"""Calls. A routine that returns a value is a FUNCTION, and any other is a SUBROUTINE.

FORTRAN evaluates an expression in any order, and perhaps only in part. So a FUNCTION that changes
anything is called in a statement of its own.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from ..compiler import tree
from ..errors import SubsetError
from .effects import changed, has_call, variables
from .expressions import Expressions
from .names import Temporary


class Calls:
    """For one routine. The statements that must come first go to `emit`."""

    def __init__(
        self, program: tree.Program, text: Expressions, emit: Callable[[str], None]
    ) -> None:
        self._program = program
        self._text = text
        self._emit = emit
        self._stems: Counter[str] = Counter()

    def assign(self, target: tree.Value, value: tree.Value) -> None:
        if isinstance(value, tree.Call) and self._may_take(target, value):
            value = self._passed(value)
        else:
            value, target = self.in_order(value, target)
        self._emit(f"{self._text.value(target)} = {self._text.value(value)}")

    def copy(self, value: tree.Value, stem: str = "temp") -> tree.Scalar:
        temporary = self._temporary(stem)
        self.assign(temporary, value)
        return temporary

    def in_order(self, *values: tree.Value) -> Iterator[tree.Value]:
        """These values, fit for one statement. What a later call could change is copied first."""
        is_harmless = not changed(self._program, values)
        for k, given in enumerate(values):
            value = self._prepared(given, is_harmless)
            yield self.copy(value) if self._disturbs(values[k + 1 :], value) else value

    def perform(self, call: tree.Call) -> None:
        if self._program.routines[call.routine].returns_value:
            self.copy(call, "unused")
        else:
            self._emit(f"CALL {self._text.value(self._passed(call))}")

    def _passed(self, call: tree.Call) -> tree.Call:
        """With arguments that FORTRAN may pass."""
        callee = self._program.routines[call.routine]
        arrays = [given for given in call.arguments if isinstance(given, tree.Array)]
        if len({array for array in arrays if not array.common}) < len(arrays):
            raise SubsetError(f"{callee.place}: in FORTRAN it may not know an array by two names")
        values = iter(
            [*self.in_order(*(a for a in call.arguments if not isinstance(a, tree.Array)))]
        )
        assigned = changed(self._program, callee.body)
        arguments: list[tree.Value | tree.Array] = []
        for parameter, given in zip(callee.parameters, call.arguments, strict=True):
            if not isinstance(given, tree.Array):
                # FORTRAN passes the variable itself, and the subset only its value.
                given = next(values)
                if parameter in assigned or self._disturbs(call, given):
                    given = self.copy(given)
            arguments.append(given)
        if callee.returns_value and not arguments:
            arguments.append(tree.Constant(0))  # a FUNCTION must have one
        return replace(call, arguments=tuple(arguments))

    def _prepared(self, value: tree.Value, is_harmless: bool) -> tree.Value:
        """Calls stay in their places only if none of the statement's changes anything."""
        match value:
            case tree.Call():
                return self._passed(value) if is_harmless else self.copy(value)
            case tree.Element():
                return replace(value, index=self._prepared(value.index, is_harmless))
            case tree.Unary():
                return replace(value, operand=self._prepared(value.operand, is_harmless))
            case tree.Binary() if is_harmless or changed(self._program, value):
                return tree.Binary(value.operator, *self.in_order(value.left, value.right))
            case tree.Binary() if has_call(value):
                return self.copy(value)
        return value

    def _may_take(self, target: tree.Value, call: tree.Call) -> bool:
        return isinstance(target, tree.Scalar) and target not in changed(self._program, call)

    def _disturbs(self, code: object, value: tree.Value) -> bool:
        return has_call(code) and bool(variables(value) & changed(self._program, code))

    def _temporary(self, stem: str) -> tree.Scalar:
        self._stems[stem] += 1
        return Temporary(stem if self._stems[stem] == 1 else f"{stem}{self._stems[stem]}")
